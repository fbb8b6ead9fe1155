"""Made-up exports in the shapes that real ones have, each read with no settings.

`expected.json` names each one's trap, and gives its right figures.
"""

import json

import pytest
from sites import INPUTS, Run

from wearout.flows.sources.adding import add_logs
from wearout.flows.sources.collect import collect
from wearout.transforms.ingest.normalise import normalise, read_logs

FOLDER = INPUTS / "exports"
CASES = json.loads((FOLDER / "expected.json").read_text("utf-8"))


def run_of(case):
    period = None if "default_period" in case["expect"] else case["period"]
    return Run(*((FOLDER / name).read_bytes() for name in case["files"]), period=period)


@pytest.mark.parametrize("name", CASES)
@pytest.mark.slow
def test_an_export_gives_its_right_figures(name):
    case = CASES[name]
    run = run_of(case)
    month = run.kpis[run.kpis["period"] == case["period"]]
    figures = {
        **month[["failures", "unplanned_hours", "planned_hours", "cost"]].sum(),
        "assets": sorted(run.events["asset"].unique()),
        "events": len(run.events),
        "rejected": (run.ledger["status"] == "rejected").sum(),
        "default_period": run.window.period,
    }
    for figure, right in case["expect"].items():
        assert figures[figure] == (pytest.approx(right, 0.01) if isinstance(right, int | float) else right)
    if case.get("must_ask") or not case.get("may_ask"):
        assert bool(run.asked) == case.get("must_ask", False)


@pytest.mark.parametrize("name", CASES)
@pytest.mark.slow
def test_the_settings_that_init_writes_change_no_event_and_answer_no_question(name, tmp_path):
    case = CASES[name]
    add_logs(tmp_path, [FOLDER / file for file in case["files"]])
    guessed, inputs = (
        run_of(case),
        collect(tmp_path, None if "default_period" in case["expect"] else case["period"]),
    )
    written = normalise(inputs, read_logs(inputs))
    columns = ["event_id", "kind", "downtime_hours"]
    assert written.tables["events"][columns].to_csv() == guessed.events[columns].to_csv()
    assert [question.id for question in written.questions] == list(guessed.asked)
