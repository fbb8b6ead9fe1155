"""The tables of the life models: fits, fit tests, trends and curves."""

from enum import StrEnum, auto

from wearout.transforms.tables.schema import ITEM, Column, Table, code_column

Variable = StrEnum("Variable", "LIFE REPAIR")
FamilyReason = StrEnum(
    "FamilyReason", "PINNED SETTINGS NO_BETTER_FAMILY CLEARLY_BETTER WEIBULL_REJECTED TOO_FEW_LIVES UNCODED"
)
FitMethod = StrEnum("FitMethod", "MLE RRX RRY MOMENTS")
NoFitReason = StrEnum(
    "NoFitReason", "NO_FAILURES TOO_FEW_FAILURES NO_SPREAD NO_MAXIMUM CENSORED ENTRY_AGES METHOD_NOT_OFFERED"
)
SelectionReason = StrEnum(
    "SelectionReason",
    "LOWEST_AICC SIMPLER_NEAR_TIE NEXT_AICC ROUNDED_TIMES TOO_FEW_TO_CHOOSE "
    "BEST_INDEX_OF_FIT NEXT_INDEX_OF_FIT UNTESTED_INDEX_OF_FIT ALL_REJECTED",
)
FitTest = StrEnum("FitTest", "ANDERSON_DARLING BARTLETT KOLMOGOROV_SMIRNOV MANN")
FitVerdict = StrEnum("FitVerdict", "NOT_REJECTED REJECTED NOT_APPLICABLE")
NoTestReason = StrEnum("NoTestReason", "TOO_FEW_FAILURES CENSORED ENTRY_AGES TIES RUNNING_LIFE_LEFT_OUT")
TrendVerdict = StrEnum("TrendVerdict", "WORSENING IMPROVING STABLE TOO_FEW UNCODED")
Phase = StrEnum("Phase", "EARLY_LIFE RANDOM WEAR_OUT FAILURE_FREE")


def _with_limits(column: Column) -> tuple[Column, Column, Column]:
    lower, upper = (
        Column(
            f"{column.name}_{side}",
            "number",
            f"The {side} two-sided 90% limit on `{column.name}`.",
            column.unit,
        )
        for side in ("lower", "upper")
    )
    return column, lower, upper


_VARIABLE = Column(
    "variable",
    "text",
    "What was measured: `life` (time to failure) or `repair` (time to repair).",
    codes=Variable,
)
_FAMILY = Column(
    "family",
    "text",
    "The distribution, such as `weibull` or `lognormal`. [Life models](life-models.md) lists them.",
)
_AGE = Column("hours", "number", "The age of the part, or the time since the repair began.", "h")
_FAILURES = Column("failures", "integer", "The complete lives, or the repairs, in the sample.")
_SUSPENSIONS = Column("suspensions", "integer", "The lives in the sample that ended without this failure.")
_SHAPE = Column("shape", "number", "Weibull and gamma: above 1 the hazard rises with age, below 1 it falls.")
_SCALE = Column(
    "scale",
    "number",
    "Weibull and exponential: the time beyond the location by which 63.2% fail. Gamma: mean / shape.",
    "h",
)
_LOCATION = Column(
    "location", "number", "`weibull3` and `exponential2`: the age before which nothing fails.", "h"
)
_MU = Column("mu", "number", "Normal: the mean, in hours. Lognormal: the mean of ln(hours).")
_SIGMA = Column("sigma", "number", "The standard deviation, on the same scale as `mu`.")
_MEAN = Column("mean_hours", "number", "The mean of the fitted distribution.", "h")
_B10 = Column(
    "b10_hours", "number", "The age by which 10% fail, or the time in which 10% of repairs end.", "h"
)
_LOG_LIKELIHOOD = Column(
    "log_likelihood", "number", "The log-likelihood at these estimates, with time in hours."
)
_NO_ESTIMATE = Column(
    "reason",
    "text",
    "Why there is no estimate; null where there is one. `no_failures`; `too_few_failures`; `no_spread` (the "
    "failures all came at one age); `no_maximum` (the likelihood has no peak); `censored` (moments need "
    "every life complete); `entry_ages` (only `mle` allows for them); `method_not_offered`.",
    codes=NoFitReason,
)


class Origin(StrEnum):
    """Where an item's life model comes from, the surest first."""

    PINNED = auto()
    FITTED = auto()
    CONSTANT_RATE = auto()
    ASSUMED = auto()


