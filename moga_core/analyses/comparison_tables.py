"""Former home of these names, until their callers have moved."""

from moga_core.analyses.comparison.tables import own_objectives, ranking, rule_breakers
from moga_core.analyses.scenarios import scenarios_table as scenarios

__all__ = ["own_objectives", "ranking", "rule_breakers", "scenarios"]
