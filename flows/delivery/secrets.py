"""Reads passwords that are kept as Prefect Secret blocks."""

from typing import cast

from wearout.flows.errors import DeliveryError
from wearout.flows.prefect_defaults import set_prefect_defaults


def read_secret(name: str) -> str:
    set_prefect_defaults()
    from prefect.blocks.system import Secret  # Only a site that names a secret pays for this import.

    try:
        return str(cast(Secret[str], Secret.load(name)).get())
    except Exception as error:
        raise DeliveryError(f'the Prefect secret "{name}" cannot be read ({type(error).__name__})') from None
