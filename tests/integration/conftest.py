from pathlib import Path

import pytest
from cryptography.hazmat.primitives import serialization as form
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey


@pytest.fixture
def make_key():
    def make(name, is_pem=False, passphrase=None):
        key = Ed25519PrivateKey.generate()
        lock = form.BestAvailableEncryption(passphrase) if passphrase else form.NoEncryption()
        private = form.PrivateFormat.PKCS8 if is_pem else form.PrivateFormat.OpenSSH
        public = (
            (form.Encoding.PEM, form.PublicFormat.SubjectPublicKeyInfo)
            if is_pem
            else (form.Encoding.OpenSSH, form.PublicFormat.OpenSSH)
        )
        Path(name).write_bytes(key.private_bytes(form.Encoding.PEM, private, lock))
        Path(f"{name}.pub").write_bytes(key.public_key().public_bytes(*public))
        return key

    return make
