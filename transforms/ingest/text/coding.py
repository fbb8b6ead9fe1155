"""Fills in what only a row's description tells: the part, the mode, the action, the position, a renewal."""

import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from wearout.transforms.core.arrays import Bools
from wearout.transforms.core.errors import InputError, choices
from wearout.transforms.ingest.text.grammar.language import language_codes
from wearout.transforms.ingest.text.grammar.lexicon import OwnWords
from wearout.transforms.ingest.text.grammar.reader import Described, Label, Labels, describe
from wearout.transforms.ingest.text.tokens import Tokens, tokenize
from wearout.transforms.ingest.text.word_rules import Descriptions
from wearout.transforms.ingest.values.shapes import are_filled, cells_of, to_cells
from wearout.transforms.ingest.vocabulary import Rules
from wearout.transforms.settings.site import SETTINGS_FILE
from wearout.transforms.settings.source import Source

_KINDS_WITH_MODES = ("failure", "", "work", "planned", "replacement")
_CODE = re.compile(r"\d{3}")


def code_descriptions(rows: pd.DataFrame, source: Source) -> pd.DataFrame:
    """`component`, `mode`, `kind`, `action` and `position` after reading, and the `rule` that tells why."""
    _check_languages(source)
    cells, coded = cells_of(rows["description"]), rows[["component", "mode", "kind"]]
    if not are_filled(cells).any():
        blank = rows["description"]
        return coded.assign(action=blank, position=blank, rule=pd.Series(index=rows.index, dtype="str"))
    own = OwnWords.of(source)
    listed = (own, source.components, source.modes, source.replacement_words)
    tokens = tokenize(cells, keeps_codes=bool(_CODE.search(str(listed))))
    described = describe(
        tokens, source.languages or language_codes(), own, finds_parts=bool(source.languages)
    )
    is_unnamed, has_no_mode = ((rows[name] == "").to_numpy() for name in ("component", "mode"))
    is_planned = (rows["kind"] == "planned").to_numpy()
    if source.languages:
        part = described.part.where(is_unnamed)
        mode = described.symptom.where(has_no_mode & rows["kind"].isin(_KINDS_WITH_MODES).to_numpy())
        renews = is_planned & described.renews
        if (renews & ~is_unnamed).any():
            renews &= ~_is_smaller_job(rows["component"], described, source)
        last = ("actions.{}", described.action)
    else:
        is_failure = rows["kind"].isin(["failure", ""]).to_numpy()
        part, mode, renewal = _by_word_rules(
            tokens,
            (source.components, is_unnamed),
            (source.modes, has_no_mode & is_failure),
            ({"replacement": source.replacement_words}, is_planned),
        )
        renews, last = renewal.are_named(), ("{}_words", renewal)
    return coded.assign(
        component=_filled(rows["component"], part),
        mode=_filled(rows["mode"], mode),
        kind=rows["kind"].mask(renews, "replacement"),
        action=described.action.names(),
        position=described.position.names(),
        rule=_citations([("components.{}", part), ("modes.{}", mode), last]),
    )


def _check_languages(source: Source) -> None:
    for code in source.languages:
        if code not in language_codes():
            cause = f'descriptions cannot be read in "{code}".'
            raise InputError(f"{SETTINGS_FILE}, sources.languages", cause, choices(code, language_codes()))


def _by_word_rules(tokens: Tokens, *steps: tuple[Rules, Bools]) -> list[Labels]:
    """For each set of rules, the rule that wins in each of the rows that it is for."""
    descriptions, found = Descriptions(tokens), []
    for rules, is_open in steps:
        if any(rules.values()) and is_open.any():
            listed, winner = descriptions.match(rules)
            found.append(
                Labels(np.where(is_open, winner, len(listed)), [*(Label(*rule) for rule in listed), Label()])
            )
        else:
            found.append(Labels(np.zeros(tokens.rows, np.int64), [Label()]))
    return found


def _is_smaller_job(components: pd.Series, described: Described, source: Source) -> Bools:
    """A new oil filter does not renew the compressor that the row's own column names."""
    codes, names = pd.factorize(components)
    named = describe(tokenize(to_cells(list(names))), source.languages, OwnWords.of(source))
    is_smaller = described.part.are_named() & (~described.is_assembly | described.is_piece)
    return named.is_assembly.take(codes) & is_smaller


def _filled(logged: pd.Series, found: Labels) -> pd.Series:
    is_found = found.are_named()
    if not is_found.any():
        return logged
    names = pd.Series(found.names(), logged.index)
    return logged.mask(is_found, names) if are_filled(cells_of(logged)).any() else names


def _citations(cited: list[tuple[str, Labels]]) -> pd.api.extensions.ExtensionArray:
    """Join each row's rules, such as `components.bearing: "brg"`, with no Python loop over rows."""
    columns, is_cited = [], np.zeros(len(cited[0][1].codes), bool)
    for setting, found in cited:
        texts = [f'{setting.format(name)}: "{text}"' if name else "" for name, text in found.labels]
        after_another = [f"; {text}" if text else "" for text in texts]
        columns.append(to_cells(texts + after_another).take(found.codes + len(texts) * is_cited))
        is_cited |= found.are_named()
    joined = pc.binary_join_element_wise(*columns, pa.scalar("", pa.large_string()))
    return pd.array(joined if is_cited.all() else pc.if_else(is_cited, joined, None), "str")
