"""Chooses the start, the end and the duration together.

Each combination of candidates is read on the sample. It gains where the end less the start is the duration,
and loses where stops run backwards or last for months.
"""

from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np

from wearout.transforms.core.arrays import Bools, Floats
from wearout.transforms.core.errors import InputError
from wearout.transforms.core.localtime import DAY, HOUR
from wearout.transforms.ingest.columns.headers import EXACT
from wearout.transforms.ingest.columns.structure import value_numbers
from wearout.transforms.ingest.columns.time_candidates import (
    Candidate,
    TimeColumns,
    duration_candidates,
    duration_score,
    side_of,
)
from wearout.transforms.ingest.layout.grid import Field, Grid, Roles, examples, names_of
from wearout.transforms.ingest.notes import Message, Notes, Option, quote
from wearout.transforms.ingest.rows.timestamps import Timestamps, duration_cells, matches_span, spans_between
from wearout.transforms.ingest.values.durations import Durations
from wearout.transforms.settings.source import UNIT_SECONDS

TIME_ROLES = ("start", "end", "duration")

_NONE = Candidate(())
_CLOSE = 5
_SURE = 30
"""A candidate for the duration scores more than this where its header is sure and its column full."""
_AGREEING = 0.25
"""This share of rows with end - start = duration is far more than chance gives."""
_QUESTIONS = {
    "start": Message("Which column says when a stop began?"),
    "end": Message("Which column says when a stop ended?"),
    "duration": Message("Which column says how long a stop lasted?"),
}


@dataclass(frozen=True)
class _Weighed:
    chosen: dict[str, Candidate]
    score: float
    agreement: float | None
    """None where too few rows have all three."""


def guess_times(grid: Grid, given: Roles, notes: Notes, roles: tuple[str, ...] = TIME_ROLES) -> Roles:
    """Find those of `roles` that are not given."""
    free = grid.unmapped(given)
    durations = duration_candidates(free) if "duration" in roles else []
    has_duration = bool(given.get("duration", any(duration_score(field) > EXACT - 30 for field in free)))
    columns = TimeColumns(free, has_duration)
    guessed = {"start": columns.candidates("start"), "end": columns.candidates("end"), "duration": durations}
    candidates = [
        [Candidate(tuple(given[role]))] if role in given else [*guessed[role], _NONE] for role in TIME_ROLES
    ]
    judge = _Judge(grid.sample, frozenset(given))
    weighed = [each for triple in product(*candidates) if (each := judge.weigh(*triple))]
    if not weighed:
        return {}
    weighed.sort(key=lambda each: -each.score)
    best = weighed[0]
    if "end" not in given and best.chosen["end"].fields and best.chosen["start"].fields:
        best = _without_belied_end(_with_downtime(best, weighed), judge, notes)
        _doubt_unnamed_end(best, notes)
    found = {}
    for role in roles:
        if role not in given and (fields := list(best.chosen[role].fields)):
            found[role] = fields
            notes.guess(f"columns.{role}", names_of(fields), _evidence(fields, best))
            _doubt_close_rival(role, best, weighed, judge, notes)
    return found


def guess_start_fallback(grid: Grid, mapping: Roles) -> list[Field]:
    """Find the date, such as the notice's, that is filled where the start is blank."""
    if not mapping["start"] or not (is_blank := value_numbers(mapping["start"][0]) < 0).any():
        return []
    others = [
        each.fields
        for each in TimeColumns(grid.unmapped(mapping), True).candidates("start")
        if each.score > 0
    ]
    if (
        is_blank.mean() > 0.05
        and not mapping["duration"]
        and mapping["end"]
        and mapping["end"][0].profile.is_date
    ):
        others.append(tuple(mapping["end"]))
    return next(
        (list(fields) for fields in others if (value_numbers(fields[0])[is_blank] >= 0).mean() >= 0.5), []
    )


