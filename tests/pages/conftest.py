import pytest


@pytest.fixture(autouse=True)
def store(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("MOGA_DATABASE_URL", f"sqlite:///{tmp_path_factory.getbasetemp() / 'pages.db'}")


@pytest.fixture(autouse=True)
def no_compiler_process(monkeypatch):
    monkeypatch.setattr("pages.common.page.compile_in_background", lambda: None)
