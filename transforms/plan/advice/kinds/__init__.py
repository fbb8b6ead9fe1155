"""The kinds of advice. Each is a module of this package with a `KIND`."""

from importlib import import_module

from wearout.transforms.plan.advice import plant_policies
from wearout.transforms.plan.advice.kind import AdviceKind

_MODULES = (
    "collect_data",
    "worsening",
    "wear_out",
    "inspection",
    "repeat_failures",
    "keep_current",
    "run_to_failure",
)
"""In order of precedence. The last applies to every item."""

KINDS: list[AdviceKind] = [import_module(f"{__name__}.{name}").KIND for name in _MODULES]
KIND_BY_REASON = {reason: kind for kind in (*KINDS, plant_policies.KIND) for reason in kind.rules}
