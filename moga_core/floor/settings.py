"""What the user says about the floor. Lengths are metres, from the hall's corner."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Literal, NamedTuple, get_args

from moga_core.errors import InputError, TooLarge
from moga_core.model.rules import checked_seed

Floor = Literal["today", "clear"]
FLOOR_NAMES: dict[Floor, str] = {"today": "Today's places", "clear": "A clear floor"}
DEFAULT_REACH = 4.0
MAX_PLACES = 600  # Machines and free places together.
MAX_LENGTH = 100_000


class Position(NamedTuple):
    """A machine's centre. One that is `turned` stands at 90° to the width and depth that the plant gives it."""

    machine: str
    x: float
    y: float
    turned: bool = False


@dataclass(frozen=True, kw_only=True)
class FloorSettings:
    """How to plan a floor.

    Args:
        floor: "today" trades today's places, and "clear" starts from an empty hall.
            Default: today's places where every machine's position is known.
        hall: Width and depth. Default: what today's machines take up or, for a clear floor, about 3:2.
        aisle: The width of the aisles between the cells of a clear floor.
        free_places: The x and y of places that are empty today.
        pins: Machines to hold where the user has put them.
        seed: The same seed gives the same plan.
        reach: A trip between machines whose edges are at most this far apart is handed over. Any other is carried.
    """

    floor: Floor | None = None
    hall: tuple[float, float] | None = None
    aisle: float = 3.0
    free_places: Sequence[tuple[float, float]] = ()
    pins: Sequence[Position] = ()
    seed: int = 0
    reach: float = DEFAULT_REACH

    def __post_init__(self) -> None:
        if self.floor not in (None, *get_args(Floor)):
            raise InputError(f"The floor must be 'today' or 'clear', not {self.floor!r}.")
        if self.hall is not None:
            object.__setattr__(self, "hall", _pair(self.hall, "The hall", ("width", "depth"), 0.1))
        object.__setattr__(self, "aisle", amount(self.aisle, "The aisle's width in metres", 0, 100))
        object.__setattr__(self, "reach", amount(self.reach, "The reach in metres", 0, 1_000))
        free = [_pair(place, f"Free place {n}", ("x", "y"), 0) for n, place in enumerate(self.free_places, 1)]
        if len(free) > MAX_PLACES:
            raise TooLarge(f"There are {len(free):,} free places; the limit is {MAX_PLACES}.")
        object.__setattr__(self, "free_places", tuple(free))
        object.__setattr__(self, "pins", tuple({pin.machine: pin for pin in map(checked, self.pins)}.values()))
        object.__setattr__(self, "seed", checked_seed(self.seed))


def amount(value: object, what: str, least: float, most: float) -> float:
    """The value as a float, or an error that says what it should have been."""
    if isinstance(value, bool) or not isinstance(value, Real) or not least <= float(value) <= most:
        raise InputError(f"{what} must be a number from {least:,} to {most:,}, not {value!r}.")
    return float(value)


def checked(position: Position) -> Position:
    """The same position in plain types, or an error."""
    if not isinstance(position, Sequence) or isinstance(position, str) or len(position) not in (3, 4):
        raise InputError(f"A position is a machine, its x and its y; not {position!r}.")
    machine, x, y, turned = Position(*position)
    return Position(str(machine), *_pair((x, y), f"'{machine}'", ("x", "y"), -MAX_LENGTH), bool(turned))


def _pair(values: object, what: str, names: tuple[str, str], least: float) -> tuple[float, float]:
    given = list(values) if isinstance(values, Iterable) and not isinstance(values, str) else []
    if len(given) != 2:
        raise InputError(f"{what} needs two numbers, its {names[0]} and {names[1]}; not {values!r}.")
    first, second = (amount(given[i], f"{what}: its {names[i]} in metres", least, MAX_LENGTH) for i in (0, 1))
    return first, second
