import numpy as np
import pandas as pd
import pytest
from sites import Run, log_of_lives, stops_log

from wearout.transforms.history.similar_names import similar_pairs


def found(run, reason):
    return run.findings[run.findings["reason"] == reason]


def off(reason):
    return f'findings.off = ["{reason}"]'


@pytest.mark.slow
def test_no_durations_gives_no_availability_and_ranks_by_cost_or_else_by_count():
    log = "Asset,Date,Cost\nA,2025-03-14,5\nA,2025-03-20,5\nB,2025-03-15,90"
    run = Run(log)
    assert found(run, "no_durations")["rows"].item() == 3
    assert run.kpis[["unplanned_hours", "availability", "mttr_hours"]].isna().all(axis=None)
    assert run.pareto.iloc[0][["asset", "ranked_by"]].tolist() == ["B", "cost"]
    assert Run(log, source="columns.cost = []").pareto.iloc[0][["asset", "ranked_by"]].tolist() == [
        "A",
        "count",
    ]
    assert list(Run(log, settings=off("no_durations")).kpis["availability"]) == [1, 1]


@pytest.mark.parametrize(("unknown", "expected"), [(2, []), (3, [["Z9", 3, 'failure = ["Z9"]']])])
@pytest.mark.slow
def test_unknown_kinds_past_a_fifth(unknown, expected):
    log = "Asset,Date,Work Type\n" + "".join(
        f"A,2025-03-1{at},{'Z9' if at < unknown else 'CM'}\n" for at in range(10)
    )
    assert found(Run(log), "unknown_kinds")[["subject", "rows", "remedy"]].to_numpy().tolist() == expected


@pytest.mark.slow
def test_a_suspect_stop_is_listed_with_both_figures_and_its_remedy_settles_it():
    stops = [
        ("A", "2025-04-01 00:00", "2025-04-09 00:00"),
        ("A", "2025-04-05 00:00", "2025-04-05 06:00"),
        ("B", "2025-04-01 00:00", "2025-04-11 00:00"),
    ]
    run = Run(stops_log(stops))
    finding, month = found(run, "suspect_stop").iloc[0], run.site_kpis.iloc[0]
    assert (len(run.findings), finding["asset"], finding["value"]) == (1, "A", 8)
    assert (month["unplanned_hours"], month["unplanned_hours_without_suspects"]) == (18 * 24, 10 * 24 + 6)
    settled = Run(stops_log(stops), corrections=f"action,target,field,value,reason\n{finding['remedy']}")
    assert (len(settled.findings), settled.site_kpis["availability"][0]) == (
        0,
        month["availability_without_suspects"],
    )


def test_an_asset_that_is_silent_before_and_after_one_day_is_found_once():
    burst = [("once", f"2025-06-10 {hour:02}:00", f"2025-06-10 {hour:02}:30") for hour in range(10)]
    run = Run(stops_log([("A", "2025-01-01", "2025-01-02"), *burst, ("A", "2025-12-30", "2025-12-31")]))
    assert list(found(run, "dormant")["remedy"]) == ["once,2025-06-10,2025-06-10"]


@pytest.mark.slow
def test_a_dormant_asset_leaves_the_pooled_figures_and_gets_no_job():
    def weekly(asset, first, weeks):
        return [
            (asset, day, day + pd.Timedelta(hours=at + 1))
            for at, day in enumerate(pd.date_range(first, periods=weeks, freq="7D"))
        ]

    log = stops_log(
        weekly("gone", "2025-01-01", 10) + weekly("new", "2025-10-01", 14) + weekly("quiet", "2025-01-01", 9)
    )
    run = Run(log)
    rows = found(run, "dormant")
    assert rows[["asset", "remedy"]].to_numpy().tolist() == [
        ["gone", "gone,,2025-03-05"],
        ["new", "new,2025-10-01,"],
    ]
    assert list(
        run.site_kpis.query("period in ('2025-06', '2025-12') and window == 'month'")["scheduled_hours"]
    ) == [720, 2 * 744]
    assert len(run.kpis) == 36
    assert run.advice.iloc[0][["asset", "action", "reason"]].tolist() == ["gone", "collect_data", "dormant"]
    assert "gone" not in set(run.schedule["asset"])
    assert Run(log, settings=off("dormant")).site_kpis["scheduled_hours"].iloc[-2] == 3 * 744
    assert found(Run(log, items="\n".join(["asset,installed,retired", *rows["remedy"]])), "dormant").empty


