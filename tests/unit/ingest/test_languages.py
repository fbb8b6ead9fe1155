"""A small log in each language, as a plant in that country would write and save it."""

import tomllib

import pytest
from sites import INPUTS, Run

LOGS = tomllib.loads((INPUTS / "languages.toml").read_text("utf-8"))


@pytest.mark.parametrize("is_legacy", [False, True], ids=["utf-8", "code page"])
@pytest.mark.parametrize("language", LOGS)
@pytest.mark.slow
def test_headers_kinds_dates_and_units_are_understood(language, is_legacy):
    case = LOGS[language]
    run = Run(case["log"].encode(case["encoding"] if is_legacy else "utf-8"))
    assert list(run.events["asset"]) == case["assets"] * 2
    assert list(run.events["kind"]) == ["failure", "planned", "delay", "failure"]
    assert list(run.events["downtime_hours"]) == [1.5, 1, 0.5, 0.75]
    assert {start[:7] for start, _ in run.spans} == {"2025-03"}
    assert run.verdicts == ["used"] * 4
    assert run.asked == {}
