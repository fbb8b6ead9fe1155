"""Finds every open question of a site: of reading, of guards, of its exports and of findings."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, time
from zoneinfo import ZoneInfo

from wearout.flows.archive.store import Archive
from wearout.flows.commands import settle_command
from wearout.flows.run.holds import hold_of
from wearout.flows.run.lost_rows import check_lost_rows
from wearout.flows.sources.stray_logs import stray_questions
from wearout.flows.storage.locations import Location
from wearout.transforms.core.errors import InputError
from wearout.transforms.core.localtime import month_number
from wearout.transforms.ingest.exports.coverage import Hold, missing_rows_doubt
from wearout.transforms.ingest.normalise import Normalised, normalise, read_logs
from wearout.transforms.ingest.notes import Option, UndecidedError
from wearout.transforms.ingest.questions.selection import Question, open_questions
from wearout.transforms.ingest.reading import Reading
from wearout.transforms.pipeline import validate
from wearout.transforms.runs.backlog import months_to_run
from wearout.transforms.settings.inputs import Inputs
from wearout.transforms.settings.operation import Delivery
from wearout.transforms.settling.effects import Figures, effect_of, spread
from wearout.transforms.settling.findings import finding_questions
from wearout.transforms.tables.schema import Tables

_MONTHS_TO_BE_LIVE = 3


@dataclass
class Survey:
    """A site, read as far as it can be. What a run would not reach is left empty."""

    inputs: Inputs
    readings: list[Reading] = field(default_factory=list)
    normalised: Normalised | None = None
    tables: Tables = field(default_factory=dict)
    questions: list[Question] = field(default_factory=list)
    stop: InputError | None = None
    """What would stop a run."""
    _effects: dict[str, list[Figures]] = field(default_factory=dict)

    def effect(self, question: Question, options: Sequence[Option]) -> Figures:
        return effect_of(self.inputs, question, options, self.readings)

    def effects(self, question: Question) -> list[Figures]:
        """That of each option."""
        if question.id not in self._effects:
            self._effects[question.id] = [self.effect(question, [each]) for each in question.doubt.options]
        return self._effects[question.id]

    def ranked(self) -> list[Question]:
        """First what stops the run or holds a month, and then the largest effect."""
        return sorted(self.questions, key=lambda each: (each.is_assumed, -spread(self.effects(each))))


def survey(site: Location, inputs: Inputs) -> Survey:
    """`inputs` may hold answers that are not saved yet."""
    found, archive = Survey(inputs), Archive(site)
    try:
        found.readings = read_logs(inputs)
        normalised = normalise(inputs, found.readings)
        found.questions = _with_holds(normalised, archive, inputs)
        check_lost_rows(archive, inputs, normalised)
        found.tables, found.normalised = validate(normalised, inputs), normalised
        findings = found.tables["findings"]
        found.questions += finding_questions(findings, found.readings, inputs.settings, found.questions)
    except InputError as error:
        found.stop, found.questions = error, found.questions or open_questions(found.readings)
        if isinstance(error, UndecidedError):
            error.command = settle_command(site, inputs.period)
            stopping = Question(error.doubt, error.place, error.source, is_assumed=False)
            found.questions = [stopping, *(each for each in found.questions if each.id != stopping.id)]
    found.questions += stray_questions(site, inputs)
    return found


def _with_holds(normalised: Normalised, archive: Archive, inputs: Inputs) -> list[Question]:
    """Return ingest's questions, with one `missing_rows` for the months that are held or have a gap."""
    period, holds = normalised.window.period, dict[str, Hold]()
    for month in _awaited(archive, inputs, period):
        if (hold := hold_of(archive, normalised, month)) and hold.reason != "overlap":
            holds[month] = hold
    if not holds or not normalised.coverage:
        return list(normalised.questions)
    last_held = max(holds)
    holds |= {hold.period: hold for hold in normalised.coverage.gaps(period)}
    doubt = missing_rows_doubt([holds[month] for month in sorted(holds)])
    others = [each for each in normalised.questions if each.doubt.name != doubt.name]
    return [Question(doubt, "", 0, is_assumed=False, period=last_held), *others]


def _awaited(archive: Archive, inputs: Inputs, period: str) -> list[str]:
    """List the month to report on, and unless one was named, those that a tick would wait for.

    No export is awaited of a log that ended long ago, unless the site is set up to run unattended.
    """
    if inputs.period:
        return [period]
    settings = inputs.settings
    is_final = {month: not run.manifest.provisional for month, run in archive.latest().items()}
    now = datetime.combine(inputs.today, time(12), ZoneInfo(inputs.timezone))
    owed = months_to_run(settings, is_final, now) or []
    is_live = month_number(f"{now:%Y-%m}") - month_number(period) <= _MONTHS_TO_BE_LIVE
    is_live |= bool(settings.schedule.first_period or settings.delivery != Delivery())
    following = [month for month in owed if month > period and (is_live or month in is_final)][:1]
    return [*(month for month in owed if month < period), period, *following]
