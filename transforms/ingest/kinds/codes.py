"""Settles what each code of the kind column means, and records the guesses."""

import pandas as pd

from wearout.transforms.ingest.kinds.context import OPEN_MEANINGS, code_meanings
from wearout.transforms.ingest.kinds.meanings import flag_role, is_opaque, meaning_of
from wearout.transforms.ingest.layout.grid import Roles, sample_rows
from wearout.transforms.ingest.notes import Edits, Message, Notes, Option, quote
from wearout.transforms.settings.names import name_key
from wearout.transforms.settings.source import KINDS, Kinds

KIND_LABELS = {
    "failure": Message("Failures"),
    "delay": Message("Delays that are not the equipment's"),
    "planned": Message("Planned work"),
    "work": Message("Work that stopped nothing"),
}
"""The kinds that a question offers."""

FLAG_KEPT = "flag_with_codes"
"""In `confirmed`: the failure codes were listed while a guessed flag said which rows stopped the machine."""

_MOST_LISTED = 30
_FEWEST_DESCRIPTIONS, _MOST_DESCRIPTIONS = 5, 200


def settle_codes(
    codes: pd.Series, distinct: list[str], mapping: Roles, written: Kinds, notes: Notes
) -> dict[str, str | None]:
    """Give each of the `distinct` codes its meaning. `codes` has every row's."""
    meanings = code_meanings(distinct, mapping["kind"], written)
    if not mapping["kind"]:
        return meanings
    listed = written.by_code()
    guessed = [code for code in distinct if name_key(code) not in listed]
    if mapping["description"] and not flag_role(mapping["kind"][0]):
        texts = pd.Series(mapping["description"][0].sample.to_pylist())
        for code, described in texts.groupby(codes.take(sample_rows(len(codes))).to_numpy()):
            is_no_word = meanings[code] is None or is_opaque(code)
            if is_no_word and name_key(code) not in listed and len(described) >= _FEWEST_DESCRIPTIONS:
                meanings[code] = _by_descriptions(
                    code, meanings[code], described[:_MOST_DESCRIPTIONS], mapping, notes
                )
    for kind in KINDS:
        if found := one_spelling_each([code for code in guessed if meanings[code] == kind]):
            notes.guess(f"kinds.{kind}", found, "from their words", is_lasting=len(found) <= _MOST_LISTED)
    if found := one_spelling_each([code for code in guessed if meanings[code] in OPEN_MEANINGS]):
        evidence = "the rest of each row decides for these codes: list any that have one kind"
        notes.guess("kinds.failure", found[:_MOST_LISTED], evidence, is_lasting=False)
    return meanings


def listing(kind: str, codes: list[str], has_flag: bool) -> Edits:
    """Return the edits that give the codes a kind, and leave a flag that is in force as it is."""
    edits: dict[str, object] = {f"kinds.{kind}": one_spelling_each(codes)}
    return edits | {"confirmed": [FLAG_KEPT]} if has_flag and kind == "failure" else edits


def one_spelling_each(codes: list[str]) -> list[str]:
    return sorted({name_key(code): code for code in sorted(codes, reverse=True)}.values())


def _by_descriptions(
    code: str, usual: str | None, described: pd.Series, mapping: Roles, notes: Notes
) -> str | None:
    """Give a code that is no word the meaning that most of its descriptions have. Ask if in doubt."""
    shares = described.map(meaning_of).value_counts() / len(described)
    failures, plans = shares.get("failure", 0), shares.get("planned", 0)
    has_causes = any(not field.profile.is_prose for field in mapping["reason"])
    faults = failures + shares.get("symptom", 0)
    if usual is None and faults >= 0.4 and plans <= faults / 5:
        return "failure"
    if usual is None and plans >= 0.3 and faults <= plans / 2 and not has_causes:
        if plans >= 0.6:
            return "planned"
        kinds = ("planned", "failure")
    elif usual == "failure" and plans >= 0.6:
        kinds = ("planned", "failure")
    elif usual in ("planned", "work") and failures >= 0.6:
        kinds = ("failure", str(usual))
    else:
        return usual
    text = Message(
        "What kind of row is it where the code is {code}, with descriptions such as {values}?",
        code=quote([code]),
        values=quote(described.tolist(), 2),
    )
    has_flag = bool(mapping["stopped"])
    notes.doubt(
        "code", text, *(Option(kind, KIND_LABELS[kind], listing(kind, [code], has_flag)) for kind in kinds)
    )
    return kinds[0]
