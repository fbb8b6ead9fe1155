from datetime import datetime

import pytest

from wearout.transforms.runs.backlog import months_to_run
from wearout.transforms.settings.site import parse_settings


def owed(now, settings="", archive=None):
    parsed = parse_settings(f'{settings}\n[[sources]]\npath = "log.csv"'.encode())
    return months_to_run(parsed, archive or {}, datetime.fromisoformat(now))


@pytest.mark.parametrize(
    ("zone", "now", "last"),
    [
        ("Europe/Berlin", "2024-12-31T22:59Z", "2024-11"),
        ("Europe/Berlin", "2024-12-31T23:00Z", "2024-12"),
        # Summer time began on the last day of March 2024, so April came an hour sooner than it would have.
        ("Europe/Berlin", "2024-03-31T21:59Z", "2024-02"),
        ("Europe/Berlin", "2024-03-31T22:00Z", "2024-03"),
        ("Pacific/Kiritimati", "2024-06-30T10:00Z", "2024-06"),
        ("America/Los_Angeles", "2024-07-01T06:59Z", "2024-05"),
        ("America/Los_Angeles", "2024-07-01T07:00Z", "2024-06"),
        # Summer time ends at 02:00 on 1 November 2026, after October is over.
        ("America/New_York", "2026-11-01T03:59Z", "2026-09"),
        ("America/New_York", "2026-11-01T04:00Z", "2026-10"),
    ],
)
def test_a_month_closes_at_midnight_in_the_sites_zone(zone, now, last):
    assert owed(now, f'site.timezone = "{zone}"\nschedule.first_period = "2024-01"')[-1] == last


def test_gaps_and_provisional_months_are_owed_and_the_last_few_are_looked_at_again():
    archive = {"2025-01": True, "2025-03": True, "2025-04": True, "2025-05": False}
    assert owed("2025-07-02T06:00Z", archive=archive) == [
        "2025-02",
        "2025-03",
        "2025-04",
        "2025-05",
        "2025-06",
    ]
    assert owed("2025-07-02T06:00Z", "schedule.revise_months = 0", archive) == [
        "2025-02",
        "2025-05",
        "2025-06",
    ]
    assert owed(
        "2025-07-02T06:00Z", "schedule.revise_months = 1\nsite.observed_until = 2025-05-30", archive
    ) == ["2025-02", "2025-04"]
    assert owed("2025-07-02T06:00Z") is None
