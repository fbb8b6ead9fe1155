"""`archive/index.html`: every run, and the trend across them. It is rebuilt from the archive."""

import hashlib
import math
from datetime import datetime
from zoneinfo import ZoneInfo

import pyarrow as pa
import pyarrow.parquet as pq

from wearout.flows.archive.durable import replace_file
from wearout.flows.archive.manifest import MANIFEST_FILE
from wearout.flows.archive.records import IndexRecord, add_record
from wearout.flows.archive.reopen import window_of
from wearout.flows.archive.signatures import signatures_of
from wearout.flows.archive.store import Archive, Run, table_file
from wearout.flows.errors import ArchiveError
from wearout.reports.language import Language
from wearout.reports.palette import Palette
from wearout.reports.writers.archive_index import FIGURES, SealedRun, index_page
from wearout.transforms.core.localtime import month_number
from wearout.transforms.settings.report import Report

INDEX_FILE = "index.html"


def refresh_index(archive: Archive) -> None:
    """The record goes first, so that a crash leaves no page without one."""
    last, page, target = archive.runs()[-1], render_index(archive), archive.root / INDEX_FILE
    if not target.is_file() or target.read_bytes() != page:
        add_record(
            archive, IndexRecord(**last.link.model_dump(), page_sha256=hashlib.sha256(page).hexdigest())
        )
        replace_file(target, page, drafts=archive.work)


def render_index(archive: Archive) -> bytes:
    """In the language and colour of the last run sealed. `verify` makes it again, so it uses no clock."""
    runs = archive.runs()
    last = runs[-1].manifest
    site, look = last.settings["site"], Report.model_validate(last.settings.get("report", {}))
    listed = [_listed(archive, run, ZoneInfo(site["timezone"])) for run in runs]
    return index_page(
        last.site, Language(site["language"], site["currency"]), Palette(look.colour), listed
    ).encode()


def _listed(archive: Archive, run: Run, zone: ZoneInfo) -> SealedRun:
    manifest = run.manifest
    return SealedRun(
        manifest.run_id,
        manifest.period,
        manifest.revision,
        manifest.sealed_at.astimezone(zone).date(),
        manifest.cause,
        manifest.revise_reason,
        bool(manifest.provisional),
        month_number(manifest.period) in window_of(run).part_months,
        [*sorted(run.documents, reverse=True), MANIFEST_FILE],
        _figures(run),
        [
            (each.name, datetime.fromisoformat(each.signed_at).astimezone(zone).date())
            for each in signatures_of(archive, run)
        ],
    )


def _figures(run: Run) -> dict[str, float]:
    """A table that is damaged, or that another release made otherwise, must not stop this month's run."""
    try:
        rows = pq.ParquetFile(pa.BufferReader(run.output(table_file("site_kpis")))).read().to_pylist()
    except ArchiveError:
        rows = []
    month: dict[str, float] = next(
        (row for row in rows if (row.get("window"), row.get("period")) == ("month", run.manifest.period)), {}
    )
    return {name: math.nan if month.get(name) is None else month[name] for name in FIGURES}
