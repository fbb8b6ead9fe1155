"""Finds the columns to keep as dimensions. Only known headers count, so that no people's names are kept."""

from wearout.transforms.ingest import vocabulary
from wearout.transforms.ingest.columns.headers import EXACT
from wearout.transforms.ingest.layout.grid import Field, Grid, Roles

_MOST_VALUES = 300
_MOST_DIMENSIONS = 12


def guess_dimensions(grid: Grid, mapping: Roles) -> list[Field]:
    """A cause is a dimension even where it is the mode too, and so is a line that is half of the asset."""
    shared = ("mode", "reason", "fallback_asset", *(["asset"] if len(mapping["asset"]) > 1 else []))
    free = grid.unmapped({role: fields for role, fields in mapping.items() if role not in shared})
    own = grid.unmapped(mapping)
    chosen = [
        field
        for field in free
        if _is_unit(field)
        or (_has_few_values(field) and _is_dimension(field, field in own, field in mapping["asset"]))
    ]
    return sorted(chosen, key=lambda field: -field.header.score("group"))[:_MOST_DIMENSIONS]


def _is_unit(field: Field) -> bool:
    """Tell a column that numbers like members of an asset, such as "Node number". It may have many values."""
    header, profile = field.header, field.profile
    if (
        len(header.core) != 1
        or not header.has("unit")
        or not header.has("number")
        or header.words[0] != header.core[0]
    ):
        return False
    return (
        1 < len(profile.distinct) <= len(profile.texts) / 2
        and profile.share(lambda text: len(text) <= 6) == 1
    )


def _is_dimension(field: Field, is_unused: bool, is_half_of_asset: bool) -> bool:
    header = field.header
    if header.has("person"):
        return False
    if header.score("team"):
        # A team may go by its leader's name, where a letter or a number is no one.
        return (
            field.profile.share(
                lambda text: any(len(word) == 1 or word.isdigit() for word in vocabulary.words(text))
            )
            == 1
        )
    if header.score("group") == EXACT or is_half_of_asset:
        return True
    is_named = vocabulary.longest_in(header.words, frozenset(vocabulary.header_tiers("group")))
    has_role = is_unused and any(
        header.score(role) >= EXACT - 45 for role in ("asset", "mode", "component", "kind")
    )
    return bool(is_named or has_role) and field.profile.is_label and not header.has("number")


def _has_few_values(field: Field) -> bool:
    profile = field.profile
    is_few = 0 < len(profile.distinct) <= min(_MOST_VALUES, max(20, len(profile.texts) / 2))
    return is_few and not profile.is_date and not profile.is_clock
