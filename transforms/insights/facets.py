"""Label the events in each way that they can be grouped: by part, by fault or task, and by each dimension."""

from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import TypedDict

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from wearout.transforms.core.arrays import Bools, Ints
from wearout.transforms.ingest import vocabulary
from wearout.transforms.ingest.columns.headers import Header
from wearout.transforms.ingest.kinds.meanings import meaning_of
from wearout.transforms.ingest.values.shapes import cells_of
from wearout.transforms.insights.texts import keywords_in

_FEWEST_VALUES = 3
_MOST_COMMON_SHARE = 0.7
_FIXED_SHARE = 0.9
_MOST_COMMONEST, _FEWEST_OF_COMMONEST, _LEAST_SHARE_OF_COMMONEST = 2, 3, 0.05


class Sort(Enum):
    """What a dimension's values are."""

    TOPIC = auto()
    """What an order is about, such as a cause or a subsystem."""
    UNIT = auto()
    """Like members of an asset, such as its nodes or stations."""
    SHIFT = auto()
    OTHER = auto()


class Names(TypedDict, total=False):
    """The fields of an insight that say what it is about."""

    asset: str
    component: str
    dimension: str
    subject: str


@dataclass(frozen=True, eq=False)
class Facet:
    dimension: str
    """The column's header, or `""` for parts, faults and tasks."""
    codes: Ints
    """Each event's label, or -1."""
    components: pd.Index
    subjects: pd.Index
    """With `components`, what each label stands for. Either may be `""`."""
    sort: Sort = Sort.TOPIC

    def __len__(self) -> int:
        return len(self.subjects)

    def names(self, code: int) -> Names:
        return {
            "component": self.components[code],
            "dimension": self.dimension,
            "subject": self.subjects[code],
        }

    def has(self, component: str, subject: str) -> Bools:
        return np.isin(
            self.codes, np.flatnonzero((self.components == component) & (self.subjects == subject))
        )

    def is_bare_number(self, code: int) -> bool:
        """Whether the label is a dimension's key, such as type 2, which tells a reader nothing."""
        return bool(self.dimension and self.subjects[code].isdigit())

    def is_vague(self, code: int) -> bool:
        """Whether the label is one such as "Other" or "Mechanical", on which nobody can act."""
        subject = self.subjects[code]
        return not self.components[code] and (
            vocabulary.words(subject) in vocabulary.phrases("vague")
            or vocabulary.words(subject) in vocabulary.phrases("kind_words", "equipment")
            or meaning_of(subject) == "other"
        )


