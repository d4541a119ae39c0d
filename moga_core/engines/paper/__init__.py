"""Lee and Jeong's multi-objective genetic algorithm with TOPSIS fitness."""

from moga_core.engines.paper.engine import PaperEngine
from moga_core.engines.paper.settings import PaperSettings

__all__ = ["PaperEngine", "PaperSettings"]
