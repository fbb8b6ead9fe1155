"""Real servers on loopback, and sites to point at them."""

import email
import email.policy
import json
import ssl
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pytest
import trustme
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from sites import free_port, stops_log

PASSWORD = "mail-s3cret"


def ask(url, body=None):
    data = None if body is None else json.dumps(body).encode()
    request = urllib.request.Request(url, data, {"Content-Type": "application/json"})
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=30) as answer:
        return json.load(answer)


def eventually(condition, seconds=240):
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        try:
            if found := condition():
                return found
        except OSError:
            pass
        time.sleep(0.3)
    pytest.fail("it did not happen in time")


class Mailbox:
    """An SMTP server that wants TLS and a login, and knows no address that begins with "gone"."""

    def __init__(self, folder):
        self.port, self.messages, self.authority = free_port(), [], folder / "authority.pem"
        authority, self._tls = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        authority.cert_pem.write_to_path(self.authority)
        authority.issue_cert("127.0.0.1").configure_cert(self._tls)

    @contextmanager
    def open(self, is_tls_from_start=False):
        tls = (
            {"ssl_context": self._tls, "auth_require_tls": False}
            if is_tls_from_start
            else {"tls_context": self._tls, "require_starttls": True}
        )
        server = Controller(self, "127.0.0.1", self.port, authenticator=self._log_in, ready_timeout=60, **tls)
        server.start()
        try:
            yield
        finally:
            server.stop()

    def _log_in(self, server, session, envelope, mechanism, given):
        return AuthResult(
            success=(given.login, given.password) == (b"reports", PASSWORD.encode()), handled=False
        )

    async def handle_RCPT(self, server, session, envelope, address, options):
        if not session.authenticated or address.startswith("gone"):
            return "550 Refused"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.messages.append(
            (envelope.rcpt_tos, email.message_from_bytes(envelope.content, policy=email.policy.default))
        )
        return "250 OK"

    def to(self, address):
        return [message for recipients, message in self.messages if address in recipients]

    @property
    def settings(self):
        return f"""
            [delivery]
            smtp_host = "127.0.0.1"
            smtp_port = {self.port}
            username = "reports"
            sender = "wearout@example.com"
            recipients = ["readers@example.com"]
            alert_recipients = ["data@example.com"]
        """


def closed_months(count):
    """The last few that are over in UTC, oldest first."""
    return [
        str(pd.Timestamp.now("UTC").tz_localize(None).to_period("M") - back) for back in range(count, 0, -1)
    ]


def make_site(folder, months, settings="", last_day=None, hours=1):
    """A stop every day, from the first of `months` to the end of the last."""
    days = pd.date_range(months[0], last_day or pd.Period(months[-1]).end_time)
    site = Path(folder)
    site.mkdir(exist_ok=True)
    (site / "log.csv").write_text(
        stops_log(
            [("PdfRenderer", f"{day.date()} 08:00", hours + day.day / 50) for day in days],
            "Asset,Start,Hours",
        )
    )
    (site / "wearout.toml").write_text(
        f'{settings}\n[schedule]\nfirst_period = "{months[0]}"\n[[sources]]\npath = "log.csv"\n'
    )
    return site


def sealed(site):
    return sorted(path.name for path in Path(site).glob("archive/runs/*"))


def tables(site):
    return {path.relative_to(site): path.read_bytes() for path in Path(site).glob("archive/runs/*/tables/*")}
