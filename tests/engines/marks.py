import pytest


def mostly_slow(values, quick):
    """Parameters of which only the first few are part of `make test`."""
    return [pytest.param(value, marks=pytest.mark.slow if at >= quick else ()) for at, value in enumerate(values)]
