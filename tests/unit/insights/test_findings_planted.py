"""Each kind of insight finds what is planted in a simulated plant, and keeps quiet where nothing is."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest
from quiet_plants import END, SHAPES, QuietPlant, Shape, history_of
from scipy import stats
from sites import Run, stops_log

from wearout.transforms.insights.evidence import Evidence
from wearout.transforms.insights.kinds import KINDS

pytestmark = pytest.mark.slow

TESTED = ("bad_actors", "chronic", "sister_gap", "fleet_fault", "come_back", "time_pattern", "change")


def found(plant, *kinds):
    with np.errstate(all="ignore"):
        evidence = Evidence(*history_of(plant.log()))
        return [each for kind in kinds for each in KINDS[kind].find(evidence) or ()]


def steady(seed=0):
    return QuietPlant(SHAPES["steady"], seed)


def about(insights):
    return {(each.asset, each.component, each.subject) for each in insights}


def test_plants_with_nothing_to_find_mostly_get_no_insight():
    shapes = [SHAPES[name] for name in ("steady", "bursts of three", "two shifts, five days")]
    plants = [QuietPlant(shape, seed) for shape in shapes for seed in range(100, 107)]
    fired = Counter(kind for plant in plants for kind in {each.kind for each in found(plant, *TESTED)})
    assert max(fired.values(), default=0) <= 3


def test_a_fourfold_gap_to_the_sisters_is_found_with_its_counts():
    plant = steady().with_gap(40)
    (gap,) = [each for each in found(plant, "sister_gap") if not each.subject and each.component]
    counts = plant.rows.query("Component == 'impeller'")["Asset"].value_counts()
    assert (gap.asset, gap.component) == plant.gap
    assert gap.figures["events"] == len(gap.rows) == counts.pop("Pump 1")
    assert (gap.figures["fewest"], gap.figures["most"]) == (counts.min(), counts.max())


def test_a_machine_that_is_busier_in_everything_is_one_insight_and_not_one_for_each_part():
    assert about(found(steady().add(500, Asset="Pump 2"), "sister_gap")) == {("Pump 2", "", "")}


def test_the_few_machines_that_make_the_loss_are_named_and_one_long_stop_makes_none():
    shape = Shape(machines=20, years=1, orders_a_year=20)
    plant = QuietPlant(shape, 0).add(120, Asset="Pump 7", Component="belt").add(70, Asset="Pump 3")
    (worst,) = found(plant, "bad_actors")
    assert [name for name, _ in worst.figures["machines"]] == ["Pump 7", "Pump 3"]
    assert len(worst.rows) == plant.rows["Asset"].isin(["Pump 7", "Pump 3"]).sum()
    belts = len(plant.rows.query("Asset == 'Pump 7' and Component == 'belt'"))
    assert worst.figures["commonest"][0] == ("belt", "", belts)
    log = QuietPlant(shape, 0).log() + b"Pump 2,seal,leak,2024-12-25 08:00:00,150\n"
    with np.errstate(all="ignore"):
        assert KINDS["bad_actors"].find(Evidence(*history_of(log))) == []


def test_a_fault_that_keeps_coming_on_one_machine_is_chronic_and_one_bad_week_is_not():
    fault = {"Asset": "Pump 3", "Component": "seal", "Failure mode": "leak"}
    assert ("Pump 3", "seal", "leak") in about(found(steady().add(24, 1, **fault), "chronic"))
    assert not found(steady().add(24, 0.02, **fault), "chronic")


def test_a_fault_that_is_small_on_every_machine_is_a_fleet_fault_and_not_chronic():
    plant = steady().add(110, 1, Component="cable")
    assert ("", "cable", "") in about(found(plant, "fleet_fault"))
    assert not found(plant, "chronic", "sister_gap")


def test_failures_that_return_within_days_are_set_against_chance():
    plant = steady()
    again = plant.rows.sample(frac=0.3, random_state=0)
    plant.rows = pd.concat([plant.rows, again.assign(day=again["day"] + pd.Timedelta(days=3))]).query(
        "day < @END"
    )
    (site,) = [each for each in found(plant, "come_back") if not each.asset]
    weekly = 1 - np.exp(-7 * 1.3 * 60 / 8 / 365)
    assert site.figures["expected"] / site.figures["repairs"] == pytest.approx(weekly, rel=0.15)
    assert site.figures["came_back"] / site.figures["repairs"] > 0.3


def test_a_busy_weekday_stands_out_but_not_where_the_calendar_explains_it():
    plant = steady()
    mondays = plant.orders(1400).query("day.dt.day_of_week == 0")
    plant.rows = pd.concat([plant.rows, mondays])
    assert about(found(plant, "time_pattern")) == {("", "", "Monday")}
    shifts = "[{days = ['mon'], start = '0:00', end = '24:00'}, "
    shifts += "{days = ['tue', 'wed', 'thu', 'fri', 'sat', 'sun'], start = '6:00', end = '16:30'}]"
    run = Run(plant.log(), settings=f"site.observed_until = 2024-12-31\ncalendar.shifts = {shifts}")
    assert "Monday" not in set(run.insights["subject"])


def test_a_season_is_found_and_a_trend_is_none():
    plant = QuietPlant(Shape(years=7), 0)
    summer = plant.orders(2500).query("day.dt.month in (6, 7, 8)")
    assert not found(QuietPlant(Shape(years=7), 0).add(1500, 3.5).add(800, 1.5), "time_pattern")
    plant.rows = pd.concat([plant.rows, summer])
    assert about(found(plant, "time_pattern")) == {("", "", "Jun to Aug")}


def monthly(counts, hours=lambda month: 1):
    months = pd.period_range(end="2024-12", periods=len(counts), freq="M")
    rows = [
        ("Fan", f"{month}-{day + 1:02} 08:00", hours(nth) + day / 100)
        for nth, (month, count) in enumerate(zip(months, counts, strict=True))
        for day in range(count)
    ]
    run = Run(stops_log(rows, "Asset,Start,Hours"), settings="site.observed_until = 2024-12-31")
    return run.insights.query("kind == 'change'").merge(run.insight_history[["insight_id", "figures"]])


def test_a_rise_has_the_chance_of_the_exact_binomial_test_and_says_since_when():
    (change,) = monthly([1] * 22 + [6] * 5).itertuples()
    days = (END - pd.Timestamp("2022-10-01")).days
    assert '"since": "2024-08"' in change.figures
    (sudden,) = monthly([1] * 24 + [5] * 3).itertuples()
    down_lately, down_before = 3 * 5.1, 24
    share = (92 * 24 - down_lately) / (days * 24 - down_lately - down_before)
    assert sudden.chance == pytest.approx(stats.binomtest(15, 39, share, alternative="greater").pvalue)


def test_a_rise_that_began_half_a_year_ago_is_found_while_it_lasts():
    (change,) = monthly([2] * 6 + [15] * 6).itertuples()
    assert '"since": "2024-07"' in change.figures
    assert change.events == 90
    assert '"way": "worse"' not in "".join(monthly([2] * 6 + [25] * 3 + [2] * 3)["figures"])


def test_a_fall_and_longer_stops_are_changes_too():
    assert '"way": "better"' in monthly([9] * 24 + [1] * 3)["figures"].item()
    (longer,) = monthly([4] * 12, lambda month: 9 + month / 20 if month >= 9 else 1 + month / 20).itertuples()
    lengths = [(9 if month >= 9 else 1) + month / 20 + day / 100 for month in range(12) for day in range(4)]
    test = stats.mannwhitneyu(lengths[-12:], lengths[:-12], alternative="greater", method="asymptotic")
    assert longer.chance == pytest.approx(test.pvalue)


@pytest.mark.parametrize(
    "counts",
    [[0, 9, 0, 0, 8, 0, 0, 0, 10, 0, 0, 1, 0, 9, 0], [1, 1, 9]],
    ids=["it always came in bursts", "two months say nothing of what is usual"],
)
def test_what_is_no_news_is_no_change(counts):
    assert monthly(counts).empty
