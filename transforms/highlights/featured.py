"""Which items the report shows in full, and the probability plots of those whose models it draws."""

import numpy as np
import pandas as pd

from wearout.transforms.life.frames import gather_samples
from wearout.transforms.life.item_model.drawn import items_to_draw
from wearout.transforms.life.item_model.family import FEWEST_LIVES
from wearout.transforms.life.item_model.models import COARSE, LifeModels, age_at
from wearout.transforms.life.study import hazard_span, plot_points
from wearout.transforms.settings.models import Models
from wearout.transforms.tables.highlights import WEIBULL_PAPER
from wearout.transforms.tables.schema import ITEM_NAMES

MOST_FEATURED = 12

_LINE_POINTS = 24


def choose_featured(items: pd.DataFrame) -> pd.DataFrame:
    """The critical items. A site with none, as of bare lives, shows those with lives enough to plot."""
    is_shown = items["is_critical"] if items["is_critical"].any() else items["complete_lives"] >= FEWEST_LIVES
    return items[is_shown].nsmallest(MOST_FEATURED, "rank")[ITEM_NAMES].reset_index(drop=True)


def weibull_paper(
    items: pd.DataFrame, lives: pd.DataFrame, item_models: pd.DataFrame, settings: Models
) -> pd.DataFrame:
    """Plot each item's failures, and the line of its life model. Uncoded rows have neither."""
    names = items[ITEM_NAMES]
    drawn = names.take(items_to_draw(LifeModels(item_models, names), items["rank"], items["is_critical"]))
    drawn = drawn.merge(item_models.loc[item_models["reason"] != "uncoded", ITEM_NAMES])
    lives = lives[lives["asset"].isin(drawn["asset"])]
    lives = lives.merge(drawn.reset_index(names="owner"), on=ITEM_NAMES)
    samples = gather_samples(lives, lives["owner"].to_numpy(np.int64), len(drawn))
    models, parts = LifeModels(item_models, drawn), []
    for item in np.flatnonzero(samples.failures >= FEWEST_LIVES):
        at, name = np.array([item]), drawn.iloc[item].to_dict()
        points = plot_points(samples.take(at), settings.ranks)
        hazards = np.geomspace(*hazard_span(points["cumulative_hazard"].to_numpy()), _LINE_POINTS)
        ages = models.with_limits("hours", at, age_at, -np.expm1(-hazards)[None], COARSE)
        line = pd.DataFrame({name: values[0] for name, values in ages.items()}).assign(
            cumulative_hazard=hazards
        )
        parts += [
            points.assign(part="failure", **name),
            line[line["hours"] > 0].assign(part="line", **name),
        ]
    paper = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()
    return paper.reindex(columns=WEIBULL_PAPER.names).replace(np.inf, np.nan)
