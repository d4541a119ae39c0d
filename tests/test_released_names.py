"""Every import path that a released manual has named. Names may be added here, and never taken away."""

from importlib import import_module

import pytest

from moga_core.studies.store import Store, StoreError

RELEASED = {
    "moga_core": """Design InputError NoDesignFound Objective PaperSettings Plant Progress ReadError ReadOptions Result
        Rules RulesError Source TableOptions TooLarge __version__ example_plant read_plant solve""",
    "moga_core.compiled": "kernel",
    "moga_core.examples": "ERRATA",
    "moga_core.readers": "read",
    "moga_core.rivals": """best_blocks best_efficacy blocks_within_rules gupta hsu_su load_variation logendran
        weighted_sum""",
    "moga_core.studies.file": "read_study study_bytes",
    "moga_core.studies.store": """Store StoreError StoreFull StoreMisconfigured StoreUnreachable UnknownLink
        UnreadableStudy WithdrawnLink""",
    "moga_core.studies.study": "Study",
}


@pytest.mark.parametrize("path", RELEASED)
def test_a_released_name_still_gives_a_function_a_class_or_a_value(path):
    module = import_module(path)
    for name in RELEASED[path].split():
        # A module that is named after its function can take the function's place in the package.
        assert not isinstance(getattr(module, name), type(module)), name


def test_a_star_import_gives_the_released_exports():
    assert set(RELEASED["moga_core"].split()) <= set(import_module("moga_core").__all__)


def test_the_store_logs_under_its_released_name(tmp_path, caplog):
    with pytest.raises(StoreError):
        Store(f"sqlite:///{tmp_path}").open("0" * 32)
    assert [record.name for record in caplog.records] == ["moga_core.studies.database"]
