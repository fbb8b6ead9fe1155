"""Which assets are taken for sisters."""

import pytest
from sites import Run, stops_log

pytestmark = pytest.mark.slow

PUMPING, CONVEYING = ("seal", "impeller", "seal", "motor"), ("belt", "roller", "belt", "scraper")


def groups(work, header="Asset,Component,Date,Hours", extra=lambda asset, n: ()):
    rows = [
        (asset, part, f"2025-03-{n + 1:02}", 1, *extra(asset, n))
        for asset, parts in work.items()
        for n, part in enumerate(parts * 3)
    ]
    assets = Run(stops_log(rows, header)).assets
    found = assets.dropna(subset="sister_basis").groupby(["sister_basis", "sister_group"])["asset"]
    return [(basis, list(own)) for (basis, _), own in found]


def test_like_names_with_like_work_are_sisters():
    work = {"Pump 1": PUMPING, "PUMP-B": PUMPING, "Pump III": ("seal",), "Fan 1": PUMPING}
    assert groups(work) == [("guess", ["PUMP-B", "Pump 1", "Pump III"])]


def test_codes_that_say_nothing_are_told_apart_by_their_work():
    work = {"EQ-01": PUMPING, "EQ-02": CONVEYING, "EQ-03": PUMPING, "EQ-04": CONVEYING}
    assert groups(work) == [("guess", ["EQ-01", "EQ-03"]), ("guess", ["EQ-02", "EQ-04"])]


def test_a_model_column_decides_unless_it_is_the_products():
    work, header = dict.fromkeys(("Anna", "Berta", "Clara"), PUMPING), "Asset,Component,Date,Hours,Model"
    assert groups(work, header, lambda asset, n: ["X5" if asset < "C" else "X9"]) == [
        ("model", ["Anna", "Berta"])
    ]
    assert groups(work, header, lambda asset, n: [("X5", "X9")[n % 2]]) == []


def test_a_name_without_its_number_is_no_sister_of_the_numbered_ones():
    assert groups({"Pump": PUMPING, "Pump 1": PUMPING, "Pump 2": PUMPING}) == [
        ("guess", ["Pump 1", "Pump 2"])
    ]
