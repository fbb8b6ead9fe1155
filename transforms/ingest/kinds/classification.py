"""Gives each row its kind, from its code, its reasons, its flags and the site's rules.

The code goes first. Where it says only that the asset stood, the reasons say whose loss that was. A flag then
says whether a failure stopped anything. A rule in the settings overrules all of these.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Bools, Ints
from wearout.transforms.ingest.kinds.codes import KIND_LABELS, listing, one_spelling_each, settle_codes
from wearout.transforms.ingest.kinds.context import (
    MOST_KINDS,
    OPEN_MEANINGS,
    is_mixed,
    names_owners,
    names_trades,
    reason_meanings,
)
from wearout.transforms.ingest.kinds.meanings import FAULTS, answer_of, flag_role, says_cancelled
from wearout.transforms.ingest.layout.grid import Field, Grid, Roles
from wearout.transforms.ingest.notes import Doubt, Edits, Message, Notes, Option, quote
from wearout.transforms.ingest.text.names import are_among
from wearout.transforms.settings.names import name_key
from wearout.transforms.settings.source import Source

_MOST_ASKED = 100
_ROWS_TO_KNOW_CODES = 50


@dataclass(frozen=True)
class _Verdict:
    kind: str
    """`""` where the code is unknown."""
    why: str = ""
    """For the ledger, where the code alone did not decide."""
    unsure: Field | None = None
    """The column whose value has no known meaning, where the kind is only the default."""


def classify(
    grid: Grid, mapping: Roles, codes: pd.Series, source: Source, is_state_log: bool, notes: Notes
) -> dict[str, object]:
    """Return each row's `kind`, `kind_rule` and `is_cancelled`."""
    combination, firsts = _combinations(codes, [*mapping["reason"], *mapping["stopped"]])
    classifier = _Classifier(mapping, codes, firsts, source, is_state_log, notes)
    verdicts = [classifier.verdict(at) for at in range(len(firsts))]
    kinds = pd.Series(pd.array([each.kind for each in verdicts], "str").take(combination))
    why = pd.Series(pd.array([each.why for each in verdicts], "str").take(combination))
    is_ruled = np.zeros(len(grid), bool)
    for number, rule in enumerate(source.rules, start=1):
        is_match = ~is_ruled
        for name, values in rule.where.items():
            is_match &= are_among(grid.field(name, f"rules[{number}]").cells, values)
        kinds[is_match], why[is_match] = rule.kind, f"rules[{number}]"
        is_ruled |= is_match
    classifier.doubt_unknown(verdicts, np.bincount(combination[~is_ruled], minlength=len(firsts)), notes)
    return {"kind": kinds, "kind_rule": why, "is_cancelled": _are_cancelled(mapping["status"], len(grid))}


def _combinations(codes: pd.Series, fields: list[Field]) -> tuple[Ints, Ints]:
    """Number the distinct combinations of values, and find the first row of each."""
    combination = pd.factorize(codes)[0]
    for field in fields:
        encoded = field.cells.dictionary_encode()
        combination = pd.factorize(combination * len(encoded.dictionary) + encoded.indices.to_numpy())[0]
    return combination, np.flatnonzero(np.diff(np.maximum.accumulate(combination), prepend=-1))


