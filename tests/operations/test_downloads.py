"""What a download says of TLS, slow servers and proxies. All of them are on the loopback."""

import shutil
import socket
import ssl
import subprocess
from dataclasses import replace

import pytest

from benchdb.errors import BenchdbError
from benchdb.sources import download
from benchdb.sources.catalogue import SOURCES
from benchdb.sources.download import Offline
from tests.sources.conftest import CONTENT, cache, server

__all__ = ["cache", "server"]


@pytest.fixture(autouse=True)
def _own_settings(monkeypatch):
    for name in ("http_proxy", "https_proxy", "all_proxy", "requests_ca_bundle", "curl_ca_bundle"):
        monkeypatch.delenv(name, raising=False)
        monkeypatch.delenv(name.upper(), raising=False)


def obtain(host=None):
    source = SOURCES["made-up"]
    return download.obtain(replace(source, host=host or source.host), None)


def complaint(host=None):
    """Programs catch `Offline` for all that no other source would get past either."""
    with pytest.raises(Offline) as raised:
        obtain(host)
    assert "No network" not in str(raised.value) and "\n" not in str(raised.value)
    return str(raised.value)


def test_a_slow_server_is_waited_for(server, monkeypatch):
    monkeypatch.setattr(download, "SECONDS_TO_ANSWER", 0.5)
    server.fault = "slow"
    assert obtain() == CONTENT


@pytest.mark.parametrize(("fault", "said"), [("silent", "too slow"), ("hangs up", "broke off")])
def test_a_server_that_gives_no_answer_is_still_there(server, monkeypatch, fault, said):
    monkeypatch.setattr(download, "SECONDS_OF_SILENCE", 0.3 if fault == "silent" else 30)
    server.fault = fault
    assert said in complaint()


def test_a_server_that_does_not_speak_tls(server):
    assert "TLS handshake" in complaint(f"https://127.0.0.1:{server.server_port}")


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl")
def test_an_untrusted_certificate_gets_advice_that_works(server, tmp_path, monkeypatch):
    pem = tmp_path / "own.pem"
    options = "-x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -subj /CN=made-up"
    names = ("-addext", "subjectAltName=IP:127.0.0.1", "-keyout", pem, "-out", pem)
    subprocess.run(["openssl", "req", *options.split(), *names], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(pem)
    monkeypatch.setattr(
        server, "get_request", lambda: (context.wrap_socket(server.socket.accept()[0], True), "")
    )
    host = f"https://127.0.0.1:{server.server_port}"

    assert "is not trusted (self" in complaint(host) and "REQUESTS_CA_BUNDLE" in complaint(host)
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "absent.pem"))
    assert "names no file" in complaint(host)
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(pem))
    assert "mismatch" in complaint(host.replace("127.0.0.1", "localhost"))
    assert obtain(host) == CONTENT


@pytest.fixture
def closed_port(monkeypatch):
    """Stands for a host that only a proxy can reach."""
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # held, and not listening
        yield ours.getsockname()[1]


def test_the_proxy_that_the_message_advises_is_used(server, closed_port, monkeypatch):
    with pytest.raises(BenchdbError, match="set HTTP_PROXY"):
        obtain(f"http://127.0.0.1:{closed_port}")
    monkeypatch.setenv("HTTP_PROXY", f"127.0.0.1:{server.server_port}")
    assert obtain(f"http://127.0.0.1:{closed_port}") == CONTENT


@pytest.mark.parametrize(
    ("proxy", "fault", "said"),
    [
        ("http://me:hunter@127.0.0.1:{closed}", None, "refused the connection, so"),
        ("http://me:hunter@127.0.0.1:{open}", 407, "wants a user and a password"),
        ("http://me:hunter@127.0.0.1:{open}", 403, "does not allow 127.0.0.1"),
        ("http://me:hunter@127.0.0.1:{open}", 502, "could not reach 127.0.0.1"),
        ("https://me:hunter@127.0.0.1:{open}", None, "usually begins with http://"),
        ("gopher://me:hunter@127.0.0.1:{open}", None, "of a kind that cannot be used"),
        ("http://me:hunter#2@127.0.0.1:{open}", None, "HTTPS_PROXY cannot be read"),
    ],
)
def test_a_proxy_is_blamed_for_its_own_faults(server, closed_port, monkeypatch, proxy, fault, said):
    monkeypatch.setenv("HTTPS_PROXY", proxy.format(closed=closed_port, open=server.server_port))
    server.fault = fault
    message = complaint(f"https://127.0.0.1:{closed_port}")
    assert said in message and "hunter" not in message
