"""RFC 5321's reply classes and time-outs, OAuth2 and certificates, against servers on loopback."""

import hashlib
import json
import ssl
import threading
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer
from ipaddress import ip_address
from pathlib import Path
from urllib.parse import parse_qsl

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from servers import PASSWORD, closed_months, make_site
from sites import snapshot

from wearout.flows.delivery import smtp
from wearout.flows.delivery.mail import Mail, send_mail
from wearout.transforms.core.errors import InputError
from wearout.transforms.settings.site import parse_settings

MONTHS = closed_months(2)
ONE, TWO, THREE = ALL = ["readers@example.com", "two@example.com", "three@example.com"]


def delivery_of(settings):
    return parse_settings(f'{settings}\n[[sources]]\npath = "log.csv"'.encode()).delivery


def send(mailbox, more="", body="Text"):
    with mailbox.open():
        return send_mail(delivery_of(mailbox.settings + more), Mail(ALL, "Subject", body), ALL)


@pytest.mark.parametrize(
    ("replies", "accepted", "deferred", "refused"),
    [
        ({TWO: "451 Greylisted"}, [ONE, THREE], [TWO], []),
        ({TWO: "550 No such user"}, [ONE, THREE], [], [TWO]),
        ({TWO: "552 5.2.2 Mailbox full"}, [ONE, THREE], [], [TWO]),
        ({TWO: "452 4.2.2 Mailbox full"}, [ONE, THREE], [TWO], []),
        ({ONE: "550 No such user", THREE: "421 Closing"}, [], [TWO, THREE], [ONE]),
        ({"DATA": "552 Too large"}, [], [], ALL),
        ({"MAIL": "552 Too large"}, [], [], ALL),
        ({"DATA": "451 Try later", TWO: "550 No such user"}, [], [ONE, THREE], [TWO]),
        ({"MAIL": "550 You may not send as that"}, [], ALL, []),
        (dict.fromkeys(ALL, "530 Log in first"), [], ALL, []),
        ({"QUIT": "421 Closing"}, ALL, [], []),
    ],
)
def test_each_recipients_fate_follows_the_class_of_the_reply(mailbox, replies, accepted, deferred, refused):
    mailbox.replies = replies
    receipt = send(mailbox)
    assert (receipt.accepted, list(receipt.deferred), list(receipt.refused)) == (accepted, deferred, refused)
    assert [address for to, _ in mailbox.messages for address in to] == accepted


@pytest.mark.parametrize("code", [452, 552])
def test_recipients_past_the_servers_limit_go_in_another_transaction(mailbox, code):
    mailbox.most_recipients, mailbox.replies = 2, {"too many": f"{code} Too many recipients"}
    assert send(mailbox).accepted == ALL
    assert [to for to, _ in mailbox.messages] == [[ONE, TWO], [THREE]]


def test_the_end_of_the_data_is_waited_for_longer_than_any_command(mailbox, monkeypatch):
    minutes = {step: seconds / 60 for step, seconds in smtp.TIMEOUT_SECONDS.items() if step != "quit"}
    assert minutes == {"command": 5, "data": 2, "block": 3, "end of data": 10}  # RFC 5321, 4.5.3.2
    for step in ("data", "block"):
        monkeypatch.setitem(smtp.TIMEOUT_SECONDS, step, 1)
    mailbox.seconds_to_accept = 1.5
    assert send(mailbox).accepted == ALL
    monkeypatch.setitem(smtp.TIMEOUT_SECONDS, "end of data", 0.1)
    assert "timed out" in send(mailbox).deferred[ONE]


@pytest.mark.parametrize("body", ["First\n.\n..second\n", "Mühle\n.\n" + "long " * 400 + "\n"])
def test_a_body_arrives_whole(mailbox, body):
    send(mailbox, body=body)
    assert mailbox.to(ONE)[0].get_content().replace("\r\n", "\n") == body


def tick(wearout):
    return wearout("catch-up", "site", "--formats", "none")


def runs_mailed(mailbox, address):
    return [message["X-Wearout-Run"] for message in mailbox.to(address)]


def test_a_deferred_recipient_gets_each_month_later_in_order_and_the_others_once(wearout, mailbox):
    make_site("site", MONTHS, mailbox.settings.replace(f'["{ONE}"]', json.dumps(ALL)))
    runs = [f"{month}.r1" for month in MONTHS]
    mailbox.replies = {TWO: "451 Greylisted", THREE: "550 No such user"}
    with mailbox.open():
        first = tick(wearout)
        assert (first.code, f"still owed to {TWO}: 451 Greylisted" in first.err) == (5, True)
        assert [runs_mailed(mailbox, each) for each in ALL] == [runs, [], []]
        mailbox.replies = {}
        assert [tick(wearout).code, tick(wearout).code] == [0, 0]
    assert [runs_mailed(mailbox, each) for each in ALL] == [runs, runs, []]
    assert b"example.com" not in b"".join(snapshot("site/archive/records").values())
    assert wearout("verify", "site").code == 0

    for run, message in zip(runs, mailbox.to(TWO), strict=True):
        sha256 = hashlib.sha256(Path("site/archive/runs", run, "manifest.json").read_bytes()).hexdigest()
        assert message["X-Wearout-Manifest-SHA256"] == sha256
        assert f"{run} {sha256}" in message.get_body().get_content().splitlines()


