"""The two ways to look for designs: anneal toward an aim, or try every step from a known design."""

import math

import numpy as np
from numpy.typing import NDArray

from moga_core.arrays import Bools, Floats, Ints, Labels
from moga_core.compiled import Struct, allocation_free, inlined, signed
from moga_core.engines.search.sieve import NOISE, add, passes
from moga_core.engines.search.tables import Tables
from moga_core.engines.search.walk import Ledger, clashes_after, exact_f1, padded, place, scan, settle, shift, write

# A run minimises the sum over objectives of slope x F + bend x (F - foot)², the last only above the foot.
RUN = np.dtype(
    [
        *((name, np.float64, (3,)) for name in ("slope", "bend", "foot")),
        ("noise", np.float64),  # Changes smaller than this are rounding.
        ("work", np.float64),
        ("heat", np.float64),  # The share of scans that should end in a step uphill, at the start.
        ("chill", np.float64),  # The same at the end.
        ("shake", np.int64),  # Random steps to begin with.
        ("lenient", np.int64),  # Whether it may break rules on its way, at a price.
    ],
    align=True,
)
_FORBIDDEN, _ANY_LEGAL = 1e60, 1e50
_QUENCH = 0.93  # The share of a run after which it goes only downhill.
_STRICT = 0.9  # The share of its warm part after which a lenient run must return within the rules.
# The price of a broken rule grows by about e to this power in a sweep: while breaking rules is allowed,
# once it is not, and while none is broken.
_DEARER, _URGENT, _CHEAPER = 0.5, 5.0, -1.0
_PROBES = 6  # Scans that set the first temperature.
_CATCH_WORK = 150


@inlined
def _energy(run: Struct, f1: float, f2: float, f3: float) -> float:
    a, b, c = f1 - run.foot[0], f2 - run.foot[1], f3 - run.foot[2]
    return (
        a * (run.slope[0] + run.bend[0] * (a if a > 0.0 else 0.0))
        + b * (run.slope[1] + run.bend[1] * (b if b > 0.0 else 0.0))
        + c * (run.slope[2] + run.bend[2] * (c if c > 0.0 else 0.0))
    )


@allocation_free
def best_rows(runs: NDArray[np.void], values: Floats, rows: Ints) -> None:
    """For each run, the row of `values` that suits its aim best."""
    for index in range(len(runs)):
        least = np.inf
        for row in range(len(values)):
            energy = _energy(runs[index], values[row, 0], values[row, 1], values[row, 2])
            if energy < least:
                least, rows[index] = energy, row


@inlined
def _choose(
    tables: Tables, ledger: Ledger, walk: Struct, run: Struct, unit: int, price: float, temperature: float
) -> int:
    """The partner for the unit's next step, or -1 to stay; `walk.energy` is left with each step's change.

    The least change after Gumbel noise is a draw from the Boltzmann distribution, with no exponential taken.
    """
    overlap = tables.shared if run.slope[0] < 0 else tables.paired
    scan(tables, ledger, walk, unit, overlap)
    width, faults, below = padded(walk), walk.faults, 0
    now = _energy(run, walk.f1, walk.f2, walk.f3)
    offset = np.uint32(np.random.random() * (len(tables.gumbel) - width))
    level = -run.noise - temperature * tables.gumbel[offset + width]
    for partner in range(width):
        change = _energy(run, walk.next_f1[partner], walk.next_f2[partner], walk.next_f3[partner]) - now
        change += price * (walk.next_faults[partner] - faults)
        score = change - temperature * tables.gumbel[offset + partner]
        walk.energy[partner], walk.score[partner] = change, score
        below += score < level
    if not below:
        return -1
    listed = np.uint16(0)
    for partner in range(width):
        walk.options[listed] = partner
        listed = np.uint16(listed + (walk.score[partner] < level))
    walk.work += width // 2
    chosen = -1
    while below:  # Scores are bounds from below, so make them exact, best first, until none can win.
        least, pick, left = level, signed(-1), np.uint16(0)
        for option in range(below):
            score = walk.score[walk.options[option]]
            walk.options[left] = walk.options[option]
            pick = signed(walk.options[option]) if score < least else pick
            least = score if score < least else least
            left = np.uint16(left + (score < level))
        walk.work += 10 + below
        below = signed(left)
        if pick < 0:
            break
        extra = price * clashes_after(tables, ledger, walk, unit, pick)
        if least + extra < level and (run.slope[0] != 0.0 or run.bend[0] != 0.0):
            f1, f2, f3 = walk.next_f1[pick], walk.next_f2[pick], walk.next_f3[pick]
            exact = exact_f1(tables, ledger, walk, unit, pick, overlap)
            extra += _energy(run, exact, f2, f3) - _energy(run, f1, f2, f3)
        walk.energy[pick] += extra
        walk.score[pick] = np.inf
        if least + extra < level:
            level, chosen = least + extra, pick
    return chosen


@inlined
def _least_rise(walk: Struct, noise: float) -> float:
    least = _ANY_LEGAL
    for partner in range(walk.units + walk.cells):
        if noise < walk.energy[partner] < least:
            least = walk.energy[partner]
    return least if least < _ANY_LEGAL else 0.0


