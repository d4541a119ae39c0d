"""The relocation-budget curve in money."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from moga_core.analyses.rule_series import Series
from moga_core.decide.result import Result
from moga_core.designs.floor_plan import shop_of
from moga_core.designs.grouping import Grouping
from moga_core.designs.money import Money
from moga_core.designs.money_words import amount, headline
from moga_core.designs.pricing import money_of
from moga_core.engines.job import Job
from moga_core.floor.planning import plan_shop
from moga_core.floor.rates import Rates
from moga_core.floor.settings import FloorSettings
from moga_core.words import count

_EFFORT = 0.25  # Of a full plan, for each budget.


class PricedBudget(NamedTuple):
    """The best design in which at most `budget` machines change cell, and its money."""

    budget: int
    cells: tuple[int, ...]
    money: Money


@dataclass(frozen=True)
class PricedBudgets:
    steps: tuple[PricedBudget, ...]
    stopped: bool = False

    @property
    def best(self) -> PricedBudget | None:
        """The least budget of greatest net present value; None if none pays."""
        paying = [step for step in self.steps if step.money.pays]
        return max(paying, key=lambda step: step.money.net_present_value or 0.0, default=None)

    def conclusion(self) -> str:
        if missing := [step.money.missing for step in self.steps if not step.money.is_complete]:
            return " ".join(("Not every budget can be priced.", *missing[-1]))
        if (best := self.best) is None:
            text = "No budget pays: at these rates it is best to leave the machines where they are."
        else:
            value = amount(best.money.net_present_value or 0.0, best.money.rates.currency)
            budget = f"A budget of {count(best.budget, 'machine')} changing cell"
            text = f"{budget} pays best, with a net present value of {value}."
            text += f" {headline(best.money)}"
        if self.stopped:
            text += " The work was stopped before its end."
        return text


def priced_budgets(
    result: Result, curve: Series, rates: Rates, settings: FloorSettings | None = None, job: Job | None = None
) -> PricedBudgets:
    """Price each design of `budget_curve`.

    Each design's floor is planned, which takes a while: without the pins, as they belong to one design.
    """
    job, settings = replace(job or Job(), effort=_EFFORT), replace(settings or FloorSettings(), pins=())
    designs = [(step.value, step.cells, step.allocation) for step in curve.steps if step.cells is not None]
    priced: dict[tuple[int, ...], Money] = {}
    for place, (budget, cells, allocation) in enumerate(designs):
        if cells not in priced:
            part = job.part(place / len(designs), (place + 1) / len(designs), f"Pricing at most {budget} moved")
            grouping = Grouping.of(result, cells, curve.weights, allocation)
            shop = replace(shop_of(grouping), move_limit=None if settings.floor == "clear" else budget)
            money = money_of(plan_shop(shop, settings, rates, part), rates)
            if job.stopped():
                break
            priced[cells] = money
    steps = tuple(PricedBudget(budget, cells, priced[cells]) for budget, cells, _ in designs if cells in priced)
    return PricedBudgets(steps, curve.stopped or job.stopped())
