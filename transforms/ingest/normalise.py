"""The ingest stage: turns `Inputs` into `events` and the `ledger`, and chooses the run's window."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Floats
from wearout.transforms.core.errors import InputError
from wearout.transforms.core.localtime import months_of, period_name, to_seconds, to_timestamps
from wearout.transforms.core.progress import log_progress
from wearout.transforms.ingest.exports.coverage import Coverage, missing_rows_doubt
from wearout.transforms.ingest.exports.layouts import read_exports
from wearout.transforms.ingest.exports.overlaps import Unclear, overlap_doubt
from wearout.transforms.ingest.questions.selection import Question, open_questions, questions_table
from wearout.transforms.ingest.reading import Reading
from wearout.transforms.ingest.side_files.actions import read_actions
from wearout.transforms.ingest.side_files.lives import each_life
from wearout.transforms.ingest.side_files.meters import judge_readings, readings_of
from wearout.transforms.ingest.side_files.register import read_register
from wearout.transforms.ingest.side_files.routines import read_routines
from wearout.transforms.ingest.text.labels import asset_names, event_groups
from wearout.transforms.ingest.text.names import by_distinct, speller
from wearout.transforms.ingest.validate.conflicts import conflict_questions
from wearout.transforms.ingest.validate.corrections import (
    Merges,
    Numbered,
    read_corrections,
    row_targets,
    unmatched_corrections,
)
from wearout.transforms.ingest.validate.guards import check_rejected
from wearout.transforms.ingest.validate.verdicts import (
    event_order,
    events_of,
    is_event,
    judge,
    ledger_of,
    mark_later,
    understand,
)
from wearout.transforms.ingest.window import Reach, Window, choose_window
from wearout.transforms.settings.inputs import Inputs
from wearout.transforms.settings.side_files.corrections import NAME_FIELDS
from wearout.transforms.tables.ingest import ASSET_NAMES, EVENT_GROUPS, EVENTS, GIVEN_LIVES, LEDGER, READINGS
from wearout.transforms.tables.schema import ITEM_NAMES


@dataclass(frozen=True)
class Normalised:
    window: Window
    tables: dict[str, pd.DataFrame]
    rows_by_month: dict[str, int]
    """The distinct dated rows of the logs of stops, later ones too, to notice when some go missing."""
    events_by_month: dict[str, int]
    notes: list[str]
    questions: list[Question]
    coverage: Coverage | None = None
    """For a site with logs of stops."""


def read_logs(inputs: Inputs) -> list[Reading]:
    return read_exports(inputs)


def normalise(inputs: Inputs, parsed_files: list[Reading], weighs_doubts: bool = True) -> Normalised:
    """Weighing the doubts about reading reads samples again. It gives questions, and changes no figure."""
    zone, guards = inputs.timezone, inputs.settings.guards
    register, notes = read_register(inputs.file("items"), zone)
    routines, routine_notes = read_routines(inputs.file("routines"), zone)
    actions, action_notes = read_actions(inputs.file("actions"), zone)
    notes += routine_notes + action_notes
    corrections = read_corrections(inputs.file("corrections"))
    logs, life_lists, meters = (
        [each for each in parsed_files if each.source.type in types]
        for types in (("events", "sql"), ("lives",), ("meter",))
    )
    events, given, meter_readings = EVENTS.empty(zone), GIVEN_LIVES.empty(zone), READINGS.empty(zone)
    ledgers, as_logged = [], [register]
    rows_by_month: dict[str, int] = {}
    lost_ids, groups = row_targets(corrections), EVENT_GROUPS.empty(zone)
    questions, coverage = open_questions(parsed_files) if weighs_doubts else [], None

    if logs:
        log_progress(f"judging {sum(len(each.rows) for each in logs):,} rows")
        log_rows, lost_ids, unclear = understand(logs, corrections, inputs)
        window, coverage = _window_of(log_rows, logs, unclear, inputs)
        log_rows = judge(log_rows, window, register)
        questions += _feed_questions(log_rows, logs, unclear, coverage, window)
        if not any(each.doubt.name == "length" for each in questions):
            questions += conflict_questions(log_rows, logs, window)
        order = event_order(log_rows)
        events = events_of(log_rows, order, window)
        groups = event_groups(logs, order, events["event_id"])
        ledgers.append(_places(logs).join(ledger_of(log_rows)))
        as_logged.append(log_rows)
        notes += [
            f"{each.grid.file}: no column names the asset, so the whole log is one asset, "
            f'"{inputs.site_name}".'
            for each in logs
            if each.log and not each.log.mapping["asset"] and each.source.columns.asset is None
        ]
        rows_by_month = _by_month(log_rows["start"][log_rows["duplicate"].isna()].dropna().to_numpy(), zone)
    else:
        window = choose_window(
            Reach(np.empty(0), inputs.settings, inputs.today), None, inputs.settings, inputs.period
        )
    if life_lists:
        lives = _rows(life_lists)
        given = each_life(lives)
        ledgers.append(_places(life_lists).join(lives[["status", "reason"]]))
        check_rejected(ledgers[-1], guards)
        as_logged.append(lives)
    meter_rows = _rows(meters) if meters else meter_readings
    notes += unmatched_corrections(corrections, [*as_logged, meter_rows], lost_ids)
    _unify_names(corrections, register, [events, given], meter_rows)
    if meters:
        meter_rows = mark_later(judge_readings(meter_rows, window.cutoff), window)
        meter_readings = readings_of(meter_rows[is_event(meter_rows)], zone)
        ledgers.append(_places(meters).join(meter_rows[["status", "reason"]]))
        check_rejected(ledgers[-1], guards)

    tables = {
        "events": events,
        "ledger": _one_ledger(ledgers, parsed_files),
        "event_groups": groups,
        "asset_names": asset_names(logs, order, events["asset"]) if logs else ASSET_NAMES.empty(zone),
        "questions": questions_table(questions),
        "register": register.drop_duplicates(ITEM_NAMES).sort_values(ITEM_NAMES, ignore_index=True),
        "stated_routines": routines,
        "noted_actions": actions,
        "given_lives": given,
        "readings": meter_readings,
    }
    return Normalised(
        window,
        tables,
        rows_by_month,
        _by_month(to_seconds(events["started_at"]), zone),
        notes,
        questions,
        coverage,
    )


def _window_of(
    log_rows: pd.DataFrame, logs: list[Reading], unclear: list[Unclear], inputs: Inputs
) -> tuple[Window, Coverage]:
    """Rejections are judged over the whole log, so that one slip cannot fail an early, short month."""
    is_wanted = log_rows["duplicate"].isna() & log_rows["excluded"].isna() & log_rows["skipped"].isna()
    is_faulty = is_wanted & log_rows["fault"].notna()
    if is_faulty.any():
        is_limit_written = "max_rejected_share" in inputs.settings.guards.model_fields_set
        is_guarded = is_faulty & (is_limit_written | ~log_rows["is_undated"])
        verdicts = {
            "status": np.select([is_guarded, log_rows["skipped"].notna()], ["rejected", "skipped"], ""),
            "unread": log_rows["unread_cells"],
            "reason": log_rows["fault"],
            "row_id": log_rows["row_id"],
            "is_undated": is_faulty & ~is_guarded,
        }
        check_rejected(_places(logs).assign(**verdicts), inputs.settings.guards)
    if not (is_wanted & ~is_faulty).any():
        remedy = "Check the filters, the kinds and min_stop_minutes under [[sources]] in wearout.toml."
        raise InputError(logs[0].grid.file, "every row is left out, so there is nothing to report.", remedy)
    # A form's rows for the days to come do not show that the log was being kept.
    is_kept = ~log_rows["is_struck"] & log_rows["skipped"].isna() & log_rows["start"].notna()
    dated = log_rows.loc[is_kept, ["log", "start", "asset"]].assign(
        is_repeat=log_rows["duplicate"].notna() | log_rows["is_deleted"]
    )
    reach = Reach(dated["start"][~dated["is_repeat"]].to_numpy(), inputs.settings, inputs.today)
    first_event = float(log_rows["start"][is_wanted & ~is_faulty].min())
    doubted = log_rows["start"].to_numpy()[[at for each in unclear if each.is_conflict for at in each.rows]]
    coverage = Coverage(dated, [each.grid.file for each in logs], doubted, reach, inputs.settings)
    return choose_window(reach, first_event, inputs.settings, inputs.period), coverage


def _feed_questions(
    log_rows: pd.DataFrame, logs: list[Reading], unclear: list[Unclear], coverage: Coverage, window: Window
) -> list[Question]:
    """Only rows before the cut-off have a say, so that a later export revises no earlier month."""
    questions = []
    if unclear := [each for each in unclear if not (log_rows["status"].take(each.rows) == "later").all()]:
        shown = _places(logs).join(log_rows[["work_order", "asset"]])
        shown["start"] = to_timestamps(log_rows["start"].to_numpy(), window.timezone)
        questions.append(Question(overlap_doubt(unclear, shown), "", 0))
    if gaps := coverage.gaps(window.period):
        questions.append(Question(missing_rows_doubt(gaps), "", 0, is_assumed=False))
    return questions


def _rows(parsed_files: list[Reading]) -> pd.DataFrame:
    return pd.concat([parsed.rows for parsed in parsed_files], ignore_index=True)


def _places(parsed_files: list[Reading]) -> pd.DataFrame:
    return pd.concat([parsed.places for parsed in parsed_files], ignore_index=True)


def _one_ledger(ledgers: list[pd.DataFrame], parsed_files: list[Reading]) -> pd.DataFrame:
    """Join the ledgers, and add the rows that are in no grid, each in its place."""
    skipped = [_skipped_rows(each, parsed_files) for each in parsed_files if len(each.grid.skipped)]
    if len(ledgers) == 1 and not skipped:
        return ledgers[0].reindex(columns=LEDGER.names)
    ledger = pd.concat([*ledgers, *skipped], ignore_index=True)
    if len({each.grid.file for each in parsed_files}) < len(parsed_files):
        ledger = ledger.drop_duplicates(["source", "sheet", "row_number"])
    source, sheet = pd.factorize(ledger["source"], sort=True)[0], pd.factorize(ledger["sheet"])[0]
    order = np.lexsort((ledger["row_number"], sheet, source))
    return ledger.take(order).reset_index(drop=True).reindex(columns=LEDGER.names)


def _skipped_rows(parsed: Reading, parsed_files: list[Reading]) -> pd.DataFrame:
    """Leave out the sheets of the file that another source reads."""
    grid = parsed.grid
    others = [each.grid for each in parsed_files if each.grid.file == grid.file and each is not parsed]
    is_theirs = grid.skipped["sheet"].isin(
        [title for other in others for title in other.sheets.unique().to_pylist()]
    )
    return grid.skipped[~is_theirs].assign(source=grid.file, status="skipped")


def _unify_names(
    corrections: Numbered, register: pd.DataFrame, counted: list[pd.DataFrame], meter_rows: pd.DataFrame
) -> None:
    """Changes the frames in place.

    Only rows that count have a say, so later rows change no earlier report.
    """
    for field in NAME_FIELDS:
        merges = Merges.of(field, corrections)
        frames = [frame for frame in (register, *counted, meter_rows) if field in frame]
        for frame in frames:
            frame[field] = merges.names(frame[field])
        spell = speller(
            [*register.get(field, []), *merges.kept.values()], [frame[field] for frame in counted]
        )
        for frame in frames:
            frame[field] = by_distinct(frame[field], spell)


def _by_month(starts: Floats, zone: str) -> dict[str, int]:
    counts = pd.Series(months_of(starts, zone)).value_counts().sort_index()
    return {period_name(month): int(count) for month, count in counts.items()}
