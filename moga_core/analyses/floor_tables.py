"""A floor plan and its money as tables."""

import numpy as np
import pandas as pd

from moga_core.analyses.money_budgets import PricedBudgets
from moga_core.designs.money import Money
from moga_core.designs.money_words import amount, duration
from moga_core.floor.plan import FloorPlan

BUDGET, VALUE = "Most relocations", "Net present value"


def positions(plan: FloorPlan) -> pd.DataFrame:
    """Under headings that read back as today's layout. A shared station has no cell."""
    table = pd.DataFrame(
        [(p.machine, p.cell or "", p.x, p.y, p.width, p.depth, _yes(p.fixed), _yes(p.moved)) for p in plan.places],
        columns=["machine", "cell", "x (m)", "y (m)", "width (m)", "depth (m)", "fixed", "moved"],
    ).round(9)
    centres = plan.shop.plant.centres
    return table if centres is None else table.assign(**{"work centre": centres})


def one_off_costs(plan: FloorPlan, money: Money) -> pd.DataFrame:
    """Each machine to move or to buy, from where to where, and then those that only change cell."""
    costs = {cost.machine: cost.amount for cost in money.costs}
    before, rows = plan.shop.today_cells, []
    for i, place in sorted(enumerate(plan.places), key=lambda each: each[1].machine not in costs):
        is_listed, (x, y) = plan.shop.relocated[i], plan.shop.centres[i]
        if place.machine in costs or is_listed:
            change = "Moves to another cell" if is_listed else "Moves, and keeps its cell" if before else "Moves"
            rows.append(
                {
                    "Machine": place.machine,
                    "Change": "Bought" if place.bought else change if place.moved else "Stays, in another cell",
                    "Cell": place.cell or "",
                    "From x, y (m)": "" if np.isnan(x) else _point(x, y),
                    "To x, y (m)": _point(place.x, place.y) + ", turned" * place.turned,
                    "One-off cost": _known(costs.get(place.machine, 0.0)),
                }
            )
    unknown = {"From x, y (m)": not plan.shop.placed.any(), "One-off cost": set(costs.values()) == {None}}
    return pd.DataFrame(rows).drop(columns=[name for name in unknown if rows and unknown[name]])


def key_figures(money: Money) -> dict[str, str]:
    """Those of the four that are known, by name and in words; none until there is a saving."""

    def shown(value: float | None) -> str | None:
        return None if value is None else amount(value, money.rates.currency)

    figures = {
        "One-off cost": shown(money.one_off),
        "Saving a year": shown(money.saving),
        "Payback": duration(money.payback_years) if money.is_complete and money.costs else None,
        VALUE: shown(money.net_present_value),
    }
    return {name: text for name, text in figures.items() if text and money.saving is not None}


def cash(money: Money) -> pd.DataFrame:
    return pd.DataFrame(money.cash, columns=["Year", "Cumulative cash", "Discounted"]).round(2)


def budgets(priced: PricedBudgets) -> pd.DataFrame:
    """A row for each budget. The floor may need more machines moved than change cell."""
    return pd.DataFrame(
        {
            BUDGET: step.budget,
            "Machines moved": sum(cost.kind == "move" for cost in step.money.costs),
            "One-off cost": _known(step.money.one_off),
            "Saving a year": _known(step.money.saving),
            "Payback": duration(step.money.payback_years) if step.money.is_complete and step.money.costs else "",
            VALUE: _known(step.money.net_present_value),
        }
        for step in priced.steps
    )


def _point(x: float, y: float) -> str:
    return f"{round(x, 2):g}, {round(y, 2):g}"


def _yes(value: bool) -> str:
    return "yes" if value else "no"


def _known(amount: float | None) -> float:
    return np.nan if amount is None else round(amount, 2)
