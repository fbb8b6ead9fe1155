"""Real servers on loopback, and sites to point at them."""

import asyncio
import email
import email.policy
import json
import socket
import ssl
import threading
import time
import urllib.error
import urllib.request
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pandas as pd
import pytest
import trustme
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import SMTP, AuthResult
from sites import free_port, stops_log

PASSWORD = "mail-s3cret"


def ask(url, body=None, method=None):
    data = None if body is None else json.dumps(body).encode()
    request = urllib.request.Request(url, data, {"Content-Type": "application/json"}, method=method)
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for tries_left in reversed(range(10)):
        try:
            with opener.open(request, timeout=30) as answer:
                return json.loads(answer.read() or "null")
        except urllib.error.HTTPError as error:
            error.close()
            if error.code != 503 or not tries_left:  # Prefect's answer while its SQLite is locked.
                raise
            time.sleep(0.5)
    return None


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


class _Smtp(SMTP):
    line_length_limit = 12288  # RFC 4954's, for the lines of a login.


class _Controller(Controller):
    def factory(self):
        return _Smtp(self.handler, **self.SMTP_kwargs)


class Mailbox:
    """An SMTP server that wants TLS and a login, and knows no address that begins with "gone".

    `replies` overrules its answer to an address, or to MAIL, DATA or QUIT.
    """

    def __init__(self, folder):
        self.port, self.messages, self.authority = free_port(), [], folder / "authority.pem"
        self.replies, self.most_recipients, self.seconds_to_accept, self.token = {}, 100, 0, None
        authority, self.tls = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        authority.cert_pem.write_to_path(self.authority)
        authority.issue_cert("127.0.0.1").configure_cert(self.tls)

    @contextmanager
    def open(self, is_tls_from_start=False):
        tls = (
            {"ssl_context": self.tls, "auth_require_tls": False}
            if is_tls_from_start
            else {"tls_context": self.tls, "require_starttls": True}
        )
        server = _Controller(
            self, "127.0.0.1", self.port, authenticator=self._log_in, ready_timeout=60, **tls
        )
        server.start()
        try:
            yield
        finally:
            server.stop()

    def _log_in(self, server, session, envelope, mechanism, given):
        return AuthResult(
            success=(given.login, given.password) == (b"reports", PASSWORD.encode()), handled=False
        )

    async def auth_XOAUTH2(self, server, arguments):
        given = await server.challenge_auth("")
        if given == f"user=reports\1auth=Bearer {self.token}\1\1".encode():
            return AuthResult(success=True)
        await server.challenge_auth('{"status": "401"}')
        return AuthResult(success=False, handled=False)

    async def handle_MAIL(self, server, session, envelope, address, options):
        if "MAIL" not in self.replies:
            envelope.mail_from = address
        return self.replies.get("MAIL", "250 OK")

    async def handle_QUIT(self, server, session, envelope):
        return self.replies.get("QUIT", "221 Bye")

    async def handle_RCPT(self, server, session, envelope, address, options):
        if not session.authenticated or address.startswith("gone"):
            return "550 Refused"
        if address in self.replies:
            return self.replies[address]
        if len(envelope.rcpt_tos) >= self.most_recipients:
            return self.replies.get("too many", "452 Too many recipients")
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        if "DATA" in self.replies:
            return self.replies["DATA"]
        await asyncio.sleep(self.seconds_to_accept)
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


@contextmanager
def webhook_server():
    """Gives an Apprise URL, and the list of the messages that are posted to it."""
    messages = []

    class Hook(BaseHTTPRequestHandler):
        def do_POST(self):
            messages.append(json.loads(self.rfile.read(int(self.headers["Content-Length"])))["message"])
            self.send_response(200)
            self.end_headers()

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Hook) as server:
        threading.Thread(target=server.serve_forever, args=[0.02]).start()
        try:
            yield f"json://127.0.0.1:{server.server_port}/hook-t0ken", messages
        finally:
            server.shutdown()


@contextmanager
def stalled(site):
    """Gives the site a database that never answers, and the socket on which a run then arrives."""
    settings = Path(site, "wearout.toml")
    before = settings.read_text()
    with socket.create_server(("127.0.0.1", 0)) as silent:
        silent.settimeout(240)
        url = f"mysql://plant@127.0.0.1:{silent.getsockname()[1]}/plant"
        Path(site, "stops.sql").write_text("SELECT 1")
        settings.write_text(f'{before}[[sources]]\ntype = "sql"\npath = "stops.sql"\nurl = "{url}"\n')
        try:
            yield silent
        finally:
            settings.write_text(before)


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
