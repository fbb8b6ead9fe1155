"""How descriptions fill `events`, what a source's own words do, and what `init` learns."""

import pandas as pd
import pytest
from sites import Run

from wearout.transforms.core.errors import InputError
from wearout.transforms.ingest.text.proposals import propose_rules

ENGLISH = 'languages = ["en"]\n'


def log_of(*texts, kind="Corrective", start="2025-03-01", **columns):
    days = pd.date_range(start, periods=len(texts))
    return pd.DataFrame(
        {"Machine": "A", "Date": days, "Work Type": kind, "Description": texts, **columns}
    ).to_csv(index=False)


def rows_of(run, *columns):
    return run.events[list(columns)].to_numpy().tolist()


def test_the_ledger_cites_the_words_that_gave_the_part_the_mode_and_the_action():
    run = Run(log_of("c/o leaking swing mtr", "see note"), source=ENGLISH)
    assert list(run.ledger["rule"].fillna("")) == [
        'components.slew motor: "swing mtr"; modes.leak: "leaking"; actions.replace: "c/o"',
        "",
    ]


def test_only_planned_work_that_renews_becomes_a_replacement():
    texts = ["replace pump", "overhaul pump", "pump not replaced", "inspect pump", "replace pump"]
    run = Run(log_of(*texts, kind=["Preventive"] * 4 + ["Corrective"]), source=ENGLISH)
    assert rows_of(run, "kind", "action") == [
        ["replacement", "replace"],
        ["replacement", "repair"],
        ["planned", ""],
        ["planned", "inspect"],
        ["failure", "replace"],
    ]


def test_columns_beat_the_text_and_a_new_filter_does_not_renew_the_columns_compressor():
    texts = ["replace LH oil filter, blocked", "replace compressor", "replace belt"]
    log = log_of(
        *texts,
        kind="Preventive",
        Component=["Compressor", "Compressor", ""],
        **{"Failure Mode": ["Dirt", "", ""]},
    )
    assert rows_of(Run(log, source=ENGLISH), "component", "mode", "kind", "action", "position") == [
        ["Compressor", "Dirt", "planned", "replace", "left"],
        ["Compressor", "", "replacement", "replace", ""],
        ["belt", "", "replacement", "replace", ""],
    ]


def test_without_languages_only_the_listed_rules_give_parts_but_actions_and_positions_are_read():
    log = log_of("replace left boom cylinder", "Schlauch rechts undicht, getauscht")
    run = Run(log, source='[sources.components]\nboom = ["boom"]')
    assert rows_of(run, "component", "mode", "action", "position") == [
        ["boom", "", "replace", "left"],
        ["", "", "replace", "right"],
    ]
    assert list(run.ledger["rule"].fillna("")) == ['components.boom: "boom"', ""]


def test_a_sources_words_add_to_the_vocabulary_rename_in_it_and_take_from_it():
    source = """
        languages = ["en"]
        ignored_words = ["acme"]
        [sources.components]
        capper = ["capper"]
        "drive bearing" = ["6205"]
        pump = ["pump"]
        light = []
        [sources.modes]
        foaming = ["foam"]
        [sources.actions]
        replace = ["cx"]
        [sources.positions]
        left = ["nearside"]
        north = ["north"]
    """
    texts = [
        "cx nearside cappers",
        "capper spring foam",
        "6205 hot",
        "6305 hot",
        "north grease pump",
        "light damage to door",
        "replace engine Acme",
    ]
    assert rows_of(Run(log_of(*texts), source=source), "component", "position", "mode", "action") == [
        ["capper", "left", "", "replace"],
        ["spring", "", "foaming", ""],
        ["drive bearing", "", "overheating", ""],
        ["", "", "overheating", ""],
        ["pump", "north", "", ""],
        ["door", "", "damage", ""],
        ["engine", "", "", "replace"],
    ]


def test_an_unknown_language_is_refused_with_the_known_ones():
    with pytest.raises(InputError, match=r'(?s)sources\.languages.*"klingon".*pt'):
        Run(log_of("pump leaking"), source='languages = ["klingon"]')


def proposed(*texts):
    return propose_rules(Run(log_of(*texts)).readings[0].log)


@pytest.mark.parametrize(
    ("texts", "languages"),
    [
        (["hose burst", "motor hot"], ("en",)),
        (["Lager heiß", "Pumpe undicht", "Motor"], ("de",)),
        (["fuga en manguera", "motor", "rodamiento roto"], ("es",)),
        (["vazamento na mangueira", "motor", "correia rompida"], ("pt",)),
        (["bearing aus", "ganti seal", "pompa bocor", "conveyor"], ("id",)),
        (["hose burst", "belt worn", "pump leaking", "correa rota", "fuga en manguera"], ("en", "es")),
        (["xyzzy", "plugh"], ("en",)),
    ],
)
@pytest.mark.slow
def test_the_logs_languages_are_found(texts, languages):
    assert proposed(*texts).languages == languages


def test_parts_are_learnt_from_what_breaks_but_names_and_rare_words_are_not():
    found = proposed(
        *("replace capper", "capper jammed", "both cappers noisy"),
        *("glue pump seized", "clean glue pump", "glue pump hot"),
        *("replace hose Smithers", "belt worn, Smithers to fix", "Smithers on site", "ask Smithers"),
        *("replace widget", "widget bent"),
    )
    assert [(each.name, each.words, each.rows) for each in found.components] == [
        ("capper", ("capper", "cappers"), 3),
        ("glue pump", ("glue pump",), 3),
    ]


def test_a_learnt_part_keeps_its_accents_and_its_languages_order():
    found = proposed(
        *(
            f"{action} {part}"
            for action in ("troca de", "ajuste da", "limpeza da")
            for part in ("peneiração", "bomba de cola")
        )
    )
    assert [each.name for each in found.components] == ["bomba de cola", "peneiração"]
