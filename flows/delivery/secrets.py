"""Reads a secret from the environment or from a Prefect Secret block, alike for mail, alerts and SQL."""

import os

from wearout.flows.errors import MachineError
from wearout.flows.prefect_defaults import set_prefect_defaults
from wearout.transforms.core.errors import InputError
from wearout.transforms.settings.site import SETTINGS_FILE


def read_password(variable: str | None, block: str | None) -> str | None:
    """Read what `password_secret` names, or else what `password_env` does. None if neither is set."""
    if block:
        return read_secret(block, "password_secret")
    if variable and variable not in os.environ:
        # Its name is not repeated, in case someone has written the password itself there.
        raise InputError(
            f"{SETTINGS_FILE}, password_env",
            "the environment has no variable of that name.",
            "Set it to the password, or name a Prefect Secret block with password_secret.",
        )
    return os.environ[variable] if variable else None


def read_secret(block: str, key: str) -> str:
    """Give the block's text as it was saved. `Secret.get` would parse it as JSON, making 2024.10 a number."""
    set_prefect_defaults()
    from prefect import get_client  # Only a site that names a secret pays for this import.
    from prefect.exceptions import ObjectNotFound

    place = f"{SETTINGS_FILE}, {key}"
    try:
        with get_client(sync_client=True) as client:
            value = client.read_block_document_by_name(block, "secret", include_secrets=True).data["value"]
    except ObjectNotFound:
        raise InputError(
            place, "Prefect has no Secret block of that name.", "Save one, or check PREFECT_API_URL."
        ) from None
    except Exception as error:
        raise MachineError(
            f"{place}: the Secret block cannot be read ({type(error).__name__}).\n"
            "Check that the Prefect server is up, and PREFECT_API_URL."
        ) from None
    if type(value) not in (str, int):
        raise InputError(
            place,
            "the Secret block does not hold text, so the exact characters are not known.",
            "Save it again as a string, in double quotes.",
        )
    return str(value)
