"""An hour, shift, weekday or season that stands out."""

from typing import NamedTuple

import numpy as np
from scipy import special

from wearout.transforms.core.arrays import Bools, Floats, Ints
from wearout.transforms.core.localtime import DAY, HOUR, month_number, to_wall
from wearout.transforms.history.calendar import scheduled_time
from wearout.transforms.insights.evidence import MONTHS, YEAR, Evidence
from wearout.transforms.insights.facets import Facet, Sort
from wearout.transforms.insights.kind import Insight, InsightKind, Wording, Words
from wearout.transforms.insights.statistics import FALSE_ALARMS, chance_of_excess
from wearout.transforms.tables.codes import Span

RULE = (
    "Over three years, the busiest hour, weekday or shift has 1.15 times the others' unplanned orders per "
    "scheduled hour, and 1.4 times the quietest's; beyond chance by a binomial test that allows for bursts "
    "from week to week. It is still so in the last twelve months. One with under a fifth of the usual "
    "orders is taken to be no working time. A season has 1.3 times the failures of the months around it, by "
    "a t-test over three years or more."
)

_FEWEST_EVENTS = 40
_CLOSED_SHARE = 0.2
_LEAST_RATIO, _LEAST_SPREAD = 1.15, 1.4
_DEFAULT_TIME_SHARE = 0.3
_FEWEST_LATELY = 5
_SHIFT_HOURS, _JUMP = (8, 12, 16), 1.4
_FEWEST_YEARS, _SEASON_RATIO = 3, 1.3
_CYCLES = 4
"""Hours, weekdays, shifts and seasons share the false alarms."""


class _Cycle(NamedTuple):
    name: str
    bins: Ints
    """Each event's, or -1."""
    exposure: Floats | Ints
    facet: Facet | None = None


def find(evidence: Evidence) -> list[Insight] | None:
    if evidence.is_unplanned.sum() < _FEWEST_EVENTS:
        return None
    found = [_peak(evidence, cycle) for cycle in _cycles(evidence)]
    return [each for each in (*found, _season(evidence)) if each]


