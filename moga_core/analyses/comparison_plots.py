"""Former home of these names, until their callers have moved."""

from moga_core.analyses.comparison.plots import comparison_figures

__all__ = ["comparison_figures"]
