"""Finds the columns that identify the asset, name it, and stand in for it."""

import re

from wearout.transforms.ingest import vocabulary
from wearout.transforms.ingest.columns.headers import EXACT, FLAG_ROLES, ROLES, TIME_WORDS
from wearout.transforms.ingest.columns.structure import Crossing, value_numbers
from wearout.transforms.ingest.columns.timeline import Intervals
from wearout.transforms.ingest.kinds.meanings import meaning_of
from wearout.transforms.ingest.layout.grid import Field, Grid, examples, names_of
from wearout.transforms.ingest.notes import Message, Notes, Option, quote

_CLOSE = 3
_PLACE = EXACT - 30
"""The score of a header such as "Line" or "Location", which holds machines."""
_LIST_OF_CODES = re.compile(r"[\w-]*\d([,;] [\w-]*\d)+")
_WHICH = Message("Which column names the machine?")


def asset_score(field: Field) -> float:
    """Score the header, as far as the values bear it out."""
    score, profile = field.header.score("asset"), field.profile
    if not score or not profile.texts or profile.is_date or profile.is_clock or _is_flag(field):
        return 0
    not_names = vocabulary.texts("statuses") | {unit for unit in vocabulary.units() if unit not in "dmsj"}
    is_no_name = profile.share_in(not_names) > 0.5 or (profile.is_counter and len(profile.texts) > 5)
    most_kinds = 0.25 if field.header.score("status") else 0.5
    if score < EXACT - 15 and (is_no_name or _share_of_kinds(field) > most_kinds):
        return 0
    if profile.is_number and (
        score < 40 or profile.share(lambda text: bool(re.search(r"[.,]0*[1-9]", text))) > 0.5
    ):
        return 0
    never_repeats = len(profile.texts) > 50 and len(profile.distinct) > 0.97 * len(profile.texts)
    # A code outlives a renaming, so it is the better name. A column that is mostly blank names too few rows.
    penalty = 2 * field.header.has("name") + 20 * never_repeats + 80 * max(0.7 - profile.filled_share, 0)
    is_constant = len(profile.texts) >= 30 and len(profile.distinct) == 1 and not _is_code(field)
    return max(1, score - penalty - 50 * is_constant)


def guess_asset(
    grid: Grid, fields: list[Field], start: list[Field], intervals: Intervals, notes: Notes
) -> list[Field]:
    """Choose among `fields` the one or two columns that tell assets apart."""
    ranked = sorted(
        _without_lists([*filter(asset_score, fields)]),
        key=lambda field: (-asset_score(field), len(field.profile.distinct)),
    )
    # Among equal headers for machines the finer column is the code. Among places, the coarser is the line.
    if ranked and asset_score(ranked[0]) > _PLACE:
        ranked.sort(key=lambda field: (-asset_score(field), _is_small_number(field), not _is_code(field)))
    if not ranked or (asset_score(ranked[0]) < _PLACE and _sheets_are_assets(grid)):
        return _unnamed_asset(grid, fields, start, intervals, notes)
    best = _finer_code(ranked[0], fields) or ranked[0]
    rivals = [field for field in ranked if field is not best]
    chosen, other = _with_its_place(best, rivals)
    if asset_score(best) <= _PLACE and (unnamed := _finer_unnamed(best, fields)):
        chosen, other = ([unnamed], chosen) if _is_code(unnamed) else (chosen, [unnamed])
    if other is None and len(chosen) == 1:
        other = next(([rival] for rival in rivals if _is_close_rival(best, rival)), None)
    evidence = f"the header, and values such as {examples(chosen)}"
    if unused := [rival.name for rival in rivals if rival not in chosen]:
        evidence += f"; preferred to {quote(unused)}"
    notes.guess("columns.asset", names_of(chosen), evidence)
    if other is not None:
        ask_which_asset(notes, chosen, other)
    return chosen


def guess_asset_name(asset: list[Field], fields: list[Field]) -> list[Field]:
    """Find the column of words that goes with each code."""
    if len(asset) != 1 or not _is_code(asset[0]):
        return []
    code = asset[0]
    for field in sorted(fields, key=lambda field: abs(field.position - code.position - 0.5)):
        header = field.header
        is_asset = header.score("asset") > _PLACE
        says_name = header.has("name") and (
            is_asset or (not header.core and field.position == code.position + 1)
        )
        is_spelt_out = not _is_code(field) or field.profile.mean_words >= code.profile.mean_words + 1.5
        is_words = header.score("asset") and is_spelt_out and not header.has("other")
        if (
            not (says_name or is_words)
            or not field.profile.is_label
            or (header.has("person") and not is_asset)
        ):
            continue
        crossing = Crossing(code, field)
        if says_name:
            is_name = is_asset or crossing.firsts < 0.7 * len(code.profile.texts)
        else:
            is_name = header.score("asset") == EXACT or (
                crossing.second_gives_first and crossing.firsts >= 10
            )
        if is_name and crossing.first_gives_second and crossing.seconds >= min(2, crossing.firsts):
            return [field]
    return []


