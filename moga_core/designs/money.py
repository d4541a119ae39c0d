"""What a design costs once, and what it saves a year."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from moga_core.designs.floor_plan import shop_of
from moga_core.designs.grouping import Grouping
from moga_core.floor.plan import FloorPlan
from moga_core.floor.rates import Rates
from moga_core.floor.shop import Shop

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


@dataclass(frozen=True, kw_only=True)
class Money:
    """A figure is None where it needs something that is not given, and `missing` then says what.

    Trips are those between cells, a period, and travel is in metres a period. Handling is a year's.
    """

    rates: Rates
    periods_a_year: float | None
    costs: tuple[Cost, ...]
    today_trips: float | None
    trips: float
    today_travel: float | None
    travel: float | None
    missing: tuple[str, ...]

    @property
    def today_handling(self) -> float | None:
        return self._handling(self.today_trips, self.today_travel)

    @property
    def handling(self) -> float | None:
        return self._handling(self.trips, self.travel)

    @property
    def saving(self) -> float | None:
        """A year's. It is negative where the design handles more."""
        before, after = self.today_handling, self.handling
        if before is None or after is None:
            return None
        return _difference(before, after)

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
        return None if saving is None or one_off is None or saving <= 0 else one_off / saving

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
    def cash(self) -> tuple[Cash, ...]:
        """From year 0, the day of the move, to the last year of the rates."""
        saving, one_off = self.saving, self.one_off
        if saving is None or one_off is None:
            return ()
        worths = [0.0, *self.rates.discount_factors.cumsum().tolist()]
        return tuple(Cash(year, saving * year - one_off, saving * worth - one_off) for year, worth in enumerate(worths))

    @property
    def break_even(self) -> float | None:
        """The cost a move at which the trips saved between cells pay the one-off cost back in two years."""
        if self.today_trips is None or self.one_off is None or self.periods_a_year is None:
            return None
        saved = _difference(self.today_trips, self.trips) * self.periods_a_year * BREAK_EVEN_YEARS
        return self.one_off / saved if saved > 0 else None

    @property
    def counts_moves(self) -> bool:
        """Whether the cost a move is in the handling."""
        return self.rates.cost_per_move is not None and self.today_trips is not None

    @property
    def counts_metres(self) -> bool:
        """Whether the cost a metre is in the handling."""
        return self.rates.cost_per_metre is not None and None not in (self.today_travel, self.travel)

    def _handling(self, trips: float | None, travel: float | None) -> float | None:
        if self.periods_a_year is None or not (self.counts_moves or self.counts_metres):
            return None
        moves = self.counts_moves * (self.rates.cost_per_move or 0.0) * (trips or 0.0)
        metres = self.counts_metres * (self.rates.cost_per_metre or 0.0) * (travel or 0.0)
        return self.periods_a_year * (moves + metres)


def money_of(subject: FloorPlan | Grouping, rates: Rates) -> Money:
    """Price a change.

    Args:
        subject: A floor plan; or a grouping alone, which is priced by its move list and the cost a move.
        rates: What handling and moving cost. The plant gives the costs of single machines.
    """
    plan = subject if isinstance(subject, FloorPlan) else None
    shop = subject.shop if isinstance(subject, FloorPlan) else shop_of(subject)
    moved = shop.relocated & ~shop.fixed if plan is None else plan.moved
    amounts = np.where(shop.bought, shop.prices(rates), shop.moving_costs(rates))
    unknown = np.isnan(amounts)
    missing = _missing_for_saving(shop, rates, plan)
    if (moved & unknown).any():
        missing.append(f"Give the cost of moving {shop.named(moved & unknown, 3)}, or one figure for all machines.")
    if (shop.bought & unknown).any():
        missing.append(f"Give the price of {shop.named(shop.bought & unknown, 3)}, or one figure for all machines.")
    return Money(
        rates=rates,
        periods_a_year=shop.periods_a_year(rates),
        costs=tuple(
            Cost(shop.machines[i], "buy" if shop.bought[i] else "move", None if unknown[i] else float(amounts[i]))
            for i in np.flatnonzero(moved | shop.bought)
        ),
        today_trips=None if shop.today_cells is None else shop.today_trips.between_cells(shop.today_cells.labels),
        trips=shop.trips.between_cells(shop.cells.labels),
        today_travel=None if plan is None else plan.today_travel,
        travel=None if plan is None else plan.travel,
        missing=tuple(missing),
    )


def _missing_for_saving(shop: Shop, rates: Rates, plan: FloorPlan | None) -> list[str]:
    missing = [] if rates.has_handling else ["Give a cost a move or a cost a metre."]
    if rates.cost_per_move is not None and shop.today_cells is None:
        missing.append("The cost a move is not counted: it needs each machine's cell today.")
    if rates.cost_per_metre is not None and not (shop.has_positions and plan):
        needed = "a floor plan" if shop.has_positions else "each machine's position today"
        missing.append(f"The cost a metre is not counted: it needs {needed}.")
    if shop.periods_a_year(rates) is None:
        missing.append("Give the number of periods a year: 52 if the volumes are a week's, 1 if they are a year's.")
    return missing


def _difference(before: float, after: float) -> float:
    """Sums of the same trips in another order differ by rounding, which is no saving."""
    return 0.0 if math.isclose(before, after, rel_tol=1e-12) else before - after
