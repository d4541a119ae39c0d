"""The study file, in versions 1 to 3.

Files in people's folders and stores follow this definition for good, so it borrows no type, default or limit from the
package's own classes. A field with a default is absent from earlier versions, and the default is what they meant.
Any change to what is written here needs a new version. Each analysis defines, and numbers, its own record.
"""

from typing import Annotated, Any, Literal

from pydantic import Field

from moga_core.studies.records.fields import (
    AllocationRecord,
    Amount,
    Cells,
    Engine,
    Entries,
    Many,
    Money,
    Name,
    Names,
    Share,
    Size,
    Strict,
    Three,
    Title,
    Two,
    Whole,
)
from moga_core.studies.records.floor import LayoutRecord, Positions
from moga_core.studies.records.rules import RulesRecord

FORMAT, QUESTION = "moga-cells study", "moga-cells question"
VERSION = 3
MAX_FRONT = 100_000
# A front design is a text with one of these for each machine's cell, or two where there are over 35 cells.
DIGITS = "0123456789abcdefghijklmnopqrstuvwxyz"

Scaling = Literal["range", "vector"]
Floor = Literal["today", "clear"]


def digits_per_cell(cells: int) -> int:
    return 1 if cells < len(DIGITS) else 2


class Paper(Strict):
    population: Annotated[int, Field(ge=2, le=5_000)]
    crossover: Share
    mutation: Share
    front_share: Share
    generations: Annotated[int, Field(ge=0, le=10_000_000)] | None


class Solver(Strict):
    method: Literal["auto", "exact", "search", "paper"]
    seed: Whole
    effort: Annotated[float, Field(gt=0, le=1_000)]
    seconds: Annotated[float, Field(gt=0, le=1_000_000)] | None
    scaling: Scaling
    paper: Paper


class Flow(Strict):
    move_wait: float | None
    batch_size: float | None
    variation: float
    team_size: Size
    setup_saving: float
    batch_scale: float
    overlap: bool
    demand: float
    hours_a_period: float | None
    hours_a_day: float | None
    real_lead_time: float | None


class Objectives(Strict):
    """F1, F2 and F3, with an entry for each design."""

    moves: Many[float]
    within: Many[float]
    between: Many[float]


class Front(Strict):
    cells: Annotated[Many[Annotated[str, Field(max_length=2_000)]], Field(min_length=1, max_length=MAX_FRONT)]
    objectives: Objectives
    generations: Many[Whole | None]
    allocations: Many[AllocationRecord] | None = None


class Yardstick(Strict):
    ideal: Three[float]
    anti_ideal: Three[float]
    scale: Three[float]


class Trail(Strict):
    steps: Many[Whole]
    objectives: Objectives
    unit: Literal["generation", "evaluation"]
    last_step: Whole


class Result(Strict):
    method: Engine
    seed: Whole
    seconds: Annotated[float, Field(ge=0, le=1e9)]
    weights: Three[Share]
    scaling: Scaling
    proven: bool
    stopped: bool
    designs: Annotated[str, Field(max_length=3_000, pattern=r"^[0-9]+$")] | None  # Text, as it can be vast.
    flow: Flow | None = None  # That of the solve. The study's own may have changed since.
    yardstick: Yardstick
    front: Front
    trail: Trail | None


class FloorSettings(Strict):
    floor: Floor | None
    hall: Two[float] | None
    aisle: float
    free_places: Annotated[Many[Two[float]], Field(max_length=2_000)]
    pins: Positions
    seed: Whole
    reach: float = 4.0


class Planned(Strict):
    cells: Cells
    layout: LayoutRecord
    pins: Positions = Field(default_factory=list)
    plan_again: bool = False


class Rates(Strict):
    cost_per_move: float | None
    cost_per_metre: float | None
    moving_cost: float | None
    price: float | None
    periods_a_year: float | None
    years: Size
    discount: float
    currency: Name
    piece_value: float | None = None
    carrying_rate: float | None = None
    hourly_cost: float | None = None
    capital: float | None = None


class Scenario(Strict):
    name: Title
    rules: RulesRecord
    weights: Three[Amount]
    cells: Annotated[Many[Annotated[tuple[Name, Names], Field(strict=False)]], Field(max_length=1_000)]
    aims: Three[Amount]
    unit: Literal["", "%", "s", "min", "h"]
    in_one_cell: Annotated[float, Field(ge=0, le=1.000001)]
    shared_trips: Amount
    relocations: Size | None
    rates: Rates
    saving: Money | None
    one_off: Amount | None
    net_present_value: Money | None
    allocation: AllocationRecord | None = None
    earlier_rule: bool = True
    machines_moved: Size | None = None
    saving_parts: Three[Money | None] | None = None
    lead_hours: Amount | None = None
    today_lead_hours: Amount | None = None
    flow: Flow | None = None


class Question(Strict):
    """What was asked for and has no answer yet. Its rules need not fit its plant."""

    format: Literal["moga-cells question"]
    version: Literal[2, 3]
    rules: RulesRecord
    solver: Solver
    plant: Any  # `plant_record` checks it.


class CellName(Strict):
    name: Title
    machines: Names


class Answer(Strict):
    """Its analysis checks the `record`."""

    version: Annotated[int, Field(ge=1, le=10**9)]
    record: dict[str, Any]


class AnyStudy(Strict):
    """What all versions hold."""

    format: Literal["moga-cells study"]
    version: Literal[1, 2, 3]
    written_by: Annotated[str, Field(max_length=100)]
    title: Annotated[str, Field(max_length=200)]
    note: Annotated[str, Field(max_length=5_000)]
    weights: Three[Share]
    rules: RulesRecord
    solver: Solver
    chosen: Cells | None
    chosen_allocation: AllocationRecord | None = None
    named: Entries
    scenarios: Annotated[Many[Scenario], Field(max_length=12)] = Field(default_factory=list)
    rates: Rates | None = None
    floor: FloorSettings | None = None
    planned: Annotated[Many[Planned], Field(max_length=8)] = Field(default_factory=list)
    flow: Flow | None = None
    cell_names: Annotated[Many[CellName], Field(max_length=1_000)] = Field(default_factory=list)
    plant: Any  # `plant_record` checks it.
    result: Result

    def placed_answers(self) -> dict[str, tuple[str, Answer]]:
        """Each answer by name, with the place of its record in the file."""
        raise NotImplementedError


class Study(AnyStudy):
    answers: dict[Annotated[str, Field(max_length=40)], Answer]

    def placed_answers(self) -> dict[str, tuple[str, Answer]]:
        return {name: (f"answers.{name}.record", answer) for name, answer in self.answers.items()}


class EarlierStudy(AnyStudy):
    """Versions 1 and 2 have a field for each of four answers, which holds version 1 of its record."""

    sweep: dict[str, Any] | None
    rivals: dict[str, Any] | None
    cell_counts: dict[str, Any] | None
    budget_curve: dict[str, Any] | None

    def placed_answers(self) -> dict[str, tuple[str, Answer]]:
        records = {name: getattr(self, name) for name in ("sweep", "rivals", "cell_counts", "budget_curve")}
        return {
            name: (name, Answer(version=1, record=record)) for name, record in records.items() if record is not None
        }
