"""Shops with like machines, and their handling worked out from every route. It shares no code with the package."""

import csv
import io
import math
from itertools import combinations, pairwise, product
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog

from moga_core import Source, read_plant


class Machine(NamedTuple):
    name: str
    centre: str
    available: float
    cell: str
    x: float
    y: float
    width: float
    depth: float
    moving_cost: float


class Part(NamedTuple):
    """Each step gives the minutes in each work centre that can do it, the primary first."""

    name: str
    volume: int
    carried_at_once: int
    steps: list[dict[str, float]]


def random_shop(seed):
    """Four work centres spread over three bays, with the busiest at 70 to 97% of its time."""
    rng = np.random.default_rng(seed)
    centres = [name for name in "ABCD" for _ in range(rng.integers(1, 4))]
    parts = []
    for number in range(8):
        steps = []
        for centre in [*rng.choice(list("ABCD"), rng.integers(1, 4)), "ABCD"[number % 4]]:
            steps.append({str(centre): float(rng.integers(1, 6))})
            if seed % 2 and rng.random() < 0.2:
                steps[-1].setdefault(str(rng.choice(list("ABCD"))), float(rng.integers(2, 8)))
        parts.append(Part(f"P{number}", int(rng.integers(20, 300)), int(rng.choice([1, 7, 25])), steps))
    machines = []
    for i, place in enumerate(rng.permutation(len(centres)).tolist()):
        each = primary_work(parts, centres[i]) / centres.count(centres[i]) / rng.uniform(0.7, 0.97)
        row, column = divmod(place, 4)
        sizes = rng.choice([2.0, 3.0], 2).tolist()
        at = (3 + 6.5 * column, 3 + 5.0 * row)
        cost = 500.0 * int(rng.integers(1, 9))
        machines.append(
            Machine(f"{centres[i]}-{i}", centres[i], math.ceil(each), f"Bay {place % 3}", *at, *sizes, cost)
        )
    return machines, parts


def plant_from(machines, parts, positions=True):
    """Through files, as a user would give it."""
    headings = ["machine", "work centre", "available (min)", "current cell", "x (m)", "y (m)", "width (m)", "depth (m)"]
    rows = [[*headings, "moving cost", "price"], *([*machine, 9_000] for machine in machines)]
    if not positions:
        rows = [row[:4] + row[6:] for row in rows]
    steps = [
        (part.name, 10 * number, centre, "yes" if rank else "", minutes, part.carried_at_once, part.volume)
        for part in parts
        for number, step in enumerate(part.steps, 1)
        for rank, (centre, minutes) in enumerate(step.items())
    ]
    routings = [("part", "step", "work centre", "alternative", "time (min)", "transfer batch", "volume"), *steps]
    return read_plant(_source("routings.csv", routings), _source("machines.csv", rows))


def as_planned(machines, plan):
    """The machines, with any that are bought, in the plan's cells and places."""
    known = {machine.name: machine for machine in machines}
    last_of = {machine.centre: machine for machine in machines}
    return [
        (known.get(place.machine) or last_of[place.machine.split(" #")[0]])._replace(
            name=place.machine, cell=place.cell or "", x=place.x, y=place.y, width=place.width, depth=place.depth
        )
        for place in plan.places
    ]


def primary_work(parts, centre):
    return sum(part.volume * step[centre] for part in parts for step in part.steps if next(iter(step)) == centre)


def trip(one, other, reach):
    """Whether it is carried, and its metres."""
    along_x, along_y = abs(one.x - other.x), abs(one.y - other.y)
    gap = max(0, along_x - (one.width + other.width) / 2) + max(0, along_y - (one.depth + other.depth) / 2)
    return np.array([gap > reach + 1e-9, along_x + along_y])


def between_pools(one, other, reach):
    if one == other:
        return np.zeros(2)
    weighted = sum(a.available * b.available * trip(a, b, reach) for a, b in product(one, other))
    return weighted / sum(a.available for a in one) / sum(b.available for b in other)


def least_handling(machines, parts, reach=4.0, max_load=0.9, ordered=True):
    """Carried trips and metres of the routing that costs least, where a carried trip is worth 100 m."""
    by_pool = {}
    for machine in machines:
        by_pool.setdefault((machine.centre, machine.cell or machine.name), []).append(machine)
    pools, figures, loads, owners = list(by_pool.values()), [], [], []
    between = [[between_pools(one, other, reach) for other in pools] for one in pools]
    for number, part in enumerate(parts):
        for route in product(*([p for p, pool in enumerate(pools) if pool[0].centre in step] for step in part.steps)):
            a_trip = sum((between[p][q] for p, q in pairwise(route)), np.zeros(2))
            if not ordered:
                a_trip = sum((between[p][q] for p, q in combinations(set(route), 2)), np.zeros(2)) * 2 / len(set(route))
            figures.append(math.ceil(part.volume / part.carried_at_once) * a_trip)
            minutes = [step[pools[p][0].centre] for p, step in zip(route, part.steps, strict=True)]
            loads.append(part.volume * np.bincount(route, minutes, len(pools)))
            owners.append(np.arange(len(parts)) == number)
    room = []
    for pool in pools:
        like = [machine for machine in machines if machine.centre == pool[0].centre]
        even = primary_work(parts, pool[0].centre) / sum(machine.available for machine in like)
        room.append(max(max_load, even) * sum(machine.available for machine in pool))
    answer = linprog(np.dot(figures, [100.003, 1]), np.transpose(loads), room, np.transpose(owners), [1] * len(parts))
    assert answer.success
    return tuple(answer.x @ figures)


def _source(name, rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return Source(name, text.getvalue().encode())
