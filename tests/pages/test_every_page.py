import pytest

from pages.common.navigation import TITLES
from tests.pages.app import opened, settled

MOST_TABS = 20


@pytest.mark.parametrize("page", TITLES)
def test_a_page_opens_and_so_does_each_of_its_tabs(page):
    app = opened(page)
    assert app.title and not app.error
    for key, label in tabs_of(app):
        app.session_state[key] = label
        settled(app.run())
        assert not app.error
        assert next(tab for tab in app.tabs if tab.label == label).children


def test_there_are_at_most_eight_pages_and_twenty_tabs():
    assert len(TITLES) <= 8
    assert 0 < sum(len(tabs_of(opened(page))) for page in TITLES) <= MOST_TABS


def tabs_of(app):
    groups = [block for block in app if block.type == "tab_container"]
    return [(group.proto.id.split("-", 2)[2], tab.label) for group in groups for tab in group.children.values()]
