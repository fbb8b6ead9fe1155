"""Decides whether a run needs a new revision of its month, and why."""

from dataclasses import replace

from wearout.flows.archive.manifest import Cause
from wearout.flows.archive.reopen import inputs_of, window_of
from wearout.flows.archive.store import Archive, Run
from wearout.flows.archive.tables import SealedTables
from wearout.flows.errors import ArchiveError
from wearout.flows.run.holds import held_window, incomplete
from wearout.flows.run.workspace import Decision, Request
from wearout.reports.writers.documents import available_formats
from wearout.transforms.core.errors import InputError
from wearout.transforms.ingest.normalise import Normalised, normalise, read_logs
from wearout.transforms.ingest.reading import Reading
from wearout.transforms.pipeline import as_stored
from wearout.transforms.runs.fingerprint import fingerprint
from wearout.transforms.settings.inputs import Inputs


def decide(
    request: Request, archive: Archive, inputs: Inputs, readings: list[Reading], normalised: Normalised
) -> Decision:
    """The tables of `normalised` are as stored."""
    window, formats = held_window(archive, normalised), request.formats or []
    if window.provisional and request.mode == "scheduled":
        raise incomplete(archive, normalised, window)

    new = fingerprint(inputs, window, normalised.tables)
    last = archive.latest().get(window.period)
    cause: Cause | None = None
    if last is None:
        cause = "first"
    elif last.manifest.fingerprint != new and not _only_release_differs(
        archive, last, inputs, replace(normalised, window=window), new
    ):
        cause = "input_changed"
    elif request.revise:
        cause = "requested"
    elif set(formats) - set(last.manifest.formats):
        cause = "new_format"
        # It keeps the formats that it had, or asking for each in turn would revise it for ever.
        formats, _ = available_formats(formats + last.manifest.formats)
    guesses: dict[str, list[dict[str, object]]] = {}
    for each in readings:
        guesses.setdefault(each.grid.file, []).extend(
            {"key": guess.key, "value": guess.value} for guess in each.notes.guesses
        )
    revision = last.manifest.revision if last else 0
    is_held_back = window.provisional or request.mode == "backfill"
    return Decision(
        window=window,
        counted_window=normalised.window,
        fingerprint=new,
        revision=revision + 1 if cause else revision,
        cause=cause,
        formats=formats,
        deliver_to=[] if is_held_back else inputs.settings.delivery.channels,
        guesses=guesses,
        events_by_month=normalised.events_by_month,
    )


def _only_release_differs(
    archive: Archive, run: Run, inputs: Inputs, normalised: Normalised, new: str
) -> bool:
    """Whether a run's fingerprint differs from `new` only because another release hashed other columns.

    Two things must hold. The sealed tables agree with today's in the columns that both have. And the sealed
    inputs, read by this release, give the new fingerprint, which vouches for the columns added since.
    """
    if run.manifest.events_by_month != normalised.events_by_month:
        return False
    sealed = SealedTables(run)
    try:
        shared = {
            name: frame.filter(sealed[name].columns)
            for name, frame in normalised.tables.items()
            if name in sealed
        }
        then = inputs_of(archive, run)
        if fingerprint(then, window_of(run), sealed) != fingerprint(inputs, normalised.window, shared):
            return False
        again = normalise(then, read_logs(then))
    except (InputError, ArchiveError):  # This release refuses those inputs, or the run is damaged.
        return False
    window = replace(again.window, provisional=normalised.window.provisional)
    return fingerprint(then, window, as_stored(again.tables, then.timezone)) == new
