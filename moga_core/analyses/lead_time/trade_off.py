"""Lead time against the share made in one cell, from the quickest design to that with the fewest moves."""

from dataclasses import replace
from functools import partial
from typing import Annotated, Any, NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from pydantic import Field

from moga_core.analyses.inputs import plant_inputs
from moga_core.analyses.lead_time.main import LEAD_TIME, UNUSED_FACTS
from moga_core.analyses.lead_time.records import Hours
from moga_core.designs.grouping import Grouping
from moga_core.designs.lead_time import layouts_of
from moga_core.designs.lead_time_words import Unit, unit_for
from moga_core.designs.units import IN_ONE_CELL, a_period
from moga_core.engines.job import Job
from moga_core.flow.batches import completed
from moga_core.model.allocation import Allocation
from moga_core.model.design import Design
from moga_core.model.problem import Problem
from moga_core.plots.style import ACCENT, MARK, NEUTRAL, figure
from moga_core.sections import Figure, Section, Table, Text
from moga_core.solving.lead_time_range import quickest_to_fewest_moves
from moga_core.studies.records.designs import restored_design, stored_design
from moga_core.studies.records.fields import AllocationRecord, Amount, Cells, Many, Share, Strict
from moga_core.studies.study import Study
from moga_core.words import count, percent


class Candidate(NamedTuple):
    """A design with its hours in the model, and today's. They are None where there is no lead time."""

    cells: tuple[int, ...]
    allocation: Allocation | None
    in_one_cell: float
    moves: float
    hours: float | None
    margin: float | None
    today: float | None

    def design(self, study: Study) -> Design:
        return study.result.score(self.cells, study.weights, self.allocation)


TradeOff = tuple[Candidate, ...]  # The quickest first.


class _Candidate(Strict):
    cells: Cells
    allocation: AllocationRecord | None
    in_one_cell: Share
    moves: Amount
    hours: Hours | None
    margin: Amount | None
    today: Hours | None


class _Record(Strict):
    candidates: Annotated[Many[_Candidate], Field(min_length=1, max_length=100)]


class TradeOffAnalysis:
    name = "lead_time_trade_off"
    title = "the quicker designs"
    version = 1

    def inputs(self, study: Study) -> tuple[object, ...]:
        """Neither the chosen design nor the limit on lead time is among them, so the chart outlasts a click on it."""
        problem = study.result.problem
        return replace(problem.rules, max_lead_time=None), problem.extra, plant_inputs(study, UNUSED_FACTS), study.flow

    def run(self, study: Study, job: Job) -> TradeOff:
        problem = study.result.problem
        layouts_of(study.grouping, study.flow)  # Refuses a plant that can have no lead time.
        with_levers = Problem(problem.given_plant, problem.rules, problem.extra, study.flow)
        found = quickest_to_fewest_moves(with_levers, job.part(0, 0.7))
        candidates, today_hours = [], None
        for done, (labels, allocation) in enumerate(found):
            part = job.part(0.7 + 0.3 * done / len(found), 0.7 + 0.3 * (done + 1) / len(found))
            grouping = Grouping.of(study.result, labels.tolist(), study.weights, allocation)
            today, design = layouts_of(grouping, study.flow)
            times = design.simulate(study.flow, part)
            if not done or study.flow.setup_saving:  # Today's shop saves set-ups by each design's own families.
                today_hours = today.simulate(study.flow, part).hours
            cells, share = tuple((grouping.labels + 1).tolist()), min(grouping.in_one_cell, 1.0)
            figures = (share, float(grouping.values[0]), times.hours, times.margin, today_hours)
            candidates.append(Candidate(cells, allocation, *figures))
        return tuple(sorted(candidates, key=lambda candidate: candidate.hours or np.inf))

    def section(self, study: Study, answer: TradeOff) -> Section:
        pieces = (
            Text(sentence(study, answer)),
            Figure("", partial(chart, study, answer)),
            Table("", partial(table, study, answer), self.name),
        )
        return Section("Lead time against the share in one cell", pieces)

    def stored(self, study: Study, answer: TradeOff) -> dict[str, Any]:
        problem = study.result.problem
        records = [each._asdict() | stored_design(problem, each.cells, each.allocation) for each in answer]
        return {"candidates": records}

    def restored(self, study: Study, record: dict[str, Any], version: int) -> TradeOff:
        problem, checked = study.result.problem, _Record.model_validate(record)
        completed(study.flow, problem.given_plant)  # Refuses a plant that can have no lead time.
        candidates = []
        for place, each in enumerate(checked.candidates):
            design = restored_design(problem, each, f"candidates[{place}]", must_obey=False)
            candidates.append(Candidate(*design, each.in_one_cell, each.moves, each.hours, each.margin, each.today))
        return tuple(candidates)


