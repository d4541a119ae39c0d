"""Independent answers and small plants for the tests."""

import csv
import os
from itertools import count, pairwise, permutations
from pathlib import Path

import numpy as np
import pytest

from moga_core.engines.feasible import first_design
from moga_core.errors import RulesError
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules

ROOT = Path(__file__).resolve().parent.parent
PAPER = ROOT / "data" / "paper"
SHARED = ROOT.parent / "shared"


def shared(relative):
    path = SHARED / relative
    if not path.exists():
        pytest.skip(f"../shared/{relative} is not here")
    return path


def need(found, what):
    """Skip where a tool is missing, except in CI, which has installed it."""
    if not found:
        (pytest.fail if os.environ.get("MOGA_REQUIRE_TOOLS") == "1" else pytest.skip)(f"{what} is not installed")
    return found


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def paper_plant(number):
    """One of the paper's problems, read without the product's reader."""
    rows = [[float(value or 0) for value in list(row.values())[1:]] for row in rows_of(PAPER / f"problem{number}.csv")]
    return Plant.from_matrix(rows[:-1], rows[-1])


def random_plant(seed, machines=7, parts=10, today_cells=0):
    """A small plant with ordered routes, repeat visits and, if asked, a layout for today."""
    rng = np.random.default_rng(seed)
    visits = [(int(rng.integers(parts)), i) for i in range(machines)]
    visits += [(j, int(i)) for j in range(parts) for i in rng.integers(machines, size=rng.integers(1, 4))]
    plant = Plant.from_steps(
        [(f"P{j + 1}", f"M{i + 1}", round(float(rng.uniform(0.5, 9)), 1)) for j, i in visits],
        {f"P{j + 1}": int(rng.integers(1, 200)) for j in range(parts)},
    )
    if today_cells:
        return plant.with_current({name: f"Bay {rng.integers(today_cells)}" for name in plant.machines})
    return plant


def random_case(seed, machines=7):
    """A plant and a random mix of every kind of rule, which some design obeys."""
    return _first_case(seed, machines, is_feasible=True)


def contradictory_case(seed, machines=7):
    """A plant and a random mix of rules that no design obeys."""
    return _first_case(seed, machines, is_feasible=False)


def _first_case(seed, machines, is_feasible):
    cases = (_any_case(np.random.default_rng([seed, 1, attempt]), seed, machines) for attempt in count())
    return next(case for case in cases if _has_design(*case) == is_feasible)


def _has_design(plant, rules):
    """By brute force. Where that is too slow the product is asked, and its design is checked."""
    size = len(kept_machines(plant, rules))
    if size <= 8:
        return any(obeys(plant, rules, design) for design in partitions(size, rules.cells))
    try:
        return obeys(plant, rules, first_design(Problem(plant, rules)))
    except RulesError:
        return False


def _any_case(rng, seed, machines):
    plant = random_plant(seed, machines, today_cells=int(rng.integers(1, 5)))
    names = [str(name) for name in rng.permutation(plant.machines)]
    leave_out = [names.pop()] if rng.random() < 0.3 else []

    def some(amount):
        return [str(name) for name in rng.choice(names, amount, replace=False)]

    return plant, Rules(
        cells=int(rng.integers(2, 5)),
        min_size=int(rng.choice([1, 1, 2])),
        max_size=int(rng.integers(3, machines + 1)),
        together=[some(int(rng.choice([2, 2, 3]))) for _ in range(rng.choice([0, 0, 1, 2]))],
        apart=[some(2) for _ in range(rng.choice([0, 0, 1, 3]))],
        leave_out=leave_out,
        fixed=some(int(rng.choice([0, 0, 1, 2, 3]))),
        max_relocations=int(rng.integers(0, 5)) if rng.random() < 0.4 else None,
        moves=str(rng.choice(["cells", "route"])),
    )


def partitions(machines, cells, prefix=()):
    """Every design, as cells counted from 0 in the order of their first machine."""
    used = max(prefix, default=-1) + 1
    if len(prefix) == machines:
        if used == cells:
            yield prefix
        return
    for cell in range(min(used + 1, cells)):
        yield from partitions(machines, cells, (*prefix, cell))


def kept_machines(plant, rules):
    return [name for name in plant.machines if name not in rules.leave_out]


def plain_objectives(plant, rules, design):
    """F1, F2 and F3 straight from their formulas."""
    cell = dict(zip(kept_machines(plant, rules), design, strict=True))
    load, moves = dict.fromkeys(cell, 0.0), 0.0
    for j, volume in enumerate(plant.volumes):
        route = []
        for step in range(plant.starts[j], plant.starts[j + 1]):
            i = plant.step_machines[step]
            if (name := plant.machines[i]) in cell:
                route.append(cell[name])
                load[name] += plant.piece_times[step] * volume / (1 if plant.available is None else plant.available[i])
        crossings = sum(a != b for a, b in pairwise(route))
        moves += volume * (crossings if rules.moves == "route" else max(len(set(route)) - 1, 0))
    members = {c: [load[name] for name in cell if cell[name] == c] for c in set(design)}
    mean = {c: sum(loads) / len(loads) for c, loads in members.items()}
    overall = sum(mean.values()) / len(mean)
    within = sum((load[name] - mean[cell[name]]) ** 2 for name in cell)
    return moves, within, sum((value - overall) ** 2 for value in mean.values())


def plain_relocations(plant, rules, design):
    """The fewest machines that move, over every naming of the cells; None if a fixed machine would."""
    names = kept_machines(plant, rules)
    today = [plant.current[plant.machines.index(name)] for name in names]
    cells, fewest = max(design) + 1, None
    homes = sorted(set(today))
    for naming in permutations(homes + [None] * (cells - len(homes)), cells):
        moved = {name for name, cell, home in zip(names, design, today, strict=True) if naming[cell] != home}
        if not moved & set(rules.fixed) and (fewest is None or len(moved) < fewest):
            fewest = len(moved)
    return fewest


def obeys(plant, rules, design):
    """Whether a design, with cells counted from 0, keeps every rule."""
    design = [int(cell) for cell in design]
    cell = dict(zip(kept_machines(plant, rules), design, strict=True))
    least, most = rules.sizes(len(cell))
    if set(design) != set(range(rules.cells)) or any(not least <= design.count(c) <= most for c in set(design)):
        return False
    if any(len({cell[name] for name in group}) > 1 for group in rules.together):
        return False
    if any(len({cell[name] for name in group}) < len(group) for group in rules.apart):
        return False
    if not rules.fixed and rules.max_relocations is None:
        return True
    moved = plain_relocations(plant, rules, design)
    return moved is not None and (rules.max_relocations is None or moved <= rules.max_relocations)


def brute_force(plant, rules):
    """Every design that obeys the rules, and its objectives."""
    designs = [d for d in partitions(len(kept_machines(plant, rules)), rules.cells) if obeys(plant, rules, d)]
    return designs, np.array([plain_objectives(plant, rules, design) for design in designs]).reshape(-1, 3)


def plain_front(values):
    """The distinct non-dominated rows, sorted, with differences under 1e-10 of a column's top ignored."""
    top = np.abs(values).max(axis=0)
    rounded, first = np.unique(np.round(values / np.where(top > 0, top, 1) + 1.234e-11, 10), axis=0, return_index=True)
    return values[[row for row, point in zip(first, rounded, strict=True) if (rounded <= point).all(axis=1).sum() == 1]]
