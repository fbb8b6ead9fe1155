"""Decides which column holds what: from the settings, else from the headers and the values under them."""

from collections.abc import Callable

import numpy as np

from wearout.transforms.core.errors import InputError
from wearout.transforms.ingest import vocabulary
from wearout.transforms.ingest.columns.assets import (
    asset_score,
    guess_asset,
    guess_asset_name,
    guess_stand_in,
)
from wearout.transforms.ingest.columns.costs import guess_cost_parts
from wearout.transforms.ingest.columns.headers import EXACT, FLAG_ROLES, ROLES
from wearout.transforms.ingest.columns.structure import Crossing
from wearout.transforms.ingest.columns.time_candidates import duration_score
from wearout.transforms.ingest.columns.timeline import Intervals, doubt_orders_end
from wearout.transforms.ingest.columns.times import TIME_ROLES, guess_start_fallback, guess_times
from wearout.transforms.ingest.kinds.meanings import meaning_of, names_a_part
from wearout.transforms.ingest.layout.grid import Field, Grid, Roles, examples, names_of
from wearout.transforms.ingest.notes import Doubt, Message, Notes, Option, UndecidedError, quote
from wearout.transforms.ingest.values.shapes import are_filled
from wearout.transforms.settings.source import Source

_MOST_CODES = 60
_BY_HEADER = ("component", "cost", "description", "mode")
"""In the order in which they choose."""
_MOST_OFFERED = 8


def map_log_columns(grid: Grid, source: Source, notes: Notes) -> Roles:
    """Find the columns of a log of stops, but for those that tell its kinds and its dimensions.

    A role that is neither written nor found is left out. Fallbacks are `fallback_start` and `fallback_asset`.
    """
    mapping = written_columns(grid, source)
    # A column that tells kinds or serves as a dimension may have another role too.
    shared = {role: mapping.pop(role) for role in ("reason", "groups", "fallback_asset") if role in mapping}
    _add_times(grid, mapping, TIME_ROLES, notes)
    if "id" not in mapping:
        _add_by_header(grid, mapping, "id", notes)
    intervals = Intervals(grid, dict(mapping))
    if "asset" not in mapping:
        free = [field for field in grid.unmapped(mapping) if _is_mainly(field, "asset")]
        mapping["asset"] = guess_asset(grid, free, mapping.get("start", []), intervals, notes)
    if (
        source.columns.end is None
        and mapping.get("start")
        and mapping.get("end")
        and not mapping.get("duration")
    ):
        mapping["end"] = doubt_orders_end(mapping, intervals, notes)

    def add(role: str, key: str, fields: list[Field], evidence: str) -> None:
        if fields and role not in mapping and role not in shared:
            mapping[role] = fields
            notes.guess(key, names_of(fields), f"{evidence}, such as {examples(fields)}")

    if "asset_name" not in mapping:
        names = guess_asset_name(mapping["asset"], grid.unmapped(mapping))
        add("asset_name", "columns.asset_name", names, "each code has one name")
    if "cost" not in mapping:
        add(
            "cost",
            "columns.cost",
            guess_cost_parts(grid.unmapped(mapping)),
            "it is the whole cost of each job",
        )
    for role in _BY_HEADER:
        if role not in mapping:
            _add_by_header(grid, mapping, role, notes)
    typed = [field for field in grid.unmapped(mapping) if _is_typed_reason(field)]
    add("description", "columns.description", typed[:1], "its reasons are typed freely")
    # Word rules in the settings would be silenced by a column that only its values speak for.
    reads_text = bool(source.languages and mapping.get("description"))
    if "mode" not in mapping and not (source.modes or reads_text):
        add("mode", "columns.mode", _exclusive_columns(grid.unmapped(mapping)), "each row fills one of these")
        faults = [field for field in grid.unmapped(mapping) if not field.header.score("asset")]
        add("mode", "columns.mode", _by_values(faults, _is_fault), "its values are faults")
    if "component" not in mapping and not (source.components or reads_text):
        parts = [field for field in grid.unmapped(mapping) if _varies_within(mapping["asset"], field)]
        add("component", "columns.component", _by_values(parts, names_a_part), "its values are parts")
    if source.columns.mode is None and _is_outdone_by_text(mapping):
        notes.withdraw("columns.mode")
        del mapping["mode"]
    full: Roles = {role: [] for role in TIME_ROLES} | mapping
    if "fallback_start" not in mapping:
        add(
            "fallback_start",
            "fallbacks.start",
            guess_start_fallback(grid, full),
            "it has a date where the start has none",
        )
    stand_in = guess_stand_in(mapping["asset"], mapping.get("asset_name", []) + grid.unmapped(mapping))
    add("fallback_asset", "fallbacks.asset", stand_in, "it is filled where the asset is blank")
    return mapping | shared


