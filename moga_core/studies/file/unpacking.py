"""From a file's records, each of the right type, to a study whose parts agree with each other."""

import numpy as np

from moga_core.arrays import Floats, Labels
from moga_core.decide.result import UNKNOWN_GENERATION, Result, Trail
from moga_core.decide.topsis import Yardstick
from moga_core.floor.rates import Rates
from moga_core.floor.settings import FloorSettings
from moga_core.model.allocation import Allocation
from moga_core.model.flow_settings import FlowSettings
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules
from moga_core.solving.solver import Solver
from moga_core.studies.file import checks, schema
from moga_core.studies.file.answers import with_restored_answers
from moga_core.studies.file.plans import with_restored_plans
from moga_core.studies.file.plant_record import plant_from
from moga_core.studies.file.records import built
from moga_core.studies.records.allocations import unpacked
from moga_core.studies.records.designs import restored_allocation, restored_cells, restored_entries, restored_weights
from moga_core.studies.records.faults import at, fault, require
from moga_core.studies.study import Study
from moga_core.words import count


def unpack(stored: schema.AnyStudy) -> Study:
    plant, rules, solver = unpack_question(stored)
    solved_flow = built(stored.result.flow, "result.flow")
    with at("rules"):
        checks.check_rules(plant, rules)
        problem = Problem(plant, rules, flow=solved_flow)
    checks.check_work(problem, stored)
    for place, kept in (("named", stored.named), ("scenarios", stored.scenarios)):
        require(len({each.name for each in kept}) == len(kept), place, "Two designs have the same name.")
    chosen = None if stored.chosen is None else restored_cells(problem, stored.chosen, "chosen")
    study = Study(
        title=stored.title,
        note=stored.note,
        weights=restored_weights(stored.weights, "weights"),
        solver=solver,
        chosen=chosen,
        chosen_allocation=restored_allocation(problem, chosen, stored.chosen_allocation, "chosen_allocation"),
        named=restored_entries(problem, stored.named, "named"),
        result=_result(problem, stored.result),
        scenarios=built(stored.scenarios, "scenarios"),
        rates=built(stored.rates, "rates") or Rates(),
        floor=built(stored.floor, "floor") or FloorSettings(),
        flow=built(stored.flow, "flow") or FlowSettings(),
        cell_names={frozenset(cell.machines): cell.name for cell in stored.cell_names},
    )
    return with_restored_answers(with_restored_plans(study, stored), stored)


def unpack_question(stored: schema.Question | schema.AnyStudy) -> tuple[Plant, Rules, Solver]:
    return plant_from(stored.plant), built(stored.rules, "rules"), built(stored.solver, "solver")


def _result(problem: Problem, stored: schema.Result) -> Result:
    front, ends = stored.front, stored.yardstick
    size = len(front.cells)
    _same_length(front.generations, size, "result.front.generations")
    result = Result(
        problem=problem,
        labels=_labels(problem, front.cells),
        values=_values(front.objectives, size, "result.front.objectives"),
        generations=np.array([UNKNOWN_GENERATION if g is None else g for g in front.generations], np.int64),
        yardstick=Yardstick(np.array(ends.ideal), np.array(ends.anti_ideal), np.array(ends.scale)),
        weights=restored_weights(stored.weights, "result.weights"),
        method=stored.method,
        seed=stored.seed,
        seconds=stored.seconds,
        scaling=stored.scaling,
        proven=stored.proven,
        claimed=stored.proven,
        designs=None if stored.designs is None else int(stored.designs),
        stopped=stored.stopped,
        trail=_trail(stored.trail) if stored.trail else None,
        allocations=_front_allocations(problem, front),
    )
    checks.check_result(result)
    return result


def _front_allocations(problem: Problem, front: schema.Front) -> tuple[Allocation, ...] | None:
    place = "result.front.allocations"
    if front.allocations is None:
        require(not problem.has_choices, place, "The plant has choices of machine, so each design needs an allocation.")
        return None
    _same_length(front.allocations, len(front.cells), place)
    return tuple(unpacked(problem.cell_plant, each, f"{place}[{row}]") for row, each in enumerate(front.allocations))


def _labels(problem: Problem, texts: list[str]) -> Labels:
    width = schema.digits_per_cell(problem.cells)
    for row, text in enumerate(texts):
        if len(text) != width * problem.size or text.strip(schema.DIGITS):
            raise fault(
                f"result.front.cells[{row}]",
                f"The design should give a cell for each of {count(problem.size, 'machine')}, "
                f"in {count(width * problem.size, 'digit')} from 0 to 9 and a to z.",
            )
    worth = np.zeros(128, dtype=np.int16)
    worth[list(schema.DIGITS.encode())] = np.arange(len(schema.DIGITS))
    places = worth[np.frombuffer("".join(texts).encode(), dtype=np.uint8)].reshape(len(texts), -1, width)
    cells = places[..., 0] if width == 1 else places[..., 0] * len(schema.DIGITS) + places[..., 1]
    return (cells - 1).astype(np.int16)


def _values(stored: schema.Objectives, size: int, place: str) -> Floats:
    for name, column in stored:
        _same_length(column, size, f"{place}.{name}")
    return np.column_stack((stored.moves, stored.within, stored.between))


def _same_length(column: list, size: int, place: str) -> None:
    given = count(len(column), "entry", "entries")
    require(len(column) == size, place, f"It has {given} for {count(size, 'design')}.")


def _trail(stored: schema.Trail) -> Trail:
    values = _values(stored.objectives, len(stored.steps), "result.trail.objectives")
    return Trail(np.array(stored.steps, dtype=np.int64), values, stored.unit, stored.last_step)
