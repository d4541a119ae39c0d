"""Small job shops as plain data, and answers for them that share nothing with the engine."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise, permutations, product

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from moga_core import Plant, Rules
from moga_core.model.plant import Alternatives
from tests.support import partitions


@dataclass
class Shop:
    """A route is a list of steps, and a step maps work centres to times, the primary first."""

    centres: dict  # Each one's machines.
    available: dict | None
    routes: dict
    volumes: dict
    today: dict

    def plant(self):
        steps = [(part, *next(iter(step.items()))) for part, route in self.routes.items() for step in route]
        plant = Plant.from_steps(steps, self.volumes)
        others = [
            (place, plant.machines.index(centre), time)
            for place, step in enumerate(step for route in self.routes.values() for step in route)
            for centre, time in list(step.items())[1:]
        ]
        plant = replace(plant, alternatives=Alternatives(*map(np.array, zip(*others, strict=True))) if others else None)
        plant = plant.with_members(self.centres).with_current(self.today)
        return replace(plant, available=self.available and [self.available[name] for name in plant.machines])


def two_lines(hours=100.0):
    routes = {"Shaft": [{"Saw": 1.0}, {"Lathe": 1.0}], "Block": [{"Saw": 1.0}, {"Mill": 1.0}]}
    centres = {"Saw": ["Saw #1", "Saw #2"], "Lathe": ["Lathe"], "Mill": ["Mill"]}
    today = {"Saw #1": "East", "Saw #2": "West", "Lathe": "West", "Mill": "West"}
    available = {"Saw #1": hours, "Saw #2": hours, "Lathe": 200.0, "Mill": 200.0}
    return Shop(centres, available, routes, {"Shaft": 120, "Block": 40}, today)


def random_shop(seed, counts=(2, 2, 1, 1), parts=5, alternatives=0.2):
    """Loads of about 60 to 110% under even sharing. One shop in four has no available times."""
    rng = np.random.default_rng(seed)
    names = ["Saw", "Lathe", "Mill", "Drill", "Hone", "Press"][: len(counts)]
    centres = {c: [c] if n == 1 else [f"{c} #{i + 1}" for i in range(n)] for c, n in zip(names, counts, strict=True)}
    routes = {f"P{j}": [str(c) for c in rng.choice(names, rng.integers(2, 4))] for j in range(parts)}
    for centre in names:
        if not any(centre in route for route in routes.values()):
            routes[f"P{rng.integers(parts)}"].append(centre)

    def step(centre):
        times = {centre: round(float(rng.uniform(1, 5)), 1)}
        if rng.random() < alternatives:
            times.setdefault(str(rng.choice(names)), round(float(rng.uniform(2, 7)), 1))
        return times

    routes = {part: [step(centre) for centre in route] for part, route in routes.items()}
    volumes = {part: int(rng.integers(5, 100)) for part in routes}
    work = _primary_work(routes, volumes)
    available = {}
    for centre, machines in centres.items():
        each = work[centre] / len(machines) / rng.uniform(0.6, 1.1)
        available |= {name: round(each * rng.choice([1, 1, 1, 1.5]), 1) for name in machines[:1]}
        available |= {name: round(each, 1) for name in machines[1:]}
    today = {name: f"Bay {rng.integers(2)}" for name in available}
    return Shop(centres, available if seed % 4 else None, routes, volumes, today)


def random_rules(seed, shop):
    """A mix of every kind of rule. They may contradict each other."""
    rng = np.random.default_rng([seed, 2])
    centres = [str(name) for name in rng.permutation(list(shop.centres))]
    leave_out = [centres.pop()] * (rng.random() < 0.2)
    machines = [name for centre in centres for name in shop.centres[centre]]

    def sometimes(chance, names, amount):
        return [[str(name) for name in rng.choice(names, amount, replace=False)]] * (rng.random() < chance)

    return Rules(
        cells=int(rng.choice([2, 2, 3])),
        min_size=int(rng.integers(1, 3)),
        max_size=4,
        leave_out=leave_out,
        together=sometimes(0.2, machines, 2),
        apart=sometimes(0.3, machines, 2),
        fixed=sum(sometimes(0.3, machines, 2), []),  # noqa: RUF017
        keep_whole=sum(sometimes(0.2, centres, 1), []),  # noqa: RUF017
        max_relocations=int(rng.integers(1, 4)) if rng.random() < 0.3 else None,
        moves=str(rng.choice(["cells", "route"])),
        max_load=float(rng.choice([1, 1, 0.85])),
    )


class Checker:
    """For a shop under rules that neither buy machines nor make any interchangeable."""

    def __init__(self, shop, rules):
        self.shop, self.rules = shop, rules
        self.centres = {c: machines for c, machines in shop.centres.items() if c not in rules.leave_out}
        self.centre_of = {name: centre for centre, machines in self.centres.items() for name in machines}
        self.capacity = shop.available or dict.fromkeys(self.centre_of, 1.0)
        self.routes = {
            part: [
                {c: t for c, t in step.items() if c in self.centres}
                for step in route
                if next(iter(step)) in self.centres
            ]
            for part, route in shop.routes.items()
        }
        work = _primary_work(self.routes, shop.volumes)
        even = {c: work[c] / sum(self.capacity[name] for name in machines) for c, machines in self.centres.items()}
        floor = rules.max_load if shop.available else max(even.values())
        self.limits = {centre: max(floor, load) for centre, load in even.items()}

    def check(self, result, design):
        """Assert that a design obeys the rules and limits, and has the objectives and loads that it claims."""
        cell = dict(zip(design.machines, design.cells, strict=True))
        assert self.obeys(cell)
        work, shares, moves = Counter(), Counter(), 0.0
        for part, share, pools in result.lots(design):
            pieces = share * self.shop.volumes[part]
            shares[part] += share
            for step, pool in zip(self.routes[part], pools, strict=True):
                centre = self.centre_of[pool[0]]
                assert set(pool) == {name for name in self.centres[centre] if cell[name] == cell[pool[0]]}
                for name in pool:
                    work[name] += pieces * step[centre] * self.capacity[name] / sum(map(self.capacity.get, pool))
            moves += pieces * self._moves([cell[pool[0]] for pool in pools])
        assert shares == pytest.approx(dict.fromkeys(self.routes, 1))
        loads = {name: work[name] / self.capacity[name] for name in cell}
        assert result.loads(design) == pytest.approx(loads)
        assert all(load <= self.limits[self.centre_of[name]] * (1 + 1e-7) for name, load in loads.items())
        means = {c: np.mean([loads[name] for name in cell if cell[name] == c]) for c in set(cell.values())}
        within = sum((loads[name] - means[cell[name]]) ** 2 for name in cell)
        between = np.var(list(means.values())) * len(means)
        assert design.objectives == pytest.approx((moves, within, between), rel=1e-7, abs=1e-9)

    def obeys(self, cell):
        rules, sizes = self.rules, Counter(cell.values())
        least, most = rules.sizes(len(cell))
        together = [*rules.together, *(self.centres[centre] for centre in rules.keep_whole)]
        moved = self.relocations(cell)
        return (
            len(sizes) == rules.cells
            and all(least <= size <= most for size in sizes.values())
            and all(len({cell[name] for name in group}) == 1 for group in together)
            and all(cell[one] != cell[other] for one, other in rules.apart)
            and moved is not None
            and (rules.max_relocations is None or moved <= rules.max_relocations)
        )

    def relocations(self, cell):
        """The fewest over every naming of the cells; None if a fixed machine would move."""
        numbers, homes = sorted(set(cell.values())), sorted(set(self.shop.today.values()))
        options = []
        for naming in permutations(homes + [None] * len(numbers), len(numbers)):
            moved = {name for name in cell if naming[numbers.index(cell[name])] != self.shop.today[name]}
            options += [] if moved & set(self.rules.fixed) else [len(moved)]
        return min(options, default=None)

    def designs(self):
        every = (
            dict(zip(self.centre_of, cells, strict=True)) for cells in partitions(len(self.centre_of), self.rules.cells)
        )
        return list(filter(self.obeys, every))

    def fewest_moves(self, cell, least_lot=0.1):
        """For given cells, by a program with a variable for every route; infinite if none keeps the limits."""
        room = defaultdict(float)
        for name, centre in self.centre_of.items():
            room[centre, cell[name]] += self.limits[centre] * self.capacity[name] * (1 + 1e-9)
        rows, columns, costs = [*self.routes, *room], [], []
        for part, route in self.routes.items():
            for pools in product(*([pool for pool in room if pool[0] in step] for step in route)):
                column = Counter({part: 1})
                for step, pool in zip(route, pools, strict=True):
                    column[pool] += step[pool[0]] * self.shop.volumes[part]
                columns.append([column[row] for row in rows])
                costs.append(self.shop.volumes[part] * self._moves([pool[1] for pool in pools]))
        ones = [1] * len(self.routes)
        limits = LinearConstraint(np.transpose(columns), ones + [0] * len(room), [*ones, *room.values()])
        answer = milp(costs, constraints=limits, bounds=Bounds(least_lot, 1), integrality=2 if least_lot else 0)
        return answer.fun if answer.success else np.inf

    def unsplit_objectives(self, cell):
        """F1, F2 and F3, a row for every way to make each part in one lot within the limits."""
        members = defaultdict(list)
        for name, centre in self.centre_of.items():
            members[centre, cell[name]].append(name)
        pools, totals = list(members), np.zeros((1, len(members) + 1))  # Each pool's work, and then the moves.
        for part, route in self.routes.items():
            ways = []
            for chosen in product(*([pool for pool in pools if pool[0] in step] for step in route)):
                way = [sum(s[p[0]] for s, p in zip(route, chosen, strict=True) if p == pool) for pool in pools]
                ways.append([*way, self._moves([pool[1] for pool in chosen])])
            totals = (totals[:, None] + self.shop.volumes[part] * np.array(ways)).reshape(-1, len(pools) + 1)
        loads = totals[:, :-1] / [sum(map(self.capacity.get, members[pool])) for pool in pools]
        is_allowed = (loads <= [self.limits[centre] * (1 + 1e-9) for centre, _ in pools]).all(axis=1)
        by_cell = [
            loads[:, [pools.index((self.centre_of[name], number)) for name in cell if cell[name] == number]]
            for number in set(cell.values())
        ]
        within = sum(own.var(axis=1) * own.shape[1] for own in by_cell)
        between = np.var([own.mean(axis=1) for own in by_cell], axis=0) * len(by_cell)
        return np.column_stack([totals[:, -1], within, between])[is_allowed]

    def _moves(self, cells):
        return sum(a != b for a, b in pairwise(cells)) if self.rules.moves == "route" else max(len(set(cells)) - 1, 0)


def _primary_work(routes, volumes):
    work = Counter()
    for part, route in routes.items():
        for step in route:
            centre, time = next(iter(step.items()))
            work[centre] += time * volumes[part]
    return work
