import pytest

from tests.pages.app import opened, settled
from tests.support import ROOT

PAGES = sorted(file.stem for file in (ROOT / "pages").glob("[!_]*.py"))


def test_there_are_at_most_eight_pages():
    assert 0 < len(PAGES) <= 8


@pytest.mark.parametrize("page", PAGES)
def test_a_page_opens_and_so_does_each_of_its_tabs(page):
    app = opened(page)
    assert app.title and not app.error
    for key, label in tabs_of(app):
        app.session_state[key] = label
        settled(app.run())
        assert not app.error
        assert next(tab for tab in app.tabs if tab.label == label).children


def tabs_of(app):
    groups = [block for block in app if block.type == "tab_container"]
    return [(group.proto.id.split("-", 2)[2], tab.label) for group in groups for tab in group.children.values()]
