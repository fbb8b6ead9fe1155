"""Wearout reads Prefect's settings and cron lines as Prefect does."""

import subprocess
import sys
from pathlib import Path

from servers import make_site
from sites import COMMAND

from wearout.flows.cli.route import prefect_api


def test_the_api_is_found_in_each_of_prefects_sources_in_its_order(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PREFECT_HOME", str(tmp_path))
    assert prefect_api() is None
    for name, text in {
        "profiles.toml": 'active = "ours"\n[profiles.ours]\nPREFECT_API_URL = "{}"',
        "pyproject.toml": '[tool.prefect]\napi.url = "{}"',
        "prefect.toml": '[api]\nurl = "{}"',
        ".env": '# Ours\nexport PREFECT_API_URL="{}"',
    }.items():
        Path(name).write_text(text.format(f"http://127.0.0.1:1/{name}"))
        assert prefect_api() == f"http://127.0.0.1:1/{name}"
    monkeypatch.setenv("PREFECT_API_URL", "")
    assert prefect_api() is None


def in_python(code, folder):
    return subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, cwd=folder, check=True
    ).stdout


def test_a_default_of_ours_yields_to_prefect_toml(tmp_path):
    (tmp_path / "prefect.toml").write_text("server.ephemeral.startup_timeout_seconds = 77")
    code = """if True:
        import os
        os.environ.pop("PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS", None)
        import wearout.flows.orchestration
        from prefect.settings import get_current_settings
        server = get_current_settings().server
        print(server.ephemeral.startup_timeout_seconds, server.analytics_enabled)
    """
    assert in_python(code, tmp_path) == "77 False\n"


def test_prefect_runs_a_cron_line_on_the_days_that_a_crontab_would(tmp_path):
    code = """if True:
        import asyncio, datetime
        from wearout.flows.orchestration.cron import prefect_schedule
        from wearout.transforms.settings.site import parse_settings
        from prefect.server.schemas.schedules import CronSchedule
        for line in ("0 6 */2 * MON", "0 6 2 * MON", "0 6 L * *", "*/5 * * * *"):
            written = f'schedule.cron = "{line}"\\n[[sources]]\\npath = "a"'
            ours = prefect_schedule(parse_settings(written.encode()))
            start = datetime.datetime(2025, 1, 1, tzinfo=datetime.UTC)
            dates = CronSchedule(cron=ours.cron, day_or=ours.day_or).get_dates(3, start)
            print(*(f"{date:%m-%d}" for date in asyncio.run(dates)))
    """
    # In 2025 the Mondays of January are the 6th, 13th, 20th and 27th.
    assert in_python(code, tmp_path).splitlines() == [
        "01-13 01-27 02-03",
        "01-02 01-06 01-13",
        "01-31 02-28 03-31",
        "01-01 01-01 01-01",
    ]


def test_a_cron_line_that_prefect_cannot_run_is_refused_before_anything_starts(tmp_path):
    settings = make_site(tmp_path / "site", ["2100-01"]) / "wearout.toml"
    settings.write_text(settings.read_text().replace("[schedule]", '[schedule]\ncron = "0 6 LW * *"'))
    result = subprocess.run(
        [COMMAND, "deploy", settings.parent, "--pool", "a"], capture_output=True, text=True
    )
    assert (result.returncode, 'schedule.cron: Prefect cannot run "0 6 LW * *"' in result.stderr) == (2, True)