def _cycles(evidence: Evidence) -> list[_Cycle]:
    window, wall = evidence.window, evidence.wall
    edges = np.arange(window.since(MONTHS), window.cutoff + 1, HOUR)
    scheduled = np.diff(scheduled_time(evidence.settings.calendar, window).before(edges))
    begins = to_wall(edges[:-1].astype(float), window.timezone)
    cycles = []
    # A log of months or weeks dates all its rows on one day of each.
    if len(np.unique(wall[-1000:] // DAY % 28)) > 4:
        cycles.append(_Cycle("weekday", _weekday(wall), np.bincount(_weekday(begins), scheduled, 7)))
    has_clock = ~evidence.events["is_date_only"].to_numpy(bool)
    minutes = np.bincount((wall[has_clock & evidence.is_unplanned] % DAY // 60).astype(int), minlength=1)
    if minutes.max() < _DEFAULT_TIME_SHARE * minutes.sum():
        cycles.append(
            _Cycle("hour", np.where(has_clock, _hour(wall), -1), np.bincount(_hour(begins), scheduled, 24))
        )
    shifts = [each for each in evidence.facets.dimensions if each.sort == Sort.SHIFT]
    return cycles + [_Cycle("shift", each.codes, np.ones(len(each)), each) for each in shifts[:1]]


def _hour(wall: Floats) -> Ints:
    return (wall % DAY // HOUR).astype(np.int64)


def _weekday(wall: Floats) -> Ints:
    return (wall // DAY + 3).astype(np.int64) % 7


def _peak(evidence: Evidence, cycle: _Cycle) -> Insight | None:
    is_counted = evidence.is_unplanned & evidence.is_onset & (cycle.bins >= 0)
    if is_counted.sum() < _FEWEST_EVENTS:
        return None
    size, week = len(cycle.exposure), (evidence.wall[is_counted] // (7 * DAY)).astype(int)
    weekly = np.bincount(
        (week - week.min()) * size + cycle.bins[is_counted], minlength=(np.ptp(week) + 1) * size
    )
    weekly = weekly.reshape(-1, size)
    counts = weekly.sum(axis=0)
    rates = np.where(cycle.exposure > 0, counts / cycle.exposure, 0)
    usual = (rates * counts).sum() / counts.sum()
    bins = np.flatnonzero(rates >= _CLOSED_SHARE * usual)
    if len(bins) < 2:
        return None
    peak, trough = bins[rates[bins].argmax()], bins[rates[bins].argmin()]
    share, others = cycle.exposure[peak] / cycle.exposure[bins].sum(), counts[bins].sum() - counts[peak]
    ratio = counts[peak] / share / (others / (1 - share))
    by_week = weekly[:, bins].sum(axis=1)
    taken = counts[peak] / by_week.sum()
    bursts = ((weekly[:, peak] - taken * by_week) ** 2).sum() / (by_week.sum() * taken * (1 - taken))
    chance = float(chance_of_excess(counts[peak], others, share, max(bursts, 1))) * len(bins) * _CYCLES
    if chance > FALSE_ALARMS or ratio < _LEAST_RATIO or rates[peak] < _LEAST_SPREAD * rates[trough]:
        return None
    lately = np.bincount(cycle.bins[is_counted & evidence.in_year], minlength=size)
    if lately[peak] < max(_FEWEST_LATELY, _LEAST_RATIO * share * lately[bins].sum()):
        return None

    def name(at: int) -> str:
        if cycle.facet:
            return str(cycle.facet.subjects[at])
        return f"{at:02}:00" if cycle.name == "hour" else _WEEKDAYS[at]

    figures = {
        "cycle": cycle.name,
        "peak": peak,
        "trough": trough,
        "quietest": name(trough),
        "events": counts[peak],
        "fewest": counts[trough],
        "others": others / (len(bins) - 1),
        "bins": len(bins),
        "spread": rates[peak] / rates[trough],
        "months": np.count_nonzero(evidence.exposure.any(axis=0)),
    }
    if cycle.name == "hour":
        figures["shift_starts"] = [name(at) for at in _shift_starts(rates, peak, rates[bins].mean())]
    dimension = cycle.facet.dimension if cycle.facet else ""
    return _insight(
        evidence, is_counted & (cycle.bins == peak), ratio, figures, dimension, name(peak), chance
    )


def _shift_starts(rates: Floats, peak: int, mean: float) -> list[int]:
    """Find the hours, a shift or two after the peak, at which the orders jump as they do at the peak."""
    jumps = (rates >= _JUMP * np.roll(rates, 1)) & (rates >= mean)
    return sorted(at for after in _SHIFT_HOURS if jumps[peak] and jumps[at := (peak + after) % 24])


_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def _season(evidence: Evidence) -> Insight | None:
    """Compare each run of three months with the nine around it, so that a trend is taken for no season."""
    months = evidence.site_kpis(Span.MONTH)
    months = months[months["scheduled_hours"] > 0].tail(10 * YEAR)
    numbers = np.array([month_number(period) for period in months["period"]])
    if len(numbers) < (_FEWEST_YEARS + 1) * YEAR - 1 or np.ptp(numbers) >= len(numbers):
        return None
    failures, hours = (
        np.lib.stride_tricks.sliding_window_view(months[name].to_numpy(float), YEAR)
        for name in ("failures", "scheduled_hours")
    )
    inside = [each[:, 4:7].sum(axis=1) for each in (failures, hours)]
    outside = [failures.sum(axis=1) - inside[0], hours.sum(axis=1) - inside[1]]
    logs = np.log((inside[0] + 0.5) / inside[1] * outside[1] / (outside[0] + 1.5))
    first_month, tests = numbers[4 : len(logs) + 4] % YEAR, []
    for first in range(YEAR):
        own = logs[first_month == first]
        noise = np.mean(1 / (inside[0][first_month == first] + 0.5))
        error = np.sqrt(max(own.var(ddof=1), noise) / len(own))
        tests.append((special.stdtr(len(own) - 1, -own.mean() / error), first, np.exp(own.mean()), len(own)))
    chance, first, ratio, years = min(tests)
    if chance * YEAR * _CYCLES > FALSE_ALARMS or ratio < _SEASON_RATIO:
        return None
    is_peak = _in_season(evidence, first) & evidence.in_year
    figures = {"cycle": "season", "peak": first, "spread": ratio, "years": years, "events": is_peak.sum()}
    subject = f"{_MONTHS[first]} to {_MONTHS[(first + 2) % YEAR]}"
    return _insight(evidence, is_peak, ratio, figures, "", subject, chance * YEAR * _CYCLES)


def _in_season(evidence: Evidence, first: int) -> Bools:
    return (
        evidence.is_failure
        & evidence.is_onset
        & ((month_number(evidence.window.period) - evidence.age - first) % YEAR < 3)
    )


def _insight(
    evidence: Evidence,
    is_peak: Bools,
    ratio: float,
    figures: dict[str, object],
    dimension: str,
    subject: str,
    chance: float,
) -> Insight:
    excess = 1 - 1 / ratio
    loss = evidence.in_a_year(excess * evidence.capped_size[is_peak].sum())
    return Insight(
        "time_pattern",
        loss,
        evidence.unit,
        figures,
        dimension=dimension,
        subject=subject,
        weight=0.08 * excess * evidence.weight_of(is_peak),
        chance=chance,
        rows=evidence.rows(is_peak),
        identity=(str(figures["cycle"]),),
    )


def describe(t: Words, insight: Insight) -> Wording:
    figures, spread = insight.figures, t.times(insight.figures["spread"])
    if figures["cycle"] == "season":
        first, last = (t.date(f"2001-{(figures['peak'] + n) % YEAR + 1:02}", "LLLL") for n in (0, 2))
        finding = t(
            "Over {years} years, {first} to {last} has had {times} the failures of the other months.",
            years=t.number(figures["years"]),
            first=first,
            last=last,
            times=spread,
        )
        finding += " " + t("In {span} they had {n}.", span=t.span, n=t.number(figures["events"]))
        step = t(
            "Do the routines for the parts that fail then, and stock their spares, before {first}.",
            first=first,
        )
        return Wording(
            t("Failures peak from {first} to {last}", first=first, last=last), finding, step, t("Planner")
        )

    if figures["cycle"] == "weekday":
        peak, trough = (t.date(f"2001-01-{figures[name] + 1:02}", "EEEE") for name in ("peak", "trough"))
        title = t("{weekday} is the busiest day", weekday=peak)
    elif figures["cycle"] == "hour":
        peak, trough = (
            t("the hour from {time}", time=each) for each in (insight.subject, figures["quietest"])
        )
        title = t("Orders peak in {hour}", hour=peak)
    else:
        peak, trough = (t("shift {name}", name=each) for each in (insight.subject, figures["quietest"]))
        title = t("Orders peak on {shift}", shift=peak)
    values = {"months": t.number(figures["months"]), "peak": peak, "trough": trough}
    values |= {name: t.number(figures[name]) for name in ("events", "others", "fewest")}
    if figures["bins"] > 2:
        finding = t(
            "Over {months} months, {peak} had {events} failures and other calls. The others had {others} on "
            "average, and {trough} had {fewest}.",
            **values,
        )
    else:
        finding = t(
            "Over {months} months, {peak} had {events} failures and other calls, and {trough} had {fewest}.",
            **values,
        )
    step = t(
        "See whether the plant just runs more then, or logs more. If not, watch start-ups and hand-overs at "
        "that time, and have the crew on hand."
    )
    if starts := figures.get("shift_starts"):
        finding += " " + t("Orders also jump at {times}, as when a shift begins.", times=t.listing(starts))
        step = t(
            "Watch a few changes of shift: do machines fail as they start, or are faults left for the "
            "next crew?"
        )
    return Wording(title, finding, step, t("Maintenance supervisor"))


def scope(evidence: Evidence, insight: Insight) -> Bools:
    cycle, peak = insight.figures["cycle"], insight.figures["peak"]
    if cycle == "season":
        return _in_season(evidence, peak)
    if cycle == "shift":
        return evidence.is_unplanned & evidence.select("", "", insight.dimension, insight.subject)
    return evidence.is_unplanned & ((_hour if cycle == "hour" else _weekday)(evidence.wall) == peak)


KIND = InsightKind(
    "time_pattern", RULE, find, describe, lambda t: t("whether some times are worse than others"), scope
)