def test_a_mail_that_is_too_large_blocks_no_later_month_and_is_tried_again_only_by_hand(wearout, mailbox):
    make_site("site", MONTHS[:1], mailbox.settings)
    mailbox.replies = {"DATA": "552 Too large"}
    with mailbox.open():
        assert "for good: 552 Too large" in wearout.run("site").err
        mailbox.replies = {}
        make_site("site", MONTHS, mailbox.settings)
        assert (tick(wearout).code, runs_mailed(mailbox, ONE)) == (0, [f"{MONTHS[1]}.r1"])
        assert wearout.run("site", "--period", MONTHS[0]).code == 0
    assert runs_mailed(mailbox, ONE) == [f"{MONTHS[1]}.r1", f"{MONTHS[0]}.r1"]


def test_a_revision_that_nobody_would_notice_goes_only_to_one_who_never_got_the_month(wearout, mailbox):
    site = make_site("site", MONTHS[1:], mailbox.settings.replace(f'["{ONE}"]', json.dumps([ONE, TWO])))
    mailbox.replies = {TWO: "451 Greylisted"}
    with mailbox.open():
        tick(wearout)
        (site / "log.csv").write_text((site / "log.csv").read_text().replace(",1.02\n", ",1.03\n"))
        mailbox.replies = {}
        assert tick(wearout).code == 0
    assert [runs_mailed(mailbox, each) for each in (ONE, TWO)] == [[f"{MONTHS[1]}.r1"], [f"{MONTHS[1]}.r2"]]


@pytest.fixture
def oauth(mailbox):
    """Starts a token server that answers as RFC 6749 says, and gives the settings that name it."""
    mailbox.token = "eyJ" + "t0ken" * 400
    wanted = {
        "grant_type": "client_credentials",
        "client_id": "wearout",
        "client_secret": PASSWORD,
        "scope": "https://outlook.office365.com/.default",
    }

    class Tokens(BaseHTTPRequestHandler):
        token = mailbox.token

        def do_POST(self):
            form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
            granted = {"access_token": self.token, "token_type": "Bearer", "expires_in": 3599}
            denied = {"error": "invalid_client", "error_description": f"Bad secret {form['client_secret']}"}
            content = json.dumps(granted if form == wanted else denied).encode()
            self.send_response(200 if form == wanted else 401)
            self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            self.wfile.write(content)

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Tokens) as server, pytest.MonkeyPatch.context() as patch:
        patch.setenv("no_proxy", "127.0.0.1")
        server.socket = mailbox.tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=[0.02]).start()
        yield f'oauth_token_url = "https://127.0.0.1:{server.server_port}/token"\noauth_client_id = "wearout"'
        server.shutdown()


def test_oauth2_logs_in_with_a_token_for_the_client_secret(mailbox, oauth, monkeypatch):
    assert send(mailbox, oauth).accepted == ALL
    mailbox.token = "another"
    rejected = send(mailbox, oauth).deferred[ONE]
    assert ("535" in rejected, "t0ken" in rejected) == (True, False)
    monkeypatch.setenv("WEAROUT_SMTP_PASSWORD", "expired-one")
    assert "HTTP 401 invalid_client Bad secret ***" in send(mailbox, oauth).deferred[ONE]
    monkeypatch.delenv("SSL_CERT_FILE")
    assert "CERTIFICATE_VERIFY_FAILED" in send(mailbox, oauth).deferred[ONE]
    assert len(mailbox.messages) == 1


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ('oauth_token_url = "http://127.0.0.1/token"\noauth_client_id = "a"', "https://"),
        ('oauth_client_id = "a"', "OAuth2 needs"),
    ],
)
def test_oauth2_that_is_half_set_or_unencrypted_is_refused(mailbox, more, cause):
    with pytest.raises(InputError, match=cause):
        delivery_of(mailbox.settings + more)


def test_a_private_authority_with_no_key_usage_is_trusted_under_python_3_13s_defaults(
    mailbox, monkeypatch, tmp_path
):
    def issue(name, key, extension):
        subject, issuer = (x509.Name.from_rfc4514_string(f"CN={each}") for each in (name, "Plant"))
        day, now = timedelta(days=1), datetime.now(UTC)
        builder = x509.CertificateBuilder(issuer, subject, key.public_key(), len(name), now - day, now + day)
        signed = builder.add_extension(extension, critical=True).sign(authority_key, hashes.SHA256())
        return signed.public_bytes(serialization.Encoding.PEM)

    authority_key, key = (ec.generate_private_key(ec.SECP256R1()) for _ in range(2))
    mailbox.authority.write_bytes(issue("Plant", authority_key, x509.BasicConstraints(True, None)))
    certificate = issue("mail", key, x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))]))
    private = key.private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    (tmp_path / "server.pem").write_bytes(private + certificate)
    mailbox.tls.load_cert_chain(tmp_path / "server.pem")

    def strict(create=ssl.create_default_context):
        context = create()
        context.verify_flags |= ssl.VERIFY_X509_STRICT | ssl.VERIFY_X509_PARTIAL_CHAIN
        return context

    monkeypatch.setattr(ssl, "create_default_context", strict)
    assert send(mailbox).accepted == ALL
    monkeypatch.setattr(smtp, "tls_context", strict)
    assert "CERTIFICATE_VERIFY_FAILED" in send(mailbox).deferred[ONE]
