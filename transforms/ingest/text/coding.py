"""Fills in the parts, modes and renewals that only a row's description tells."""

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Ints
from wearout.transforms.ingest import vocabulary
from wearout.transforms.ingest.text.word_rules import Descriptions, Rule
from wearout.transforms.ingest.values.shapes import cells_of
from wearout.transforms.settings.source import Source


def apply_word_rules(rows: pd.DataFrame, source: Source) -> pd.DataFrame:
    """`component`, `mode` and `kind` after the source's rules, and the `rule` that matched."""
    steps = [
        step
        for step in (
            ("component", "components.{}", source.components, rows["component"] == ""),
            ("mode", "modes.{}", source.modes, (rows["mode"] == "") & rows["kind"].isin(["failure", ""])),
            ("kind", "{}_words", {"replacement": source.replacement_words}, rows["kind"] == "planned"),
        )
        if any(step[2].values()) and step[3].any()
    ]
    coded = rows[["component", "mode", "kind"]]
    # Each row's rules so far are a number, and each number has its text, so that no text is built per row.
    cited, citations = np.zeros(len(rows), np.int64), [""]
    descriptions = Descriptions(cells_of(rows["description"]))
    for column in ("action", "position"):
        listed, winner = descriptions.match(vocabulary.rules(f"{column}s"))
        coded[column] = pd.Series(
            pd.array([*(rule.name for rule in listed), ""], "str").take(winner), rows.index
        )
    for column, setting, rules, is_open in steps:
        listed, winner = descriptions.match(rules)
        winner = np.where(is_open, winner, len(listed))
        names = pd.array([*(rule.name for rule in listed), ""], "str").take(winner)
        coded[column] = coded[column].where(winner == len(listed), pd.Series(names, rows.index))
        cited, citations = _cite(cited, citations, winner, listed, setting)
    return coded.assign(rule=pd.array([text or None for text in citations], "str").take(cited))


def _cite(
    cited: Ints, citations: list[str], winner: Ints, listed: list[Rule], setting: str
) -> tuple[Ints, list[str]]:
    added = [*(f'{setting.format(rule.name)}: "{rule.text}"' for rule in listed), ""]
    cited, pairs = pd.factorize(cited * len(added) + winner)
    return cited, [
        "; ".join(filter(None, (citations[pair // len(added)], added[pair % len(added)]))) for pair in pairs
    ]
