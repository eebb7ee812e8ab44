"""No message shows any part of a password. Every password here contains "hunter"."""

import socket
from pathlib import Path

import pytest

from benchdb.errors import StorageError
from benchdb.storage.addresses import display_name, resolve
from benchdb.storage.database import Database


@pytest.fixture
def port():
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # held, and not listening
        yield ours.getsockname()[1]


READABLE = {
    "postgresql://lab:hunter2@127.0.0.1:{}/tests?password=hunter2": "hunter2",
    "postgresql://lab:hunter@hunter@127.0.0.1:{}/tests": "hunter@hunter",
    "postgres://lab:a@hunter/b?hunter=#:@127.0.0.1:{}/tests?sslmode=prefer": "a@hunter/b?hunter=#:",
    "postgresql://lab:hunter%40x@127.0.0.1:{}/tests": "hunter@x",
    "postgresql://lab@127.0.0.1:{}/tests?password=a:b@hunter": "a:b@hunter",
    "host=127.0.0.1 port={} user=lab dbname=tests password=hunter://@x": "hunter://@x",
    r" password = 'a \'hunter' user=lab host=127.0.0.1 port={} dbname='tests'": "a 'hunter",
}


@pytest.mark.parametrize(("address", "password"), READABLE.items())
def test_a_password_reaches_the_server_whole_and_no_message(cli, tmp_path, port, address, password):
    with Database(address.format(port)) as db:
        assert db.name == f"postgresql://lab@127.0.0.1:{port}/tests"
        for url in map(resolve, (address.format(port), db.url)):
            assert url.query.get("password", url.password) == password
    ran = cli("--db", address.format(port), "init")
    assert ran.code == 1 and len(ran.err.splitlines()) == 1
    assert f"127.0.0.1:{port}" in ran.err and "refused" in ran.err and "hunter" not in ran.err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "address",
    [
        "host=127.0.0.1 port={} password=two hunter",
        "host=127.0.0.1 port={} password='hunter",
        "host=127.0.0.1 port={} password=a hunter=b",
        "host=127.0.0.1 port={} user=lab,password=hunter",
        "host=127.0.0.1 port={} dbname=postgresql://lab:hunter@127.0.0.1",
        "Server=127.0.0.1,{};Uid=lab;Pwd=hunter",
        "postgresql://lab@127.0.0.1:{}/tests&password=hunter",
        "postgresql://lab@127.0.0.1:{}/tests?password=a&hunter=b",
        "postgresql:/lab:hunter@127.0.0.1:{}/tests",
        "postgresql//lab:hunter@127.0.0.1:{}/tests",
        "lab:hunter@127.0.0.1:{}/tests",
        "'postgresql://lab:hunter@127.0.0.1:{}/tests'",
        "mysql://lab:a@hunter@127.0.0.1:{}/tests",
    ],
)
def test_a_mistyped_address_is_not_repeated_or_taken_for_a_file(cli, tmp_path, port, address):
    ran = cli("--db", address.format(port), "init")
    assert ran.code == 1 and len(ran.err.splitlines()) == 1 and "hunter" not in ran.err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "line",
    [
        "init postgresql://lab:hunter@127.0.0.1:{}/tests",
        "restore postgresql://lab:hunter@127.0.0.1:{}/tests",
        "--db port={} password=hunter runs",
    ],
)
def test_a_password_in_the_wrong_place_is_not_repeated(cli, port, line):
    ran = cli(*line.format(port).split())
    assert ran.code == 2 and "hunter" not in ran.err


def test_a_url_that_has_been_through_a_path_is_no_file():
    with pytest.raises(StorageError, match="cannot be read"):
        resolve(Path("postgresql://lab:hunter@127.0.0.1/tests"))


@pytest.mark.parametrize("name", [r"C:\me@uni\lab.sqlite", "me@uni.sqlite", "postgres/a=b.db"])
def test_a_file_is_still_a_file(name):
    assert display_name(resolve(name)) == str(Path(name).resolve())


def test_keywords_open_the_same_database_as_a_url(new_url):
    url = resolve(new_url("postgresql"))
    options = url.translate_connect_args(username="user", database="dbname") | dict(url.query)
    with Database.open(" ".join(f"{k}='{v}'" for k, v in options.items()), create=True) as db:
        assert db.name == display_name(url)
