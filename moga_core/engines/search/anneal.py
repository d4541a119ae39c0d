"""The two ways to look for designs: anneal toward an aim, or try every step from a known design."""

import math

import numpy as np
from numpy.typing import NDArray

from moga_core.arrays import Bools, Floats, Ints, Labels
from moga_core.compiled import Struct, allocation_free, inlined, signed
from moga_core.engines.search.grid import add, is_new
from moga_core.engines.search.space import LANES, Hypergraph
from moga_core.engines.search.state import (
    PRICE_WORK,
    CellTables,
    balance_after,
    exact_f1,
    origin_of,
    place,
    price,
    take_step,
    write,
)
from moga_core.model.checks import MAX_MACHINES

# A run minimises the sum over objectives of slope x F + bend x (F - foot)², the last only above the foot.
RUN = np.dtype(
    [
        *((name, np.float64, (3,)) for name in ("slope", "bend", "foot")),
        ("noise", np.float64),  # Changes smaller than this are rounding.
        ("work", np.float64),  # With none, the run tries every step from its start in place of annealing.
        ("first_uphill", np.float64),  # The share of scans that should end in a step uphill, at the start.
        ("last_uphill", np.float64),  # The same at the end.
        ("thorough", np.float64),  # The share of scans that price every swap.
        ("random_steps", np.int64),  # To begin with. The start itself then no longer counts as met.
        ("lenient", np.int64),  # Whether it may break rules on its way, at a penalty.
        ("seed", np.uint64),
    ],
    align=True,
)
Runs = NDArray[np.void]

# Drawing noise for every step would cost more than pricing it, so a scan reads this table from a random place.
_OFFSET_BITS = 12
GUMBEL = np.random.default_rng(0).gumbel(size=2**_OFFSET_BITS + 2 * MAX_MACHINES + 2 * LANES)
_FORBIDDEN, _ANY_LEGAL = 1e60, 1e50  # A penalty that no temperature overcomes; a temperature that only it resists.
_QUENCH = 0.93  # The share of a run after which it goes only downhill. What is left suffices to reach the bottom.
_STRICT = 0.9  # The share of its warm part after which a lenient run must return within the rules.
_OVERTIME = 1.3  # A run that has not reached the bottom by this share of its work ends anyway.
# The penalty of a broken rule grows by about e to this power in a sweep: while breaking rules is allowed, once it is
# not, and while none is broken. The first and last balance where a rule is broken two thirds of the time.
_DEARER, _URGENT, _CHEAPER = 0.5, 5.0, -1.0
_PROBES = 6  # Scans that set the first temperature. A rough one will do, as it adapts.
_SCAN_WORK, _KEEP_WORK = 50, 400


@inlined
def scan_work(units: int, cells: int, thorough: float) -> float:
    """That of a typical scan."""
    return _SCAN_WORK + 2.0 * cells + PRICE_WORK * (units * thorough + (1.0 - thorough) * units / cells)


@inlined
def _energy(run: Struct, f1: float, f2: float, f3: float) -> float:
    a, b, c = f1 - run.foot[0], f2 - run.foot[1], f3 - run.foot[2]
    return (
        a * (run.slope[0] + run.bend[0] * (a if a > 0.0 else 0.0))
        + b * (run.slope[1] + run.bend[1] * (b if b > 0.0 else 0.0))
        + c * (run.slope[2] + run.bend[2] * (c if c > 0.0 else 0.0))
    )


@allocation_free
def best_rows(runs: Runs, values: Floats, rows: Ints) -> None:
    """For each run, the row of `values` that suits its aim best."""
    for index in range(len(runs)):
        least = np.inf
        for row in range(len(values)):
            energy = _energy(runs[index], values[row, 0], values[row, 1], values[row, 2])
            if energy < least:
                least, rows[index] = energy, row


@inlined
def _draw(state: Struct) -> int:
    """A whole number of `_OFFSET_BITS` bits, from Knuth's linear congruential generator."""
    state.random = state.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return signed(state.random >> np.uint64(64 - _OFFSET_BITS))


