"""What differs between the databases: where they are, and how they fail."""

import os
import signal
import socket
import sqlite3
import sys
import zlib
from contextlib import closing

import pytest
from sqlalchemy import Engine, event, make_url

from moga_core.errors import InputError
from moga_core.studies.file import study_bytes
from moga_core.studies.store import Store, StoreBroken, StoreFull, StoreMisconfigured, StoreUnreachable, connecting
from tests.studies.helpers import sql

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX file modes and signals")


@pytest.fixture
def data_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(connecting, "user_data_path", lambda name, **_: tmp_path / "Dätä ?#%41" / name)
    return tmp_path / "Dätä ?#%41" / "moga-cells"


@pytest.mark.parametrize("setting", [None, "", " \n"])
def test_the_default_needs_no_set_up_and_touches_nothing_until_used(data_folder, study, setting):
    store = Store(setting)
    assert not data_folder.exists()
    links = store.share(study)
    assert [path.name for path in data_folder.iterdir()] == ["studies.sqlite3"]
    assert Store().open(links.study_id).title == study.title


@posix_only
def test_only_the_owner_can_read_the_files(data_folder, study):
    modes = {}

    def look(_connection):
        modes.update({path.name: path.stat().st_mode & 0o777 for path in (data_folder, *data_folder.iterdir())})

    event.listen(Engine, "commit", look)
    try:
        Store().share(study)
    finally:
        event.remove(Engine, "commit", look)
    assert modes == {"moga-cells": 0o700, "studies.sqlite3": 0o600, "studies.sqlite3-journal": 0o600}


def test_a_withdrawal_wipes_the_study_and_shrinks_the_file(data_folder, study):
    store, file = Store(), data_folder / "studies.sqlite3"
    shared = [store.share(study) for _ in range(30)]
    full = file.read_bytes()
    sample = zlib.compress(study_bytes(study))[20:60]
    assert sample in full
    for links in shared:
        store.withdraw(links.secret)
    assert sample not in file.read_bytes()
    assert file.stat().st_size < len(full) / 2


def test_an_unusable_file_is_unreachable_until_it_is_mended(data_folder, study, caplog):
    store = Store()
    data_folder.parent.write_text("a file where the folder should be")
    with pytest.raises(StoreUnreachable, match="file cannot be opened"):
        store.share(study)
    data_folder.parent.unlink()
    data_folder.mkdir(parents=True)
    (data_folder / "studies.sqlite3").write_text("not a database" * 100)
    with pytest.raises(StoreUnreachable, match="damaged") as refusal:
        store.share(study)
    assert "sqlite" not in str(refusal.value)
    assert "not a database" in caplog.text
    (data_folder / "studies.sqlite3").unlink()
    assert store.is_shared(store.share(study).study_id)


def test_damage_is_named_and_waiting_is_not_advised(data_folder, study):
    store, file = Store(), data_folder / "studies.sqlite3"
    links = store.share(study)
    file.write_bytes(file.read_bytes()[:5_000])
    with pytest.raises(StoreBroken, match="damaged") as refusal:
        store.open(links.study_id)
    assert "again" not in str(refusal.value)


def test_a_lost_table_is_named(store, url, study):
    links = store.share(study)
    sql(url, "DROP TABLE moga_studies")
    with pytest.raises(StoreBroken, match="a table or a column is missing"):
        store.open(links.study_id)


def test_a_locked_file_is_worth_another_try(data_folder, study, monkeypatch):
    store = Store()
    store.share(study)
    monkeypatch.setattr(connecting, "LOCK_SECONDS", 0)
    with closing(sqlite3.connect(data_folder / "studies.sqlite3")) as other:
        other.execute("BEGIN EXCLUSIVE")
        with pytest.raises(StoreUnreachable, match="Try again"):
            store.share(study)


@pytest.mark.parametrize(
    "form", ["sqlite+pysqlite:///{}", "sqlite+aiosqlite:///{}", "sqlite:///{}?timeout=5", "sqlite:///file:{}?uri=true"]
)
def test_every_form_of_an_sqlite_address_reaches_the_same_file(tmp_path, study, form):
    links = Store(f"sqlite:///{tmp_path / 'store'}").share(study)
    assert Store(form.format(tmp_path / "store")).is_shared(links.study_id)


