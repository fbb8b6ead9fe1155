"""Give each item the first of the registered kinds of advice that applies to it."""

import numpy as np
import pandas as pd

from wearout.transforms.plan.advice.kinds import KINDS
from wearout.transforms.plan.policies.intervals import Intervals
from wearout.transforms.plan.policies.pricing import PlanContext

_COLUMNS = {
    "action": "str",
    "reason": "str",
    "task": "str",
    "confidence": "str",
    **dict.fromkeys(Intervals._fields, "float"),
}


def decide(context: PlanContext) -> pd.DataFrame:
    """Return a row for each item, with the fields of its `Proposal` and of that proposal's `Intervals`."""
    is_open = np.ones(len(context.items), bool)
    decided = [pd.DataFrame(columns=list(_COLUMNS)).astype(_COLUMNS)]
    for proposal in (each for kind in KINDS for each in kind.propose(context)):
        at = np.flatnonzero(is_open & proposal.applies)
        if len(at):
            is_open[at] = False
            values = vars(proposal) | (proposal.intervals._asdict() if proposal.intervals else {})
            decided.append(pd.DataFrame({name: values.get(name) for name in _COLUMNS}, at).astype(_COLUMNS))
    decisions = pd.concat(decided).sort_index().reset_index(drop=True)
    return decisions.assign(is_held=decisions["is_held"] == 1)