@inlined
def _scan(
    graph: Hypergraph,
    tables: CellTables,
    state: Struct,
    run: Struct,
    gumbel: Floats,
    unit: int,
    penalty: float,
    temperature: float,
    is_thorough: bool,
) -> int:
    """The partner for the unit's next step, or -1 to stay.

    The least change after Gumbel noise is a draw from the Boltzmann distribution, with no exponential taken.
    A good swap has a good half (Lin and Kernighan's gain criterion). So swaps are priced only with the cells that
    the unit would move to if no rule were in the way, and most scans end after one vectorised loop over the cells.
    """
    ours, cells, pull, scores = state.cell[unit], state.cells, tables.pull, state.by_cell
    now, offset = _energy(run, state.f1, state.f2, state.f3), np.uint32(_draw(state))
    level = -run.noise - temperature * gumbel[offset + state.units + cells]
    load, size, f1 = state.load[unit], state.size[unit], state.f1 + pull[ours, unit]
    for cell in range(cells):
        scores[cell] = f1 - pull[cell, np.uint32(unit)]
    origin, vacancies, was_unfit = origin_of(state, unit), offset + state.units, state.misfit
    for cell in range((cells + LANES - 1) & -LANES):
        f2, f3, unfit = balance_after(state, origin, np.uint64(cell), load, size)
        relief = penalty * (was_unfit - unfit if unfit < was_unfit else 0.0)
        scores[cell] = _energy(run, scores[cell], f2, f3) - relief - temperature * gumbel[np.uint64(vacancies + cell)]
    if state.faults > state.misfit:
        is_thorough |= tables.apart[ours, unit] > 0
        for cell in range(cells if state.moved > state.budget else 0):
            scores[cell] -= penalty * (graph.away[state.home[cell], unit] < graph.away[state.home[ours], unit])

    overlap = graph.shared if run.slope[0] < 0 else graph.paired
    chosen, priced, state.least_rise = -1, 0, _ANY_LEGAL
    for cell in range(cells):
        if not (is_thorough or scores[cell] - now < level) or cell == ours:
            continue
        priced += state.cell_count[cell]
        for slot in range(state.cell_count[cell]):
            partner = signed(tables.members[cell, slot])
            f1, f2, f3, faults = price(graph, tables, state, origin, unit, partner, overlap)
            base, noise = penalty * (faults - state.faults) - now, temperature * gumbel[np.uint32(offset + partner)]
            change = base + _energy(run, f1, f2, f3)
            if run.noise < change < state.least_rise:
                state.least_rise = change
            if change - noise < level:
                if run.slope[0] != 0.0 or run.bend[0] != 0.0:
                    change = base + _energy(run, exact_f1(graph, tables, state, unit, partner, overlap, f1), f2, f3)
                if change - noise < level:
                    level, chosen, state.change = change - noise, partner, change
    state.work += _SCAN_WORK + 2 * cells + PRICE_WORK * priced
    state.evaluations += cells - 1 + priced
    return chosen


@inlined
def _keep(state: Struct, grid: Struct, found: Labels, f1: float, f2: float, f3: float) -> int:
    """Write the state's design to the next row of `found`, and return that row."""
    row = grid.count - grid.known
    add(grid, f1, f2, f3)
    write(state, found[row])
    state.work += _KEEP_WORK
    return row


