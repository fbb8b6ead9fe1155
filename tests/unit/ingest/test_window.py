"""Which month a run is for, and where its figures stop."""

from datetime import date

import pandas as pd
import pytest
from sites import Run, stops_log

from wearout.transforms.core.errors import InputError


def daily(first, last, *others):
    days = [*pd.date_range(first, last).date, *others]
    return stops_log([("A", f"{day} 08:00", f"{day} 09:00") for day in days])


def outcome(log, **options):
    window = Run(log, **options).window
    return window.period, str(pd.Timestamp(window.cutoff, unit="s").date()), window.provisional


@pytest.mark.slow
def test_a_log_that_stops_early_gives_the_month_before_or_a_provisional_one():
    log = daily("2025-01-01", "2025-03-20")
    assert outcome(log) == ("2025-02", "2025-03-01", None)
    assert outcome(log, period="2025-03") == ("2025-03", "2025-03-21", "log_stops_early")
    assert outcome(daily("2025-03-01", "2025-03-20")) == ("2025-03", "2025-03-21", "log_stops_early")
    assert outcome(daily("2025-01-01", "2025-03-30")) == ("2025-03", "2025-04-01", None)


def test_a_sparse_log_is_taken_as_complete():
    assert outcome(daily("2025-03-01", "2025-03-09")) == ("2025-03", "2025-04-01", None)
    weekly = [str(day.date()) for day in pd.date_range("2024-10-01", "2025-03-25", freq="7D")]
    assert outcome(daily("2024-09-24", "2024-09-24", *weekly)) == ("2025-03", "2025-04-01", None)


def test_one_long_gap_does_not_make_a_silence_usual():
    assert outcome(daily("2025-02-01", "2025-03-20", "2024-12-10")) == ("2025-02", "2025-03-01", None)


@pytest.mark.slow
def test_a_log_that_begins_in_mid_month_has_a_part_month_that_distorts_no_average():
    run = Run(daily("2025-01-22", "2025-03-31"))
    assert list(run.kpis["is_part_month"]) == [True, False, False]
    assert list(run.kpis["scheduled_hours"]) == [10 * 24, 28 * 24, 31 * 24]
    assert list(run.kpis["availability"]) == pytest.approx([23 / 24] * 3)
    assert run.site_kpis.query("window == 'year'")["availability"].item() == pytest.approx(23 / 24)
    assert not Run(daily("2025-01-02", "2025-03-31")).kpis["is_part_month"].any()


@pytest.mark.slow
def test_the_present_month_stops_at_the_start_of_today():
    log, today = daily("2025-01-01", "2025-03-20"), date(2025, 3, 20)
    assert outcome(log, today=today)[0] == "2025-02"
    run = Run(log, today=today, period="2025-03")
    assert (run.window.provisional, run.verdicts[-1], run.kpis["scheduled_hours"].iloc[-1]) == (
        "month_not_over",
        "later",
        19 * 24,
    )


def test_observed_until_overrides_the_silence():
    log = daily("2025-01-01", "2025-03-20")
    assert outcome(log, settings="site.observed_until = 2025-06-30") == ("2025-06", "2025-07-01", None)
    assert outcome(log, settings="site.observed_until = 2025-03-10", period="2025-03") == (
        "2025-03",
        "2025-03-11",
        "observed_until",
    )


@pytest.mark.slow
def test_future_dates_and_a_few_strays_do_not_set_the_period():
    assert outcome(daily("2025-01-01", "2025-03-31", "2091-01-01"))[0] == "2025-03"
    strays = [f"2025-08-{day}" for day in range(26, 32)]
    assert outcome(daily("2025-01-01", "2025-03-31", *strays[:5]))[0] == "2025-03"
    assert outcome(daily("2025-01-01", "2025-03-31", *strays))[0] == "2025-08"


@pytest.mark.slow
def test_a_month_after_the_log_ends_has_no_figures_and_a_far_one_fails():
    log = daily("2025-01-01", "2025-03-31")
    run = Run(log, period="2025-05")
    assert (run.window.provisional, run.kpis["period"].max()) == ("log_stops_early", "2025-03")
    with pytest.raises(
        InputError, match=r"ends on 2025-03-31, over 62 days before 2025-07(?s:.*)max_silent_days"
    ):
        Run(log, period="2025-07")
    assert Run(log, period="2025-07", settings="guards.max_silent_days = 100").window.period == "2025-07"


@pytest.mark.parametrize(
    ("period", "message"), [("2024-12", "observed from 2025-01-01"), ("2026-07", "no full day yet")]
)
def test_a_month_outside_the_log(period, message):
    with pytest.raises(InputError, match=message):
        Run(daily("2025-01-01", "2025-01-31"), period=period)


def test_an_end_is_kept_as_logged_but_hours_stop_at_the_cutoff():
    run = Run(
        stops_log(
            [("A", "2025-03-31 20:00", "2025-04-01 06:00"), ("A", "2025-04-01 00:00", "2025-04-01 01:00")]
        ),
        period="2025-03",
    )
    assert (run.verdicts, run.spans) == (["used", "later"], [("2025-03-31 20:00", "2025-04-01 06:00")])
    assert (run.events["downtime_hours"][0], run.kpis["unplanned_hours"][0]) == (4, 4)
    assert run.kpis["mttr_hours"].isna().all()
    assert run.items["longest_stop_hours"][0] == 4
