"""Word the events of the log."""

from wearout.reports.context import ReportContext
from wearout.reports.language import Language, sentences


def kind_names(t: Language) -> dict[str, str]:
    return {
        "failure": t("Failure"),
        "replacement": t("Planned replacement"),
        "planned": t("Planned work"),
        "delay": t("Delay"),
        "work": t("Work that stopped nothing"),
        "idle": t("Idle"),
    }


def typed(description: str, most: int) -> str:
    """Give the start of an order's text, on one line."""
    text = " ".join(description.split())
    return text if len(text) <= most else f"{text[: most - 1]}\u2026"


def what_is_left_out(context: ReportContext, most_events: int, most_items: int) -> str:
    """Say what the HTML's views lack, or return "" if they have everything."""
    t, events, items, said = context.t, context.tables["events"], len(context.tables["items"]), []
    if most_events < len(events):
        said.append(
            t(
                "To stay small, this file holds only the latest {n} of the {total} events, from {day} on. "
                "The figures count them all, and the sealed events table has them all.",
                n=t.number(most_events),
                total=t.number(len(events)),
                day=t.day(events["started_at"].iloc[-max(most_events, 1)]),
            )
        )
    if most_items < items:
        said.append(
            t(
                "It holds the advice for the worst {n} of {total} items.",
                n=t.number(most_items),
                total=t.number(items),
            )
        )
    if not context.settings.report.show_order_text:
        said.append(t("The text of the orders is left out, as the settings ask."))
    return sentences(*said)
