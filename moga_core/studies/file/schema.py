"""The study file, in versions 1 and 2.

Files in people's folders and stores follow this definition for good, so it borrows no type, default or limit
from the rest of the package. A field with a default came with version 2, and the default is what version 1 meant.
Any change to what is written needs a new version. Fields are written in this order, with the long lists last.
"""

from typing import Annotated, Any, Literal

from pydantic import Field

from moga_core.studies.records.fields import (
    AllocationRecord,
    Amount,
    Cells,
    Engine,
    Entries,
    Groups,
    Many,
    Money,
    Name,
    Names,
    Place,
    Remark,
    Share,
    Size,
    Strict,
    Three,
    Title,
    Two,
    Whole,
)

FORMAT, QUESTION = "moga-cells study", "moga-cells question"
VERSION = 2
MAX_FRONT = 100_000
# A front design is a text with one of these for each machine's cell, or two where there are over 35 cells.
DIGITS = "0123456789abcdefghijklmnopqrstuvwxyz"

Scaling = Literal["range", "vector"]
Floor = Literal["today", "clear"]


def digits_per_cell(cells: int) -> int:
    return 1 if cells < len(DIGITS) else 2


class Rules(Strict):
    cells: Place
    min_size: Size | None
    max_size: Size | None
    together: Groups
    apart: Groups
    leave_out: Names
    fixed: Names
    max_relocations: Size | None
    moves: Literal["cells", "route"]
    interchangeable: Groups = Field(default_factory=list)
    add: Names = Field(default_factory=list)
    keep_whole: Names = Field(default_factory=list)
    max_load: float = 1.0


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
    yardstick: Yardstick
    front: Front
    trail: Trail | None


class Run(Strict):
    name: Name
    weights: Three[Share]
    seed: Whole
    cells: Cells
    generation: Whole | None
    allocation: AllocationRecord | None = None


class Sweep(Strict):
    runs: Annotated[Many[Run], Field(max_length=500)]
    method: Engine
    reranked: bool
    stopped: bool


class Rivals(Strict):
    entries: Entries
    weights: Three[Share]
    stopped: bool


class Step(Strict):
    value: Size
    cells: Cells | None
    note: Remark
    allocation: AllocationRecord | None = None


class Series(Strict):
    steps: Annotated[Many[Step], Field(max_length=30)]
    weights: Three[Share]
    stopped: bool


class Position(Strict):
    machine: Name
    x: float
    y: float
    turned: bool


Positions = Annotated[Many[Position], Field(max_length=2_000)]


class FloorSettings(Strict):
    floor: Floor | None
    hall: Two[float] | None
    aisle: float
    free_places: Annotated[Many[Two[float]], Field(max_length=2_000)]
    pins: Positions
    seed: Whole


class Layout(Strict):
    floor: Floor
    hall: Two[float]
    positions: Positions
    notes: Annotated[Many[Remark], Field(max_length=1_000)]
    stopped: bool
    edited: bool


class Planned(Strict):
    cells: Cells
    layout: Layout


class Rates(Strict):
    cost_per_move: float | None
    cost_per_metre: float | None
    moving_cost: float | None
    price: float | None
    periods_a_year: float | None
    years: Size
    discount: float
    currency: Name


class Scenario(Strict):
    name: Title
    rules: Rules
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


class Question(Strict):
    """What was asked for and has no answer yet. Its rules need not fit its plant."""

    format: Literal["moga-cells question"]
    version: Literal[2]
    rules: Rules
    solver: Solver
    plant: Any  # `plant_record` checks it.


class Study(Strict):
    format: Literal["moga-cells study"]
    version: Literal[1, 2]
    written_by: Annotated[str, Field(max_length=100)]
    title: Annotated[str, Field(max_length=200)]
    note: Annotated[str, Field(max_length=5_000)]
    weights: Three[Share]
    rules: Rules
    solver: Solver
    chosen: Cells | None
    chosen_allocation: AllocationRecord | None = None
    named: Entries
    sweep: Sweep | None
    rivals: Rivals | None
    cell_counts: Series | None
    budget_curve: Series | None
    scenarios: Annotated[Many[Scenario], Field(max_length=12)] = Field(default_factory=list)
    rates: Rates | None = None
    floor: FloorSettings | None = None
    planned: Annotated[Many[Planned], Field(max_length=8)] = Field(default_factory=list)
    plant: Any  # `plant_record` checks it.
    result: Result
