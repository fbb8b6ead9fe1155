"""A sentence counts its own rows, agrees with the report, and names what can be acted on."""

import re

import pandas as pd
import pytest
from quiet_plants import SHAPES, QuietPlant, Shape
from sites import Run, stops_log

from wearout.reports.wording.insights import describe_insights
from wearout.reports.wording.month import opening
from wearout.reports.wording.priorities import first_actions

pytestmark = pytest.mark.slow

UNTIL = "site.observed_until = 2024-12-31\n"


def run_of(log, settings="", **options):
    return Run(log, settings=UNTIL + settings, period="2024-12", **options)


def said(run, kind):
    return [each for each in describe_insights(run.context, "new", "open") if each.kind == kind]


def rows_of(run, insight):
    return run.events.merge(run.insight_events[run.insight_events["insight_id"] == insight.id])


def test_each_sentence_gives_the_number_of_its_rows():
    plant = QuietPlant(Shape(machines=8), 0).with_gap(50).add(500, 1, Component="cable")
    plant.add(150, 0.5, Asset="Pump 2", Component="seal")
    mondays = plant.orders(2500).query("day.dt.day_of_week == 0")
    has_mended = (plant.rows["Asset"] == "Pump 5") & (plant.rows["day"] >= "2024-08-01")
    plant.rows = pd.concat([plant.rows[~has_mended], mondays.query("Asset != 'Pump 5'")])
    run = run_of(plant.add(500, 1, Asset="Pump 3").log())
    described = describe_insights(run.context, "new", "open")
    kinds = {"bad_actors", "chronic", "sister_gap", "fleet_fault", "time_pattern", "change"}
    assert {each.kind for each in described} >= kinds
    for each in described:
        assert re.search(rf"(?<![\d,.]){len(rows_of(run, each)):,}(?![\d%]|[.,]\d)", each.wording.finding), (
            each
        )


def test_a_lapsed_routine_leads_to_all_its_orders():
    days = pd.date_range(end="2024-06-04", periods=12, freq="14D").date
    rows = [("Fan", day, "PM", "Check belts") for day in days]
    rows += [
        ("Fan", day, "PM", "Clean screen")
        for day in pd.date_range("2024-01-03", "2024-12-31", freq="7D").date
    ]
    run = run_of(stops_log(rows, "Asset,Date,Work Type,Description"))
    (lapsed,) = said(run, "pm_lapsed")
    assert "in 12 orders altogether" in lapsed.wording.finding
    assert list(rows_of(run, lapsed)["description"]) == ["Check belts"] * 12


def test_delays_count_only_the_hours_that_nothing_else_covers():
    """Each day, a failure covers 08:00 to 10:00, and two delays cover 09:00 to 14:00 between them."""
    spans = (
        ("08:00", "10:00", "Mechanical failure"),
        ("09:00", "13:00", "No material"),
        ("12:00", "14:00", "Changeover"),
    )
    rows = [
        ("Press", f"2024-12-{day:02} {start}", f"2024-12-{day:02} {end}", reason)
        for day in range(1, 11)
        for start, end, reason in spans
    ]
    rows += [
        ("Press", f"2024-12-{day} 08:00", f"2024-12-{day} 08:{2 * day}", "Mechanical failure")
        for day in range(11, 20)
    ]
    (owner,) = said(run_of(stops_log(rows, "Asset,Start,End,Reason")), "loss_owner")
    finding = owner.wording.finding.replace("\u00a0", " ")
    assert "20 delays took 40.0 h, against 24.5 h for failures" in finding
    assert "\u201cNo material\u201d (30.0 h) and \u201cChangeover\u201d (10.0 h)" in finding


def test_a_large_job_is_set_against_the_hours_that_the_opening_gives():
    rows = [("Fan", f"2024-{month:02}-10 08:00", 1 + month / 10) for month in range(1, 12)]
    rows += [("Fan", "2024-11-30 20:00", 24), ("Pump", "2024-12-10 08:00", 60)]
    run = run_of(stops_log(rows, "Asset,Start,Hours"))
    assert "80.0\u00a0h" in opening(run.context)
    assert "took 60.0\u00a0h of the 80.0\u00a0h in December" in said(run, "large_job")[0].wording.finding


def typed(settings=""):
    """A log in a language that the vocabulary lacks, in which one word keeps coming."""
    plant = QuietPlant(Shape(years=1), 0)
    texts = ["kuljetin", "Kuljetin jumissa", "uusi KULJETIN", "done", *(f"vika {n} tuli" for n in range(6))]
    log = plant.rows[["Asset", "day"]].assign(Description=plant.random.choice(texts, len(plant.rows)))
    log["day"] += pd.to_timedelta(range(len(log)), "min")
    return log, run_of(log.rename(columns={"day": "Start"}).to_csv(index=False), settings)


