"""Advice: the changes that would give a plant better cells."""

from dataclasses import fields
from functools import partial
from typing import Annotated, Any

import pandas as pd
from pydantic import Field

from moga_core.analyses.advice.ladder import ladder
from moga_core.analyses.advice.rungs import KINDS, MAX_RUNGS, Advice, Kind, Rung
from moga_core.analyses.inputs import front_inputs, plant_inputs
from moga_core.decide.result import Result
from moga_core.decide.weights import Weights
from moga_core.designs.money_words import amount, duration
from moga_core.designs.units import IN_ONE_CELL, a_period
from moga_core.engines.job import Job, OnProgress, ShouldStop
from moga_core.floor.rates import Rates
from moga_core.floor.settings import FloorSettings
from moga_core.sections import Section, Table, Text
from moga_core.solving.solver import Solver
from moga_core.studies.records.designs import restored_weights
from moga_core.studies.records.fields import Amount, Many, Money, Remark, Share, Strict, Three
from moga_core.studies.records.rules import RulesRecord, restored_rules, stored_rules
from moga_core.studies.study import Study
from moga_core.words import number, percent

__all__ = ["ADVICE", "Advice", "Rung", "advise", "figures_text"]


def advise(
    result: Result,
    weights: Weights | None = None,
    *,
    effort: float = 1.0,
    rates: Rates | None = None,
    settings: FloorSettings | None = None,
    progress: OnProgress | None = None,
    stop: ShouldStop | None = None,
) -> Advice:
    """Find the changes that would let more of the volume be made in one cell, and no slower than today.

    Args:
        result: What `solve` gave. Each rung is solved with its seed, scaling and flow settings.
        weights: Those to start from. Default: the result's.
        effort: Of each rung's solve, as for `solve`.
        rates: With them, each rung's floor is planned and priced.
        settings: Of those floors.
        progress: Is given a `Progress` now and then.
        stop: Once it returns true, the advice holds the rungs found so far.
    """
    study = Study(
        result=result,
        weights=result.scaled(weights),
        solver=Solver(seed=result.seed, effort=effort, scaling=result.scaling),
        flow=result.problem.flow,
        rates=rates or Rates(),
        floor=settings or FloorSettings(),
    )
    return ladder(study, Job(progress=progress, stop=stop))


def figures_text(study: Study, rung: Rung) -> str:
    """A rung's share in one cell, with its lead time and its money, so that a gain in one hides no loss in another."""
    share = f"{percent(rung.in_one_cell)} in one cell"
    if rung.weak:
        share += " (weak)"
    if rung.at_shared_stations:
        share += f", but {percent(rung.at_shared_stations)} also visits a shared station"
    figures = [share, f"{number(rung.moves)} moves {a_period(study.result.problem.given_plant)}"]
    if rung.lead_time is not None:
        lead_time = f"lead time {rung.lead_time:,.0%} of today's"
        if study.flow.move_wait is None:
            lead_time += ", without waits for moves"
        figures.append(lead_time)
    elif rung.slower:
        figures.append("a queue grows without end")
    if rung.saving is not None:
        figures.append(_money_text(rung, rung.saving, study.rates.currency))
    return " · ".join(figures)


def _money_text(rung: Rung, saving: float, currency: str) -> str:
    if saving <= 0:
        return "saves nothing"
    text = f"saves {amount(saving, currency)} a year"
    if rung.one_off is None:
        return f"{text}, at a cost that is not given"
    return f"costs {amount(rung.one_off, currency)} and {text}, paying back in {duration(rung.one_off / saving)}"


def _table(advice: Advice) -> pd.DataFrame:
    rungs = pd.DataFrame(map(vars, advice.rungs))
    columns = {
        "Change": rungs["change"],
        "Kind": rungs["kind"].map(KINDS),
        IN_ONE_CELL: 100 * rungs["in_one_cell"],
        "Visiting a shared station (%)": 100 * rungs["at_shared_stations"],
        "Moves between cells": rungs["moves"],
        "Lead time (% of today's)": 100 * rungs["lead_time"].astype(float),
        "One-off cost": rungs["one_off"].astype(float),
        "Saving a year": rungs["saving"].astype(float),
    }
    return pd.DataFrame(columns).dropna(axis="columns", how="all")


_Fraction = Annotated[float, Field(ge=0, le=1.000001)]


class _RungRecord(Strict):
    change: Remark
    kind: Kind
    rules: RulesRecord
    weights: Three[Share]
    moves: Amount
    in_one_cell: _Fraction
    shared_trips: Amount
    weak: bool
    at_shared_stations: _Fraction
    lead_time: Amount | None
    slower: bool
    one_off: Amount | None
    saving: Money | None
    net_present_value: Money | None


class _Record(Strict):
    rungs: Annotated[Many[_RungRecord], Field(min_length=1, max_length=MAX_RUNGS)]
    stopped: bool


class AdviceAnalysis:
    """Whoever applies a rung keeps the ladder with the new study, so that the other rungs stay in sight."""

    name = "advice"
    title = "the advice"
    version = 1

    def inputs(self, study: Study) -> tuple[object, ...]:
        settings = (study.weights, study.solver, study.flow, study.rates, study.floor)
        return (*front_inputs(study), plant_inputs(study), *settings)

    def run(self, study: Study, job: Job) -> Advice:
        return ladder(study, job)

    def section(self, study: Study, answer: Advice) -> Section:
        table = Table("", partial(_table, answer), "advice", wrapped=True)
        note = Text("Each line includes the changes above it, and has really been solved.", "quiet")
        return Section("What would help", [Text(answer.conclusion()), table, note])

    def stored(self, study: Study, answer: Advice) -> dict[str, Any]:
        rungs = [
            vars(rung) | {"rules": stored_rules(rung.rules), "weights": list(rung.weights)} for rung in answer.rungs
        ]
        return {"rungs": rungs, "stopped": answer.stopped}

    def restored(self, study: Study, record: dict[str, Any], version: int) -> Advice:
        stored, rungs = _Record.model_validate(record), []
        for place, rung in enumerate(stored.rungs):
            values = {field.name: getattr(rung, field.name) for field in fields(Rung)}
            values["rules"] = restored_rules(rung.rules, f"rungs[{place}].rules")
            values["weights"] = restored_weights(rung.weights, f"rungs[{place}].weights")
            rungs.append(Rung(**values))
        return Advice(tuple(rungs), stored.stopped)


ADVICE = AdviceAnalysis()
