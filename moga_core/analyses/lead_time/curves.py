"""Lead time against one lever, with the design and its allocation held: the demand, or the batch scale."""

from abc import ABC, abstractmethod
from dataclasses import replace
from functools import partial
from typing import Annotated, Any, NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from pydantic import Field

from moga_core.analyses.inputs import design_inputs
from moga_core.analyses.lead_time.main import UNUSED_FACTS
from moga_core.analyses.lead_time.records import Hours
from moga_core.designs.lead_time import layouts_of
from moga_core.designs.lead_time_words import Unit, unit_for
from moga_core.engines.job import Job
from moga_core.flow.batches import batches_of, completed
from moga_core.model.flow_settings import FlowSettings
from moga_core.plots.style import ACCENT, NEUTRAL, figure
from moga_core.sections import Figure, Piece, Section, Table, Text
from moga_core.studies.records.fields import Amount, Many, Strict
from moga_core.studies.study import Study

_WORK = 0.5  # Of a simulation's usual work, for each point.
_SCALES = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1.0, 1.25, 1.5, 2.0)


class Point(NamedTuple):
    """The model's hours at one value of a lever. They are None where there is no lead time."""

    value: float
    today: float | None
    today_margin: float | None
    design: float | None
    design_margin: float | None


Curve = tuple[Point, ...]


class _Point(Strict):
    value: Annotated[float, Field(ge=0.01, le=100)]
    today: Hours | None
    today_margin: Amount | None
    design: Hours | None
    design_margin: Amount | None


class _Record(Strict):
    points: Annotated[Many[_Point], Field(min_length=1, max_length=100)]


class _LeverCurve(ABC):
    name: str
    title: str
    lever: str  # Its field in FlowSettings.
    heading: str
    axis: str
    version = 1

    @abstractmethod
    def values(self, study: Study) -> list[float]:
        """Those of the lever at which to simulate."""

    @abstractmethod
    def sentence(self, study: Study, curve: Curve) -> str:
        """What the curve shows."""

    def inputs(self, study: Study) -> tuple[object, ...]:
        return (*design_inputs(study, UNUSED_FACTS), self._settings(study, 1.0))

    def run(self, study: Study, job: Job) -> Curve:
        layouts, values = layouts_of(study.grouping, study.flow), self.values(study)
        points = []
        for done, value in enumerate(values):
            part = job.part(done / len(values), (done + 1) / len(values))
            today, design = (layout.simulate(self._settings(study, value), part, _WORK) for layout in layouts)
            points.append(Point(value, today.hours, today.margin, design.hours, design.margin))
            job.offer(tuple(points))
            if job.stopped():
                break
        return tuple(points)

    def section(self, study: Study, answer: Curve) -> Section:
        unit, notes = _unit(study, answer), []
        if study.flow.move_wait is None:
            notes.append("Waits for moves are left out, which favours today's shop where the cells save moves.")
        if any(None in point for point in answer):
            notes.append("A line ends where a pool is loaded to 100%, or too near it to measure.")
        pieces: list[Piece] = [
            Text(self.sentence(study, answer)),
            Figure("", partial(self._chart, answer, unit)),
            Text(" ".join(notes), "quiet"),
            Table(self.heading, partial(self._table, answer), self.name, for_files_only=True),
        ]
        return Section(self.heading, pieces)

    def stored(self, study: Study, answer: Curve) -> dict[str, Any]:
        return {"points": [point._asdict() for point in answer]}

    def restored(self, study: Study, record: dict[str, Any], version: int) -> Curve:
        completed(study.flow, study.result.problem.given_plant)  # Refuses a plant that can have no lead time.
        return tuple(Point(**point.model_dump()) for point in _Record.model_validate(record).points)

    def _settings(self, study: Study, value: float) -> FlowSettings:
        changes: dict[str, Any] = {self.lever: value, "real_lead_time": None}
        return replace(study.flow, **changes)

    def _table(self, curve: Curve) -> pd.DataFrame:
        headings = [self.axis, "Today (hours)", "Today's margin (hours)", "In cells (hours)", "Margin in cells (hours)"]
        return pd.DataFrame(np.array(curve, dtype=np.float64) * [100, 1, 1, 1, 1], columns=headings)

    def _chart(self, curve: Curve, unit: Unit) -> go.Figure:
        values, today, today_margins, design, design_margins = np.array(curve, dtype=np.float64).T
        lines = (("Today", NEUTRAL, today, today_margins), ("In cells", ACCENT, design, design_margins))
        traces = [
            {
                "type": "scatter",
                "mode": "lines+markers",
                "name": name,
                "x": 100 * values,
                "y": means / unit.hours,
                "error_y": {"array": margins / unit.hours, "thickness": 1, "width": 3},
                "line": {"color": colour},
                "hovertemplate": f"{name} at %{{x:.0f}}%: %{{y:,.3~r}} {unit.name}<extra></extra>",
            }
            for name, colour, means, margins in lines
        ]
        across = {"title": self.axis, "tickvals": 100 * values, "range": [100 * values[0] - 5, 100 * values[-1] + 5]}
        up = {"title": f"Lead time in the model ({unit.name})", "rangemode": "tozero"}
        return figure(traces, 320, xaxis=across, yaxis=up)


class _DemandCurve(_LeverCurve):
    name = "lead_time_by_demand"
    title = "the lead time against demand"
    lever = "demand"
    heading = "Lead time against demand"
    axis = "Demand (% of today's)"

    def values(self, study: Study) -> list[float]:
        return [0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.3]

    def sentence(self, study: Study, curve: Curve) -> str:
        design = _copes_with([point.value for point in curve if point.design is not None])
        today = _copes_with([point.value for point in curve if point.today is not None])
        tried = f"Demand is tried from {curve[0].value:.0%} to {curve[-1].value:.0%}."
        if design == today:
            return f"{tried} Both the cells and today's shop keep up with {design}."
        return f"{tried} The cells keep up with {design}, and today's shop with {today}."


class _BatchCurve(_LeverCurve):
    name = "lead_time_by_batch"
    title = "the lead time against batch size"
    lever = "batch_scale"
    heading = "Lead time against batch size"
    axis = "Batch size (% of today's)"

    def values(self, study: Study) -> list[float]:
        """None leaves the median batch with less than one piece."""
        plant = study.result.problem.given_plant
        median = np.median(batches_of(plant, study.flow.without_levers()).sizes)
        return [scale for scale in _SCALES if scale >= 1 or scale * median >= 1]

    def sentence(self, study: Study, curve: Curve) -> str:
        if study.result.problem.given_plant.setup_times is None:
            return "The plant gives no set-up times, so smaller batches cost nothing here, and are always quicker."
        unit, sentences = _unit(study, curve), []
        for subject, side in (("The cells are", "design"), ("Today's shop is", "today")):
            measured = [(getattr(point, side), point.value) for point in curve if getattr(point, side) is not None]
            if measured:
                hours, scale = min(measured)
                sentences.append(f"{subject} quickest with batches at {scale:.0%} of their size: {unit.text(hours)}.")
        return " ".join(sentences) or "At none of these batch sizes is there a lead time."


DEMAND_CURVE, BATCH_CURVE = _DemandCurve(), _BatchCurve()


def _copes_with(demands: list[float]) -> str:
    if not demands:
        return "none of it"
    return f"{max(demands):.0%}"


def _unit(study: Study, curve: Curve) -> Unit:
    longest = max(max(point.today or 0.0, point.design or 0.0) for point in curve)
    return unit_for(longest, completed(study.flow, study.result.problem.given_plant))
