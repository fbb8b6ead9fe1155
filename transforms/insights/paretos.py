"""Rank the whole site's unplanned work by part, by fault and by each dimension."""

import numpy as np
import pandas as pd

from wearout.transforms.insights.evidence import Evidence
from wearout.transforms.tables.insights import SITE_PARETO

_MOST_VALUES = 30


def site_pareto(evidence: Evidence) -> pd.DataFrame:
    is_counted, facets, parts = evidence.is_unplanned & evidence.in_year, evidence.facets, []
    for by, facet in (
        ("component", facets.part),
        ("mode", facets.fault),
        *(("dimension", each) for each in facets.dimensions),
    ):
        codes = facet.codes[is_counted] + 1
        orders, losses = (
            np.bincount(codes, weights, len(facet) + 1)[1:] for weights in (None, evidence.size[is_counted])
        )
        if np.count_nonzero(orders) > 1:
            order = np.lexsort((-orders, -losses))[: min(np.count_nonzero(orders), _MOST_VALUES)]
            values = (facet.components if by == "component" else facet.subjects).take(order)
            rows = pd.DataFrame({"value": values, "orders": orders[order], "loss": losses[order]})
            share = rows["loss"] / (evidence.yearly_loss or np.nan)
            parts.append(
                rows.assign(
                    by=by, dimension=facet.dimension, all_orders=len(codes), share=share, unit=evidence.unit
                )
            )
    return pd.concat(parts) if parts else SITE_PARETO.empty("UTC")
