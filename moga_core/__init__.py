"""Group a factory's machines into cells: `read_plant`, then `solve`, then `Result.best`."""

from moga_core.decide.result import Result
from moga_core.engines.job import Progress
from moga_core.engines.paper import PaperSettings
from moga_core.errors import InputError, NoDesignFound, RulesError, TooLarge
from moga_core.examples import example_plant
from moga_core.model.design import Design
from moga_core.model.objectives import Objective
from moga_core.model.plant import Plant
from moga_core.model.rules import Rules
from moga_core.readers import ReadError, ReadOptions, Source, TableOptions, read_plant
from moga_core.solving import solve
from moga_core.version import __version__

__all__ = [
    "Design",
    "InputError",
    "NoDesignFound",
    "Objective",
    "PaperSettings",
    "Plant",
    "Progress",
    "ReadError",
    "ReadOptions",
    "Result",
    "Rules",
    "RulesError",
    "Source",
    "TableOptions",
    "TooLarge",
    "__version__",
    "example_plant",
    "read_plant",
    "solve",
]
