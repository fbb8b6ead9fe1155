"""A step gets and gives only the tables that it declares."""

from dataclasses import replace
from importlib.util import find_spec

import pytest
from sites import Run

from wearout.transforms.pipeline import STEPS, WRITERS, steps_for
from wearout.transforms.tables.catalogue import TABLES

LOG = "Asset,Start,End\nA,2025-03-14 08:00,2025-03-14 10:00\n"


def test_every_table_has_one_writer_which_runs_before_its_readers():
    written = {name for name, writer in WRITERS.items() if writer == "ingest"}
    for step in STEPS:
        writes = {table.name for table in step.writes}
        assert set(step.reads) <= written
        assert not writes & written
        written |= writes
    assert written == TABLES.keys()


@pytest.mark.parametrize("name", sorted(set(WRITERS.values())))
def test_a_step_has_the_name_of_its_package(name):
    assert find_spec(f"wearout.transforms.{name}")


def test_a_step_cannot_read_a_table_that_it_does_not_declare():
    run, (history,) = Run(LOG), steps_for("history")
    without_ledger = replace(history, reads=[name for name in history.reads if name != "ledger"])
    with pytest.raises(KeyError, match="ledger"):
        without_ledger.run(run.tables, run.window, run.inputs)


def test_a_step_cannot_write_a_table_that_it_does_not_declare():
    run, (history,) = Run(LOG), steps_for("history")
    without_kpis = replace(history, writes=tuple(table for table in history.writes if table.name != "kpis"))
    with pytest.raises(ValueError, match="kpis"):
        without_kpis.run(run.tables, run.window, run.inputs)


def test_only_the_steps_that_one_depends_on_run_before_it():
    assert [step.name for step in steps_for("systems")] == ["history", "life", "systems"]
