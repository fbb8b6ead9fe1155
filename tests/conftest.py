import os

import pytest
from hypothesis import is_hypothesis_test, settings
from servers import PASSWORD, Mailbox
from sites import Cli

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=40)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Property tests and tests that run a command take seconds each."""
    for item in items:
        if is_hypothesis_test(item.obj) or "wearout" in item.fixturenames:
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session", autouse=True)
def _no_prefect_but_ours(tmp_path_factory):
    """A developer's own Prefect server must never see a test."""
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith(("PREFECT_", "WEAROUT_ALERT"))]:
            patch.delenv(name)
        patch.setenv("PREFECT_HOME", str(tmp_path_factory.mktemp("prefect")))
        patch.setenv("XDG_STATE_HOME", str(tmp_path_factory.mktemp("state")))
        yield


@pytest.fixture
def wearout(tmp_path, monkeypatch, capsys):
    """The command, run in this process and in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return Cli(monkeypatch, capsys)


@pytest.fixture
def mailbox(tmp_path, monkeypatch):
    """Not yet open. Its certificate is trusted, and its password is in the environment."""
    box = Mailbox(tmp_path)
    monkeypatch.setenv("SSL_CERT_FILE", str(box.authority))
    monkeypatch.setenv("WEAROUT_SMTP_PASSWORD", PASSWORD)
    return box
