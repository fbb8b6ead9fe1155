"""`wearout verify` and `sign`."""

import base64
import hashlib
import json
import shutil
from pathlib import Path

import pytest
from sites import snapshot

ARCHIVE = Path("site/archive")
RUNS = ARCHIVE / "runs"


def problems(wearout, *options):
    result = wearout("verify", "site", *options)
    assert result.code == 1, result.out + result.err
    return result.err


def test_a_copy_of_the_archive_alone_verifies_and_is_not_written_to(wearout, site):
    shutil.copytree(ARCHIVE, "copy")
    before = snapshot(".")
    result = wearout("verify", "copy")
    assert (result.code, "Runs: 3." in result.out, (ARCHIVE / "HEAD").read_text() in result.out) == (
        0,
        True,
        True,
    )
    assert snapshot(".") == before
    assert wearout("verify", ".").code == 2


def test_every_file_is_named_when_it_is_changed_or_missing(wearout, site, make_key):
    make_key("key")
    wearout("sign", "site", "2025-03", "--name", "Reviewer", "--key", "key")
    wearout.run("site", "--period", "2025-01", "--revise", "so that a manifest lists the signature")
    files = [
        path for path in snapshot(ARCHIVE) if path.parent.name != "tables" or path.stem in ("kpis", "stops")
    ]
    files.remove(ARCHIVE / "index.html")  # It is derived, so no manifest has its hash.
    for path in files:
        content = path.read_bytes()
        name = path.relative_to(ARCHIVE).as_posix()
        path.write_bytes(content + b"x" if path.name == "HEAD" else content + b" ")
        assert name in problems(wearout)
        path.unlink()
        assert name in problems(wearout)
        path.write_bytes(content)
    assert (len(files), wearout("verify", "site").code) == (17, 0)


@pytest.mark.parametrize(
    "name",
    [
        "note.txt",
        "raw/note",
        "runs/note",
        "runs/2025-01.r1/.note",
        "runs/2025-03.r1/tables/more.parquet",
        "records/2025-03.r1/note",
    ],
)
def test_an_added_file_is_named(wearout, site, name):
    (ARCHIVE / name).parent.mkdir(parents=True, exist_ok=True)
    (ARCHIVE / name).write_text("x")
    assert f"{name}: added" in problems(wearout)


@pytest.mark.parametrize("run", ["2025-01.r1", "2025-02.r1", "2025-03.r1"])
def test_a_removed_or_copied_run_is_named(wearout, site, run):
    shutil.copytree(RUNS / run, RUNS / "2024-12.r1")
    assert "runs/2024-12.r1: added" in problems(wearout)
    for name in (run, "2024-12.r1"):
        shutil.rmtree(RUNS / name)
    assert f"runs/{run}: missing" in problems(wearout)


def forge(run, **changes):
    path = RUNS / run / "manifest.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))
    return f"{run} {hashlib.sha256(path.read_bytes()).hexdigest()}\n"


def test_a_run_slipped_in_beside_the_chain_is_named(wearout, site):
    shutil.copytree(RUNS / "2025-02.r1", RUNS / "2025-02.r2")
    forge("2025-02.r2", run_id="2025-02.r2", revision=2)
    assert "runs/2025-02.r2: added" in problems(wearout)


def test_only_a_head_kept_elsewhere_shows_a_thorough_forgery(wearout, site):
    shutil.copy(ARCHIVE / "HEAD", "kept")
    (ARCHIVE / "HEAD").write_text(forge("2025-03.r1", sealed_by="someone else"))
    assert wearout("verify", "site").code == 0
    assert "2025-03.r1/manifest.json: changed" in problems(wearout, "--head", "kept")
    shutil.rmtree(RUNS / "2025-03.r1")
    (ARCHIVE / "HEAD").write_text(forge("2025-02.r1"))
    assert "runs/2025-03.r1: missing" in problems(wearout, "--head", Path("kept").read_text())
    assert wearout("verify", "site", "--head", "nonsense").code == 2


