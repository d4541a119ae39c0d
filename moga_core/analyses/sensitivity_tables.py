"""Former home of these names, until their callers have moved."""

from moga_core.analyses.budget_curve import budget_table as budget_curve
from moga_core.analyses.cell_counts import cell_counts_table as cell_counts
from moga_core.analyses.sensitivity.tables import shortlist, weight_ranges
from moga_core.analyses.sweep import sweep_table as sweep_runs

__all__ = ["budget_curve", "cell_counts", "shortlist", "sweep_runs", "weight_ranges"]