def guess_stand_in(asset: list[Field], fields: list[Field]) -> list[Field]:
    """Find the column, such as a location, that is filled where the asset is blank."""
    if len(asset) != 1 or not (is_blank := value_numbers(asset[0]) < 0).any():
        return []
    ranked = sorted(
        (field for field in fields if asset_score(field) >= 40 and not _is_typed_place(field)),
        key=lambda field: -asset_score(field),
    )
    return next(([field] for field in ranked if (value_numbers(field)[is_blank] >= 0).mean() >= 0.5), [])


def could_part_assets(field: Field) -> bool:
    """Tell whether the column may name a machine or its place: its values recur, and it has no other role."""
    header, profile = field.header, field.profile
    is_other = (
        not header.core
        or header.has("person", "other", *TIME_WORDS)
        or any(header.score(role) for role in (*ROLES, *FLAG_ROLES, "status") if role != "asset")
    )
    is_amount = (
        profile.is_date
        or profile.is_clock
        or profile.share(lambda text: "." in text and text[0].isdigit()) > 0.5
    )
    return (
        not (is_other or is_amount)
        and profile.filled_share >= 0.8
        and 1 < len(profile.distinct) <= 0.7 * len(profile.texts)
    )


def ask_which_asset(notes: Notes, *readings: list[Field]) -> None:
    """The first reading is the one in force."""
    notes.doubt("asset", _WHICH, *map(_option, readings))


def _without_lists(fields: list[Field]) -> list[Field]:
    """Pass over a column that often lists several codes, and its column of names, if another is left."""
    lists = [
        field
        for field in fields
        if field.profile.share(lambda text: bool(_LIST_OF_CODES.fullmatch(text))) > 0.3
    ]

    def is_twin(field: Field, listing: Field) -> bool:
        return field.header.has("name") and Crossing(listing, field).first_gives_second

    return [
        field for field in fields if field not in lists and not any(is_twin(field, each) for each in lists)
    ] or fields


def _is_typed_place(field: Field) -> bool:
    """Free text such as "by the east gate" would make a new asset of nearly every row."""
    profile = field.profile
    return (
        profile.mean_words >= 2
        and len(profile.distinct) > max(100, len(profile.texts) / 3)
        and not _is_code(field)
    )


def _option(fields: list[Field]) -> Option:
    if not fields:
        return Option("none", Message("None: the whole log is one machine"), {"columns.asset": []})
    label = Message("The column {column}", column=" + ".join(f'"{field.name}"' for field in fields))
    return Option("+".join(field.name for field in fields), label, {"columns.asset": names_of(fields)})


def _finer_code(named: Field, fields: list[Field]) -> Field | None:
    """Find a column of codes that tells apart the machines which share a name."""
    if _is_code(named):
        return None
    for field in fields:
        header = field.header
        is_bare_code = header.has("number") and not header.core and abs(field.position - named.position) <= 2
        is_asset_code = header.score("asset") >= (50 if header.has("number") else EXACT)
        if field is named or not (is_bare_code or is_asset_code) or not _is_code(field):
            continue
        crossing = Crossing(field, named)
        repeats = crossing.firsts < 0.7 * len(field.profile.texts)
        is_as_full = field.profile.filled_share >= 0.8 * named.profile.filled_share
        is_finer = crossing.firsts > crossing.seconds or header.score("asset") == EXACT
        if (
            crossing.first_gives_second
            and is_finer
            and is_as_full
            and (repeats or header.score("asset") == EXACT)
        ):
            return field
    return None


def _finer_unnamed(place: Field, fields: list[Field]) -> Field | None:
    """Find a column with an unknown header that may name the machines in a place."""
    candidates = [field for field in fields if _looks_like_assets(field) and field.profile.is_label]
    finer = [field for field in candidates if len(field.profile.distinct) >= 2 * len(place.profile.distinct)]
    return max(finer, key=_is_code, default=None) if len(place.profile.texts) >= 20 else None


