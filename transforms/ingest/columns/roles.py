"""Which column holds what: from the settings, else from the headers and the values under them."""

import re

import numpy as np
import pyarrow.compute as pc

from wearout.transforms.core.errors import InputError, UnsettledError
from wearout.transforms.ingest import vocabulary
from wearout.transforms.ingest.columns.headers import EXACT, FLAG_ROLES, ROLES, TIME_WORDS
from wearout.transforms.ingest.columns.times import guess_times, too_close
from wearout.transforms.ingest.kinds.classification import guess_kind
from wearout.transforms.ingest.layout.grid import Field, Grid, Guess, Roles
from wearout.transforms.settings.source import Columns

_CLOSE = 3
_SET_IT = "under [sources.columns] in wearout.toml."


def map_columns(grid: Grid, given: Columns, guesses: list[Guess], roles: tuple[str, ...] = ROLES) -> Roles:
    """The columns of each of `roles`, and of `start` and `end`. A role that the log lacks has none."""
    mapping: Roles = {
        role: [grid.field(name, f"columns.{role}") for name in names]
        for role, names in given
        if names is not None
    }

    def take(role: str, fields: list[Field], evidence: str) -> None:
        mapping[role] = fields
        names = [field.name for field in fields]
        guesses.append(Guess(f"columns.{role}", names[0] if len(names) == 1 else names, evidence))

    has_duration = bool(
        mapping.get(
            "duration", any(_score(field, "duration") > EXACT - 30 for field in grid.unmapped(mapping))
        )
    )
    for role, fields in guess_times(grid.file, grid.unmapped(mapping), mapping, has_duration).items():
        take(role, fields, f"the header, and values such as {examples(grid, fields)}")
    if not mapping.get("start") and not mapping.get("end"):
        names = _quote([field.name for field in grid.fields], 12)
        if any(field.profile.could_be_date for field in grid.fields):
            cause = f"no header says when a stop began. It has {names}."
            raise UnsettledError(grid.file, cause, f'Name the column as start = "..." {_SET_IT}')
        remedy = 'Export it with a date such as 2025-03-31 in each row. For lives, try "wearout fit".'
        raise InputError(grid.file, f"no column holds dates. It has {names}.", remedy)

    for role in sorted(
        set(roles) - set(mapping), key=lambda role: (role != "kind", role == "mode", roles.index(role))
    ):
        ranked = sorted(
            ((_fit(field, role, roles), field) for field in grid.unmapped(mapping)), key=lambda pair: -pair[0]
        )
        ranked = [(score, field) for score, field in ranked if score > 0]
        if ranked:
            best = ranked[0][1]
            if role in ("asset", "duration"):
                _refuse_close_call(grid, role, ranked)
            unit = _unit_column(best, grid.unmapped(mapping)) if role == "duration" else []
            take(role, [best, *unit], _evidence(role, best, [field for _, field in ranked[1:]]))
    if "asset" not in mapping:
        _refuse_unnamed_asset(grid, grid.unmapped(mapping))
        guesses.append(
            Guess(
                "columns.asset", [], "no column names a machine, so the site is one asset", is_lasting=False
            )
        )
    return {role: mapping.get(role, []) for role in (*roles, "start", "end")}


def examples(grid: Grid, fields: list[Field]) -> str:
    return _quote(
        [text for text in grid.joined(fields).slice(0, 500).to_pylist() if text], 2 if len(fields) > 1 else 3
    )


def _fit(field: Field, role: str, roles: tuple[str, ...]) -> int:
    """A column stands only for the roles that it fits nearly best."""
    score = _score(field, role)
    if role == "kind" and score:
        return score
    return (
        score
        if score and score >= max(_score(field, other) for other in roles if other != "kind") - 10
        else 0
    )


def _score(field: Field, role: str) -> int:
    """The header's score, as far as the values bear it out."""
    header, profile = field.header, field.profile
    if role == "kind":
        return _kind_score(field)
    score = header.score(role)
    if role == "description" and not score and header.score("mode") and profile.is_prose:
        return EXACT - 20
    if not score or not profile.texts:
        return 0
    if role == "duration":
        is_time_of_day = (
            score < EXACT - 30
            and profile.is_clock
            and header.has("start", "end", "either", "opened", "closed")
        )
        return score + 4 * bool(header.unit) if profile.is_duration and not is_time_of_day else 0
    if role in ("cost", "reading"):
        return score if profile.is_number else 0
    if profile.is_date or profile.is_clock or _is_flag(field):
        return 0
    if role == "id":
        # A production order spans many stops, and would make one file's rows supersede another's.
        is_shared = score < EXACT and len(profile.distinct) < 0.8 * len(profile.texts)
        return 0 if profile.is_counter or is_shared else score
    if role == "asset":
        return _asset_score(field, score)
    if role == "description":
        return 0 if profile.is_number else score
    is_doubtful = score < EXACT - 30 and (profile.is_number or profile.filled_share < 0.5)
    if is_doubtful or (role == "mode" and profile.is_prose):
        return 0
    return score + header.has("name") - 2 * header.has("number")


