"""The plan stage: the tables of the earlier stages in, those of `tables.plan` out."""

import numpy as np
import pandas as pd

from wearout.transforms.core.localtime import DAY, to_wall
from wearout.transforms.history.fleet import item_numbers
from wearout.transforms.ingest.window import Window
from wearout.transforms.plan.advice.curves import advice_curves
from wearout.transforms.plan.advice.tables import advise
from wearout.transforms.plan.beliefs import Beliefs
from wearout.transforms.plan.carried import carried
from wearout.transforms.plan.forecast.tables import forecast
from wearout.transforms.plan.items import known_items
from wearout.transforms.plan.policies.pricing import Prices
from wearout.transforms.plan.programme.compliance import as_days, compliance_tables, due_jobs, work_done
from wearout.transforms.plan.programme.routines import routines_of, with_first_targets
from wearout.transforms.plan.schedule.crew import Crew
from wearout.transforms.plan.schedule.jobs import schedule_jobs
from wearout.transforms.settings.inputs import Inputs
from wearout.transforms.tables.schema import Tables


def plan(tables: Tables, window: Window, inputs: Inputs) -> dict[str, pd.DataFrame]:
    prices, lives = price_items(tables, inputs)
    advised = advise(prices, tables["item_allocation"], inputs.settings.planning)
    advice, stops = (
        advised["advice"],
        tables["stops"].assign(item=item_numbers(tables["stops"], prices.items)),
    )
    return (
        advised
        | _schedule(prices, advice, stops, window, inputs)
        | forecast(tables, stops, lives, prices, advice, window)
        | advice_curves(prices, advice)
    )


def price_items(tables: Tables, inputs: Inputs) -> tuple[Prices, pd.DataFrame]:
    """All that advice needs, and the lives with each one's `item`."""
    planning = inputs.settings.planning
    items, lives = known_items(tables, carried(inputs.previous, "advice"), planning)
    return Prices(items, Beliefs(items, lives), planning.botched_share), lives


def _schedule(
    prices: Prices, advice: pd.DataFrame, stops: pd.DataFrame, window: Window, inputs: Inputs
) -> dict[str, pd.DataFrame]:
    items, settings = prices.items, inputs.settings
    edges = np.array([window.start, window.since(12), window.cutoff], float)
    first, year_ago, start = (to_wall(edges, window.timezone) // DAY).astype(int).tolist()
    work, earlier = work_done(stops, items), carried(inputs.previous, "schedule")
    due = due_jobs(inputs.previous, work, stops, items, range(year_ago, start))
    standing = as_days(earlier, items, ("target_date", "anchor_date"))
    routines = routines_of(prices, advice, settings.planning)
    routines = with_first_targets(routines, items, work, due, standing, range(first, start))
    crew = Crew(settings.planning, settings.calendar.holidays, items["asset"], start)
    return schedule_jobs(routines, items, advice, earlier, crew) | compliance_tables(due, window.period)
