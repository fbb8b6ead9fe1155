"""Gives each row its kind, from its code, its reasons, its flags and the site's rules.

The code goes first. Where it says only that the asset stood, the reasons say whose loss that was. A flag then
says whether a failure stopped anything. A rule in the settings overrules all of these.
"""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Bools, Ints
from wearout.transforms.ingest.kinds.context import (
    OPEN_MEANINGS,
    code_meanings,
    names_owners,
    names_trades,
    reason_meanings,
)
from wearout.transforms.ingest.kinds.meanings import (
    FAULTS,
    answer_of,
    flag_role,
    is_opaque,
    meaning_of,
    says_cancelled,
)
from wearout.transforms.ingest.layout.grid import Field, Grid, Roles, sample_rows
from wearout.transforms.ingest.notes import Edits, Message, Notes, Option, quote
from wearout.transforms.ingest.text.names import are_among
from wearout.transforms.settings.names import name_key
from wearout.transforms.settings.source import KINDS, Source

_MOST_LISTED = 30
_MOST_ASKED = 100
_LABELS = {
    "failure": Message("Failures"),
    "delay": Message("Delays that are not the equipment's"),
    "planned": Message("Planned work"),
    "work": Message("Work that stopped nothing"),
}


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
    judge = _Judge(mapping, codes, firsts, source, is_state_log, notes)
    verdicts = [judge.verdict(at) for at in range(len(firsts))]
    kinds = pd.Series(pd.array([each.kind for each in verdicts], "str").take(combination))
    why = pd.Series(pd.array([each.why for each in verdicts], "str").take(combination))
    is_ruled = np.zeros(len(grid), bool)
    for number, rule in enumerate(source.rules, start=1):
        matches = [
            are_among(grid.field(name, f"rules[{number}]").cells, values)
            for name, values in rule.where.items()
        ]
        is_match = np.all(matches, axis=0) & ~is_ruled
        kinds[is_match], why[is_match] = rule.kind, f"rules[{number}]"
        is_ruled |= is_match
    judge.doubt_unknown(verdicts, np.bincount(combination[~is_ruled], minlength=len(firsts)))
    return {"kind": kinds, "kind_rule": why, "is_cancelled": _are_cancelled(mapping["status"], len(grid))}


def _combinations(codes: pd.Series, fields: list[Field]) -> tuple[Ints, Ints]:
    """Number the distinct combinations of values, and find the first row of each."""
    combination = pd.factorize(codes)[0]
    for field in fields:
        encoded = field.cells.dictionary_encode()
        combination = pd.factorize(combination * len(encoded.dictionary) + encoded.indices.to_numpy())[0]
    return combination, np.flatnonzero(np.diff(np.maximum.accumulate(combination), prepend=-1))


