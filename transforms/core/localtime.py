"""Converts between wall clocks, instants and months.

Both kinds of time are whole seconds since 1970, held as floats so that NaN can mean "none". A wall time
counts them as if the zone were UTC.
"""

from datetime import date

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Floats, Ints

HOUR = 3600
DAY = 86400
YEAR_HOURS = 8760


def to_timestamps(instants: Floats, zone: str) -> pd.DatetimeIndex:
    known = ~np.isnan(instants)
    micros = np.where(known, instants, 0).astype(np.int64) * 1_000_000
    values = np.where(known, micros.view("M8[us]"), np.datetime64("NaT", "us"))
    return pd.DatetimeIndex(values).tz_localize("UTC").tz_convert(zone)


def to_seconds(times: pd.Series | pd.DatetimeIndex) -> Floats:
    """Instants of zoned times, or wall times of naive ones."""
    index = pd.DatetimeIndex(times).as_unit("us")
    return np.where(index.isna(), np.nan, index.asi8 // 1_000_000)


def to_wall(instants: Floats, zone: str) -> Floats:
    return instants if zone == "UTC" else to_seconds(to_timestamps(instants, zone).tz_localize(None))


def to_instants(wall: Floats, zone: str) -> tuple[Floats, Floats]:
    """The earlier and the later instant that each wall time can mean.

    They differ only in the hour that a clock change repeats. A time that a change skips is read on the
    old clock.
    """
    if zone == "UTC":
        return wall, wall
    days, day = np.unique(wall // DAY * DAY, return_inverse=True)
    on_old, on_new = (wall - (to_wall(at, zone) - at)[day] for at in (days - DAY, days + 2 * DAY))
    near = np.flatnonzero(np.abs(on_old - on_new) > 0)
    old_fits, new_fits = (to_wall(instants[near], zone) == wall[near] for instants in (on_old, on_new))
    earlier, later = on_old.copy(), on_old.copy()
    earlier[near] = np.where(new_fits & ~old_fits, on_new[near], on_old[near])
    later[near] = np.where(new_fits, on_new[near], on_old[near])
    return earlier, later


def wall_of(day: date) -> float:
    return float((day - date(1970, 1, 1)).days * DAY)


def midnight(day: date, zone: str) -> int:
    """The instant at which a day begins."""
    return int(to_instants(np.array([wall_of(day)]), zone)[0][0])


def day_of(instant: float, zone: str) -> date:
    return to_timestamps(np.array([float(instant)]), zone)[0].date()


def months_of(instants: Floats, zone: str) -> Ints:
    """Months since January 1970."""
    return to_wall(instants, zone).astype(np.int64).astype("M8[s]").astype("M8[M]").astype(np.int64)


def month_starts(months: Ints, zone: str) -> Ints:
    wall = months.astype("M8[M]").astype("M8[s]").astype(np.float64)
    return to_instants(wall, zone)[0].astype(np.int64)


def month_of(instant: float, zone: str) -> int:
    return int(months_of(np.array([float(instant)]), zone)[0])


def month_start(month: int, zone: str) -> int:
    return int(month_starts(np.array([month]), zone)[0])


def month_number(period: str) -> int:
    return int(np.datetime64(period, "M").astype(np.int64))


def period_name(month: int) -> str:
    return str(np.datetime64(int(month), "M"))


def shift_period(period: str, months: int) -> str:
    """Return the period so many months later, or earlier if `months` is negative."""
    return period_name(month_number(period) + months)
