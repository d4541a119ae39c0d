"""How the recommendation depends on the weights. It re-ranks the front, so it needs no run and stores nothing."""

from moga_core.analyses.sensitivity.robustness import Robustness, robustness_of
from moga_core.analyses.sensitivity.section import sensitivity_section

__all__ = ["Robustness", "robustness_of", "sensitivity_section"]
