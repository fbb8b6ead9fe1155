"""Guesses in, the text of `wearout.toml` out: each guess a live setting, with its evidence as a comment."""

import textwrap
from collections.abc import Sequence

import tomlkit

from wearout.transforms.core.text import printable
from wearout.transforms.ingest.notes import Guess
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
    if proposals:
        lines += _comment("The descriptions' parts, symptoms and actions are read in these languages.")
        lines += [setting("languages", proposals.languages)]
    for table in ("columns", "fallbacks", "repairs", "kinds"):
        own = [guess for guess in guesses if guess.key.startswith(f"{table}.")]
        if own or table == "columns":
            lines += ["", f"[sources.{table}]", *_guessed(own)]
    if proposals and proposals.components:
        lines += ["", "[sources.components]"]
        lines += _comment(
            "Parts that this log names and the built-in vocabulary lacks. Remove any that is no part."
        )
        lines += [proposed_rule(each) for each in proposals.components]
    return "\n".join(lines) + "\n"


def setting(key: str, value: object) -> str:
    return tomlkit.dumps({key: list(value) if isinstance(value, tuple) else value}).strip()


def _guessed(guesses: list[Guess]) -> list[str]:
    """A guess that may not hold next month stays a comment, and is made again on each run."""
    lines = []
    for guess in guesses:
        line = setting(guess.key.rpartition(".")[2], guess.value)
        lines += _comment(f"{guess.evidence[0].upper()}{guess.evidence[1:]}.")
        lines += [line] if guess.is_lasting else _comment(line)
    return lines


def proposed_rule(proposal: Proposal) -> str:
    example = printable(proposal.example[:50])
    return f'{setting(proposal.name, proposal.words)}  # {proposal.rows:,} rows, such as "{example}"'


def _comment(text: str) -> list[str]:
    """A log's text may hold line breaks, which must not end the comment."""
    return [f"# {line}" for line in textwrap.wrap(printable(text), _WIDTH)]
