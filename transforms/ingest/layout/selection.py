"""Chooses the blocks that hold the log: the one most like a log, and the others with its columns."""

from wearout.transforms.core.errors import choices
from wearout.transforms.ingest.formats.sheet import Sheet
from wearout.transforms.ingest.layout.blocks import Block
from wearout.transforms.ingest.notes import Message, MisfitError, Notes, Option, as_it_is, quote
from wearout.transforms.settings.names import name_key
from wearout.transforms.settings.source import Source

_ALIKE = 0.6
"""Two blocks are one log where they share this much of the longer header."""
_RENAMED = 0.4
"""Or this much, each in its place, where the others have only been renamed."""
_CLOSE = 4
_MOST_RIVALS = 3


def named_sheets(file: str, sheets: list[Sheet], wanted: tuple[str, ...] | None) -> list[Sheet]:
    """Return the sheets that the settings name, or all where they name none."""
    if not wanted or not any(sheet.title for sheet in sheets):
        return sheets
    by_key: dict[str, list[Sheet]] = {}
    for sheet in sheets:
        by_key.setdefault(name_key(sheet.title), []).append(sheet)
    for name in wanted:
        if name_key(name) not in by_key:
            remedy = choices(name, dict.fromkeys(each.title for each in sheets))
            raise MisfitError(file, f'it has no sheet "{name}".', remedy, "sheet")
    return [sheet for key in dict.fromkeys(map(name_key, wanted)) for sheet in by_key[key]]


def choose_blocks(blocks: list[Block], source: Source, notes: Notes) -> tuple[Block, list[Block]]:
    """Return the best block, and all that are read. One with the columns that the settings name is best."""
    is_named = bool(source.sheet)
    if not is_named:
        blocks = [block for block in blocks if not block.sheet.is_hidden] or blocks
    written = {name_key(name) for _, names in source.columns for name in names or ()}

    def fit(block: Block) -> tuple[bool, int]:
        return len(block.rows) > 0, len(written & {*block.keys})

    likeliest = blocks[0] if len(blocks) == 1 else max(blocks, key=lambda block: (*fit(block), block.score))
    # A short copy with a column more must not decide which other sheets are of its log.
    alike = [likeliest, *(each for each in blocks if _is_alike(each, likeliest))]
    best = max(alike, key=lambda block: (*fit(block), len(block.rows)))
    chosen = [each for each in blocks if each in alike or _is_alike(each, best)]
    titles = _titles(chosen)
    if not is_named and len(_titles(blocks)) > 1:
        evidence = f"of {len(_titles(blocks))} sheets, the headers here are most like a log's"
        notes.guess("sheet", titles, evidence, is_lasting=False)
    rivals = [
        each
        for each in blocks
        if each not in chosen and each.header.is_dated and 10 * len(each.rows) >= len(best.rows)
    ]
    elsewhere = [
        each
        for each in rivals
        if each.sheet.title not in titles
        and (is_named or each.has_stops or each.score >= likeliest.score - _CLOSE)
    ]
    if elsewhere:
        _doubt_sheet(titles, sorted(elsewhere, key=lambda block: -block.score), blocks, notes)
    if beside := [each for each in rivals if each.sheet.title in titles]:
        text = Message(
            "The {rows} rows under the header in row {row} have other columns than the log, "
            "and are not read. Are they no part of it? If they are, save them as a file of their own.",
            rows=len(beside[0].rows),
            row=beside[0].header.rows[0] + 1,
        )
        notes.doubt("other_table", text, as_it_is("other_table"), is_always_asked=True)
    return best, chosen


def _doubt_sheet(titles: list[str], rivals: list[Block], blocks: list[Block], notes: Notes) -> None:
    groups = [titles]
    for rival in rivals:
        if all(rival.sheet.title not in group for group in groups):
            groups.append(_titles([each for each in blocks if _is_alike(each, rival)]))
    options = [
        Option(group[0], Message("Read {sheets}", sheets=quote(group)), {"sheet": group})
        for group in groups[: 1 + _MOST_RIVALS]
    ]
    text = Message(
        "The sheets {first} and {second} both look like logs, with other columns. Which holds the stops?",
        first=quote(titles, 1),
        second=quote(groups[1], 1),
    )
    notes.doubt("sheet", text, *options, is_always_asked=True)


def _titles(blocks: list[Block]) -> list[str]:
    return list(dict.fromkeys(block.sheet.title for block in blocks))


def _is_alike(block: Block, other: Block) -> bool:
    mine, theirs = ({key for key in each.keys if key} for each in (block, other))
    in_place = sum(bool(key) and key == twin for key, twin in zip(block.keys, other.keys, strict=False))
    is_renamed = len(mine) == len(theirs) and in_place >= max(3, _RENAMED * len(mine))
    return is_renamed or len(mine & theirs) >= _ALIKE * max(len(mine), len(theirs))
