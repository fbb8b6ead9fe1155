"""Finds a job's whole cost where the log gives it in parts, such as labour and materials."""

import numpy as np

from wearout.transforms.ingest import vocabulary
from wearout.transforms.ingest.columns.headers import EXACT
from wearout.transforms.ingest.layout.grid import Field
from wearout.transforms.ingest.values.numbers import Numbers


def guess_cost_parts(fields: list[Field]) -> list[Field]:
    """Return the column that is the sum of the other costs, or else the parts, if there are any."""
    costs = [field for field in fields if _says_cost(field)]
    parts = [field for field in costs if field.header.has("cost_part")]
    if not parts:
        return []
    total = sum(np.nan_to_num(Numbers(field.sample).values(".")) for field in parts)
    for field in costs:
        own = np.nan_to_num(Numbers(field.sample).values("."))
        if field not in parts and (
            field.header.score("cost") == EXACT or (own >= 0.99 * total).mean() >= 0.9
        ):
            return [field]
    return parts


def _says_cost(field: Field) -> bool:
    header = field.header
    has_word = vocabulary.longest_in(header.words, frozenset(vocabulary.header_tiers("cost")))
    is_estimate = header.has("unreal", "number", "unit_price")
    return bool(has_word) and not is_estimate and field.profile.is_number
