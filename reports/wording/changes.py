"""Rows of `changes` and `trends` in, what got worse in plain words out."""

from wearout.reports.subject import Row, Subject
from wearout.transforms.highlights.changes import FEWEST_MONTHS
from wearout.transforms.tables.schema import ITEM_NAMES


def what_got_worse(subject: Subject, most: int) -> tuple[list[tuple[str, str]], int]:
    """Each place with its sentence, this month's news before slow declines, and how many more there are."""
    t, changes, trends = subject.t, subject.tables["changes"], subject.tables["trends"]
    declining = subject.tables["items"].merge(trends.loc[trends["verdict"] == "worsening", ITEM_NAMES])
    declining = declining[(declining["failures"] > 0) & ~declining["is_retired"] & ~declining["is_dormant"]]
    found = [(_place(subject, row), _sentence(subject, row)) for row in changes.head(most).itertuples()]
    found += [
        (subject.name(row.asset, row.component), t("Over its whole record, failures come ever faster."))
        for row in declining.nsmallest(most - len(found), "rank").itertuples()
    ]
    return found, len(changes) + len(declining) - len(found)


def why_nothing_got_worse(subject: Subject) -> str:
    if len(subject.last_months) <= FEWEST_MONTHS:
        return subject.t("It is too early to say. It takes three earlier months to know what is usual.")
    if not subject.has_hours:
        return subject.t("Nothing. The number of failures has not risen beyond what chance gives.")
    return subject.t(
        "Nothing. Neither the number of failures nor the length of stops has risen beyond what chance gives."
    )


def _place(subject: Subject, row: Row) -> str:
    if not row.asset:
        return subject.t("The whole site")
    return subject.name(row.asset, row.component) if row.component else subject.asset_name(row.asset)


def _sentence(subject: Subject, row: Row) -> str:
    t = subject.t
    if row.measure == "downtime":
        return t(
            "A typical stop took {now}, against {usual} before.",
            now=t.hours(row.now),
            usual=t.hours(row.usual),
        )
    failures = t.count("{n} failure", "{n} failures", row.now)
    if row.usual == 0:
        return t("{failures}, after none in the months before.", failures=failures)
    return t("{failures}, where {usual} is usual.", failures=failures, usual=t.plain(row.usual, 2))