TRADE_OFF = TradeOffAnalysis()


def sentence(study: Study, answer: TradeOff) -> str:
    measured, unit = [each for each in answer if each.hours is not None], _unit(study, answer)
    if not measured:
        return "None of the designs that were found has a lead time: each loads a pool to 100%, or too near it."
    quickest, most = measured[0], max(measured, key=lambda each: each.in_one_cell)
    sentences = [
        f"In the quickest design found, an order takes {unit.text(quickest.hours or 0.0)}, and "
        f"{percent(quickest.in_one_cell)} of the volume is made in one cell."
    ]
    if percent(most.in_one_cell) != percent(quickest.in_one_cell):
        sentences.append(f"With {percent(most.in_one_cell)} in one cell, it takes {unit.text(most.hours or 0.0)}.")
    if quickest.today is not None:
        sentences.append(f"Today it takes {unit.text(quickest.today)}.")
    if without := len(answer) - len(measured):
        sentences.append(f"Not drawn, for want of a lead time: {count(without, 'design')}.")
    if study.flow.move_wait is None:
        sentences.append("Waits for moves are left out, so saving moves counts for nothing here.")
    return " ".join(sentences)


def table(study: Study, answer: TradeOff) -> pd.DataFrame:
    unit, plant = _unit(study, answer), study.result.problem.given_plant
    hours = np.array([each.hours for each in answer], dtype=np.float64)
    columns = {
        "Design": np.arange(len(hours)) + 1,
        f"Lead time ({unit.name})": hours / unit.hours,
        "Of today's (%)": 100 * hours / np.array([each.today for each in answer], dtype=np.float64),
        IN_ONE_CELL: [100 * each.in_one_cell for each in answer],
        f"Moves {a_period(plant)}": [each.moves for each in answer],
    }
    return pd.DataFrame(columns)


def chart(study: Study, answer: TradeOff) -> go.Figure:
    """Point n of the first trace is candidate n."""
    unit, rows = _unit(study, answer), table(study, answer)
    hover = f"%{{y:,.3~r}} {unit.name}, %{{x:.0f}}% in one cell<extra></extra>"
    traces = [
        {
            "type": "scatter",
            "mode": "markers+text",
            "name": "Designs found",
            "x": rows[IN_ONE_CELL].tolist(),
            "y": rows[f"Lead time ({unit.name})"].tolist(),
            "text": rows["Design"].astype(str).tolist(),
            "textposition": "top center",
            "marker": {"color": ACCENT, "size": 13},
            "unselected": {"marker": {"opacity": 1}},
            "hovertemplate": f"Design %{{text}}: {hover}",
        }
    ]
    chosen = study.answer(LEAD_TIME)
    if chosen is not None and chosen.times.design.hours is not None:
        place = {"x": [100 * study.grouping.in_one_cell], "y": [chosen.times.design.hours / unit.hours]}
        marker = {"color": MARK, "size": 22, "symbol": "circle-open", "line": {"width": 2}}
        mark = {
            "name": "Chosen design",
            "marker": marker,
            "hoverinfo": "skip",
            "unselected": {"marker": {"opacity": 1}},
        }
        traces.append({"type": "scatter", "mode": "markers", **place, **mark})
    up = {"title": f"Lead time in the model ({unit.name})", "rangemode": "tozero", "fixedrange": True}
    drawn = figure(traces, 380, xaxis={"title": IN_ONE_CELL, "fixedrange": True}, yaxis=up, showlegend=True)
    if answer[0].today is not None:
        today = answer[0].today / unit.hours
        drawn.add_hline(today, line={"color": NEUTRAL, "dash": "dash"}, annotation_text="Today")
        drawn.update_yaxes(autorangeoptions={"include": [0, 1.1 * today]})
    return drawn


def _unit(study: Study, answer: TradeOff) -> Unit:
    longest = max(answer[0].today or 0.0, *(each.hours or 0.0 for each in answer))
    return unit_for(longest, completed(study.flow, study.result.problem.given_plant))
