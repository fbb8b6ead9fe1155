"""The normalise stage: `Inputs` in; `events`, the `ledger` and the run's window out."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wearout.transforms.errors import InputError
from wearout.transforms.ingest.correcting import Merges, Numbered, read_corrections
from wearout.transforms.ingest.guards import check_rejected
from wearout.transforms.ingest.judging import events_of, is_event, judge, ledger_of, mark_later, understand
from wearout.transforms.ingest.lives import each_life
from wearout.transforms.ingest.meters import judge_readings
from wearout.transforms.ingest.reading import Reading, read_file
from wearout.transforms.ingest.register import read_register
from wearout.transforms.ingest.spellings import by_distinct, speller
from wearout.transforms.ingest.window import Window, choose_window
from wearout.transforms.inputs import Inputs
from wearout.transforms.localtime import months_of, period_name, to_timestamps
from wearout.transforms.site.corrections import CORRECTIONS_FILE, NAME_FIELDS
from wearout.transforms.site.items import ITEMS_FILE
from wearout.transforms.site.names import name_key
from wearout.transforms.tables.ingest import EVENTS, GIVEN_LIVES, LEDGER, READINGS
from wearout.transforms.tables.schema import ITEM_NAMES


@dataclass(frozen=True)
class Normalised:
    window: Window
    tables: dict[str, pd.DataFrame]
    rows_by_month: dict[str, int]
    """The distinct dated rows of the logs of stops, later ones too, to notice when some go missing."""
    events_by_month: dict[str, int]
    notes: list[str]


def read_logs(inputs: Inputs) -> list[Reading]:
    return [read_file(file, inputs) for file in inputs.logs]


def normalise(inputs: Inputs, readings: list[Reading]) -> Normalised:
    zone, settings = inputs.timezone, inputs.settings
    register, unused = read_register(inputs.file("items"), zone)
    corrections = read_corrections(inputs.file("corrections"))
    logs, lists, meters = (
        [each for each in readings if each.source.type in types]
        for types in (("events", "sql"), ("lives",), ("meter",))
    )

    stops = understand(logs, corrections, inputs.site_name, zone) if logs else None
    lives = pd.concat([each.rows for each in lists], ignore_index=True) if lists else None
    if stops is not None:
        is_judged = stops["duplicate"].isna() & stops["excluded"].isna()
        faults = _places(logs).assign(reason=stops["fault"], row_id=stops["row_id"])[
            is_judged & stops["fault"].notna()
        ]
        check_rejected(faults, len(stops), settings.guards)
        starts = stops["start"][stops["duplicate"].isna() & ~stops["is_struck"]].dropna().to_numpy()
        first = stops["start"][is_judged & stops["fault"].isna()].min()
        if np.isnan(first):
            remedy = "Check [sources.include], [sources.exclude], [sources.kinds] and min_stop_minutes in wearout.toml."
            raise InputError(
                logs[0].grid.file, "every row is left out, so there is nothing to report.", remedy
            )
        window = choose_window(starts, float(first), settings, inputs.today, inputs.period)
        stops = judge(stops, window, register)
    else:
        window = choose_window(np.empty(0), None, settings, inputs.today, inputs.period)
    gauges = pd.concat([each.rows for each in meters], ignore_index=True) if meters else None
    notes = _stale_corrections(corrections, stops, lives)
    notes += [f"{ITEMS_FILE}: these columns are not used: {', '.join(unused)}."] if unused else []

    events = events_of(stops, window) if stops is not None else EVENTS.empty(zone)
    given = each_life(lives) if lives is not None else GIVEN_LIVES.empty(zone)
    _unify_names(corrections, register, [events, given], gauges)
    ledgers = [_places(logs).join(ledger_of(stops))] if stops is not None else []
    tables = {"events": events, "given_lives": given, "readings": READINGS.empty(zone)}
    if lives is not None:
        ledgers.append(_checked(_places(lists).join(lives[["status", "reason"]]), inputs))
    if gauges is not None:
        gauges = mark_later(judge_readings(gauges, window.cutoff), window)
        ledgers.append(_checked(_places(meters).join(gauges[["status", "reason"]]), inputs))
        used = (
            gauges[is_event(gauges)]
            .sort_values(["asset", "start", "running_hours"])
            .drop_duplicates(["asset", "start"], keep="last")
        )
        tables["readings"] = used.assign(read_at=to_timestamps(used["start"].to_numpy(), zone)).reset_index(
            drop=True
        )
    tables["ledger"] = _one_ledger(ledgers)
    tables["register"] = register.drop_duplicates(ITEM_NAMES).sort_values(ITEM_NAMES, ignore_index=True)
    if stops is None:
        return Normalised(window, tables, {}, {}, notes)
    rows, used = (
        _by_month(stops["start"][flags], zone) for flags in (stops["duplicate"].isna(), is_event(stops))
    )
    return Normalised(window, tables, rows, used, notes)


def _places(readings: list[Reading]) -> pd.DataFrame:
    return pd.concat([reading.places for reading in readings], ignore_index=True)


def _checked(ledger: pd.DataFrame, inputs: Inputs) -> pd.DataFrame:
    check_rejected(
        ledger[ledger["status"] == "rejected"].assign(row_id=None), len(ledger), inputs.settings.guards
    )
    return ledger


def _one_ledger(ledgers: list[pd.DataFrame]) -> pd.DataFrame:
    ledgers = [
        each.assign(status=each["status"].astype("str"), reason=each["reason"].astype("str"))
        for each in ledgers
    ]
    if len(ledgers) > 1:
        ledgers = [pd.concat(ledgers).sort_values("source", kind="stable", ignore_index=True)]
    return ledgers[0].reindex(columns=LEDGER.names)


def _unify_names(
    corrections: Numbered, register: pd.DataFrame, counted: list[pd.DataFrame], gauges: pd.DataFrame | None
) -> None:
    """Only rows that count have a say in a spelling, so that later rows change no earlier report."""
    for field in NAME_FIELDS:
        merges = Merges.of(field, corrections)
        frames = [frame for frame in (register, *counted, gauges) if frame is not None and field in frame]
        for frame in frames:
            frame[field] = merges.names(frame[field])
        preferred = [*register.get(field, []), *merges.kept.values()]
        spell = speller(
            preferred,
            [frame[field] for frame in counted]
            + ([] if gauges is None or any(map(len, counted)) else [gauges.get(field, pd.Series())]),
        )
        for frame in frames:
            frame[field] = by_distinct(frame[field], spell)


def _stale_corrections(
    corrections: Numbered, stops: pd.DataFrame | None, lives: pd.DataFrame | None
) -> list[str]:
    """A correction may outlive its row, when the log is mended at its source. That stops no run."""
    frames = [frame for frame in (stops, lives) if frame is not None]
    found: dict[str | None, set[str]] = {None: set()}
    if stops is not None and corrections:
        found[None] = set(
            stops["row_id"][stops["row_id"].isin([each.target for each in corrections.values()])]
        )
    notes = []
    for number, each in corrections.items():
        field = each.field if each.action == "merge" else None
        if field not in found:
            names = (frame.get(f"{field}_as_logged", frame[field]).unique() for frame in frames)
            merged = (
                other.value
                for other in corrections.values()
                if other.action == "merge" and other.field == field
            )
            found[field] = {name_key(name) for some in (*names, merged) for name in some}
        if (name_key(each.target) if field else each.target) not in found[field]:
            notes.append(
                f'{CORRECTIONS_FILE}, row {number}: nothing in the logs is "{each.target}", so it has no effect. Mend or remove it.'
            )
    return notes


def _by_month(starts: pd.Series, zone: str) -> dict[str, int]:
    counts = pd.Series(months_of(starts.dropna().to_numpy(), zone)).value_counts().sort_index()
    return {period_name(month): int(count) for month, count in counts.items()}
