"""Version 1 of the study file.

Files in people's folders and stores follow this definition for good, so it borrows no type, default or limit
from the rest of the package. Any change to what is written needs a new version, read beside this one.
"""

from typing import Annotated, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field

FORMAT = "moga-cells study"
VERSION = 1
MAX_FRONT = 100_000
# A front design is a text with one of these for each machine's cell, or two where there are over 35 cells.
DIGITS = "0123456789abcdefghijklmnopqrstuvwxyz"

_T = TypeVar("_T")
Many = Annotated[list[_T], Field(fail_fast=True)]  # One fault is reported, so a million are not collected.
Three = Annotated[list[_T], Field(min_length=3, max_length=3)]

Name = Annotated[str, Field(max_length=1_000)]
Remark = Annotated[str, Field(max_length=100_000)]
Whole = Annotated[int, Field(ge=0, lt=2**53)]  # Every JSON tool, and every browser, holds these exactly.
Size = Annotated[int, Field(ge=0, le=10**9)]
Place = Annotated[int, Field(ge=1, le=1_000)]  # A machine or a cell, counted from 1.
Share = Annotated[float, Field(ge=0, le=1)]
Cells = Annotated[Many[Place], Field(max_length=1_000)]
Names = Annotated[Many[Name], Field(max_length=2_000)]
Groups = Annotated[Many[Names], Field(max_length=5_000)]
Scaling = Literal["range", "vector"]
Engine = Literal["exact", "search", "paper"]


def digits_per_cell(cells: int) -> int:
    return 1 if cells < len(DIGITS) else 2


class _Strict(BaseModel):
    model_config = ConfigDict(strict=True, extra="forbid", allow_inf_nan=False, defer_build=True)


class Plant(_Strict):
    """The steps of all parts are laid end to end; `step_counts` says how many each part has."""

    name: Remark
    machines: Names
    parts: Annotated[Many[Name], Field(max_length=100_000)]
    volumes: Many[float]
    step_counts: Many[Size]
    step_machines: Many[Place]
    step_times: Many[float]
    ordered: bool
    available: Many[float] | None
    current: Names | None
    time_unit: Literal["", "s", "min", "h"]
    notes: Annotated[Many[Remark], Field(max_length=1_000)]


class Rules(_Strict):
    cells: Place
    min_size: Size | None
    max_size: Size | None
    together: Groups
    apart: Groups
    leave_out: Names
    fixed: Names
    max_relocations: Size | None
    moves: Literal["cells", "route"]


class Paper(_Strict):
    population: Annotated[int, Field(ge=2, le=5_000)]
    crossover: Share
    mutation: Share
    front_share: Share
    generations: Annotated[int, Field(ge=0, le=10_000_000)] | None


class Solver(_Strict):
    method: Literal["auto", "exact", "search", "paper"]
    seed: Whole
    effort: Annotated[float, Field(gt=0, le=1_000)]
    seconds: Annotated[float, Field(gt=0, le=1_000_000)] | None
    scaling: Scaling
    paper: Paper


class Objectives(_Strict):
    """F1, F2 and F3, with an entry for each design."""

    moves: Many[float]
    within: Many[float]
    between: Many[float]


class Front(_Strict):
    cells: Annotated[Many[Annotated[str, Field(max_length=2_000)]], Field(min_length=1, max_length=MAX_FRONT)]
    objectives: Objectives
    generations: Many[Whole | None]


class Yardstick(_Strict):
    ideal: Three[float]
    anti_ideal: Three[float]
    scale: Three[float]


class Trail(_Strict):
    steps: Many[Whole]
    objectives: Objectives
    unit: Literal["generation", "evaluation"]
    last_step: Whole


class Result(_Strict):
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


class Entry(_Strict):
    name: Annotated[str, Field(max_length=200, pattern=r"\S")]
    cells: Cells


Entries = Annotated[Many[Entry], Field(max_length=50)]


class Run(_Strict):
    name: Name
    weights: Three[Share]
    seed: Whole
    cells: Cells
    generation: Whole | None


class Sweep(_Strict):
    runs: Annotated[Many[Run], Field(max_length=500)]
    method: Engine
    reranked: bool
    stopped: bool


class Rivals(_Strict):
    entries: Entries
    weights: Three[Share]
    stopped: bool


class Step(_Strict):
    value: Size
    cells: Cells | None
    note: Remark


class Series(_Strict):
    steps: Annotated[Many[Step], Field(max_length=30)]
    weights: Three[Share]
    stopped: bool


class Study(_Strict):
    format: Literal["moga-cells study"]
    version: Literal[1]
    written_by: Annotated[str, Field(max_length=100)]
    title: Annotated[str, Field(max_length=200)]
    note: Annotated[str, Field(max_length=5_000)]
    weights: Three[Share]
    rules: Rules
    solver: Solver
    chosen: Cells | None
    named: Entries
    sweep: Sweep | None
    rivals: Rivals | None
    cell_counts: Series | None
    budget_curve: Series | None
    plant: Plant
    result: Result