class Facets:
    def __init__(
        self, events: pd.DataFrame, groups: pd.DataFrame, asset: Ints, is_unplanned: Bools, may_quote: bool
    ) -> None:
        self._events, self._groups, self._asset, self._is_unplanned = events, groups, asset, is_unplanned
        self._may_quote = may_quote

    @cached_property
    def part(self) -> Facet:
        codes, names = _encode(self._events["component"])
        return Facet("", codes, names, _blanks(names))

    @cached_property
    def fault(self) -> Facet:
        """The mode. A log that has none may tell faults apart by its codes, or by words that it repeats."""
        events = self._events
        codes, names = _encode(events["mode"])
        if not len(names) and events["code"][self._is_unplanned].nunique() >= _FEWEST_VALUES:
            codes, names = _encode(events["code"])
        elif (
            self._may_quote and (is_bare := (codes < 0) & ((self.part.codes < 0) | ~self._is_unplanned)).any()
        ):
            texts, typed = _encode(self._repeated_words(is_bare))
            new = typed[~typed.isin(names)]
            places = np.append(new.get_indexer(typed), -1)[texts]
            codes[is_bare] = np.where(places >= 0, places + len(names), -1)
            names = names.append(new)
        return Facet("", codes, _blanks(names), names)

    def _repeated_words(self, is_bare: Bools) -> pd.Series:
        """Label an unplanned order by its keyword, and any other by its text if that is a repeated phrase."""
        text, texts = self._events["description"][is_bare].factorize()
        is_unplanned = self._is_unplanned[is_bare]
        is_phrase = (np.bincount(text) > 1) & texts.str.contains(" ")
        labels = texts.where(is_phrase, "").append(
            keywords := keywords_in(texts, np.bincount(text[is_unplanned], minlength=len(texts)))
        )
        has_keyword = is_unplanned & (keywords != "")[text]
        return pd.Series(labels.array.take(text + len(texts) * has_keyword))

    @cached_property
    def part_and_fault(self) -> Facet:
        """A vague fault adds nothing to a part."""
        has_both = (self.part.codes >= 0) & (self.fault.codes >= 0)
        modes = pd.unique(self.fault.codes[has_both & self._is_unplanned])
        has_both &= ~np.isin(self.fault.codes, [code for code in modes if self.fault.is_vague(code)])
        codes = np.full(len(has_both), -1)
        codes[has_both], pairs = pd.factorize(
            (self.part.codes * len(self.fault) + self.fault.codes)[has_both]
        )
        part, fault = np.divmod(pairs, max(len(self.fault), 1))
        return Facet("", codes, self.part.components.take(part), self.fault.subjects.take(fault))

    @cached_property
    def dimensions(self) -> list[Facet]:
        """Teams are left out, since people are never ranked. So is a column that only repeats the mode."""
        if self._groups.empty:
            return []
        places, found = places_among(self._groups["event_id"], self._events["event_id"]), []
        for name, values in self._groups.assign(at=places)[places >= 0].groupby("dimension"):
            codes = np.full(len(self._events), -1)
            codes[values["at"]], names = _encode(values["value"])
            as_faults = np.append(self.fault.subjects.get_indexer(names), -1)[codes]
            if not Header(name).score("team") and (as_faults != self.fault.codes).mean() > 1 - _FIXED_SHARE:
                found.append(Facet(name, codes, _blanks(names), names, self._sort_of(Header(name), codes)))
        return found

    @property
    def topics(self) -> list[Facet]:
        """Those that say what an order is about, the most exact first."""
        dimensions = [each for each in self.dimensions if each.sort == Sort.TOPIC]
        return [each for each in (self.part_and_fault, self.part, self.fault, *dimensions) if len(each)]

    def commonest(self, events: Ints) -> list[tuple[str, str, int]]:
        """Give the events' two commonest parts, or else faults: each as component, subject and orders."""
        fewest = max(_FEWEST_OF_COMMONEST, _LEAST_SHARE_OF_COMMONEST * len(events))
        for facet in (self.part, self.fault):
            counts = np.bincount(facet.codes[events] + 1, minlength=len(facet) + 1)[1:]
            common = sorted(np.flatnonzero(counts >= fewest).tolist(), key=lambda code: -counts[code])
            named = [code for code in common if not facet.is_vague(code)][:_MOST_COMMONEST]
            if named and counts[named[0]] >= counts.max() / 2:  # Else a vague label hides the commonest.
                return [(facet.components[code], facet.subjects[code], int(counts[code])) for code in named]
        return []

    def named(self, dimension: str) -> Facet | None:
        return next((each for each in (self.fault, *self.dimensions) if each.dimension == dimension), None)

    def _sort_of(self, header: Header, codes: Ints) -> Sort:
        is_used = self._is_unplanned & (codes >= 0)
        if header.has("shift"):
            return Sort.SHIFT
        if not is_used.any() or header.has("trade", "grade"):
            return Sort.OTHER
        pairs = pd.Series(codes[is_used]).groupby([self._asset[is_used], codes[is_used]]).size()
        if pairs.groupby(level=0).max().sum() >= _FIXED_SHARE * is_used.sum():
            return Sort.OTHER  # It describes the asset, as a model or a region does.
        if header.has("unit"):
            return Sort.UNIT
        counts = np.bincount(codes[is_used])
        is_varied = (
            np.count_nonzero(counts) >= _FEWEST_VALUES and counts.max() <= _MOST_COMMON_SHARE * counts.sum()
        )
        return Sort.TOPIC if is_varied else Sort.OTHER


def places_among(ids: pd.Series, known: pd.Series) -> Ints:
    """Give each id's place in `known`, or -1. Arrow does this without making Python's strings."""
    return pc.index_in(cells_of(ids), cells_of(known)).fill_null(-1).to_numpy().astype(np.int64)


def _encode(texts: pd.Series) -> tuple[Ints, pd.Index]:
    codes, names = texts.factorize()
    is_blank = names == ""
    numbers = np.where(is_blank, -1, np.cumsum(~is_blank) - 1)
    return numbers[codes].astype(np.int64), names[~is_blank]


def _blanks(names: pd.Index) -> pd.Index:
    return pd.Index([""] * len(names), "str")