def test_an_older_head_vouches_for_the_runs_up_to_it(wearout, site):
    shutil.copy(ARCHIVE / "HEAD", "kept")
    wearout.run("site", "--revise", "again")
    result = wearout("verify", "site", "--head", "kept")
    assert (result.code, "only for the runs up to 2025-03.r1" in result.out) == (0, True)


def test_a_manifest_cannot_point_outside_its_run(wearout, site):
    (ARCHIVE / "HEAD").write_text(forge("2025-03.r1", outputs={"../../../log.csv": "0" * 64}))
    assert "2025-03.r1/manifest.json: missing or damaged" in problems(wearout)
    assert wearout("export", "site", "2025-03.r1", "--out", "bag").code == 1


@pytest.mark.parametrize("is_pem", [False, True])
def test_a_signature_is_added_beside_the_run_and_checked_against_trusted_keys(
    wearout, site, make_key, is_pem
):
    key, _ = make_key("key", is_pem), make_key("other", is_pem)
    before = snapshot(ARCHIVE)
    assert wearout("sign", "site", "2025-02.r1", "--name", "Reviewer 1", "--key", "key").code == 0
    (record,) = snapshot(ARCHIVE).keys() - before.keys()
    assert before.items() <= snapshot(ARCHIVE).items()

    # As the manual says to check it without Wearout.
    signed, manifest = (
        json.loads(record.read_text()),
        hashlib.sha256((RUNS / "2025-02.r1/manifest.json").read_bytes()).hexdigest(),
    )
    message = f'["wearout approval 1","2025-02.r1","{manifest}","Reviewer 1","{signed["signed_at"]}"]'
    key.public_key().verify(base64.b64decode(signed["signature"]), message.encode())

    assert "a key that was not checked" in wearout("verify", "site").out
    trusted = wearout("verify", "site", "--trust", "other.pub", "--trust", "key.pub")
    assert (trusted.code, "2025-02.r1 was approved by Reviewer 1" in trusted.out) == (0, True)
    assert "a key that is not trusted" in problems(wearout, "--trust", "other.pub")


def test_a_signature_cannot_be_renamed_or_moved_to_another_run(wearout, site, make_key):
    make_key("key")
    wearout("sign", "site", "2025-02", "--name", "Reviewer 1", "--key", "key")
    (record,) = ARCHIVE.glob("records/*/*")
    altered = record.read_bytes().replace(b"Reviewer 1", b"Reviewer 2")
    renamed = record.with_name(f"signature-{hashlib.sha256(altered).hexdigest()[:16]}.json")
    renamed.write_bytes(altered)
    assert f"{renamed.name}: it is no valid signature" in problems(wearout)
    renamed.unlink()
    record.parent.rename(ARCHIVE / "records/2025-03.r1")
    assert "no valid signature of 2025-03.r1" in problems(wearout)


def test_what_cannot_be_signed(wearout, site, make_key, monkeypatch):
    make_key("key", passphrase=b"open sesame")

    def sign(key="key", run="2025-03"):
        return wearout("sign", "site", run, "--name", "Reviewer", "--key", key)

    assert "WEAROUT_KEY_PASSPHRASE" in sign().err
    monkeypatch.setenv("WEAROUT_KEY_PASSPHRASE", "wrong")
    assert (sign().code, sign("key.pub").code, sign(run="2024-01").code) == (2, 2, 2)
    monkeypatch.setenv("WEAROUT_KEY_PASSPHRASE", "open sesame")
    assert sign().code == 0
    (RUNS / "2025-03.r1/report.html").write_text("changed")
    assert (sign().code, len(list(ARCHIVE.glob("records/*/*")))) == (1, 1)


def test_a_bag_or_one_run_in_place_of_an_archive_is_told_apart(wearout, site):
    wearout("export", "site", "2025-03", "--out", "bag")
    assert "bagit --validate bag" in wearout("verify", "bag").err
    assert "this is one run" in wearout("verify", "site/archive/runs/2025-03.r1").err


def test_the_next_run_rebuilds_an_index_that_was_changed(wearout, site):
    made = (ARCHIVE / "index.html").read_bytes()
    (ARCHIVE / "index.html").write_text("All is well.")
    assert (wearout.run("site").json["status"], (ARCHIVE / "index.html").read_bytes()) == ("unchanged", made)
