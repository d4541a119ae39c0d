"""Everything that is needed to get the same answer again."""

import pandas as pd

from moga_core.designs.conclusions import weights_text
from moga_core.designs.units import plain_texts
from moga_core.model.flow_settings import FlowSettings
from moga_core.model.problem import Problem
from moga_core.sections import Section, Table
from moga_core.solving.solver import METHOD_NAMES
from moga_core.studies.study import Study
from moga_core.version import __version__
from moga_core.words import count, number

_MOVES = {"route": "route crossings", "cells": "cells visited beyond the first"}
_FLOW = {
    "move_wait": "Move wait (hours)",
    "batch_size": "Batch size, where the plant gives none",
    "variation": "Variation of times",
    "team_size": "Most machines for one team",
    "setup_saving": "Share of a set-up saved within a family",
    "batch_scale": "Batch sizes multiplied by",
    "overlap": "Steps overlap within a cell",
    "demand": "Demand multiplied by",
    "hours_a_period": "Working hours a period",
    "hours_a_day": "Working hours a day",
    "real_lead_time": "Real lead time (hours)",
}


def settings_section(study: Study) -> Section:
    return Section("Settings", [Table("", lambda: settings_table(study), "settings", wrapped=True)])


def settings_table(study: Study) -> pd.DataFrame:
    plant = study.result.problem.given_plant
    rows = {
        "Title": study.title,
        "Note": study.note,
        "Plant": plant.name,
        "Size": f"{count(len(plant.machines), 'machine')}, {count(len(plant.parts), 'part')}",
        **_rules(study.result.problem),
        **_flow(study.flow),
        **_method(study),
        "Version": __version__,
        **{f"Note {place} on the data": note for place, note in enumerate(plant.notes, 1)},
    }
    return pd.DataFrame([row for row in rows.items() if row[1]], columns=["Setting", "Value"])


def _rules(problem: Problem) -> dict[str, str]:
    rules = problem.rules
    rows = {
        "Cells": str(rules.cells),
        "Machines in a cell": f"{problem.min_size} to {problem.max_size}",
        "Moves counted as": _MOVES[rules.moves],
        "Keep together": "; ".join(map(", ".join, rules.together)),
        "Keep apart": "; ".join(map(", ".join, rules.apart)),
        "Left out": ", ".join(problem.left_out),
        "Fixed in place": ", ".join(rules.fixed),
        "Interchangeable": "; ".join(map(", ".join, rules.interchangeable)),
        "Machines to buy": ", ".join(rules.add),
        "Kept whole": ", ".join(rules.keep_whole),
    }
    if problem.budget is not None:
        rows["Most relocations"] = str(problem.budget)
    if problem.has_choices:
        rows["Load limit"] = f"{rules.max_load:.0%}"
    if rules.max_lead_time is not None:
        rows["Lead time limit"] = f"{rules.max_lead_time:.0%} of today's"
    return rows


def _flow(flow: FlowSettings) -> dict[str, str]:
    """The settings that differ from their defaults."""
    rows = {}
    for name, label in _FLOW.items():
        value = getattr(flow, name)
        if value is True:
            rows[label] = "yes"
        elif value != getattr(FlowSettings(), name):
            rows[label] = number(value, 6)
    return rows


def _method(study: Study) -> dict[str, str]:
    result, solver = study.result, study.solver
    plant, cells, paper = result.problem.cell_plant, result.problem.cells, solver.paper
    rows = {
        "Weights (F1 / F2 / F3)": " / ".join(f"{weight:.6g}" for weight in study.weights),
        "Design": "the recommendation",
        "Method": METHOD_NAMES[result.method],
        "Standing of the recommendation": result.standing,
        "Designs on the front": f"{len(result.values):,}",
    }
    if study.chosen is not None:
        rows["Design"] = "chosen by hand"
    estimated = ""
    if not result.proven:
        estimated = " (estimated)"
        rows["Weights that steered the search"] = weights_text(result.weights)
        rows["Effort"] = f"{solver.seconds:g} seconds" if solver.seconds else f"{solver.effort:g}"
    rows[f"Best possible, A*{estimated}"] = " / ".join(plain_texts(plant, result.ideal, cells))
    rows[f"Worst possible, A⁻{estimated}"] = " / ".join(plain_texts(plant, result.anti_ideal, cells))
    rows["Scaling"] = result.scaling
    if result.method == "paper" and result.trail:
        rows["Genetic algorithm"] = (
            f"population {paper.population}, crossover {paper.crossover:g}, mutation {paper.mutation:g}, "
            f"front share {paper.front_share:g}, {count(result.trail.last_step, 'generation')}"
        )
    rows["Seed"] = str(result.seed)
    return rows
