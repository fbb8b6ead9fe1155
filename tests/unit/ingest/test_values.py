from datetime import UTC, datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wearout.transforms.ingest.values.clocks import Clocks
from wearout.transforms.ingest.values.dates import Dates
from wearout.transforms.ingest.values.durations import Durations
from wearout.transforms.ingest.values.numbers import Numbers
from wearout.transforms.ingest.values.shapes import to_cells


def read_times(texts, order="dmy"):
    dates = Dates(to_cells(texts))
    return dates.midnights(order) + np.where(dates.has_clock, dates.clock, 0) - np.nan_to_num(dates.offset)


def seconds(*parts):
    return datetime(*parts, tzinfo=UTC).timestamp()


@pytest.mark.parametrize(
    "text",
    [
        "2025-03-04 18:30",
        "2025-03-04T18:30:00.000Z",
        "2025-03-04T20:30:00+02:00",
        "2025-03-04 13:30:00 -0500",
        "2025/3/4 18.30",
        "04/03/2025 6:30 PM",
        "4.3.25 18:30 Uhr",
        "04-03-2025 6:30 p. m.",
        "4 March 2025, 18:30",
        "Tuesday, March 4th, 2025 at 6:30pm",
        "04-Mar-25 18:30",
        "4 Maret 2025 18.30 WIB",
        "4. März 2025 18:30",
        "4 de marzo de 2025 18:30",
        "terça-feira, 4 de março de 2025 18h30",
        "04MAR2025:18:30:00",
        "20250304 183000",
        "45720.7708333333",
        "45720,77083",
        "1741113000",
        "1741113000000",
    ],
)
def test_one_moment_in_many_spellings(text):
    assert read_times([text])[0] == seconds(2025, 3, 4, 18, 30)


@given(
    st.lists(st.datetimes(datetime(1970, 1, 1), datetime(2068, 1, 1)), min_size=1),
    st.sampled_from(
        ["%d/%m/%Y %H:%M:%S", "%d.%m.%y %I:%M:%S %p", "%a %d %b %Y %H:%M:%S", "%B %d, %Y %H:%M:%S"]
    ),
)
def test_dates_read_back_what_strftime_wrote(moments, form):
    expected = [moment.replace(microsecond=0, tzinfo=UTC).timestamp() for moment in moments]
    assert list(read_times([moment.strftime(form) for moment in moments])) == expected


def test_edges_of_the_day_and_of_the_calendar():
    texts = ["2024-02-29 24:00", "2025-01-01 12:00 AM", "2025-01-01 12:00 PM", "31/12/69"]
    expected = [seconds(2024, 3, 1), seconds(2025, 1, 1), seconds(2025, 1, 1, 12), seconds(1969, 12, 31)]
    assert list(read_times(texts)) == expected
    assert np.isnan(
        read_times(["2025-02-29", "31/11/2006", "2025-01-01 24:01", "2025-01-01 10:60", "4 Foo 2025"])
    ).all()


def test_placeholders_are_blank():
    assert Dates(
        to_cells(["", "NULL", "-", "0000-00-00", "00.00.0000", "9999-12-31", "1899-12-30", "offen"])
    ).is_blank.all()


@pytest.mark.parametrize(
    "texts",
    [
        ["6:30", "18:45", "24:00"],
        ["6.30", "18.45", "24.00"],
        ["6.3", "18.45", "24"],
        ["6,30", "18,45", "24,00"],
        ["0630", "1845", "2400"],
        ["063000", "184500", "240000"],
        ["6:30 am", "6:45 PM", "24:00:00"],
        ["0.2708333", "0.78125", "1"],
        ["6.5", "18.75", "24"],
        ["1899-12-30 06:30:00", "1899-12-30 18:45:00", "1900-01-01 00:00:00"],
    ],
)
def test_clock_times(texts):
    clocks = Clocks(to_cells(texts))
    assert list(clocks.seconds / 3600) == [6.5, 18.75, 24]
    assert not clocks.is_ambiguous.any()


def test_half_past_or_ten_to_is_not_guessed():
    assert Clocks(to_cells(["6.5", "14", "9.25"])).is_ambiguous.any()


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        ("90", 90),
        ("1:30", 90),
        ("40:00:00", 2400),
        ("2h 15m", 135),
        ("2h15", 135),
        ("1,5 Std.", 90),
        ("2 jam 15 menit", 135),
        ("1.5 days", 2160),
        ("3 días", 4320),
        ("45 s", 0.75),
        ("PT2H15M", 135),
        ("5 days 04:46:30.000000000", 7486.5),
        ("1 day, 6:00:00", 1800),
        ("1900-01-01 06:00:00", 1800),
        ("1904-01-02 06:00:00", 1800),
        ("-1:30", -90),
    ],
)
def test_durations(text, minutes):
    assert Durations(to_cells([text])).seconds("minutes", ".")[0] == minutes * 60


def test_a_date_or_a_word_is_no_duration():
    assert not Durations(to_cells(["2025-03-04", "long", "h", "P", ""])).is_duration.any()


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,234.50", 1234.5),
        ("1.234,50 €", 1234.5),
        ("1\u00a0234,5", 1234.5),
        ("1'234.5", 1234.5),
        ("Rp 1.500.000", 1_500_000),
        ("12,34,567", 1_234_567),
        ("0,125", 0.125),
        ("($12.50)", -12.5),
        ("12,50-", -12.5),
        ("1.5E+3", 1500),
        (".5", 0.5),
    ],
)
def test_numbers_that_say_their_own_mark(text, value):
    numbers = Numbers(to_cells([text]))
    assert (numbers.values(".")[0], numbers.values(",")[0], numbers.is_ambiguous[0]) == (value, value, False)


def test_three_digits_after_a_mark_follow_the_setting():
    numbers = Numbers(to_cells(["1,250", "PM01"]))
    assert (numbers.values(".")[0], numbers.values(",")[0]) == (1250, 1.25)
    assert (list(numbers.is_ambiguous), list(numbers.is_number)) == ([True, False], [True, False])
