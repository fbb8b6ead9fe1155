"""Fit distributions to lives and repair times, test them, and give each item one life model.

`fit_fleet` is the public entry point, and `step.fit_lives` the pipeline's. Both fit all items at once.
"""

from wearout.transforms.life.fleet import fit_fleet

__all__ = ["fit_fleet"]
