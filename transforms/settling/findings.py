"""Turns the findings that no one has answered into questions. Each kind is a function in `_ASKERS`."""

import csv
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from wearout.transforms.history.findings import SUSPECT_DAYS, unsettled
from wearout.transforms.ingest.columns.headers import TIME_WORDS
from wearout.transforms.ingest.kinds.codes import KIND_LABELS, listing
from wearout.transforms.ingest.layout.grid import Field
from wearout.transforms.ingest.notes import Doubt, Message, Option, quote
from wearout.transforms.ingest.questions.selection import Question
from wearout.transforms.ingest.reading import Reading
from wearout.transforms.settings.side_files.items import PINNED_NUMBERS
from wearout.transforms.settings.site import Settings

_MOST_COLUMNS = 3
_STANDS_FOR = {"open_orders": ("no_durations", "suspect_stop"), "long_stops": ("suspect_stop",)}


@dataclass(frozen=True)
class _Found:
    """The open findings of one kind."""

    reason: str
    rows: pd.DataFrame
    """With the `name` by which each is confirmed."""
    logs: list[Reading]

    @property
    def names(self) -> list[str]:
        return list(self.rows["name"].unique())

    @property
    def sources(self) -> list[int]:
        return sorted({each.source_index for each in self.logs})

    def remedies(self, names: Sequence[str]) -> list[list[str]]:
        """The cells of the lines of CSV that would settle those."""
        return list(csv.reader(self.rows.loc[self.rows["name"].isin(names), "remedy"].unique()))

    def right(self, label: str, names: Sequence[str] | None = None) -> Option:
        site = {f"findings.confirmed.{self.reason}": list(names or self.names)}
        return Option("right", Message(label), site=site)

    def each(self, text: Message, options_for: Callable[[Sequence[str]], list[Option]]) -> Doubt:
        """A doubt whose findings may be answered one by one."""
        return Doubt(self.reason, text, options_for(self.names), values=self.names, options_for=options_for)

    def unused(self, is_wanted: Callable[[Field], bool]) -> list[tuple[Reading, Field]]:
        found = {
            (each.source_index, field.name): (each, field)
            for each in self.logs
            if each.log
            for field in each.log.unused
            if field.profile.texts and is_wanted(field)
        }
        return sorted(found.values(), key=lambda each: not _speaks_of_time(each[1]))[:_MOST_COLUMNS]


def _speaks_of_time(field: Field) -> bool:
    return bool(field.header.unit or field.header.has(*TIME_WORDS))


def finding_questions(
    findings: pd.DataFrame, readings: list[Reading], settings: Settings, asked: Sequence[Question]
) -> list[Question]:
    """A question about the reading that has a finding's name, or asks the same, stands for that finding."""
    logs, taken = [each for each in readings if each.log], {each.doubt.name for each in asked}
    taken |= {reason for name in taken for reason in _STANDS_FOR.get(name, ())}
    return [
        Question(_ASKERS[reason](_Found(reason, rows, logs)), "", 0)
        for reason, rows in unsettled(findings, settings).groupby("reason", sort=False)
        if reason not in taken
    ]


def _no_durations(found: _Found) -> Doubt:
    def could_be_length(field: Field) -> bool:
        is_timed = field.profile.is_date or field.profile.is_clock
        return bool(is_timed or (field.profile.is_number and not field.profile.is_counter))

    options = [found.right("It is right: the log does not have them")]
    for reading, field in found.unused(could_be_length):
        role = "duration" if field.profile.is_number and not field.profile.is_date else "end"
        label = Message("{column} has the {role}", column=quote([field.name]), role=role)
        options.append(
            Option(field.name, label, {f"columns.{role}": field.name}, sources=[reading.source_index])
        )
    text = Message("Most failures have no end and no duration, so no hours are counted. Is that right?")
    return Doubt(found.reason, text, options)


def _suspect_stop(found: _Found) -> Doubt:
    def limit(hours: float) -> Option:
        label = Message("Every stop of over {hours} h was left open, and has no hours", hours=f"{hours:g}")
        edits = {"repairs.max_stop_hours": hours}
        return Option("limit", label, edits, sources=found.sources, with_hours=limit)

    def options_for(names: Sequence[str]) -> list[Option]:
        lines = [(target, why) for _, target, _, _, why in found.remedies(names)]
        blanks = [
            {"action": "change", "target": target, "field": field, "reason": why}
            for target, why in lines
            for field in ("end", "duration")
        ]
        struck = [{"action": "exclude", "target": target, "reason": why} for target, why in lines]
        return [
            found.right("They are real", names),
            Option("no_hours", Message("They were left open, and have no hours"), corrections=blanks),
            Option("left_out", Message("They are no stops, and are left out"), corrections=struck),
        ]

    text = Message(
        "Some stops last over a week, yet the item fails again inside them. Were they left open by mistake? "
        "Stops like it: {rows}.",
        rows=len(found.rows),
    )
    doubt = found.each(text, options_for)
    return replace(doubt, options=[*doubt.options, limit(24 * SUSPECT_DAYS)])


