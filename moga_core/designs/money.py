"""What a design costs once, and what it saves a year."""

import math
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from moga_core.arrays import Floats
from moga_core.designs.floor_plan import plan_grouping
from moga_core.designs.grouping import Grouping
from moga_core.designs.lead_time import LeadTimes
from moga_core.floor.handling import Handling
from moga_core.floor.plan import FloorPlan
from moga_core.floor.rates import Rates
from moga_core.floor.shop import Shop
from moga_core.words import listing

BREAK_EVEN_YEARS = 2


class Cost(NamedTuple):
    """The one-off cost of a machine to "move" or to "buy"; None where it is not given."""

    machine: str
    kind: Literal["move", "buy"]
    amount: float | None


class Cash(NamedTuple):
    """The savings up to the end of a year, less the one-off cost: as they come, and as they are worth today."""

    year: int
    cumulative: float
    discounted: float


class Parts(NamedTuple):
    """A year's amounts for trips that are carried, for metres and for stock. One that is not counted is None."""

    carrying: float | None
    distance: float | None
    stock: float | None

    @property
    def total(self) -> float | None:
        counted = [amount for amount in self if amount is not None]
        return math.fsum(counted) if counted else None

    def less(self, other: "Parts") -> "Parts":
        return Parts(*map(_difference, self, other))


class InProgress(NamedTuple):
    """The mean pieces in progress of each part of the user's plant; None where a queue never clears."""

    today: Floats | None
    design: Floats | None

    @classmethod
    def of(cls, times: LeadTimes) -> "InProgress":
        pieces = (times.today.pieces_by_part, times.design.pieces_by_part)
        return cls(*(None if by_part is None else np.array(by_part) for by_part in pieces))


