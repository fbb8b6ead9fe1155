"""One bucket of an S3 store, through boto3. Its address and credentials come from AWS's usual settings."""

import base64
import hashlib
import shutil
import tempfile
import time
import weakref
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from errno import ENOENT
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from wearout.flows.errors import MachineError
from wearout.transforms.core.errors import InputError

Piece = TypeVar("Piece")
Result = TypeVar("Result")

_AT_ONCE = 8
_ATTEMPTS = 8
"""Of one request, with growing waits between them. `AWS_MAX_ATTEMPTS` overrides it."""
_REFUSALS = {
    "AccessDenied",
    "ExpiredToken",
    "InvalidAccessKeyId",
    "InvalidToken",
    "SignatureDoesNotMatch",
    "403",
}
_CREDENTIALS = (
    "Check AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or the profile or role, and the bucket's policy."
)


class _ConditionFailedError(Exception):
    pass


class _ConflictError(Exception):
    """Another write of the key was under way. S3 asks for the request to be made again."""


@dataclass(frozen=True)
class Stored:
    content: bytes
    etag: str
    age_seconds: float
    """By the store's own clock."""


class Bucket:
    """It connects when it is first used."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.unchanging: dict[str, bytes] = {}
        """Objects that are never overwritten, by key, once they have been read."""

    def __reduce__(self) -> tuple[type["Bucket"], tuple[str]]:
        return Bucket, (self.name,)

    @cached_property
    def scratch(self) -> Path:
        """A local folder that lasts as long as this object."""
        folder = tempfile.mkdtemp(prefix="wearout-")
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        return Path(folder)

    def get(self, key: str) -> Stored:
        from botocore.exceptions import IncompleteReadError, ReadTimeoutError, ResponseStreamingError

        # botocore repeats a request that fails, but not one whose body breaks off.
        with self._asking(key) as client:
            for attempts_left in reversed(range(_ATTEMPTS)):
                reply = client.get_object(Bucket=self.name, Key=key)
                try:
                    content = reply["Body"].read()
                    break
                except (IncompleteReadError, ReadTimeoutError, ResponseStreamingError):
                    if not attempts_left:
                        raise
        now = parsedate_to_datetime(reply["ResponseMetadata"]["HTTPHeaders"]["date"])
        return Stored(content, reply["ETag"], (now - reply["LastModified"]).total_seconds())

    def size(self, key: str) -> int:
        with self._asking(key) as client:
            return client.head_object(Bucket=self.name, Key=key)["ContentLength"]

    def keys(self, prefix: str, is_deep: bool = True) -> Iterator[str]:
        """All that begin with `prefix`. Unless `is_deep`, a folder stands for its keys, and ends in `/`."""
        options = {} if is_deep else {"Delimiter": "/"}
        with self._asking(prefix) as client:
            pages = client.get_paginator("list_objects_v2")
            for page in pages.paginate(Bucket=self.name, Prefix=prefix, **options):
                yield from (each["Prefix"] for each in page.get("CommonPrefixes", ()))
                # A console makes a folder as an empty object whose key ends in a slash.
                yield from (each["Key"] for each in page.get("Contents", ()) if each["Key"][-1] != "/")

    def put(self, key: str, content: bytes) -> None:
        self._put(key, content)

    def put_if(self, key: str, content: bytes, etag: str | None) -> bool:
        """Write only if the key has that ETag or, with None, is free. Tell whether the store took it.

        Where a reply is lost, the repeated request fails against its own first attempt. So after a refusal,
        only the key's content tells who wrote it.
        """
        condition = {"IfNoneMatch": "*"} if etag is None else {"IfMatch": etag}
        for attempt in range(_ATTEMPTS):
            try:
                self._put(key, content, **condition)
            except (_ConditionFailedError, FileNotFoundError):
                return False
            except _ConflictError:
                time.sleep(0.05 * 2**attempt)
            else:
                return True
        raise MachineError(f"s3://{self.name}/{key}: other writes of it keep getting in the way.\nTry again.")

    def delete(self, key: str) -> None:
        with self._asking(key) as client:
            client.delete_object(Bucket=self.name, Key=key)

    def _put(self, key: str, content: bytes, **condition: str) -> None:
        # A bucket with Object Lock takes no write without a checksum, and every store knows this one.
        md5 = base64.b64encode(hashlib.md5(content, usedforsecurity=False).digest()).decode()
        with self._asking(key) as client:
            client.put_object(
                Bucket=self.name, Key=key, Body=content, ContentMD5=md5, **_media_type(key), **condition
            )

    @cached_property
    def _client(self) -> Any:
        import boto3
        import botocore.session
        from botocore.config import Config

        session = botocore.session.get_session()
        attempts = session.get_config_variable("max_attempts") or _ATTEMPTS
        config = Config(
            retries={"mode": "standard", "total_max_attempts": attempts},
            connect_timeout=10,
            max_pool_connections=2 * _AT_ONCE,
            request_checksum_calculation="when_required",
            response_checksum_validation="when_required",
        )
        client = boto3.Session(botocore_session=session).client("s3", config=config)
        weakref.finalize(self, client.close)
        return client

    @contextmanager
    def _asking(self, key: str) -> Iterator[Any]:
        """Turn boto3's errors into Wearout's. Only a missing key is an `OSError`, so none passes for one."""
        place = f"s3://{self.name}/{key}"
        try:
            from botocore import exceptions
        except ImportError:
            remedy = 'Install Wearout with its extra, as ".[s3]".'
            raise InputError(place, "a site in a bucket needs boto3.", remedy) from None
        try:
            yield self._client
        except exceptions.ClientError as error:
            raise _translated(place, error.response.get("Error", {})) from None
        except (
            exceptions.NoCredentialsError,
            exceptions.PartialCredentialsError,
            exceptions.ProfileNotFound,
        ) as error:
            raise InputError(place, f"there are no credentials for it: {error}.", _CREDENTIALS) from None
        except (exceptions.ParamValidationError, ValueError) as error:
            cause = f"this cannot be asked of the store: {' '.join(str(error).split())}"
            raise InputError(place, cause, "Check the address, and AWS_ENDPOINT_URL.") from None
        except exceptions.BotoCoreError as error:
            raise MachineError(
                f"{place}: the store cannot be reached: {error}\nCheck AWS_ENDPOINT_URL and the network."
            ) from None


def _translated(place: str, error: dict[str, str]) -> Exception:
    code = error.get("Code", "")
    answer = f"{code}: {error.get('Message', 'no reason given').rstrip('.')}"
    if code in ("NoSuchKey", "404"):
        return FileNotFoundError(ENOENT, "No such object", place)
    if code in ("PreconditionFailed", "412"):
        return _ConditionFailedError()
    if code in ("ConditionalRequestConflict", "OperationAborted"):
        return _ConflictError()
    if code in ("NotImplemented", "501"):
        return unconditional_store(place)
    if code in ("NoSuchBucket", "InvalidBucketName"):
        return InputError(place, "there is no such bucket.", "Make it, or check AWS_ENDPOINT_URL.")
    if code in _REFUSALS:
        return InputError(place, f"the store refuses access ({answer}).", _CREDENTIALS)
    return MachineError(f"{place}: the store failed ({answer}).\nTry again later.")


def unconditional_store(place: str) -> InputError:
    return InputError(
        place,
        "this store does not honour conditional writes, so two workers could overwrite each other's runs.",
        "Use one that honours If-None-Match and If-Match on PUT, or keep the site on a disk.",
    )


def _media_type(key: str) -> dict[str, str]:
    """So that a browser shows a report, and does not save it."""
    known = {"html": "text/html; charset=utf-8", "pdf": "application/pdf", "json": "application/json"}
    return {"ContentType": known.get(key.rpartition(".")[2], "application/octet-stream")}


def at_once(request: Callable[[Piece], Result], pieces: Iterable[Piece]) -> list[Result]:
    """Make requests side by side, since each mostly waits. The results are in the order of the pieces."""
    pool = ThreadPoolExecutor(_AT_ONCE)
    try:
        return list(pool.map(request, pieces))
    finally:
        pool.shutdown(cancel_futures=True)
