"""The server's settings are those of the secrets file as it is now, whatever Streamlit's watcher has seen."""

import os

import pytest
import streamlit as st
from streamlit.runtime.secrets import Secrets

from moga_core.errors import InputError
from pages.common import server

NAME = "MOGA_ALLOWED_USERS"


@pytest.fixture
def file(tmp_path, monkeypatch):
    path, default = tmp_path / "secrets.toml", st.get_option("secrets.files")
    monkeypatch.setattr(os, "environ", {})  # Streamlit copies secrets into it.
    monkeypatch.setattr(st, "secrets", Secrets())
    monkeypatch.setattr(Secrets, "_maybe_install_file_watchers", lambda self: None)
    st.config.set_option("secrets.files", [str(path)])
    yield path
    st.config.set_option("secrets.files", default)


def test_an_older_file_of_the_same_size_that_is_moved_into_place_applies_at_once(file):
    other = file.with_name("new.toml")
    other.write_text(f'{NAME} = "bob@works.example"')
    os.utime(other, (0, 0))
    file.write_text(f'{NAME} = "ann@works.example"')
    assert server.setting(NAME) == "ann@works.example"
    other.replace(file)
    assert server.setting(NAME) == "bob@works.example"


def test_nothing_lingers_of_a_file_that_is_absent_or_broken_and_it_applies_when_it_is_back(file):
    file.write_text(f'{NAME} = "ann@works.example"')
    assert server.setting(NAME) == os.environ[NAME]
    file.unlink()
    assert server.setting(NAME) == ""
    file.write_text(f"{NAME} = bob")
    with pytest.raises(InputError, match="cannot be read"):
        server.setting(NAME)
    file.write_text(f'{NAME} = "bob@works.example"')
    assert server.setting(NAME) == "bob@works.example"