@inlined
def _anneal(
    graph: Hypergraph,
    tables: CellTables,
    state: Struct,
    grid: Struct,
    found: Labels,
    halt: Bools,
    gumbel: Floats,
    run: Struct,
    design: Labels,
    values: Floats,
) -> None:
    """The temperature follows the share of steps uphill, so that no plant's scale needs to be known."""
    units, noise, state.random, state.work = state.units, run.noise, run.seed, 0
    scan = scan_work(units, state.cells, run.thorough)
    quench = 1.0 - 1.5 * units * scan / run.work
    quench = quench if quench < _QUENCH else _QUENCH
    # The step by which the temperature adapts: small enough to be steady, large enough to follow the schedule.
    gain = math.sqrt(3.0 * scan / (run.work * run.first_uphill))
    gain = gain if gain < 0.3 else 0.3
    best, temperature, penalty, uphill, done = np.inf, noise, _FORBIDDEN, run.first_uphill, 0.0
    unit, scans, idle, stepped = _draw(state) % units, 0, 0, True
    while not halt[0]:
        if stepped and state.faults == 0 and (scans >= run.random_steps or best == np.inf):
            f1, f2, f3 = state.f1, state.f2, state.f3
            energy = _energy(run, f1, f2, f3)
            if energy < best:
                best = energy if scans >= run.random_steps else np.inf
                write(state, design)
                values[0], values[1], values[2] = f1, f2, f3
            if grid.count - grid.known < len(found) and is_new(grid, state, f1, f2, f3):
                _keep(state, grid, found, f1, f2, f3)
        if scans % 16 == 0:
            done = state.work / run.work
            uphill = run.first_uphill * math.exp(done * math.log(run.last_uphill / run.first_uphill))
        if done > _OVERTIME or idle >= units + _PROBES:
            break
        unit = unit + 1 if unit + 1 < units else 0
        probe = scans - run.random_steps
        scans += 1
        is_probe, is_warm = (probe >= 0) & (probe < _PROBES), (probe >= _PROBES) & (done < quench)
        is_lenient = (run.lenient != 0) & is_warm & (done < _STRICT * quench)
        is_strict = (state.faults == 0) & (not is_lenient)
        now = temperature if is_warm else _ANY_LEGAL * (probe < 0)
        is_thorough = is_probe | (_draw(state) < run.thorough * 2**_OFFSET_BITS)
        partner = _scan(graph, tables, state, run, gumbel, unit, _FORBIDDEN if is_strict else penalty, now, is_thorough)
        stepped = partner >= 0
        if is_probe:
            temperature += (state.least_rise < _ANY_LEGAL) * state.least_rise / (_PROBES * (1.0 - math.log(uphill)))
            penalty = 4.0 * temperature
        elif is_warm:
            temperature *= 1.0 - gain if stepped & (state.change > noise) else 1.0 + gain * uphill * 1.5
            temperature = _clamped(temperature, noise, 1e14 * noise)
        if not is_strict:
            growth = _CHEAPER if state.faults == 0 else _DEARER if is_lenient else _URGENT
            penalty = _clamped(penalty * (1.0 + growth / units), 0.2 * temperature, 1e20 * noise)
        idle = 0 if stepped | (done < quench) else idle + 1
        if stepped:
            take_step(graph, tables, state, unit, partner)


@inlined
def _clamped(value: float, low: float, high: float) -> float:
    return low if value < low else high if value > high else value


@inlined
def _try_every_step(
    graph: Hypergraph, tables: CellTables, state: Struct, grid: Struct, found: Labels, halt: Bools
) -> bool:
    """Keep the neighbours that may belong to the front. False if room ran out, or the search was halted."""
    for unit in range(state.units):
        origin = origin_of(state, unit)
        for partner in range(unit + 1, state.units + state.cells):
            if state.cell[partner] == state.cell[unit]:
                continue
            f1, f2, f3, faults = price(graph, tables, state, origin, unit, partner, graph.paired)
            state.evaluations += 1
            if faults > 0 or not is_new(grid, state, f1, f2, f3):
                continue
            f1 = exact_f1(graph, tables, state, unit, partner, graph.paired, f1)
            if is_new(grid, state, f1, f2, f3):
                if grid.count - grid.known == len(found):
                    return False
                row = _keep(state, grid, found, f1, f2, f3)
                found[row, unit] = state.cell[partner]
                if partner < state.units:
                    found[row, partner] = state.cell[unit]
    return not halt[0]


@allocation_free
def do_runs(
    graph: Hypergraph,
    tables: CellTables,
    state: Struct,
    grid: Struct,
    found: Labels,
    halt: Bools,
    gumbel: Floats,
    runs: Runs,
    designs: Labels,
    values: Floats,
) -> int:
    """Replace each run's design by the best that it meets, and return how many runs were done.

    A run that meets no design within the rules leaves its row of `values` as it was. Designs that the grid finds new
    go to `found`. Both kinds of run share this kernel, so that what they have in common is compiled once.
    """
    for index in range(len(runs)):
        if halt[0]:
            return index
        run, design = runs[index], designs[index]
        place(graph, tables, state, design)
        if run.work > 0:
            _anneal(graph, tables, state, grid, found, halt, gumbel, run, design, values[index])
        elif not _try_every_step(graph, tables, state, grid, found, halt):
            return index
    return len(runs)
