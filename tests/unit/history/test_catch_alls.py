"""Names that are no machine keep their stops, and add no running time to the site's."""

import pandas as pd
import pytest
from sites import Run

from wearout.transforms.history.catch_alls import are_catch_alls
from wearout.transforms.history.similar_names import similar_pairs

APRIL = "[site]\nobserved_from = 2025-04-01\nobserved_until = 2025-04-30"


def found(rare, usual, registered=()):
    events = pd.DataFrame({"asset": [*rare, *usual * 8]})
    assets = pd.Index(events["asset"].unique())
    return list(assets[are_catch_alls(assets, events, registered, "Mill")])


@pytest.mark.parametrize(
    ("name", "others"),
    [
        ("Press 1 & 2", ["Press 1", "Press 2"]),
        ("Press 1/2", ["Press 1", "Press 2"]),
        ("Saw, Lathe", ["Saw", "Lathe"]),
        ("Horno A y B", ["Horno A", "Horno B"]),
        ("Voie 1, 3", ["Voie nord", "Voie sud"]),
        ("Non affecté", ["Saw"]),
        ("NOT ASSIGNED", ["Saw"]),
        ("Lain-lain", ["Saw"]),
        ("其他", ["Saw"]),
        ("???", ["Saw"]),
        ("Mill", ["Saw"]),
    ],
)
def test_lists_placeholders_and_the_site_itself_are_no_machines(name, others):
    assert found([name], others) == [name]


@pytest.mark.parametrize(
    "name", ["Pump, centrifugal", "Pick and place", "Pump 1/2", "General lathe", "NA", "4-2-1"]
)
def test_a_machine_may_have_a_comma_or_an_and_in_its_name(name):
    assert found([name], ["Pump 3", "Pump 4"]) == []


def test_a_pair_that_is_logged_as_often_as_its_peers_is_run_as_one():
    assert found([], ["Boiler 1 & 2", "Boiler 3", "Boiler 4"]) == []


def test_a_name_in_the_register_is_a_machine_and_so_is_the_only_name():
    assert found(["General"], ["Saw"], registered=["General"]) == []
    assert found(["General"], []) == []


@pytest.mark.slow
def test_their_stops_count_against_the_time_of_the_real_machines():
    names = ["Saw", "Lathe", "Saw + Lathe", "Various"]
    log = "Machine,Start,Hours\n" + "\n".join(
        f"{name},2025-04-0{at + 1} 08:00,9" for at, name in enumerate(names)
    )
    month = Run(log, settings=APRIL).site_kpis.iloc[0]
    assert month["assets"] == 2
    assert month["unplanned_hours"] == 36
    assert month["running_hours"] == 2 * (720 - 9)


def test_a_name_with_and_without_its_code_is_suggested_as_one():
    assert similar_pairs({"Press 1": 2, "Press 1 (100245)": 9}) == [("Press 1", "Press 1 (100245)")]
    assert similar_pairs({"Press": 2, "Press (100245)": 9, "Press (100377)": 9}) == []
