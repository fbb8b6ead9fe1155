"""`verify`, `replay` and `explain` on an exported bag."""

import shutil
from pathlib import Path

import bagit
import pytest

BAG = Path("bag")


@pytest.fixture
def head(wearout, site):
    """Export the last run, and leave nothing else."""
    for bag, options in (("bag", ()), ("bare", ("--no-raw",))):
        assert wearout("export", "site", "2025-03", "--out", bag, *options).code == 0
    kept = (site / "archive/HEAD").read_text()
    shutil.rmtree(site)
    return kept


def test_a_bag_is_verified_replayed_and_explained_by_itself(wearout, head):
    assert (BAG / "bagit.txt").read_text().startswith("BagIt-Version: 1.0\n")
    bagit.Bag(str(BAG)).validate()
    (BAG / "data/run/.DS_Store").write_text("x")
    shutil.copy(BAG / "data/run/report.html", "received.html")
    assert wearout("verify", BAG, "--head", head, "--file", "received.html").code == 0
    assert "2025-03.r1 replays: " in wearout("replay", BAG, "2025-03", "--strict").out
    explained = wearout("explain", BAG, "availability").out
    assert "= 0.984543" in explained
    assert "log.csv is kept as bag/data/inputs/" in explained
    assert "this is an exported bag" in wearout("runs", BAG).err


def test_a_bag_without_inputs_is_counted_again_and_says_what_is_not_checked(wearout, head):
    assert wearout("verify", "bare", "--head", head).code == 0
    replayed = wearout("replay", "bare", "2025-03")
    assert replayed.code == 0
    assert "this bag has no inputs" in replayed.out
    assert wearout("replay", "bare", "2025-03", "--strict").code == 1
    assert "23 hours down" in wearout("explain", "bare", "availability").out


def test_a_changed_file_is_named_even_if_the_bag_is_hashed_again(wearout, head):
    shutil.copytree(BAG, "whole")
    for pattern, named in {
        "run/report.html": "data/run/report.html: changed",
        "run/manifest.json": "data/run/manifest.json: changed",
        "csv/kpis.csv": "data/csv/kpis.csv: changed",
        "inputs/*log.csv": "log.csv: changed",
        "previous/advice.parquet": "data/previous",
    }.items():
        (path,) = (BAG / "data").glob(pattern)
        path.write_bytes(path.read_bytes() + b" ")
        assert named in wearout("verify", BAG).err
        bagit.Bag(str(BAG)).save(manifests=True)
        assert named in wearout("verify", BAG).err
        shutil.rmtree(BAG)
        shutil.copytree("whole", BAG)
    (BAG / "data/note.txt").write_text("x")
    assert "data/note.txt: added" in wearout("verify", BAG).err
