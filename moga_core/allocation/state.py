"""A design with one lot a part, and the sums that the annealing keeps up to date, as arrays of records."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from moga_core.allocation.options import Lots, Options
from moga_core.allocation.timing import Timing
from moga_core.arrays import Floats, Ints, Labels, starts_of
from moga_core.model.labels import labels_of

Records = NDArray[np.void]


def _fields(reals: str, wholes: str) -> np.dtype:
    return np.dtype([*((name, "f8") for name in reals.split()), *((name, "i8") for name in wholes.split())], align=True)


# `extra` is the work that an option adds to that of the step's quickest. Other `first` and `end` pairs are ranges.
# `excess` is work beyond a pool's limit, `crowded` counts pools with some, and `stranded` pieces have no machine.
# `seen` marks what has been dealt with at a tick of the `clock`.
# `busy`, `squares`, `hours`, `onward`, `speed` and `knee` are those of `Timing`, and `delay` is the hours that all
# pieces spend at pools. `crossing` and `inner` count the pieces that go to another cell, and to another pool of one.
OPTION = _fields("work extra pieces busy squares hours", "centre")
STEP = _fields("onward", "part first end option cell seen has_before has_after best_option best_cell")
PART = _fields("volume", "first end moves family seen earlier_moves earlier_family")
POOL = _fields(
    "limit price tolerance speed knee work pieces busy squares hours capacity load excess stranded delay",
    "cell count seen",
)
# `total` and `squares` sum a cell's loads. Its `family` is the volume of the parts that have most of their steps there.
CELL = _fields("total squares family inner", "size home zone seen tally")
MACHINE = _fields("capacity", "centre today unit")  # In the order of their units. `today` is -1 if it moves freely.
# Units of one `kind` are identical. A unit may go only to a cell of its `zone`.
UNIT = _fields("", "first end first_conflict end_conflict pinned zone cell best_cell kind")
TOTALS = _fields("moves extra excess stranded delay crossing", "crowded relocated")
CHANGE = _fields("", "step option cell")
TRIAL = np.dtype([("random", "u8"), ("clock", "i8"), ("began", "i8"), ("pools", "i8")], align=True)


class State(NamedTuple):
    options: Records
    steps: Records
    parts: Records
    pools: Records
    cells: Records
    machines: Records
    units: Records
    totals: Records  # As they are, and as they were before this trial.
    conflicts: Ints
    centre_starts: Ints  # Work centre c can do the steps `centre_steps[centre_starts[c]:centre_starts[c + 1]]`.
    centre_steps: Ints
    trial: Records
    changes: Records  # Those proposed or, once they are made, those that undo them.
    touched: Ints  # The first `trial.pools` are the pools that this trial has changed.
    kept_pools: Records
    kept_cells: Records


def new_state(
    options: Options, labels: Labels, lots: Lots, prices: Floats, volumes: Floats, moves_machines: bool, seed: int
) -> State:
    """With every sum zero. `prices` are those of a unit of excess work in each work centre."""
    problem, plant, cells = options.problem, options.problem.cell_plant, int(labels.max()) + 1
    units = problem.units if moves_machines else np.arange(problem.size)  # Given cells may part a unit.
    order, unit_starts = np.argsort(units, kind="stable"), starts_of(np.bincount(units))
    leaders = order[unit_starts[:-1]]
    pairs = np.vstack([problem.conflicts, problem.conflicts[:, ::-1]])
    conflict_starts = starts_of(np.bincount(pairs[:, 0], minlength=len(leaders)))
    today, homes = np.full(problem.size, -1), np.zeros(cells, np.int64)
    pinned = np.zeros(len(leaders), dtype=bool)
    if problem.budget is not None and problem.today is not None and moves_machines:
        today, homes = np.where(problem.bought, -1, problem.today), problem.homes(labels)
        pinned = np.bincount(units, problem.fixed) > 0
    is_ruled = (np.diff(unit_starts) > 1) | (np.diff(conflict_starts) > 0)
    traits = [np.where(is_ruled, leaders, -1), options.centre_of[leaders], plant.capacities[leaders], today[leaders]]
    limits = options.limits.repeat(cells)
    return State(
        _records(
            OPTION,
            work=options.work,
            extra=options.extra_work,
            pieces=volumes[plant.step_parts[options.steps]],
            centre=options.centres,
        ),
        _records(
            STEP,
            part=plant.step_parts,
            **_ranges(options.starts),
            option=lots.options,
            cell=lots.cells,
            has_before=np.diff(plant.step_parts, prepend=-1) == 0,
            has_after=np.diff(plant.step_parts, append=-1) == 0,
        ),
        _records(PART, volume=volumes, **_ranges(plant.starts), family=np.full(len(volumes), -1)),
        _records(
            POOL,
            limit=limits,
            price=prices.repeat(cells),
            tolerance=1e-10 * limits * options.mean_capacities.repeat(cells),
            cell=np.arange(len(limits)) % cells,
        ),
        _records(CELL, home=homes),
        _records(
            MACHINE,
            capacity=plant.capacities[order],
            centre=options.centre_of[order],
            today=today[order],
            unit=units[order],
        ),
        _records(
            UNIT,
            **_ranges(unit_starts),
            first_conflict=conflict_starts[:-1],
            end_conflict=conflict_starts[1:],
            pinned=pinned,
            cell=labels[leaders],
            kind=labels_of(zip(*(trait.tolist() for trait in traits), strict=True)),
        ),
        np.zeros(2, TOTALS),
        conflicts=np.ascontiguousarray(pairs[np.argsort(pairs[:, 0], kind="stable"), 1]),
        centre_starts=starts_of(np.bincount(options.centres, minlength=len(options.limits))),
        centre_steps=options.steps[np.argsort(options.centres, kind="stable")],
        trial=_records(TRIAL, random=np.random.SeedSequence(seed).generate_state(1, np.uint64)),
        changes=np.zeros(len(plant.step_times), CHANGE),
        touched=np.zeros(len(limits), np.int64),
        kept_pools=np.zeros(len(limits), POOL),
        kept_cells=np.zeros(cells, CELL),
    )


def add_zones(state: State, cell_zones: Ints) -> None:
    state.cells["zone"], state.units["zone"] = cell_zones, cell_zones[state.units["cell"]]


def add_timing(state: State, timing: Timing) -> None:
    state.options["busy"], state.options["squares"], state.options["hours"] = timing.busy, timing.squares, timing.hours
    state.steps["onward"] = timing.onward
    state.pools["speed"], state.pools["knee"] = timing.speed, timing.knees.repeat(len(state.cells))


def _ranges(starts: Ints) -> dict[str, Ints]:
    return {"first": starts[:-1], "end": starts[1:]}


def _records(dtype: np.dtype, **columns: np.ndarray) -> Records:
    records = np.zeros(len(next(iter(columns.values()))), dtype)
    for name, values in columns.items():
        records[name] = values
    return records
