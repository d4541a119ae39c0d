"""Today against what is proposed, in the few amounts that a manager asks for first."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from moga_core.allocation.today import today_layout
from moga_core.designs.lead_time import LeadTimes
from moga_core.designs.lead_time_words import unit_of
from moga_core.designs.money import Money
from moga_core.designs.money_words import amount, duration
from moga_core.designs.phase_layouts import partly_built
from moga_core.designs.phases import Phase
from moga_core.designs.units import a_period, load_text
from moga_core.flow.layouts import Layout
from moga_core.flow.lead_time import LeadTime
from moga_core.model import measures
from moga_core.model.labels import labels_of
from moga_core.studies.study import Study
from moga_core.words import count, number

NOT_KNOWN = "not known"


class KeyFigure(NamedTuple):
    """A figure of the proposal, and a `remark` that gives today's or says what it includes."""

    name: str
    value: str
    remark: str = ""


def key_figures(
    study: Study, times: LeadTimes | None, money: Money | None, phases: Sequence[Phase]
) -> tuple[KeyFigure, ...]:
    """The figures of the shop after these phases or, if there are none, with the whole design built at once."""
    grouping, problem = study.grouping, study.result.problem
    proposed = Layout(problem.given_plant, grouping.routed_shop, grouping.shop_labels, grouping.part_families)
    if 0 < len(phases) < len(grouping.cells):
        proposed = partly_built(grouping, proposed, [phase.cell - 1 for phase in phases])
    today = today_layout(problem, study.flow, proposed)
    shop = (_lead_time(times, phases), _moves(study, today, proposed), _busiest_machine(today, proposed))
    currency = study.rates.currency
    if phases:
        moves = [move for phase in phases for move in phase.moves]
        moved = {move.machine for move in moves if move.machine in problem.given_plant.machines}
        bought, last = {move.machine for move in moves} - moved, phases[-1]
        return *shop, _cost(last.one_off, len(moved), len(bought), currency), _payback(last, currency)
    if money is None or (money.before is None and money.one_off is None):
        return *shop, KeyFigure("One-off cost", NOT_KNOWN), KeyFigure("Payback", NOT_KNOWN)
    kinds = [cost.kind for cost in money.costs]
    return *shop, _cost(money.one_off, kinds.count("move"), kinds.count("buy"), currency), _payback(money, currency)


def _lead_time(times: LeadTimes | None, phases: Sequence[Phase]) -> KeyFigure:
    if times is None:
        return KeyFigure("Lead time", NOT_KNOWN)

    def text(hours: float | None, side: LeadTime) -> str:
        if hours is not None:
            return unit_of(times).text(hours)
        return "endless queues" if side.overloaded else "too long to tell"

    hours = phases[-1].lead_hours if phases else times.with_unexplained(times.design)
    remark = f"today {text(times.with_unexplained(times.today), times.today)}"
    if times.settings.move_wait is None and hours is not None:
        remark += ", both without waits for moves"
    return KeyFigure("Lead time", text(hours, times.design), remark)


def _moves(study: Study, today: Layout, proposed: Layout) -> KeyFigure:
    problem = study.result.problem

    def moves(layout: Layout) -> str:
        is_shared = layout.groups < 0
        plant = layout.routed.plant.without(np.flatnonzero(is_shared))
        labels = labels_of(layout.groups[~is_shared].tolist())
        return number(measures.part_moves(plant, labels, problem.rules.moves).sum())

    remark = f"today {moves(today)}"
    if problem.today is None:
        remark += ", with a department for each work centre"
    return KeyFigure(f"Moves of pieces between cells {a_period(problem.given_plant)}", moves(proposed), remark)


def _busiest_machine(today: Layout, proposed: Layout) -> KeyFigure:
    plant, name = proposed.given_plant, "Load of the busiest machine"
    if plant.available is None:
        name += f" {a_period(plant)}"
    before, after = (load_text(plant, layout.routed.plant.loads.max()) for layout in (today, proposed))
    return KeyFigure(name, after, f"today {before}")


def _cost(one_off: float | None, moved: int, bought: int, currency: str) -> KeyFigure:
    remark = f"to move {count(moved, 'machine')}"
    if bought:
        remark += f" and buy {bought}"
    return KeyFigure("One-off cost", NOT_KNOWN if one_off is None else amount(one_off, currency), remark)


def _payback(figures: Money | Phase, currency: str) -> KeyFigure:
    if figures.saving is None:
        return KeyFigure("Payback", NOT_KNOWN)
    remark = f"saving {amount(figures.saving, currency)} a year"
    if figures.one_off is None:
        return KeyFigure("Payback", NOT_KNOWN, remark)
    if not figures.one_off and figures.saving >= 0:
        return KeyFigure("Payback", "nothing to pay", remark)
    return KeyFigure("Payback", duration(figures.payback_years), remark)
