"""Delivers sealed runs, and records each attempt beside the run."""

import re
from dataclasses import replace

from wearout.flows.archive.durable import replace_file
from wearout.flows.archive.records import DeliveryRecord, add_record, deliveries, time_now
from wearout.flows.archive.reopen import as_earlier, report_context_of
from wearout.flows.archive.store import Archive, Run
from wearout.flows.archive.tables import SealedTables
from wearout.flows.delivery.mail import send_mail
from wearout.flows.errors import DeliveryError
from wearout.reports.wording.summary import as_mail
from wearout.reports.writers.safe_csv import to_csv
from wearout.transforms.runs.noticeable import noticeable_changes
from wearout.transforms.settings.names import plain
from wearout.transforms.settings.operation import Channel, Delivery


def deliver_due(archive: Archive, delivery: Delivery) -> list[str]:
    """Every month's latest revision that was sealed to be delivered, and has not been. Gives the failures."""
    failures: list[str] = []
    channels = delivery.channels
    for run in archive.latest().values():
        for channel in [each for each in channels if each in run.manifest.deliver_to]:
            if failed := deliver(archive, run, delivery, [channel]):
                failures += failed
                # Later months wait for this one, so that they come in order and a dead server is tried once.
                channels = [
                    each for each in channels if each != channel or _is_delivered(archive, run, channel)
                ]
    return failures


def deliver(archive: Archive, run: Run, delivery: Delivery, channels: list[Channel]) -> list[str]:
    """Needs the site's lock. What has been delivered is not sent again. Gives the failures."""
    failures = []
    for channel in channels:
        if _is_delivered(archive, run, channel) or (channel == "mail" and not is_news(archive, run)):
            continue
        try:
            refused = _mail(archive, run, delivery) if channel == "mail" else _copy(archive, run, delivery)
            if refused:
                failures.append(f"{run.link.run_id} was mailed, but the server refused {', '.join(refused)}.")
            is_delivered = True
        except (DeliveryError, OSError) as error:
            failures.append(
                f"{run.link.run_id} is sealed, but its {channel} delivery is still owed: {error}."
            )
            is_delivered = False
        record = DeliveryRecord(
            **run.link.model_dump(), channel=channel, at=time_now(), is_delivered=is_delivered
        )
        add_record(archive, record)
    return failures


def _is_delivered(archive: Archive, run: Run, channel: Channel) -> bool:
    return any(record.channel == channel and record.is_delivered for record in deliveries(archive, run))


def _last_mailed(archive: Archive, run: Run) -> Run | None:
    """Find the revision of the run's month that its readers have."""
    earlier = [
        each
        for each in archive.runs()
        if each.manifest.period == run.manifest.period and each.manifest.revision < run.manifest.revision
    ]
    return next((each for each in reversed(earlier) if _is_delivered(archive, each, "mail")), None)


def is_news(archive: Archive, run: Run) -> bool:
    """Tell whether the readers would notice it. Small changes add up, from the revision that they have."""
    mailed = _last_mailed(archive, run)
    if mailed is None or run.manifest.revise_reason:
        return True
    return bool(noticeable_changes(SealedTables(mailed), SealedTables(run), run.manifest.period))


def _mail(archive: Archive, run: Run, delivery: Delivery) -> list[str]:
    files = _files(run)
    if any(name.endswith(".pdf") for name in files):
        files = {name: content for name, content in files.items() if not name.endswith(".html")}
    context = report_context_of(archive, run)
    if mailed := _last_mailed(archive, run):
        context = replace(context, earlier=as_earlier(mailed, run))
    subject, body = as_mail(context)
    return send_mail(
        delivery, delivery.recipients, subject, body, files, f"wearout.{run.link.manifest_sha256[:32]}"
    )


def _copy(archive: Archive, run: Run, delivery: Delivery) -> list[str]:
    for name, content in _files(run).items():
        replace_file(archive.site / (delivery.folder or "") / name, content)
    return []


def _files(run: Run) -> dict[str, bytes]:
    """The report and the plan, named for the site and the run."""
    files = {name: run.output(name) for name in sorted(run.documents)}
    if "plan.xlsx" not in files:
        files["plan.csv"] = to_csv(SealedTables(run)["schedule"]).encode("utf-8-sig")
    site = re.sub(r"[^a-z0-9]+", "-", plain(run.manifest.site)).strip("-")[:40] or "site"
    return {f"{site}-{run.link.run_id}-{name}": content for name, content in files.items()}
