"""Former home of these names, until their callers have moved."""

from moga_core.analyses.sensitivity.weight_map import weight_map

__all__ = ["weight_map"]
