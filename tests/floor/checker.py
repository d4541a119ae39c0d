"""Floors for the tests, and answers about them that share no code with the planners."""

import math
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import combinations, combinations_with_replacement, pairwise, permutations, product

import numpy as np

from moga_core.designs.floor_plan import plan_grouping
from moga_core.designs.grouping import Grouping
from moga_core.engines.job import Job
from moga_core.floor.settings import FloorSettings
from moga_core.model.labels import labels_of
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules
from moga_core.model.site import Site

SLACK = 1e-6


def plant_of(routes, volumes=None, today=None, **site):
    """Machines are letters, and a route is a word. Facts of the site are in the order of the alphabet."""
    plant = Plant.from_steps([(route, machine, 1) for route in routes for machine in route], volumes)
    order = [sorted(plant.machines).index(machine) for machine in plant.machines]
    if site:
        facts = {name: np.broadcast_to(values, len(order))[order] for name, values in site.items()}
        plant = replace(plant, site=replace(Site.unknown(len(order)), **facts))
    return plant if today is None else plant.with_current({m: f"Bay {n}" for n, cell in enumerate(today) for m in cell})


def grouped(plant, cells, **rules):
    """`cells` lists each cell's machines. Those in none are shared stations."""
    cell = {machine: number for number, machines in enumerate(cells) for machine in machines}
    shared = [machine for machine in plant.machines if machine not in cell]
    problem = Problem(plant, Rules(len(cells), leave_out=shared, **rules))
    return Grouping(problem, labels_of(cell[machine] for machine in problem.cell_plant.machines))


def planned(grouping, rates=None, effort=0.3, **settings):
    return plan_grouping(grouping, FloorSettings(**settings), rates, Job(effort=effort, workers=1))


