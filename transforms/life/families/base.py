"""What every family of life distributions can do."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import ClassVar, NamedTuple, Self

import numpy as np

from wearout.transforms.core.arrays import Floats, Ints
from wearout.transforms.life.numerics import ignore_float_errors
from wearout.transforms.life.ranks import Direction, Plot
from wearout.transforms.life.samples import Samples


@dataclass(frozen=True, eq=False)
class Life(ABC):
    """A distribution of hours, or many at once: the parameters are arrays, and broadcast against ages.

    The fields are the parameters, named as the columns of `fits`. The class methods are the estimators. They
    take samples in which an estimate may exist, and give NaN where it turns out that none does.
    """

    name: ClassVar[str]
    methods: ClassVar[tuple[str, ...]] = ("mle", "rrx", "rry", "moments")
    keeps_life_positive: ClassVar[bool] = True

    @abstractmethod
    def log_reliability(self, hours: Floats) -> Floats: ...

    @abstractmethod
    def log_density(self, hours: Floats) -> Floats: ...

    @abstractmethod
    def hazard(self, hours: Floats) -> Floats:
        """Failures per hour among the survivors: density over reliability, even where both underflow."""

    @abstractmethod
    def quantile(self, probability: Floats) -> Floats:
        """The age by which that share has failed."""

    @abstractmethod
    def mean(self) -> Floats: ...

    @abstractmethod
    def partial_mean(self, hours: Floats) -> Floats:
        """The integral of t f(t) from 0 to `hours`."""

    def reliability(self, hours: Floats) -> Floats:
        return np.exp(self.log_reliability(hours))

    def unreliability(self, hours: Floats) -> Floats:
        """F = 1 - R, exact also where it is tiny. Of repair times, this is the maintainability M."""
        return -np.expm1(self.log_reliability(hours))

    @ignore_float_errors
    def density(self, hours: Floats) -> Floats:
        return np.exp(self.log_density(hours))

    @ignore_float_errors
    def restricted_mean(self, hours: Floats) -> Floats:
        """The integral of R from 0 to `hours`: the mean time in service of a part replaced at that age."""
        survives = self.reliability(hours)
        return np.where(survives == 0, 0.0, hours * survives) + self.partial_mean(hours)

    def positive_mean(self) -> Floats:
        """The mean time in service, in which a life below zero counts as zero."""
        return self.mean() if self.keeps_life_positive else self.restricted_mean(np.array(1e300))

    @ignore_float_errors
    def equivalent_shape(self) -> Floats:
        """The shape of the Weibull that has the same ages at which 10% and 90% have failed."""
        ratio = self.quantile(np.array(0.9)) / self.quantile(np.array(0.1))
        return np.log(np.log(0.1) / np.log(0.9)) / np.log(ratio)

    def stretched(self, power: Floats, log_factor: Floats) -> Self:
        """Approximate, within the family, the distribution of exp(log_factor) x life^power."""
        scale: dict[str, Floats] = {"scale": np.exp(log_factor) * self.parameters["scale"] ** power}
        return replace(self, **scale)

    @ignore_float_errors
    def log_likelihood(self, samples: Samples) -> Floats:
        """Of each sample under its own parameters, given that each life reached its entry age."""
        failed, survivals = samples.failed, samples.survivals
        log_reliability = self.map(survivals.spread).log_reliability(survivals.hours)
        log_density = self.map(failed.spread).log_density(failed.hours)
        return failed.total(log_density) + survivals.total(survivals.signs * log_reliability)

    @classmethod
    def parameter_names(cls) -> list[str]:
        return [field.name for field in fields(cls)]

    @property
    def parameters(self) -> dict[str, Floats]:
        return {name: getattr(self, name) for name in self.parameter_names()}

    def map(self, change: Callable[[Floats], Floats]) -> Self:
        return type(self)(**{name: change(values) for name, values in self.parameters.items()})

    def take(self, which: Ints) -> Self:
        return self.map(lambda values: values[which])

    @classmethod
    @abstractmethod
    def maximum_likelihood(cls, samples: Samples) -> Self: ...

    @classmethod
    def regression(cls, plot: Plot, direction: Direction) -> Self:
        """The least-squares line on the family's probability paper, if `methods` lists it."""
        raise TypeError(f"{cls.name} has no probability paper")

    @classmethod
    def moments(cls, samples: Samples) -> Self:
        """From the mean and deviation of complete samples, if `methods` lists it."""
        raise TypeError(f"{cls.name} is not fitted by moments")

    def index_of_fit(self, plot: Plot) -> Floats:
        """The correlation of the points on the family's probability paper; NaN if it has none."""
        return np.full(len(plot), np.nan)


class Profile(NamedTuple):
    """The likelihood at its best centre, for each of several values of the steepness."""

    log_likelihood: Floats
    """Up to a constant for each sample."""
    centre: Floats
    width: Floats
    """The standard error of the centre at that steepness: 1 / sqrt(-l'')."""
    skew: Floats
    """l''' x width^3."""


@dataclass(frozen=True, eq=False)
class Regular(Life):
    """A family with a centre, which slides the curve along the time axis, and a steepness.

    Confidence limits are built on these two, and so work alike for every such family.
    """

    has_log_axis: ClassVar[bool] = True
    """Whether the centre slides along ln(hours), or along hours."""
    centre_name: ClassVar[str] = "scale"
    steepness_name: ClassVar[str] = "shape"

    @classmethod
    @ignore_float_errors
    def axis(cls, hours: Floats) -> Floats:
        return np.log(hours) if cls.has_log_axis else hours

    def stretched(self, power: Floats, log_factor: Floats) -> Self:
        return self.at(self.steepness / power, log_factor + power * self.centre)

    @classmethod
    @abstractmethod
    def at(cls, steepness: Floats, centre: Floats) -> Self: ...

    @property
    @abstractmethod
    def steepness(self) -> Floats: ...

    @property
    @abstractmethod
    def centre(self) -> Floats: ...

    @abstractmethod
    def profile(self, samples: Samples, steepness: Floats) -> Profile:
        """`steepness` has a row of values for each sample. `self` is the fit, from which to search."""
