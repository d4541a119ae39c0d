"""Former home of these names, until their callers have moved."""

from moga_core.analyses.budget_curve import budget_curve
from moga_core.analyses.rule_series import Series

__all__ = ["Series", "budget_curve"]
