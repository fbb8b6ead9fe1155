"""Stands in for a lock in a bucket, for work that cannot be undone, such as sending mail."""

import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from wearout.flows.errors import BusyError, FlowError
from wearout.flows.storage.bucket import unconditional_store
from wearout.flows.storage.objects import ObjectPath
from wearout.transforms.core.errors import InputError

LEASE_SECONDS = 60.0
"""A lease that has not been renewed for this long is free: its holder was killed."""

_FREE = b"free"


def check_conditional_writes(probe: ObjectPath) -> None:
    """Refuse a store that takes a write whose condition is false. A sound one is written to only once."""
    bucket, content = probe.bucket, b"Wearout tries conditional writes on this object.\n"
    takes_a_second = all(bucket.put_if(probe.key, content, None) for _ in range(2))
    if takes_a_second or bucket.put_if(probe.key, content, f'"{"0" * 32}"'):
        raise unconditional_store(f"s3://{bucket.name}")


@contextmanager
def leased(lease: ObjectPath) -> Iterator[None]:
    """Wait for another holder long enough for a dead one's lease to lapse."""
    holder, is_over = uuid.uuid4().hex, threading.Event()
    deadline = time.monotonic() + 1.25 * LEASE_SECONDS + 2
    while not _take(lease, holder):
        if time.monotonic() > deadline:
            raise BusyError(f"{lease}: another worker is using this site.\nTry again when it has finished.")
        time.sleep(0.25)

    def renew() -> None:
        while not is_over.wait(LEASE_SECONDS / 6):
            _replace_own(lease, holder, _claim(holder))

    renewing = threading.Thread(target=renew, daemon=True)
    renewing.start()
    try:
        yield
    finally:
        is_over.set()
        renewing.join()
        _replace_own(lease, holder, _FREE)


def _claim(holder: str) -> bytes:
    """An ETag is a hash of the content, so each renewal must differ from the last."""
    return f"{holder} {uuid.uuid4().hex}".encode()


def _take(lease: ObjectPath, holder: str) -> bool:
    try:
        found = lease.bucket.get(lease.key)
    except FileNotFoundError:
        return lease.create(_claim(holder))
    if found.content.startswith(holder.encode()):  # The reply to the last attempt was lost.
        return True
    is_free = found.content == _FREE or found.age_seconds > LEASE_SECONDS
    return is_free and lease.bucket.put_if(lease.key, _claim(holder), found.etag)


def _replace_own(lease: ObjectPath, holder: str, content: bytes) -> None:
    """A failure is no harm: the next renewal makes up for it, and a lease that is not freed lapses."""
    with suppress(FlowError, InputError, OSError):
        found = lease.bucket.get(lease.key)
        if found.content.startswith(holder.encode()):
            lease.bucket.put_if(lease.key, content, found.etag)