def _unknown_kinds(found: _Found) -> Doubt:
    def options_for(codes: Sequence[str]) -> list[Option]:
        logs = [each for each in found.logs if each.rows["code"].isin(codes).any()] or found.logs
        sources = sorted({each.source_index for each in logs})
        has_flag = any(each.log and each.log.mapping["stopped"] for each in logs)
        return [
            Option(kind, label, listing(kind, list(codes), has_flag), sources=sources)
            for kind, label in KIND_LABELS.items()
        ]

    text = Message("What kind of row is it where the code is {codes}?", codes=quote(found.names, 4))
    return found.each(text, options_for)


def _placeholder_duration(found: _Found) -> Doubt:
    text = Message("Most failures last exactly {hours} h. Is that their real length?", hours=found.names[0])
    by_count = Option(
        "count", Message("No, so losses are ranked by count"), site={"counting.rank_by": "count"}
    )
    return Doubt(found.reason, text, [found.right("Yes"), by_count])


def _pinned_life(found: _Found) -> Doubt:
    def options_for(names: Sequence[str]) -> list[Option]:
        items = found.rows.loc[found.rows["name"].isin(names), ["asset", "component"]].to_dict("records")
        unpinned = [item | dict.fromkeys(("family", *PINNED_NUMBERS), "") for item in items]
        return [
            found.right("Keep them, and claim no saving from them", names),
            Option("unpin", Message("Remove them, and use the log's"), items=unpinned),
        ]

    text = Message(
        "The log contradicts some lives in items.csv: {items}. Which is right?", items=_some(found.names)
    )
    doubt = found.each(text, options_for)
    off = Option(
        "off",
        Message("Pinned lives are right, whatever the log says"),
        site={"findings.off": ["pinned_life"]},
    )
    return replace(doubt, options=[*doubt.options, off])


def _dormant(found: _Found) -> Doubt:
    def options_for(names: Sequence[str]) -> list[Option]:
        lines = (zip(("asset", "installed", "retired"), line, strict=True) for line in found.remedies(names))
        items = [{column: cell for column, cell in line if cell} for line in lines]
        return [
            found.right("Leave the silent time out, and keep them as assets", names),
            Option("out_of_service", Message("They were out of service"), items=items),
        ]

    text = Message(
        "Some assets are long silent at the start or the end of the log: {assets}. Were they out of service?",
        assets=_some(found.names),
    )
    doubt = found.each(text, options_for)
    running = Option(
        "running", Message("Silent assets run without fault"), site={"findings.off": ["dormant"]}
    )
    return replace(doubt, options=[*doubt.options, running])


def _coarse_dates(found: _Found) -> Doubt:
    options = [found.right("It is right: the log does not have them")]
    for reading, field in found.unused(lambda field: field.profile.is_clock):
        start = [each.name for each in reading.log.mapping["start"]] if reading.log else []
        label = Message("{column} has the time of the start", column=quote([field.name]))
        edits = {"columns.start": [*start, field.name]}
        options.append(Option(field.name, label, edits, sources=[reading.source_index]))
    text = Message("The log has no clock times, so short lives are too rough to show wear. Is that right?")
    return Doubt(found.reason, text, options)


def _repeat_failures(found: _Found) -> Doubt:
    text = Message(
        "Some items often fail again soon after a repair: {items}. Are those real failures?",
        items=_some(found.names),
    )
    off = Option(
        "off", Message("No, that is how stops are logged here"), site={"findings.off": ["repeat_failures"]}
    )
    return Doubt(found.reason, text, [found.right("Yes, so the advice is to find the cause"), off])


def _similar_names(found: _Found) -> Doubt:
    def options_for(names: Sequence[str]) -> list[Option]:
        columns = ("action", "target", "field", "value", "reason")
        merges = [dict(zip(columns, line, strict=True)) for line in found.remedies(names)]
        return [
            found.right("They are different things", names),
            Option("merge", Message("They are one, under the commoner name"), corrections=merges),
        ]

    pairs = [f'"{row.name}" and "{row.subject}"' for row in found.rows.head(3).itertuples()]
    more = "; \u2026" * (len(found.rows) > len(pairs))
    text = Message("Some names are nearly alike: {pairs}. Are they one?", pairs="; ".join(pairs) + more)
    return found.each(text, options_for)


def _some(names: list[str]) -> str:
    return quote(names, 4) + ", \u2026" * (len(names) > 4)


_ASKERS: dict[str, Callable[[_Found], Doubt]] = {
    "no_durations": _no_durations,
    "suspect_stop": _suspect_stop,
    "unknown_kinds": _unknown_kinds,
    "placeholder_duration": _placeholder_duration,
    "pinned_life": _pinned_life,
    "dormant": _dormant,
    "coarse_dates": _coarse_dates,
    "repeat_failures": _repeat_failures,
    "similar_names": _similar_names,
}
