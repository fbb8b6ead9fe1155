"""What lives of a known Weibull shape show when none of them has failed."""

import numpy as np

from wearout.transforms.life.estimation.posterior_limits import B10
from wearout.transforms.life.families.weibull import Weibull
from wearout.transforms.life.frames import Columns
from wearout.transforms.life.numerics import ignore_float_errors
from wearout.transforms.life.samples import Samples


@ignore_float_errors
def limits_without_failures(samples: Samples, shape: float, confidence: float) -> Columns:
    """Give lower limits from the shortest life under which all would plausibly have survived."""
    shapes = np.full(len(samples), float(shape))
    cumulative_hazard = -Weibull(shapes, samples.longest).log_likelihood(samples)
    weakest = Weibull(
        shapes, samples.longest * (cumulative_hazard / -np.log((1 - confidence) / 2)) ** (1 / shape)
    )
    return {
        "scale_lower": weakest.scale,
        "mean_hours_lower": weakest.mean(),
        "b10_hours_lower": weakest.quantile(B10),
    }
