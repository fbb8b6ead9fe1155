"""A real MinIO on loopback, with Object Lock on, and a relay before it that can make it misbehave."""

import http.client
import os
import subprocess
import threading
import uuid
from collections import Counter
from contextlib import closing, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import boto3
import pytest
from object_store import aws_settings, minio
from readers import program
from sites import COMMAND

LOG = """Machine,Start,End,Work Type
Press,2025-01-10 08:00,2025-01-10 10:00,CM
Press,2025-02-27 12:00,2025-02-27 16:00,CM
Oven,2025-03-12 08:00,2025-03-12 12:00,CM
Press,2025-03-20 08:00,2025-03-20 11:00,CM
"""


class Store:
    """A new bucket in which no version of an object can be removed, with a site at `site`."""

    def __init__(self, client):
        self.client, self.name = client, f"plants-{uuid.uuid4().hex[:8]}"
        self.site = f"s3://{self.name}/plant"
        client.create_bucket(Bucket=self.name, ObjectLockEnabledForBucket=True)
        rule = {"DefaultRetention": {"Mode": "COMPLIANCE", "Days": 1}}
        client.put_object_lock_configuration(
            Bucket=self.name, ObjectLockConfiguration={"ObjectLockEnabled": "Enabled", "Rule": rule}
        )
        self.put("plant/logs/log.csv", LOG)
        self.put("plant/wearout.toml", '[[sources]]\npath = "logs/*.csv"\n')

    def put(self, key, content):
        self.client.put_object(Bucket=self.name, Key=key, Body=content)

    def get(self, key):
        return self.client.get_object(Bucket=self.name, Key=key)["Body"].read()

    def keys(self, prefix):
        pages = self.client.get_paginator("list_objects_v2").paginate(Bucket=self.name, Prefix=prefix)
        return [each["Key"] for page in pages for each in page.get("Contents", ())]

    def rewritten(self):
        """The sealed keys that have been written more than once, or deleted."""
        pages = self.client.get_paginator("list_object_versions").paginate(Bucket=self.name)
        writes = Counter(
            each["Key"]
            for page in pages
            for kind in ("Versions", "DeleteMarkers")
            for each in page.get(kind, ())
        )
        sealed = [key for key in writes if {"raw", "runs", "records", "commits"} & set(key.split("/"))]
        assert sealed
        return [key for key in sealed if writes[key] > 1]


class Relay(BaseHTTPRequestHandler):
    """Hands each request to the server's `rule`, which gives the reply, or None to hang up."""

    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def forward(self):
        with closing(http.client.HTTPConnection(self.server.upstream)) as connection:
            headers = {name: value for name, value in self.headers.items() if name != "Expect"}
            connection.request(self.command, self.path, self.body, headers)
            reply = connection.getresponse()
            return reply.status, dict(reply.getheaders()), reply.read()

    @staticmethod
    def error(status, code):
        body = f"<Error><Code>{code}</Code><Message>{code}</Message></Error>".encode()
        return status, {"Content-Length": str(len(body))}, body

    def relay(self):
        self.body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        if (reply := self.server.rule(self)) is None:
            self.close_connection = True
            return
        status, headers, body = reply
        if self.command != "HEAD" and headers.pop("Transfer-Encoding", None):
            headers["Content-Length"] = str(len(body))
        self.send_response_only(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(body)
            self.close_connection |= len(body) < int(headers.get("Content-Length", 0))

    do_GET = do_HEAD = do_PUT = do_DELETE = relay

    def handle(self):
        with suppress(ConnectionError):  # A worker was killed.
            super().handle()

    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="session")
def endpoint(tmp_path_factory):
    with minio(program("minio"), tmp_path_factory.mktemp("minio")) as address:
        yield address


@pytest.fixture
def store(endpoint, monkeypatch):
    for name in [name for name in os.environ if name.startswith("AWS_")]:
        monkeypatch.delenv(name)
    for name, value in aws_settings(endpoint).items():
        monkeypatch.setenv(name, value)
    with closing(boto3.Session().client("s3")) as client:
        yield Store(client)


@pytest.fixture
def relay(store, endpoint, monkeypatch):
    """Wearout then reaches the store through it. Set its `rule`."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Relay) as server:
        server.upstream, server.rule = endpoint.removeprefix("http://"), Relay.forward
        for name, value in aws_settings(f"http://127.0.0.1:{server.server_port}").items():
            monkeypatch.setenv(name, value)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def worker(tmp_path):
    """Starts the command as a process that shares no folder with another."""
    started = []

    def start(*arguments):
        own = tmp_path / f"worker-{len(started)}"
        own.mkdir()
        started.append(
            subprocess.Popen(
                [COMMAND, *arguments],
                cwd=own,
                env=os.environ | {"TMPDIR": str(own), "HOME": str(own)},
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                text=True,
            )
        )
        return started[-1]

    yield start
    for process in started:
        with process:
            process.kill()
