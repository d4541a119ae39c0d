import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import CHROMIUM_FLAGS, Visitor, chromium_path, dashboard
from tests.support import need


@pytest.fixture(scope="session")
def browser():
    path = need(chromium_path(), "Chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)


@pytest.fixture(scope="session")
def address(browser, tmp_path_factory):
    with dashboard(tmp_path_factory.mktemp("server")) as url:
        yield url


@pytest.fixture
def visitor(browser, address):
    person = Visitor(browser, address)
    yield person.open()
    person.context.close()
