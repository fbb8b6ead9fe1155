"""`wearout fit`: read the file, fit it, print the fits and write the plot."""

from pathlib import Path

from wearout.flows.cli.console import say
from wearout.flows.cli.fit_output import name_of, print_study
from wearout.flows.sources.files import read_bytes
from wearout.reports.charts.probability import SHEET_HEIGHT, SHEET_WIDTH, as_sheet, draw_probability
from wearout.reports.language import Language
from wearout.reports.palette import Palette
from wearout.transforms.core.errors import InputError
from wearout.transforms.ingest.side_files.lives import read_lives
from wearout.transforms.life.study import Study, study_lives
from wearout.transforms.settings.models import Models

MOST_ITEMS = 20


def fit_file(file: Path, settings: Models, plot: Path | None) -> None:
    if plot and plot.suffix.lower() != ".svg":
        raise InputError(str(plot), "the plot is an SVG image.", "Give --plot a name that ends in .svg.")
    lives = read_lives(str(file), read_bytes(file), default_asset=file.stem)
    if lives.empty:
        raise InputError(str(file), "it holds no lives.", "List one life, in hours, on each row.")
    studies, items = study_lives(lives, settings, MOST_ITEMS)

    for study in studies:
        print_study(study, settings)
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
            name_of(study),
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
