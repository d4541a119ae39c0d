"""The kernel that anneals cells and allocation together, each part in one lot.

A step may go to a pool that has no room for it, or no machine, at a price. While the price is about that of sending
the excess pieces to another cell, machines and parts can move one at a time and draw each other along. The price
then rises, until hardly any excess is left.
"""

import math
from typing import NamedTuple

from moga_core.allocation import proposals, sums
from moga_core.allocation.proposals import below, uniform
from moga_core.allocation.state import State
from moga_core.arrays import Bools
from moga_core.compiled import allocation_free, inlined

_LEVELS = 100  # Of temperature. The last few are at zero.
_FROZEN_LEVELS = 4
_EXCHANGE_CHANCE = 0.6  # Of a machine that moves taking another's place.
_LEAST_MACHINE_SHARE = 0.1  # Of their usual trials, which machines get once they have stopped moving.
_FEW_STEPS = 120  # With so few, a run passes through better designs than it ends on, and the best is remembered.
_NO_FAMILY = 3.0  # A cell without any part lacks so many least families more.
_LAST_KNEE_DISTANCE = 0.1
_HOURS_PRICE_STEP, _HOURS_PRICE_RANGE = 1.25, 30.0

Three = tuple[float, float, float]


class Costs(NamedTuple):
    """What is minimised: `linear` x F, plus the length of `distance` x (F - `ideal`), plus a price on each fault."""

    linear: Three
    distance: Three
    ideal: Three
    extra: float  # Of a unit of work that a slower alternative adds.
    stranded: float  # Of a piece in a cell without its machine.
    split: float  # Of each pool with an excess, since a part will have to be split for it.
    lacking: float  # Of each piece that a cell's family lacks of `least_family`.
    least_family: float
    hours: float  # At first, of an hour that a piece spends in the shop, beyond `most_hours` for all pieces together.
    most_hours: float
    move_wait: float
    team_size: int


class Schedule(NamedTuple):
    """Pairs are first and last values."""

    temperatures: tuple[float, float]
    price_factors: tuple[float, float]
    first_strictness: float
    work: int
    machine_chance: float
    followers_chance: float  # Of a machine's move taking steps along, which costs as many steps as it has.
    by_route: bool
    sizes: tuple[int, int]
    budget: int


@allocation_free
def anneal(state: State, costs: Costs, schedule: Schedule, halt: Bools) -> float:
    """Change `state`, in which only `option` and `cell` of the steps and `cell` of the units need be right.

    Returns the hours that all pieces then spend in the cells, if those have a price.
    """
    is_timed = costs.hours > 0
    sums.count_afresh(state, schedule.by_route, is_timed)
    hot, cold = schedule.temperatures
    low, high = schedule.price_factors
    machine_share, hours_price = 1.0, costs.hours
    remembers, least = len(state.steps) <= _FEW_STEPS and not is_timed, math.inf
    for level in range(_LEVELS):
        along = min(level / (_LEVELS - _FROZEN_LEVELS), 1.0)
        temperature = hot * (cold / hot) ** along if along < 1 else 0.0
        price = low * (high / low) ** (along * along)
        strictness = max(along * along, schedule.first_strictness)
        ease = _LAST_KNEE_DISTANCE**strictness, min(price, 1.0)
        sums.settle_all(state, is_timed, ease)
        if costs.most_hours > 0:
            hours_price = _next_hours_price(state, costs, hours_price, along)
        cost, done = _cost(state, costs, price, strictness, hours_price), 0
        machine_chance, have_machines_moved = machine_share * schedule.machine_chance, False
        while done < schedule.work // _LEVELS and not halt[0]:
            done += 1
            sums.begin_trial(state)
            unit = other = -1
            origin = target = count = 0
            if uniform(state) < machine_chance:
                unit, target = below(state, len(state.units)), below(state, len(state.cells))
                origin = state.units[unit].cell
                if uniform(state) < _EXCHANGE_CHANCE:
                    other = below(state, len(state.units))
                    target = state.units[other].cell
                    if state.units[other].kind == state.units[unit].kind:
                        continue
                if origin == target:
                    continue
                if not proposals.is_allowed(state, unit, other, target, schedule.sizes, schedule.budget):
                    continue
                count = _move_machines(state, unit, other, target, uniform(state) < schedule.followers_chance)
            elif len(state.steps):
                count = proposals.rerouting(state)
                if count == 0:
                    continue
            done += count // 4
            sums.reroute(state, count, schedule.by_route, is_timed)
            sums.settle(state, is_timed, ease)
            new = _cost(state, costs, price, strictness, hours_price)
            rise = new - cost
            if rise <= 0 or (rise < 20 * temperature and rise < -temperature * math.log(uniform(state))):
                cost = new
                have_machines_moved |= unit >= 0
                sums.keep(state)
                if remembers and cost < least:
                    least = _remember_if_best(state, _cost(state, costs, high, 1.0, 0.0), least)
            else:
                sums.undo(state, count)
                if unit >= 0:
                    state.units[unit].cell = origin
                if other >= 0:
                    state.units[other].cell = target
        if have_machines_moved:
            machine_share = min(2 * machine_share, 1.0)
        else:
            machine_share = max(machine_share / 2, _LEAST_MACHINE_SHARE)
    if least < math.inf:
        _recall(state)
    return _hours(state, costs)


