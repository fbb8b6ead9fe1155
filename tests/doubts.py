"""A log for each doubt about reading: with the option that is assumed, or where none is."""

import pandas as pd
from sites import INPUTS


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
    "open_orders": (
        log_of("Machine,Opened,Closed", lambda n: f"A,2025-03-{n:02} 08:00,2025-03-{n + 3:02} 09:00"),
        "closed",
    ),
    "projects": (
        log_of(
            "Machine,Date,Hours,Description",
            lambda n: f"A,2025-03-{n:02},1,{'Chute is blocked at' if n % 4 else 'Modify chute number'} {n}",
        ),
        "projects",
    ),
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
