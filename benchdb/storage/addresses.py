"""Parse database paths and URLs without exposing passwords, and warn of unsafe folders.

Messages show the host, user and file name, so no part of a password may be mistaken for one of
them. An address that cannot be parsed is never shown. Synchronised and network folders are unsafe
because they can damage an SQLite database that is in use.
"""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePath
from urllib.parse import quote, unquote

import sqlalchemy as sa

from benchdb.errors import StorageError
from benchdb.storage.lock_waiting import log

DEFAULT_FILE = "benchdb.sqlite"
TRUST_VARIABLE = "BENCHDB_TRUST_FOLDER"

_DRIVER = "postgresql+psycopg"
_SECRET = r"(?:\w*pass(?:word)?|pwd)"
_OPTION = (
    rf"(?:{_SECRET}|host|hostaddr|port|dbname|user|service|passfile|options|ssl\w+"
    r"|connect_timeout|application_name|client_encoding|target_session_attrs)"
)
_KEYWORD_FORM = re.compile(rf"\s*{_OPTION}\s*=", re.IGNORECASE)
_KEYWORD = re.compile(r"\s*(\w+)\s*=\s*(?:'((?:\\.|[^\\'])*)'|(?!')((?:\\.|[^\\\s])*))", re.DOTALL)
_QUERY = re.compile(rf"\?(?=(?:[^?@]*&)?{_OPTION}=)", re.IGNORECASE)
_NAMES_A_SECRET = re.compile(r"(?:password|pwd)\s*=", re.IGNORECASE)
# A URL that has lost its scheme or a slash. A Windows drive has one letter.
_MISTYPED_URL = re.compile(r"\W*(?:postgres[\w+]*[:/\\]{2}|(?:postgres\w*/)?[\w.+-]{2,}:.*@)")
_UNREADABLE = (
    "The database's address cannot be read, and is not repeated in case it holds a password. "
    "Write it as postgresql://user:password@host:5432/name."
)

_SYNCED = {
    "OneDrive": r"OneDrive( ?- ?.+)?",
    "Dropbox": r"(.+ )?Dropbox( \(.+\)|-.+)?",
    "Google Drive": r"Google ?Drive(-.+)?|My Drive|Shared drives",
    "iCloud": r"iCloud ?Drive|Mobile Documents",
    "Nextcloud": r"Nextcloud",
    "ownCloud": r"ownCloud",
    "Box": r"Box Sync|Box-Box",
}
_ONEDRIVE_VARIABLES = ("OneDrive", "OneDriveCommercial", "OneDriveConsumer")
_NETWORK_SYSTEMS = re.compile(r"nfs4?|cifs|smb\w*|afs|davfs|fuse\.(sshfs|rclone|gvfsd-fuse)")


def resolve(target: str | os.PathLike[str] | None) -> sa.URL:
    """Convert a path, a URL or libpq keywords to an SQLAlchemy URL.

    The default target is the environment variable BENCHDB_URL, or else `DEFAULT_FILE`.

    Raises:
        StorageError: The address cannot be parsed, is in memory, or is for an unsupported engine.
    """
    text = os.fspath(target or os.environ.get("BENCHDB_URL") or DEFAULT_FILE)
    has_secret = bool(_NAMES_A_SECRET.search(text))
    try:
        if _KEYWORD_FORM.match(text) and (has_secret or not os.path.exists(text)):  # noqa: PTH110
            url = _from_keywords(text.strip())
        elif "://" in text:
            url = _from_url(text)
        elif has_secret or _MISTYPED_URL.match(text):
            raise ValueError
        else:
            return _file(text)
    except (sa.exc.ArgumentError, ValueError):
        raise StorageError(_UNREADABLE) from None
    if url.get_backend_name() not in ("sqlite", "postgresql", "postgres"):
        raise StorageError(f"benchdb runs on SQLite and PostgreSQL, not {url.drivername}.")
    if url.get_backend_name() == "sqlite":
        return _file(url.database or ":memory:")
    # A wrong separator leaves the password inside another part.
    plain = [value for name, value in url.query.items() if not re.fullmatch(_SECRET, name)]
    parts = unquote(str([url.username, url.host, url.database, *plain]))
    if _NAMES_A_SECRET.search(parts) or "://" in parts:
        raise StorageError(_UNREADABLE)
    return url.set(drivername=_DRIVER)


