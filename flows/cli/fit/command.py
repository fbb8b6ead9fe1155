"""`wearout fit`: its arguments. The work is imported only when it runs, so that `--help` is instant."""

from pathlib import Path
from typing import Annotated, Literal

import typer


def fit(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE",
            help="Lives in hours, one to a row. A second column, is_failure, is 0 for a suspension.",
        ),
    ],
    plot: Annotated[
        Path | None,
        typer.Option(
            help="Where to write the probability plot.", show_default="FILE's name with -fit.svg, here"
        ),
    ] = None,
    no_plot: Annotated[bool, typer.Option("--no-plot", help="Write nothing.")] = False,
    method: Annotated[
        Literal["mle", "rrx", "rry", "moments"],
        typer.Option(help="Maximum likelihood, rank regression on X or on Y, or moments."),
    ] = "mle",
    ranks: Annotated[
        Literal["benard", "exact"], typer.Option(help="The median ranks of the plot.")
    ] = "benard",
    selection: Annotated[
        Literal["aicc", "index_of_fit"], typer.Option(help="How families are ranked, and one chosen.")
    ] = "aicc",
) -> None:
    """Fit a bare list of lives: rank the distributions, and draw a probability plot."""
    from wearout.flows.cli.fit.output import fit_file
    from wearout.transforms.settings.models import Models

    settings = Models(selection=selection, method=method, ranks=ranks)
    fit_file(file, settings, None if no_plot else plot or Path(f"{file.stem}-fit.svg"))
