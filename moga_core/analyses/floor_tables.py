"""A floor plan and its money as tables."""

import numpy as np
import pandas as pd

from moga_core.designs.money import Money
from moga_core.designs.money_words import amount, duration
from moga_core.floor.moves import Move
from moga_core.floor.plan import FloorPlan

VALUE = "Net present value"


def positions(plan: FloorPlan) -> pd.DataFrame:
    """Under headings that read back as today's layout. A shared station has no cell."""
    table = pd.DataFrame(
        [(p.machine, p.cell or "", p.x, p.y, p.width, p.depth, _yes(p.fixed), _yes(p.moved)) for p in plan.places],
        columns=["machine", "cell", "x (m)", "y (m)", "width (m)", "depth (m)", "fixed", "moved"],
    ).round(9)
    if (centres := plan.shop.plant.centres) is not None:
        table["work centre"] = table["machine"].map(dict(zip(plan.shop.machines, centres, strict=True)))
    return table


def machines_to_move(plan: FloorPlan, money: Money) -> pd.DataFrame:
    """The riggers' list: each machine to move or to bring in, from where to where, in the order of the work."""
    costs, places = {cost.machine: cost.amount for cost in money.costs}, {place.machine: place for place in plan.places}
    rows = []
    for step, move in enumerate(plan.move_order, 1):
        place = places[move.machine]
        change = "Bought" if place.bought else "Moves"
        origin, target = point_text(move.origin), target_text(move)
        cost, set_aside = _known(costs[move.machine]), ", ".join(move.set_aside)
        rows.append((step, move.machine, change, place.cell or "", origin, target, cost, set_aside))
    headings = ["Step", "Machine", "Change", "Cell", "From x, y (m)", "To x, y (m)", "One-off cost", "First set aside"]
    table = pd.DataFrame(rows, columns=headings)
    unused = [name for name in ("From x, y (m)", "First set aside") if (table[name] == "").all()]
    if table["One-off cost"].isna().all():
        unused.append("One-off cost")
    return table.drop(columns=unused)


def floor_routings(plan: FloorPlan) -> pd.DataFrame:
    """The routing on which the plan is priced: a row for each step of each lot, with the machines that share it."""
    rows = [
        (lot.part, number, round(lot.share, 6), step, ", ".join(machines))
        for number, lot in enumerate(plan.trips.routed.lots(plan.shop.parts), 1)
        for step, machines in enumerate(lot.steps, 1)
    ]
    return pd.DataFrame(rows, columns=["Part", "Lot", "Share of the part", "Step", "Machines"])


def saving_parts(money: Money) -> pd.DataFrame:
    """What is counted a year, today and with the design."""
    today = "Today, assumed" if money.is_today_assumed else "Today"
    names = ("Carried trips", "Distance", "Stock")
    every = zip(names, money.today_parts, money.design_parts, money.saving_parts, strict=True)
    rows = [row for row in every if row[-1] is not None]
    if len(rows) > 1:
        rows.append(("In all", money.today_parts.total, money.design_parts.total, money.saving))
    return pd.DataFrame(rows, columns=["Cost a year", today, "This design", "Saving"]).round(0)


def key_figures(money: Money) -> dict[str, str]:
    """Those of the four that are known, by name and in words; none until there is a saving."""
    if money.saving is None:
        return {}
    currency, figures = money.rates.currency, {}
    if money.one_off is not None:
        figures["One-off cost"] = amount(money.one_off, currency)
    figures["Saving a year"] = amount(money.saving, currency)
    if money.net_present_value is not None:
        if money.costs:
            figures["Payback"] = duration(money.payback_years)
        figures[VALUE] = amount(money.net_present_value, currency)
    return figures


def cash(money: Money) -> pd.DataFrame:
    return pd.DataFrame(money.cash, columns=["Year", "Cumulative cash", "Discounted"]).round(2)


def point_text(point: tuple[float, float] | None) -> str:
    """A place as every list of moves gives it; nothing for a machine that has none."""
    if point is None:
        return ""
    return f"{round(point[0], 2):g}, {round(point[1], 2):g}"


def target_text(move: Move) -> str:
    text = point_text(move.target)
    return f"{text}, turned" if move.turned else text


def _yes(value: bool) -> str:
    return "yes" if value else "no"


def _known(amount: float | None) -> float:
    return np.nan if amount is None else round(amount, 2)
