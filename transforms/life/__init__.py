"""Lives and repair times in; distributions, fit tests and trend verdicts out.

`fit_fleet` is the public door, and `model.model_fleet` the pipeline's. Both fit all items at once.
"""

from wearout.transforms.life.fleet import fit_fleet

__all__ = ["fit_fleet"]