@dataclass(frozen=True, kw_only=True)
class Money:
    """A figure is None where it needs something that is not given, and `missing` then says what.

    `before` and `after` are a period's handling, and `stock_before` and `stock_after` the value of the pieces in
    progress. `trips` and `today_trips` are those between cells, which cost nothing as such.
    """

    rates: Rates
    periods_a_year: float | None
    costs: tuple[Cost, ...]
    before: Handling | None
    after: Handling
    today_trips: float | None
    trips: float
    stock_before: float | None = None
    stock_after: float | None = None
    is_today_assumed: bool = False
    missing: tuple[str, ...] = ()

    @property
    def today_travel(self) -> float | None:
        """Metres a period; None unless the plant gives every position."""
        if self.before is None or self.is_today_assumed:
            return None
        return self.before.travel

    @property
    def travel(self) -> float:
        return self.after.travel

    @property
    def today_parts(self) -> Parts:
        return self._a_year(self.before, self.stock_before)

    @property
    def design_parts(self) -> Parts:
        """Only what can be set against today's is counted."""
        return self._a_year(None if self.before is None else self.after, self.stock_after)

    @property
    def today_handling(self) -> float | None:
        """A year's, as is `handling`."""
        return self.today_parts._replace(stock=None).total

    @property
    def handling(self) -> float | None:
        return self.design_parts._replace(stock=None).total

    @property
    def saving_parts(self) -> Parts:
        return self.today_parts.less(self.design_parts)

    @property
    def saving(self) -> float | None:
        """A year's. It is negative where the design costs more to run."""
        return self.saving_parts.total

    @property
    def handling_saved(self) -> float | None:
        return self.saving_parts._replace(stock=None).total

    @property
    def hours_saved(self) -> float | None:
        """Hours of handling a year. They are cash only if they are freed."""
        saved = self.handling_saved
        if saved is None or not self.rates.hourly_cost:
            return None
        return saved / self.rates.hourly_cost

    @property
    def one_off(self) -> float | None:
        amounts = [cost.amount for cost in self.costs]
        return None if None in amounts else math.fsum(filter(None, amounts))

    @property
    def is_complete(self) -> bool:
        """Whether there is both a saving and a one-off cost, and so all that follows from them."""
        return self.saving is not None and self.one_off is not None

    @property
    def payback_years(self) -> float | None:
        """None also for never, which is where the saving is not positive."""
        saving, one_off = self.saving, self.one_off
        if saving is None or one_off is None or saving <= 0:
            return None
        return one_off / saving

    @property
    def cautious_payback_years(self) -> float | None:
        """The payback if the saving is a quarter lower."""
        return None if self.payback_years is None else self.payback_years / 0.75

    @property
    def net_present_value(self) -> float | None:
        return self.cash[-1].discounted if self.is_complete else None

    @property
    def pays(self) -> bool:
        """Whether the net present value is known, and above zero."""
        return (self.net_present_value or 0.0) > 0

    @property
    def loses(self) -> bool:
        """Whether it is known to be worse than doing nothing."""
        if self.net_present_value is not None:
            return self.net_present_value < 0
        return self.saving is not None and self.saving <= 0  # Some machine moves, at a cost that is not given.

    @property
    def cash(self) -> tuple[Cash, ...]:
        """From year 0, the day of the move, to the last year of the rates."""
        saving, one_off = self.saving, self.one_off
        if saving is None or one_off is None:
            return ()
        worths = [0.0, *self.rates.discount_factors.cumsum().tolist()]
        return tuple(Cash(year, saving * year - one_off, saving * worth - one_off) for year, worth in enumerate(worths))

    @property
    def break_even(self) -> float | None:
        """The cost a move at which the trips that are no longer carried pay the one-off cost back in two years."""
        if self.before is None or self.one_off is None or self.periods_a_year is None:
            return None
        saved = _difference(self.before.carried_trips, self.after.carried_trips) or 0.0
        if saved <= 0:
            return None
        return self.one_off / (saved * self.periods_a_year * BREAK_EVEN_YEARS)

    @property
    def counts_moves(self) -> bool:
        """Whether the cost a move is in the handling."""
        return self.rates.cost_per_move is not None and self.before is not None

    @property
    def counts_metres(self) -> bool:
        """Whether the cost a metre is in the handling."""
        return self.rates.cost_per_metre is not None and self.before is not None

    def _a_year(self, handling: Handling | None, stock: float | None) -> Parts:
        rates, periods = self.rates, self.periods_a_year
        carried_trips, travel = handling or (None, None)
        return Parts(
            _product(periods, rates.cost_per_move, carried_trips),
            _product(periods, rates.cost_per_metre, travel),
            _product(rates.carrying_rate, stock),
        )


def money_of(subject: FloorPlan | Grouping, rates: Rates, lead_times: LeadTimes | InProgress | None = None) -> Money:
    """Price a change.

    Args:
        subject: A floor plan; or a grouping, whose floor is then planned, since handling follows the floor.
        rates: What handling, moving and stock cost. The plant gives the costs of single machines.
        lead_times: Those of the same design, as `lead_time` gives them. Without them stock is not counted.
    """
    plan = subject if isinstance(subject, FloorPlan) else plan_grouping(subject, rates=rates)
    in_progress = InProgress.of(lead_times) if isinstance(lead_times, LeadTimes) else lead_times
    shop, costs, values = plan.shop, costs_of(plan, rates), _piece_values(plan.shop, rates)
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


def costs_of(plan: FloorPlan, rates: Rates) -> tuple[Cost, ...]:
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
        missing.append("Give a cost a move or a cost a metre.")
    if not shop.has_positions:
        missing.append("Handling is not counted: it needs each machine's position today, or at least its cell.")
    if shop.periods_a_year(rates) is None:
        missing.append("Give the number of periods a year: 52 if the volumes are a week's, 1 if they are a year's.")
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


def _product(*factors: float | None) -> float | None:
    known = [factor for factor in factors if factor is not None]
    return math.prod(known) if len(known) == len(factors) else None


def _difference(before: float | None, after: float | None) -> float | None:
    """Two routings that are equally good differ by rounding, which is no saving."""
    if before is None or after is None:
        return None
    return 0.0 if math.isclose(before, after, rel_tol=1e-7) else before - after
