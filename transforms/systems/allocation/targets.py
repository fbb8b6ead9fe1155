"""Give each block and item a reliability and a PM interval that meet a target for the top block."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Floats, Ints
from wearout.transforms.core.errors import InputError, choices
from wearout.transforms.settings.names import name_key
from wearout.transforms.settings.system import Allocation
from wearout.transforms.systems.allocation.mettas import Blocks, allocate
from wearout.transforms.systems.reliability.blocks import Reliability
from wearout.transforms.systems.structure.circuit import WORKS
from wearout.transforms.systems.structure.diagram import Diagram
from wearout.transforms.systems.structure.linking import place
from wearout.transforms.systems.structure.nodes import under
from wearout.transforms.tables.schema import ITEM_NAMES

_FEASIBILITY_IF_UNKNOWN = 0.5
_SHORTEST_SHARE = 1e-15
_HALVINGS = 50


def allocate_targets(
    diagram: Diagram, reliability: Reliability, items: pd.DataFrame, settings: Allocation, ahp: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    """A block is renewed as a whole at the age where it falls to its share. Its items have their R then."""
    parts = _independent_parts(diagram)
    numbers, names = list(parts), [diagram.nodes[each].name for each in parts]
    targets = np.unique(settings.targets)
    new, present = reliability.chances(np.array([0, settings.hours]))[numbers, WORKS].T
    best = np.minimum(_by_block(names, settings.max_reliability, "max_reliability", np.ones(len(names))), new)
    if (most := np.prod(np.maximum(best, present))) <= targets[-1]:
        raise InputError(
            place("allocation.targets"),
            f"{targets[-1]:g} cannot be reached: with every block at its best, "
            f"the reliability is {most:.6g}.",
            "Lower the target, or raise max_reliability.",
        )
    feasibility = _by_block(names, settings.feasibility, "feasibility", _judged(names, ahp, settings))
    shares = np.array([allocate(Blocks(present, best, feasibility), target) for target in targets]).T

    part_of = np.zeros(len(diagram.nodes), np.int64)
    for at, inside in enumerate(parts.values()):
        part_of[inside] = at
    intervals = _ages_at(shares, reliability, numbers, part_of, settings.hours)
    leaves = [each for inside in parts.values() for each in inside if not diagram.nodes[each].members]
    of_leaves = reliability.chances(intervals[part_of])[leaves, WORKS]

    blocks = pd.DataFrame({"block": names, "present_reliability": present, "feasibility": feasibility})
    held = items[ITEM_NAMES].take([diagram.nodes[each].item for each in leaves])
    held = held.assign(block=np.array(names)[part_of[leaves]])
    return {
        "allocation": _for_each(targets, blocks, shares, intervals),
        "item_allocation": _for_each(targets, held, of_leaves, intervals[part_of[leaves]]),
    }


def _independent_parts(diagram: Diagram) -> dict[int, list[int]]:
    """List the top's members with their nodes if they are in series and share nothing, else the top."""
    top = diagram.nodes[diagram.top]
    parts = {member: under(diagram.nodes, [member]) for member in top.members}
    is_series = top.kind != "paths" and top.needed == len(top.members) > 0
    if is_series and sum(map(len, parts.values())) == len(diagram.under_top) - 1:
        return parts
    return {diagram.top: under(diagram.nodes, [diagram.top])}


def _by_block(names: list[str], given: Mapping[str, float], key: str, defaults: Floats) -> Floats:
    values, places = defaults.copy(), {name_key(name): at for at, name in enumerate(names)}
    for name, value in given.items():
        if name_key(name) not in places:
            cause = "the target is not shared out to a block of this name."
            raise InputError(place(f"allocation.{key}.{name}"), cause, choices(name, names))
        values[names.index(name) if name in names else places[name_key(name)]] = value
    return values


def _judged(names: list[str], ahp: pd.DataFrame, settings: Allocation) -> Floats:
    overall = ahp[ahp["level"] == "overall"]
    weights = dict(zip(map(name_key, overall["name"]), overall["weight"], strict=True))
    known = {*weights, *map(name_key, settings.feasibility)}
    for name in names if weights else ():
        if name_key(name) not in known:
            remedy = (
                "Compare it with the other blocks there, or give it a feasibility under [system.allocation]."
            )
            raise InputError(place("judgements"), f'the file does not judge the block "{name}".', remedy)
    return np.array([weights.get(name_key(name), _FEASIBILITY_IF_UNKNOWN) for name in names])


def _ages_at(
    shares: Floats, reliability: Reliability, blocks: list[int], part_of: Ints, longest: float
) -> Floats:
    """Find, by block and target, the greatest age up to `longest` at which R is still its share."""
    low, high = np.full(shares.shape, longest * _SHORTEST_SHARE), np.full(shares.shape, longest)
    is_enough_already = reliability.chances(high[part_of])[blocks, WORKS] >= shares * (1 - 1e-14)
    for _ in range(_HALVINGS):
        middle = np.sqrt(low * high)
        is_enough = reliability.chances(middle[part_of])[blocks, WORKS] >= shares
        low, high = np.where(is_enough, middle, low), np.where(is_enough, high, middle)
    return np.where(is_enough_already, longest, low)


def _for_each(targets: Floats, rows: pd.DataFrame, reliability: Floats, intervals: Floats) -> pd.DataFrame:
    return pd.concat(
        [
            rows.assign(target=target, reliability=reliability[:, at], interval_hours=intervals[:, at])
            for at, target in enumerate(targets)
        ],
        ignore_index=True,
    )
