"""Doubts that matter become questions, and each option does what it says."""

import pandas as pd
import pytest
from sites import INPUTS, Run, inputs_of

from wearout.transforms.core.errors import InputError
from wearout.transforms.effects import with_option
from wearout.transforms.ingest.normalise import normalise, read_logs
from wearout.transforms.ingest.notes import UndecidedError
from wearout.transforms.ingest.questions.selection import Question


def log_of(header, row, days=range(1, 25)):
    return "\n".join([header, *map(row, days)])


def export(name):
    return (INPUTS / "exports" / name).read_bytes()


def open_tickets(n):
    start = pd.Timestamp("2025-03-01") + pd.Timedelta(days=n)
    return f"A,{start},{start + pd.Timedelta(hours=2000 if n == 2 else 1)}"


ASKED = {
    "asset": (log_of("Machine,Equipment,Date", lambda n: f"A{n % 2},X{n % 5},2025-03-{n:02}"), "Machine"),
    "start": (log_of("Machine,Start,Begin", lambda n: f"A,2025-03-{n:02},2025-04-{n:02}"), "Start"),
    "duration_unit": (log_of("Machine,Date,Duration", lambda n: f"A,2025-03-{n:02},{5 * n}"), "minutes"),
    "date_order": (log_of("Machine,Date", lambda n: f"A,{n:02}/03/2025", range(1, 12)), "dmy"),
    "decimal": (log_of("Machine;Date;Cost", lambda n: f"A;2025-03-{n:02};{n}.500"), "thousands"),
    "unknown_kinds": (log_of("Machine,Date,Work Type", lambda n: f"A,2025-03-{n:02},Z{n % 2}"), "failure"),
    "kind": (
        log_of("Machine,Date,Hours,Now", lambda n: f"A,2025-03-{n:02},1,{['Running', 'Breakdown'][n % 2]}"),
        "yes",
    ),
    "reason": (
        log_of(
            "Machine,Date,Description",
            lambda n: f"A,2025-03-{n:02},{['preventive round', 'oil leak at'][n % 2]} {n}",
        ),
        "by_text",
    ),
    "code": (export("order-type-means-breakdown.csv"), "failure"),
    "blank_asset": (export("blank-means-same.csv"), "above"),
    "mistyped_years": (export("end-year-mistyped.csv"), "mistyped"),
    "long_stops": (log_of("Machine,Start,End", open_tickets), "left_open"),
    "half_down": (log_of("Machine,Start,Hours", lambda n: f"A,2025-03-{n:02} 01:00,20"), "right"),
    "midnights": (
        log_of(
            "Machine,Start",
            lambda n: f"A,2025-0{2 + (n > 6)}-{n:02} {'00' if n > 6 else '09'}:00",
            range(1, 32),
        ),
        "blank",
    ),
    "undated": (
        log_of("Machine,Date,Hours", lambda n: f"A,{f'2025-03-{n:02}' * (n % 8 > 0)},{n / 10}"),
        "right",
    ),
}
UNDECIDED = {
    "date_order": (INPUTS / "ambiguous-dates.tsv").read_bytes(),
    "decimal": "Machine;Date;Minutes\nA;2025-03-14;1.250",
    "backwards": log_of("Machine,Date,Start,End", lambda n: f"A,2025-03-{n:02},15:00,14:00", range(1, 5)),
}


@pytest.mark.parametrize("name", ASKED)
def test_the_run_goes_on_with_the_best_option_and_each_option_settles_the_question(name):
    log, assumed = ASKED[name]
    run = Run(log)
    assert list(run.asked) == [name]
    assert run.asked[name][0] == assumed
    assert list(run.questions["question_id"]) == [name]

    question, events = run.open_questions[0], []
    for option in question.doubt.options:
        inputs = with_option(run.inputs, question, option)
        answered = normalise(inputs, read_logs(inputs))
        assert name not in [each.id for each in answered.questions]
        events.append(
            answered.tables["events"][
                ["asset", "kind", "downtime_hours", "cost", "started_at", "is_date_only"]
            ].to_csv()
        )
    assert (
        events[0]
        == run.events[["asset", "kind", "downtime_hours", "cost", "started_at", "is_date_only"]].to_csv()
    )
    assert len(set(events)) > 1


@pytest.mark.parametrize("name", UNDECIDED)
def test_where_no_reading_is_better_the_error_carries_the_question(name):
    inputs = inputs_of(UNDECIDED[name])
    with pytest.raises(UndecidedError) as caught:
        read_logs(inputs)
    question = Question(caught.value.doubt, "0.csv", 0)
    assert question.id == name
    for option in question.doubt.options:
        assert len(read_logs(with_option(inputs, question, option))[0].rows)


def test_a_doubt_that_moves_no_figure_by_a_tenth_is_not_asked():
    def run(unknown):
        return Run(
            log_of("Machine,Date,Work Type", lambda n: f"A,2025-03-{n:02},{'Z9' if n <= unknown else 'CM'}")
        )

    assert list(run(3).asked) == ["unknown_kinds"]
    assert run(2).asked == {}


def test_with_no_header_for_it_the_likeliest_column_is_the_asset():
    run = Run(log_of("Kone,Date", lambda n: f"K{n % 2},2025-03-{n:02}"))
    assert set(run.events["asset"]) == {"K0", "K1"}
    assert run.asked == {"asset": ["Kone", "none"]}


def test_a_written_limit_on_rejections_holds_for_undated_rows_too():
    with pytest.raises(InputError, match="3 no start"):
        Run(ASKED["undated"][0], settings="guards.max_rejected_share = 0.05")