class _Judge:
    """Reads candidates on the sample, each only once."""

    def __init__(self, sample: Grid, given: frozenset[str]) -> None:
        self._sample, self._given = sample, given
        self._timestamps = cache(self._read_timestamps)
        self.spans = cache(self._read_spans)
        self.lengths = cache(self._read_lengths)

    def weigh(self, start: Candidate, end: Candidate, duration: Candidate) -> _Weighed | None:
        """Return None for a combination that makes no sense."""
        fields = [*start.fields, *end.fields, *duration.fields]
        if len({*fields}) < len(fields) and not {"start", "end"} <= self._given:
            return None
        ended = self._timestamps(end.fields) if end.fields else None
        if not start.fields and not (ended and ended.has_date.any()):
            return None
        # A log that has only an end, or a planned date, is better than none.
        score = end.score + duration.score + (start.score if start.fields else -45)
        agreement = None
        if start.fields and end.fields:
            agreement = (
                self._agreement(start.fields, end.fields, duration.fields) if duration.fields else None
            )
            score += self._outcome(start, end, duration, agreement)
        return _Weighed({"start": start, "end": end, "duration": duration}, score, agreement)

    def is_the_day_of(self, day: tuple[Field, ...], moment: tuple[Field, ...]) -> bool:
        """Tell whether `day` only repeats the date of `moment`, without its clock time."""
        bare, timed = self._timestamps(day), self._timestamps(moment)
        if not bare or not timed or (bare.clock > 0).any() or not (timed.clock > 0).any():
            return False
        return bool((self.spans(day, moment)[0] == 0).mean() >= 0.9)

    def _outcome(
        self, start: Candidate, end: Candidate, duration: Candidate, agreement: float | None
    ) -> float:
        begun, ended = self._timestamps(start.fields), self._timestamps(end.fields)
        spans, is_timed = self.spans(start.fields, end.fields)
        if not begun or not ended:
            return 0
        if not ended.has_date.any() and not begun.has_clock.any():
            return -100 if duration.fields else -20
        if agreement is not None and agreement >= _AGREEING:
            return 25 + 50 * agreement
        if duration.score < 0 and not duration_score(duration.fields[0]):
            return -100
        if duration.fields and (end.is_paperwork or not side_of(end.fields[0])) and "end" not in self._given:
            return -100  # An order may be closed weeks after the machine runs again.
        if not len(known := spans[~np.isnan(spans)]):
            return -10
        # Beside one date, an end before its start is on the next day. Most stops are not nearly a day long.
        is_backwards = known < 0 if ended.has_date.any() else known > 12 * HOUR
        is_short = (known > 0) & (known < DAY) & is_timed[~np.isnan(spans)]
        return float(
            10 * is_short.mean() - 35 * is_backwards.mean() - 40 * (np.median(known) > 60 * DAY) - 10
        )

    def _agreement(self, *triple: tuple[Field, ...]) -> float | None:
        spans, is_timed = self.spans(triple[0], triple[1])
        readings = self.lengths(triple[2])
        compared = int((is_timed & (spans > 0) & (readings[0] >= 0)).sum())
        is_named = duration_score(triple[2][0]) or "duration" in self._given
        if compared < (1 if is_named else 5):
            return None
        if not is_named:
            # Any small numbers are within minutes of short stops, so these must fit closely.
            readings = [
                np.where(np.abs(lengths - spans) <= 0.03 * spans, lengths, np.nan) for lengths in readings
            ]
        share = max(int((is_timed & matches_span(spans, lengths)).sum()) for lengths in readings) / compared
        return share if is_named or share >= 0.5 else 0

    def _read_timestamps(self, fields: tuple[Field, ...]) -> Timestamps | None:
        try:
            return Timestamps(self._sample, self._in_sample(fields))
        except InputError:
            return None  # The full reading will say what is wrong.

    def _read_spans(self, start: tuple[Field, ...], end: tuple[Field, ...]) -> tuple[Floats, Bools]:
        """In the date order under which they are most often dates, and then shortest."""
        begun, ended = self._timestamps(start), self._timestamps(end)
        if not begun or not ended:
            return np.full(len(self._sample), np.nan), np.zeros(len(self._sample), bool)
        spans, is_timed = min(
            (spans_between(begun, ended, order) for order in ("dmy", "mdy")),
            key=lambda found: (np.isnan(found[0]).sum(), np.nansum(np.abs(found[0]))),
        )
        is_overnight = is_timed & (spans < 0) & (spans > -DAY) & (~ended.has_date | (spans < -12 * HOUR))
        return np.where(is_overnight, spans + DAY, spans), is_timed

    def _read_lengths(self, fields: tuple[Field, ...]) -> list[Floats]:
        """In each unit, that of the header first."""
        durations = Durations(duration_cells(self._sample, self._in_sample(fields)))
        units = sorted(UNIT_SECONDS, key=lambda unit: unit != fields[0].header.unit)
        return [durations.seconds(unit, mark) for unit in units for mark in ".,"]

    def _in_sample(self, fields: tuple[Field, ...]) -> list[Field]:
        return [self._sample.field(field.name, "") for field in fields]


