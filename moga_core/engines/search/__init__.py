"""A parallel local search, for plants too large to enumerate. docs/background/search.md gives the method."""

from moga_core.engines.search.engine import extremes, prepare, run

__all__ = ["extremes", "prepare", "run"]
