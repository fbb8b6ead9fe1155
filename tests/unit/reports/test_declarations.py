"""The report may read only the tables that it declares."""

import pytest

from wearout.reports.tables import TABLES_READ, ReportTables
from wearout.transforms.tables.catalogue import TABLES


def test_every_table_that_the_report_reads_exists():
    assert set(TABLES_READ) <= set(TABLES)


def test_an_undeclared_table_is_refused():
    with pytest.raises(KeyError, match="TABLES_READ must list it"):
        ReportTables({"noted_actions": object()}, "2025-01")["noted_actions"]
