"""A distribution, a file format, a language, a section or a kind of advice is one file and at most one line.

The files in `extensions/` are added to a copy of the package, which then runs a site that needs them all.
"""

import os
import shutil
import subprocess
import sys
from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sites import FOLDERS, ROOT, without_checkout

KINDS = "transforms/plan/advice/kinds"
ADDED = {
    # Its folder; and the file and line that must name it, if any.
    "loglogistic.py": ("transforms/life/families", "transforms/life/families/__init__.py", "_NAMES = ("),
    "feather.py": ("transforms/ingest/formats", "transforms/ingest/formats/__init__.py", "_MODULES = ("),
    "markdown.py": ("transforms/ingest/formats", "transforms/ingest/formats/__init__.py", "_MODULES = ("),
    "sv.toml": ("data/vocabulary", None, None),
    "fr.po": ("templates/locale", "transforms/settings/site.py", "language: Literal["),
    "longest_stops.py": ("reports/sections", "reports/sections/__init__.py", '"losses",'),
    "early_failures.py": (KINDS, f"{KINDS}/__init__.py", '"inspection",'),
}
SWEDISH = """\
| Utrustning | Början | Varaktighet | Slag |
|---|---|---|---|
| Kran | 1 februari 2025 klockan 14:30 | 2 timmar och 30 min | Haveri |
| Kran | 12 februari 2025 klockan 08:00 | 1 timme | Underhåll |
"""
LIVES = stats.fisk.ppf(np.arange(1, 401) / 401, 3, scale=500)
EARLY_LIVES = stats.weibull_min.ppf(np.arange(1, 41) / 41, 0.4, scale=500)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("extended")
    for name in FOLDERS:
        shutil.copytree(ROOT / name, folder / "wearout" / name)
    for name, (package, index, line) in ADDED.items():
        shutil.copy(ROOT / "tests" / "extensions" / name, folder / "wearout" / package)
        if line:
            listing = folder / "wearout" / index
            listing.write_text(listing.read_text().replace(line, f'{line}"{name.partition(".")[0]}", '))

    (folder / "site").mkdir()
    (folder / "site/log.md").write_bytes(SWEDISH.encode("cp1252"))
    lives = [
        pd.DataFrame({"asset": asset, "hours": np.random.default_rng(0).permutation(hours)})
        for asset, hours in (("Belt", LIVES), ("Seal", EARLY_LIVES))
    ]
    pd.concat(lives, ignore_index=True).to_feather(folder / "site/lives.arrow")
    (folder / "site/wearout.toml").write_text(
        'site.language = "fr"\n[[sources]]\npath = "log.md"\n[[sources]]\npath = "lives.arrow"\ntype = '
        '"lives"\n'
    )
    subprocess.run(
        [sys.executable, "-m", "wearout.flows.cli", "run", "site", "--formats", "html"],
        cwd=folder,
        env=os.environ | without_checkout(folder),
        check=True,
    )
    return folder / "site/archive/runs/2025-02.r1"


@pytest.fixture
def table(run):
    return lambda name: pd.read_parquet(run / f"tables/{name}.parquet")


def test_a_new_section_is_shown_in_a_new_language(run):
    page = (run / "report.html").read_text("utf-8")
    section = page.partition('<section id="longest_stops"')[2].partition("</section>")[0]
    assert all(words in section for words in ("Les arrêts les plus longs", "Kran", "2,5\u00a0h"))
    assert "février 2025" in page


def test_a_new_text_format_in_a_new_language_is_read(table):
    events = table("events").assign(started_at=lambda rows: rows["started_at"].dt.tz_localize(None))
    assert events[["asset", "kind", "started_at", "downtime_hours"]].to_numpy().tolist() == [
        ["Kran", "failure", datetime(2025, 2, 1, 14, 30), 2.5],
        ["Kran", "planned", datetime(2025, 2, 12, 8), 1],
    ]


def test_a_new_family_is_fitted_to_a_new_binary_format_as_scipy_fits_it(table):
    (fit,) = table("fits").query("asset == 'Belt' and is_selected").itertuples()
    shape, _, scale = stats.fisk.fit(LIVES, floc=0)
    assert (fit.family, fit.shape, fit.scale) == (
        "loglogistic",
        pytest.approx(shape, 1e-4),
        pytest.approx(scale, 1e-4),
    )
    assert fit.shape_lower < 3 < fit.shape_upper


def test_a_new_kind_of_advice_is_given_scheduled_and_worded_in_the_sites_language(run, table):
    advised = table("advice").query("reason == 'early_failures'")
    assert advised[["asset", "action"]].to_numpy().tolist() == [["Seal", "investigate"]]
    assert list(table("schedule").query("asset == 'Seal'")["task"]) == ["review"]
    page = (run / "report.html").read_text("utf-8")
    assert "Vérifier son montage" in page
    assert "Many of its 40 lives ended while the part was still new." in page


def test_a_new_kind_of_advice_is_explained_and_offered_for_translation(run):
    folder = run.parents[3]
    shutil.copytree(ROOT / "tools", folder / "wearout/tools")

    def python(*arguments):
        environment = os.environ | without_checkout(folder)
        return subprocess.check_output([sys.executable, *arguments], cwd=folder, env=environment, text=True)

    explained = python("-m", "wearout.flows.cli", "explain", "site", "advice", "--asset", "Seal")
    assert "a fifth of new parts fail" in explained
    python("wearout/tools/translations.py", "fr")
    assert "Many of its {n} lives" in (folder / "wearout/templates/locale/fr.po").read_text("utf-8")
