"""Former home of these names, until their callers have moved."""

from moga_core.analyses.sensitivity import Robustness

__all__ = ["Robustness"]
