"""A fleet of three machines whose engines are changed about every three years."""

import pandas as pd
from plans import as_csv
from sites import Run

START = pd.Timestamp("2010-01-01")


def order(asset, years, text, cost):
    day = START + pd.Timedelta(days=round(365 * years))
    return {"Asset": asset, "Date": f"{day:%Y-%m-%d}", "Description": text, "Cost": cost}


def fleet(*orders, assets=("T1", "T2", "T3"), **options):
    """Ten years, with a small job on each machine every month."""
    texts = ("hose leaking", "replace fuel filter", "repair light")
    minor = [order(asset, n / 12, texts[n % 3], 200 + n) for asset in assets for n in range(120)]
    settings = "site.observed_until = 2019-12-31\n" + options.pop("settings", "")
    source = "components = {engine = ['engine'], hose = ['hose'], filter = ['filter'], light = ['light']}"
    return Run(as_csv([*minor, *orders]), source=source, settings=settings, period="2019-12", **options)


def engines(asset, side, *years):
    return [order(asset, each, f"Changeout {side} engine", 100_000) for each in years]


REGULAR = [
    *engines("T1", "LH", 1, 4.1, 7),
    *engines("T1", "RH", 2, 5.2, 8.1),
    *engines("T2", "LH", 0.5, 3.4, 6.6, 9.6),
    *engines("T2", "RH", 2.5, 5.3, 8.5),
    *engines("T3", "LH", 1.5, 4.6, 7.7),
    *engines("T3", "RH", 0.2, 3.3, 6.3, 9.2),
]
