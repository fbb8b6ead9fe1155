"""Derive weights and their consistency from pairwise judgements, by the analytic hierarchy process."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Floats
from wearout.transforms.core.errors import InputError, choices
from wearout.transforms.ingest.side_files.small_tables import read_small_file
from wearout.transforms.settings.inputs import InputFile
from wearout.transforms.settings.names import name_key
from wearout.transforms.settings.side_files.worksheets import Judgement

MOST_INCONSISTENCY = 0.10

_RANDOM_INDEX = (0, 0, 0, 0.58, 0.90, 1.12, 1.24, 1.32, 1.41, 1.45, 1.49, 1.51, 1.48, 1.56, 1.57, 1.59)
"""Saaty's mean consistency index of random judgements, by the number of things compared."""

_Pairs = dict[tuple[str, str], float]
"""One respondent's ln(ratio) for each pair, both ways round."""


class Priorities(NamedTuple):
    weights: Floats
    consistency_index: float
    random_index: float

    @property
    def consistency_ratio(self) -> float:
        return self.consistency_index / self.random_index if self.random_index else 0.0


def priorities(matrix: Floats) -> Priorities:
    """Take the principal eigenvector, scaled to add up to 1. The index is (lambda - n) / (n - 1)."""
    values, vectors = np.linalg.eig(matrix)
    largest, size = np.argmax(values.real), len(matrix)
    weights = vectors[:, largest].real
    index = max(float(values[largest].real) - size, 0) / (size - 1)
    return Priorities(weights / weights.sum(), index, _RANDOM_INDEX[size])


def weigh_judgements(file: InputFile) -> pd.DataFrame:
    """Make the `ahp` table. Respondents are pooled by the geometric mean, which keeps reciprocals."""
    judged = _read(file)
    if "" not in judged and len(judged) != 1:
        cause = "the criteria are not compared with one another." if judged else "it has no judgements."
        raise InputError(file.name, cause, "Add rows with a blank criterion, and the two names compared.")
    criteria = _names(judged[""]) if "" in judged and len(judged) > 1 else []
    _check_criteria(file.name, criteria, [name for name in judged if name])
    lowest = criteria or list(judged)
    names = sorted({name for criterion in lowest for name in _names(judged[criterion])})

    rows: list[dict[str, object]] = []
    pooled: dict[str, Priorities] = {}
    for criterion, respondents in sorted(judged.items()):
        level, compared = ("alternatives", names) if criterion in lowest else ("criteria", criteria)
        logs = np.array([_log_matrix(pairs, compared) for pairs in respondents.values()])
        _check_complete(file.name, criterion, compared, logs)
        pooled[criterion] = priorities(np.exp(np.nanmean(logs, axis=0)))
        rows += _rows(level, criterion, "", compared, pooled[criterion])
        for respondent, own in zip(respondents, logs, strict=True):
            if respondent and not np.isnan(own).any():
                rows += _rows(level, criterion, respondent, compared, priorities(np.exp(own)))
    overall = _synthesis(pooled[""], [pooled[each] for each in criteria]) if criteria else pooled[lowest[0]]
    table = pd.DataFrame(rows + _rows("overall", "", "", names, overall))
    return table.sort_values(["level", "criterion", "respondent", "name"], ignore_index=True)


def _synthesis(goal: Priorities, below: Sequence[Priorities]) -> Priorities:
    """The whole hierarchy's indices are the goal's, plus each criterion's by its weight."""
    weights, index, random = (goal.weights @ np.array(each) for each in zip(*below, strict=True))
    return Priorities(weights, goal.consistency_index + index, goal.random_index + random)


def _read(file: InputFile) -> dict[str, dict[str, _Pairs]]:
    """Read the judgements by criterion and respondent, with each name in its first spelling."""
    judged: dict[str, dict[str, _Pairs]] = {}
    spellings: dict[str, str] = {}
    for number, row in read_small_file(file, Judgement).validated(Judgement):
        criterion, first, second = (
            spellings.setdefault(name_key(name), name) for name in (row.criterion, row.first, row.second)
        )
        pairs = judged.setdefault(criterion, {}).setdefault(row.respondent, {})
        if first == second or (first, second) in pairs:
            other = "itself" if first == second else f'"{second}" twice'
            raise InputError(
                f"{file.name}, row {number}", f'"{first}" is compared with {other}.', "Delete the row."
            )
        pairs[first, second], pairs[second, first] = np.log(row.ratio), -np.log(row.ratio)
    return judged


def _names(respondents: dict[str, _Pairs]) -> list[str]:
    return sorted({first for pairs in respondents.values() for first, _ in pairs})


def _log_matrix(pairs: _Pairs, names: list[str]) -> list[list[float]]:
    return [[0 if a == b else pairs.get((a, b), np.nan) for b in names] for a in names]


def _check_criteria(file: str, compared: list[str], used: list[str]) -> None:
    for name in used if compared else ():
        if name not in compared:
            raise InputError(
                file, f'the criterion "{name}" is compared with no other.', choices(name, compared)
            )
    for name in compared:
        if name not in used:
            raise InputError(file, f'nothing is compared on "{name}".', "Add rows with that criterion.")


def _check_complete(file: str, criterion: str, names: list[str], logs: Floats) -> None:
    on = f' on "{criterion}"' if criterion else ""
    if len(names) >= len(_RANDOM_INDEX):
        remedy = f"Group them into at most {len(_RANDOM_INDEX) - 1}."
        raise InputError(file, f"{len(names)} things are compared{on}.", remedy)
    for (row, first), (column, second) in combinations(enumerate(names), 2):
        if np.isnan(logs[:, row, column]).all():
            remedy = "Add a row for that pair, or check their spelling."
            raise InputError(file, f'nobody compares "{first}" with "{second}"{on}.', remedy)


def _rows(
    level: str, criterion: str, respondent: str, names: list[str], found: Priorities
) -> list[dict[str, object]]:
    matrix = {
        "level": level,
        "criterion": criterion,
        "respondent": respondent,
        "consistency_ratio": found.consistency_ratio,
        "is_consistent": found.consistency_ratio <= MOST_INCONSISTENCY,
    }
    return [
        {**matrix, "name": name, "weight": weight} for name, weight in zip(names, found.weights, strict=True)
    ]
