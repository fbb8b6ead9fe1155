"""Whether a run needs a new revision of its month, and why."""

from wearout.flows.archive.manifest import Cause, Link
from wearout.flows.archive.store import Archive
from wearout.flows.workspace import Decided, Request
from wearout.reports.documents import available_formats
from wearout.transforms.fingerprint import fingerprint
from wearout.transforms.ingest.normalise import Normalised
from wearout.transforms.ingest.reading import Reading
from wearout.transforms.inputs import Inputs


def decide(
    request: Request, archive: Archive, inputs: Inputs, readings: list[Reading], normalised: Normalised
) -> Decided:
    window, formats = normalised.window, request.formats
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
    previous = archive.previous(window.period)
    return Decided(
        window=window,
        fingerprint=new,
        revision=(last.revision if last else 0) + (cause is not None),
        cause=cause,
        formats=formats,
        previous=Link(run_id=previous.run_id, manifest_sha256=previous.manifest_sha256) if previous else None,
        guesses=guesses,
        events_by_month=normalised.events_by_month,
    )
