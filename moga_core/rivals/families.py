"""The part families that give a design its greatest grouping efficacy."""

from typing import NamedTuple

import numpy as np

from moga_core.arrays import Ints, Labels, starts_of
from moga_core.compiled import kernel
from moga_core.model.measures import efficacy
from moga_core.model.plant import Plant

_FAR = 2**62


class Side(NamedTuple):
    """Each part's machines, or each machine's parts: item i has `visits[starts[i]:starts[i + 1]]`."""

    starts: Ints
    visits: Ints


class Incidence(NamedTuple):
    """The 0/1 table of operations, read both ways."""

    machines: Side
    parts: Side

    @classmethod
    def of(cls, plant: Plant) -> "Incidence":
        parts, machines, _ = plant.operations
        by_machine = parts[np.argsort(machines, kind="stable")]
        return cls(
            Side(starts_of(np.bincount(machines, minlength=len(plant.machines))), by_machine),
            Side(starts_of(np.bincount(parts, minlength=len(plant.parts))), machines),
        )


def best_families(plant: Plant, labels: Labels) -> Ints:
    """Each part's cell, in the numbers of `labels`, such that efficacy is greatest. The answer is exact.

    As in the published benchmarks, every cell gets a part, and every part a family, even one that visits no
    machine. With fewer parts than cells, no two parts share a cell.
    """
    numbers, cells = np.unique(labels, return_inverse=True)
    families = fit_families(Incidence.of(plant), cells.astype(np.int64), len(numbers))[0]
    return numbers[families].astype(np.int64)


def best_efficacy(plant: Plant, labels: Labels) -> float:
    """The grouping efficacy of a design with its `best_families`."""
    return efficacy(plant, labels, best_families(plant, labels))


def fit_families(
    incidence: Incidence, cells: Ints, count: int, guess: tuple[int, int] = (0, 1)
) -> tuple[Ints, tuple[int, int]]:
    """The best families, and their efficacy as a fraction. A `guess` near it saves a step or two.

    This is Dinkelbach's method: each step is best at the last one's efficacy, until that rises no more.
    """
    families = np.empty(max(len(incidence.parts.starts) - 1, count), dtype=np.int64)
    reached = guess
    while True:
        last, reached = reached, assign(incidence.parts, incidence.machines, cells, count, *reached, families)
        if reached[0] * last[1] == last[0] * reached[1]:
            return families[: len(incidence.parts.starts) - 1], reached


@kernel
def assign(
    side: Side, across: Side, placed: Ints, count: int, inside: int, total: int, chosen: Ints
) -> tuple[int, int]:
    """Fill `chosen` with the cells that suit one side best, given those `placed` across; return the efficacy.

    An efficacy of `inside / total` is beaten exactly when the items' worths add up to more than they did: an
    operation inside is worth `total`, and a void costs `inside`. Whole numbers keep that exact. Every cell
    gets an item; entries of `chosen` past the last are blanks, worth nothing anywhere, to fill spare cells.
    """
    starts, visits = side
    items = len(starts) - 1
    sizes, held, tally = np.zeros(count, np.int64), np.zeros(count, np.int64), np.zeros(count, np.int64)
    worth = np.zeros(len(chosen), np.int64)
    for cell in placed:
        sizes[cell] += 1
    smallest = 0
    for cell in range(count):
        if sizes[cell] < sizes[smallest]:
            smallest = cell
    for cell in range(count):
        tally[cell] = -inside * sizes[cell]
    for item in range(items):
        first, last = np.uint64(starts[item]), np.uint64(starts[item + 1])  # Unsigned skips a sign test.
        best, most = smallest, tally[smallest]
        for visit in range(first, last):
            cell = placed[np.uint64(visits[visit])]
            tally[np.uint64(cell)] += inside + total
            value = tally[np.uint64(cell)]
            best = cell if value > most else best
            most = max(most, value)
        for visit in range(first, last):
            tally[np.uint64(placed[np.uint64(visits[visit])])] -= inside + total
        chosen[item], worth[item] = best, most
        held[best] += 1
    for blank in range(items, len(chosen)):
        chosen[blank] = smallest
        held[smallest] += 1
    _cover(across, placed, sizes, held, inside, total, items, chosen, worth)

    earned = area = 0
    for item in range(items):
        earned += worth[item]
        area += sizes[chosen[item]]
    within = (earned + inside * area) // (inside + total)
    return within, max(len(visits) + area - within, 1)


@kernel
def _cover(
    across: Side,
    placed: Ints,
    sizes: Ints,
    held: Ints,
    inside: int,
    total: int,
    items: int,
    chosen: Ints,
    worth: Ints,
) -> None:
    """Give each empty cell an item at the least loss, by the shortest chain from a cell with one to spare.

    This is the Hungarian method on costs worked out as needed: a table of them may not fit in memory.
    """
    count = len(sizes)
    scratch = np.zeros((6, count), np.int64)
    bonus, loss, done, mover, mover_worth, taker = (
        scratch[0], scratch[1], scratch[2], scratch[3], scratch[4], scratch[5],
    )  # fmt: skip
    offer = np.zeros(len(chosen), np.int64)
    for empty in range(count):
        if held[empty]:
            continue
        for cell in range(count):
            loss[cell], done[cell] = _FAR, 0
        loss[empty], reached = 0, empty
        while held[reached] < 2:
            done[reached] = 1
            for item in range(items):
                offer[item] = -inside * sizes[reached]
            for member in range(len(placed)):
                if placed[member] == reached:
                    for visit in range(across.starts[member], across.starts[member + 1]):
                        offer[across.visits[visit]] += inside + total
            so_far = loss[reached] - bonus[reached]
            for item in range(len(chosen)):
                cell = chosen[item]
                through = so_far + worth[item] + bonus[cell] - offer[item]
                if through < loss[cell] and not done[cell]:
                    loss[cell], mover[cell], mover_worth[cell], taker[cell] = (
                        through,
                        item,
                        offer[item],
                        reached,
                    )
            least = _FAR
            for cell in range(count):
                if not done[cell] and (loss[cell] < least or (loss[cell] == least and held[cell] > 1)):
                    least, reached = loss[cell], cell
        for cell in range(count):
            if done[cell]:
                bonus[cell] += loss[reached] - loss[cell]
        held[reached] -= 1
        held[empty] = 1
        while reached != empty:
            item = mover[reached]
            chosen[item], worth[item] = taker[reached], mover_worth[reached]
            reached = taker[reached]
