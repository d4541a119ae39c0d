"""What a design costs once, and what it saves a year."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

from moga_core.floor.handling import Handling
from moga_core.floor.rates import Rates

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


def _product(*factors: float | None) -> float | None:
    known = [factor for factor in factors if factor is not None]
    return math.prod(known) if len(known) == len(factors) else None


def _difference(before: float | None, after: float | None) -> float | None:
    """Two routings that are equally good differ by rounding, which is no saving."""
    if before is None or after is None:
        return None
    return 0.0 if math.isclose(before, after, rel_tol=1e-7) else before - after
