"""What `make test` leaves to `make test-all`, beside the tests that are marked slow where they stand."""

from pathlib import Path

import pytest

BROWSER_TESTS = Path(__file__).with_name("browser")
SLOW_FIXTURES = {"browser", "cluster"}  # Chromium and PostgreSQL.


@pytest.hookimpl(tryfirst=True)  # Before `-m` selects.
def pytest_collection_modifyitems(items):
    for item in items:
        if BROWSER_TESTS in item.path.parents or SLOW_FIXTURES.intersection(item.fixturenames):
            item.add_marker(pytest.mark.slow)
