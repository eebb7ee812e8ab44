"""Start the dashboard's server in a child process, which ends when this process does."""

import ipaddress
import os
import socket
import subprocess
import sys
import threading
import time
import webbrowser
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from benchdb._util.shutdown import STEP_S, sigterm_interrupts, stop_child
from benchdb.errors import BenchdbError, UsageError

SECRET_VARIABLE = "BENCHDB_DASHBOARD_SECRET"
EDITING_VARIABLE = "BENCHDB_DASHBOARD_EDITING"

_USUAL_PORTS = range(8501, 8601)
_SHORTEST_SECRET = 8
_SECONDS_TO_STOP = 5


def serve(
    url: str,
    *,
    plugins: Iterable[str | os.PathLike[str]] = (),
    host: str = "127.0.0.1",
    port: int | None = None,
    open_browser: bool = True,
    allow_editing: bool = False,
) -> int:
    """Serve the dashboard until Ctrl-C or SIGTERM.

    Args:
        url: The URL of the database.
        plugins: Python files that define more models.
        host: The address to listen on. On any address but loopback the dashboard is read-only.
        port: The default is 8501, or the next free port.
        open_browser: Open the dashboard in a browser, if there is a display.
        allow_editing: Let those who enter the secret in BENCHDB_DASHBOARD_SECRET edit the data.

    Returns:
        An exit code: 1 if the server failed, and otherwise 0.
    """
    if allow_editing and len(os.environ.get(SECRET_VARIABLE, "")) < _SHORTEST_SECRET:
        raise UsageError(
            f"To allow editing, set {SECRET_VARIABLE} to a secret of at least {_SHORTEST_SECRET} "
            "characters. Whoever enters it in the dashboard can change the data."
        )
    port = _free_port(host, port)
    command = [sys.executable, "-P", "-m", "benchdb.dashboard", *_flags(host, port, allow_editing)]
    # The server watches its stdin, which closes however this process ends.
    server = subprocess.Popen(
        command,
        env=_environment(url, plugins, allow_editing),
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
    )
    try:
        with sigterm_interrupts():
            address = _wait_until_listening(server, host, port)
            _announce(address, host, allow_editing)
            if open_browser and _has_display():
                threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
            while server.poll() is None:
                time.sleep(STEP_S)
            return 1 if server.returncode else 0
    except KeyboardInterrupt:
        return 0
    finally:
        with suppress(KeyboardInterrupt):
            stop_child(server, _SECONDS_TO_STOP)


def is_loopback(host: str | None) -> bool:
    """Return whether only this computer can reach the address. An unknown address gives False."""
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False


def _flags(host: str, port: int, allow_editing: bool) -> list[str]:
    flags = [f"--server.address={host}", f"--server.port={port}"]
    if is_loopback(host) and not allow_editing:
        # Editing needs no secret here, so refuse other host names to prevent DNS rebinding.
        names = dict.fromkeys((host, "localhost", "127.0.0.1", "::1"))
        flags += [f"--server.allowedHosts={name}" for name in names]
    return flags


def _environment(
    url: str, plugins: Iterable[str | os.PathLike[str]], allow_editing: bool
) -> dict[str, str]:
    """Return the server's environment. It holds the URL, as all users can see a command line."""
    files = [os.environ.get("BENCHDB_PLUGINS", ""), *(str(Path(p).resolve()) for p in plugins)]
    return {
        **os.environ,
        "BENCHDB_URL": url,
        "BENCHDB_PLUGINS": os.pathsep.join(filter(None, files)),
        EDITING_VARIABLE: "1" if allow_editing else "",
    }


def _free_port(host: str, port: int | None) -> int:
    if port is not None and not 0 < port < 65536:
        raise UsageError(f"A port is a number from 1 to 65535, not {port}.")
    cause = ""
    for candidate in _USUAL_PORTS if port is None else (port,):
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        try:
            with socket.socket(family) as probe:
                # On Windows this option would let us take a port that is in use.
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, os.name != "nt")
                probe.bind((host, candidate))
            return candidate
        except OSError as error:
            cause = error.strerror or str(error)
    where = host if port is None else f"{host}, port {port}"
    raise BenchdbError(f"Cannot listen on {where}: {cause}. Choose another --host or --port.")


def _wait_until_listening(server: subprocess.Popen[bytes], host: str, port: int) -> str:
    """Wait until the server answers, and return its address for a browser on this computer."""
    reachable = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    while server.poll() is None:
        try:
            socket.create_connection((reachable, port), timeout=1).close()
        except OSError:
            time.sleep(0.1)
        else:
            return f"http://[{reachable}]:{port}" if ":" in host else f"http://{reachable}:{port}"
    raise BenchdbError("The dashboard's server stopped as it started; its message is above.")


def _announce(address: str, host: str, allow_editing: bool) -> None:
    reach = "" if is_loopback(host) else f" It listens on {host}, for other computers too."
    access = " Editing needs the secret." if allow_editing else " It is read-only." if reach else ""
    print(f"Dashboard: {address} (Ctrl-C stops it).{reach}{access}", file=sys.stderr, flush=True)


def _has_display() -> bool:
    """Return whether there is a display. Without one, `webbrowser` starts a text browser."""
    return sys.platform in ("win32", "darwin") or any(
        os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")
    )
