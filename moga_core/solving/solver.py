"""Solver settings as one value, for work that solves several times alike."""

from dataclasses import dataclass, field
from typing import Any

from moga_core.decide.result import Result
from moga_core.decide.topsis import Scaling
from moga_core.decide.weights import Weights
from moga_core.engines.job import Job
from moga_core.engines.paper import PaperSettings
from moga_core.model.flow_settings import FlowSettings
from moga_core.model.plant import Plant
from moga_core.model.rules import Rules
from moga_core.solving import Method, solve

METHOD_NAMES: dict[Any, str] = {"auto": "Automatic", "exact": "Exact", "search": "Search", "paper": "The paper's MOGA"}


@dataclass(frozen=True)
class Solver:
    method: Method = "auto"
    seed: int = 0
    effort: float = 1.0
    seconds: float | None = None
    scaling: Scaling = "range"
    paper: PaperSettings = field(default_factory=PaperSettings)

    def solve(
        self, plant: Plant, rules: Rules, weights: Weights | None, job: Job, flow: FlowSettings | None = None
    ) -> Result:
        """`job` gives the progress callback, the way to stop and the number of workers."""
        return solve(
            plant,
            rules,
            weights,
            method=self.method,
            seed=self.seed,
            seconds=self.seconds,
            effort=self.effort,
            scaling=self.scaling,
            paper_settings=self.paper,
            workers=job.workers,
            progress=job.progress,
            stop=job.stop,
            provisional=job.provisional,
            flow=flow,
        )