def display_name(url: sa.URL) -> str:
    """Return a name that is safe to show: no password, and no query, which may contain one."""
    if url.get_backend_name() == "sqlite":
        return str(url.database)
    shown = sa.URL.create("postgresql", url.username, None, url.host, url.port, url.database)
    return shown.render_as_string()


def _file(text: str) -> sa.URL:
    if text == ":memory:":
        raise StorageError("An in-memory database cannot be used: give a file.")
    return sa.URL.create("sqlite", database=str(Path(text).expanduser().resolve()))


def _from_url(text: str) -> sa.URL:
    """Parse a URL whose password may be unescaped. It ends at the last @ before the options."""
    scheme, _, rest = text.partition("://")
    rest, *query = _QUERY.split(rest, maxsplit=1)
    if login := re.fullmatch(r"([^:/]*):(.*)@(.*)", rest, re.DOTALL):
        user, password, place = login.groups()
        rest = f"{quote(user, safe='%')}:{quote(password, safe='%')}@{place}"
    return sa.make_url("?".join([f"{scheme}://{rest}", *(q.replace("@", "%40") for q in query)]))


def _from_keywords(text: str) -> sa.URL:
    """Parse libpq keywords, such as ``host=db dbname=lab password='two words'``."""
    options, position = {}, 0
    while position < len(text):
        if not (found := _KEYWORD.match(text, position)):
            raise ValueError
        options[found[1]] = re.sub(r"\\(.)", r"\1", found[2] or found[3] or "")
        position = found.end()
    # A socket's folder or a list of hosts does not fit a URL's host, so it stays an option.
    fits = re.fullmatch(r"[\w.:-]+", options.get("host", ""))
    host, port = (options.pop(name, None) if fits else None for name in ("host", "port"))
    user, password, database = (options.pop(name, None) for name in ("user", "password", "dbname"))
    if password and not user:  # a URL cannot hold a password without a user
        options["password"], password = password, None
    return sa.URL.create(
        _DRIVER, user, password, host, int(port) if port else None, database, options
    )


@cache
def warn_of_folder(database: Path) -> None:
    """Log a warning, once for each file, if it is in a synchronised or network folder."""
    if not os.environ.get(TRUST_VARIABLE) and (place := unsafe_place(database, _mounts())):
        log.warning(
            "Warning: %s lies in %s, where a database in use can be damaged or lose changes. "
            "Keep it on a local disk, and put its backups there. %s=1 silences this.",
            *(database, place, TRUST_VARIABLE),
        )


def unsafe_place(file: PurePath, mounts: Iterable[tuple[str, str]] = ()) -> str | None:
    """Describe the synchronised or network folder that contains a file, or return None.

    Args:
        file: A resolved path.
        mounts: Pairs of mount point and file system type.
    """
    for service, pattern in _SYNCED.items():
        if any(re.fullmatch(pattern, part, re.IGNORECASE) for part in file.parent.parts):
            return f"a folder that {service} synchronises"
    if any(map(file.is_relative_to, filter(None, map(os.environ.get, _ONEDRIVE_VARIABLES)))):
        return "a folder that OneDrive synchronises"
    # Resolving a path on Windows turns a mapped drive into its \\server\share.
    is_share = re.match(r"\\\\(?![?.]\\(?!UNC\\))", file.drive)
    above = {folder: system for folder, system in mounts if file.is_relative_to(folder)}
    if is_share or (above and _NETWORK_SYSTEMS.fullmatch(above[max(above, key=len)])):
        return "a network folder"
    return None


def _mounts() -> list[tuple[str, str]]:
    """Return the mount points and their file system types."""
    with suppress(OSError):  # only Linux has this list
        lines = map(str.split, os.fsdecode(Path("/proc/self/mounts").read_bytes()).splitlines())
        return [(folder.replace(r"\040", " "), system) for _, folder, system, *_ in lines]
    return []