def test_a_word_that_the_plant_uses_alone_gathers_the_texts_that_have_it():
    log, run = typed()
    (fault,) = said(run, "fleet_fault")
    assert "\u201ckuljetin\u201d" in fault.wording.title
    assert len(rows_of(run, fault)) == log["Description"].str.contains("kuljetin", case=False).sum()
    assert fault.quotes
    assert "done" not in set(run.site_pareto["value"])


def test_no_text_is_quoted_or_made_a_subject_where_the_plant_forbids_it():
    _, run = typed("report.show_order_text = false")
    for table in (run.insight_history, run.site_pareto):
        assert not re.search("kuljetin|vika", table.to_csv(), re.IGNORECASE)


def test_advice_on_a_whole_machine_names_its_commonest_fault():
    texts = ["zzq hums loudly", "zzq hums loudly", "zzq hums loudly", "qqz sits askew"] * 2
    rows = [
        ("Fan", f"2024-{month + 1:02}-10 08:00", 1 + month / 10, text) for month, text in enumerate(texts)
    ]
    (advice,) = first_actions(run_of(stops_log(rows, "Asset,Start,Hours,Description")).context)
    assert advice.asset == "Fan"
    assert advice.next_step == "Look first at \u201czzq hums loudly\u201d (6 orders)."


def test_projects_are_no_faults():
    plant = QuietPlant(SHAPES["steady"], 0)
    plant.rows["Work Type"] = "Breakdown"
    failures = len(plant.rows.query("day >= '2024-01-01'"))
    run = run_of(plant.add(300, 1, Component="guard", **{"Work Type": "Fabrication"}).log())
    assert (run.events["kind"] == "work").sum() == 300
    assert "guard" not in {*run.insights["component"], *run.site_pareto["value"]}
    assert set(run.site_pareto["all_orders"]) == {failures}


def test_names_that_are_no_machine_are_not_counted_among_the_machines():
    plant = QuietPlant(Shape(years=1), 0).add(200, Asset="Pump 1").add(150, Component="cable")
    run = run_of(plant.add(9, Asset="Various", Component="cable").log())
    assert "1 of 6 machines" in said(run, "bad_actors")[0].wording.finding
    assert "on 6 of 6 machines" in said(run, "fleet_fault")[0].wording.finding


def test_a_trade_given_as_the_fault_is_not_named_with_the_part():
    plant = QuietPlant(SHAPES["steady"], 0).add(150, 1, Component="chain")
    plant.rows["Failure mode"] = plant.random.choice(["Mechanical", "Electrical"], len(plant.rows))
    assert [each.wording.title for each in said(run_of(plant.log()), "fleet_fault")] == [
        "Across the site: chain"
    ]


def test_one_part_that_fails_on_many_machines_has_one_place_on_page_one():
    plant = QuietPlant(Shape(machines=12), 0).add(60, 1, Component="chain")
    for n in (1, 2, 3):
        plant.add(70, 1, Asset=f"Pump {n}", Component="chain")
    run = run_of(plant.log())
    assert len(run.insights.query("component == 'chain'")) > 2
    assert [each.title for each in first_actions(run.context) if "chain" in each.title] == [
        "Across the site: chain"
    ]


def test_orders_that_jump_every_eight_hours_are_put_down_to_the_shifts():
    days = pd.date_range("2024-01-01", "2024-12-31")
    hours = [*range(24), 6, 6, 6, 14, 14, 22, 22]
    starts = [
        day + pd.Timedelta(hours=hours[at % 31], minutes=at % 53) for at, day in enumerate(days.repeat(3))
    ]
    run = run_of(
        stops_log(
            [(f"Fan {at % 3}", start, at % 7 / 100 + 0.01) for at, start in enumerate(starts)],
            "Asset,Start,Hours",
        )
    )
    (peak,) = said(run, "time_pattern")
    assert peak.wording.title == "Orders peak in the hour from 06:00"
    assert "Orders also jump at 14:00 and 22:00" in peak.wording.finding


def test_the_worst_node_of_a_small_system_is_not_crowded_out_by_those_of_a_large_one():
    plant = QuietPlant(Shape(machines=2, years=1, orders_a_year=200), 0)
    plant.rows["Node number"] = plant.random.integers(10, 200, len(plant.rows))
    for node in range(6):
        plant.add(50, Asset="Pump 1", **{"Node number": node})
    run = run_of(plant.add(20, Asset="Pump 2", **{"Node number": 7}).log())
    nodes = run.insights.query("dimension == 'Node number'").groupby("asset")["subject"].agg(list)
    assert len(nodes["Pump 1"]) == 2
    assert nodes["Pump 2"] == ["7"]


def test_the_opening_names_the_machine_and_not_its_rows_with_no_part():
    rows = [("Kiln", "", "2024-12-02 08:00", 50), ("Kiln", "tyre", "2024-12-09 08:00", 10)]
    rows += [(f"Fan {n}", "belt", "2024-12-10 08:00", n) for n in (5, 15, 20)]
    run = run_of(stops_log(rows, "Asset,Component,Start,Hours"))
    assert opening(run.context).endswith("Kiln accounts for 60% of the loss.")
