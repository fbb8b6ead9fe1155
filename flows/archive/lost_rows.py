"""Guards against a log that has lost its past, as when a rolling export is saved over the last."""

import shlex
from pathlib import PurePosixPath

from wearout.flows.archive.manifest import Original
from wearout.flows.archive.store import Archive
from wearout.transforms.core.errors import InputError
from wearout.transforms.ingest.normalise import Normalised
from wearout.transforms.settings.inputs import Inputs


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
            remedy = "\n".join(
                [
                    "The archive has them. "
                    "Copy them back beside the new export, where a [[sources]] path matches:",
                    *(f"  {_copy_command(archive, file, run.manifest.period)}" for file in missing),
                    "To let them go, set observed_from under [site], or max_lost_share = 1 under [guards].",
                ]
            )
            raise InputError(", ".join(file.name for file in missing), cause, remedy)


def _copy_command(archive: Archive, file: Original, period: str) -> str:
    """The copy's name sorts first, so that a newer export's rows supersede its own."""
    name = PurePosixPath(file.name)
    copy = archive.site / name.with_name(f"0-{period}-{name.name}")
    return shlex.join(["cp", str(archive.location(file)), str(copy)])
