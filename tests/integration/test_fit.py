"""`wearout fit`, from a file to the terminal and the plot."""

import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import typer
from sites import INPUTS
from typer.testing import CliRunner

from wearout.flows.cli.fit import output as fit_output
from wearout.flows.cli.fit.command import fit
from wearout.reports.palette import INK, Palette
from wearout.transforms.core.errors import InputError

DATA = Path(__file__).parents[1] / "reference" / "life" / "data"
SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs the command on a file with the given text, and returns its output on one line."""
    monkeypatch.chdir(tmp_path)
    app = typer.Typer()
    app.command()(fit)

    def invoke(text, *options):
        Path("lives.csv").write_text(text, encoding="utf-8")
        result = CliRunner().invoke(app, ["lives.csv", *options], catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return " ".join(result.output.split())

    return invoke


def drawn(path, fill):
    """Where each shape of that colour begins, in the chart and not in its legend."""
    chart = next(each for each in ElementTree.parse(path).iter(f"{SVG}svg") if each.get("data-tips"))
    outlines = "".join(each.get("d") for each in chart.iter(f"{SVG}path") if each.get("fill") == fill)
    return re.findall(r"M(\S+) ([-\d.]+)", outlines)


def words(path):
    return [text.text for text in ElementTree.parse(path).iter(f"{SVG}text")]


def test_the_nist_sample_gets_its_published_fit_and_a_plot(run):
    output = run((DATA / "nist_weibull.csv").read_text())

    assert "lives: 10 failures, 10 suspensions" in output
    assert "weibull shape 1.721, scale 606.5 540.7" in output
    assert "The shape could be 1, so wear-out is not shown." in output
    assert (
        "do not apply (some lives are suspended): Anderson-Darling, Bartlett, Kolmogorov-Smirnov." in output
    )
    assert output.endswith("Probability plot: lives-fit.svg")
    assert len(drawn("lives-fit.svg", INK)) == 10
    assert len(drawn("lives-fit.svg", Palette().band)) == 1
    assert {"lives", "10%", "50%", "weibull"} <= set(words("lives-fit.svg"))


def test_families_are_ranked_by_aicc(run):
    output = run((DATA / "lieblein_zelen.csv").read_text(), "--no-plot")
    scores = [float(score) for score in re.findall(r" (2\d\d\.\d) (?:0\.\d{4}|-)", output)]

    assert len(scores) == 7
    assert scores == sorted(scores)
    assert "The risk of failure rises with age." in output
    assert not list(Path().glob("*.svg"))


def test_points_of_an_exact_weibull_lie_on_a_straight_line(run):
    hours = 500 * np.sqrt(-np.log1p(-(np.arange(1, 13) - 0.3) / 12.4))
    output = run(
        "\n".join(map(str, hours[::-1])), "--method", "rry", "--selection", "index_of_fit", "--plot", "p.svg"
    )
    x, y = np.array(drawn("p.svg", INK), float).T

    assert "* weibull shape 2, scale 500 " in output
    assert "Estimated by rank regression on Y with benard ranks." in output
    assert "Estimated by maximum likelihood for gamma." in output
    assert np.corrcoef(x, y)[0, 1] == pytest.approx(-1)


def test_entry_ages_are_fitted_and_plotted(run):
    rows = "900,1,600 1150,1,0 1400,1,1000 1750,1,1200 1300,0,800 1600,0,0".replace(" ", "\n")
    assert "weibull shape 4.01, scale 1,522" in run(f"hours,is_failure,entry_hours\n{rows}")
    assert len(drawn("lives-fit.svg", INK)) == 4


def test_one_failure_or_none_is_still_an_answer(run):
    assert "the MTBF is at least 333.8 h with 95% confidence" in run("400,0\n600,0")
    assert not Path("lives-fit.svg").exists()
    output = run("400")
    assert "Selected: exponential, because these failures cannot tell families apart" in output
    assert "weibull, weibull3: too few failures" in output


def test_names_stay_text_and_a_long_list_of_items_is_cut(run, monkeypatch):
    monkeypatch.setattr(fit_output, "MOST_ITEMS", 2)
    name = "[/b] <i>&:fire:"
    output = run(f"asset,hours\n{name},10\n{name},25\n{name},31\nB,5\nB,9\nC,7")

    assert f"{name}: 3 failures" in output
    assert "the 2 of 3 items with the most failures" in output
    assert {name, "B"} <= set(words("lives-fit.svg"))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("10\n-6\n30", [], "-6"),
        ("10\n20", ["--plot", "lives.csv"], "ends in .svg"),
        ("10\n20", ["--plot", "absent/plot.svg"], "cannot be written"),
    ],
)
def test_bad_input_is_explained(run, text, options, message):
    with pytest.raises(InputError, match=message):
        run(text, *options)


def test_a_missing_file_is_explained(tmp_path):
    with pytest.raises(InputError, match=r"absent\.csv: there is no such file"):
        fit(tmp_path / "absent.csv")


def test_the_command_imports_no_numerics_until_it_runs():
    script = "import sys, wearout.flows.cli.fit; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert not {"numpy", "pandas", "pydantic"} & set(loaded.split())


def test_four_close_lives_are_a_steep_weibull_and_no_exponential(run):
    said = run((INPUTS / "four-close-lives.csv").read_text(), "--no-plot")
    assert said.count("Selected: weibull") == 3
    assert len(re.findall(r"\* weibull shape 9\.73", said)) == 3
    assert re.search(r"Seal A.*?\* weibull shape [\d.]+, scale [\d,]+ [\d,]+ 1,190", said)