@allocation_free
def anneal(
    tables: Tables,
    ledger: Ledger,
    walk: Struct,
    sieve: Struct,
    runs: NDArray[np.void],
    designs: Labels,
    values: Floats,
    catch: Labels,
    halt: Bools,
    seed: int,
) -> int:
    """Replace each run's design by the best it meets, and return how many others were caught.

    A run that meets no design within the rules leaves its row of `values` as it was.
    The temperature follows the share of steps uphill, so that no plant's scale needs to be known.
    """
    np.random.seed(seed)  # Compiled code has a generator for each thread.
    caught = 0
    for index in range(len(runs)):
        if halt[0]:
            break
        run = runs[index]
        place(tables, ledger, walk, designs, index)
        walk.work = 0  # The way here depends on what this thread did before, so it must not count.
        quench = min(_QUENCH, 1.0 - 1.5 * walk.units * (walk.units + 60.0) / run.work)
        noise = NOISE * (abs(run.slope[0]) + abs(run.slope[1]) + abs(run.slope[2]))
        noise += NOISE * (abs(run.bend[0]) + abs(run.bend[1]) + abs(run.bend[2]))
        run.noise = noise
        best, temperature, price, heat = np.inf, noise, _FORBIDDEN, run.heat
        gain = min(0.3, math.sqrt(3.0 * (walk.units + 60.0) / (run.work * run.heat)))
        energy = done = 0.0
        unit, scans, idle, stepped = signed(np.random.random() * walk.units), 0, 0, True
        while not halt[0]:
            if stepped:
                energy = _energy(run, walk.f1, walk.f2, walk.f3)
                if walk.faults == 0 and (scans >= run.shake or best == np.inf):
                    if energy < best:
                        best = energy if scans >= run.shake else np.inf
                        write(walk, designs, index)
                        values[index, 0], values[index, 1], values[index, 2] = walk.f1, walk.f2, walk.f3
                    if caught < len(catch) and passes(sieve, walk, walk.f1, walk.f2, walk.f3):
                        add(sieve, walk.f1, walk.f2, walk.f3)
                        write(walk, catch, caught)
                        caught += 1
                        walk.work += _CATCH_WORK
            if scans % 16 == 0:
                done = walk.work / run.work
                heat = run.heat * math.exp(done * math.log(run.chill / run.heat))
            if done > 1.3 or idle >= walk.units + _PROBES:
                break
            unit = unit + 1 if unit + 1 < walk.units else 0
            probe = scans - run.shake
            scans += 1
            warm = probe >= _PROBES and done < quench
            stir = temperature if warm else _ANY_LEGAL * (probe < 0)
            lenient = run.lenient != 0 and warm and done < _STRICT * quench
            strict = walk.faults == 0 and not lenient
            partner = _choose(tables, ledger, walk, run, unit, _FORBIDDEN if strict else price, stir)
            if 0 <= probe < _PROBES:
                temperature += _least_rise(walk, noise) / (_PROBES * (1.0 - math.log(heat)))
                price = 4.0 * temperature + 1e-300
            elif warm:
                uphill = partner >= 0 and walk.energy[partner] > noise
                temperature *= 1.0 - gain if uphill else 1.0 + gain * heat * 1.5
                temperature = min(max(temperature, noise), 1e14 * noise)
            if walk.faults > 0:
                price = min(price * (1.0 + (_DEARER if lenient else _URGENT) / walk.units), 1e20 * noise + 1e-300)
            elif not strict:
                price = max(price * (1.0 + _CHEAPER / walk.units), 0.2 * temperature + 1e-300)
            stepped = partner >= 0
            idle = 0 if stepped or done < quench else idle + 1
            if stepped:
                origin, target = signed(walk.cell[unit]), signed(walk.cell[partner])
                for side in range(2 if partner < walk.units else 1):
                    shift(tables, ledger, walk, partner if side else unit, origin if side else target)
                settle(tables, walk)
    return caught


@allocation_free
def explore(
    tables: Tables,
    ledger: Ledger,
    walk: Struct,
    sieve: Struct,
    designs: Labels,
    catch: Labels,
    halt: Bools,
    work: float,
) -> tuple[int, int]:
    """Sieve the neighbours of each design while work and room last. Returns designs done and caught."""
    caught = 0
    for row in range(len(designs)):
        place(tables, ledger, walk, designs, row)
        if row == 0:
            walk.work = 0
        for unit in range(walk.units):
            if halt[0]:
                return row, caught
            scan(tables, ledger, walk, unit, tables.paired)
            walk.work += 2 * (walk.units + walk.cells - unit)
            for partner in range(unit + 1, walk.units + walk.cells):
                f1, f2, f3 = walk.next_f1[partner], walk.next_f2[partner], walk.next_f3[partner]
                if walk.next_faults[partner] > 0 or not passes(sieve, walk, f1, f2, f3):
                    continue
                if clashes_after(tables, ledger, walk, unit, partner) > 0:
                    continue
                bound, f1 = f1, exact_f1(tables, ledger, walk, unit, partner, tables.paired)
                if f1 == bound or passes(sieve, walk, f1, f2, f3):
                    if caught == len(catch):
                        return row, caught
                    add(sieve, f1, f2, f3)
                    write(walk, catch, caught)
                    catch[caught, unit] = walk.cell[partner]
                    if partner < walk.units:
                        catch[caught, partner] = walk.cell[unit]
                    caught += 1
                    walk.work += _CATCH_WORK
        if walk.work > work:
            return row + 1, caught
    return len(designs), caught
