"""Which items get a page in the report, and the probability plot of each."""

import numpy as np
import pandas as pd

from wearout.transforms.life.estimation.comparison import CONFIDENCE
from wearout.transforms.life.estimation.estimators import Estimator, estimate
from wearout.transforms.life.estimation.posterior_limits import posterior_of
from wearout.transforms.life.families.weibull import Weibull
from wearout.transforms.life.frames import gather_samples
from wearout.transforms.life.numerics import ignore_float_errors
from wearout.transforms.life.study import hazard_span, plot_points
from wearout.transforms.settings.models import Models
from wearout.transforms.tables.highlights import WEIBULL_PAPER
from wearout.transforms.tables.schema import ITEM_NAMES

MOST_FEATURED = 12
FEWEST_LIVES = 3

_LINE_POINTS = 12


def choose_featured(items: pd.DataFrame) -> pd.DataFrame:
    """The critical items. A site with none, as of bare lives, shows those with lives enough to plot."""
    is_shown = items["is_critical"] if items["is_critical"].any() else items["complete_lives"] >= FEWEST_LIVES
    return items[is_shown].nsmallest(MOST_FEATURED, "rank")[ITEM_NAMES].reset_index(drop=True)


@ignore_float_errors
def weibull_paper(featured: pd.DataFrame, lives: pd.DataFrame, settings: Models) -> pd.DataFrame:
    lives = lives[lives["asset"].isin(featured["asset"])].merge(
        featured.reset_index(names="owner"), on=ITEM_NAMES
    )
    samples = gather_samples(lives, lives["owner"].to_numpy(np.int64), len(featured))
    parts = []
    for at in np.flatnonzero(samples.failures >= FEWEST_LIVES).tolist():
        own, names = samples.take(np.array([at])), featured.iloc[at].to_dict()
        points, fit = plot_points(own, settings.ranks), estimate(own, Estimator(Weibull))
        parts.append(points.assign(part="failure", **names))
        if fit.exists.item():
            hazards = np.geomspace(*hazard_span(points["cumulative_hazard"].to_numpy()), _LINE_POINTS)
            shares = -np.expm1(-hazards)
            lower, upper = posterior_of(fit.life, own).age_limits(shares, CONFIDENCE)
            line = {"hours": fit.life.quantile(shares), "hours_lower": lower[0], "hours_upper": upper[0]}
            parts.append(pd.DataFrame(line).assign(cumulative_hazard=hazards, part="line", **names))
    paper = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()
    return paper.reindex(columns=WEIBULL_PAPER.names).replace(np.inf, np.nan)
