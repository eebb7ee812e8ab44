"""Get a source's file from a mirror, the cache or the network, and verify its SHA-256 checksum."""

import hashlib
import logging
import os
import threading
from http import HTTPStatus
from pathlib import Path

from benchdb._util.network import RETRY_ADVICE, Offline, Route
from benchdb._util.shutdown import in_background, wait_for_future
from benchdb.errors import BenchdbError
from benchdb.sources.compilation import Source

__all__ = ["Offline", "obtain"]

SECONDS_TO_ANSWER = 5.0
"""The time limit for connecting. After that, the server is allowed to be slow."""
SECONDS_OF_SILENCE = 30.0
"""The longest wait for more data from a connected server."""
SECONDS_TO_FINISH = 120.0
"""The time limit for the whole transfer of one file."""
_PART_BYTES = 4096


def obtain(source: Source, mirror: Path | None) -> bytes:
    """Return the content of a source's file, verified against its pinned SHA-256.

    Args:
        source: The source to get.
        mirror: A folder of ``<source id>/<file>`` to read. None uses the cache, then the network.

    Raises:
        Offline: The server cannot be reached.
        BenchdbError: The file cannot be read or downloaded, or has the wrong checksum.
    """
    path = mirror / source.id / source.file if mirror else _cached(source)
    try:
        return _verified(source, path.read_bytes(), str(path))
    except OSError as error:
        raise BenchdbError(f"{source.id}: cannot read {path}: {error.strerror}.") from error


def _verified(source: Source, content: bytes, place: str) -> bytes:
    checksum = hashlib.sha256(content).hexdigest()
    if checksum != source.sha256:
        raise BenchdbError(
            f"{source.id}: {place} has the wrong checksum (SHA-256 {checksum}, expected "
            f"{source.sha256}). It is incomplete or a different file; nothing was stored."
        )
    return content


def _cached(source: Source) -> Path:
    """Return the file's path in the cache. Download it first if it is absent or damaged."""
    import pooch

    def downloader(url: str, target: str, _: object) -> None:
        Path(target).write_bytes(_verified(source, _download(source), url))

    folder = Path(os.environ.get("BENCHDB_CACHE") or pooch.os_cache("benchdb")) / source.id
    log = pooch.get_logger()
    level = log.level
    log.setLevel(logging.WARNING)
    try:
        checksum = f"sha256:{source.sha256}"
        return Path(
            pooch.retrieve(source.url, checksum, source.file, folder, downloader=downloader)
        )
    except OSError as error:
        raise BenchdbError(
            f"{source.id}: cannot write the cache {folder}: {error.strerror or 'no permission'}. "
            "Set BENCHDB_CACHE to another folder."
        ) from error
    finally:
        log.setLevel(level)


def _download(source: Source) -> bytes:
    import requests

    route = Route.to(source.url)
    # Try to connect first, to tell an unreachable server from a slow one. This needs a thread,
    # because a socket timeout does not cover the DNS look-up.
    if not wait_for_future(reached := in_background(route.try_connecting), SECONDS_TO_ANSWER):
        raise route.unreachable(f"did not answer within {SECONDS_TO_ANSWER:g} s")
    reached.result()

    answered, parts = threading.Event(), list[bytes]()

    def transfer() -> None:
        with requests.get(source.url, stream=True, timeout=SECONDS_OF_SILENCE) as response:
            answered.set()
            if response.status_code == HTTPStatus.PROXY_AUTHENTICATION_REQUIRED:
                raise route.refused_by_proxy(response.status_code)
            if not response.ok:
                answer = f"answered HTTP {response.status_code}"
                raise BenchdbError(f"{source.id}: {source.url} {answer}.")
            for part in response.iter_content(_PART_BYTES):
                parts.append(part)

    if not wait_for_future(outcome := in_background(transfer), SECONDS_TO_FINISH):
        raise BenchdbError(
            f"{source.id}: {route.host} is too slow: the download was cut short after "
            f"{SECONDS_TO_FINISH:g} s and {sum(map(len, parts)) // 1000} kB. {RETRY_ADVICE}"
        )
    try:
        outcome.result()
    except (OSError, ValueError) as error:  # these cover every error that requests raises
        if answered.is_set():
            message = f"{source.id}: the download was cut short; nothing was stored. Try again."
            raise BenchdbError(message) from error
        # Do not chain the error: the message from requests may contain a proxy's password.
        raise route.explain(error, SECONDS_OF_SILENCE) from None
    return b"".join(parts)