class _Judge:
    """Decides each distinct combination of a code, reasons and flags."""

    def __init__(
        self, mapping: Roles, codes: pd.Series, firsts: Ints, source: Source, is_state_log: bool, notes: Notes
    ) -> None:
        self._mapping, self._notes, self._is_state_log = mapping, notes, is_state_log
        self._codes: list[str] = codes.take(firsts).tolist()
        self._texts = {
            field: field.cells.take(firsts).to_pylist() for field in (*mapping["reason"], *mapping["stopped"])
        }
        self._reasons = {
            field: reason_meanings(self._texts[field], field, is_state_log) for field in mapping["reason"]
        }
        self._of_trades = set(filter(names_trades, [*mapping["kind"], *mapping["reason"]]))
        self._owners = list(filter(names_owners, mapping["reason"]))
        self._are_reasons_written = source.columns.reason is not None
        self._listed = source.kinds.by_code()
        self._meanings = code_meanings(list(dict.fromkeys(self._codes)), mapping["kind"], source.kinds)
        if mapping["kind"]:
            self._heed_descriptions(codes)
            self._note_codes()
        # Beside a code for failures, "stopped" means the other stops. So does an unknown state.
        self._names_failures = bool({"failure", "maintenance", "equipment"} & set(self._meanings.values()))
        self._has_both_words = {"failure", "planned"} <= set(self._meanings.values()) and any(
            field.header.score("kind") and len(codes) >= 50 for field in mapping["kind"]
        )
        self._is_of_states = is_state_log and "ignore" in self._meanings.values()

    def verdict(self, at: int) -> _Verdict:
        verdict = self._by_code_and_reasons(at)
        for flag in self._mapping["stopped"]:
            text = self._texts[flag][at]
            answer, why = answer_of(text, flag), f'{flag.name}: "{text}"'
            is_guessed_code = name_key(self._codes[at]) not in self._listed
            if answer is False and (verdict.kind in ("failure", "") or verdict.unsure):
                return _Verdict("ignore" if self._is_of_states else "work", why)
            if (
                answer
                and verdict.kind != "failure"
                and (
                    not verdict.kind
                    or (flag_role(flag) == "failure_flag" and (is_guessed_code or verdict.why))
                )
            ):
                return _Verdict("failure", why)
            if answer and flag_role(flag) == "failure_flag":
                return _Verdict(verdict.kind, verdict.why)
        return verdict

    def _by_code_and_reasons(self, at: int) -> _Verdict:
        meaning = self._meanings[self._codes[at]]
        if meaning == "failure" and (
            self._are_reasons_written or name_key(self._codes[at]) not in self._listed
        ):
            for field in self._owners:
                if self._reasons[field][at] == "delay":
                    return _Verdict("delay", f'{field.name}: "{self._texts[field][at]}"')
        if meaning not in OPEN_MEANINGS:
            return _Verdict(
                "failure" if meaning in FAULTS else "delay" if meaning == "adjustment" else str(meaning)
            )
        if self._is_third_word(self._codes[at]):
            return _Verdict("planned", unsure=self._mapping["kind"][0])
        for field, told in self._reasons.items():
            if kind := self._refined(meaning, told[at]):
                is_news = kind != "failure" or (meaning is None and self._mapping["kind"])
                return _Verdict(kind, f'{field.name}: "{self._texts[field][at][:60]}"' if is_news else "")
        reasons = [field for field in self._reasons if not flag_role(field) and not field.profile.is_prose]
        reason = reasons[0] if len(reasons) == 1 else None
        if self._mapping["kind"] and meaning in (None, "other"):
            column, code = self._mapping["kind"][0], self._codes[at]
            is_delay = (self._is_of_states and self._names_failures) or (code and column in self._of_trades)
            return _Verdict("delay" if is_delay else "", unsure=column if code or not reason else reason)
        if meaning == "stop" and self._names_failures:
            return _Verdict("delay", unsure=reason or self._mapping["kind"][0])
        if reason is None or meaning not in (None, "stop", "unplanned"):
            return _Verdict("failure")
        return _Verdict(
            "delay" if reason in self._of_trades and self._texts[reason][at] else "failure", unsure=reason
        )

    def _is_third_word(self, code: str) -> bool:
        """A plant that has words for corrective and for preventive work means no failure by a third."""
        return self._has_both_words and self._meanings[code] is None and sum(map(str.isalpha, code)) >= 5

    def _refined(self, meaning: str | None, told: str | None) -> str | None:
        """Return the kind that a reason gives to a code that leaves it open, if it gives one."""
        if told is None or told in FAULTS:
            return told and "failure"
        if meaning in ("equipment", "maintenance"):
            return told if told in ("planned", "replacement", "work") else None
        if meaning == "unplanned" and told in ("replacement", "adjustment"):
            return "failure"
        if meaning == "unplanned" and told == "planned":
            return "work" if self._mapping["id"] else "delay"  # A chore that no one had planned.
        if told == "ignore" and (meaning or not self._is_state_log):
            return "delay"  # The asset did stand, and production owns the loss.
        return "delay" if told == "adjustment" else told

    def _heed_descriptions(self, codes: pd.Series) -> None:
        """Give a code that is no word the meaning that most of its descriptions have."""
        if not self._mapping["description"] or flag_role(self._mapping["kind"][0]):
            return
        has_causes = any(not field.profile.is_prose for field in self._reasons)
        texts = pd.Series(self._mapping["description"][0].sample.to_pylist())
        for code, described in texts.groupby(codes.take(sample_rows(len(codes))).to_numpy()):
            meaning = self._meanings[code]
            if (
                name_key(code) in self._listed
                or len(described) < 5
                or not (meaning is None or is_opaque(code))
            ):
                continue
            shares = described[:200].map(meaning_of).value_counts() / len(described[:200])
            faults, plans = shares.get("failure", 0) + shares.get("symptom", 0), shares.get("planned", 0)
            if meaning is None and faults >= 0.4 and plans <= faults / 5:
                self._meanings[code] = "failure"
            elif meaning is None and plans >= 0.3 and faults <= plans / 2 and not has_causes:
                self._meanings[code] = "planned"
                if plans < 0.6:
                    self._overrule(code, "planned", "failure", described)
            elif meaning in ("planned", "work") and shares.get("failure", 0) >= 0.6:
                self._overrule(code, "failure", str(meaning), described)
            elif meaning == "failure" and plans >= 0.6:
                self._overrule(code, "planned", "failure", described)

    def _overrule(self, code: str, kind: str, usual: str, described: pd.Series) -> None:
        self._meanings[code] = kind
        text = Message(
            "What kind of row is it where the code is {code}, with descriptions such as {values}?",
            code=quote([code]),
            values=quote(described.tolist(), 2),
        )
        self._notes.doubt(
            "code", text, *(Option(each, _LABELS[each], {f"kinds.{each}": [code]}) for each in (kind, usual))
        )

    def _note_codes(self) -> None:
        guessed = {
            code: meaning for code, meaning in self._meanings.items() if name_key(code) not in self._listed
        }
        for kind in KINDS:
            if codes := _spellings([code for code in guessed if guessed[code] == kind]):
                self._notes.guess(f"kinds.{kind}", codes, "from their words", len(codes) <= _MOST_LISTED)
        if codes := _spellings([code for code in guessed if guessed[code] in OPEN_MEANINGS]):
            evidence = "the rest of each row decides for these codes: list any that have one kind"
            self._notes.guess("kinds.failure", codes[:_MOST_LISTED], evidence, is_lasting=False)

    def doubt_unknown(self, verdicts: list[_Verdict], counts: Ints) -> None:
        """Raise a doubt about the column with most rows whose kind is only the default."""
        unsure: dict[Field, list[int]] = {}
        for at in np.flatnonzero(counts).tolist():
            if (field := verdicts[at].unsure) and (field not in self._reasons or self._is_mixed(field)):
                unsure.setdefault(field, []).append(at)
        if not unsure:
            return
        field = max(unsure, key=lambda each: counts[unsure[each]].sum())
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
        options = (
            Option(kind, _LABELS[kind], self._edits(kind, field, values, codes))
            for kind in dict.fromkeys([assumed, *_LABELS])
        )
        self._notes.doubt("unknown_kinds", text, *options)

    def _is_mixed(self, field: Field) -> bool:
        """Tell whether so many known reasons are no failures that the unknown ones may not be either."""
        texts, counts = zip(*field.profile.counts.items(), strict=True) if field.profile.texts else ((), ())
        told = zip(reason_meanings(list(texts), field, self._is_state_log), counts, strict=True)
        known = [(meaning in FAULTS, count) for meaning, count in told if meaning]
        return 4 * sum(count for is_fault, count in known if not is_fault) >= sum(count for _, count in known)

    def _edits(self, kind: str, field: Field, values: list[str], codes: list[str]) -> Edits:
        if field not in self._reasons:
            return {f"kinds.{kind}": _spellings(values)}
        where = {field.name: values}
        if len(self._mapping["kind"]) == 1:
            where[self._mapping["kind"][0].name] = codes
        return {"rules": [{"kind": kind, "where": where}]}


def _spellings(codes: list[str]) -> list[str]:
    """Keep one spelling of each code, in order."""
    return sorted({name_key(code): code for code in sorted(codes, reverse=True)}.values())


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
