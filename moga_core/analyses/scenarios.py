"""Kept scenarios, side by side."""

from collections.abc import Sequence

import pandas as pd

from moga_core.designs.conclusions import further_machines, rules_in_force, weights_text
from moga_core.designs.money_words import amount, duration
from moga_core.designs.scenarios import Scenario
from moga_core.designs.units import AIMS, with_units
from moga_core.sections import Section, Table
from moga_core.studies.study import Study
from moga_core.words import distinct, listing, number, percent


def scenarios_section(study: Study) -> Section:
    """It has no pieces if no scenario is kept."""
    if not study.scenarios:
        return Section("Scenarios", [])
    return Section("Scenarios", [Table("", lambda: scenarios_table(study.scenarios), "scenarios", wrapped=True)])


def scenarios_table(kept: Sequence[Scenario]) -> pd.DataFrame:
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
