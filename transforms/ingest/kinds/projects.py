"""Finds the projects and improvements that are logged as if they were failures."""

from functools import cache

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Bools
from wearout.transforms.core.localtime import DAY
from wearout.transforms.ingest import vocabulary
from wearout.transforms.ingest.kinds.meanings import names_a_fault, names_a_project
from wearout.transforms.ingest.layout.grid import Roles, sample_rows
from wearout.transforms.ingest.notes import Message, Notes, Option, quote
from wearout.transforms.ingest.rows.outcome import rough_intervals
from wearout.transforms.settings.source import Source

_LONGEST_CITED = 60


def plan_projects(rows: pd.DataFrame, mapping: Roles, source: Source, notes: Notes) -> Bools:
    """Make planned work of the failures that are described as projects. Changes `rows` in place.

    Return the projects of over a day. Their orders stay open while the machine runs, so they have no hours.
    """
    wanted, none = source.repairs.projects, np.zeros(len(rows), bool)
    if wanted is None and (source.kinds.failure or source.kinds.planned or source.columns.kind == ()):
        return none  # A kind that is written stays as it is.
    if wanted is False or (wanted is None and not _has_projects(rows.take(sample_rows(len(rows))))):
        return none
    texts, codes = _described(rows), _coded(rows)
    is_described = rows["description"].isin(texts) & _are_open(rows)
    if texts:
        cited = rows["description"][is_described].str[:_LONGEST_CITED]
        rows.loc[is_described, "kind_rule"] = f'{mapping["description"][0].name}: "' + cited + '"'
        rows.loc[is_described, "kind"] = "planned"
    if wanted is None:
        notes.guess("repairs.projects", True, f"rows such as {quote([*texts, *codes], 2)} are projects")
    if wanted is None and texts:
        notes.doubt(
            "projects",
            Message("Are rows such as {values} projects, and no failures?", values=quote(texts, 2)),
            Option("projects", Message("Planned work"), {"repairs.projects": True}),
            Option("failures", Message("They are failures"), {"repairs.projects": False}),
        )
    is_project = is_described | (rows["code"].isin(codes) & (rows["kind"] == "planned"))
    return is_project.to_numpy(bool) & (rough_intervals(rows)[1] > DAY)


def _has_projects(rows: pd.DataFrame) -> bool:
    return bool(_described(rows) or _coded(rows))


def _coded(rows: pd.DataFrame) -> list[str]:
    return [code for code in rows["code"][rows["kind"] == "planned"].unique() if names_a_project(code)]


def _are_open(rows: pd.DataFrame) -> pd.Series:
    """A rule in the settings has the last word."""
    return rows["kind"].isin(["failure", ""]) & ~rows["kind_rule"].str.startswith("rules[")


def _described(rows: pd.DataFrame) -> list[str]:
    """List the descriptions that begin with a word such as "modify", and tell of no fault."""
    begins = rows["description"].str.contains(_pattern()).to_numpy()
    some = rows.take(np.flatnonzero(begins))
    return [text for text in some["description"][_are_open(some)].unique() if not names_a_fault(text)]


@cache
def _pattern() -> str:
    # Chinese and Japanese have no end of a word to look for.
    return rf"(?i)^[^\pL]*(?:{vocabulary.pattern('projects')})(?:$|[^\p{{Latin}}\p{{Cyrillic}}])"
