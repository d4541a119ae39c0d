"""From a floor plan and the rates to its `Money`, with what is missing to price all of it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from moga_core.arrays import Floats
from moga_core.designs.floor_plan import plan_grouping
from moga_core.designs.grouping import Grouping
from moga_core.designs.lead_time import LeadTimes
from moga_core.designs.money import Cost, Money
from moga_core.floor.plan import FloorPlan
from moga_core.floor.rates import Rates
from moga_core.floor.shop import Shop
from moga_core.words import listing

GIVE_HANDLING = "Give a cost a move or a cost a metre."
GIVE_PERIODS = "Give the number of periods a year: 52 if the volumes are a week's, 1 if they are a year's."


class InProgress(NamedTuple):
    """The mean pieces in progress of each part of the user's plant; None where a queue never clears."""

    today: Floats | None
    design: Floats | None

    @classmethod
    def of(cls, times: LeadTimes) -> "InProgress":
        pieces = (times.today.pieces_by_part, times.design.pieces_by_part)
        return cls(*(None if by_part is None else np.array(by_part) for by_part in pieces))


def money_of(subject: FloorPlan | Grouping, rates: Rates, lead_times: LeadTimes | InProgress | None = None) -> Money:
    """Price a change.

    Args:
        subject: A floor plan; or a grouping, whose floor is then planned, since handling follows the floor.
        rates: What handling, moving and stock cost. The plant gives the costs of single machines.
        lead_times: Those of the same design, as `lead_time` gives them. Without them stock is not counted.
    """
    plan = subject if isinstance(subject, FloorPlan) else plan_grouping(subject, rates=rates)
    in_progress = InProgress.of(lead_times) if isinstance(lead_times, LeadTimes) else lead_times
    shop, costs, values = plan.shop, _costs(plan, rates), _piece_values(plan.shop, rates)
    stock_before, stock_after = (None, None) if rates.carrying_rate is None else _stocks(values, in_progress)
    if not costs or len(plan.cells.names) == 1:
        stock_after = stock_before  # To rename departments, or to call the whole shop a cell, shortens no wait.
    missing = [*_missing_for_handling(shop, rates), *_missing_costs(costs)]
    if rates.carrying_rate is not None:
        missing += _missing_for_stock(shop, values, in_progress)
        if stock_before is not None and isinstance(lead_times, LeadTimes) and lead_times.settings.move_wait is None:
            missing.append("Stock leaves out the batches that wait between cells: give a move wait to count them.")
    elif rates.piece_value is not None:
        missing.append("Stock is not counted: it needs a carrying rate too, such as 20% a year.")
    return Money(
        rates=rates,
        periods_a_year=shop.periods_a_year(rates),
        costs=costs,
        before=shop.today_handling,
        after=plan.handling,
        today_trips=None if shop.today_cells is None else shop.today_trips.between_cells(shop.today_cells.labels),
        trips=plan.trips.between_cells(plan.cells.labels),
        stock_before=stock_before,
        stock_after=stock_after,
        is_today_assumed=plan.is_today_assumed,
        missing=tuple(missing),
    )


def money_without_moving(plan: FloorPlan, money: Money) -> Money:
    """What the plan's cells would save on today's floor, by rerouting work alone."""
    return replace(money, costs=(), after=plan.handling_unmoved or money.after, stock_after=money.stock_before)


def _costs(plan: FloorPlan, rates: Rates) -> tuple[Cost, ...]:
    """One for each machine that moves or is bought, in the order of the shop's machines."""
    shop, costs = plan.shop, []
    amounts = np.where(shop.bought, shop.prices(rates), shop.moving_costs(rates))
    for i in np.flatnonzero(plan.moved | plan.bought):
        amount = None if np.isnan(amounts[i]) else float(amounts[i])
        costs.append(Cost(shop.machines[i], "buy" if shop.bought[i] else "move", amount))
    return tuple(costs)


def _piece_values(shop: Shop, rates: Rates) -> Floats:
    """Each part's own, or else the one figure for all; NaN where there is neither."""
    values = shop.given_plant.piece_values
    if values is None:
        values = np.full(len(shop.parts), np.nan)
    return values if rates.piece_value is None else np.nan_to_num(values, nan=rates.piece_value)


def _stocks(values: Floats, in_progress: InProgress | None) -> tuple[float | None, float | None]:
    if in_progress is None or in_progress.today is None or in_progress.design is None or np.isnan(values).all():
        return None, None
    return float(np.nansum(in_progress.today * values)), float(np.nansum(in_progress.design * values))


def _missing_for_handling(shop: Shop, rates: Rates) -> list[str]:
    missing = []
    if not rates.has_handling:
        missing.append(GIVE_HANDLING)
    if not shop.has_positions:
        missing.append(
            "Handling is not counted: it needs each machine's position today, or at least its cell. "
            "Give them in the machines table, or on the Plant page."
        )
    if shop.periods_a_year(rates) is None:
        missing.append(GIVE_PERIODS)
    return missing


def _missing_costs(costs: tuple[Cost, ...]) -> list[str]:
    missing = []
    for kind, what in (("move", "cost of moving"), ("buy", "price of")):
        if machines := [cost.machine for cost in costs if cost.kind == kind and cost.amount is None]:
            missing.append(f"Give the {what} {listing(machines, 3)}, or one figure for all machines.")
    return missing


def _missing_for_stock(shop: Shop, values: Floats, in_progress: InProgress | None) -> list[str]:
    unvalued = [shop.parts[j] for j in np.flatnonzero(np.isnan(values))]
    if len(unvalued) == len(values):
        return ["Stock is not counted: it needs the value of a piece."]
    if in_progress is None:
        return ["Stock is not counted: it needs lead times, and so the steps' order, times and working hours."]
    if in_progress.today is None or in_progress.design is None:
        return ["Stock is not counted: today or the design has no lead time, as some queue does not settle."]
    if unvalued:
        return [f"The stock of {listing(unvalued, 3)} is not counted: give a value, or one figure for all parts."]
    return []
