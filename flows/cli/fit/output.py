"""The work of `wearout fit`: fits a file of lives, prints the fits and writes the plot."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd
from rich import box
from rich.table import Table

from wearout.flows.cli.console import console, say
from wearout.flows.sources.files import read_bytes
from wearout.reports.charts.probability import SHEET_HEIGHT, SHEET_WIDTH, as_sheet, draw_probability
from wearout.reports.language import Language
from wearout.reports.palette import Palette
from wearout.transforms.core.errors import InputError
from wearout.transforms.core.text import printable
from wearout.transforms.ingest.side_files.lives import read_lives
from wearout.transforms.life.study import Study, study_lives
from wearout.transforms.settings.models import Models

MOST_ITEMS = 20

_PARAMETERS = ("shape", "scale", "location", "mu", "sigma")
_METHODS = {
    "mle": "maximum likelihood",
    "rrx": "rank regression on X",
    "rry": "rank regression on Y",
    "moments": "moments",
}
_TESTS = {
    "anderson_darling": "Anderson-Darling",
    "bartlett": "Bartlett",
    "kolmogorov_smirnov": "Kolmogorov-Smirnov",
    "mann": "Mann",
}
_WHY_SELECTED = {
    "lowest_aicc": "it has the lowest AICc of the families that keep life positive",
    "simpler_near_tie": "no more complex family that keeps life positive is clearly better",
    "next_aicc": "it is the best of the families that no test rejects",
    "rounded_times": "the shortest life is tied, so a family with a location would only fit the rounding",
    "too_few_to_choose": "these failures cannot tell families apart, so a constant rate is assumed",
    "best_index_of_fit": "it has the straightest plot of the four customary families, and passes its test",
    "next_index_of_fit": "the families with straighter plots fail their tests",
    "untested_index_of_fit": "it has the straightest plot that no test rejects, but could not be tested",
    "all_rejected": "every family that has a test fails one, and it is the best of the rest",
}
_WHY_NOT = {
    "too_few_failures": "too few failures",
    "no_spread": "the failures all came at one age",
    "no_maximum": "the likelihood has no peak",
    "censored": "some lives are suspended",
    "entry_ages": "some lives have entry ages",
    "ties": "too many lives are equal",
}


def fit_file(file: Path, settings: Models, plot: Path | None) -> None:
    if plot and plot.suffix.lower() != ".svg":
        raise InputError(str(plot), "the plot is an SVG image.", "Give --plot a name that ends in .svg.")
    lives = read_lives(str(file), read_bytes(file), default_asset=file.stem)
    if lives.empty:
        raise InputError(str(file), "it holds no lives.", "List one life, in hours, on each row.")
    studies, items = study_lives(lives, settings, MOST_ITEMS)

    for study in studies:
        _print_study(study, settings)
    if items > len(studies):
        say(
            f"These are the {len(studies)} of {items:,} items with the most failures. "
            'For all of them, give the file to a site as a source with type = "lives".'
        )
    drawn = [study for study in studies if len(study.points)]
    if plot and drawn:
        _write_plot(plot, drawn)
        say(f"Probability plot: {plot}")


def _write_plot(path: Path, studies: list[Study]) -> None:
    charts = [
        draw_probability(
            Language("en"),
            Palette(),
            _name_of(study),
            study.points,
            dict(list(study.lines.groupby("family", sort=False))),
            (SHEET_WIDTH, SHEET_HEIGHT),
        )
        for study in studies
    ]
    try:
        path.write_text(as_sheet(charts), encoding="utf-8")
    except OSError as error:
        remedy = "Choose another place with --plot, or pass --no-plot."
        raise InputError(str(path), f"it cannot be written ({error.strerror}).", remedy) from error


def _name_of(study: Study) -> str:
    name = f"{study.asset} / {study.component}" if study.component else study.asset
    return printable(name)


def _print_study(study: Study, settings: Models) -> None:
    failures, suspensions = study.fits.iloc[0][["failures", "suspensions"]]
    counts = f"{_count(failures, 'failure')}, {_count(suspensions, 'suspension')}"
    say(f"{_name_of(study)}: {counts}", style="bold")
    if failures:
        console().print(_ranking(study.fits[study.fits["reason"].isna()]), soft_wrap=False)
        for sentence in (*_on_the_fits(study.fits, settings), *_on_the_tests(study.tests)):
            say(sentence)
    else:
        say(
            "With no failure there is nothing to fit. At a constant rate, the MTBF is at least "
            f"{_number(study.mtbf_hours_lower)} h with 95% confidence."
        )
    say()


def _ranking(fits: pd.DataFrame) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for heading in ("", "Family", "Parameters"):
        table.add_column(heading, overflow="fold")
    for heading in ("Mean h", "B10 h", "AICc", "Index of fit"):
        table.add_column(heading, justify="right", overflow="fold")
    for _, fit in fits.iterrows():
        table.add_row(
            "*" if fit["is_selected"] else "",
            fit["family"],
            ", ".join(f"{name} {_number(fit[name])}" for name in _PARAMETERS if pd.notna(fit[name])),
            _number(fit["mean_hours"]),
            _number(fit["b10_hours"]),
            "-" if pd.isna(fit["aicc"]) else f"{fit['aicc']:.1f}",
            "-" if pd.isna(fit["index_of_fit"]) else f"{fit['index_of_fit']:.4f}",
            style="bold" if fit["is_selected"] else None,
        )
    return table


def _on_the_fits(fits: pd.DataFrame, settings: Models) -> Iterator[str]:
    selected = fits[fits["is_selected"]].iloc[0]
    yield f"* Selected: {selected['family']}, because {_WHY_SELECTED[selected['selection_reason']]}."
    for _, fit in fits[fits["b10_hours_lower"].notna()].iterrows():
        ages = f"mean {_limits(fit, 'mean_hours')} h, B10 {_limits(fit, 'b10_hours')} h"
        shape = f", shape {_limits(fit, 'shape')}. {_reading(fit)}" if fit["family"] == "weibull" else "."
        yield f"90% limits if {fit['family']}: {ages}{shape}"
    for method, rows in fits[fits["reason"].isna()].groupby("method"):
        ranks = f" with {settings.ranks} ranks" if method in ("rrx", "rry") else ""
        scope = "" if method == settings.method else f" for {_list(rows['family'])}"
        yield f"Estimated by {_METHODS[method]}{ranks}{scope}."
    for reason, rows in fits.groupby("reason"):
        yield f"No estimate for {_list(rows['family'])}: {_WHY_NOT[reason]}."


def _reading(weibull: pd.Series) -> str:
    if weibull["shape_lower"] > 1:
        return "The risk of failure rises with age."
    if weibull["shape_upper"] < 1:
        return "The risk of failure falls with age."
    return "The shape could be 1, so wear-out is not shown."


def _on_the_tests(tests: pd.DataFrame) -> Iterator[str]:
    named = tests.assign(test=tests["test"].map(_TESTS))
    for verdict, heading in (("not_rejected", "Not rejected"), ("rejected", "Rejected")):
        by_family = named[named["verdict"] == verdict].groupby("family")["test"]
        if len(by_family):
            yield (
                f"{heading} at 5%: " + "; ".join(f"{name} ({_list(each)})" for name, each in by_family) + "."
            )
    for reason, rows in named[named["verdict"] == "not_applicable"].groupby("reason"):
        yield f"Tests that do not apply ({_WHY_NOT[reason]}): {_list(rows['test'])}."


def _limits(fit: pd.Series, name: str) -> str:
    upper = fit[f"{name}_upper"]
    return f"{_number(fit[f'{name}_lower'])} " + ("or more" if pd.isna(upper) else f"to {_number(upper)}")


def _number(value: float) -> str:
    if pd.isna(value):
        return "-"
    return f"{value:,.0f}" if 1e3 <= abs(value) < 1e9 else f"{value:.4g}"


def _count(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def _list(names: pd.Series) -> str:
    return ", ".join(sorted(set(names)))
