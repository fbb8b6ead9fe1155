"""Finds the names in the asset column that are no machine: lists of several, and words for none.

Their stops count. But they have no running time of their own, which would flatter the site's availability.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from statistics import median

import pandas as pd

from wearout.transforms.core.arrays import Bools
from wearout.transforms.ingest import vocabulary
from wearout.transforms.ingest.vocabulary import Phrase

_NUMBER = re.compile(r"\d{1,3}|[a-z]")
_NUMBERS_ALONE = re.compile(r"\d{1,2}(\W+\d{1,2})+")


def are_catch_alls(
    assets: pd.Index, events: pd.DataFrame, registered: Iterable[str], site_name: str
) -> Bools:
    """What `items.csv` lists is a machine, whatever its name. So are all, where none would be left."""
    rows = events["asset"].value_counts().reindex(assets, fill_value=0).to_dict()
    found = {name for name in assets if name == site_name or names_no_asset(name)} | _lists(rows)
    is_catch_all = assets.isin(found.difference(registered))
    return is_catch_all & ~is_catch_all.all()


def names_no_asset(name: str) -> bool:
    """Tell a placeholder such as "Not assigned", "Various" or "???"."""
    return vocabulary.words(name) in vocabulary.phrases("no_asset") or not any(map(str.isalnum, name))


def _lists(rows: dict[str, int]) -> set[str]:
    """Find names such as "Press 1 & Saw" and "Line 1, 2". `rows` counts the events of each name."""
    members = {name: parts for name in rows if len(parts := _members(name)) > 1}
    if not members:
        return set()
    singles = {vocabulary.words(name): count for name, count in rows.items() if name not in members}
    by_stem = defaultdict(list)
    for words, count in singles.items():
        by_stem[words[:1]].append(count)

    def is_list(name: str, parts: list[Phrase]) -> bool:
        if all(part in singles for part in parts):
            return True
        # The lines may go by number here and by name elsewhere. A pair that is run as one has as many rows.
        peers = by_stem[parts[0][:1]]
        is_numbered = all(part[:-1] == parts[0][:-1] and part[-1].isdigit() for part in parts)
        is_spelt_out = is_numbered and "/" not in name
        return is_spelt_out and len(peers) > 1 and 4 * rows[name] <= median(peers)

    lists = {name for name, parts in members.items() if is_list(name, parts)}
    numbers = {part[-1] for name in lists for part in members[name] if part[:-1]}
    bare = (name for name in rows if _NUMBERS_ALONE.fullmatch(name))
    return lists | {name for name in bare if len(words := vocabulary.words(name)) > 2 and {*words} <= numbers}


def _members(name: str) -> list[Phrase]:
    """Split a name at its commas and its "and". A bare number or letter takes the words before it."""
    parts = [words for text in _separator().split(name) if (words := vocabulary.words(text))]
    return [
        (*parts[0][:-1], *part) if at and len(part) == 1 and _NUMBER.fullmatch(part[0]) else part
        for at, part in enumerate(parts)
    ]


@cache
def _separator() -> re.Pattern[str]:
    conjunctions = vocabulary.pattern("links", "duration")
    return re.compile(rf"(?i)[,;+&\u3001\uff0c]|(?<=\d)\s*/|\s(?:{conjunctions})\s")
