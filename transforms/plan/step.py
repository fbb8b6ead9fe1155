"""The plan stage: advise on each item, schedule the jobs, and forecast the failures."""

import numpy as np
import pandas as pd

from wearout.transforms.core.localtime import DAY, to_wall
from wearout.transforms.history.fleet import item_numbers
from wearout.transforms.ingest.window import Window
from wearout.transforms.life.item_model.models import LifeModels
from wearout.transforms.plan.advice.curves import advice_curves
from wearout.transforms.plan.advice.tables import Advice, advise
from wearout.transforms.plan.forecast.tables import forecast
from wearout.transforms.plan.items import gather_items
from wearout.transforms.plan.policies.pricing import PlanContext
from wearout.transforms.plan.previous import read_previous
from wearout.transforms.plan.programme.compliance import as_days, compliance_tables, due_jobs, work_done
from wearout.transforms.plan.programme.routines import list_routines, with_first_targets
from wearout.transforms.plan.schedule.crew import Crew
from wearout.transforms.plan.schedule.jobs import schedule_jobs
from wearout.transforms.settings.inputs import Inputs
from wearout.transforms.tables.schema import Tables


def plan(tables: Tables, window: Window, inputs: Inputs) -> dict[str, pd.DataFrame]:
    context = build_context(tables, inputs)
    advice, advice_tables = advise(context, tables["item_allocation"])
    stops = tables["stops"].assign(item=item_numbers(tables["stops"], context.items.names))
    return (
        advice_tables
        | _schedule(context, advice, stops, window, inputs)
        | forecast(tables, stops, context, advice, window, inputs)
        | advice_curves(context, advice)
    )


def build_context(tables: Tables, inputs: Inputs) -> PlanContext:
    planning = inputs.settings.planning
    items = gather_items(tables, read_previous(inputs.previous, "advice"), planning)
    return PlanContext(items, LifeModels(tables["item_models"], items.names), planning)


def _schedule(
    context: PlanContext, advice: Advice, stops: pd.DataFrame, window: Window, inputs: Inputs
) -> dict[str, pd.DataFrame]:
    items, settings = context.items, inputs.settings
    edges = np.array([window.start, window.since(12), window.cutoff], float)
    first_day, year_ago, start = (to_wall(edges, window.timezone) // DAY).astype(int).tolist()

    work = work_done(stops, items.names)
    due = due_jobs(inputs.previous, work, stops, items.names, range(year_ago, start))
    earlier = read_previous(inputs.previous, "schedule")
    standing = as_days(earlier, items.names, ("target_date", "anchor_date"))
    routines = list_routines(context, advice)
    routines = with_first_targets(routines, items, work, due, standing, range(first_day, start))
    crew = Crew(settings.planning, settings.calendar.holidays, items.lookup(), start)
    return schedule_jobs(routines, items, advice, earlier, crew) | compliance_tables(due, window.period)
