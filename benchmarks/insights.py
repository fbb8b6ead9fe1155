"""How often each kind of insight fires on nothing, and how often it finds what is planted.

Run it as `python benchmarks/insights.py [SITE ...]`. With no site it simulates plants. With sites, made from
real logs, it shuffles those, and also tries fixes that never happened. It exits 1 on a missed target.
"""

import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
from quiet_plants import SHAPES, QuietPlant, Shape, history_of

from wearout.flows.sources.collect import collect
from wearout.transforms.core.localtime import DAY, to_seconds, to_timestamps
from wearout.transforms.history.fleet import is_uncoded
from wearout.transforms.ingest.normalise import normalise, read_logs
from wearout.transforms.insights.actions import judge_fix
from wearout.transforms.insights.evidence import Evidence
from wearout.transforms.insights.kinds import KINDS
from wearout.transforms.pipeline import compute, steps_for
from wearout.transforms.tables.insights import Outcome

TESTED = ("bad_actors", "chronic", "sister_gap", "fleet_fault", "come_back", "time_pattern", "change")
PLANTS, SHUFFLES = 100, 40
MOST_FALSE, LEAST_FOUND, MOST_FALSE_FIXES = 0.1, 0.9, 0.05


def fired(tables, window, settings, kinds=TESTED) -> list[str]:
    with np.errstate(all="ignore"):
        evidence = Evidence(tables, window, settings)
        return [kind for kind in kinds if KINDS[kind].find(evidence)]


def show(name: str, counts: Counter, reports: int) -> bool:
    print(f"{name:<28}" + "".join(f"{counts[kind] / reports:>13.0%}" for kind in TESTED), flush=True)
    return max(counts.values(), default=0) <= MOST_FALSE * reports


def simulated() -> bool:
    is_met = True
    for name, shape in SHAPES.items():
        plants = (QuietPlant(shape, seed) for seed in range(PLANTS))
        is_met &= show(
            name, Counter(kind for each in plants for kind in fired(*history_of(each.log()))), PLANTS
        )
    for events in (40, 20):
        found = []
        for seed in range(PLANTS):
            plant = QuietPlant(SHAPES["steady"], seed).with_gap(events)
            with np.errstate(all="ignore"):
                gaps = KINDS["sister_gap"].find(Evidence(*history_of(plant.log())))
            found.append(any((each.asset, each.component) == plant.gap for each in gaps))
        print(f"A fourfold gap, with {events} events on the machine in a year: found in {np.mean(found):.0%}")
        is_met &= events < 40 or np.mean(found) >= LEAST_FOUND
    shape, found = Shape(machines=20, years=1, orders_a_year=10), []
    for seed in range(PLANTS):
        plant = QuietPlant(shape, seed)
        plant.add(plant.random.poisson(3 * shape.orders_a_year), Asset="Pump 1")
        plant.add(plant.random.poisson(3 * shape.orders_a_year), Asset="Pump 2")
        found.append(bool(fired(*history_of(plant.log()), ["bad_actors"])))
    print(f"Two of 20 machines with four times the others' ten orders a year: found in {np.mean(found):.0%}")
    return is_met


def shuffled(tables, window, random):
    """Give each event a random time in its asset's service, a random sister, and a random part and fault.

    Parts, faults and the dimensions' values are drawn evenly, since a common one is a finding.
    """
    events, assets = tables["events"], tables["assets"].set_index("asset")
    since, until = (
        pd.Series(to_seconds(assets[name]), assets.index) for name in ("active_since", "active_until")
    )
    group = events["asset"].map(assets["sister_group"])
    asset = events["asset"].copy()
    for name, own in assets.groupby("sister_group"):
        spans = (until - since)[own.index].clip(lower=1)
        asset[group == name] = random.choice(own.index, (group == name).sum(), p=spans / spans.sum())
    start = random.uniform(since[asset], until[asset]).round()
    start = np.where(events["is_date_only"], start // DAY * DAY, start)

    def drawn(column: pd.Series) -> pd.Series:
        values = column[column != ""].unique()
        return column.mask(column != "", random.choice(values, len(column))) if len(values) else column

    started = to_timestamps(start, window.timezone)
    events = events.assign(
        asset=asset, started_at=started, ended_at=started + (events["ended_at"] - events["started_at"])
    )
    events = events.assign(
        **{name: drawn(events[name]) for name in ("component", "mode", "code", "description")}
    )
    groups = tables["event_groups"]
    groups = groups.assign(value=groups.groupby("dimension")["value"].transform(drawn))
    return tables | {"events": events.sort_values("started_at", ignore_index=True), "event_groups": groups}


def false_fixes(tables) -> list[Outcome]:
    """Pretend that the three worst items of each half-year were fixed at its end."""
    stops, kpis = tables["stops"].query("kind == 'failure'"), tables["kpis"]
    counts = (
        stops.groupby(["asset", "component", stops["started_at"].dt.strftime("%Y-%m")])
        .size()
        .unstack(fill_value=0)
    )
    hours = kpis.assign(hours=kpis["scheduled_hours"] - kpis["dormant_hours"]).pivot(
        index="asset", columns="period", values="hours"
    )
    counts = counts.reindex(columns=hours.columns, fill_value=0)
    counts = counts[~is_uncoded(counts.index.to_frame(index=False)).to_numpy()]
    hours, counts = hours.fillna(0).loc[counts.index.get_level_values(0)].to_numpy(), counts.to_numpy(float)
    outcomes = []
    for month in range(6, counts.shape[1] - 5, 3):
        before, after = slice(max(month - 18, 0), month), slice(month, month + 6)
        for at in np.argsort(-counts[:, month - 6 : month].sum(axis=1), kind="stable")[:3]:
            with np.errstate(all="ignore"):
                verdict = judge_fix(
                    counts[at, before], hours[at, before], counts[at, after].sum(), hours[at, after].sum()
                )
            outcomes.append(verdict.outcome)
    return outcomes


def real(sites: list[Path]) -> bool:
    is_met, fixes, (history,) = True, {}, steps_for("history")
    for site in sites:
        inputs = collect(site, None)
        normalised = normalise(inputs, read_logs(inputs))
        tables, window = compute(normalised, inputs, (history,)), normalised.window
        counts, random = Counter(), np.random.default_rng(0)
        for _ in range(SHUFFLES):
            # Machines that are no sisters do differ, so all are mixed for `bad_actors`.
            as_one = tables | {"assets": tables["assets"].assign(sister_group="all")}
            for source, kinds in ((tables, TESTED[1:]), (as_one, TESTED[:1])):
                mixed = shuffled(source, window, random)
                # The sisters stay as they were, since shuffled work would make all machines alike.
                mixed |= history.run(mixed, window, inputs) | {"assets": tables["assets"]}
                counts.update(fired(mixed, window, inputs.settings, kinds))
        is_met &= show(site.name, counts, SHUFFLES)
        fixes[site.name] = false_fixes(tables)
    for name, outcomes in (fixes | {"all": [each for own in fixes.values() for each in own]}).items():
        if outcomes:
            share = outcomes.count(Outcome.WORKED) / len(outcomes)
            print(f"{name}: {share:.1%} of {len(outcomes)} fixes that never happened are said to have worked")
    return is_met and share <= MOST_FALSE_FIXES


if __name__ == "__main__":
    print(" " * 28 + "".join(f"{kind:>13}" for kind in TESTED))
    sys.exit(not (real([Path(each) for each in sys.argv[1:]]) if sys.argv[1:] else simulated()))
