"""Makes a month's report as a draft. Nothing is sealed or sent."""

from dataclasses import dataclass, replace

from wearout.flows.archive.durable import replace_file
from wearout.flows.archive.store import Archive, table_file
from wearout.flows.archive.tables import write_parquet
from wearout.flows.commands import naming_site
from wearout.flows.run.holds import held_window
from wearout.flows.run.lost_rows import check_lost_rows
from wearout.flows.run.month import formats_for
from wearout.flows.run.workspace import Request
from wearout.flows.sources.collect import DRAFT_FOLDER, collect
from wearout.flows.sources.stray_logs import stray_notes
from wearout.flows.storage.locations import Location
from wearout.reports.context import ReportContext
from wearout.reports.writers.documents import DOCUMENTS, render_report
from wearout.transforms.ingest.normalise import normalise, read_logs
from wearout.transforms.pipeline import compute
from wearout.transforms.tables.catalogue import TABLES


@dataclass(frozen=True)
class DraftReport:
    folder: Location
    documents: list[str]
    context: ReportContext
    notes: list[str]

    def as_json(self) -> dict[str, str | None]:
        period = self.context.window.period
        return {"run_id": None, "run_dir": str(self.folder), "period": period, "status": "draft"}


def make_draft(request: Request) -> DraftReport:
    formats, notes = formats_for(request)
    archive = Archive(request.site.resolve())
    with naming_site(request.site, request.period), archive.sealing():
        inputs = collect(archive.site, request.period)
        normalised = normalise(inputs, read_logs(inputs))
        check_lost_rows(archive, inputs, normalised)
        window = held_window(archive, normalised)
        inputs = replace(inputs, period=window.period, previous=archive.previous(window.period))
        tables = compute(normalised, inputs)
        context = ReportContext(
            inputs.site_name, inputs.settings, window, tables, logo=inputs.file("logo"), is_draft=True
        )
        documents, warnings = render_report(context, formats)
        folder = archive.site / DRAFT_FOLDER
        for name in DOCUMENTS:
            if name in documents:
                replace_file(folder / name, documents[name])
            else:
                (folder / name).unlink(missing_ok=True)  # It would pass for part of this draft.
        for name in (each for each in tables if TABLES[each].is_sealed):
            write_parquet(TABLES[name].to_arrow(tables[name], inputs.timezone), folder / table_file(name))
    notes += stray_notes(request.site, inputs) + normalised.notes + warnings
    return DraftReport(folder, list(documents), context, notes)
