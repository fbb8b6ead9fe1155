"""`wearout explain` for the figures of page one that are no column of `kpis`, and for its twelve months."""

import re
from pathlib import Path

import pandas as pd
import pytest


def explained(wearout, *arguments):
    result = wearout("explain", "site", *arguments)
    assert result.code == 0, result.err
    return re.sub(" +", " ", result.out)


# In March the press is down for 15 hours and the oven for 8, never together. The press has 2 hours in January
# and 36 in February. Its repairs take 2, 45, 4 and 3 hours.
@pytest.mark.parametrize(
    ("arguments", "expected", "rows"),
    [
        ("all_up_availability", f"= {1 - 23 / 744:.6f}", [3, 4, 5, 6, 7]),
        ("unplanned_availability", "= 1 - 15 / 1480", [3, 4, 5, 6, 7]),
        ("median_downtime", "= 3.5\n", [6, 5, 3, 4]),
        ("mtbf", "Its range by chance", [3, 4, 5, 6, 7]),
        ("unplanned_hours --year", "give 53 hours down and 4 failures", [2, 3, 4, 5, 6]),
        ("failures --year", "as one\n = 4\n", [2, 3, 4, 5, 6]),
        ("mttr --year --asset Press", "= 54 / 4\n = 13.5", [2, 3, 4, 5, 6]),
    ],
)
def test_a_figure_of_page_one_leads_to_its_rows(wearout, site, arguments, expected, rows):
    shown = explained(wearout, *arguments.split())
    assert expected in shown
    assert [int(number) for number in re.findall(r"^ log.csv (\d+) ", shown, re.MULTILINE)] == rows


def test_pm_done_on_time_leads_to_its_jobs(wearout):
    """A service every week, of which that of 17 March is done a week late."""
    days = [
        day
        for day in pd.date_range("2024-10-07", "2025-03-31", freq="7D")
        if day != pd.Timestamp("2025-03-17")
    ]
    Path("site").mkdir()
    Path("site/log.csv").write_text(
        "Machine,Start,Hours,Work Type\n" + "".join(f"Press,{day:%F} 08:00,1,PM\n" for day in days)
    )
    Path("site/wearout.toml").write_text('[[sources]]\npath = "log.csv"\n')
    wearout.run("site")
    shown = explained(wearout, "pm_compliance")
    assert "= 3 / 4\n" in shown
    assert "Counted again, 3 of the 4 jobs" in shown
    assert re.search(r"log.csv 25 r\w+ Press PM 2025-03-17 00:00 late", shown)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("pm_compliance", "no job that can be judged"),
        ("all_up_availability --asset Press", "the whole site's"),
        ("failures --year --period 2025-01", "--run"),
    ],
)
def test_what_has_no_such_figure(wearout, site, arguments, cause):
    assert cause in wearout("explain", "site", *arguments.split()).err
