"""The plan stage: advise on each item, schedule the jobs, and forecast the failures."""

import numpy as np
import pandas as pd

from wearout.transforms.core.localtime import DAY, to_wall
from wearout.transforms.history.fleet import item_numbers
from wearout.transforms.ingest.window import Window
from wearout.transforms.life.item_model.models import LifeModels
from wearout.transforms.plan.advice.curves import advice_curves
from wearout.transforms.plan.advice.tables import Advice, advise
from wearout.transforms.plan.changeouts.tables import changeout_tables
from wearout.transforms.plan.forecast.tables import forecast
from wearout.transforms.plan.items import gather_items
from wearout.transforms.plan.policies.pricing import PlanContext
from wearout.transforms.plan.previous import read_previous
from wearout.transforms.plan.programme.compliance import as_days, compliance_tables, due_jobs, work_done
from wearout.transforms.plan.programme.routines import list_routines
from wearout.transforms.plan.programme.table import programme_table
from wearout.transforms.plan.programme.targets import with_first_targets
from wearout.transforms.plan.schedule.crew import Crew
from wearout.transforms.plan.schedule.jobs import schedule_jobs
from wearout.transforms.settings.inputs import Inputs
from wearout.transforms.tables.schema import Tables


def plan(tables: Tables, window: Window, inputs: Inputs) -> dict[str, pd.DataFrame]:
    context = build_context(tables, inputs)
    advice, advice_tables = advise(context, tables["item_allocation"])
    stops = tables["stops"].assign(item=item_numbers(tables["stops"], context.items.names))
    changeouts = changeout_tables(tables, inputs.settings.planning, window.timezone)
    return (
        advice_tables
        | changeouts
        | _schedule({**tables, **changeouts}, context, advice, window, inputs)
        | forecast(tables, stops, context, advice, window, inputs)
        | advice_curves(context, advice)
    )


def build_context(tables: Tables, inputs: Inputs) -> PlanContext:
    planning = inputs.settings.planning
    items = gather_items(tables, read_previous(inputs.previous, "advice"), planning)
    return PlanContext(items, LifeModels(tables["item_models"], items.names), planning)


def _schedule(
    tables: Tables, context: PlanContext, advice: Advice, window: Window, inputs: Inputs
) -> dict[str, pd.DataFrame]:
    items, settings, stops = context.items, inputs.settings, tables["stops"]
    edges = np.array([window.start, window.since(12), window.cutoff], float)
    first_day, year_ago, start = (to_wall(edges, window.timezone) // DAY).astype(int).tolist()
    last_schedule, last_programme = (
        read_previous(inputs.previous, name) for name in ("schedule", "programme")
    )

    routines = list_routines(tables, context, advice, last_programme, start)
    work = work_done(stops, items.names, routines.orders)
    due = due_jobs(
        inputs.previous, routines.active, work, stops, tables["assets"]["asset"], range(year_ago, start)
    )
    standing = as_days(last_schedule, ("target_date", "anchor_date"))
    active = with_first_targets(routines.active, work, due, standing, range(first_day, start))
    has_earlier = inputs.previous is not None and "programme" in inputs.previous.tables
    programme = programme_table(routines._replace(active=active), last_programme, has_earlier, start)

    crew = Crew(settings.planning, settings.calendar.holidays, items.lookup(), start)
    crew.check_trades(active["trade"].dropna().unique())
    jobs = schedule_jobs(active, items, advice, last_schedule, crew)
    routine_tables = {"programme": programme, "routine_orders": routines.orders}
    return routine_tables | jobs | compliance_tables(due, window.period)
