"""Each event's share of the monthly figures, against painting the log hour by hour."""

from collections import Counter

import pandas as pd
from hypothesis import given
from hypothesis import strategies as st
from sites import Run, stops_log

from wearout.transforms.highlights.shares import event_shares

START, HOURS = pd.Timestamp("2025-01-01"), 24 * 90
SETTINGS = "site = { observed_from = 2025-01-01, observed_until = 2025-03-31 }"
CODES = {"failure": "CM", "planned": "PM", "delay": "No material"}

rows = st.lists(
    st.tuples(
        st.sampled_from("AB"), st.sampled_from(list(CODES)), st.integers(0, HOURS - 1), st.integers(1, 900)
    ),
    min_size=1,
    max_size=12,
    unique_by=lambda row: row[2],
)


def run_of(events):
    log = [(asset, START + pd.Timedelta(hours=at), hours, CODES[kind]) for asset, kind, at, hours in events]
    kinds = "\n".join(f'kinds.{kind} = ["{code}"]' for kind, code in CODES.items())
    return Run(
        stops_log(log, "Asset,Start,Hours,Work Type"), source=kinds, settings=SETTINGS, period="2025-03"
    )


def shares_of(run):
    assert len(run.kpis)
    return event_shares(run.tables, run.window, run.inputs.settings.calendar)


@given(rows)
def test_the_hours_of_any_asset_kind_and_month_are_those_of_the_painted_log(events):
    run = run_of(events)
    seconds = shares_of(run).seconds.join(run.events[["asset", "kind"]], on="event")
    found = (seconds.groupby(["asset", "kind", "month"])["seconds"].sum() // 3600).to_dict()

    # Failure rows that overlap are one stop, which has its hours from its first row's start.
    stops = []
    for asset, kind, at, hours in sorted(events, key=lambda row: row[2]):
        joined = [stop for stop in stops if kind == "failure" and stop[:2] == [asset, kind] and at <= stop[3]]
        if joined:
            joined[0][3] = max(joined[0][3], at + hours)
        else:
            stops.append([asset, kind, at, at + hours])
    owner = {}
    for asset, kind, since, until in sorted(stops, key=lambda stop: stop[1] == "delay"):
        for hour in range(since, min(until, HOURS)):
            owner.setdefault((asset, hour), kind)
    months = (START + pd.to_timedelta(range(HOURS), "h")).month - 1
    assert found == Counter((asset, kind, months[hour]) for (asset, hour), kind in owner.items())


def test_a_stop_of_several_rows_goes_to_its_first_and_is_split_at_the_months_end():
    shares = shares_of(run_of([("A", "failure", 740, 3), ("A", "failure", 742, 8), ("A", "failure", 800, 1)]))
    assert shares.seconds.to_numpy().tolist() == [[0, 0, 4 * 3600], [0, 1, 6 * 3600], [2, 1, 3600]]
    assert list(shares.events["leader"]) == [0, 0, 2]
    assert list(shares.events["month"]) == [0, 0, 1]
    assert list(shares.events["repair_seconds"].fillna(-1)) == [10 * 3600, -1, 3600]
