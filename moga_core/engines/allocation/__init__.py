"""The search for plants with choices of machine: cells and allocation together. See docs/background/search.md."""

from moga_core.engines.allocation.engine import fewest_moves, prepare, run

__all__ = ["fewest_moves", "prepare", "run"]