@allocation_free
def _remember_if_best(state: State, cost: float, least: float) -> float:
    """Returns the least cost so far."""
    if cost >= least:
        return least
    for step in state.steps:
        step.best_option, step.best_cell = step.option, step.cell
    for unit in state.units:
        unit.best_cell = unit.cell
    return cost


@allocation_free
def _recall(state: State) -> None:
    for step in state.steps:
        step.option, step.cell = step.best_option, step.best_cell
    for unit in state.units:
        unit.cell = unit.best_cell


@inlined
def _move_machines(state: State, unit: int, other: int, target: int, with_followers: bool) -> int:
    """Returns the number of steps that are proposed to follow."""
    origin, count = state.units[unit].cell, 0
    sums.move_unit(state, unit, target)
    if other >= 0:
        sums.move_unit(state, other, origin)
    if with_followers:
        count = proposals.followers(state, unit, origin, count)
        if other >= 0:
            count = proposals.followers(state, other, target, count)
    return count


@inlined
def _next_hours_price(state: State, costs: Costs, price: float, along: float) -> float:
    """It rises while the design is too slow and falls while it is not, and so finds the price that holds the limit."""
    if _hours(state, costs) > costs.most_hours:
        if along > 0.9:
            return price * _HOURS_PRICE_STEP**2
        return min(price * _HOURS_PRICE_STEP, costs.hours * _HOURS_PRICE_RANGE**along)
    return max(price / _HOURS_PRICE_STEP, costs.hours / _HOURS_PRICE_RANGE)


@inlined
def _hours(state: State, costs: Costs) -> float:
    """A move waits on its way to another cell, and also inside a cell that is too large for one team."""
    waiting_moves = state.totals[0].crossing
    for cell in range(len(state.cells)):
        if state.cells[cell].size > costs.team_size:
            waiting_moves += state.cells[cell].inner
    return state.totals[0].delay + costs.move_wait * waiting_moves


@inlined
def _cost(state: State, costs: Costs, price: float, strictness: float, hours_price: float) -> float:
    """Splits and small families count in full only at the end, since earlier they would bar the way."""
    totals, cells = state.totals[0], state.cells
    within = means = squares = lacking = 0.0
    for number in range(len(cells)):
        cell = cells[number]
        mean = cell.total / cell.size
        within += cell.squares - mean * cell.total
        means += mean
        squares += mean * mean
        lacking += max(costs.least_family - cell.family, 0.0)
        if cell.family <= 1e-9 * costs.least_family:
            lacking += _NO_FAMILY * costs.least_family
    values = (totals.moves, within, squares - means * means / len(cells))
    cost = costs.extra * totals.extra + price * totals.excess + costs.stranded * totals.stranded
    cost += strictness * (costs.split * totals.crowded + costs.lacking * lacking)
    distance = 0.0
    for objective in range(3):
        cost += costs.linear[objective] * values[objective]
        gap = costs.distance[objective] * max(values[objective] - costs.ideal[objective], 0.0)
        distance += gap * gap
    if hours_price > 0:
        cost += hours_price * max(_hours(state, costs) - costs.most_hours, 0.0)
    return cost + math.sqrt(distance)