def random_floor(seed, machines, cells, shared=0, fixed=0):
    """A grouping of machines of mixed sizes, in uneven rows where they do not fit everywhere."""
    rng = np.random.default_rng(seed)
    names = [f"M{i}" for i in range(machines)]
    routes = [rng.choice(names, rng.integers(2, 5)) for _ in range(2 * machines)]
    steps = [("all", name, 1) for name in names] + [(f"P{j}", m, 1) for j, route in enumerate(routes) for m in route]
    plant = Plant.from_steps(steps, {part: int(rng.integers(1, 60)) for part, _, _ in steps})
    across, row = math.ceil(math.sqrt(1.5 * machines)), np.arange(machines)
    is_long = (row % across % 2 == 1) & (rng.random(machines) < 0.6)
    sides = rng.choice([2, 2.5], machines)
    site = replace(
        Site.unknown(machines),
        x=4 + 4 * (row % across) + rng.choice([0, 0, 0.25], machines),
        y=4 + 4.5 * (row // across) + rng.choice([0, 0, 0.5], machines),
        width=np.where(is_long, 5, sides),
        depth=np.where(is_long, 2, sides),
        fixed=rng.permutation(machines) < fixed,
        moving_cost=rng.integers(1, 9, machines) * 500,
    )
    order = rng.permutation(names)[shared:].tolist()
    return grouped(replace(plant, site=site), [order[cell::cells] for cell in range(cells)])


def plain_trips(plant):
    """Of an ordered plant of single machines, whose parts go one by one."""
    trips = Counter()
    for j, volume in enumerate(plant.volumes):
        route = [plant.machines[i] for i in plant.step_machines[plant.starts[j] : plant.starts[j + 1]]]
        for pair in pairwise(route):
            trips[pair] += math.ceil(volume)
    return trips


def plain_travel(trips, at):
    return sum(n * (abs(at[a][0] - at[b][0]) + abs(at[a][1] - at[b][1])) for (a, b), n in trips.items())


def gap(one, other):
    """Between two rectangles, each x, y, width and depth; negative where they overlap."""
    return max(abs(one[axis] - other[axis]) - (one[axis + 2] + other[axis + 2]) / 2 for axis in (0, 1))


def fits(rectangles, hall):
    inside = all(r[a + 2] / 2 - SLACK <= r[a] <= hall[a] - r[a + 2] / 2 + SLACK for r in rectangles for a in (0, 1))
    return inside and all(gap(one, other) >= -SLACK for one, other in combinations(rectangles, 2))


def span(points):
    return sum(max(along) - min(along) for along in zip(*points, strict=True))


@cache
def least_span(places, size):
    """Of any so many of the places: the least of the rectangles between them that hold that many."""
    xs, ys = (sorted({place[axis] for place in places}) for axis in (0, 1))
    least = math.inf
    for left, right in combinations_with_replacement(xs, 2):
        for low, high in combinations_with_replacement(ys, 2):
            length = right - left + high - low
            if length < least and sum(left <= x <= right and low <= y <= high for x, y in places) >= size:
                least = length
    return least


@cache
def is_parted(one, other):
    """By the separating axis theorem: the axis is along, or across, the line through some two of the points."""
    for (x, y), (to_x, to_y) in combinations(one | other, 2):
        for u, v in ((to_x - x, to_y - y), (y - to_y, to_x - x)):
            ones, others = ([u * p[0] + v * p[1] for p in points] for points in (one, other))
            if max(ones) < min(others) - SLACK or max(others) < min(ones) - SLACK:
                return True
    return False


def are_compact(cells, places):
    """`cells` has the points of each."""
    cells, places = [frozenset(cell) for cell in cells], frozenset(places)
    if any(span(cell) > 1.5 * least_span(places, len(cell)) + SLACK for cell in cells):
        return False
    return all(is_parted(one, other) for one, other in combinations(cells, 2))


def plain_carried(trips, rectangles, reach=4):
    def between(one, other):
        return sum(max(abs(one[a] - other[a]) - (one[a + 2] + other[a + 2]) / 2, 0) for a in (0, 1))

    return sum(n for (a, b), n in trips.items() if between(rectangles[a], rectangles[b]) > reach + SLACK)


def rectangles_of(plan):
    return {place.machine: (place.x, place.y, place.width, place.depth) for place in plan.places}


def cells_of(plan):
    names = dict.fromkeys(place.cell for place in plan.places if place.cell)
    return [[place.machine for place in plan.places if place.cell == name] for name in names]


def box(rectangles):
    low, high = (
        [pick(r[a] + sign * r[a + 2] / 2 for r in rectangles) for a in (0, 1)] for pick, sign in ((min, -1), (max, 1))
    )
    return (low[0] + high[0]) / 2, (low[1] + high[1]) / 2, high[0] - low[0], high[1] - low[1]


def today_of(plant):
    site = plant.site
    return dict(zip(plant.machines, zip(site.x, site.y, site.width, site.depth, strict=True), strict=True))


def check(plan, plant):
    """What holds on either floor, for a plant of `random_floor`."""
    at, today = rectangles_of(plan), today_of(plant)
    assert list(at) == list(plant.machines)
    assert fits(at.values(), plan.hall)
    assert all(sorted(at[machine][2:]) == sorted(today[machine][2:]) for machine in at)
    assert all(at[machine] == today[machine] for machine, fixed in zip(at, plant.site.fixed, strict=True) if fixed)
    assert all(place.moved for place in plan.places if at[place.machine] != today[place.machine])
    assert math.isclose(plan.travel, plain_travel(plain_trips(plant), at))
    assert math.isclose(plan.today_travel, plain_travel(plain_trips(plant), today))


def every_plan(plant, cells, hall, free=()):
    """The machines that move, the travel and the carried trips of each way to trade places that obeys the rules."""
    today, trips = today_of(plant), plain_trips(plant)
    points = [rectangle[:2] for rectangle in today.values()] + list(free)
    fixed = [machine for machine, is_fixed in zip(today, plant.site.fixed, strict=True) if is_fixed]
    turns = [{today[m][2:]} if m in fixed else {today[m][2:], today[m][:1:-1]} for m in today]
    for chosen in permutations(points, len(today)):
        at = dict(zip(today, chosen, strict=True))
        if all(at[m] == today[m][:2] for m in fixed) and are_compact([map(at.get, cell) for cell in cells], points):
            for sizes in product(*turns):
                rectangles = [point + size for point, size in zip(chosen, sizes, strict=True)]
                if fits(rectangles, hall):
                    after = dict(zip(today, rectangles, strict=True))
                    moved = [m for m in today if after[m] != today[m]]
                    yield moved, plain_travel(trips, at), plain_carried(trips, after)
