"""Tells of the files in `logs/` that no source reads, and asks whether they are logs."""

from wearout.flows.commands import settle_command
from wearout.flows.sources.collect import unmatched_logs
from wearout.flows.sources.files import read_bytes
from wearout.flows.storage.locations import Location
from wearout.transforms.ingest.exports.layouts import adapt, as_table, resembles
from wearout.transforms.ingest.notes import Doubt, Message, Option
from wearout.transforms.ingest.questions.selection import Question
from wearout.transforms.settings.inputs import InputFile, Inputs


def _strays(site: Location, inputs: Inputs) -> list[str]:
    return unmatched_logs(site, inputs.settings, [file.name for file in inputs.files])


def stray_notes(site: Location, inputs: Inputs) -> list[str]:
    return [
        f"{name} is not read, since no [[sources]] path matches it. "
        f"{settle_command(site)} adds it, or notes that it is no log."
        for name in _strays(site, inputs)
    ]


def stray_questions(site: Location, inputs: Inputs) -> list[Question]:
    """Ask about the first. One that is like a source's files is read by that source's rules."""
    names = _strays(site, inputs)
    if not names:
        return []
    file = InputFile("log", names[0], read_bytes(site / names[0]))
    like = [each for each in inputs.settings.sources if each.type == "events" and resembles(file, each)]
    table = as_table(adapt(file, like[0], None).written) if like else {}
    options = [
        Option("ignore", Message("No, leave it unread"), site={"exports.ignored": [file.name]}),
        Option("read", Message("Yes, read it"), new_sources=[table | {"path": file.name}], copies=[file]),
    ]
    if len(names) > 1:
        label = Message("Leave all {files} such files unread", files=len(names))
        options.append(Option("ignore_all", label, site={"exports.ignored": names}))
    text = Message("No source reads {file}. Is it a log of this site?", file=file.name)
    return [Question(Doubt("unread", text, options), file.name, 0)]
