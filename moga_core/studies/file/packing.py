"""From a study to the plain values that its file holds."""

import numpy as np

from moga_core.arrays import Floats, Labels
from moga_core.decide.result import UNKNOWN_GENERATION, Result
from moga_core.decide.weights import scaled
from moga_core.model.plant import Plant
from moga_core.model.rules import Rules
from moga_core.solving.solver import Solver
from moga_core.studies.file import schema
from moga_core.studies.file.answers import stored_answers
from moga_core.studies.file.plans import stored_plans
from moga_core.studies.file.plant_record import plant_record
from moga_core.studies.file.records import Fields, written
from moga_core.studies.study import Study
from moga_core.version import __version__


def pack(study: Study) -> Fields:
    problem = study.result.problem
    return written(
        study,
        schema.Study,
        problem.cell_plant,
        format=schema.FORMAT,
        version=schema.VERSION,
        written_by=__version__,
        weights=scaled(study.weights),
        rules=problem.rules,
        chosen_allocation=study.chosen and study.chosen_allocation,
        cell_names=[{"name": name, "machines": sorted(machines)} for machines, name in study.cell_names.items()],
        planned=stored_plans(study),
        answers=stored_answers(study),
        plant=plant_record(problem.given_plant),
        result=_result(study.result),
    )


def pack_question(plant: Plant, rules: Rules, solver: Solver) -> Fields:
    heading = {"format": schema.QUESTION, "version": schema.VERSION}
    return written(None, schema.Question, plant, **heading, rules=rules, solver=solver, plant=plant_record(plant))


def _result(result: Result) -> Fields:
    plant, trail = result.problem.cell_plant, result.trail
    front = written(
        result,
        schema.Front,
        plant,
        cells=_texts(result.labels, result.problem.cells),
        objectives=_objectives(result.values),
        generations=[None if g == UNKNOWN_GENERATION else g for g in result.generations.tolist()],
    )
    return written(
        result,
        schema.Result,
        plant,
        designs=None if result.designs is None else str(result.designs),
        flow=result.problem.flow,
        front=front,
        trail=trail and written(trail, schema.Trail, plant, objectives=_objectives(trail.values)),
    )


def _texts(labels: Labels, cells: int) -> list[str]:
    places = np.stack(np.divmod(labels + 1, len(schema.DIGITS))[-schema.digits_per_cell(cells) :], axis=-1)
    letters = np.frombuffer(schema.DIGITS.encode(), dtype=np.uint8)[places]
    return [design.tobytes().decode() for design in letters]


def _objectives(values: Floats) -> Fields:
    return dict(zip(schema.Objectives.model_fields, values.reshape(-1, 3).T, strict=True))
