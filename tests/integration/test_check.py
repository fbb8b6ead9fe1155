"""`wearout check` and its questions, from the command line."""

import json
import shutil
from pathlib import Path

import pytest
import tomlkit
from sites import INPUTS


def test_each_option_has_the_figures_that_a_run_gives_once_its_settings_are_written(wearout):
    assert wearout("init", INPUTS / "exports/order-type-means-breakdown.csv", "--out", "site").code == 0
    question = wearout("check", "site", "--period", "2025-03", "--json").json["questions"][0]
    assert question["assumed"] == "failure"
    assert [option["effect"]["failures"] for option in question["options"]] == [14, 5]
    shown = wearout("check", "site", "--period", "2025-03").out
    assert question["text"] in shown
    assert "planned: Planned work" in shown

    for option in question["options"]:
        site = Path(shutil.copytree("site", option["id"]))
        settings = tomlkit.parse((site / "wearout.toml").read_text())
        for key, value in option["settings"].items():
            settings["sources"][0]["kinds"][key.removeprefix("kinds.")] = value
        (site / "wearout.toml").write_text(tomlkit.dumps(settings))
        assert "code" not in [each["id"] for each in wearout("check", site, "--json").json["questions"]]
        month = wearout.run(site, "--period", "2025-03").table("kpis").query("period == '2025-03'")
        for figure in ("failures", "unplanned_hours", "planned_hours"):
            assert month[figure].sum() == pytest.approx(option["effect"][figure])


def test_the_questions_are_printed_even_where_a_run_would_stop(wearout):
    assert wearout("init", INPUTS / "ambiguous-dates.tsv", "--out", "site").code == 2
    result = wearout("check", "site", "--json")
    printed = json.loads(result.out)
    assert result.code == 2
    assert "date_order" in printed["error"]
    (question,) = printed["questions"]
    assert question["assumed"] is None
    assert [option["id"] for option in question["options"]] == ["dmy", "mdy"]
    assert question["options"][0]["effect"]["period"] == "2025-04"


def test_a_site_that_is_not_there_still_gives_one_object(wearout):
    result = wearout("check", "nowhere", "--json")
    assert result.code == 2
    assert json.loads(result.out)["questions"] == []
