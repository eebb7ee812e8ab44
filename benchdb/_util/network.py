"""Find the network route to a host, direct or by proxy, and explain connection failures."""

import re
import socket
import ssl
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self
from urllib.parse import urlsplit

from benchdb.errors import BenchdbError

RETRY_ADVICE = "Run `benchdb fetch` later, or give it a mirror with --from."
"""The advice that ends a message about a failed download."""

_PORTS = {"http": 80, "https": 443}
_PROXY_FORM = "http://user:password@host:port, with signs in the password as %XX"
_SECONDS_TO_CONNECT = 10


class Offline(BenchdbError):
    """The source's host cannot be reached."""


class Obstructed(Offline):
    """The network works, but a proxy, a certificate or the server prevents the download."""


@dataclass(frozen=True)
class Route:
    """How a host is reached. It contains no password, so any attribute may be shown."""

    host: str
    first_hop: tuple[str, int]
    """The host and port to connect to: the proxy if there is one, otherwise the target."""
    variable: str
    """The environment variable that sets a proxy for this host, such as HTTPS_PROXY."""
    proxy_scheme: str
    """The scheme of the proxy's URL, or "" if there is no proxy."""

    @classmethod
    def to(cls, url: str) -> Self:
        """Return the route that requests will use, from the environment or system settings.

        Raises:
            Obstructed: The proxy setting cannot be parsed.
        """
        from requests.utils import get_environ_proxies, select_proxy

        target = urlsplit(url)
        variable = f"{target.scheme.upper()}_PROXY"
        proxy = select_proxy(url, get_environ_proxies(url))
        try:
            hop = urlsplit(proxy if "://" in proxy else f"http://{proxy}") if proxy else target
            if not hop.hostname or (proxy and "@" in hop.path + hop.query + hop.fragment):
                raise ValueError
            first_hop = hop.hostname, hop.port or _PORTS.get(hop.scheme, 1080)
        except ValueError:
            raise Obstructed(f"{variable} cannot be read. Write it as {_PROXY_FORM}.") from None
        return cls(target.hostname or "", first_hop, variable, hop.scheme if proxy else "")

    @property
    def proxy(self) -> str:
        """The words that name the proxy at the start of a message."""
        return "The proxy {}:{}".format(*self.first_hop)

    @property
    def _advice(self) -> str:
        if self.proxy_scheme == "https":
            return f"{self.variable} usually begins with http://, despite its name."
        return RETRY_ADVICE

    def try_connecting(self) -> None:
        """Raise `Offline` unless the first hop accepts a TCP connection."""
        try:
            socket.create_connection(self.first_hop, _SECONDS_TO_CONNECT).close()
        except (socket.gaierror, UnicodeError):
            raise self.unreachable("cannot be found") from None
        except ConnectionRefusedError:
            raise self.unreachable("refused the connection") from None
        except OSError:
            raise self.unreachable("is unreachable") from None

    def unreachable(self, cause: str) -> Offline:
        """Return the error for a failed connection. ``cause`` is like "cannot be found"."""
        if self.proxy_scheme:
            return Obstructed(
                f"{self.proxy} {cause}, so {self.host} was not tried. Correct or unset "
                f"{self.variable}, or the system's proxy setting."
            )
        return Offline(
            f"No network: {self.host} {cause}. If this network has a proxy, set {self.variable}. "
            f"{RETRY_ADVICE}"
        )

    def refused_by_proxy(self, status: int) -> Obstructed:
        """Return the error for an HTTP status that the proxy itself sent."""
        if status == 407:
            return Obstructed(
                f"{self.proxy} wants a user and a password that it knows (HTTP 407). Set "
                f"{self.variable} to {_PROXY_FORM}."
            )
        did = "could not reach" if status >= 500 else "does not allow"
        return Obstructed(f"{self.proxy} {did} {self.host} (HTTP {status}). {RETRY_ADVICE}")

    def explain(self, error: BaseException, silence: float) -> Obstructed:
        """Return the error for a request that connected but got no response.

        Args:
            error: The exception from requests.
            silence: The read timeout in seconds, to quote in the message.
        """
        causes = list(_causes(error))
        far_end = f"{self.proxy}, or {self.host} behind it," if self.proxy_scheme else self.host
        if tunnel := re.search(r"Tunnel connection failed: (\d+)", str(error)):
            return self.refused_by_proxy(int(tunnel[1]))
        if any(isinstance(cause, TimeoutError) for cause in causes):
            return Obstructed(
                f"{far_end} is too slow: it took the connection, then sent nothing for "
                f"{silence:g} s. {RETRY_ADVICE}"
            )
        if tls := next((cause for cause in causes if isinstance(cause, ssl.SSLError)), None):
            return self._tls_failure(tls, far_end)
        if "CA certificate bundle" in str(error):
            return Obstructed("REQUESTS_CA_BUNDLE or CURL_CA_BUNDLE names no file.")
        if self.proxy_scheme and isinstance(error, ValueError):
            return Obstructed(f"{self.proxy} is of a kind that cannot be used. Give {_PROXY_FORM}.")
        return Obstructed(f"{far_end} broke off the connection without an answer. {self._advice}")

    def _tls_failure(self, error: ssl.SSLError, far_end: str) -> Obstructed:
        if not isinstance(error, ssl.SSLCertVerificationError):
            why = (getattr(error, "reason", None) or "it broke off").lower().replace("_", " ")
            return Obstructed(
                f"{far_end} did not complete the TLS handshake ({why}). {self._advice}"
            )
        why = error.verify_message.rstrip(".")
        if "expired" in why or "not yet valid" in why:
            advice = "Check this computer's date."
        elif "mismatch" in why:
            advice = "Something else answered in its place, such as a network's sign-in page."
        else:
            advice = (
                "If your network inspects secure connections, set REQUESTS_CA_BUNDLE to a PEM file "
                "with its root certificate: the system's own store is not used."
            )
        return Obstructed(f"The TLS certificate of {self.host} is not trusted ({why}). {advice}")


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error:
        yield error
        error = error.__cause__ or error.__context__
