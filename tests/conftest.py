"""Fixtures for every test folder."""

import os
import shutil
import socket
import uuid
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import pytest
import sqlalchemy as sa

from benchdb.cli import main
from benchdb.scoring.registry.loading import load_registry
from benchdb.scoring.run import score
from benchdb.sources.bundled import load_bundled
from benchdb.storage.database import Database
from benchdb.storage.engines import resolve

POSTGRES = os.environ.get("BENCHDB_TEST_POSTGRES")
MIRROR = os.environ.get("BENCHDB_MIRROR")


@pytest.fixture(autouse=True)
def _no_user_settings(monkeypatch):
    for name in ("BENCHDB_URL", "BENCHDB_PLUGINS", "BENCHDB_MIRROR", "COLUMNS"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture(autouse=True)
def _loopback_only(monkeypatch):
    """No test can reach a real source's host."""
    look_up = socket.getaddrinfo
    ours = {"127.0.0.1", "localhost", "::1", socket.gethostname()}
    ours |= {sa.make_url(POSTGRES).host} if POSTGRES else set()

    def guarded(host, *arguments, **options):
        if host not in ours:
            raise socket.gaierror(socket.EAI_NONAME, "tests do not use the network")
        return look_up(host, *arguments, **options)

    monkeypatch.setattr(socket, "getaddrinfo", guarded)
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.setenv(name, "*")


@pytest.fixture(scope="session")
def mirror():
    """The folder of public compilations."""
    if not MIRROR:
        pytest.skip("set BENCHDB_MIRROR to a folder that holds the public compilations")
    return Path(MIRROR)


def on_server(statement):
    server = sa.create_engine(resolve(POSTGRES), isolation_level="AUTOCOMMIT")
    with server.connect() as connection:
        connection.exec_driver_sql(statement)
    server.dispose()


@contextmanager
def databases(folder):
    """Gives a function that makes the address of a new database on an engine."""
    made = []

    def make(engine):
        name = f"test_{uuid.uuid4().hex}"
        if engine == "sqlite":
            return str(folder / f"{name}.sqlite")
        if not POSTGRES:
            pytest.skip("set BENCHDB_TEST_POSTGRES to the URL of a throwaway server")
        on_server(f"CREATE DATABASE {name}")
        made.append(name)
        return sa.make_url(POSTGRES).set(database=name).render_as_string(hide_password=False)

    yield make
    for name in made:
        on_server(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def new_url(tmp_path):
    """Makes the address of a new, empty database on "sqlite" or "postgresql"."""
    with databases(tmp_path) as make:
        yield make


@pytest.fixture(params=["sqlite", "postgresql"] if POSTGRES else ["sqlite"])
def url(request, new_url):
    """The address of a database that does not exist yet, on each engine in turn."""
    return new_url(request.param)


@pytest.fixture(scope="session")
def migrated(tmp_path_factory):
    """By engine, an empty database to copy: migrating one takes longer than most tests do."""
    with databases(tmp_path_factory.mktemp("migrated")) as make:

        @cache
        def on(engine):
            Database.open(url := make(engine), create=True).close()
            return url

        yield on


@pytest.fixture
def db(url, migrated):
    """An empty, migrated database at ``url``, on each engine in turn."""
    if "://" in url:
        name, template = (sa.make_url(each).database for each in (url, migrated("postgresql")))
        on_server(f"DROP DATABASE {name}")
        on_server(f"CREATE DATABASE {name} TEMPLATE {template}")
    else:
        shutil.copy(migrated("sqlite"), url)
    with Database.open(url) as opened:
        yield opened


@pytest.fixture(scope="session")
def bundled_file(tmp_path_factory):
    """The bundled tests, scored by every closed-form model."""
    path = tmp_path_factory.mktemp("bundled") / "bundled.sqlite"
    with pytest.MonkeyPatch.context() as patch, Database.open(path, create=True) as db:
        patch.delenv("BENCHDB_PLUGINS", raising=False)
        load_bundled(db)
        score(db, load_registry())
    return path


@pytest.fixture
def bundled(bundled_file, tmp_path):
    """A copy that a test may change."""
    with Database.open(shutil.copy(bundled_file, tmp_path / "lab.sqlite")) as db:
        yield db


@dataclass
class Ran:
    code: int
    out: str
    err: str


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs a command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        capsys.readouterr()
        code = main([str(argument) for argument in arguments])
        return Ran(code, *capsys.readouterr())

    return run