def _asset_score(field: Field, score: int) -> int:
    profile = field.profile
    not_names = vocabulary.texts("statuses") | {unit for unit in vocabulary.units() if unit not in "dmsj"}
    is_weak = score < EXACT - 15
    if is_weak and (profile.share_in(not_names) > 0.5 or (profile.is_counter and len(profile.texts) > 5)):
        return 0
    if profile.is_number and score < 40:
        return 0
    # A number outlives a renaming, so it is the better name. A column with gaps loses rows.
    return max(1, score - 2 * field.header.has("name") - 20 * (profile.filled_share < 0.95))


def _kind_score(field: Field) -> int:
    header, profile = field.header, field.profile
    score = header.score("kind")
    if score == EXACT and profile.texts:
        return score
    if _is_flag(field):
        return max(header.score(role) for role in FLAG_ROLES) // EXACT * 70
    if not 0 < len(profile.distinct) <= 30 or profile.is_number:
        return 0
    kinds = [guess_kind(text) for text in profile.texts]
    known = float(np.mean([kind is not None for kind in kinds]))
    # "Normal" or "ok" alone may be anything, and would leave rows out.
    if not set(kinds) & {"failure", "planned", "replacement"}:
        return 0
    if score and known >= 0.2:
        return 50 + round(30 * known)
    is_taken = any(header.score(role) for role in ("asset", "component", "description"))
    return 40 if known >= 0.9 and len(set(kinds) - {None}) > 1 and not is_taken else 0


def _is_flag(field: Field) -> bool:
    is_flag_header = any(field.header.score(role) == EXACT for role in FLAG_ROLES)
    return is_flag_header and field.profile.share_in(vocabulary.answers()) == 1


def _unit_column(duration: Field, fields: list[Field]) -> list[Field]:
    units = frozenset(vocabulary.units())
    return [f for f in fields if f.position == duration.position + 1 and f.profile.share_in(units) > 0.9]


def _refuse_close_call(grid: Grid, role: str, ranked: list[tuple[int, Field]]) -> None:
    (top, best), *others = ranked
    for score, rival in others:
        is_same_thing = rival.header.core == best.header.core or (
            role == "duration" and best.header.unit != rival.header.unit
        )
        if (
            top - score <= _CLOSE
            and not is_same_thing
            and not _pairs(best, rival) == _count(best) == _count(rival)
        ):
            raise too_close(grid.file, role, best, rival)


def _refuse_unnamed_asset(grid: Grid, fields: list[Field]) -> None:
    if len(sheets := pc.unique(grid.sheets).to_pylist()) > 1 and not all(map(_is_period, sheets)):
        cause = f"no column names the asset, and the sheets {_quote(sheets)} may each be one."
        raise UnsettledError(
            grid.file, cause, f"Add a column for the asset. If all is one asset, set asset = [] {_SET_IT}"
        )
    for field in fields:
        if _looks_like_assets(field):
            cause = (
                f'no header names the asset, but "{field.name}" might, with {_quote(field.profile.texts)}.'
            )
            raise UnsettledError(
                grid.file, cause, f'Set asset = "{field.name}", or asset = [] for one asset, {_SET_IT}'
            )


def _is_period(sheet: str) -> bool:
    return any(
        word in vocabulary.months() or re.fullmatch(r"(19|20)\d\d", word) for word in vocabulary.words(sheet)
    )


def _looks_like_assets(field: Field) -> bool:
    profile = field.profile
    if field.header.has("other", *TIME_WORDS) or any(field.header.score(role) for role in ROLES + FLAG_ROLES):
        return False
    if (
        len(profile.distinct) < 2
        or profile.filled_share < 0.8
        or profile.is_date
        or profile.is_duration
        or profile.is_prose
    ):
        return False
    not_names = vocabulary.answers() | vocabulary.texts("statuses")
    repeats = len(profile.distinct) <= 0.7 * len(profile.texts) or len(profile.texts) < 20
    return (
        repeats
        and profile.share_in(not_names) < 0.5
        and all(len(text.split()) <= 5 for text in profile.texts)
    )


def _evidence(role: str, best: Field, rivals: list[Field]) -> str:
    evidence = f"the header, and values such as {_quote(best.profile.texts)}"
    if role == "asset":
        for rival in rivals:
            if _pairs(best, rival) > 1.5 * _count(best) and _count(rival) <= _count(best):
                joined = f'["{rival.name}", "{best.name}"]'
                return (
                    f'{evidence}. Names recur under "{rival.name}": if those are other machines, '
                    f"write {joined}"
                )
    return evidence + (f"; preferred to {_quote([rival.name for rival in rivals])}" if rivals else "")


def _count(field: Field) -> int:
    return len(pc.unique(field.cells))


def _pairs(first: Field, second: Field) -> int:
    left, right = (
        field.cells.dictionary_encode().indices.to_numpy().astype(np.int64) for field in (first, second)
    )
    return len(pc.unique(left * (right.max() + 1) + right))


def _quote(texts: list[str], most: int = 3) -> str:
    return ", ".join(f'"{" ".join(text.split())[:40]}"' for text in list(dict.fromkeys(texts))[:most])
