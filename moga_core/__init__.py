"""Group a factory's machines into cells: `read_plant`, then `solve`, then `Result.best`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from moga_core.version import __version__

if TYPE_CHECKING:
    from moga_core.analyses.advice import Advice, Rung, advise
    from moga_core.analyses.verdict import Verdict, verdict_of
    from moga_core.decide.result import Result
    from moga_core.designs.floor_plan import plan_floor
    from moga_core.designs.lead_time import LeadTimes, lead_time
    from moga_core.designs.money import Money
    from moga_core.designs.phases import Phase, Rollout
    from moga_core.designs.pricing import money_of
    from moga_core.designs.rollout import plan_rollout
    from moga_core.engines.job import Progress
    from moga_core.engines.paper import PaperSettings
    from moga_core.errors import InputError, NoDesignFound, RulesError, TooLarge
    from moga_core.examples import example_plant
    from moga_core.floor.plan import FloorPlan
    from moga_core.floor.rates import Rates
    from moga_core.floor.settings import FloorSettings, Position
    from moga_core.flow.lead_time import LeadTime
    from moga_core.model.design import Design
    from moga_core.model.flow_settings import FlowSettings
    from moga_core.model.objectives import Objective
    from moga_core.model.plant import Plant
    from moga_core.model.rules import Rules
    from moga_core.readers import ReadError, ReadOptions, Source, TableOptions, read_plant
    from moga_core.render.downloads import tables
    from moga_core.solving import solve

__all__ = [
    "Advice",
    "Design",
    "FloorPlan",
    "FloorSettings",
    "FlowSettings",
    "InputError",
    "LeadTime",
    "LeadTimes",
    "Money",
    "NoDesignFound",
    "Objective",
    "PaperSettings",
    "Phase",
    "Plant",
    "Position",
    "Progress",
    "Rates",
    "ReadError",
    "ReadOptions",
    "Result",
    "Rollout",
    "Rules",
    "RulesError",
    "Rung",
    "Source",
    "TableOptions",
    "TooLarge",
    "Verdict",
    "__version__",
    "advise",
    "example_plant",
    "lead_time",
    "money_of",
    "plan_floor",
    "plan_rollout",
    "read_plant",
    "solve",
    "tables",
    "verdict_of",
]

# Names are imported on first use, so that `moga --help` answers at once.
_HOMES = {
    "analyses.advice": ("Advice", "Rung", "advise"),
    "analyses.verdict": ("Verdict", "verdict_of"),
    "designs.floor_plan": ("plan_floor",),
    "designs.lead_time": ("LeadTimes", "lead_time"),
    "designs.money": ("Money",),
    "designs.pricing": ("money_of",),
    "designs.phases": ("Phase", "Rollout"),
    "designs.rollout": ("plan_rollout",),
    "decide.result": ("Result",),
    "engines.job": ("Progress",),
    "engines.paper": ("PaperSettings",),
    "errors": ("InputError", "NoDesignFound", "RulesError", "TooLarge"),
    "examples": ("example_plant",),
    "floor.plan": ("FloorPlan",),
    "floor.rates": ("Rates",),
    "floor.settings": ("FloorSettings", "Position"),
    "flow.lead_time": ("LeadTime",),
    "model.design": ("Design",),
    "model.flow_settings": ("FlowSettings",),
    "model.objectives": ("Objective",),
    "model.plant": ("Plant",),
    "model.rules": ("Rules",),
    "readers": ("ReadError", "ReadOptions", "Source", "TableOptions", "read_plant"),
    "render.downloads": ("tables",),
    "solving": ("solve",),
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{home}"), name)
        if name == home.split(".")[0]:  # As in `moga_core.readers.read`, after a bare `import moga_core`.
            return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module '{__name__}' has no attribute '{name}'")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
