"""Tells the people who run a site of each problem once, and never the report's readers."""

import json
import logging
import os
import tomllib
from pathlib import Path

from wearout.flows.archive.durable import replace_file
from wearout.flows.delivery.mail import send_mail
from wearout.flows.errors import DeliveryError
from wearout.transforms.settings.operation import Delivery
from wearout.transforms.settings.site import SETTINGS_FILE

_TOLD_FILE = ".wearout-alerts.json"


def alert_once(site: Path, problems: dict[str, str], notices: dict[str, str]) -> list[str]:
    """Send an alert for each new problem or notice, and give a note for each alert that failed.

    A problem that goes away is forgotten, so it is told again if it returns.
    """
    delivery, file = _delivery(site), site / _TOLD_FILE
    try:
        before = set(json.loads(file.read_bytes()))
    except (OSError, ValueError, TypeError):
        before = set()
    urls = os.environ.get(delivery.alert_urls_env, "").split()
    title = f"Wearout needs attention: {site.resolve().name}"
    targets = {"mail": delivery.alert_recipients, "apprise": urls}
    told: set[str] = set()
    notes = []
    for channel in (name for name, target in targets.items() if target):
        keys = {f"{channel}: {about}": message for about, message in (problems | notices).items()}
        told |= keys.keys() & before
        if new := {key: message for key, message in keys.items() if key not in before}:
            state = "did not catch up" if problems else "has caught up, but its logs have changed"
            body = "\n\n".join([f"The site in {site.resolve()} {state}.", *new.values()])
            try:
                if channel == "mail":
                    send_mail(delivery, delivery.alert_recipients, title, body)
                else:
                    _notify(urls, title, body)
                told |= new.keys()
            except DeliveryError as error:
                notes.append(f"An alert could not be sent, and will be tried again: {error}.")
    if told != before:
        replace_file(file, json.dumps(sorted(told)).encode())
    return notes


def _delivery(site: Path) -> Delivery:
    """Read apart from the other settings, since a fault in those is something to be told of."""
    try:
        return Delivery.model_validate(
            tomllib.loads((site / SETTINGS_FILE).read_text("utf-8-sig")).get("delivery", {})
        )
    except (OSError, ValueError):
        return Delivery()


def _notify(urls: list[str], title: str, body: str) -> None:
    """The URLs are secrets, so neither a message nor a log repeats them."""
    import apprise

    logging.getLogger("apprise").propagate = False
    services = apprise.Apprise()
    if not services.add(list(urls)) or not services.notify(
        body, title, apprise.NotifyType.FAILURE, body_format=apprise.NotifyFormat.TEXT
    ):
        raise DeliveryError("an Apprise URL is not valid, or its service did not take it")
