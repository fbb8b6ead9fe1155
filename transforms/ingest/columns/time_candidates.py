"""Lists the ways in which a log's columns could give a start, an end or a duration, each with a score.

The score comes from the headers and from how full the columns are. `columns.times` weighs them together.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from wearout.transforms.core.localtime import DAY, HOUR
from wearout.transforms.ingest import vocabulary
from wearout.transforms.ingest.columns.headers import EXACT, TIME_WORDS
from wearout.transforms.ingest.layout.grid import Field
from wearout.transforms.ingest.rows.timestamps import is_half_day

Side = Literal["start", "end"]

_MOST_CANDIDATES = 10
_NAMED, _PAPERWORK, _WRONG_SIDE = 50, 25, -40
_SURE_DURATION = EXACT - 15


@dataclass(frozen=True)
class Candidate:
    fields: tuple[Field, ...]
    """None of them says that the log has no such column."""
    score: float = 0
    is_paperwork: bool = False
    """It dates the order's opening or closing, which is not quite the stop."""


class TimeColumns:
    """The columns that hold dates, and those that hold clock times. Each may be a group of columns."""

    def __init__(self, fields: list[Field], has_duration: bool) -> None:
        self._dates: list[tuple[Field, ...]] = [(field,) for field in fields if _holds_dates(field)]
        if all(side_of(date[0]) in ("end", "closed") or date[0].header.has("unreal") for date in self._dates):
            self._dates += _split_date(fields)
        free = [field for field in fields if not any(field in date for date in self._dates)]
        self._clocks = _clock_groups(free, has_duration)

    def candidates(self, side: Side) -> list[Candidate]:
        """Each date, alone and with each clock time. An end may also be a clock time alone."""
        found = []
        for date in self._dates:
            score, is_paperwork = _score(date, side, self._dates), side_of(date[0]) in ("opened", "closed")
            has_time = date[0].profile.has_time_of_day
            # A mostly blank date with no clock time adds nothing to one that every row has.
            is_sparse = side == "start" and not has_time and date[0].profile.filled_share < 0.5
            found.append(Candidate(date, score + 4 * has_time - 25 * is_sparse, is_paperwork))
            found += [
                Candidate(date + clock, score + gain, is_paperwork)
                for clock in self._clocks
                if not has_time and (gain := self._pairing_gain(date, clock, side)) > 0
            ]
        if side == "end":
            found += [
                Candidate(clock, _score(clock, side, self._clocks), side_of(clock[0]) == "closed")
                for clock in self._clocks
            ]
        return sorted(found, key=lambda candidate: -candidate.score)[:_MOST_CANDIDATES]

    def _pairing_gain(self, date: tuple[Field, ...], clock: tuple[Field, ...], side: Side) -> float:
        """What the clock time adds to the date: more where its header and its place say that they belong."""
        header, date_header = clock[0].header, date[0].header
        told, date_told = side_of(clock[0]), side_of(date[0])
        is_beside = clock[0].position == date[-1].position + 1
        gain = _score(clock, side, self._clocks, is_paired=True) / 3 + 6 * is_beside
        gain += 4 * (told == date_told) + 4 * (_subject(clock[0]) == _subject(date[0]))
        is_other_paperwork = {told, date_told} <= {"start", "end", "opened", "closed"} and told != date_told
        is_others_neighbour = (
            not told
            and not is_beside
            and any(
                clock[0].position == other[-1].position + 1 and not other[0].profile.has_time_of_day
                for other in self._dates
            )
        )
        gain -= 14 * is_other_paperwork + 14 * is_others_neighbour
        gain -= 10 * (header.has("unreal") != date_header.has("unreal"))
        return gain - 30 * (bool(header.score("duration")) and not told and _are_mostly_short(clock[0]))


