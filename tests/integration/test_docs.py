"""The manual agrees with the code."""

import inspect
import re
import runpy
import shlex
import subprocess
import sys
from decimal import Decimal
from importlib import import_module
from pathlib import Path
from typing import get_args

import pandas as pd
import pytest
import typer
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat, PublicFormat
from servers import closed_months, make_site
from sites import ROOT, Run, example_log

from wearout.flows.cli.app import app
from wearout.transforms.settings.site import Finding, parse_settings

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


def typed_lines(page):
    """What a reader of the page would type, in order."""
    for language, block in re.findall(r"```(sh|console)\n(.*?)```", page.read_text("utf-8"), re.DOTALL):
        lines = block.splitlines()
        yield from lines if language == "sh" else (line[2:] for line in lines if line.startswith("$ "))


def printed_lines(page):
    """What the page says that its commands print."""
    for line in "".join(blocks(page, "console") + blocks(page, "text")).splitlines():
        if not line.startswith(("$ ", "...")):
            yield " ".join(line.split())


def check_usage(arguments):
    """Raises unless the command and its flags exist."""
    name, *others = arguments
    typer.main.get_command(app).commands[name].make_context(name, others)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if any(typed_lines(page))], ids=lambda page: page.name
)
def test_a_pages_commands_run_and_print_what_it_shows(page, wearout):
    """Those that need a Prefect server or a terminal are only parsed here, and have tests of their own."""
    key = Ed25519PrivateKey.generate()
    Path("reviewer").write_bytes(key.private_bytes(Encoding.PEM, PrivateFormat.OpenSSH, NoEncryption()))
    Path("reviewer.pub").write_bytes(key.public_key().public_bytes(Encoding.OpenSSH, PublicFormat.OpenSSH))
    Path("export.xlsx").write_bytes(example_log("steel-cold-mill"))
    if "--out site" not in "".join(typed_lines(page)):
        wearout("init", "--example", "steel-cold-mill", "--out", "site")
    make_site("current", closed_months(1))
    printed = ""
    for line in typed_lines(page):
        program, *arguments = shlex.split(line.replace("/srv/sites/*", "current"), comments=True)
        if program == "make":
            subprocess.run(["make", "--dry-run", *arguments], cwd=ROOT, check=True, capture_output=True)
        elif program != "wearout":
            subprocess.run(re.sub("^python", shlex.quote(sys.executable), line), shell=True, check=True)
        elif {"serve", "--pool"} & {*arguments} or arguments == ["settle", "site"]:
            check_usage(arguments)
        else:
            result = wearout(*arguments)
            assert result.code == 0, (line, result.err)
            printed += result.out
    printed = " ".join(printed.split())
    assert [line for line in printed_lines(page) if line not in printed] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands_in_passing_exist_with_their_flags(page):
    commands = typer.main.get_command(app).commands
    for name, rest in re.findall(r"(?:`|bin/)wearout ([a-z][\w-]*)([^`\n]*)", page.read_text("utf-8")):
        flags = {flag for each in commands[name].params for flag in each.opts}
        assert set(re.findall(r"--[\w-]+", rest)) <= flags, (name, rest)
    for script in re.findall(r"benchmarks/\w+\.py", page.read_text("utf-8")):
        assert (ROOT / script).is_file()


def test_the_python_examples_run(wearout):
    wearout("init", "--example", "steel-cold-mill", "--out", "site")
    wearout.run("site")
    code = "\n".join(block for page in PAGES for block in blocks(page, "python"))
    printed = subprocess.run([sys.executable, "-c", code], check=True, capture_output=True, text=True).stdout
    assert "MILL" in printed


def test_the_python_page_lists_every_public_function_with_its_arguments():
    listed = {
        name: re.findall(r"^\| `(\w+)` \|[^|\n]*\|[^|\n]*\|$", text, re.MULTILINE)
        for name, text in re.findall(
            r"# `(\w+)`\n([^#]*(?:#\w[^#]*)*)", (ROOT / "docs/python.md").read_text("utf-8")
        )
    }
    packages = map(import_module, ("wearout.flows.orchestration", "wearout.transforms.life"))
    public = {name: getattr(package, name) for package in packages for name in package.__all__}
    assert listed == {
        name: list(inspect.signature(getattr(each, "fn", each)).parameters) for name, each in public.items()
    }


def test_our_figures_for_the_studies_are_those_that_the_tests_hold():
    files = (ROOT / "tests" / "reference").glob("*/data/*_figures.csv")
    held = pd.to_numeric(pd.concat(map(pd.read_csv, files))["recomputed"], errors="coerce")
    rows = re.findall(
        r"^\|[^|]+\| [\d.,]+ \| ([\d.,]+) \|", (ROOT / "docs/studies.md").read_text("utf-8"), re.MULTILINE
    )
    ours = [Decimal(text.replace(",", "")) for text in rows]
    assert len(ours) > 40
    assert [
        each
        for each in ours
        if not ((held - float(each)).abs() <= 0.5 * 10.0 ** each.as_tuple().exponent).any()
    ] == []


def test_every_finding_is_documented():
    assert re.findall(r"^\| `(\w+)` \|", (ROOT / "docs" / "findings.md").read_text("utf-8"), re.MULTILINE)[
        1:
    ] == list(get_args(Finding))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]


def test_the_readme_lists_every_page():
    assert {f"docs/{page.name}" for page in PAGES[1:]} <= set(
        re.findall(r"docs/[\w-]+\.md", PAGES[0].read_text("utf-8"))
    )
