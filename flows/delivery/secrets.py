"""Passwords that are kept as Prefect Secret blocks."""

from typing import cast

from prefect.blocks.system import Secret

from wearout.flows.errors import DeliveryError


def read_secret(name: str) -> str:
    try:
        return str(cast(Secret[str], Secret.load(name)).get())
    except Exception as error:
        raise DeliveryError(f'the Prefect secret "{name}" cannot be read ({type(error).__name__})') from None
