"""Applies `corrections.csv` to the rows as they were logged."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from wearout.transforms.core.errors import InputError, choices
from wearout.transforms.ingest.side_files.small_tables import read_small_file
from wearout.transforms.ingest.text.names import by_distinct
from wearout.transforms.ingest.values.dates import Dates
from wearout.transforms.ingest.values.durations import Durations
from wearout.transforms.ingest.values.numbers import Numbers
from wearout.transforms.ingest.values.shapes import to_cells
from wearout.transforms.settings.inputs import InputFile
from wearout.transforms.settings.names import name_key, tidy
from wearout.transforms.settings.side_files.corrections import CORRECTIONS_FILE, Correction
from wearout.transforms.settings.source import KINDS

Numbered = dict[int, Correction]


def read_corrections(file: InputFile | None) -> Numbered:
    return dict(read_small_file(file, Correction).validated(Correction)) if file else {}


def row_targets(corrections: Numbered) -> set[str]:
    return {each.target for each in corrections.values() if each.action != "merge"}


def correct_rows(
    rows: pd.DataFrame, corrections: Numbered, earlier_ids: dict[str, list[int]]
) -> pd.DataFrame:
    """The rows after changes, with `is_corrected`, `is_struck` and the reasons as `correction`.

    `earlier_ids` has the rows of the targets that are no row's id any more.
    """
    rows = rows.assign(
        is_corrected=False, is_struck=False, correction=pd.Series(index=rows.index, dtype="str")
    )
    by_row = {number: each for number, each in corrections.items() if each.action != "merge"}
    if not by_row:
        return rows
    renamed = {target: rows["row_id"].take(at).unique() for target, at in earlier_ids.items()}
    touched = rows[
        rows["row_id"].isin([*row_targets(corrections), *(new for ids in renamed.values() for new in ids)])
    ]
    values = touched.to_dict("index")
    positions = touched.groupby("row_id").groups
    for number, correction in by_row.items():
        if correction.action == "exclude":
            new: dict[str, object] = {"is_struck": True}
        else:
            new = {"is_corrected": True, **_new_values(number, correction)}
        for at in (
            at
            for row_id in renamed.get(correction.target, [correction.target])
            for at in positions.get(row_id, [])
        ):
            earlier = values[at]["correction"]
            values[at] |= new | {
                "correction": f"{earlier}; {correction.reason}"
                if isinstance(earlier, str)
                else correction.reason
            }
    if values:
        changed = pd.DataFrame.from_dict(values, "index").astype(touched.dtypes)
        rows = pd.concat([rows.drop(index=touched.index), changed]).sort_index()
    return rows


@dataclass(frozen=True)
class Merges:
    """For one field, from the key of each name that is given up to the name that is kept, and why."""

    kept: dict[str, str]
    reasons: dict[str, str]

    @classmethod
    def of(cls, field: str, corrections: Numbered) -> "Merges":
        merges = {
            number: each
            for number, each in corrections.items()
            if each.action == "merge" and each.field == field
        }
        direct = {name_key(each.target): tidy(each.value) for each in merges.values()}
        kept = {}
        for number, each in merges.items():
            name, seen = tidy(each.value), {name_key(each.target)}
            if direct[name_key(each.target)] != name:
                raise InputError(
                    _place(number), f'"{each.target}" is merged into two names.', "Keep one of the rows."
                )
            while name_key(name) in direct and name_key(direct[name_key(name)]) != name_key(name):
                if name_key(name) in seen:
                    raise InputError(
                        _place(number),
                        f'"{each.target}" is merged in a circle.',
                        "Merge each name into the one to keep.",
                    )
                seen.add(name_key(name))
                name = direct[name_key(name)]
            kept[name_key(each.target)] = name
        return cls(kept, {name_key(each.target): each.reason for each in merges.values()})

    def names(self, names: pd.Series) -> pd.Series:
        return by_distinct(names, lambda name: self.kept.get(name_key(name), name)) if self.kept else names

    def why(self, names: pd.Series) -> pd.Series:
        return by_distinct(names, lambda name: self.reasons.get(name_key(name), "")).replace("", None)


def unmatched_corrections(corrections: Numbered, frames: list[pd.DataFrame], lost_ids: set[str]) -> list[str]:
    """A note for each correction that matches nothing.

    It may have outlived its row, when the log was mended at its source, so it stops no run.
    """

    @cache
    def names(field: str) -> set[str]:
        logged = (
            frame.get(f"{field}_as_logged", frame[field]).unique() for frame in frames if field in frame
        )
        kept = [each.value for each in corrections.values() if each.action == "merge" and each.field == field]
        return {name_key(name) for some in (*logged, kept) for name in some}

    return [
        f'{_place(number)}: nothing in the logs is "{each.target}", so it has no effect. Mend or remove it.'
        for number, each in corrections.items()
        if (
            name_key(each.target) not in names(each.field)
            if each.action == "merge"
            else each.target in lost_ids
        )
    ]


def _place(number: int) -> str:
    return f"{CORRECTIONS_FILE}, row {number}"


def _new_values(number: int, correction: Correction) -> dict[str, object]:
    field, text, cells = correction.field, correction.value, to_cells([correction.value])

    def refuse(example: str) -> InputError:
        return InputError(_place(number), f'"{text}" is no plain {field}.', f"Write it like {example}.")

    if field in ("start", "end"):
        dates = Dates(cells)
        day = dates.plain_midnights()[0]
        if text and (np.isnan(day) or (dates.has_clock[0] and np.isnan(dates.clock[0]))):
            raise refuse("2019-03-31 14:30")
        parts = {"day": day, "clock": dates.clock[0], "offset": dates.offset[0], "fault": 0}
        return {f"{field}_{part}": value for part, value in parts.items()} | {"is_too_long": False}
    if field == "duration":
        durations = Durations(cells)
        seconds = durations.seconds("hours", ".")[0]
        if text and (durations.is_bare[0] or not seconds >= 0):
            raise refuse("90 min or 1:30")
        # Clock times beat a duration, so a corrected one replaces the end.
        no_end = {"end_day": np.nan, "end_clock": np.nan, "end_fault": 0, "has_end_column": False}
        return {"duration": seconds, "duration_fault": False, "is_too_long": False} | (no_end if text else {})
    if field == "cost":
        numbers = Numbers(cells)
        if text and (not numbers.is_number[0] or numbers.is_ambiguous[0]):
            raise refuse("1250.50")
        return {"cost": numbers.values(".")[0], "cost_fault": False}
    if field == "kind":
        if text.lower() not in KINDS:
            raise InputError(_place(number), f'"{text}" is no kind.', choices(text, KINDS))
        return {"kind": text.lower()}
    return {str(field): tidy(text)}
