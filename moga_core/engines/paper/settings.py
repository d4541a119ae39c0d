"""The parameters of Lee and Jeong's algorithm."""

from dataclasses import dataclass
from numbers import Real

from moga_core.errors import InputError
from moga_core.model.rules import whole

MAX_POPULATION = 5_000


@dataclass(frozen=True)
class PaperSettings:
    """The defaults are the paper's. It runs 2,000 generations up to 7 machines, and 5,000 on its larger plant.

    `front_share` of each generation is drawn from the non-dominated designs.
    """

    population: int = 30
    crossover: float = 0.7
    mutation: float = 0.01
    front_share: float = 0.6
    generations: int | None = None

    def __post_init__(self) -> None:
        whole(self.population, "The population", 2, MAX_POPULATION)
        if self.generations is not None:
            whole(self.generations, "The number of generations", 0, 10_000_000)
        for name in ("crossover", "mutation", "front_share"):
            value = getattr(self, name)
            if not isinstance(value, Real) or not 0 <= float(value) <= 1:
                raise InputError(f"The {name.replace('_', ' ')} setting must be from 0 to 1, not {value!r}.")

    def generations_for(self, machines: int, effort: float = 1.0) -> int:
        if self.generations is not None:
            return self.generations
        return max(1, round((2_000 if machines <= 7 else 5_000) * effort))
