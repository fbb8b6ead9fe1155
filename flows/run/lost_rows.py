"""Guards against a log that has lost its past, as when a rolling export is saved over the last."""

from datetime import date
from fnmatch import fnmatchcase
from pathlib import PurePosixPath

import pandas as pd

from wearout.flows.archive.manifest import Original
from wearout.flows.archive.store import Archive, Run
from wearout.flows.commands import command
from wearout.transforms.core.localtime import shift_period
from wearout.transforms.ingest.exports.layouts import as_table
from wearout.transforms.ingest.normalise import Normalised
from wearout.transforms.ingest.notes import Doubt, Message, Option, UndecidedError
from wearout.transforms.settings.inputs import InputFile, Inputs


def check_lost_rows(archive: Archive, inputs: Inputs, normalised: Normalised) -> None:
    """Rows are compared by their number in each month, which edits and new settings hardly move.

    Every earlier period is asked, since an export of the last year loses only a twelfth from one to the next.
    """
    limit, observed_from = inputs.settings.guards.max_lost_share, inputs.settings.site.observed_from
    present = {file.sha256 for file in inputs.logs}
    for run in reversed(archive.latest().values()):
        used = {
            month: count
            for month, count in run.manifest.events_by_month.items()
            if not observed_from or f"{month}-01" >= str(observed_from)
        }
        lost = {
            month: gone
            for month, count in used.items()
            if (gone := count - normalised.rows_by_month.get(month, 0)) > 0
        }
        missing = [file for file in run.manifest.inputs if file.role == "log" and file.sha256 not in present]
        if missing and lost and limit < 1 and sum(lost.values()) >= limit * sum(used.values()):
            cause = (
                f"{sum(lost.values()):,} of the {sum(used.values()):,} rows that run {run.link.run_id} used "
                f"are gone, from {min(lost)} to {max(lost)}. Was a newer export saved over the old one?"
            )
            restore = command("settle", archive.site, "--answer", "lost_rows=restore")
            remedy = f"The archive has them. {restore} copies them back beside the new export."
            doubt = _doubt(archive, inputs, run, missing, lost)
            raise UndecidedError(", ".join(file.name for file in missing), cause, remedy, doubt)


def _doubt(
    archive: Archive, inputs: Inputs, run: Run, missing: list[Original], lost: dict[str, int]
) -> Doubt:
    copies, tables, sources = [], [], inputs.settings.sources
    for file in missing:
        name, index = _copy_name(file, run.manifest.period), min(file.source or 0, len(sources) - 1)
        copies.append(InputFile("log", name, archive.original(file), index))
        if not fnmatchcase(name, sources[index].path):
            of_query = (
                {"type", "url", "password_env", "password_secret", "timeout_seconds"}
                if sources[index].type == "sql"
                else set()
            )
            table = sources[index].model_dump(mode="json", exclude_unset=True, exclude=of_query)
            tables.append(as_table(table) | {"path": name})
    restore = Option(
        "restore",
        Message("Copy them back from the archive"),
        copies=copies,
        new_sources=tables,
    )
    first_day = date.fromisoformat(f"{shift_period(max(lost), 1)}-01")
    label = Message("Let them go, and count from {day}", day=str(first_day))
    later = [Option("begin_later", label, site={"site.observed_from": first_day})]
    allow = Option("allow", Message("Rows may go, now and later"), site={"guards.max_lost_share": 1})
    text = Message("Rows that an earlier run used are gone from the logs. What should become of them?")
    shown = pd.DataFrame({"month": list(lost), "rows gone": list(lost.values())})
    has_later_months = any(month > max(lost) for month in run.manifest.events_by_month)
    return Doubt("lost_rows", text, [restore, *later * has_later_months, allow], exhibit=shown)


def _copy_name(file: Original, period: str) -> str:
    name = PurePosixPath(file.name)
    return name.with_name(f"0-{period}-{name.name}").as_posix()
