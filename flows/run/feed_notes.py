"""Tell someone who runs a site by hand of what its feed leaves unreported."""

from wearout.flows.archive.store import Archive
from wearout.flows.commands import command
from wearout.transforms.core.localtime import month_number, period_name, shift_period
from wearout.transforms.ingest.normalise import Normalised
from wearout.transforms.settings.inputs import Inputs

_MOST_LISTED = 6


def copied_logs(inputs: Inputs) -> list[str]:
    first: dict[str, str] = {}
    return [
        f"{file.name} is a copy of {first[file.sha256]}. If it should be newer, export it again."
        for file in inputs.logs
        if first.setdefault(file.sha256, file.name) != file.name
    ]


def unreported_months(archive: Archive, inputs: Inputs, normalised: Normalised) -> list[str]:
    """Name the months that a site's reports have passed over, and the next if it is over but not whole."""
    sealed, period, notes = archive.latest(), normalised.window.period, []
    if not sealed:
        return []
    months = map(period_name, range(month_number(min(sealed)), month_number(period)))
    if skipped := [month for month in months if month not in sealed]:
        backfill = command("backfill", archive.site, "--from", skipped[0], "--to", skipped[-1])
        listed = ", ".join(skipped[:_MOST_LISTED]) + (" and more" if len(skipped) > _MOST_LISTED else "")
        notes.append(f"There is no report for {listed}. {backfill} makes each.")
    following = shift_period(period, 1)
    is_over = following < f"{inputs.today:%Y-%m}"
    if following in normalised.rows_by_month and is_over and following not in sealed:
        check = command("check", archive.site, "--period", following)
        notes.append(
            f"{following} is not reported, since the logs seem to stop before its end. {check} has more."
        )
    return notes
