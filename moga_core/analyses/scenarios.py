"""Scenarios: keeping a study's design as one, going back to one, and setting them side by side."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from moga_core.analyses.floor import study_money
from moga_core.analyses.lead_time import LEAD_TIME
from moga_core.designs import lead_time_words
from moga_core.designs.conclusions import further_machines, rules_in_force, weights_text
from moga_core.designs.money_words import amount, duration
from moga_core.designs.scenarios import PackedAllocation, Scenario, with_scenario
from moga_core.designs.units import AIMS, with_units
from moga_core.errors import InputError
from moga_core.model.allocation import Allocation
from moga_core.model.labels import labels_of
from moga_core.model.problem import Problem
from moga_core.sections import Section, Table, Text
from moga_core.studies.records.allocations import packed
from moga_core.studies.records.designs import restored_allocation
from moga_core.studies.records.fields import AllocationRecord
from moga_core.studies.study import Study
from moga_core.words import distinct, listing, number, percent

EARLIER_RULE = (
    "The earlier rule charged for every trip between cells, however short, and so could overstate a saving. "
    "Go back to such a scenario and keep it again, to compare its money with the others'."
)
_SAVING_PARTS = ("Of which in carrying", "Of which in distance", "Of which in stock")


def scenario_of(study: Study, name: str = "") -> Scenario:
    """The study's design, with the money and the lead time that the study holds for it."""
    scenario = Scenario.of(study.grouping, study.weights, study_money(study), name)
    if study.design.allocation is not None:
        record = packed(study.result.problem.cell_plant, study.design.allocation)
        allocation = PackedAllocation(tuple(record["split_parts"]), tuple(record["split_shares"]), record["machines"])
        scenario = replace(scenario, allocation=allocation)
    plan = study.floor_plan
    if plan is not None:
        scenario = replace(scenario, machines_moved=len(plan.move_order) - int(plan.bought.sum()))
    lead_time = study.answer(LEAD_TIME)
    if lead_time is not None:
        times = lead_time.times
        scenario = replace(
            scenario,
            lead_hours=times.with_unexplained(times.design),
            today_lead_hours=times.with_unexplained(times.today),
            flow=times.settings,
        )
    return scenario


def keeping_scenario(study: Study, name: str = "") -> Study:
    """With the study's design as one more scenario."""
    return replace(study, scenarios=with_scenario(study.scenarios, scenario_of(study, name)))


def choosing_scenario(study: Study, scenario: Scenario) -> Study:
    """A study that was solved under the scenario's rules, with the scenario's design as the chosen one.

    If the plant has other machines by now, the design no longer fits, and the recommendation is chosen.
    """
    result = study.result
    placed = {machine: place for place, (_, machines) in enumerate(scenario.cells, 1) for machine in machines}
    if set(placed) != set(result.machines):
        return study.choosing(None)
    cells = tuple((labels_of(placed[machine] for machine in result.machines) + 1).tolist())
    return study.choosing(result.score(cells, study.weights, _allocation(result.problem, cells, scenario)))


def _allocation(problem: Problem, cells: tuple[int, ...], scenario: Scenario) -> Allocation | None:
    """None if the scenario has none, or if it does not suit the plant as it is now."""
    if scenario.allocation is None or not problem.needs_allocation(labels_of(cells)):
        return None
    parts, shares, machines = scenario.allocation
    record = AllocationRecord(split_parts=list(parts), split_shares=list(shares), machines=machines)
    try:
        return restored_allocation(problem, cells, record, "allocation")
    except InputError:
        return None


def scenarios_section(study: Study) -> Section:
    """It has no pieces if no scenario is kept."""
    if not study.scenarios:
        return Section("Scenarios", [])
    table = Table("", lambda: scenarios_table(study.scenarios), "scenarios", wrapped=True)
    if any(map(_has_earlier_money, study.scenarios)):
        return Section("Scenarios", [table, Text(EARLIER_RULE, "quiet")])
    return Section("Scenarios", [table])


def scenarios_table(kept: Sequence[Scenario]) -> pd.DataFrame:
    """A column of worded figures for each scenario. Rows that none of them has are left out."""
    table = pd.DataFrame({place: _column(scenario) for place, scenario in enumerate(kept)})
    table = table[(table != "").any(axis=1)].reset_index()
    return table.set_axis(distinct(["Scenario", *(scenario.name for scenario in kept)]), axis=1)


def _column(scenario: Scenario) -> dict[str, str]:
    shared_trips = scenario.shared_trips if scenario.rules.leave_out else None
    # Earlier scenarios know only how many machines change cell.
    relocations = scenario.relocations if scenario.machines_moved is None else None
    return {
        "Number of cells": str(len(scenario.cells)),
        **_lead_time_rows(scenario),
        "Made in one cell": percent(scenario.in_one_cell),
        "Trips to shared stations": _figure(shared_trips),
        **dict(zip(AIMS, with_units(scenario.aims, scenario.unit), strict=True)),
        "Machines that riggers move": _figure(scenario.machines_moved),
        "Machines changing cell": _figure(relocations),
        "Machines to buy": further_machines(scenario.rules.add),
        **_money_rows(scenario),
        "Weights": weights_text(scenario.weights),
        "Rules": rules_in_force(scenario.rules).removeprefix("Rules in force: "),
    }


def _lead_time_rows(scenario: Scenario) -> dict[str, str]:
    rows = dict.fromkeys(("Lead time", "Lead time today", "Move wait"), "")
    flow = scenario.flow
    if flow is None:
        return rows
    # One unit for both, so that they compare at a glance.
    unit = lead_time_words.unit_for(scenario.today_lead_hours or scenario.lead_hours or 0.0, flow)
    for label, hours in (("Lead time", scenario.lead_hours), ("Lead time today", scenario.today_lead_hours)):
        rows[label] = "a queue does not settle"
        if hours is not None:
            rows[label] = unit.text(hours)
    rows["Move wait"] = "not known, and not counted"
    if flow.move_wait is not None:
        rows["Move wait"] = f"{number(flow.move_wait)} h"
    return rows


def _money_rows(scenario: Scenario) -> dict[str, str]:
    rates, saving, one_off = scenario.rates, scenario.saving, scenario.one_off

    def money(value: float | None) -> str:
        return "" if value is None else amount(value, rates.currency)

    payback = ""
    if saving is not None and one_off:
        payback = duration(one_off / saving if saving > 0 else None)
    if saving is None and not one_off:
        one_off = None
    costs = {"a move": rates.cost_per_move, "a metre": rates.cost_per_metre}
    return {
        "One-off cost": money(one_off),
        "Saving a year": money(saving),
        **dict(zip(_SAVING_PARTS, map(money, scenario.saving_parts or (None, None, None)), strict=True)),
        "Payback": payback,
        "Net present value": money(scenario.net_present_value),
        "Money worked out by": "the earlier rule" if _has_earlier_money(scenario) else "",
        "Handling costs": listing(f"{money(cost)} {what}" for what, cost in costs.items() if cost is not None),
    }


def _has_earlier_money(scenario: Scenario) -> bool:
    return scenario.earlier_rule and scenario.saving is not None


def _figure(value: float | None) -> str:
    return "" if value is None else number(value)
