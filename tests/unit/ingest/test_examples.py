"""The three studies' logs, and made-up exports with known answers, read with no settings."""

import pytest
from sites import INPUTS, Run, example_log

from wearout.transforms.ingest.notes import UndecidedError


def critical(run, level):
    rows = run.pareto.query("window == 'year' and level == @level and is_critical")
    return list(rows[level])


def test_steel_mill_matches_the_thesis_once_its_slips_are_mended():
    run = Run(example_log("steel-cold-mill"))
    assert len(run.events) == 63
    # The booked minutes add up to 19,237, of which one row's 194 span only 180 on the clock.
    assert run.events["downtime_hours"].sum() * 60 == pytest.approx(19_223)
    repaired = run.ledger.query("status == 'repaired'")
    assert list(repaired["row_number"] - 1) == [11, 12, 32, 47, 52]
    assert set(repaired["reason"]) == {"overnight"}
    assert critical(run, "asset") == ["MILL", "EXIT"]
    october = run.site_kpis.query("window == 'month' and period == '2019-10'").iloc[0]
    assert (october["availability"], october["all_up_availability"]) == pytest.approx(
        (0.981, 0.904), abs=5e-4
    )
    assert run.findings[["reason", "asset"]].to_numpy().tolist() == [["repeat_failures", "MILL"]]


@pytest.mark.slow
def test_transformer_rejects_31_november_and_blames_the_tap_changer():
    run = Run(example_log("utility-transformer"))
    assert len(run.ledger) == 108
    assert run.ledger.query("status != 'used'")[["row_number", "reason"]].to_numpy().tolist() == [
        [57, "impossible_date"]
    ]
    assert list(run.ledger.query("reason == 'duration_conflict'")["row_number"] - 1) == [45, 70, 102, 105]
    assert critical(run, "component")[0] == "Tap Changer"
    assert ("2006-01-04 21:00", "2006-01-05 00:00") in run.spans


def test_compressor_is_one_asset_and_its_year_slip_is_repaired():
    run = Run(example_log("ammonia-compressor"))
    assert (len(run.events), set(run.events["asset"]), run.events["component"].nunique()) == (44, {"site"}, 7)
    assert run.ledger.query("status != 'used'")[["row_number", "reason"]].to_numpy().tolist() == [
        [25, "end_from_duration"]
    ]
    assert run.spans.count(("2013-06-05 00:00", "2013-06-11 00:00")) == 1
    assert run.events["downtime_hours"].sum() == 3576  # The total of the printed TTRs.


@pytest.mark.slow
def test_sap_english_keeps_zeros_and_knows_a_missing_end():
    run = Run((INPUTS / "sap-english.csv").read_bytes())
    assert run.kpis[["asset", "failures", "unplanned_hours", "mttr_hours"]].to_numpy().tolist() == [
        ["007310", 2, 3.5, 3.5],
        ["007422", 2, 1.75, 0.875],
    ]
    assert run.spans[0][0] == "2025-06-02 22:15"
    assert run.spans[2] == ("2025-06-17 13:05", "")


@pytest.mark.slow
def test_sap_german_has_a_title_a_total_and_one_name_spelt_twice():
    run = Run((INPUTS / "sap-german-cp1252.csv").read_bytes())
    assert list(run.ledger.query("status == 'used'")["row_number"]) == [4, 5, 6]
    assert run.skipped == {1: "title", 7: "total"}
    assert run.kpis[["asset", "failures", "unplanned_hours"]].to_numpy().tolist() == [
        ["Förderer 2", 2, 2.25],
        ["Mühle 1", 1, 6.25],
    ]


def test_spanish_log_with_one_date_for_two_clocks():
    run = Run((INPUTS / "spanish-one-date.csv").read_bytes())
    assert run.verdicts == ["used", "used", "used", "duplicate:identical", "repaired:overnight"]
    assert run.kpis[["asset", "failures", "unplanned_hours", "planned_hours"]].to_numpy().tolist() == [
        ["Horno", 1, 2.5, 4],
        ["Prensa 1", 1, 2.5, 0],
    ]


def test_ambiguous_dates_need_their_setting():
    log = (INPUTS / "ambiguous-dates.tsv").read_bytes()
    with pytest.raises(UndecidedError, match=r"row 2: 04/03/2025\)\.\nSet date_order"):
        Run(log)
    run = Run(log, source='date_order = "dmy"')
    assert [start[:7] for start, _ in run.spans] == ["2025-02", "2025-03", "2025-04"]
    assert run.kpis["unplanned_hours"].sum() * 60 == pytest.approx(155)
