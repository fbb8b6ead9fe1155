"""Page one's five, the month's opening, and insights and actions from month to month."""

import numpy as np
import pandas as pd
import pytest
from plans import after, as_csv
from quiet_plants import SHAPES, QuietPlant
from readers import Page
from sites import Run, stops_log

from wearout.reports.wording.month import opening
from wearout.reports.wording.priorities import first_actions
from wearout.reports.wording.summary import as_mail, summarise
from wearout.transforms.core.errors import InputError
from wearout.transforms.insights.actions import judge_fix

pytestmark = pytest.mark.slow

LEAK = {"Asset": "Pump 3", "Component": "seal", "Failure mode": "leak"}


def run_of(log, period="2024-12", **options):
    return Run(log, settings="site.observed_until = 2024-12-31", period=period, **options)


def costed(*more):
    """Two years of ten jobs of 100 a month."""
    months = pd.period_range("2023-01", "2024-12", freq="M")
    rows = [
        ("AB"[day % 2], f"{month}-{2 * day + 1:02}", "CM", 100 + day, "Fixed it")
        for month in months
        for day in range(10)
    ]
    return run_of(stops_log([*rows, *more], "Asset,Date,Work Type,Cost,Description"))


def test_one_large_job_makes_the_month_though_its_count_is_ordinary():
    run = costed(("B", "2024-12-20", "PM", 9000, "Rebuild <b>main</b> drive"))
    assert opening(run.context).startswith(
        "December cost much more than usual: 10,045, against 1,045 in a typical month. Otherwise it was "
        "ordinary, with 10 failures"
    )
    first = first_actions(run.context)[0]
    assert "took 9,000 of the 10,045 in December" in first.finding
    assert "It was planned work" in first.finding
    assert "Rebuild <b>main</b> drive" in Page(run).section("overview")
    assert opening(costed().context).startswith("December was an ordinary month")


def test_the_loss_that_is_not_the_equipments_has_its_owner():
    causes = ["No material"] * 5 + ["Changeover"] * 2 + ["Mechanical failure"] * 3
    rows = [("Press", f"2024-12-{day + 1:02} 08:00", 1 + day / 100, causes[day % 10]) for day in range(30)]
    run = run_of(stops_log(rows, "Asset,Start,Hours,Reason"))
    owner = run.insights.query("kind == 'loss_owner'").iloc[0]
    assert owner["subject"] == "No material"
    assert owner["events"] == 21
    said = Page(run).section("insights")
    assert "are \u201cNo material\u201d (16.8 h) and \u201cChangeover\u201d (6.9 h)" in said
    assert "Of 30 stops in December, 9 were failures and 15 were for \u201cNo material\u201d." in said


def test_page_one_the_terminal_and_the_mail_say_the_same_five_with_none_twice():
    plant = QuietPlant(SHAPES["steady"], 0).with_gap(60).add(30, 1, **LEAK).add(150, 1, Component="cable")
    for n in (2, 4, 5):
        plant.add(40, 1, Asset=f"Pump {n}", Component=f"gland {n}")
    run = run_of(plant.log())
    chosen = run.priorities.merge(run.insights[["insight_id", "kind"]], "left")
    assert len(chosen) == 5
    assert chosen["kind"].value_counts().max() <= 2
    assert not chosen.duplicated(["asset", "component"]).any()
    texts = Page(run).section("overview"), str(summarise(run.context)), as_mail(run.context)[1]
    for text in texts:
        places = [text.index(each.title) for each in first_actions(run.context)]
        assert places == sorted(places)


def test_teams_are_never_ranked():
    plant = QuietPlant(SHAPES["steady"], 0)
    plant.rows["Crew"] = plant.random.choice(list("AAAAAABCD"), len(plant.rows))
    run = run_of(plant.log())
    assert "Crew" in set(run.event_groups["dimension"])
    assert "Crew" not in {*run.insights["dimension"], *run.site_pareto["dimension"]}


