"""Hands one message to an SMTP server, and gives each recipient's fate by RFC 5321's reply classes."""

import base64
import re
import smtplib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from wearout.flows.delivery.oauth import access_token
from wearout.flows.delivery.secrets import read_password
from wearout.flows.delivery.tls import tls_context
from wearout.flows.errors import DeliveryError, MachineError
from wearout.transforms.core.errors import InputError
from wearout.transforms.core.text import printable
from wearout.transforms.settings.operation import Delivery

TIMEOUT_SECONDS = {"command": 300.0, "data": 120.0, "block": 180.0, "end of data": 600.0, "quit": 10.0}
"""From section 4.5.3.2. The first serves the greeting, MAIL and RCPT. The reply to QUIT decides nothing."""

_BLOCK_BYTES = 1 << 16
_CLOSING, _LOGIN_NEEDED, _TOO_LARGE = 421, 530, 552
_TOO_MANY_RECIPIENTS = (452, 552)
"""Section 4.5.3.1.10: older servers give the second code, which must then count as the first."""


@dataclass
class Receipt:
    """Every recipient is in just one of these. The last two give the reason."""

    accepted: list[str] = field(default_factory=list)
    deferred: dict[str, str] = field(default_factory=dict)
    """To be tried again: after a 4yz reply, no reply, or a fault of the connection, login or sender."""
    refused: dict[str, str] = field(default_factory=dict)
    """Not to be tried again: after a 5yz reply to the recipient or to the message itself."""

    def add_failure(self, recipients: Sequence[str], code: int, text: bytes) -> None:
        if code in (_CLOSING, _LOGIN_NEEDED):
            raise smtplib.SMTPResponseException(code, text)
        failures = self.refused if code // 100 == 5 else self.deferred
        failures |= dict.fromkeys(recipients, _reply(code, text))

    def without_fate(self, recipients: Sequence[str]) -> list[str]:
        return [each for each in recipients if each not in (*self.accepted, *self.deferred, *self.refused)]


def submit(delivery: Delivery, recipients: Sequence[str], message: bytes) -> Receipt:
    receipt, secret, server = Receipt(), "", None
    try:
        secret = _secret(delivery)
        server = _connect(delivery)
        _begin(server, delivery, secret)
        while waiting := receipt.without_fate(list(dict.fromkeys(recipients))):
            _transact(server, delivery.sender or "", waiting, message, receipt)
    except DeliveryError as error:
        receipt.deferred |= dict.fromkeys(receipt.without_fate(recipients), str(error))
    except (OSError, UnicodeError) as error:
        detail = _detail(error).replace(secret, "***") if secret else _detail(error)
        why = f"the mail server {delivery.smtp_host}:{delivery.smtp_port} failed: {detail}"
        receipt.deferred |= dict.fromkeys(receipt.without_fate(recipients), why)
    finally:
        if server:
            _quit(server)
    return receipt


def _secret(delivery: Delivery) -> str:
    """The password, or the access token that stands for it."""
    if not delivery.username:
        return ""
    try:
        password = read_password(delivery.password_env, delivery.password_secret) or ""
    except (InputError, MachineError) as error:
        raise DeliveryError(" ".join(str(error).split()).removesuffix(".")) from None
    return access_token(delivery, password) if delivery.oauth_token_url else password


def _connect(delivery: Delivery) -> smtplib.SMTP:
    host, port, domain = (
        delivery.smtp_host or "",
        delivery.smtp_port,
        (delivery.sender or "").partition("@")[2],
    )
    if delivery.tls:
        return smtplib.SMTP_SSL(host, port, domain, timeout=TIMEOUT_SECONDS["command"], context=tls_context())
    return smtplib.SMTP(host, port, domain, timeout=TIMEOUT_SECONDS["command"])


def _begin(server: smtplib.SMTP, delivery: Delivery, secret: str) -> None:
    if delivery.starttls and not delivery.tls:
        server.starttls(context=tls_context())
    server.ehlo_or_helo_if_needed()
    if delivery.username and delivery.oauth_token_url:
        _log_in_with_token(server, delivery.username, secret)
    elif delivery.username:
        server.login(delivery.username, secret)


def _log_in_with_token(server: smtplib.SMTP, username: str, token: str) -> None:
    """The token goes on a line of its own, since it is longer than a command may be (RFC 4954, section 4)."""
    if "XOAUTH2" not in server.esmtp_features.get("auth", "").upper().split():
        raise smtplib.SMTPNotSupportedError("it does not offer XOAUTH2")
    code, text = server.docmd("AUTH", "XOAUTH2")
    if code == 334:
        code, text = server.docmd(
            base64.b64encode(f"user={username}\1auth=Bearer {token}\1\1".encode()).decode()
        )
    if code == 334:  # It says why it will refuse, and waits for an empty line.
        code, text = server.docmd("")
    if code != 235:
        raise smtplib.SMTPAuthenticationError(code, text)


def _transact(
    server: smtplib.SMTP, sender: str, recipients: list[str], message: bytes, receipt: Receipt
) -> None:
    """Settles at least one recipient. Those past the server's limit are left for another transaction."""
    _wait_for(server, "command")
    code, text = server.mail(sender, [f"SIZE={len(message)}"] if server.has_extn("size") else [])
    if code == _TOO_LARGE:
        receipt.add_failure(recipients, code, text)
        return
    if code // 100 != 2:  # Nothing is wrong with the message, so it is owed until the account is put right.
        raise smtplib.SMTPSenderRefused(code, text, sender)
    taken = []
    for recipient in recipients:
        code, text = server.rcpt(recipient)
        if code // 100 == 2:
            taken.append(recipient)
        elif code in _TOO_MANY_RECIPIENTS and taken:
            break
        else:
            receipt.add_failure([recipient], code, text)
    if not taken:
        return
    code, text = _send_data(server, message)
    if code // 100 == 2:
        receipt.accepted += taken
    else:
        receipt.add_failure(taken, code, text)
        if receipt.without_fate(recipients):
            server.rset()


def _send_data(server: smtplib.SMTP, message: bytes) -> tuple[int, bytes]:
    """As `SMTP.data`, but with each step's own time-out. The message's lines end in CRLF."""
    _wait_for(server, "data")
    code, text = server.docmd("DATA")
    if code // 100 in (4, 5):
        return code, text
    if code != 354:
        raise smtplib.SMTPDataError(code, text)
    data = re.sub(rb"(?m)^\.", b"..", message).removesuffix(b"\r\n") + b"\r\n.\r\n"
    _wait_for(server, "block")
    for start in range(0, len(data), _BLOCK_BYTES):
        server.send(data[start : start + _BLOCK_BYTES])
    _wait_for(server, "end of data")
    return server.getreply()


def _quit(server: smtplib.SMTP) -> None:
    """The server took the mail over when it answered its end, so nothing here can undo that."""
    with suppress(OSError):
        _wait_for(server, "quit")
        server.quit()
    server.close()


def _wait_for(server: smtplib.SMTP, step: str) -> None:
    if server.sock:
        server.sock.settimeout(TIMEOUT_SECONDS[step])


def _detail(error: OSError | UnicodeError) -> str:
    if isinstance(error, UnicodeError):
        return "its name, username or password is not ASCII"
    if isinstance(error, smtplib.SMTPResponseException):
        return _reply(error.smtp_code, error.smtp_error)
    return str(error) or type(error).__name__


def _reply(code: int, text: bytes | str) -> str:
    words = text.decode(errors="replace") if isinstance(text, bytes) else text
    return f"{code} {printable(' '.join(words.split()))}".removesuffix(".")