def map_meter_columns(grid: Grid, source: Source, notes: Notes) -> Roles:
    """Find the `asset`, the `reading`, and a `start` or an `end`."""
    mapping = written_columns(grid, source)
    _add_times(grid, mapping, ("start", "end"), notes)
    if "reading" not in mapping:
        _add_by_header(grid, mapping, "reading", notes)
    if "asset" not in mapping:
        mapping["asset"] = guess_asset(grid, grid.unmapped(mapping), [], Intervals(grid, {}), notes)
    return {role: mapping.get(role, []) for role in ("asset", "reading", "start", "end")}


def written_columns(grid: Grid, source: Source) -> Roles:
    written = [(role, f"columns.{role}", names) for role, names in source.columns]
    written += [(f"fallback_{role}", f"fallbacks.{role}", names) for role, names in source.fallbacks]
    return {
        role: [grid.field(name, key) for name in names] for role, key, names in written if names is not None
    }


def which_column(role: str, text: Message, fields: list[Field]) -> Doubt:
    """Ask which of the columns has a role that the file cannot be read without."""
    options = [
        Option(
            field.name,
            Message("The column {column}", column=quote([field.name])),
            {f"columns.{role}": field.name},
        )
        for field in fields[:_MOST_OFFERED]
    ]
    return Doubt(role, text, options)


def _add_times(grid: Grid, mapping: Roles, roles: tuple[str, ...], notes: Notes) -> None:
    if any(role not in mapping for role in roles):
        mapping |= guess_times(grid, mapping, notes, roles)
    if mapping.get("start") or mapping.get("end"):
        return
    names = quote([field.name for field in grid.fields], 12)
    if any(field.profile.could_be_date for field in grid.fields):
        remedy = 'Name the column as start = "..." under [sources.columns] in wearout.toml.'
        dates = [field for field in grid.fields if field.profile.could_be_date]
        doubt = which_column("start", Message("Which column says when a stop began?"), dates)
        raise UndecidedError(grid.file, f"no header says when a stop began. It has {names}.", remedy, doubt)
    cause = f"no column holds dates. It has {names}."
    if dated := [
        field for field in grid.fields if field.header.has("moment", "start") and field.profile.texts
    ]:
        values = quote(dated[0].profile.texts, 2)
        cause = f'no column holds dates that can be read: "{dated[0].name}" has {values}.'
    remedy = 'Export it with a date such as 2025-03-31 in each row. For lives, try "wearout fit".'
    raise InputError(grid.file, cause, remedy)


def _add_by_header(grid: Grid, mapping: Roles, role: str, notes: Notes) -> None:
    fitting = [
        field for field in grid.unmapped(mapping) if role_score(field, role) and _is_mainly(field, role)
    ]
    if ranked := sorted(fitting, key=lambda field: -role_score(field, role)):
        best, *rivals = ranked
        mapping[role] = [best]
        evidence = f"the header, and values such as {quote(best.profile.texts)}"
        preferred = f"; preferred to {quote([rival.name for rival in rivals])}" if rivals else ""
        notes.guess(f"columns.{role}", best.name, evidence + preferred)


def _is_mainly(field: Field, role: str) -> bool:
    """Tell whether no other role fits the column much better."""
    others = (role_score(field, other) for other in ROLES if other not in ("kind", "duration"))
    return role == "reading" or role_score(field, role) >= max(others) - 10


