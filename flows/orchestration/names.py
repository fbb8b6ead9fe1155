"""What a site is called in Prefect."""

import re
from pathlib import Path

from wearout.flows.delivery.memory import site_key
from wearout.flows.storage.locations import Location, locate


def short_name(site: str | Path | Location) -> str:
    return locate(site).resolve().name


def unique_name(site: Location) -> str:
    """The site's folder, with a hash of its path since two folders may have one name."""
    return f"{re.sub(r'[^A-Za-z0-9_-]+', '-', short_name(site))}-{site_key(site)[:6]}"


def artifact_key(site: Location, about: str) -> str:
    """Prefect allows only small letters, digits and dashes."""
    return re.sub(r"[^a-z0-9]+", "-", f"{unique_name(site)}-{about}".lower()).strip("-")
