"""Guesses in, the text of `wearout.toml` out: each guess a live setting, with its evidence as a comment."""

import textwrap
from collections.abc import Sequence

import tomlkit

from wearout.transforms.core.text import printable
from wearout.transforms.ingest.notes import Edits, Guess
from wearout.transforms.ingest.text.proposals import Proposal, Proposals

_WIDTH = 108


def site_table(name: str) -> str:
    return "\n".join(
        [
            "# Wearout wrote these settings from what it found in the log. "
            '"wearout check" shows their effect.',
            "",
            "[site]",
            *_comment("The report's title."),
            setting("name", name),
            *_comment(
                'The zone of the log\'s clock times, such as "Europe/Berlin". It matters where clocks change.'
            ),
            setting("timezone", "UTC"),
            "",
        ]
    )


def source_table(path: str, guesses: Sequence[Guess], proposals: Proposals | None, question: str = "") -> str:
    lines = ["", "[[sources]]", setting("path", path), *_comment(question)]
    lines += _guessed([guess for guess in guesses if "." not in guess.key])
    if proposals and proposals.replacement_words:
        lines += _comment("Planned work with one of these words in its description renews the item.")
        lines += [setting("replacement_words", proposals.replacement_words)]
    for table in ("columns", "fallbacks", "repairs", "kinds"):
        own = [guess for guess in guesses if guess.key.startswith(f"{table}.")]
        if own or table == "columns":
            lines += ["", f"[sources.{table}]", *_guessed(own)]
    if proposals and (proposals.components or proposals.own_words):
        lines += ["", "[sources.components]"]
        lines += _comment(
            "Parts, from whole words in the description. The phrase with more words wins, "
            "then the earlier rule."
        )
        lines += [line for each in proposals.components for line in _rule(each)]
        if proposals.own_words:
            lines += [
                "",
                *_comment(
                    "The commonest words of the rows that match no rule. "
                    "Remove the # from any that is a part."
                ),
            ]
            lines += [line for each in proposals.own_words for line in _rule(each, "# ")]
    if proposals and proposals.modes:
        lines += ["", "[sources.modes]", *(line for each in proposals.modes for line in _rule(each))]
    return "\n".join(lines) + "\n"


def setting(key: str, value: object) -> str:
    return tomlkit.dumps({key: list(value) if isinstance(value, tuple) else value}).strip()


def edits_as_toml(edits: Edits) -> list[str]:
    """Say for each of an option's edits what to write, and under which table."""
    lines = []
    for dotted, value in edits.items():
        table, _, key = dotted.partition(".")
        if dotted == "rules" and isinstance(value, list):
            lines += [
                f"[[sources.rules]] kind = {_inline(rule['kind'])} and where = {_inline(rule['where'])}"
                for rule in value
            ]
        else:
            heading = f"[sources.{table}]" if key else "[[sources]]"
            lines.append(f"{heading} {tomlkit.key(key or table).as_string()} = {_inline(value)}")
    return lines


def _inline(value: object) -> str:
    if isinstance(value, dict):
        pairs = (f"{tomlkit.key(key).as_string()} = {_inline(each)}" for key, each in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    return tomlkit.item(value).as_string()


def _guessed(guesses: list[Guess]) -> list[str]:
    """A guess that may not hold next month stays a comment, and is made again on each run."""
    lines = []
    for guess in guesses:
        line = setting(guess.key.rpartition(".")[2], guess.value)
        lines += _comment(f"{guess.evidence[0].upper()}{guess.evidence[1:]}.")
        lines += [line] if guess.is_lasting else _comment(line)
    return lines


def _rule(proposal: Proposal, prefix: str = "") -> list[str]:
    rows = "1 row:" if proposal.rows == 1 else f"{proposal.rows:,} rows, such as"
    return [*_comment(f'{rows} "{proposal.example[:70]}"'), prefix + setting(proposal.name, proposal.words)]


def _comment(text: str) -> list[str]:
    """A log's text may hold line breaks, which must not end the comment."""
    return [f"# {line}" for line in textwrap.wrap(printable(text), _WIDTH)]
