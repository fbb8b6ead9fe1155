"""`wearout verify` and `sign`."""

import base64
import hashlib
import json
import re
import shutil
from pathlib import Path

import pytest
from sites import snapshot

from wearout.flows.archive import index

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
        path for path in snapshot(ARCHIVE) if path.parent.name != "tables" or path.stem in ("kpis", "items")
    ]
    # The index and its last record are derived, and no manifest lists them yet.
    files.remove(ARCHIVE / "index.html")
    files.remove(*ARCHIVE.glob("records/2025-01.r2/index-*"))
    for path in files:
        content = path.read_bytes()
        name = path.relative_to(ARCHIVE).as_posix()
        path.chmod(0o644)
        path.write_bytes(content + b"x" if path.name == "HEAD" else content + b" ")
        assert name in problems(wearout)
        path.unlink()
        assert name in problems(wearout)
        path.write_bytes(content)
    assert {path.relative_to(ARCHIVE).parts[0] for path in files} == {"HEAD", "raw", "records", "runs"}
    assert wearout("verify", "site").code == 0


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
    shutil.rmtree(ARCHIVE / "records/2025-03.r1")
    assert "could have forged a run" in wearout("verify", "site").out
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
    (record,) = ARCHIVE.glob("records/*/signature-*")
    del before[ARCHIVE / "index.html"]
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
    untrusted = problems(wearout, "--trust", "other.pub")
    assert "a key that is not trusted" in untrusted
    assert "agrees with itself" in untrusted


def test_a_signature_cannot_be_renamed_or_moved_to_another_run(wearout, site, make_key):
    make_key("key")
    wearout("sign", "site", "2025-02", "--name", "Reviewer 1", "--key", "key")
    (record,) = ARCHIVE.glob("records/*/signature-*")
    altered = record.read_bytes().replace(b"Reviewer 1", b"Reviewer 2")
    renamed = record.with_name(f"signature-{hashlib.sha256(altered).hexdigest()[:16]}.json")
    renamed.write_bytes(altered)
    assert f"{renamed.name}: it is no valid signature" in problems(wearout)
    renamed.unlink()
    record.rename(ARCHIVE / "records/2025-03.r1" / record.name)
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
    assert (sign().code, len(list(ARCHIVE.glob("records/*/signature-*")))) == (1, 1)


def test_one_run_in_place_of_an_archive_is_told_apart(wearout, site):
    assert "this is one run" in wearout("verify", "site/archive/runs/2025-03.r1").err


def test_an_index_that_was_changed_is_named_and_the_next_run_rebuilds_it(wearout, site):
    made = (ARCHIVE / "index.html").read_bytes()
    (ARCHIVE / "index.html").write_bytes(made.replace(b"Plant", b"Plank"))
    assert "index.html: changed" in problems(wearout)
    assert (wearout.run("site").json["status"], (ARCHIVE / "index.html").read_bytes()) == ("unchanged", made)


def test_an_index_that_another_build_wrote_passes_until_it_is_changed(wearout, site, monkeypatch):
    monkeypatch.setattr(index, "index_page", lambda *_: "Another build's page")
    result = wearout("verify", "site")
    assert result.code == 0
    assert "index.html is as it was written" in result.out
    (ARCHIVE / "index.html").write_text("All is well.")
    assert "index.html: changed" in problems(wearout)


def test_desktop_litter_is_no_tampering_and_is_never_sealed(wearout, site):
    folders = [
        "",
        "raw",
        "runs",
        "runs/2025-03.r1",
        "runs/2025-03.r1/tables",
        "records",
        "records/2025-03.r1",
    ]
    names = [".DS_Store", "Thumbs.db", "desktop.ini", "~$plan.xlsx", ".~lock.plan.xlsx#", "._2025-03.r1"]
    litter = [ARCHIVE / folder / name for folder in folders for name in names]
    for path in litter:
        path.write_text("x")
    assert wearout("verify", "site").code == 0
    assert wearout.run("site", "--revise", "with litter about").code == 0
    for path in litter:
        path.unlink()
    assert wearout("verify", "site").code == 0


def test_what_is_sealed_is_read_only(sealed_site):
    sealed = [
        path for part in ("runs", "raw", "records") for path in snapshot(sealed_site / "archive" / part)
    ]
    assert {path.stat().st_mode & 0o222 for path in sealed} == {0}


def test_a_received_report_and_the_hash_in_its_mail_are_checked(wearout, site):
    received = Path(shutil.copy(RUNS / "2025-03.r1/report.html", "Plant March.html"))
    sha256 = hashlib.sha256((RUNS / "2025-03.r1/manifest.json").read_bytes()).hexdigest()
    wearout.run("site", "--revise", "again")
    for quoted in (sha256, sha256.upper(), f"Run: 2025-03.r1\nManifest SHA-256: {sha256}"):
        result = wearout("verify", "site", "--file", received, "--head", quoted)
        assert result.code == 0
        assert "Plant March.html is report.html of 2025-03.r1" in result.out
        assert "2025-03.r1 has been replaced by 2025-03.r2" in result.out
    assert "no run has this manifest" in problems(wearout, "--head", "0" * 64)
    received.write_bytes(received.read_bytes() + b" ")
    assert "Plant March.html: no run has this file" in problems(wearout, "--file", received)


def test_a_delivered_schedule_is_checked_though_it_is_no_sealed_file(wearout, site):
    with Path("site/wearout.toml").open("a") as settings:
        settings.write('\n[delivery]\nfolder = "outbox"\n')
    wearout("run", "site", "--formats", "html", "--revise", "again")
    (plan,) = Path("site/outbox").glob("*r2-plan.csv")
    assert "is the schedule as CSV of 2025-03.r2" in wearout("verify", "site", "--file", plan).out
    Path("edited.csv").write_bytes(plan.read_bytes() + b"x")
    assert "no run has this file" in problems(wearout, "--file", "edited.csv")


def test_a_signature_can_be_required(wearout, site, make_key):
    make_key("key"), make_key("other")
    report = ("--file", RUNS / "2025-03.r1/report.html", "--require-signature")
    assert "2025-03.r1: it lacks the signature" in problems(wearout, *report)
    wearout("sign", "site", "2025-03", "--name", "Reviewer", "--key", "key")
    assert wearout("verify", "site", *report, "--trust", "key.pub").code == 0
    assert "2025-03.r1: it lacks the signature" in problems(wearout, *report, "--trust", "other.pub")
    unsigned = problems(wearout, "--require-signature")
    assert re.findall(r"(\S+): it lacks", unsigned) == ["2025-01.r1", "2025-02.r1"]