def duration_score(field: Field) -> int:
    """Score the header, as far as the values bear it out."""
    header, profile = field.header, field.profile
    score = header.score("duration")
    if not score or not profile.is_duration or header.has("person"):
        return 0
    if score < _SURE_DURATION and profile.is_clock and side_of(field):
        return 0
    is_a_part_of_a_date = header.core in vocabulary.phrases("header_words", "day") and profile.is_number
    return (
        0
        if is_a_part_of_a_date or (profile.is_yes_or_no and not profile.is_number)
        else score + 4 * bool(header.unit)
    )


def duration_candidates(fields: list[Field]) -> list[Candidate]:
    """Those that a header names, and, scored below zero, a few that only the clock times could bear out."""
    found = []
    for field in fields:
        if score := duration_score(field):
            is_time_of_day = _are_times_of_day(field)
            weight = 0.1 if is_time_of_day else 0.4
            # Bare numbers in no stated unit may be anything, such as the crew's minutes added up.
            score -= 5 * (field.header.unit == "days")
            score -= 10 * (field.profile.is_number and not field.header.unit and score < EXACT)
            found.append(
                Candidate(
                    _with_second_column(field, fields), weight * score - 15 * (1 - field.profile.filled_share)
                )
            )
    found.sort(key=lambda candidate: (-candidate.score, -len(candidate.fields)))
    # The minutes beside the hours are no duration by themselves.
    found = [each for each in found if not any(each.fields[0] in other.fields[1:] for other in found)]
    unnamed = [
        Candidate((field,), -10)
        for field in fields
        if not duration_score(field)
        and field.profile.is_duration
        and len(field.profile.distinct) > 3
        and not field.header.has("number", "person")
        and not field.header.score("cost")
        and not side_of(field)
    ]
    return found[:4] + unnamed[:12]


def _with_second_column(duration: Field, fields: list[Field]) -> tuple[Field, ...]:
    """Add the column of units after an amount, or the minutes after the hours."""
    for field in fields:
        if field.position == duration.position + 1:
            # Under "Cause", a "Jam" is no Indonesian hour.
            if field.profile.share_in(frozenset(vocabulary.units())) > 0.9 and not field.header.score("mode"):
                return duration, field
            units = (duration.header.unit, field.header.unit)
            if (
                units == ("hours", "minutes")
                and _are_whole_below(duration, 1000)
                and _are_whole_below(field, 60)
            ):
                return duration, field
    return (duration,)


def _score(
    group: tuple[Field, ...], side: Side, peers: list[tuple[Field, ...]], is_paired: bool = False
) -> float:
    header, told = group[0].header, side_of(group[0])
    sides = [side_of(peer[0]) for peer in peers]
    if told == side:
        score = _NAMED
    elif told == "either":
        score = _NAMED - 5
    elif told == "start" and "either" in sides:
        score = _NAMED - 15  # What starts after a stop is the machine.
    elif told == {"start": "opened", "end": "closed"}[side]:
        score = _PAPERWORK
    elif told:
        score = _WRONG_SIDE
    elif side == "start" or is_paired:
        score = 30 if header.has("moment") else 20
    else:
        score = 8 if _may_be_unnamed_end(group, peers) else -15
    score += 20 * (header.has("event") and score > 0) - (40 if side == "start" else 55) * header.has("unreal")
    blank_share = 1 - group[0].profile.filled_share
    return score - (50 if side == "start" else 25) * blank_share - 0.01 * group[0].position


def _may_be_unnamed_end(group: tuple[Field, ...], peers: list[tuple[Field, ...]]) -> bool:
    """Tell whether no header names an end, and this is the second of the two real times that there are."""
    real = [peer for peer in peers if not peer[0].header.has("unreal")]
    if len(real) != 2 or group is not real[1] or side_of(real[0][0]) not in (None, "start"):
        return False
    return all(peer[0].profile.is_clock or peer[0].profile.has_time_of_day for peer in real)


def side_of(field: Field) -> str | None:
    header = field.header
    if header.has("closed") and not header.has("end") and not header.has("opened"):
        return (
            "end"
            if header.has("start") and header.has("event")
            else "start"
            if header.has("start")
            else "closed"
        )
    return next((group for group in ("end", "start", "either", "opened") if header.has(group)), None)


