"""Check how a part is fitted, where it mostly fails while it is still new."""

import numpy as np

from wearout.transforms.plan.advice.kind import AdviceKind, Proposal, Wording

RULES = {
    "early_failures": "By its life model, a fifth of new parts fail within a twentieth of the mean life."
}


def propose(context):
    models, everyone = context.models, np.arange(len(context.items))
    failed = models.expected(everyone, lambda life: life.unreliability(life.mean() / 20))[:, 0]
    yield Proposal(failed > 0.2, "investigate", "early_failures")


def describe(t, facts):
    return Wording(
        t("Check how it is fitted"),
        t("Many of its {n} lives ended while the part was still new.", n=facts.complete_lives),
    )


KIND = AdviceKind(RULES, describe, propose)