def _with_its_place(best: Field, rivals: list[Field]) -> tuple[list[Field], list[Field] | None]:
    """A "Filler" or a "2" that recurs on several lines is several machines.

    Return the asset's columns, and those of another reading that is nearly as good.
    """
    is_number = _is_small_number(best)
    if not is_number and _is_code(best):
        return [best], None
    for rival in rivals:
        if asset_score(rival) < _PLACE - 5 or asset_score(best) <= _PLACE:
            continue
        crossing = Crossing(best, rival)
        if (
            is_number
            and crossing.second_gives_first
            and crossing.seconds > crossing.firsts
            and not rival.profile.is_number
        ):
            return [rival], None
        is_crossed = not (crossing.first_gives_second or crossing.second_gives_first)
        if is_crossed and crossing.pairs >= 1.5 * crossing.firsts and crossing.seconds <= 30:
            pair = [best, rival] if rival.profile.is_number and not is_number else [rival, best]
            return pair, None if is_number else [best]
    return [best], None


def _is_close_rival(best: Field, rival: Field) -> bool:
    if asset_score(best) - asset_score(rival) > _CLOSE or rival.header.core == best.header.core:
        return False
    crossing = Crossing(best, rival)
    return not (crossing.first_gives_second and (crossing.second_gives_first or _is_code(best)))


def _unnamed_asset(
    grid: Grid, fields: list[Field], start: list[Field], intervals: Intervals, notes: Notes
) -> list[Field]:
    """No header says which column it is, so go by the sheets, the headings and the values."""
    sheet, heading = grid.implied_fields
    candidates = [
        field for field in fields if _looks_like_assets(field) and not _belongs_to_its_day(field, start)
    ]
    # One machine's stops seldom overlap.
    candidates.sort(key=lambda field: (not _is_code(field), round(intervals.nested_share([field]), 1)))
    if candidates and intervals.are_of_one_machine:
        # The stations of one line never stop together either, but they have names.
        candidates = [field for field in candidates if not _is_code(field)]
    if heading.profile.filled_share > 0.9 and _are_names(heading):
        candidates.insert(0, heading)
    if _sheets_are_assets(grid):
        candidates.insert(0, sheet)
    if not candidates:
        notes.guess(
            "columns.asset", [], "no column names a machine, so the site is one asset", is_lasting=False
        )
        return []
    best = candidates[0]
    notes.guess(
        "columns.asset", best.name, f"no header names a machine, but it has {quote(best.profile.texts)}"
    )
    ask_which_asset(notes, *([field] for field in candidates[:3]), [])
    return [best]


def _belongs_to_its_day(field: Field, start: list[Field]) -> bool:
    """A page's or a batch's number is never seen again on another day, and a machine is."""
    if not start or start[0].profile.has_time_of_day or len(field.profile.distinct) < 10:
        return False
    crossing = Crossing(field, start[0])
    return (
        crossing.first_gives_second and crossing.seconds >= 10 and crossing.firsts < 0.9 * len(field.sample)
    )


def _sheets_are_assets(grid: Grid) -> bool:
    return _are_names(grid.implied_fields[0])


def _are_names(field: Field) -> bool:
    """Several texts that are not just months, weeks or numbered sheets."""
    return len(field.profile.distinct) > 1 and field.profile.share(_is_period) < 0.5


def _is_period(text: str) -> bool:
    return bool(re.fullmatch(r"(?i)(sheet|table|w|week|planilha|hoja)?[\d\W]+", text)) or any(
        word in vocabulary.months() or re.fullmatch(r"(19|20)\d\d", word) for word in vocabulary.words(text)
    )


def _looks_like_assets(field: Field) -> bool:
    header, profile = field.header, field.profile
    if header.has("other", "person", *TIME_WORDS) or any(
        header.score(role) for role in (*ROLES, *FLAG_ROLES, "status")
    ):
        return False
    is_numbered = profile.is_number and header.has("number") and not (profile.is_counter or header.is_count)
    if len(profile.distinct) < 2 or profile.filled_share < 0.8 or not (profile.is_label or is_numbered):
        return False
    repeats = len(profile.distinct) <= 0.7 * len(profile.texts) or len(profile.texts) < 20
    not_names = vocabulary.answers() | vocabulary.texts("statuses")
    return (
        repeats
        and profile.share_in(not_names) < 0.5
        and profile.mean_words <= 4
        and _share_of_kinds(field) < 0.5
    )


def _share_of_kinds(field: Field) -> float:
    return field.profile.share(lambda text: meaning_of(text) not in (None, "equipment"))


def _is_code(field: Field) -> bool:
    return field.profile.share(lambda text: any(map(str.isdigit, text))) >= 0.7


def _is_small_number(field: Field) -> bool:
    return field.profile.share(lambda text: bool(re.fullmatch(r"\d{1,2}(\.0)?", text))) > 0.9


def _is_flag(field: Field) -> bool:
    return field.profile.is_yes_or_no and any(field.header.score(role) for role in FLAG_ROLES)
