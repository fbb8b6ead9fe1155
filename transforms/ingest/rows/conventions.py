"""One date order, duration unit and decimal mark for each file: from the settings, else from evidence."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from wearout.transforms.core.arrays import Bools, Floats
from wearout.transforms.core.localtime import DAY
from wearout.transforms.ingest import vocabulary
from wearout.transforms.ingest.columns.headers import Header
from wearout.transforms.ingest.layout.grid import Field, Grid
from wearout.transforms.ingest.notes import Doubt, Message, MisfitError, Notes, Option, UndecidedError, quote
from wearout.transforms.ingest.rows.timestamps import Timestamps
from wearout.transforms.ingest.values.numbers import MARKS, Numbers
from wearout.transforms.settings.source import UNIT_SECONDS, Source

SET_IT = "under [[sources]] in wearout.toml."

_ORDER_NAMES = {"dmy": "day-first", "mdy": "month-first"}

_ORDERS = {
    "dmy": Message("Day, month, year"),
    "mdy": Message("Month, day, year"),
    "ymd": Message("Year, month, day"),
}
_UNITS = {
    "seconds": Message("Seconds"),
    "minutes": Message("Minutes"),
    "hours": Message("Hours"),
    "days": Message("Days"),
}
_MARK_USES = {"thousands": Message("With thousands"), "decimals": Message("With decimals")}
_DAYS_TO_TELL = 6

Agreement = Callable[[str], float]
"""For a choice, the number of rows in which the stated duration then matches the start and the end."""


@dataclass(frozen=True)
class Conventions:
    grid: Grid
    source: Source
    notes: Notes

    def date_order(self, columns: list[Timestamps], agreement: Agreement) -> str:
        open_ = [each for each in columns if each.needs_order.any()]
        if not open_:
            return self.source.date_order or "dmy"
        if not self.source.date_order and any(each.is_day_month_year for each in open_):
            return self._guess("date_order", "dmy", "the columns are day, month and year")
        days = {order: [each.midnights(order) for each in open_] for order in _ORDER_NAMES}
        only = {
            order: [
                ~np.isnan(mine) & np.isnan(theirs)
                for mine, theirs in zip(days[order], days[other], strict=True)
            ]
            for order, other in (("dmy", "mdy"), ("mdy", "dmy"))
        }
        votes = {order: sum(int(flags.sum()) for flags in only[order]) for order in only}
        best, other = sorted(votes, key=lambda order: -votes[order])
        if given := self.source.date_order:
            if given == other and votes[best] > 1 and not votes[other]:
                cause = (
                    f'date_order is "{given}", but its dates are {_ORDER_NAMES[best]} '
                    f"({self._example(open_, only[best])})."
                )
                remedy = f'Set date_order = "{best}" for this file {SET_IT}'
                raise MisfitError(self.grid.file, cause, remedy, "date_order")
            return given
        self._refuse_year_first(open_, best)
        if votes[best] and votes[other] <= max(votes[best] // 10, votes[best] >= 5):
            return self._guess(
                "date_order", best, f"{self._example(open_, only[best])} can only be {_ORDER_NAMES[best]}"
            )
        differ = [np.abs(one - two) > 0 for one, two in zip(days["dmy"], days["mdy"], strict=True)]
        if votes[best]:
            cause = (
                f"some dates are day-first ({self._example(open_, only['dmy'])}) and some month-first "
                f"({self._example(open_, only['mdy'])})."
            )
        elif not any(flags.any() for flags in differ):
            return "dmy"
        elif order := _winner(_ORDER_NAMES, agreement):
            return self._guess("date_order", order, "only so do the durations match the starts and ends")
        elif order := _winner(_ORDER_NAMES, lambda each: _closeness(days[each][0]), lead=3):
            doubt = self._order_doubt(open_, differ, order, *(each for each in _ORDER_NAMES if each != order))
            self.notes.doubt(doubt.name, doubt.text, *doubt.options)
            return self._guess("date_order", order, "so the rows are days apart, and not months")
        else:
            column = next(each for each, flags in zip(open_, differ, strict=True) if flags.any())
            cause = (
                f'the dates in "{column.name}" could be day-first or month-first '
                f"({self._example(open_, differ)})."
            )
        doubt = self._order_doubt(open_, differ if not votes[best] else only[best], *_ORDER_NAMES)
        raise UndecidedError(self.grid.file, cause, f'Set date_order = "dmy" or "mdy" {SET_IT}', doubt)

    def stated_unit(self, field: Field) -> str | None:
        return self.source.duration_unit or field.header.unit or Header(field.note).unit

    def duration_unit(self, field: Field, agreement: Agreement) -> str | None:
        if self.source.duration_unit:
            return self.source.duration_unit
        if unit := self.stated_unit(field):
            return self._guess(
                "duration_unit", unit, f'from "{field.name if field.header.unit else field.note}"'
            )
        if unit := _winner(UNIT_SECONDS, agreement, lead=1.1):
            return self._guess(
                "duration_unit",
                unit,
                f"so the durations of {agreement(unit):,} rows match their starts and ends",
            )
        if field.header.words in vocabulary.phrases("in_hours"):
            return self._guess("duration_unit", "hours", f'SAP gives "{field.name}" in hours')
        return None

    def likeliest_unit(self, field: Field, numbers: Numbers) -> str:
        """Go by the sizes, and ask. Most stops last between a few minutes and a day."""
        amounts = numbers.values(".")
        amounts = amounts[amounts > 0]
        typical = float(np.median(amounts)) if len(amounts) else 0
        is_whole = bool((amounts % 1 == 0).all())
        unit = "seconds" if typical > 900 else "minutes" if typical >= (8 if is_whole else 15) else "hours"
        units = dict.fromkeys([unit, "minutes", "hours", *(["seconds"] if typical > 60 else ["days"])])
        text = Message(
            "In what unit is {column}, with values such as {values}?",
            column=quote([field.name]),
            values=quote(field.profile.texts),
        )
        self.notes.doubt(
            "duration_unit", text, *(Option(each, _UNITS[each], {"duration_unit": each}) for each in units)
        )
        return self._guess("duration_unit", unit, f"so a typical stop lasts {typical:g} {unit}")

    def decimal(
        self,
        field: Field,
        numbers: Numbers,
        others: list[Numbers],
        agreement: Agreement = lambda _: 0,
        is_money: bool = False,
    ) -> str:
        if self.source.decimal or not numbers.is_ambiguous.any():
            return self.source.decimal or "."
        mark = _winner(MARKS, numbers.votes) or _winner(MARKS, agreement)
        mark = mark or _winner(MARKS, lambda each: sum(column.votes(each) for column in others))
        at = int(numbers.is_ambiguous.argmax())
        text = Message(
            "Is {value} in {column} written with decimals or with thousands?",
            value=str(field.cells[at]),
            column=quote([field.name]),
        )
        marks = sorted(MARKS, key=lambda each: -abs(numbers.values(each)[at]))
        options = [
            Option(name, label, {"decimal": each})
            for (name, label), each in zip(_MARK_USES.items(), marks, strict=True)
        ]
        if not mark and is_money and (numbers.is_ambiguous.sum() >= 5 or not self.grid.decimal):
            if marks[0] != self.grid.decimal:
                self.notes.doubt("decimal", text, *options)
            return self._guess("decimal", marks[0], "money does not have three decimals", is_lasting=False)
        if mark := mark or self.grid.decimal:
            return self._guess(
                "decimal", mark, "from the file's other numbers and its separator", is_lasting=False
            )
        cause = (
            f'{field.cells[at]} in "{field.name}" ({self.grid.place(at)}) could have decimals or thousands.'
        )
        remedy = f'Set the decimal mark, decimal = "." or ",", {SET_IT}'
        raise UndecidedError(self.grid.file, cause, remedy, Doubt("decimal", text, options))

    def _guess(self, key: str, value: str, evidence: str, is_lasting: bool = True) -> str:
        if not any(guess.key == key for guess in self.notes.guesses):
            self.notes.guess(key, value, evidence, is_lasting)
        return value

    def _order_doubt(self, columns: list[Timestamps], flags: list[Bools], *orders: str) -> Doubt:
        text = Message(
            "In what order are the parts of a date ({example})?", example=self._example(columns, flags)
        )
        return Doubt(
            "date_order", text, [Option(each, _ORDERS[each], {"date_order": each}) for each in orders]
        )

    def _example(self, columns: list[Timestamps], flags: list[Bools]) -> str:
        column, at = next(
            (each, int(found.argmax())) for each, found in zip(columns, flags, strict=True) if found.any()
        )
        return f"{self.grid.place(at)}: {column.text[at]}"

    def _refuse_year_first(self, columns: list[Timestamps], order: str) -> None:
        """25/03/04 may be 4 March 2025. That shows as a log that spans decades."""
        column = columns[0]
        if not column.has_short_year[column.needs_order].all():
            return
        usual, year_first = column.midnights(order), column.midnights("ymd")
        if np.isnan(year_first).sum() <= np.isnan(usual).sum() and _span(usual) > max(
            3 * 365 * DAY, 3 * _span(year_first)
        ):
            cause = (
                f'the dates in "{column.name}" may begin with the year '
                f"({self._example([column], [column.needs_order])})."
            )
            doubt = self._order_doubt([column], [column.needs_order], "ymd", order)
            raise UndecidedError(
                self.grid.file, cause, f'Set date_order = "ymd", "dmy" or "mdy" {SET_IT}', doubt
            )


def _closeness(days: Floats) -> float:
    """Measure how near each row is to the next in time. It is 0 for too few days to tell."""
    known = days[~np.isnan(days)]
    return 1 / float(np.abs(np.diff(known)).sum()) if len(np.unique(known)) >= _DAYS_TO_TELL else 0


def _span(times: Floats) -> float:
    known = times[~np.isnan(times)]
    return float(np.ptp(known)) if len(known) else 0


def _winner(options: Iterable[str], votes: Agreement, lead: float = 1) -> str | None:
    """The option with more than `lead` times the votes of any other."""
    counts = {option: votes(option) for option in options}
    best, second, *_ = sorted(counts, key=lambda option: -counts[option])
    return best if counts[best] > lead * counts[second] else None