ITEM_MODELS = Table(
    "item_models",
    "item: the life model that its advice, diagrams and charts use",
    key=ITEM,
    values=(
        _FAMILY,
        _SHAPE,
        _SCALE,
        _LOCATION,
        _MU,
        _SIGMA,
        Column("early_share", "number", "`weibull_mixture`: the share of new parts that fail early."),
        Column("early_scale", "number", "The mean life of those.", "h"),
        _MEAN,
        Column(
            "origin",
            "text",
            "`pinned` in `items.csv`, `fitted`, `constant_rate` (it has too few lives, or is uncoded) or "
            "`assumed` (it has not run).",
            codes=Origin,
        ),
        Column(
            "reason",
            "text",
            "Why it has this family: `pinned`, `settings`, `no_better_family`, `clearly_better`, "
            "`weibull_rejected`, `too_few_lives` or `uncoded`. "
            "[Life models](life-models.md#each-items-model) has the rules.",
            codes=FamilyReason,
        ),
        Column("complete_lives", "integer", "Its own lives that ended in a failure."),
        Column("pooled_lives", "integer", "Those, and those of the items of its `type` that share evidence."),
        Column(
            "wear_out_probability", "number", "The chance that its equivalent Weibull shape is above 1.2."
        ),
        Column(
            "shows_wear_out", "boolean", "The evidence of wear-out is enough to consider replacement by age."
        ),
        Column(
            "steepness_lower",
            "number",
            "The lower two-sided 90% limit on how steep the curve is, as a multiple of the model's. For a "
            "Weibull, `shape` times this is the limit on the shape. Null if pinned, or a constant rate.",
        ),
        Column("steepness_upper", "number", "The upper limit."),
        Column(
            "pivot_hours", "number", "The age at which a steeper or flatter curve crosses the model's.", "h"
        ),
        Column(
            "life_factor_lower",
            "number",
            "The lower two-sided 90% limit on a factor that multiplies every life, at the model's steepness.",
        ),
        Column("life_factor_upper", "number", "The upper limit."),
    ),
)

FITS = Table(
    "fits",
    "item, variable, family and method",
    key=(
        *ITEM,
        _VARIABLE,
        _FAMILY,
        Column(
            "method",
            "text",
            "The estimator: `mle` (maximum likelihood), `rrx` or `rry` (rank regression on X or Y), or "
            "`moments`. Only `mle` has limits: on the shape of every `weibull`, and, for the worst 1,000 "
            "items, on every figure of the `weibull` and of the selected fit.",
            codes=FitMethod,
        ),
    ),
    values=(
        _FAILURES,
        _SUSPENSIONS,
        *_with_limits(_SHAPE),
        *_with_limits(_SCALE),
        *_with_limits(_LOCATION),
        *_with_limits(_MU),
        *_with_limits(_SIGMA),
        *_with_limits(_MEAN),
        *_with_limits(_B10),
        _LOG_LIKELIHOOD,
        Column(
            "aicc",
            "number",
            "Akaike's criterion, corrected for the number of failures; lower is better. Only for `mle`, and "
            "only with at least two more failures than parameters.",
        ),
        Column(
            "index_of_fit",
            "number",
            "The correlation of the failures on the family's probability paper; 1 is a straight line. Null "
            "for the gamma, with entry ages, and under three failures.",
        ),
        _NO_ESTIMATE,
        Column(
            "is_selected",
            "boolean",
            "Whether this is the best fit to the sample alone. A sample with a failure has exactly one. The "
            "life model in use is in `item_models`.",
        ),
        Column(
            "selection_reason",
            "text",
            "Why the selected family was chosen. `lowest_aicc`; `simpler_near_tie` (a more complex family "
            "scored only slightly lower); `next_aicc` (a better score failed a test); "
            "`rounded_times` (a family with a location scored lower, but the "
            "shortest time is tied); `too_few_to_choose` (a constant rate is assumed); "
            "`best_index_of_fit`; `next_index_of_fit` (a straighter plot failed a test); "
            "`untested_index_of_fit` (its test does not apply); `all_rejected` (every family that has "
            "a test failed one, so one that has none stands in).",
            codes=SelectionReason,
        ),
    ),
)

FIT_TESTS = Table(
    "fit_tests",
    "item, variable, family and test of fit",
    key=(
        *ITEM,
        _VARIABLE,
        _FAMILY,
        code_column("test", FitTest),
    ),
    values=(
        Column("statistic", "number", "The test's statistic; null where it does not apply."),
        Column(
            "critical_lower", "number", "The family is rejected below this. Only Bartlett's test has one."
        ),
        Column("critical_upper", "number", "The family is rejected above this."),
        Column(
            "verdict",
            "text",
            "At the 5% level: `not_rejected`, `rejected` or `not_applicable`.",
            codes=FitVerdict,
        ),
        Column(
            "reason",
            "text",
            "Why the test does not apply: `too_few_failures`, `censored`, `entry_ages` or `ties`. Or "
            "`running_life_left_out`, where it was applied to all but the life that has not ended.",
            codes=NoTestReason,
        ),
    ),
)