def role_score(field: Field, role: str) -> float:
    """Score the header, as far as the values bear it out."""
    header, profile = field.header, field.profile
    if role == "asset":
        return asset_score(field)
    if role == "duration":
        return duration_score(field)
    score = header.score(role)
    if role == "description" and not score and header.score("mode") and profile.is_prose:
        return EXACT - 20
    if role == "description" and not score and _describes_the_order(field):
        return EXACT - 10
    if not score or not profile.texts:
        return 0
    if role in ("cost", "reading"):
        return (
            score
            if profile.is_number and not (role == "cost" and header.has("unit_price") and score < EXACT)
            else 0
        )
    has_noes = profile.share_in(vocabulary.texts("no")) > 0 and profile.is_label
    is_flag = profile.is_yes_or_no and (has_noes or any(header.score(each) for each in FLAG_ROLES))
    if profile.is_date or profile.is_clock or (is_flag and role != "id"):
        return 0
    if role == "id":
        # A production order spans many stops, and would make one file's rows supersede another's.
        is_shared = score < EXACT and len(profile.distinct) < 0.8 * len(profile.texts)
        is_rare = score < EXACT and profile.filled_share < 0.2
        return 0 if profile.is_counter or is_shared or is_rare or profile.mean_words > 2 else score
    if role == "description":
        return 0 if profile.is_number else score - 20 * (profile.filled_share < 0.3)
    is_doubtful = score < EXACT - 30 and (profile.is_number or profile.filled_share < 0.5)
    if is_doubtful or (role == "mode" and profile.is_prose):
        return 0
    return score + header.has("name") - 2 * header.has("number") - 20 * profile.is_number


def _is_outdone_by_text(mapping: Roles) -> bool:
    """ "Mechanical" and "Electrical" say who mends a fault, where the descriptions say what it was."""
    if len(mapping.get("mode", [])) != 1 or not mapping.get("description"):
        return False
    trades = vocabulary.phrases("kind_words", "equipment") - vocabulary.phrases("parts")
    return (
        mapping["mode"][0].profile.share(lambda text: vocabulary.words(text) in trades) >= 0.8
        and mapping["description"][0].profile.share(lambda text: meaning_of(text) == "symptom") >= 0.2
    )


def _is_typed_reason(field: Field) -> bool:
    """Tell a column of reasons that has too many different texts to be a list of codes."""
    profile = field.profile
    return field.header.score("mode") > 0 and profile.mean_words >= 2 and len(profile.distinct) > _MOST_CODES


def _describes_the_order(field: Field) -> bool:
    """Tell whether the header is such as "WO description" or "Job details", and the values are words."""
    header = field.header
    says_so = any(vocabulary.header_tiers("description").get((word,), 9) == 0 for word in header.words)
    is_a_name = header.has("number", "other", "person") or header.score("asset") or header.score("component")
    return says_so and not is_a_name and field.profile.mean_words >= 2


def _exclusive_columns(fields: list[Field]) -> list[Field]:
    """Find neighbouring columns of text of which each row fills one, as a form has for causes."""
    runs: list[list[Field]] = [[]]
    for field in fields:
        is_sparse_text = (
            field.profile.is_label and field.profile.filled_share < 0.9 and not field.profile.is_yes_or_no
        )
        if not is_sparse_text or field.header.has("person"):
            runs.append([])
        else:
            runs[-1].append(field)
    for run in runs:
        filled = np.sum([are_filled(field.sample) for field in run], axis=0)
        if len(run) >= 3 and (filled == 1).mean() >= 0.9:
            return run
    return []


def _by_values(fields: list[Field], is_example: Callable[[str], bool]) -> list[Field]:
    """Find the column of short, recurring texts that has most such examples, whatever its header."""

    def share(field: Field) -> float:
        header, profile = field.header, field.profile
        is_other = header.has("person", "not_kind") or header.score("status")
        recurs = 3 <= len(profile.distinct) <= len(profile.texts) / 3
        if (
            is_other
            or header.score("kind") == EXACT
            or not (recurs and profile.is_label and profile.mean_words <= 5)
        ):
            return 0
        examples = [text for text in profile.counts if is_example(text)]
        return len(examples) / len(profile.counts) * (len(examples) >= 3)

    best = max(fields, key=share, default=None)
    return [best] if best and share(best) >= 0.4 else []


def _varies_within(asset: list[Field], field: Field) -> bool:
    """Tell whether one asset has several of the column's values. It has only one class."""
    if not field.profile.is_label or field.profile.is_prose:
        return False
    return not asset or not Crossing(asset[-1], field).first_gives_second


def _is_fault(text: str) -> bool:
    """A bare "Breakdown" is a kind, where "Sensor failure" and "Leak" are faults."""
    meaning = meaning_of(text)
    return meaning == "symptom" or (meaning == "failure" and len(vocabulary.words(text)) > 1)