@pytest.mark.parametrize(("rows", "alike", "is_found"), [(20, 11, True), (20, 10, False), (19, 19, False)])
@pytest.mark.slow
def test_placeholder_duration(rows, alike, is_found):
    log = "Asset,Date,Minutes\n" + "".join(
        f"A{at},2025-03-31,{180 if at < alike else at}\n" for at in range(rows)
    )
    assert list(found(Run(log), "placeholder_duration")["subject"]) == ["3"] * is_found


@pytest.mark.slow
def test_repeat_failures_are_more_than_the_rate_explains():
    run = Run(
        log_of_lives(
            {
                ("bad repair", ""): [5, 900] * 6,
                ("just frequent", ""): [20, 50, 100] * 31,
                ("few", ""): [5, 1300] * 4,
            }
        )
    )
    assert found(run, "repeat_failures")[["asset", "rows"]].to_numpy().tolist() == [["bad repair", 6]]
    assert run.advice.iloc[0][["action", "reason"]].tolist() == ["investigate", "repeat_failures"]


@pytest.mark.slow
def test_coarse_dates_bar_a_verdict_on_wear_out():
    log = "Asset,Part,Date,Hours\n" + "".join(
        f"A,belt,{day.date()},{at + 1}\n"
        for at, day in enumerate(pd.date_range("2025-01-01", periods=14, freq="7D"))
    )
    log = (
        log.replace(",1\n", ",9\n").replace(",14\n", ",1\n").replace(",2\n", ",12\n").replace(",13\n", ",2\n")
    )
    run = Run(log, period="2025-03")
    assert list(found(run, "coarse_dates")["component"]) == ["belt"]
    assert (run.advice["reason"][0], run.advice["wear_out_probability"].isna()[0]) == ("coarse_dates", True)
    assert Run(log, period="2025-03", settings=off("coarse_dates")).advice["reason"][0] == "short_life"


@pytest.mark.slow
def test_near_misses_are_suggested_and_never_merged():
    log = "Asset,Date,Hours\nConveyor 2,2025-03-14,1\nConveyor 2,2025-03-15,2\nConveyer 2,2025-03-16,3"
    run = Run(log)
    assert len(run.kpis) == 2
    remedy = found(run, "similar_names")["remedy"].item()
    assert list(Run(log, corrections=f"action,target,field,value,reason\n{remedy}").kpis["asset"]) == [
        "Conveyor 2"
    ]


@pytest.mark.parametrize(
    ("one", "other", "is_near"),
    [
        ("Thrust bearing", "Thurst bearing", True),
        ("Compressor", "Compresor", True),
        ("P-101", "P101", True),
        ("Pump 7", "Pump 07", True),
        ("Mühle", "Muhle", True),
        ("bearing", "bearings", True),
        ("Pump 1", "Pump 2", False),
        ("Conveyor A", "Conveyor B", False),
        ("PressA", "PressB", False),
        ("Line 1-12", "Line 11-2", False),
        ("belt", "bolt", False),
    ],
)
def test_what_is_near(one, other, is_near):
    assert similar_pairs({one: 5, other: 1}) == [(other, one)] * is_near


def simulated_plant(seed, assets=200, parts=3):
    """Three clean years of parts with shapes from 1 to 4, and from 4 to 60 failures each."""
    rng, hours, rows = np.random.default_rng(seed), 3 * 8760, []
    for asset in range(assets):
        for part in range(parts):
            shape, mean = rng.choice([1, 1.5, 2.5, 4]), hours / np.exp(rng.uniform(np.log(4), np.log(60)))
            lives, repairs = rng.weibull(shape, 200), rng.lognormal(0.5, 0.8, 200)
            ends = np.cumsum(lives / lives.mean() * mean + repairs)
            times = [
                pd.Timestamp("2022-01-01") + pd.to_timedelta(each[ends < hours], "h").round("s")
                for each in (ends - repairs, ends)
            ]
            rows += [(f"M{asset}", f"part {part}", *pair) for pair in zip(*times, strict=True)]
    return Run(stops_log(rows, "Asset,Component,Start,End"))


@pytest.mark.parametrize(("seed", "parts"), [(1, 1), (2, 3), (3, 5)])
@pytest.mark.slow
def test_at_most_one_asset_in_twenty_of_a_clean_plant_gets_a_finding(seed, parts):
    findings = simulated_plant(seed, parts=parts).findings
    assert "" not in set(findings["asset"])
    assert findings["asset"].nunique() <= 200 * 0.05
