import shutil
from pathlib import Path

import pytest

from wearout.flows.run.month import run_site
from wearout.flows.run.workspace import Request

LOG = """Machine,Part,Start,End,Work Type,Cost,Technician
Press,seal,2025-01-10 08:00,2025-01-10 10:00,CM,100,Technician 47
Press,seal,2025-02-27 12:00,2025-03-01 06:00,CM,200,Technician 47
Press,seal,2025-03-01 06:00,2025-03-01 09:00,CM,50,Technician 47
Press,belt,2025-03-12 08:00,2025-03-12 12:00,CM,30,Technician 47
Press,seal,2025-03-12 11:00,2025-03-12 14:00,CM,20,Technician 47
=Oven,fan,2025-03-20 08:00,2025-03-20 16:00,PM,5,Technician 47
"""


@pytest.fixture(scope="session")
def sealed_site(tmp_path_factory):
    site = tmp_path_factory.mktemp("sealed")
    (site / "log.csv").write_text(LOG)
    (site / "wearout.toml").write_text(
        'site = { name = "Plant", timezone = "Asia/Jakarta" }\n[[sources]]\npath = "log.csv"\n'
    )
    for period in ("2025-01", "2025-02", "2025-03"):
        run_site(Request(site=site, period=period, formats=["html"] if period == "2025-03" else []))
    return site


@pytest.fixture
def site(sealed_site, wearout):
    """Three sealed months, in the working folder. Their files can be written to."""
    return Path(shutil.copytree(sealed_site, "site", copy_function=shutil.copyfile))
