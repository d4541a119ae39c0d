"""What the store does, on SQLite and on PostgreSQL alike."""

import re
import subprocess
import sys
import threading
import zlib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from hashlib import sha256

import pytest

from moga_core.errors import InputError
from moga_core.studies import store as store_module
from moga_core.studies.file import read_study, study_bytes
from moga_core.studies.store import (
    StoreFull,
    StoreMisconfigured,
    UnknownLink,
    UnreadableStudy,
    WithdrawnLink,
)
from tests.studies.helpers import VERSION_1, VERSION_2, contents, edited, sql, stored_bytes
from tests.support import ROOT

REPLICA = """
import sys
from sqlalchemy import Engine, event
from moga_core.studies.store import Store, StoreFull, read_study
from tests.studies.helpers import VERSION_1

def pause(*_):
    print("waiting", flush=True)
    sys.stdin.readline()

store, study = Store(sys.argv[1], int(sys.argv[2])), read_study(VERSION_1.read_bytes())
"""


def replica(url, max_bytes, script):
    command = [sys.executable, "-c", REPLICA + script, url, str(max_bytes)]
    return subprocess.Popen(command, cwd=ROOT, text=True, stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def size_of(study):
    return len(zlib.compress(study_bytes(study)))


def at_once(jobs):
    gate = threading.Barrier(len(jobs))

    def run(job):
        gate.wait()
        try:
            return job()
        except StoreFull:
            return None

    with ThreadPoolExecutor(len(jobs)) as pool:
        return list(pool.map(run, jobs))


def test_each_link_opens_its_own_study_after_a_restart(store, new_store, url, study):
    other = replace(study, title="Another")
    first, second = store.share(study), store.share(other)
    later = new_store(url)
    assert contents(later.open(first.study_id)) == contents(study)
    assert contents(later.open(second.study_id)) == contents(other)
    assert later.is_shared(first.study_id)
    assert later.study_id_for(second.secret) == second.study_id


def test_links_are_long_and_fresh_and_the_secret_is_not_stored(store, url, study):
    links = [store.share(study) for _ in range(3)]
    tokens = {token for pair in links for token in pair}
    assert len(tokens) == 6
    assert all(re.fullmatch("[0-9a-f]{32,}", token) for token in tokens)
    everything = repr(sql(url, "SELECT * FROM moga_studies"))
    assert all(pair.study_id in everything and pair.secret not in everything for pair in links)
    assert stored_bytes(url) < 3 * len(study_bytes(study)) / 2


def test_only_the_secret_withdraws(store, url, study):
    links = store.share(study)
    [(hashed,)] = sql(url, "SELECT secret_hash FROM moga_studies")
    for wrong in (links.study_id, hashed, hashed[: len(links.secret)]):
        with pytest.raises(UnknownLink):
            store.withdraw(wrong)
    with pytest.raises(UnknownLink):
        store.open(links.secret)
    assert store.is_shared(links.study_id)


def test_a_withdrawal_erases_one_study_for_every_replica(store, new_store, url, study):
    gone, kept = store.share(study), store.share(study)
    assert store.is_shared(gone.study_id)
    at_once([lambda: new_store(url).withdraw(gone.secret)] * 4)
    assert not store.is_shared(gone.study_id)
    with pytest.raises(WithdrawnLink, match="withdrawn"):
        store.open(gone.study_id)
    with pytest.raises(WithdrawnLink):
        store.study_id_for(gone.secret)
    assert store.open(kept.study_id).title == study.title
    assert stored_bytes(url) == size_of(study)


def test_the_oldest_withdrawals_are_forgotten(store, study, monkeypatch):
    monkeypatch.setattr(store_module, "REMEMBERED_WITHDRAWALS", 2)
    kept, *gone = (store.share(study) for _ in range(4))
    for links in gone:
        store.withdraw(links.secret)
        store.withdraw(links.secret)
    for links, error in zip(gone, (UnknownLink, WithdrawnLink, WithdrawnLink), strict=True):
        with pytest.raises(error):
            store.open(links.study_id)
    assert store.is_shared(kept.study_id)


def test_any_other_text_is_an_unknown_link(store, study):
    real = store.share(study).study_id
    odd = [
        "",
        "\0",
        "a" * 10**6,
        "\ud800",
        "%",
        "' OR 1=1 --",
        real[:-1],
        f"{real}\n",
        "0" * 32,
        "0" * 48,
        None,
    ]
    for text in odd:
        assert not store.is_shared(text)
        for use in (store.open, store.withdraw, store.study_id_for):
            with pytest.raises(UnknownLink, match="No shared study"):
                use(text)


def test_a_full_store_refuses_and_keeps_what_it_has(new_store, url, study):
    store = new_store(url, 2 * size_of(study))
    first, second = store.share(study), store.share(study)
    with pytest.raises(StoreFull, match="no room"):
        store.share(study)
    smaller = new_store(url, 0)
    assert smaller.open(first.study_id).title == smaller.open(second.study_id).title == study.title
    smaller.withdraw(first.secret)
    assert store.is_shared(store.share(study).study_id)
    assert stored_bytes(url) == 2 * size_of(study)


def test_room_is_counted_past_four_gigabytes(new_store, url, study):
    store = new_store(url, 10**30)
    store.share(study)
    sql(url, "UPDATE moga_store SET used_bytes = :used", used=2**33)
    store.share(study)
    with pytest.raises(StoreFull):
        new_store(url, 2**33).share(study)


def test_a_study_that_could_not_open_is_not_stored(store, url, study):
    store.share(study)
    with pytest.raises(InputError, match="cannot be saved"):
        store.share(replace(study, chosen=(1, 2)))
    assert stored_bytes(url) == size_of(study)


@pytest.mark.parametrize("stores", [1, 12])
def test_threads_racing_on_a_new_database_fill_it_exactly(new_store, url, study, stores):
    racers = [new_store(url, 5 * size_of(study) + 9) for _ in range(stores)] * (12 // stores)
    shared = list(filter(None, at_once([lambda racer=racer: racer.share(study) for racer in racers])))
    assert len(shared) == 5
    assert all(racers[0].is_shared(links.study_id) for links in shared)
    assert stored_bytes(url) == 5 * size_of(study)


@pytest.mark.slow
def test_processes_racing_on_a_new_database_fill_it_exactly(store, url, study):
    script = """
pause()
try:
    while True:
        print(store.share(study).study_id)
except StoreFull:
    pass
"""
    racers = [replica(url, 20 * size_of(study), script) for _ in range(2)]
    assert [racer.stdout.readline() for racer in racers] == ["waiting\n"] * 2
    answers = at_once([lambda racer=racer: racer.communicate("\n", timeout=60)[0] for racer in racers])
    assert [racer.returncode for racer in racers] == [0, 0]
    assert [store.is_shared(study_id) for study_id in "".join(answers).split()] == [True] * 20
    assert stored_bytes(url) == 20 * size_of(study)


@pytest.mark.slow
def test_a_process_killed_during_a_save_leaves_nothing(new_store, url, study):
    store = new_store(url, 2 * size_of(study))
    before = store.share(study)
    # A study larger than SQLite's cache reaches the file before the commit, so there is something to undo.
    script = """
import random, zlib
zlib.compress = lambda data: random.Random(0).randbytes(6_000_000)
event.listen(Engine, "commit", pause)
store.share(study)
"""
    with replica(url, 10**7, script) as saving:
        assert saving.stdout.readline() == "waiting\n"
        saving.kill()
    assert contents(store.open(before.study_id)) == contents(study)
    assert stored_bytes(url) == size_of(study)
    assert store.is_shared(store.share(study).study_id)


SCHEMA_1 = (
    "moga_store (schema_version INTEGER PRIMARY KEY, used_bytes BIGINT NOT NULL, withdrawals BIGINT NOT NULL)",
    "moga_studies (study_id VARCHAR(32) PRIMARY KEY, secret_hash VARCHAR(64) NOT NULL UNIQUE, size BIGINT NOT NULL, "
    "withdrawal BIGINT, data BLOB)",
)


def test_a_store_of_the_first_release_opens_whole_and_takes_new_studies(tmp_path, new_store, study):
    url, data, old = f"sqlite:///{tmp_path / 'old.db'}", zlib.compress(VERSION_1.read_bytes()), ("a" * 32, "b" * 48)
    for table in SCHEMA_1:
        sql(url, f"CREATE TABLE {table}")
    sql(url, "INSERT INTO moga_store VALUES (1, :size, 0)", size=len(data))
    row = {"id": old[0], "hash": sha256(old[1].encode()).hexdigest(), "size": len(data), "data": data}
    sql(url, "INSERT INTO moga_studies VALUES (:id, :hash, :size, NULL, :data)", **row)
    store, new = new_store(url), read_study(VERSION_2.read_bytes())
    assert contents(store.open(store.share(new).study_id)) == contents(new)
    assert contents(store.open(old[0])) == contents(study)
    store.withdraw(old[1])
    assert stored_bytes(url) == size_of(new)


def test_a_newer_schema_is_refused_and_left_alone(store, new_store, url, study):
    links = store.share(study)
    sql(url, "UPDATE moga_store SET schema_version = 2")
    for use in (lambda: store.share(study), lambda: new_store(url).withdraw(links.secret)):
        with pytest.raises(StoreMisconfigured, match=r"newer release.*version 2"):
            use()
    assert stored_bytes(url) == size_of(study)


def test_a_database_that_comes_back_empty_is_set_up_again(store, url, study):
    lost = store.share(study)
    sql(url, "DROP TABLE moga_studies")
    sql(url, "DROP TABLE moga_store")
    assert not store.is_shared(lost.study_id)
    assert store.is_shared(store.share(study).study_id)


def test_a_stored_copy_that_cannot_be_read_says_why_and_can_be_withdrawn(store, url, study):
    links = store.share(study)
    for data, words in (
        (b"rubbish", "damaged"),
        (zlib.compress(study_bytes(study))[:-9], "damaged"),
        (zlib.compress(edited({"version": 4})), "newer release"),
    ):
        sql(url, "UPDATE moga_studies SET data = :data", data=data)
        with pytest.raises(UnreadableStudy, match=words):
            store.open(links.study_id)
    store.withdraw(links.secret)
    assert stored_bytes(url) == 0