def _with_downtime(best: _Weighed, weighed: list[_Weighed]) -> _Weighed:
    """Prefer a column that surely is the downtime to one that only restates how long the order was open."""

    def is_downtime(each: _Weighed) -> bool:
        fields = each.chosen["duration"].fields
        return bool(fields) and duration_score(fields[0]) >= EXACT and each.chosen["duration"].score > _SURE

    alike = (
        each for each in weighed if all(each.chosen[side] == best.chosen[side] for side in ("start", "end"))
    )
    return next(filter(is_downtime, alike), best) if best.agreement and not is_downtime(best) else best


def _doubt_unnamed_end(best: _Weighed, notes: Notes) -> None:
    end = list(best.chosen["end"].fields)
    if end and not side_of(end[0]) and not best.agreement:
        notes.doubt(
            "end",
            Message("Does {column} say when a stop ended?", column=quote([end[0].name])),
            Option("yes", Message("Yes"), {"columns.end": names_of(end)}),
            Option("no", Message("No"), {"columns.end": []}),
        )


def _without_belied_end(best: _Weighed, judge: _Judge, notes: Notes) -> _Weighed:
    """Ask where the stated durations do not add up to the times from start to end.

    The clock times win, unless a column that surely is the downtime is mostly far shorter.
    """
    start, end, duration = (best.chosen[role].fields for role in TIME_ROLES)
    if best.agreement is None or not duration_score(duration[0]):
        return best
    spans, is_timed = judge.spans(start, end)
    lengths = judge.lengths(duration)[0]
    if best.agreement >= _AGREEING:
        lengths = max(judge.lengths(duration), key=lambda each: matches_span(spans, each).sum())
    elif duration[0].profile.is_number and not duration[0].header.unit:
        return best
    is_known = is_timed & (spans > 0) & (lengths >= 0)
    spans, lengths = spans[is_known], lengths[is_known]
    if len(spans) < 5 or abs(spans.sum() - lengths.sum()) <= 0.1 * spans.sum():
        return best
    options = [
        Option(
            "end",
            Message("From the start to {column}", column=quote([end[0].name])),
            {"columns.end": names_of(list(end))},
        ),
        Option(
            "duration", Message("The column {column}", column=quote([duration[0].name])), {"columns.end": []}
        ),
    ]
    is_job_longer = (
        best.agreement < _AGREEING
        and duration_score(duration[0]) >= EXACT
        and np.median(lengths / spans) < 0.5
    )
    text = Message(
        "The stated durations do not add up to the times from start to end. Which is the length of a stop?"
    )
    notes.doubt("length", text, *(options[::-1] if is_job_longer else options))
    return _Weighed(best.chosen | {"end": _NONE}, best.score, None) if is_job_longer else best


def _doubt_close_rival(
    role: str, best: _Weighed, weighed: list[_Weighed], judge: _Judge, notes: Notes
) -> None:
    chosen = best.chosen[role].fields
    # A start that no duration and no word such as "actual" bears out is less sure.
    margin = (
        4 * _CLOSE if role == "start" and not best.agreement and not chosen[0].header.has("event") else _CLOSE
    )
    for other in weighed:
        rival = other.chosen[role].fields
        if best.score - other.score > margin or other.score > best.score:
            continue
        is_same_elsewhere = all(
            other.chosen[each] == best.chosen[each] for each in TIME_ROLES if each != role
        )
        if (
            rival
            and is_same_elsewhere
            and rival[0] is not chosen[0]
            and not rival[0].cells.equals(chosen[0].cells)
            and (role == "duration" or not judge.is_the_day_of(rival, chosen))
        ):
            options = (
                Option(
                    fields[0].name,
                    Message("The column {column}", column=quote([fields[0].name])),
                    {f"columns.{role}": names_of(list(fields))},
                )
                for fields in (chosen, rival)
            )
            notes.doubt(role, _QUESTIONS[role], *options)
            return


def _evidence(fields: list[Field], best: _Weighed) -> str:
    evidence = f"the header, and values such as {examples(fields)}"
    if best.agreement is not None and best.agreement >= _AGREEING:
        evidence += f"; the end less the start is the duration in {best.agreement:.0%} of the rows tried"
    return evidence
