"""Cumulative exports are kept as their differences, and come back byte for byte."""

import hashlib
import random
from pathlib import Path

import pandas as pd
import pytest

from wearout.flows.archive import originals
from wearout.flows.archive.manifest import Original
from wearout.flows.archive.originals import Originals
from wearout.flows.errors import ArchiveError
from wearout.transforms.settings.inputs import InputFile


def keep(folder, contents):
    """As one run after another would."""
    earlier = []
    for content in contents:
        file = InputFile("log", "log.csv", content)
        Originals(folder / "raw").add([file], earlier, folder)
        earlier = [Original(role="log", name=file.name, source=0, sha256=file.sha256, bytes=len(content))]
    return [hashlib.sha256(content).hexdigest() for content in contents]


def lines(count):
    draw = random.Random(1)
    return [f"{number},Press,{draw.randbytes(16).hex()},closed\r\n".encode() for number in range(count)]


@pytest.mark.parametrize("order", [1, -1], ids=["oldest first", "newest first"])
def test_exports_take_room_for_their_new_rows_only(tmp_path, order):
    rows = lines(12_000)
    exports = [
        b"".join(
            [*rows[: end - 20], *(row.replace(b"closed", b"open") for row in rows[end - 20 : end])][::order]
        )
        for end in range(1_000, 12_001, 1_000)
    ]
    hashes = keep(tmp_path, exports)
    assert [Originals(tmp_path / "raw").read(each) for each in hashes] == exports
    # No way of keeping them could take less than the 16 random bytes of each row.
    assert sum(path.stat().st_size for path in (tmp_path / "raw").iterdir()) < 1.5 * 16 * len(rows)


def test_what_is_small_or_will_not_shrink_is_kept_plain(tmp_path):
    contents = [b"", b"a,b\n" * 100, random.Random(1).randbytes(100_000)]
    hashes = keep(tmp_path, contents)
    assert [(tmp_path / "raw" / each).read_bytes() for each in hashes] == contents


def test_a_damaged_file_costs_only_its_own_chain_and_nothing_is_built_on_it(tmp_path, monkeypatch):
    monkeypatch.setattr(originals, "_LONGEST_CHAIN", 2)
    exports = [b"".join(lines(count)) for count in (1_000, 1_100, 1_200, 1_300)]
    first, second, third = keep(tmp_path, exports[:3])
    (tmp_path / "raw" / f"{first}.zst").unlink()
    with pytest.raises(ArchiveError):
        Originals(tmp_path / "raw").read(second)
    assert Originals(tmp_path / "raw").read(third) == exports[2]
    fourth = keep(tmp_path, [exports[1], exports[3]])[1]
    assert Originals(tmp_path / "raw").read(fourth) == exports[3]


def test_an_export_that_the_archive_has_is_not_kept_twice(wearout):
    def export(last_day):
        days = pd.date_range("2025-01-01", last_day)
        rows = (f"Machine {number},{day:%F} 08:00,1\n" for day in days for number in range(25))
        Path("log.csv").write_text("Asset,Start,Hours\n" + "".join(rows))
        return Path("log.csv").read_bytes()

    export("2025-02-28")
    wearout.run("log.csv", "--out", "site")
    never_run = export("2025-03-15")
    assert "The archive keeps the old one" in wearout("init", "log.csv", "--out", "site").err
    export("2025-03-31")
    wearout.run("log.csv", "--out", "site")
    assert [path.read_bytes() for path in Path("site/logs/replaced").iterdir()] == [never_run]
    assert "is kept packed" in wearout("explain", "site", "failures").out
    assert wearout("verify", "site").code == 0

    (difference,) = Path("site/archive/raw").glob("*.from-*")
    difference.chmod(0o644)
    whole = difference.read_bytes()
    for content in (whole[:-1], whole + b"x", whole[:20] + bytes([whole[20] ^ 1]) + whole[21:]):
        difference.write_bytes(content)
        assert f"{difference.name} (logs/log.csv): changed" in wearout("verify", "site").err
