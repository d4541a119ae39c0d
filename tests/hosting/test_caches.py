"""What a long-running server remembers must not grow with the number of its visitors."""

import gc
import weakref

import pytest

from moga_core import Rules, solve
from moga_core.errors import InputError
from moga_core.studies.store import Store
from moga_core.studies.study import Study
from pages.common import memo, server
from tests.support import random_plant


@pytest.fixture
def store(tmp_path, monkeypatch):
    store = Store(f"sqlite:///{tmp_path / 'studies.db'}")
    monkeypatch.setattr(server, "store", lambda: store)
    return store


def small_study():
    result = solve(random_plant(0), Rules(2))
    return Study(result=result, weights=result.weights)


def test_only_the_latest_shared_studies_stay_in_memory(store):
    study = small_study()
    opened = [weakref.ref(server.shared_study(store.share(study).study_id)) for _ in range(20)]
    gc.collect()
    assert [held() is not None for held in opened] == [False] * 12 + [True] * 8


def test_visitors_share_one_copy_of_a_study_until_it_is_withdrawn(store):
    study_id, secret = store.share(small_study())
    assert server.shared_study(study_id) is server.shared_study(study_id)
    store.withdraw(secret)
    with pytest.raises(InputError, match="withdrawn"):
        server.shared_study(study_id)


def test_work_on_a_result_is_done_once_and_does_not_keep_it_alive():
    result = small_study().result
    assert memo.dominated_sample(result) is memo.dominated_sample(result)
    held = weakref.ref(result)
    del result
    gc.collect()
    assert held() is None
