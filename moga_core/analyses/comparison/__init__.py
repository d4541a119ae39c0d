"""Our recommendation beside other methods' designs and the user's own, all under one fitness."""

from moga_core.analyses.comparison.rival_runs import RIVALS, RivalRuns, run_rivals
from moga_core.analyses.comparison.scores import OURS, REBUILT, TODAY, Comparison, comparison_of, is_news
from moga_core.analyses.comparison.section import comparison_section
from moga_core.designs.differences import change_text

__all__ = [
    "OURS",
    "REBUILT",
    "RIVALS",
    "TODAY",
    "Comparison",
    "RivalRuns",
    "change_text",
    "comparison_of",
    "comparison_section",
    "is_news",
    "run_rivals",
]