def test_a_full_disk_is_a_full_store(data_folder, study, monkeypatch):
    store, connect = Store(), sqlite3.connect
    first = store.share(study)

    def unable_to_grow(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.execute("PRAGMA max_page_count = 1")
        return connection

    monkeypatch.setattr(sqlite3, "connect", unable_to_grow)
    with pytest.raises(StoreFull, match="disk"):
        for _ in range(5):
            store.share(study)
    assert store.open(first.study_id).title == study.title


@pytest.mark.parametrize(
    "setting",
    [
        "hunter2",
        "mysql://me:hunter2@127.0.0.1/db",
        "postgresql://me:hunter2@127.0.0.1:port/db",
        "postgresql://me:x@hunter2@127.0.0.1/db",
        "postgresql://me:x@hunter2/y@127.0.0.1/db",
        "postgresql://me:hunter2/db",
        "postgresql:/me:hunter2@127.0.0.1/db",
        "sqlite://",
        "sqlite:///:memory:",
        "sqlite://hunter2/file",
        "sqlite://hunter2,other/file",
        "sqlite+pysqlcipher://:hunter2@/file",
        "sqlite:///file:store?mode=memory&uri=true",
        "postgresql://me:hunter2@127.0.0.1:1,127.0.0.1:port/db",
        "sqlite:///a\0b",
        "sqlite:///a%00b",
    ],
)
def test_a_malformed_address_is_named_but_not_quoted(setting, study, caplog, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(connecting, "_postgresql", lambda url: pytest.fail("taken for an address"))
    store = Store(setting)
    with pytest.raises(StoreMisconfigured, match="MOGA_DATABASE_URL") as refusal:
        store.share(study)
    assert "hunter2" not in f"{refusal.value}{refusal.value.__context__}{caplog.text}"


@pytest.mark.parametrize("size", [-1, 1.5, "1000", None])
def test_the_size_must_be_a_whole_number(size):
    with pytest.raises(InputError, match="size of the store"):
        Store(max_bytes=size)


def test_a_missing_driver_names_the_extra(cluster, study, monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    monkeypatch.delitem(sys.modules, "moga_core.studies.store.postgres", raising=False)
    with pytest.raises(StoreMisconfigured, match="'postgres' extra"):
        Store(cluster.url("postgres")).share(study)


def test_every_form_of_a_postgresql_address_reaches_the_same_database(cluster, new_store, study):
    url = make_url(cluster.new_database())
    links = new_store(url).share(study)
    who, name, up = "moga:s3cret%2Fp%40ss@", url.database, cluster.port
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        down = closed.getsockname()[1]
        for form in (
            f"postgres://{who}127.0.0.1:{up}/{name}?sslmode=disable",
            f"postgresql+psycopg2://{who}127.0.0.1:{up}/{name}",
            f"postgresql+asyncpg://{who}127.0.0.1:{up}/{name}",
            f"postgresql://{who}127.0.0.1:{down},127.0.0.1:{up}/{name}?target_session_attrs=read-write",
            f"postgresql+psycopg2://{who}/{name}?host=127.0.0.1:{down}&host=127.0.0.1:{up}",
            f"postgresql://{who}/{name}?host=127.0.0.1,127.0.0.1&port={down},{up}",
        ):
            assert new_store(form).is_shared(links.study_id), form


@pytest.mark.parametrize(
    ("old", "new", "logged", "shown"),
    [
        ("s3cret", "hunter2", "authentication", "user name or password"),
        ("/postgres", "/x", "exist", "database is missing"),
        ("/postgres", "/x?a=1", "option", "MOGA_DATABASE_URL has a setting"),
        ("/postgres", "/postgres?options=-cdefault_transaction_read_only%3Don", "read-only", "may not write"),
    ],
)
def test_a_refusal_is_logged_and_only_its_cause_is_shown(cluster, new_store, study, caplog, old, new, logged, shown):
    with pytest.raises(StoreUnreachable, match=shown) as refusal:
        new_store(cluster.url("postgres").replace(old, new)).share(study)
    assert not any(word in str(refusal.value) for word in ("127.0.0.1", str(cluster.port), logged))
    assert logged in caplog.text
    assert "hunter2" not in caplog.text and "s3cret" not in caplog.text


def test_the_store_recovers_when_the_server_is_back(cluster, new_store, study):
    url = cluster.new_database()
    store, idle, unused = new_store(url), new_store(url), new_store(url)
    links = store.share(study)
    assert idle.is_shared(links.study_id)
    cluster.stop()
    try:
        for down in (store, unused):
            with pytest.raises(StoreUnreachable, match="cannot be reached"):
                down.is_shared(links.study_id)
    finally:
        cluster.start()
    assert [back.open(links.study_id).title for back in (store, idle, unused)] == [study.title] * 3


def test_a_server_that_never_greets_is_given_up(cluster, new_store):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        store = new_store(f"postgresql://me:pw@127.0.0.1:{silent.getsockname()[1]}/db")
        with pytest.raises(StoreUnreachable):
            store.open("0" * 32)


@posix_only
def test_a_connection_that_falls_silent_is_replaced(cluster, new_store, study, monkeypatch):
    url = cluster.new_database()
    store = new_store(f"{url}?application_name=frozen")
    links = store.share(study)
    monkeypatch.setattr("moga_core.studies.store.postgres.SILENCE_SECONDS", 2)
    [(backend,)] = sql(url, "SELECT pid FROM pg_stat_activity WHERE application_name = 'frozen'")
    os.kill(backend, signal.SIGSTOP)
    try:
        assert store.is_shared(links.study_id)
    finally:
        os.kill(backend, signal.SIGCONT)


def test_a_save_that_is_kept_waiting_gives_up_while_reading_goes_on(cluster, new_store, study, monkeypatch):
    import psycopg

    url = cluster.new_database()
    store = new_store(url)
    links = store.share(study)
    monkeypatch.setattr("moga_core.studies.store.postgres.SILENCE_SECONDS", 1)
    with psycopg.connect(url) as stuck:
        stuck.execute("UPDATE moga_store SET withdrawals = 0")
        assert store.is_shared(links.study_id)
        with pytest.raises(StoreUnreachable):
            store.share(study)
    monkeypatch.undo()
    store.share(study)
    assert sql(url, "SELECT COUNT(*) FROM moga_studies") == [(2,)]
