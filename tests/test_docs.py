"""The manual agrees with the code."""

import re
import runpy
import shlex
from pathlib import Path
from typing import get_args

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat, PublicFormat
from sites import ROOT, Run, example_log

from wearout.transforms.site.settings import Finding, parse_settings

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


def test_generated_pages_are_up_to_date():
    for path, text in runpy.run_path(str(ROOT / "docs" / "reference.py"))["pages"]().items():
        assert path.read_text("utf-8") == text, "run make docs"


@pytest.mark.parametrize("toml", [block for page in PAGES for block in blocks(page, "toml")])
def test_each_example_of_settings_is_valid(toml):
    assert parse_settings(f'[[sources]]\npath = "log.csv"\n{toml}'.encode()).sources


def test_the_example_of_corrections_mends_the_transformer():
    (corrections,) = blocks(ROOT / "docs" / "your-log.md", "csv")
    run = Run(example_log("utility-transformer"), corrections=corrections)
    assert (len(run.events), "Bushing" in set(run.events["component"]), run.notes) == (108, True, [])


def test_the_commands_and_the_query_run(wearout, capsys):
    key = Ed25519PrivateKey.generate()
    Path("reviewer").write_bytes(key.private_bytes(Encoding.PEM, PrivateFormat.OpenSSH, NoEncryption()))
    Path("reviewer.pub").write_bytes(key.public_key().public_bytes(Encoding.OpenSSH, PublicFormat.OpenSSH))
    Path("export.xlsx").write_bytes(example_log("steel-cold-mill"))
    lines = [line for page in PAGES for block in blocks(page, "sh") for line in block.splitlines()]
    commands = [
        shlex.split(line, comments=True)[1:]
        for line in lines
        if line.startswith("wearout ") and not re.search("serve|--pool|/srv/", line)
    ]
    assert {wearout(*command).code for command in commands} == {0}
    exec(*blocks(ROOT / "docs" / "tables.md", "python"))
    assert "MILL" in capsys.readouterr().out


def test_every_finding_is_documented():
    assert re.findall(r"^\| `(\w+)` \|", (ROOT / "docs" / "findings.md").read_text("utf-8"), re.MULTILINE)[
        1:
    ] == list(get_args(Finding))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
