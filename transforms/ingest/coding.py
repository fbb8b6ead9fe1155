"""Fills in the parts, modes and renewals that only a row's description tells."""

import numpy as np
import pandas as pd
import pyarrow as pa

from wearout.transforms.ingest.word_rules import Descriptions
from wearout.transforms.site.source import Source


def apply_word_rules(rows: pd.DataFrame, source: Source) -> pd.DataFrame:
    """`component`, `mode` and `kind` after the source's rules, and the `rule` that matched."""
    coded = rows[["component", "mode", "kind"]].assign(rule=pd.Series(index=rows.index, dtype="str"))
    is_failure = rows["kind"].isin(["failure", ""])
    steps = (
        ("component", "components.", source.components, rows["component"] == ""),
        ("mode", "modes.", source.modes, (rows["mode"] == "") & is_failure),
        ("kind", "", {"replacement": source.replacement_words}, rows["kind"] == "planned"),
    )
    descriptions = None
    for column, setting, rules, is_open in steps:
        if not any(rules.values()) or not is_open.any():
            continue
        descriptions = descriptions or Descriptions(
            pa.chunked_array(pa.array(rows["description"])).combine_chunks()
        )
        found = descriptions.match(rules).set_index(rows.index)
        is_coded = is_open & found["name"].notna()
        coded[column] = found["name"].astype("str").where(is_coded, coded[column])
        cited = _cite(found, setting).where(is_coded)
        coded["rule"] = (coded["rule"] + "; " + cited).fillna(coded["rule"]).fillna(cited)
    return coded


def _cite(found: pd.DataFrame, setting: str) -> pd.Series:
    names, phrases = found["name"].cat, found["phrase"].cat
    pair, distinct = pd.factorize(names.codes.astype(np.int64) * len(phrases.categories) + phrases.codes)
    cited = [
        f'{setting + names.categories[name] if setting else "replacement_words"}: "{phrases.categories[phrase]}"'
        if code >= 0
        else None
        for code in distinct
        for name, phrase in [divmod(code, max(len(phrases.categories), 1))]
    ]
    return pd.Series(pd.array(cited, "str").take(pair), index=found.index)
