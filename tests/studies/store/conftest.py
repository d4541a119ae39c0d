"""A throwaway PostgreSQL cluster, and a fresh database of each kind for every test of the store."""

import os
import shutil
import socket
import subprocess
import tempfile
import uuid
from importlib.util import find_spec
from pathlib import Path

import pytest

from moga_core.studies.store import Store
from tests.support import need


def postgres_tools():
    on_path = [Path(found).resolve()] if (found := shutil.which("initdb")) else []
    found = [*on_path, *sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), reverse=True)]
    return need(found, "PostgreSQL")[0].parent


class Cluster:
    password = "s3cret/p@ss"

    def __init__(self, tools, folder):
        self.tools, self.folder = tools, folder
        # PostgreSQL refuses to run as root.
        self.user = "postgres" if hasattr(os, "geteuid") and os.geteuid() == 0 else None
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        (folder / "password").write_text(self.password)
        if self.user:
            for path in (folder, folder / "password"):
                shutil.chown(path, self.user)
        self.run("initdb", "-U", "moga", "--pwfile=password", "--auth=scram-sha-256", "--no-sync", "--locale=C")
        with (folder / "data" / "postgresql.conf").open("a") as settings:
            settings.write(f"port={self.port}\nlisten_addresses='127.0.0.1'\nunix_socket_directories=''\nfsync=off\n")

    def run(self, tool, *arguments, check=True):
        command = [self.tools / tool, "-D", "data", *arguments]
        subprocess.run(command, cwd=self.folder, user=self.user, check=check, stdout=subprocess.DEVNULL)

    def start(self):
        self.run("pg_ctl", "start", "--wait", "--log=log")

    def stop(self, check=True):
        self.run("pg_ctl", "stop", "--wait", "--mode=fast", check=check)

    def url(self, database):
        return f"postgresql://moga:s3cret%2Fp%40ss@127.0.0.1:{self.port}/{database}"

    def new_database(self):
        import psycopg

        name = f"test_{uuid.uuid4().hex}"
        with psycopg.connect(self.url("postgres"), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return self.url(name)


@pytest.fixture(scope="session")
def cluster():
    tools = postgres_tools()
    need(find_spec("psycopg"), "psycopg")
    # Not under pytest's own folder, which the postgres user may not enter.
    with tempfile.TemporaryDirectory(prefix="moga-postgres-") as folder:
        cluster = Cluster(tools, Path(folder))
        try:
            cluster.start()
            yield cluster
        finally:
            cluster.stop(check=False)


@pytest.fixture(params=["sqlite", pytest.param("postgresql", marks=pytest.mark.slow)])
def url(request, tmp_path):
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path / 'store' / 'studies.sqlite3'}"
    return request.getfixturevalue("cluster").new_database()


@pytest.fixture
def new_store():
    """Makes stores, and closes them after the test."""
    made = []

    def make(*arguments, **options):
        made.append(Store(*arguments, **options))
        return made[-1]

    yield make
    for store in made:
        store.close()


@pytest.fixture
def store(url, new_store):
    return new_store(url)
