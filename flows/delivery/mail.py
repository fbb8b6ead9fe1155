"""Sends one message to an SMTP server."""

import mimetypes
import os
import smtplib
import ssl
from collections.abc import Mapping, Sequence
from email.message import EmailMessage
from email.utils import formatdate, make_msgid

from wearout.flows.delivery.secrets import read_secret
from wearout.flows.errors import DeliveryError
from wearout.transforms.core.text import printable
from wearout.transforms.settings.operation import Delivery

_TIMEOUT_SECONDS = 60


def send_mail(
    delivery: Delivery,
    to: Sequence[str],
    subject: str,
    body: str,
    attachments: Mapping[str, bytes] | None = None,
    identity: str | None = None,
) -> list[str]:
    """Gives the addresses that the server refused while it took the others.

    Messages with one `identity` have one Message-ID, so a mailbox can drop a repeat after a crash.
    """
    sender, message = delivery.sender or "", EmailMessage()
    domain = sender.partition("@")[2]
    message["From"], message["To"], message["Date"] = sender, ", ".join(to), formatdate()
    # A line break in a name must not begin a header, nor may "=?" begin an encoded word that holds one.
    message["Subject"] = " ".join(printable(subject).split()).replace("=?", "= ?")
    message["Message-ID"] = f"<{identity}@{domain}>" if identity else make_msgid(domain=domain)
    message["Auto-Submitted"] = "auto-generated"
    message.set_content(body)
    for name, content in (attachments or {}).items():
        main, _, sub = (mimetypes.guess_type(name)[0] or "application/octet-stream").partition("/")
        charset = {"charset": "utf-8"} if main == "text" else {}
        message.add_attachment(content, maintype=main, subtype=sub, filename=name, params=charset)

    password = _password(delivery) if delivery.username else ""
    try:
        with _connect(delivery, domain) as server:
            if delivery.starttls and not delivery.tls:
                server.starttls(context=ssl.create_default_context())
            if delivery.username:
                server.login(delivery.username, password)
            return sorted(server.send_message(message))
    except (OSError, UnicodeError) as error:
        detail = str(error) or type(error).__name__
        if isinstance(error, UnicodeError):
            detail = "its password is not ASCII"
        detail = detail.replace(password, "***") if password else detail
        raise DeliveryError(
            f"the mail server {delivery.smtp_host}:{delivery.smtp_port} failed: {detail}"
        ) from None


def _connect(delivery: Delivery, domain: str) -> smtplib.SMTP:
    host, port = delivery.smtp_host or "", delivery.smtp_port
    if delivery.tls:
        return smtplib.SMTP_SSL(
            host, port, domain, timeout=_TIMEOUT_SECONDS, context=ssl.create_default_context()
        )
    return smtplib.SMTP(host, port, domain, timeout=_TIMEOUT_SECONDS)


def _password(delivery: Delivery) -> str:
    if delivery.password_secret:
        return read_secret(delivery.password_secret, "password_secret")
    if delivery.password_env not in os.environ:
        raise DeliveryError(
            "the mail server wants a password, and the variable that password_env names is not set"
        )
    return os.environ[delivery.password_env]
