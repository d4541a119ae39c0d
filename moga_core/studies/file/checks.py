"""Whether a stored result is one that its plant and rules could have given. Nothing here searches."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from pydantic import ValidationError

from moga_core.arrays import Bools, Floats
from moga_core.decide.result import Result, values_of
from moga_core.decide.topsis import Yardstick
from moga_core.errors import InputError, TooLarge
from moga_core.model.checks import SMALLEST
from moga_core.model.choices import with_bought
from moga_core.model.front import front_rows
from moga_core.model.labels import canonical, first_of_each
from moga_core.model.objectives import NAMES
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules
from moga_core.studies.file import schema
from moga_core.studies.records.allocations import size_of
from moga_core.studies.records.designs import check_allocation, check_obeys
from moga_core.studies.records.faults import fault, require
from moga_core.studies.records.fields import AllocationRecord
from moga_core.words import count

MAX_RULE_NAMES = 10_000
MAX_PAIRS = 250_000
MAX_WORK = 10**10  # Designs x steps; see `check_work`.
MAX_ALLOCATED = 5 * 10**7  # Steps of all allocations, which take 8 bytes each in memory.
_STEPS_EACH = 2_000  # What checking an allocation costs, however small it is.
_ROUNDING = 1e-9
_IMPOSSIBLE = "No design of this plant can have such objectives."


def check_rules(plant: Plant, rules: Rules) -> None:
    """Refuse, before a Problem is built, the rules over which building it would take long."""
    groups = (*rules.together, *rules.apart, *rules.interchangeable, rules.leave_out, rules.fixed, rules.keep_whole)
    names = [name for group in groups for name in group]
    if len(names) > MAX_RULE_NAMES:
        raise TooLarge(f"The rules name machines {len(names):,} times; the limit is {MAX_RULE_NAMES:,}.")
    _check_known(plant, rules.add)
    shop, _ = with_bought(plant, rules.add)
    _check_known(shop, names)
    sizes = [np.array([len(shop.machines_of(name)) for name in group]) for group in rules.apart]
    pairs = sum(int(each.sum() ** 2 - each @ each) // 2 for each in sizes if each.max() > 1)
    if pairs > MAX_PAIRS:
        raise TooLarge(f"The rules keep {pairs:,} pairs of work centres' machines apart; the limit is {MAX_PAIRS:,}.")


def _check_known(plant: Plant, names: Iterable[str]) -> None:
    known = {*plant.machines, *plant.work_centres}
    known |= {name.casefold() for name in known}
    for name in names:
        if name not in known and name.strip().casefold() not in known:
            raise InputError(f"There is no machine called '{name}'.")


def check_work(problem: Problem, stored: schema.AnyStudy) -> None:
    """Every design is scored again, so a small file could otherwise keep a server busy for minutes."""
    in_answers = list(_objects_in([answer.record for _, answer in stored.placed_answers().values()]))
    designs = len(stored.result.front.cells) + sum("cells" in each for each in in_answers)
    # What testing the rules costs, in the time that scoring one step of one design takes.
    steps = len(problem.cell_plant.step_machines)
    steps += sum(2_000 + 100 * len(group) for group in (*problem.together, *problem.apart))
    if problem.budget is not None or problem.fixed.any():
        steps += 50 * problem.cells * len(problem.today_names)
    if designs * steps > MAX_WORK:
        raise fault(
            "result.front",
            f"It has {count(designs, 'design')} to check; with a plant and rules of this size "
            f"the limit is {MAX_WORK // steps:,}.",
            TooLarge,
        )
    allocated = 0
    for allocation in _allocations_in(stored, in_answers):
        allocated += _STEPS_EACH + size_of(problem.cell_plant, allocation)
        if allocated > MAX_ALLOCATED:
            cause = f"Its allocations amount to {allocated:,} steps or more; the limit is {MAX_ALLOCATED:,}."
            raise fault("result.front", cause, TooLarge)


def _objects_in(value: Any) -> Iterator[dict[str, Any]]:
    """Every JSON object, however deep it lies."""
    waiting = [value]
    while waiting:
        value = waiting.pop()
        if isinstance(value, dict):
            yield value
            waiting.extend(value.values())
        elif isinstance(value, list):
            waiting.extend(value)


def _allocations_in(stored: schema.AnyStudy, in_answers: list[dict[str, Any]]) -> Iterator[AllocationRecord]:
    yield from stored.result.front.allocations or ()
    kept = [each.allocation for each in stored.named] + [each.allocation for each in stored.scenarios]
    yield from filter(None, [stored.chosen_allocation, *kept])
    for each in in_answers:
        if "split_parts" in each:
            try:
                yield AllocationRecord.model_validate(each)
            except ValidationError:  # Its analysis will name the fault, with its place.
                yield AllocationRecord(split_parts=[], split_shares=[], machines="")


def check_result(result: Result) -> None:
    _check_designs(result)
    _check_values(result)
    _check_yardstick(result)
    if result.trail is not None:
        require(_possible(result.problem, result.trail.values).all(), "result.trail.objectives", _IMPOSSIBLE)


def _check_designs(result: Result) -> None:
    problem, labels = result.problem, result.labels
    # The range comes first: compiled code indexes by these numbers unchecked.
    in_range = (labels.min(axis=1) >= 0) & (labels.max(axis=1) < problem.cells)
    _require_each(in_range, f"The design has a cell number outside 1 to {problem.cells}.")
    _require_each(
        (canonical(labels) == labels).all(axis=1),
        "The design's cells should be numbered in the order of their first machine, without a gap.",
    )
    if result.allocations is None:
        _require_each(np.isin(np.arange(len(labels)), first_of_each(labels)), "The design repeats an earlier one.")
    for row, design in enumerate(labels):
        check_obeys(problem, design, f"result.front.cells[{row}]")
        if result.allocations is not None:
            check_allocation(problem, design, result.allocations[row], f"result.front.allocations[{row}]")


def _require_each(good: Bools, cause: str) -> None:
    require(good.all(), f"result.front.cells[{good.argmin()}]", cause)


def _check_values(result: Result) -> None:
    problem, stored = result.problem, result.values
    true = values_of(problem, result.labels, result.allocations)
    # A front's values were levelled where they differed by rounding, which for F2 and F3 shows in the roots.
    noise = 1e5 * problem.root_noise * np.array([0, 1, 1])
    close = np.abs(np.sqrt(np.abs(stored)) - np.sqrt(true)) <= _ROUNDING * np.sqrt(true) + noise
    if len(wrong := np.argwhere(~(close & _possible(problem, stored)))):
        row, aim = wrong[0]
        raise fault(
            f"result.front.objectives.{('moves', 'within', 'between')[aim]}[{row}]",
            f"'{NAMES[aim]}' is stored as {stored[row, aim]:.12g}; the plant gives {true[row, aim]:.12g}.",
        )
    require(
        np.array_equal(front_rows(stored), np.arange(len(stored))),
        "result.front",
        "Its designs should be sorted by their objectives, with none that another equals or beats on all.",
    )


def _check_yardstick(result: Result) -> None:
    stored = result.yardstick
    for name, end in (("ideal", stored.ideal), ("anti_ideal", stored.anti_ideal)):
        possible = _possible(result.problem, end).all()
        require(possible, f"result.yardstick.{name}", _IMPOSSIBLE)
    require(
        (stored.ideal <= stored.anti_ideal).all() and not stored.is_beyond(result.values),
        "result.yardstick",
        "The front does not lie between the ideal and the anti-ideal.",
    )
    scale = Yardstick.of(stored.ideal, stored.anti_ideal, result.scaling, result.values).scale
    require(
        (np.abs(stored.scale - scale) <= _ROUNDING * scale).all(),
        "result.yardstick.scale",
        f"It is not the one that {result.scaling} scaling gives.",
    )


def _possible(problem: Problem, values: Floats) -> Bools:
    """Whether objectives are of a size that this plant can give, which keeps every ratio of them finite."""
    plant = problem.cell_plant
    if plant.centres or plant.alternatives:
        moves, spread = float(plant.volumes @ np.diff(plant.starts)), problem.load_limits.max()
    else:
        moves, spread = float(problem.nets.weights @ (np.diff(problem.nets.starts) - 1)), np.ptp(problem.centred_loads)
    imbalance = problem.size * float(spread) ** 2
    least = np.array([SMALLEST, problem.root_noise**2, problem.root_noise**2])
    most = np.array([moves, imbalance, imbalance]) * (1 + _ROUNDING)
    return (values == 0) | ((values >= least) & (values <= most))
