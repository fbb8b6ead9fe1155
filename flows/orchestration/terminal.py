"""Keeps tracebacks for Wearout's own faults. Bad input has a message, which Prefect prints anyway."""

import logging
import os

from prefect.logging.handlers import PrefectConsoleHandler

from wearout.flows.errors import FlowError
from wearout.transforms.core.errors import InputError


def hide_needless_tracebacks() -> None:
    """On the terminal only: they still reach Prefect's API."""
    for handler in logging.getLogger().handlers:
        if isinstance(handler, PrefectConsoleHandler) and not os.environ.get("WEAROUT_DEBUG"):
            handler.addFilter(_is_needed)


def _is_needed(record: logging.LogRecord) -> bool:
    return not (record.exc_info and isinstance(record.exc_info[1], InputError | FlowError))
