"""Changes by hand. Each gives a new plan, whose travel and faults follow; to undo one, keep the plan before it."""

from dataclasses import replace

from moga_core.errors import InputError
from moga_core.floor.plan import FloorPlan
from moga_core.floor.settings import Position


def move(plan: FloorPlan, machine: str, x: float, y: float) -> FloorPlan:
    """With the machine's centre at x and y, whatever stands there."""
    return _with_positions(plan, _movable(plan, machine)._replace(x=x, y=y))


def turn(plan: FloorPlan, machine: str) -> FloorPlan:
    """With the machine turned by 90° about its centre."""
    position = _movable(plan, machine)
    return _with_positions(plan, position._replace(turned=not position.turned))


def swap(plan: FloorPlan, one: str, other: str) -> FloorPlan:
    """With each of two machines in the other's place."""
    first, second = _movable(plan, one), _movable(plan, other)
    if first == second:
        raise InputError(f"A swap needs two machines; {first.machine} is named twice.")
    return _with_positions(plan, first._replace(x=second.x, y=second.y), second._replace(x=first.x, y=first.y))


def pin(plan: FloorPlan, machine: str, pinned: bool = True) -> FloorPlan:
    """With the machine held where it stands when the rest is planned again; or, if not `pinned`, let go."""
    position = plan.positions[plan.shop.plant.machine_index(machine)]
    others = [held for held in plan.settings.pins if held.machine != position.machine]
    return replace(plan, settings=replace(plan.settings, pins=[*others, position] if pinned else others))


def _movable(plan: FloorPlan, machine: str) -> Position:
    i = plan.shop.plant.machine_index(machine)
    if plan.shop.fixed[i] and plan.shop.placed[i]:
        raise InputError(f"{plan.shop.machines[i]} is fixed in place, so it cannot be moved or turned.")
    return plan.positions[i]


def _with_positions(plan: FloorPlan, *changed: Position) -> FloorPlan:
    """A pin goes with its machine."""
    new = {position.machine: position for position in changed}
    layout = replace(plan.layout, positions=tuple(new.get(old.machine, old) for old in plan.positions), edited=True)
    settings = replace(plan.settings, pins=[new.get(old.machine, old) for old in plan.settings.pins])
    return FloorPlan(plan.shop, settings, layout)
