"""Whether a run needs a new revision of its month, and why."""

from datetime import UTC, datetime

from wearout.flows.archive.manifest import Cause
from wearout.flows.archive.store import Archive
from wearout.flows.errors import IncompleteMonthError
from wearout.flows.run.workspace import Decision, Request
from wearout.reports.writers.documents import available_formats
from wearout.transforms.core.localtime import day_of, month_number, month_start
from wearout.transforms.ingest.normalise import Normalised
from wearout.transforms.ingest.reading import Reading
from wearout.transforms.ingest.window import Window
from wearout.transforms.runs.fingerprint import fingerprint
from wearout.transforms.settings.inputs import Inputs


def decide(
    request: Request, archive: Archive, inputs: Inputs, readings: list[Reading], normalised: Normalised
) -> Decision:
    window, formats = normalised.window, request.formats or []
    if window.provisional and request.mode == "scheduled":
        raise _incomplete(window)

    new = fingerprint(inputs, window, normalised.tables)
    last = run.manifest if (run := archive.latest().get(window.period)) else None
    cause: Cause | None = None
    if last is None:
        cause = "first"
    elif last.fingerprint != new:
        cause = "input_changed"
    elif request.revise:
        cause = "requested"
    elif set(formats) - set(last.formats):
        # It keeps the formats that it had, or asking for each in turn would revise it for ever.
        cause, formats = "new_format", available_formats(formats + last.formats)[0]
    guesses: dict[str, list[dict[str, object]]] = {}
    for each in readings:
        guesses.setdefault(each.grid.file, []).extend(
            {"key": guess.key, "value": guess.value} for guess in each.guesses
        )
    return Decision(
        window=window,
        fingerprint=new,
        revision=(last.revision if last else 0) + (cause is not None),
        cause=cause,
        formats=formats,
        deliver_to=[]
        if window.provisional or request.mode == "backfill"
        else inputs.settings.delivery.channels,
        guesses=guesses,
        events_by_month=normalised.events_by_month,
    )


def _incomplete(window: Window) -> IncompleteMonthError:
    end = month_start(month_number(window.period) + 1, window.timezone)
    last_day, is_stale = day_of(window.cutoff - 1, window.timezone), window.provisional == "log_stops_early"
    return IncompleteMonthError(window.period, datetime.fromtimestamp(end, UTC), last_day, is_stale)
