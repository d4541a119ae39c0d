"""Tables of a comparison, and of scenarios."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from moga_core.analyses.comparison import Comparison, is_today, placed_differently
from moga_core.decide.weights import PAPER_SETS
from moga_core.designs.conclusions import further_machines, rules_in_force, weights_text
from moga_core.designs.design_tables import cells_text, objective_columns, raw_columns
from moga_core.designs.grouping import Grouping
from moga_core.designs.money_words import amount, duration
from moga_core.designs.scenarios import Scenario
from moga_core.designs.units import AIMS, IN_ONE_CELL, with_units
from moga_core.model.labels import labels_of
from moga_core.words import distinct, listing, number, percent


def ranking(comparison: Comparison) -> pd.DataFrame:
    table = _designs(comparison, slice(comparison.ranked))
    table.insert(0, "Rank", comparison.ranks())
    table.insert(2, "Closeness", [design.closeness for design in comparison.designs[: comparison.ranked]])
    return table


def rule_breakers(comparison: Comparison) -> pd.DataFrame:
    table = _designs(comparison, slice(comparison.ranked, None))
    table.insert(1, "Rule broken", [" ".join(design.broken) for design in comparison.designs[comparison.ranked :]])
    return table


def dominance(comparison: Comparison) -> pd.DataFrame:
    names = np.array(comparison.names[: comparison.ranked], dtype=object)
    beats = comparison.dominates[: comparison.ranked, : comparison.ranked]
    return pd.DataFrame(
        {
            "Design": names,
            "Dominates": ["; ".join(names[row]) for row in beats],
            "Is dominated by": ["; ".join(names[column]) for column in beats.T],
        }
    )


def ranks_by_set(comparison: Comparison) -> pd.DataFrame:
    ranks = {f"Set {name} ({weights_text(weights)})": comparison.ranks(weights) for name, weights in PAPER_SETS.items()}
    return pd.DataFrame({"Design": comparison.names[: comparison.ranked], **ranks})


def own_objectives(comparison: Comparison) -> pd.DataFrame:
    names = comparison.names[: comparison.ranked]
    winners = {objective.split(" (")[0].lower(): comparison.winners(objective) for objective in comparison.own_scores}
    best_on = [", ".join(objective for objective, won in winners.items() if name in won) for name in names]
    return pd.DataFrame({"Design": names, **comparison.own_scores, "Best on": best_on})


def printed(comparison: Comparison) -> pd.DataFrame:
    """The paper's own figures beside the formulas' on the reconstructed plant."""
    rows = []
    for design in comparison.printed:
        values = comparison.result.problem.evaluate(labels_of(design.cells))[0]
        row: dict[str, object] = {"Design": design.name}
        for place, (theirs, ours) in enumerate(zip(design.objectives, values, strict=True), 1):
            row |= {f"F{place} printed": theirs, f"F{place} here": ours}
        rows.append(row | {"Generation": design.generation, "Marked as beating": design.wins})
    return pd.DataFrame(rows).astype({"Generation": "Int64"})


def difference(first: Grouping, second: Grouping, names: tuple[str, str]) -> pd.DataFrame:
    """Machine by machine, those that are placed differently first. Each design's cells have their own names."""
    problem = first.problem
    differs = np.isin(np.arange(problem.size), placed_differently(first, second))
    sides = [
        np.where(problem.bought & is_today(side), "", [side.name(label) for label in side.labels])
        for side in (first, second)
    ]
    table = pd.DataFrame(
        {
            "Machine": problem.cell_plant.machines,
            f"First: {names[0]}": sides[0],
            f"Second: {names[1]}": sides[1],
            "Differs": np.where(differs, "yes", ""),
        }
    )
    return table.iloc[np.argsort(~differs, kind="stable")]


def scenarios(kept: Sequence[Scenario]) -> pd.DataFrame:
    """A column of worded figures for each scenario. Rows that none of them has are left out."""
    table = pd.DataFrame({place: _scenario(scenario) for place, scenario in enumerate(kept)})
    table = table[(table != "").any(axis=1)].reset_index()
    return table.set_axis(distinct(["Scenario", *(scenario.name for scenario in kept)]), axis=1)


def _scenario(scenario: Scenario) -> dict[str, str]:
    rates, saving, one_off = scenario.rates, scenario.saving, scenario.one_off

    def money(value: float | None) -> str:
        return "" if value is None else amount(value, rates.currency)

    costs = {"a move": rates.cost_per_move, "a metre": rates.cost_per_metre}
    return {
        "Number of cells": str(len(scenario.cells)),
        "Made in one cell": percent(scenario.in_one_cell),
        "Trips to shared stations": number(scenario.shared_trips) if scenario.rules.leave_out else "",
        **dict(zip(AIMS, with_units(scenario.aims, scenario.unit), strict=True)),
        "Machines changing cell": "" if scenario.relocations is None else str(scenario.relocations),
        "Machines to buy": further_machines(scenario.rules.add),
        "One-off cost": money(one_off) if saving is not None or one_off else "",
        "Saving a year": money(saving),
        "Payback": "" if saving is None or not one_off else duration(one_off / saving if saving > 0 else None),
        "Net present value": money(scenario.net_present_value),
        "Handling costs": listing(f"{money(cost)} {what}" for what, cost in costs.items() if cost is not None),
        "Weights": weights_text(scenario.weights),
        "Rules": rules_in_force(scenario.rules).removeprefix("Rules in force: "),
    }


def _designs(comparison: Comparison, rows: slice) -> pd.DataFrame:
    designs, values, groupings = comparison.designs[rows], comparison.values[rows], comparison.groupings[rows]
    problem = comparison.result.problem
    moved = {} if problem.today is None else {"Machines changing cell": [len(each.relocations) for each in groupings]}
    return pd.DataFrame(
        {
            "Design": comparison.names[rows],
            IN_ONE_CELL: [100 * each.in_one_cell for each in groupings],
            **objective_columns(problem.cell_plant, values, np.array([max(design.cells) for design in designs])),
            **moved,
            **raw_columns(values),
            "Cells": [cells_text(design.cells) for design in designs],
        }
    )
