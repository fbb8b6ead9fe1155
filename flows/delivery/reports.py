"""Delivers sealed runs, and records each attempt beside the run."""

import re
from collections.abc import Mapping
from dataclasses import replace

from wearout.flows.archive.durable import replace_file
from wearout.flows.archive.records import DeliveryRecord, add_record, deliveries, time_now
from wearout.flows.archive.reopen import as_earlier, plan_csv, report_context_of
from wearout.flows.archive.store import Archive, Run
from wearout.flows.archive.tables import SealedTables
from wearout.flows.commands import command
from wearout.flows.delivery.mail import Mail, send_mail
from wearout.flows.delivery.readers import Mailing, earlier_mailings, recipient_key, revision_held
from wearout.flows.errors import MachineError
from wearout.flows.storage.locations import within
from wearout.reports.wording.summary import as_mail
from wearout.transforms.core.errors import InputError
from wearout.transforms.runs.noticeable import noticeable_changes
from wearout.transforms.settings.names import plain
from wearout.transforms.settings.operation import Channel, Delivery


def deliver_due(archive: Archive, delivery: Delivery) -> list[str]:
    """Every month's latest revision that was sealed to be delivered, and has not been. Gives the failures.

    A recipient's later months wait for one that is deferred, so they come in order, and a dead server is
    tried once.
    """
    failures: list[str] = []
    waiting: set[str] = set()
    is_folder_up = bool(delivery.folder)
    for run in archive.latest().values():
        if "mail" in run.manifest.deliver_to:
            failures += _mail(archive, Mailing.of(archive, run), delivery, waiting)
        if "folder" in run.manifest.deliver_to and is_folder_up and (failed := _copy(archive, run, delivery)):
            failures += failed
            is_folder_up = False
    return failures


def deliver(archive: Archive, run: Run, delivery: Delivery, channels: list[Channel]) -> list[str]:
    """Needs the site's lock. What has been delivered is not sent again. Gives the failures.

    Since someone has asked, a mail that was refused for every recipient is tried again.
    """
    failures = []
    if "mail" in channels:
        mailing = Mailing.of(archive, run)
        mailing = mailing if mailing.accepted else replace(mailing, refused=frozenset())
        failures += _mail(archive, mailing, delivery, set())
    if "folder" in channels:
        failures += _copy(archive, run, delivery)
    return failures


def is_news(archive: Archive, run: Run) -> bool:
    """Tell whether the readers would notice it. Small changes add up, from the revision that they have."""
    mailed = (each.run for each in earlier_mailings(archive, run) if each.is_complete)
    return _is_news_after(next(mailed, None), run)


def _is_news_after(held: Run | None, run: Run) -> bool:
    if held is None or run.manifest.revise_reason:
        return True
    return bool(noticeable_changes(SealedTables(held), SealedTables(run), run.manifest.period))


def _mail(archive: Archive, mailing: Mailing, delivery: Delivery, waiting: set[str]) -> list[str]:
    """Mail those who are owed the run and are not `waiting`, to which the deferred are added."""
    run, failures = mailing.run, []
    groups = _owed(archive, mailing, delivery)
    owed = {address for _, addresses in groups for address in addresses}
    has_reached_any = bool(mailing.accepted)
    for held, addresses in groups:
        if not (recipients := [each for each in addresses if each not in waiting]):
            continue
        receipt = send_mail(delivery, _compose(archive, run, held, delivery), recipients)
        waiting |= receipt.deferred.keys()
        owed -= {*receipt.accepted, *receipt.refused}
        has_reached_any |= bool(receipt.accepted)
        record = DeliveryRecord(
            **run.link.model_dump(),
            channel="mail",
            at=time_now(),
            is_delivered=has_reached_any and not owed,
            accepted=tuple(recipient_key(run, each) for each in receipt.accepted),
            refused=tuple(recipient_key(run, each) for each in receipt.refused),
        )
        add_record(archive, record)
        for why, names in _by_reason(receipt.deferred).items():
            failures.append(
                f"{run.link.run_id} is sealed, but its mail delivery is still owed to {names}: {why}."
            )
        again = command("run", archive.site, "--period", run.manifest.period)
        for why, names in _by_reason(receipt.refused).items():
            remedy = "It is not tried again." if has_reached_any else f"Only {again} tries again."
            failures.append(f"{run.link.run_id}: the mail server refused {names} for good: {why}. {remedy}")
    return failures


def _owed(archive: Archive, mailing: Mailing, delivery: Delivery) -> list[tuple[Run | None, list[str]]]:
    """Group those to whom the run is owed and is news, by the revision that they have."""
    addresses = [each for each in dict.fromkeys(delivery.recipients) if mailing.is_owed(each)]
    earlier = earlier_mailings(archive, mailing.run) if addresses else []
    groups: dict[str | None, tuple[Run | None, list[str]]] = {}
    for address in addresses:
        held = revision_held(earlier, address)
        groups.setdefault(held.link.run_id if held else None, (held, []))[1].append(address)
    return [(held, group) for held, group in groups.values() if _is_news_after(held, mailing.run)]


def _by_reason(reasons: Mapping[str, str]) -> dict[str, str]:
    return {why: ", ".join(each for each in reasons if reasons[each] == why) for why in reasons.values()}


def _compose(archive: Archive, run: Run, held: Run | None, delivery: Delivery) -> Mail:
    files = _files(run)
    if any(name.endswith(".pdf") for name in files):
        files = {name: content for name, content in files.items() if not name.endswith(".html")}
    context = report_context_of(archive, run)
    subject, body = as_mail(replace(context, earlier=as_earlier(held, run)) if held else context)
    run_id, sha256 = run.link.run_id, run.link.manifest_sha256
    return Mail(
        delivery.recipients,
        subject,
        f"{body}\n\nManifest (SHA-256):\n{run_id} {sha256}\n",
        files,
        {"X-Wearout-Run": run_id, "X-Wearout-Manifest-SHA256": sha256},
        f"wearout.{sha256[:32]}",
    )


def _copy(archive: Archive, run: Run, delivery: Delivery) -> list[str]:
    if any(each.channel == "folder" and each.is_delivered for each in deliveries(archive, run)):
        return []
    failures = []
    try:
        for name, content in _files(run).items():
            replace_file(within(archive.site, delivery.folder or "") / name, content)
    except (OSError, MachineError, InputError) as error:
        why = " ".join(str(error).split()).removesuffix(".")
        failures.append(f"{run.link.run_id} is sealed, but its folder delivery is still owed: {why}.")
    record = DeliveryRecord(
        **run.link.model_dump(), channel="folder", at=time_now(), is_delivered=not failures
    )
    add_record(archive, record)
    return failures


def _files(run: Run) -> dict[str, bytes]:
    """The report and the plan, named for the site and the run."""
    files = {name: run.output(name) for name in sorted(run.documents)}
    if "plan.xlsx" not in files:
        files["plan.csv"] = plan_csv(run)
    site = re.sub(r"[^a-z0-9]+", "-", plain(run.manifest.site)).strip("-")[:40] or "site"
    return {f"{site}-{run.link.run_id}-{name}": content for name, content in files.items()}