TRENDS = Table(
    "trends",
    "item",
    key=ITEM,
    values=(
        Column(
            "verdict",
            "text",
            "`worsening` (lives are getting shorter), `improving`, `stable` (no trend is shown, or it has "
            "turned), `too_few` (under five complete lives, or a list of lives sorted by length) or "
            "`uncoded` (the rows that name no part, on an asset that has parts).",
            codes=TrendVerdict,
        ),
        Column(
            "trend_z", "number", "The statistic behind the verdict. It is positive when lives get shorter."
        ),
        Column(
            "trend_z_limit",
            "number",
            "What `trend_z` must pass, either way, given the number of items tested.",
        ),
        Column("failures", "integer", "The item's complete lives."),
        Column("operating_hours", "number", "The observed hours of all its lives, complete or not.", "h"),
        Column(
            "laplace_z",
            "number",
            "Laplace's statistic; positive when failures bunch late. It decides nothing.",
        ),
        Column("lewis_robinson_z", "number", "`laplace_z` over the lives' coefficient of variation."),
        *_with_limits(
            Column(
                "power_law_shape",
                "number",
                "By t operating hours, (t / scale)^shape failures are expected. Above 1 they come "
                "ever faster. This is not the shape of a life distribution. Null under two failures.",
            )
        ),
        Column("power_law_shape_unbiased", "number", "That shape, corrected for its bias in short records."),
        Column(
            "power_law_scale",
            "number",
            "The operating hours by which the power law expects one failure.",
            "h",
        ),
        Column(
            "current_mtbf_hours", "number", "1 / the power law's failure rate at the end of the record.", "h"
        ),
        Column(
            "log_linear_intercept",
            "number",
            "a in another model of the trend: exp(a + b t) failures an hour.",
        ),
        Column("log_linear_slope", "number", "b in that model.", "1/h"),
        *_with_limits(
            Column(
                "mtbf_hours",
                "number",
                "`operating_hours` / `failures`. Its limits assume a constant rate; with no failures only "
                "the lower limit exists.",
                "h",
            )
        ),
    ),
)

MAINTAINABILITY = Table(
    "maintainability",
    "item with a repair time: by its selected fit, or as logged where that is `all_rejected`",
    key=ITEM,
    values=(
        Column("repairs", "integer", "The repairs that have ended."),
        Column("median_hours", "number", "Half of repairs end within this time.", "h"),
        Column("p90_hours", "number", "Nine repairs in ten end within this time.", "h"),
        Column("allowance_hours", "number", "The time that a repair is allowed, from the settings.", "h"),
        Column("overruns", "integer", "The repairs so far that took longer than the allowance."),
        Column("overrun_probability", "number", "The chance that a repair takes longer."),
        Column(
            "overruns_per_year", "number", "Overruns expected in 8,760 operating hours, at the item's MTBF."
        ),
    ),
)

CURVES = Table(
    "curves",
    "critical item (the worst 100 at most), variable and time, by its life model or selected repair fit",
    key=(*ITEM, _VARIABLE, _AGE),
    values=(
        *_with_limits(
            Column("reliability", "number", "R: the chance that a life, or a repair, lasts longer.")
        ),
        Column("density", "number", "The probability density; null where it is infinite.", "1/h"),
        Column(
            "hazard", "number", "The rate of ending among those that have lasted; null where infinite.", "1/h"
        ),
        Column(
            "phase",
            "text",
            "For lives, the part of the bathtub curve: `early_life` (the hazard is falling), `random` (about "
            "flat), `wear_out` (rising) or `failure_free` (before the location).",
            codes=Phase,
        ),
        Column(
            "maintainability", "number", "For repairs, M = 1 - R: the chance of being done within this time."
        ),
    ),
)

SURVIVAL = Table(
    "survival",
    "item in `curves` and length of a repair (200 at most): the Kaplan-Meier estimate",
    key=(*ITEM, _AGE),
    values=(Column("reliability", "number", "The share that lasts longer, assuming no distribution."),),
    is_public=False,
    is_sealed=False,
)


LIFE_TABLES = (ITEM_MODELS, FITS, FIT_TESTS, TRENDS, MAINTAINABILITY, CURVES, SURVIVAL)
