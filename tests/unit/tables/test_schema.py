"""A frame is held to its table's key and codes."""

from dataclasses import replace

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wearout.transforms.tables.catalogue import TABLES
from wearout.transforms.tables.codes import Span
from wearout.transforms.tables.schema import ASSET, Column, Table

TABLE = Table(
    "stoppages",
    "asset and number",
    key=(ASSET, Column("number", "integer", "")),
    values=(Column("window", "text", "", codes=Span),),
)


def stored(rows, table=TABLE):
    return table.as_stored(pd.DataFrame(rows, columns=table.names), "UTC")


@given(st.lists(st.tuples(st.sampled_from(["A", "B", "", None]), st.integers(0, 3)), max_size=6))
def test_a_frame_is_refused_exactly_when_its_key_repeats(keys):
    rows = [(*key, "month") for key in keys]
    if len(set(keys)) == len(keys):
        assert len(stored(rows)) == len(keys)
    else:
        with pytest.raises(ValueError, match="stoppages repeats a value of its key"):
            stored(rows)


def test_a_key_with_more_combinations_than_an_integer_holds_is_still_checked():
    wide = Table("wide", "", key=tuple(Column(f"c{at}", "integer", "") for at in range(66)), values=())
    # The last two rows differ only in the first column, whose bit a 64-bit integer would lose.
    rows = [[1] * 66, [0] * 66, [1] + [0] * 65]
    assert len(stored(rows, wide)) == 3
    with pytest.raises(ValueError, match="repeats"):
        stored([*rows, rows[1]], wide)


def test_an_undeclared_code_is_refused_but_a_null_is_not():
    assert stored([("A", 1, Span.YEAR), ("A", 2, None)])["window"].fillna("").tolist() == ["year", ""]
    with pytest.raises(ValueError, match=r"undeclared codes in window: \['week'\]"):
        stored([("A", 1, "week")])


BLANK = '""'


def test_the_meaning_of_a_public_column_names_each_of_its_codes():
    columns = [column for table in TABLES.values() if table.is_public for column in table.columns]
    missing = {
        (each.name, code)
        for each in columns
        for code in each.codes
        if f"`{code or BLANK}`" not in each.meaning
    }
    assert missing == set()


def test_a_fault_in_a_private_table_warns_and_does_not_stop_the_run():
    with pytest.warns(UserWarning, match="repeats"):
        assert len(stored([("A", 1, "year")] * 2, replace(TABLE, is_public=False))) == 2
