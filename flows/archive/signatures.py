"""A reviewer's approval of a run: an Ed25519 signature of its manifest's hash, a name and a time."""

import base64
import json
import re
from collections.abc import Callable

from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from wearout.flows.archive.manifest import Link
from wearout.flows.archive.records import RunRecord, add_record, time_now
from wearout.flows.archive.store import Archive, Run
from wearout.flows.storage.locations import Location
from wearout.transforms.core.errors import InputError

_MAKE_ONE = 'Make one with "ssh-keygen -t ed25519 -f reviewer", which writes reviewer and reviewer.pub.'


class Signature(RunRecord):
    kind = "signature"
    name: str
    signed_at: str
    public_key: str
    """In OpenSSH's form."""
    signature: str = ""
    """Of `message`, in Base64."""

    @property
    def message(self) -> bytes:
        return json.dumps(
            ["wearout approval 1", self.run_id, self.manifest_sha256, self.name, self.signed_at],
            separators=(",", ":"),
        ).encode()


def sign(archive: Archive, run: Link, name: str, key: Ed25519PrivateKey) -> Location:
    """Needs the site's lock."""
    now = time_now()
    unsigned = Signature(**run.model_dump(), name=name, signed_at=now, public_key=_as_text(key.public_key()))
    signed = unsigned.model_copy(update={"signature": base64.b64encode(key.sign(unsigned.message)).decode()})
    return add_record(archive, signed)


def signatures_of(archive: Archive, run: Run) -> list[Signature]:
    """The valid ones, oldest first. Whose keys they are is not checked."""
    paths = (archive.records / run.link.run_id).glob("signature-*.json")
    found = filter(None, (read_signature(path, run.link) for path in paths))
    return sorted(found, key=lambda each: (each.signed_at, each.name, each.signature))


def read_signature(path: Location, run: Link) -> Signature | None:
    """None unless it is whole, and a signature of this very run."""
    if not (signed := Signature.read(path, run)):
        return None
    try:
        key = serialization.load_ssh_public_key(signed.public_key.encode())
        if not isinstance(key, Ed25519PublicKey):
            return None
        key.verify(base64.b64decode(signed.signature), signed.message)
    except (ValueError, InvalidSignature, UnsupportedAlgorithm):
        return None
    return signed


def private_key(place: str, content: bytes, ask_passphrase: Callable[[], str]) -> Ed25519PrivateKey:
    """In OpenSSH's form, or as PEM."""
    load = (
        serialization.load_ssh_private_key
        if b"OPENSSH PRIVATE" in content
        else serialization.load_pem_private_key
    )
    try:
        try:
            key = load(content, None)
        except TypeError:
            key = load(content, ask_passphrase().encode())
    except (ValueError, TypeError, UnsupportedAlgorithm):
        raise InputError(place, "this is no private key, or its passphrase is wrong.", _MAKE_ONE) from None
    if not isinstance(key, Ed25519PrivateKey):
        raise InputError(place, "this key is not Ed25519.", _MAKE_ONE)
    return key


def public_keys(place: str, content: bytes) -> set[str]:
    """Every Ed25519 key in a file of OpenSSH lines or of PEM blocks."""
    try:
        keys = [
            *map(
                serialization.load_ssh_public_key, re.findall(rb"(?m)^(?!\s*#).*?(ssh-ed25519 \S+)", content)
            ),
            *map(
                serialization.load_pem_public_key,
                re.findall(rb"(?s)-----BEGIN PUBLIC KEY.*?END PUBLIC KEY-----", content),
            ),
        ]
    except (ValueError, UnsupportedAlgorithm):
        keys = []
    if not (found := {_as_text(key) for key in keys if isinstance(key, Ed25519PublicKey)}):
        raise InputError(
            place, "it has no Ed25519 public key, or a damaged one.", "Give the reviewer's .pub file."
        )
    return found


def _as_text(key: Ed25519PublicKey) -> str:
    return key.public_bytes(serialization.Encoding.OpenSSH, serialization.PublicFormat.OpenSSH).decode()
