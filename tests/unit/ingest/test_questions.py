"""Doubts that matter become questions, and each option does what it says."""

import pytest
from doubts import ASKED, UNDECIDED, log_of
from sites import Run, inputs_of

from wearout.transforms.core.errors import InputError
from wearout.transforms.ingest.normalise import normalise, read_logs
from wearout.transforms.ingest.notes import UndecidedError
from wearout.transforms.ingest.questions.selection import Question
from wearout.transforms.settling.files import answered


@pytest.mark.parametrize("name", ASKED)
@pytest.mark.slow
def test_the_run_goes_on_with_the_best_option_and_each_option_settles_the_question(name):
    log, assumed = ASKED[name]
    run = Run(log)
    assert list(run.asked) == [name]
    assert run.asked[name][0] == assumed
    assert list(run.questions["question_id"]) == [name]

    question, events = run.open_questions[0], []
    for option in question.doubt.options:
        inputs = answered(run.inputs, question, [option])
        after = normalise(inputs, read_logs(inputs))
        assert name not in [each.id for each in after.questions]
        events.append(
            after.tables["events"][
                ["asset", "kind", "downtime_hours", "cost", "started_at", "is_date_only"]
            ].to_csv()
        )
    assert (
        events[0]
        == run.events[["asset", "kind", "downtime_hours", "cost", "started_at", "is_date_only"]].to_csv()
    )
    assert len(set(events)) > 1


@pytest.mark.parametrize("name", UNDECIDED)
@pytest.mark.slow
def test_where_no_reading_is_better_the_error_carries_the_question(name):
    inputs = inputs_of(UNDECIDED[name])
    with pytest.raises(UndecidedError) as caught:
        read_logs(inputs)
    question = Question(caught.value.doubt, "0.csv", 0)
    assert question.id == name
    for option in question.doubt.options:
        assert len(read_logs(answered(inputs, question, [option]))[0].rows)


@pytest.mark.slow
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


@pytest.mark.slow
def test_a_conflict_is_asked_about_only_in_its_own_month():
    log = log_of(
        "Machine,Start,End,Hours",
        lambda n: f"A,2025-03-{n:02} 08:00,2025-03-{n:02} {10 + 3 * (n == 8)}:00,2",
        range(1, 32),
    )
    assert Run(log).asked == {"conflict": ["clock", "stated"]}
    assert Run(log, source="repairs.stated_durations = true").events["downtime_hours"].sum() == 2 * 31
    assert Run(log, settings="site.observed_until = 2025-04-30").asked == {}
