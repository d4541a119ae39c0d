import pytest

from moga_core.studies.file import read_study
from tests.studies.helpers import VERSION_1


@pytest.fixture(scope="session")
def study():
    return read_study(VERSION_1.read_bytes())