class _Classifier:
    """Decides each distinct combination of a code, reasons and flags. `at` is the number of one."""

    def __init__(
        self, mapping: Roles, codes: pd.Series, firsts: Ints, source: Source, is_state_log: bool, notes: Notes
    ) -> None:
        self._mapping, self._source, self._is_state_log = mapping, source, is_state_log
        self._listed = source.kinds.by_code()
        self._codes: list[str] = codes.take(firsts).tolist()
        self._meanings = settle_codes(codes, list(dict.fromkeys(self._codes)), mapping, source.kinds, notes)
        self._texts = {
            field: field.cells.take(firsts).to_pylist() for field in (*mapping["reason"], *mapping["stopped"])
        }
        self._reasons = {
            field: reason_meanings(self._texts[field], field, is_state_log) for field in mapping["reason"]
        }
        lists = [field for field in self._reasons if not flag_role(field) and not field.profile.is_prose]
        self._list_of_reasons = lists[0] if len(lists) == 1 else None
        self._owners = list(filter(names_owners, mapping["reason"]))
        self._of_trades = set(filter(names_trades, [*mapping["kind"], *mapping["reason"]]))

        present = set(self._meanings.values())
        self._names_failures = bool(present & {"failure", "maintenance", "equipment"})
        self._names_running = is_state_log and "ignore" in present
        is_named = any(field.header.score("kind") for field in mapping["kind"])
        is_list_of_kinds = is_named and len(self._meanings) <= MOST_KINDS
        self._has_both_words = (
            is_list_of_kinds and {"failure", "planned"} <= present and len(codes) >= _ROWS_TO_KNOW_CODES
        )

    def verdict(self, at: int) -> _Verdict:
        verdict = self._by_code(at) or self._by_reasons(at) or self._by_default(at)
        for flag in self._mapping["stopped"]:
            answer = answer_of(self._texts[flag][at], flag)
            if answer is False and (verdict.kind in ("failure", "") or verdict.unsure):
                return _Verdict("ignore" if self._names_running else "work", self._cite(flag, at))
            # "Breakdown: yes" makes a failure of any row. "Stopped: yes" is as true of planned work.
            is_breakdown = flag_role(flag) == "failure_flag" and self._may_overrule("stopped", at)
            if answer and (is_breakdown or not verdict.kind):
                return _Verdict("failure", "" if verdict.kind == "failure" else self._cite(flag, at))
        return verdict

    def _by_code(self, at: int) -> _Verdict | None:
        code = self._codes[at]
        meaning = self._meanings[code]
        if meaning == "failure" and self._may_overrule("reason", at):
            for field in self._owners:
                if self._reasons[field][at] == "delay":
                    return _Verdict("delay", self._cite(field, at))
        if meaning not in OPEN_MEANINGS:
            return _Verdict({"symptom": "failure", "adjustment": "delay"}.get(str(meaning), str(meaning)))
        if meaning is None and self._has_both_words and sum(map(str.isalpha, code)) >= 5:
            # A plant that has words for corrective and for preventive work means no failure by a third.
            return _Verdict("planned", unsure=self._mapping["kind"][0])
        return None

    def _by_reasons(self, at: int) -> _Verdict | None:
        meaning = self._meanings[self._codes[at]]
        for field, told in self._reasons.items():
            if kind := self._refined(meaning, told[at]):
                is_news = kind != "failure" or (meaning is None and self._mapping["kind"])
                return _Verdict(kind, self._cite(field, at) if is_news else "")
        return None

    def _refined(self, meaning: str | None, told: str | None) -> str | None:
        """Return the kind that a reason gives to a code that leaves it open, if it gives one."""
        if told is None:
            return None
        if told in FAULTS or (meaning == "unplanned" and told in ("replacement", "adjustment")):
            return "failure"
        if meaning in ("equipment", "maintenance"):
            return told if told in ("planned", "replacement", "work") else None
        if meaning == "unplanned" and told == "planned":
            return "work" if self._mapping["id"] else "delay"  # A chore that no one had planned.
        if told == "ignore" and (meaning or not self._is_state_log):
            return "delay"  # The asset did stand, and production owns the loss.
        return "delay" if told == "adjustment" else told

    def _by_default(self, at: int) -> _Verdict:
        """Nothing tells, so it is a failure, unless failures have a code or a trade of their own."""
        code, reason = self._codes[at], self._list_of_reasons
        meaning, column = self._meanings[code], next(iter(self._mapping["kind"]), None)
        if column and meaning in (None, "other"):
            is_delay = (self._names_running and self._names_failures) or (code and column in self._of_trades)
            return _Verdict("delay" if is_delay else "", unsure=column if code or not reason else reason)
        if meaning == "stop" and self._names_failures:
            return _Verdict("delay", unsure=reason or column)
        if reason and meaning in (None, "stop", "unplanned"):
            is_delay = reason in self._of_trades and self._texts[reason][at]
            return _Verdict("delay" if is_delay else "failure", unsure=reason)
        return _Verdict("failure")

    def _may_overrule(self, role: str, at: int) -> bool:
        """A column that is only guessed does not overrule a code whose kind is written."""
        return (
            getattr(self._source.columns, role) is not None or name_key(self._codes[at]) not in self._listed
        )

    def _cite(self, field: Field, at: int) -> str:
        return f'{field.name}: "{self._texts[field][at][:60]}"'

    def doubt_unknown(self, verdicts: list[_Verdict], counts: Ints, notes: Notes) -> None:
        """Raise a doubt about the column with most rows whose kind is only the default."""
        unsure: dict[Field, list[int]] = {}
        for at in np.flatnonzero(counts).tolist():
            if field := verdicts[at].unsure:
                unsure.setdefault(field, []).append(at)
        doubted = [each for each in unsure if each not in self._reasons or is_mixed(each, self._is_state_log)]
        if not doubted:
            return
        field = max(doubted, key=lambda each: counts[unsure[each]].sum())
        texts = self._texts.get(field, self._codes)
        rows: Counter[str] = Counter()
        for at in unsure[field]:
            rows[texts[at]] += int(counts[at])
        values = [text for text, _ in rows.most_common(_MOST_ASKED)]
        codes = sorted({self._codes[at] for at in unsure[field]})
        assumed = verdicts[max(unsure[field], key=lambda at: counts[at])].kind or "failure"
        text = Message(
            "What kind of row is it where {column} is {values}? Rows like it: {rows}.",
            rows=rows.total(),
            column=quote([field.name]),
            values=quote(values, 4) + (", \u2026" if len(rows) > 4 else ""),
        )
        kinds = dict.fromkeys([assumed, *KIND_LABELS])

        def options_for(some: Sequence[str]) -> list[Option]:
            return [
                Option(kind, KIND_LABELS[kind], self._edits(kind, field, [*some], codes)) for kind in kinds
            ]

        options = options_for(values)
        notes.add(
            Doubt("unknown_kinds", text, options, values=values, options_for=options_for, column=field.name)
        )

    def _edits(self, kind: str, field: Field, values: list[str], codes: list[str]) -> Edits:
        if field not in self._reasons:
            return listing(kind, values, bool(self._mapping["stopped"]))
        where = {field.name: one_spelling_each(values)}
        if len(self._mapping["kind"]) == 1:
            where[self._mapping["kind"][0].name] = codes
        return {"rules": [{"kind": kind, "where": where}]}


def _are_cancelled(fields: list[Field], count: int) -> Bools:
    is_cancelled = np.zeros(count, bool)
    for field in fields:
        encoded = field.cells.dictionary_encode()
        texts = encoded.dictionary.to_pylist()
        says = [
            answer_of(text, field) if field.profile.is_yes_or_no else says_cancelled(text) for text in texts
        ]
        is_cancelled |= np.array(says, bool)[encoded.indices.to_numpy()]
    return is_cancelled
