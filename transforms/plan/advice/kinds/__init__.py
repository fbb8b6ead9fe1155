"""The kinds of advice. Each is a module of this package with a `KIND`."""

from collections.abc import Iterable
from importlib import import_module

from wearout.transforms.plan.advice import plant_policies
from wearout.transforms.plan.advice.kind import AdviceKind

_MODULES = (
    "collect_data",
    "worsening",
    "wear_out",
    "inspection",
    "repeat_failures",
    "pinned_life",
    "keep_current",
    "run_to_failure",
)
"""In order of precedence. The last applies to every item."""

KINDS: list[AdviceKind] = [import_module(f"{__name__}.{name}").KIND for name in _MODULES]


def by_reason(kinds: Iterable[AdviceKind]) -> dict[str, AdviceKind]:
    found: dict[str, AdviceKind] = {}
    for kind in kinds:
        if shared := found.keys() & kind.rules.keys():
            raise ValueError(f"Two kinds of advice give the reason {min(shared)}. Rename it in one of them.")
        found |= dict.fromkeys(kind.rules, kind)
    return found


KIND_BY_REASON = by_reason([*KINDS, plant_policies.KIND])
