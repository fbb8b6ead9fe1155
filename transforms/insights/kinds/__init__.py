"""The kinds of insight. Each is a module of this package with a `KIND`."""

from importlib import import_module

from wearout.transforms.insights.kind import InsightKind

_MODULES = (
    "loss_owner",
    "large_job",
    "bad_actors",
    "chronic",
    "sister_gap",
    "fleet_fault",
    "come_back",
    "time_pattern",
    "change",
    "changeout_due",
    "pm_lapsed",
)

KINDS: dict[str, InsightKind] = {name: import_module(f"{__name__}.{name}").KIND for name in _MODULES}
