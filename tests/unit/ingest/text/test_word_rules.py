"""Parts, modes and renewals from a row's description."""

import re

from hypothesis import given
from hypothesis import strategies as st
from sites import Run

from wearout.transforms.ingest.text.tokens import tokenize
from wearout.transforms.ingest.text.word_rules import Descriptions
from wearout.transforms.ingest.values.shapes import to_cells

RULES = """
    replacement_words = ["change out"]
    [sources.components]
    hose = ["hose"]
    bearing = ["bearing", "brg"]
    "thrust bearing" = ["thrust brg"]
    "válvula" = ["válvula"]
    pump = ["pump"]
    [sources.modes]
    leak = ["leaking"]
"""


def described(*rows, header="Description,Work Type"):
    return f"Machine,Date,{header}\n" + "".join(f"A,2025-03-{at + 10},{row}\n" for at, row in enumerate(rows))


def test_whole_words_in_any_case_or_accent_with_the_most_specific_first():
    texts = ["Pump HOSE leaking.", "pump THRUST-BRG", "those bearings", "VALVULA\u2013rota", "brg/hose"]
    run = Run(described(*(f"{text},CM" for text in texts)), source=RULES)
    assert list(run.events["component"]) == ["hose", "thrust bearing", "", "válvula", "hose"]
    assert list(run.ledger["rule"].fillna(""))[:3] == [
        'components.hose: "hose"; modes.leak: "leaking"',
        'components.thrust bearing: "thrust brg"',
        "",
    ]


def test_only_planned_work_becomes_a_replacement_and_a_column_beats_a_rule():
    run = Run(
        described(
            "change out pump,PM,",
            "oil analysis of pump,PM,",
            "change out pump,CM,Seal",
            header="Description,Work Type,Part",
        ),
        source=RULES,
    )
    assert run.events[["kind", "component"]].to_numpy().tolist() == [
        ["replacement", "pump"],
        ["planned", "pump"],
        ["failure", "Seal"],
    ]
    assert run.ledger["rule"][0] == 'components.pump: "pump"; replacement_words: "change out"'


phrases = st.lists(st.sampled_from("abcd"), min_size=1, max_size=3).map(" ".join)


@given(st.lists(st.text("abcdAB -,.#/", max_size=14)), st.lists(phrases, max_size=6))
def test_matches_agree_with_a_regular_expression_for_each_row(texts, rules):
    def by_hand(text):
        found = [
            rule for rule in rules if re.search(rf"\b{rule.replace(' ', '[ ,.#/-]+')}\b", text, re.IGNORECASE)
        ]
        return max(found, key=len, default=None)

    listed, winner = Descriptions(tokenize(to_cells(texts))).match(
        {str(at): (rule,) for at, rule in enumerate(rules)}
    )
    assert [[*(rule.text for rule in listed), None][at] for at in winner] == [by_hand(text) for text in texts]