def test_the_sites_paretos_are_those_of_the_log():
    plant = QuietPlant(SHAPES["steady"], 0)
    plant.rows["Area"] = plant.random.choice(["north", "south", "yard"], len(plant.rows))
    pareto, year = run_of(plant.log()).site_pareto, plant.rows.query("day >= '2024-01-01'")
    for by, column in (("component", "Component"), ("mode", "Failure mode"), ("dimension", "Area")):
        assert (
            pareto[pareto["by"] == by].set_index("value")["orders"].to_dict()
            == year[column].value_counts().to_dict()
        )


@pytest.fixture(scope="module")
def mended():
    """A leak that came weekly until the end of May."""
    plant = QuietPlant(SHAPES["steady"], 0).add(160, **LEAK)
    is_leak = (plant.rows[list(LEAK)] == pd.Series(LEAK)).all(axis=1)
    plant.rows = plant.rows[~is_leak | (plant.rows["day"] < "2024-06-01")]
    log = plant.log()
    april = run_of(log, "2024-04")
    return log, april, april.insights.query("kind == 'chronic'")["insight_id"].iloc[0]


def test_an_insight_is_new_then_open_then_gone(mended):
    log, april, insight = mended
    may = after(april, run_of(log, "2024-05"))
    december = after(may, run_of(log))
    statuses = [
        run.insight_history.set_index("insight_id").loc[insight, "status"] for run in (april, may, december)
    ]
    assert statuses == ["new", "open", "gone"]
    assert "Open since April 2024" in Page(may).section("insights")
    assert "Gone since last month. Pump 3" in Page(december).section("insights")


def test_actions_are_open_overdue_or_judged(mended):
    log, april, insight = mended
    actions = [
        {"insight_id": insight, "owner": "Fitter", "done": "2024-05-31"},
        {"asset": "pump 1", "done": "2024-05-31"},
        {"asset": "Pump 1", "done": "2024-10-01"},
        {"asset": "Pump 2", "due": "2024-12-30", "action": "=Align it"},
        {"asset": "Pump 2", "due": "2025-01-10", "done": "2025-01-05"},
        {"insight_id": "chronic-000000", "due": "2025-01-10"},
    ]
    run = after(april, run_of(log, actions=as_csv(actions)))
    assert list(run.actions["status"]) == ["done", "done", "done", "overdue", "open", "open"]
    assert list(run.actions["outcome"].fillna("")) == [
        "worked",
        "no_change",
        "too_early",
        "",
        "",
        "not_found",
    ]
    assert "3 open, of which 1 overdue; 3 done, of which 1 shown to have worked" in Page(run).section(
        "overview"
    )
    assert "check row 7 of actions.csv" in Page(run).section("actions")


def test_a_fault_in_actions_csv_names_its_place():
    with pytest.raises(InputError, match=r"actions\.csv, row 2, insight_id: .* like chronic-3f9a1c"):
        run_of("Asset,Date\nA,2024-12-01\n", actions="insight_id,owner\nthe leak,Fitter\n")


def fixes(cut, rate):
    """Fix the worst of twenty like items after a bad half-year. Its rate then falls by `cut`."""
    random, outcomes = np.random.default_rng(0), []
    for _ in range(300):
        counts = random.poisson(random.gamma(rate, 1, (20, 18))).astype(float)
        worst = counts[counts[:, -6:].sum(axis=1).argmax()]
        later = random.poisson(random.gamma(rate, 1, 6) * (1 - cut)).sum()
        outcomes.append(judge_fix(worst, np.ones(18), later, 6).outcome)
    return pd.Series(outcomes).value_counts(normalize=True)


def test_a_fix_that_never_happened_is_rarely_a_success_and_a_real_one_mostly_is():
    assert fixes(0, 5).get("worked", 0) <= 0.05
    assert fixes(0.8, 5)["worked"] >= 0.7
    assert fixes(0.8, 0.1)["too_few"] >= 0.9


def test_a_stop_that_may_not_be_real_makes_no_insight():
    log = QuietPlant(SHAPES["steady"], 0).log() + b"Pump 2,seal,leak,2024-08-01 08:00:00,3300\n"
    run = run_of(log)
    assert "suspect_stop" in set(run.findings["reason"])
    assert "large_job" not in set(run.insights["kind"])
