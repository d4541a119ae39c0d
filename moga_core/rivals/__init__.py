"""The methods that a recommendation is compared with: three rebuilt from their outlines, and best blocks."""

from moga_core.rivals.blocks import Blocks, best_blocks, blocks_within_rules
from moga_core.rivals.families import best_efficacy, best_families
from moga_core.rivals.gupta import gupta, load_variation
from moga_core.rivals.hsu_su import hsu_su, weighted_sum
from moga_core.rivals.logendran import logendran

__all__ = [
    "Blocks",
    "best_blocks",
    "best_efficacy",
    "best_families",
    "blocks_within_rules",
    "gupta",
    "hsu_su",
    "load_variation",
    "logendran",
    "weighted_sum",
]
