"""Today against the whole design, in the few amounts that a manager asks for first."""

from typing import NamedTuple

from moga_core.allocation.today import today_layout
from moga_core.designs.lead_time import LeadTimes
from moga_core.designs.lead_time_words import unit_of
from moga_core.designs.money import Money
from moga_core.designs.money_words import amount, duration
from moga_core.designs.units import a_period, load_text
from moga_core.flow.lead_time import LeadTime
from moga_core.model import measures
from moga_core.model.labels import labels_of
from moga_core.studies.study import Study
from moga_core.words import count, number

NOT_KNOWN = "not known"


class KeyFigure(NamedTuple):
    """A figure of the design, and a `remark` that gives today's or says what it includes."""

    name: str
    value: str
    remark: str = ""


def key_figures(study: Study, times: LeadTimes | None, money: Money | None) -> tuple[KeyFigure, ...]:
    return _lead_time(times), _moves(study), _busiest_machine(study), _cost(money), _payback(money)


def _lead_time(times: LeadTimes | None) -> KeyFigure:
    if times is None:
        return KeyFigure("Lead time", NOT_KNOWN)

    def text(side: LeadTime) -> str:
        hours = times.with_unexplained(side)
        if hours is not None:
            return unit_of(times).text(hours)
        return "without end" if side.overloaded else "too long to tell"

    remark = f"today {text(times.today)}"
    if times.settings.move_wait is None:
        remark += ", both without waits for moves"
    return KeyFigure("Lead time", text(times.design), remark)


def _moves(study: Study) -> KeyFigure:
    grouping, problem = study.grouping, study.result.problem
    name, value = f"Moves between cells {a_period(problem.given_plant)}", number(grouping.values[0])
    if grouping.today is not None:
        return KeyFigure(name, value, f"today {number(grouping.today.values[0])}")
    departments = labels_of(problem.cell_plant.work_centres.numbers.tolist())
    moves = measures.part_moves(problem.cell_plant, departments, problem.rules.moves).sum()
    return KeyFigure(name, value, f"today {number(moves)}, if each work centre is a department")


def _busiest_machine(study: Study) -> KeyFigure:
    plant, today = study.grouping.routed_shop.plant, today_layout(study.result.problem, study.flow).routed.plant
    name = "Load of the busiest machine"
    if plant.available is None:
        name += f" {a_period(plant)}"
    return KeyFigure(name, load_text(plant, plant.loads.max()), f"today {load_text(plant, today.loads.max())}")


def _cost(money: Money | None) -> KeyFigure:
    if money is None or (money.before is None and not money.costs):
        return KeyFigure("One-off cost", NOT_KNOWN)
    kinds = [cost.kind for cost in money.costs]
    remark = f"to move {count(kinds.count('move'), 'machine')}"
    if "buy" in kinds:
        remark += f" and buy {kinds.count('buy')}"
    value = NOT_KNOWN if money.one_off is None else amount(money.one_off, money.rates.currency)
    return KeyFigure("One-off cost", value, remark)


def _payback(money: Money | None) -> KeyFigure:
    if money is None or money.saving is None:
        return KeyFigure("Payback", NOT_KNOWN)
    remark = f"saving {amount(money.saving, money.rates.currency)} a year"
    if money.one_off is None:
        return KeyFigure("Payback", NOT_KNOWN, remark)
    if not money.one_off and money.saving >= 0:
        return KeyFigure("Payback", "nothing to pay", remark)
    return KeyFigure("Payback", duration(money.payback_years), remark)