def _subject(field: Field) -> frozenset[str]:
    """The header's words, less those that only say "date" or "time"."""
    moments = vocabulary.phrases("header_words", "moment")
    return frozenset(word for word in field.header.core if (word,) not in moments and not word.isdigit())


def _holds_dates(field: Field) -> bool:
    header = field.header
    is_other = (
        header.score("duration") > EXACT - 30
        or header.score("cost")
        or header.score("id")
        or header.score("asset")
    )
    return field.profile.is_date or (header.has(*TIME_WORDS) and field.profile.could_be_date and not is_other)


def _clock_groups(fields: list[Field], has_duration: bool) -> list[tuple[Field, ...]]:
    """Each clock time, with the columns after it that hold its minutes, or AM and PM."""
    at = {field.position: field for field in fields}
    groups: list[tuple[Field, ...]] = []
    for field in fields:
        if any(field in group for group in groups):
            continue
        group: tuple[Field, ...] = (field,)
        after = at.get(field.position + 1)
        if after and _are_hour_and_minute(field, after):
            group += (after,)
        elif not _holds_clocks(field, has_duration):
            continue
        if (after := at.get(group[-1].position + 1)) and is_half_day(after):
            group += (after,)
        groups.append(group)
    return groups


def _are_hour_and_minute(hour: Field, minute: Field) -> bool:
    is_named = (hour.header.unit, minute.header.unit) == ("hours", "minutes")
    is_length = hour.header.score("duration") >= _SURE_DURATION or (
        not side_of(hour) and _are_mostly_short(hour)
    )
    return is_named and not is_length and _are_whole_below(hour, 25) and _are_whole_below(minute, 60)


def _holds_clocks(field: Field, has_duration: bool) -> bool:
    header, profile = field.header, field.profile
    if len(profile.texts) > 5 and not (profile.clocks.seconds > 0).any():
        return False
    if profile.is_clock:
        is_below_a_day = np.isnan(profile.clocks.seconds).mean() < 0.2 or bool(side_of(field))
        is_length = header.score("duration") >= _SURE_DURATION and not (
            side_of(field) or _are_times_of_day(field)
        )
        return is_below_a_day and not is_length and (bool(side_of(field)) or not header.has("other"))
    if not profile.could_be_clock or header.score("duration") >= _SURE_DURATION or header.unit == "minutes":
        return False
    if side_of(field):
        return not header.has("number", "other", "person") and not profile.is_yes_or_no
    return has_duration and header.has("moment") and len(header.core) == 1 and not header.has("day")


def _are_times_of_day(field: Field) -> bool:
    """Tell whether h:mm values under a header for a duration are clock times. Ten outweigh a sure header."""
    profile = field.profile
    if not profile.is_clock or _are_mostly_short(field) or np.mean(~(profile.clocks.seconds <= DAY)) > 0.02:
        return False
    return field.header.score("duration") < _SURE_DURATION or len(profile.distinct) >= 10


def _are_mostly_short(field: Field) -> bool:
    """Times of day spread over the day, where lengths crowd near zero."""
    seconds = field.profile.clocks.seconds
    known = seconds[seconds > 0] % DAY
    return bool(len(known)) and float(np.median(known)) < 4.5 * HOUR


def _are_whole_below(field: Field, limit: int) -> bool:
    return (
        field.profile.share(
            lambda text: text.isascii() and text.isdigit() and len(text) < 5 and int(text) < limit
        )
        > 0.95
    )


def _split_date(fields: list[Field]) -> list[tuple[Field, ...]]:
    month_names = frozenset(vocabulary.months())
    parts: list[Field] = []
    for part in ("day", "month", "year"):
        fitting = (
            field
            for field in fields
            if field.header.has(part)
            and field not in parts
            and (field.profile.is_number or field.profile.share_in(month_names) > 0.5)
        )
        if (found := next(fitting, None)) is None:
            return []
        parts.append(found)
    return [tuple(parts)]
