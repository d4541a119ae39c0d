"""What handling and moving cost. No rate has a default."""

from dataclasses import dataclass

import numpy as np

from moga_core.arrays import Floats
from moga_core.errors import InputError
from moga_core.floor.settings import amount
from moga_core.model.rules import whole

MAX_AMOUNT = 10**15
MAX_YEARS = 100
_AMOUNTS = {
    "cost_per_move": "The cost a move",
    "cost_per_metre": "The cost a metre",
    "moving_cost": "The cost of moving a machine",
    "price": "The price of a machine",
    "piece_value": "The value of a piece",
    "hourly_cost": "The hourly cost",
    "capital": "The capital",
}


@dataclass(frozen=True, kw_only=True)
class Rates:
    """The rates that turn trips and moved machines into money.

    Args:
        cost_per_move: Of one trip that is carried, which is one beyond reach.
        cost_per_metre: Of one metre of travel.
        moving_cost: Of moving any machine for which the plant gives none. 0 makes moving free for every machine.
        price: Of any bought machine for which the plant gives none.
        periods_a_year: How many periods of the volumes make a year. Default: what the plant says.
        years: Over which the net present value is taken.
        discount: A share a year, such as 0.08.
        currency: A label for amounts.
        piece_value: Of a piece in progress, for any part for which the plant gives none.
        carrying_rate: What stock costs to hold, as a share of its value a year, such as 0.2.
        hourly_cost: Of handling. It only turns the handling that is saved into hours.
        capital: The most that may be spent on moving and buying machines.
    """

    cost_per_move: float | None = None
    cost_per_metre: float | None = None
    moving_cost: float | None = None
    price: float | None = None
    periods_a_year: float | None = None
    years: int = 5
    discount: float = 0.08
    currency: str = ""
    piece_value: float | None = None
    carrying_rate: float | None = None
    hourly_cost: float | None = None
    capital: float | None = None

    def __post_init__(self) -> None:
        for field, what in _AMOUNTS.items():
            if getattr(self, field) is not None:
                object.__setattr__(self, field, amount(getattr(self, field), what, 0, MAX_AMOUNT))
        if self.periods_a_year is not None:
            periods = amount(self.periods_a_year, "The number of periods a year", 0.001, 10**6)
            object.__setattr__(self, "periods_a_year", periods)
        if self.carrying_rate is not None:
            rate = amount(self.carrying_rate, "The carrying rate, where 0.2 is 20% a year,", 0, 2)
            object.__setattr__(self, "carrying_rate", rate)
        object.__setattr__(self, "years", whole(self.years, "The number of years", 1, MAX_YEARS))
        object.__setattr__(self, "discount", amount(self.discount, "The discount, where 0.08 is 8% a year,", 0, 1))
        if not isinstance(self.currency, str) or len(self.currency) > 12 or not self.currency.isprintable():
            raise InputError(f"The currency is a label of at most 12 characters, such as EUR; not {self.currency!r}.")
        object.__setattr__(self, "currency", self.currency.strip())

    @property
    def has_handling(self) -> bool:
        """Whether there is a cost a move or a cost a metre."""
        return self.cost_per_move is not None or self.cost_per_metre is not None

    @property
    def discount_factors(self) -> Floats:
        """What 1 at the end of each year is worth today."""
        return (1 + self.discount) ** -np.arange(1.0, self.years + 1)


def handling_rates(hourly_cost: float, minutes: float, speed: float) -> tuple[float, float]:
    """The cost a move and the cost a metre.

    Args:
        hourly_cost: Of a driver and a truck.
        minutes: To load and unload, for one trip.
        speed: In metres a minute.
    """
    a_minute = amount(hourly_cost, "The hourly cost", 0, MAX_AMOUNT) / 60
    minutes = amount(minutes, "The minutes to load and unload", 0, 10_000)
    return a_minute * minutes, a_minute / amount(speed, "The speed in metres a minute", 0.1, 10_000)
