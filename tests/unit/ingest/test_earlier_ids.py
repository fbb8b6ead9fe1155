"""A correction still finds its row after the row's id has changed with the mapping."""

import hashlib

import pytest
from sites import TOLERANT, Run

LOG = """\
Order,Machine,Start,Hours,Part,Cause,Cost,Note
W1,A1,2025-03-14 14:00,1.5,Seal,Leak,10,first
W2,A1,2025-03-14 14:00,1.5,Belt,Wear,20,second
W3,A1,2025-03-20 14:00,2,Seal,Leak,30,third
"""
BARE = "columns = { id = [], component = [], mode = [], cost = [], description = [] }"


def excluding(row_id):
    return f"action,target,reason\nexclude,{row_id},a drill"


def id_of(content):
    """The documented hash."""
    return "r" + hashlib.md5(content.encode()).hexdigest()[:16]


@pytest.mark.parametrize("row", range(3))
@pytest.mark.parametrize("then", [BARE, "columns.mode = []", "columns = { duration = [], cost = [] }"])
@pytest.mark.slow
def test_after_more_columns_are_mapped(then, row):
    earlier = Run(LOG, source=then).ledger["row_id"][row]
    run = Run(LOG, corrections=excluding(earlier))
    assert earlier not in set(run.ledger["row_id"])
    assert run.verdicts == ["excluded:correction" if at == row else "used" for at in range(3)]
    assert run.notes == []


@pytest.mark.parametrize(
    ("log", "content"),
    [
        ("Machine,Start\nA1,2025-03-13 14:00\nidem,2025-03-14 14:00", "|idem||||1741960800|||||"),
        ("Asset,Location,Start\nA1,Roof,2025-03-13 14:00\n,Roof,2025-03-14 14:00", "|||||1741960800|||||"),
        ("Machine,Start\nA1,2025-03-13 14:00\nA1,3/14/2025 2:00p", "|a1||||||||3/14/2025 2:00p|"),
        (
            'Machine,Start,Cost\nA1,2025-03-13 14:00,5\nA1,2025-03-14 14:00,"1.200,-"',
            "|a1||||1741960800|||-120000||",
        ),
    ],
    ids=["ditto", "fallback", "unreadable time", "dash"],
)
@pytest.mark.slow
def test_after_a_cell_is_read_better_than_the_first_release_read_it(log, content):
    run = Run(log, corrections=excluding(id_of(content)), settings=TOLERANT)
    assert run.verdicts == ["used", "excluded:correction"]


@pytest.mark.slow
def test_an_id_that_no_mapping_gives_is_still_noted():
    run = Run(LOG, corrections=excluding(id_of("no such row")))
    assert run.verdicts == ["used"] * 3
    assert "has no effect" in run.notes[0]
