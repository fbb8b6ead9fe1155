"""Tells the people who run a site of each problem once, and never the report's readers."""

import hashlib
import logging
import os
import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress

from wearout.flows.delivery.mail import Mail, send_mail
from wearout.flows.delivery.memory import UNREADABLE, AlertState, Memory, file_memories, recall, remember
from wearout.flows.delivery.secrets import read_secret
from wearout.flows.errors import DeliveryError, MachineError, describe
from wearout.flows.storage.locations import Location
from wearout.transforms.core.errors import InputError
from wearout.transforms.settings.operation import Delivery
from wearout.transforms.settings.site import SETTINGS_FILE

# With these limits a state fits in a Prefect variable.
_LINES_KEPT = 12
_UNSENT_KEPT, _UNSENT_CHARACTERS = 2, 400


def alert_once(
    site: Location,
    problems: Mapping[str, str],
    notices: Mapping[str, str],
    memories: Sequence[Memory] = (),
    headline: str | None = None,
) -> list[str]:
    """Send an alert for each new problem or notice, and give a note for each alert that failed.

    These are all that now hold. Any other is forgotten, so it is told again if it returns.
    """
    messages = {message: _keys_of(topic, message) for topic, message in problems.items()}
    messages |= {message: {_key(about)} for about, message in notices.items()}
    state = "did not catch up" if problems else "has caught up, but its logs have changed"
    headline = headline or f"The site in {site.resolve()} {state}."
    return _alert(site, headline, messages, memories, forgets=True)


def alert_also(site: Location, topic: str, message: str, memories: Sequence[Memory] = ()) -> list[str]:
    """Tell of something from outside a tick. Its topic is not told again until a tick has run to its end."""
    headline = f"A run of the site in {site.resolve()} did not succeed."
    return _alert(site, headline, {message: {_key(topic)}}, memories, forgets=False)


@contextmanager
def alerting(product: Location, memories: Sequence[Memory] = ()) -> Iterator[list[str]]:
    """Tell the Apprise URLs once if a thing that is made of many sites is not. Gives the failed alerts."""
    headline = f"{product.resolve()} was not brought up to date."
    notes: list[str] = []
    try:
        yield notes
    except Exception as error:
        alert_once(product, {"making": describe(error)}, {}, memories, headline)
        raise
    notes += alert_once(product, {}, {}, memories, headline)


def remember_route(site: Location, memories: Sequence[Memory] = ()) -> None:
    """Keep the site's way of alerting, for the day that its folder cannot be read."""
    _alert(site, "", {}, memories, forgets=False)


def _alert(
    site: Location, headline: str, messages: dict[str, set[str]], extra: Sequence[Memory], forgets: bool
) -> list[str]:
    memories = [*file_memories(site), *extra]
    states = recall(memories)
    before = max(filter(None, states), key=lambda each: each.saved_at, default=AlertState())
    delivery = _route(site, before)
    route = delivery.model_dump(mode="json", exclude_defaults=True, exclude={"recipients", "folder"})
    after, notes = AlertState(saved_at=before.saved_at, route=route), []
    channels = _channels(delivery)
    for channel in channels:
        told = set(before.told.get(channel, []))
        new = [message for message, keys in messages.items() if keys - told]
        unsent = before.unsent.get(channel, [])
        missed = [each for each in unsent if not any(message.startswith(each) for message in new)]
        holding = {key for keys in messages.values() for key in keys}
        try:
            if headline and (new or missed):
                parts = [headline, *new] if new else [f"The site is in {site.resolve()}."]
                parts += ["This could not be sent when it happened:", *missed] if missed else []
                _send(
                    channel, delivery, f"Wearout needs attention: {site.resolve().name}", "\n\n".join(parts)
                )
                unsent = []
            told |= holding
        except (DeliveryError, InputError, MachineError) as error:
            why = " ".join(str(error).split()).removesuffix(".")
            notes.append(f"An alert could not be sent, and will be tried again: {why}.")
            unsent = [*missed, *(message[:_UNSENT_CHARACTERS] for message in new)][-_UNSENT_KEPT:]
        after.told[channel] = sorted(told & holding if forgets else told)
        after.unsent[channel] = unsent
    is_saved = all(each and each.model_copy(update={"saved_at": after.saved_at}) == after for each in states)
    if not is_saved and (channels or any(states)):
        remember(memories, after)
    return notes


def _keys_of(topic: str, message: str) -> set[str]:
    """One for each line. Past its place, a line's numbers are left out, since dates and queue ids move."""
    lines = (line.partition(": ") for line in message.splitlines()[:_LINES_KEPT] or [""])
    return {
        _key(topic, place if colon else "", re.sub(r"\S*\d\S*", "#", rest if colon else place))
        for place, colon, rest in lines
    }


def _key(*parts: str) -> str:
    return hashlib.sha256(repr(parts).encode(errors="replace")).hexdigest()[:10]


def _route(site: Location, state: AlertState) -> Delivery:
    """Read apart from the other settings, since a fault in those is something to be told of."""
    with suppress(*UNREADABLE):
        written = tomllib.loads((site / SETTINGS_FILE).read_text("utf-8-sig"))
        if written:  # An empty file is damage, and no wish to hear nothing.
            return Delivery.model_validate(written.get("delivery", {}))
    with suppress(ValueError):
        return Delivery.model_validate(state.route)
    return Delivery()


def _channels(delivery: Delivery) -> list[str]:
    has_urls = delivery.alert_urls_secret or os.environ.get(delivery.alert_urls_env, "").strip()
    return [name for name, is_set in (("mail", delivery.alert_recipients), ("apprise", has_urls)) if is_set]


def _send(channel: str, delivery: Delivery, title: str, body: str) -> None:
    if channel == "apprise":
        urls = os.environ.get(delivery.alert_urls_env, "").split()
        try:
            if delivery.alert_urls_secret:
                urls += read_secret(delivery.alert_urls_secret, "alert_urls_secret").split()
        except (InputError, MachineError):
            if not urls:
                raise
            body += (
                "\n\nThe Secret block that alert_urls_secret names cannot be read, so its URLs were not told."
            )
        _notify(urls, title, body)
        return
    to = delivery.alert_recipients
    receipt = send_mail(delivery, Mail(to, title, body), to)
    # Once anyone has heard, it is not repeated for the sake of the rest.
    if not receipt.accepted:
        raise DeliveryError(next(iter((receipt.deferred | receipt.refused).values())))


def _notify(urls: list[str], title: str, body: str) -> None:
    """The URLs are secrets, so neither a message nor a log repeats them."""
    import apprise

    logging.getLogger("apprise").propagate = False
    services = apprise.Apprise()
    if not services.add(list(urls)) or not services.notify(
        body, title, apprise.NotifyType.FAILURE, body_format=apprise.NotifyFormat.TEXT
    ):
        raise DeliveryError("an Apprise URL is not valid, or its service did not take it")
