"""What `wearout check` prints: each guess with its evidence, rows as understood, and the findings."""

from math import nan

import pandas as pd

from wearout.flows.archive.store import Archive
from wearout.flows.cli.console import say, show_frame, show_table
from wearout.flows.cli.progress import step
from wearout.flows.cli.settle.questions import show_questions, survey_site
from wearout.flows.run.holds import held_window
from wearout.flows.sources.settings_text import proposed_rule, setting
from wearout.flows.storage.locations import Location
from wearout.reports.context import ReportContext
from wearout.reports.wording.findings import describe_findings
from wearout.reports.wording.ledger import reconciliation
from wearout.reports.wording.period import coverage
from wearout.transforms.core.localtime import day_of
from wearout.transforms.ingest.exports.spans import covered_span
from wearout.transforms.ingest.layout.grid import examples
from wearout.transforms.ingest.reading import Reading
from wearout.transforms.ingest.rows.outcome import rough_intervals
from wearout.transforms.ingest.text.grammar.lexicon import OwnWords
from wearout.transforms.ingest.text.proposals import propose_parts
from wearout.transforms.settings.source import Source

_ROWS_SHOWN = 5
_FLAGGED_SHOWN = 15
_PARTS_SHOWN = 12


def show_understood(site: Location, period: str | None) -> None:
    with step("read"):
        found = survey_site(site, period)
    for reading in found.readings:
        _show_reading(reading)
    inputs, normalised, tables = found.inputs, found.normalised, found.tables
    if found.stop:
        show_questions(site, found)
        raise found.stop
    assert normalised
    window = held_window(Archive(site), normalised)
    context = ReportContext(inputs.site_name, inputs.settings, window, tables)
    _show_rows(tables["ledger"], tables["events"])
    _show_descriptions(tables["events"])
    for source in inputs.settings.sources:
        _show_unlisted_parts(source, found.readings)
    say("\nEvery row", "bold")
    show_table(
        ["status", "rows", "cost", ""],
        ([line.status, line.rows, line.cost, line.meaning] for line in reconciliation(context)),
    )
    for doubt in describe_findings(context):
        say(f"\n{doubt.title}", "bold yellow")
        for line in (doubt.seen, doubt.effect):
            say(f"  {line}")
    show_questions(site, found)
    for note in normalised.notes:
        say(f"\n{note}", "yellow")
    say(f"\nA run would report on {normalised.window.period}. {coverage(context)}", "bold")


def _show_reading(reading: Reading) -> None:
    grid, source = reading.grid, reading.source
    header = f", header in row {grid.header_row}" if grid.header_row else ""
    say(f"\n{grid.file}: {grid.format}{header}, data rows: {len(grid):,}", "bold")
    first, last = covered_span(rough_intervals(reading.rows)[0]) if reading.log else (nan, nan)
    if first <= last:
        say(f"  It covers {day_of(first, 'UTC')} to {day_of(last, 'UTC')}.")
    given = {f"columns.{role}": names for role, names in source.columns if names is not None}
    given |= {
        key: value
        for key in ("sheet", "date_order", "duration_unit", "decimal", "languages")
        if (value := getattr(source, key))
    }
    for table, section in (("fallbacks", source.fallbacks), ("repairs", source.repairs)):
        given |= {
            f"{table}.{key}": value
            for key, value in section.model_dump(mode="json", exclude_none=True).items()
        }
    given |= {f"kinds.{kind}": codes for kind, codes in source.kinds if codes}
    mapping = reading.log.mapping if reading.log else {}
    seen = {
        f"columns.{role}": f"; values such as {examples(fields)}"
        for role, fields in mapping.items()
        if fields
    }
    rows = [(key, value, f"set in wearout.toml{seen.get(key, '')}") for key, value in given.items()]
    rows += [(guess.key, guess.value, f"guessed: {guess.evidence}") for guess in reading.notes.guesses]
    show_table(
        ["setting", "value", "why"],
        ((key, setting("_", value).removeprefix("_ = "), why) for key, value, why in rows),
    )
    if reading.log and (unused := [field.name for field in reading.log.unused]):
        say(f"  Columns not used: {', '.join(unused)}", "dim")
    for (sheet, reason), rows in grid.skipped.groupby(["sheet", "reason"], sort=False)["row_number"]:
        listed = ", ".join(map(str, rows[:_FLAGGED_SHOWN])) + (
            f" and {len(rows) - _FLAGGED_SHOWN:,} more" if len(rows) > _FLAGGED_SHOWN else ""
        )
        say(
            f"  Skipped as {reason.replace('_', ' ')}: {f'sheet {sheet}, ' if sheet else ''}rows {listed}",
            "dim",
        )


def _show_rows(ledger: pd.DataFrame, events: pd.DataFrame) -> None:
    firsts = (
        ledger[ledger["row_id"] == ledger["event_id"]][lambda rows: rows["status"] != "duplicate"]
        .groupby("source")
        .head(_ROWS_SHOWN)
    )
    columns = [
        "source",
        "row_number",
        "asset",
        "component",
        "kind",
        "mode",
        "started_at",
        "ended_at",
        "downtime_hours",
        "cost",
    ]
    shown = firsts.drop(columns="cost").merge(
        events[events["event_id"].isin(firsts["event_id"])], on="event_id"
    )
    if len(shown):
        say("\nThe first rows, as understood", "bold")
        show_frame(shown[columns])
    flagged = ledger[ledger["reason"].notna() & ledger["status"].isin(["rejected", "repaired", "used"])]
    if len(flagged):
        say("\nRows to look at. corrections.csv names a row by its row_id", "bold")
        flagged = (
            flagged.sort_values("status", kind="stable")
            .groupby("reason")
            .head(_ROWS_SHOWN)
            .head(_FLAGGED_SHOWN)
        )
        show_frame(flagged[["source", "sheet", "row_number", "status", "reason", "row_id", "unread"]])


def _show_descriptions(events: pd.DataFrame) -> None:
    described = events[events["description"] != ""]
    counts = described["component"].value_counts().head(_PARTS_SHOWN)
    if len(counts):
        latest = described.drop_duplicates("component", keep="last").set_index("component").loc[counts.index]
        say("\nThe commonest parts, each with its latest description as understood", "bold")
        shown = latest.assign(rows=counts, description=latest["description"].str[:60]).rename({"": "(none)"})
        show_frame(shown[["rows", "description", "position", "mode", "action"]].reset_index())


def _show_unlisted_parts(source: Source, readings: list[Reading]) -> None:
    logs = [each.log for each in readings if each.log and each.source == source]
    if logs and source.languages and (found := propose_parts(logs, source.languages, OwnWords.of(source))):
        say(f"\nParts in {source.path} that no rule knows. Add any under [sources.components]", "bold")
        for each in found:
            say(f"  {proposed_rule(each)}")
