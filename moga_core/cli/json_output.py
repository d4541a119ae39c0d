"""What the commands' JSON has in common. Scripts rely on the keys: add freely, and remove none."""

from moga_core.decide.result import Result
from moga_core.designs.grouping import Grouping
from moga_core.model.design import Design
from moga_core.studies.study import Study


def solve_json(study: Study) -> dict[str, object]:
    """All that `moga solve` gives."""
    result, grouping = study.result, study.grouping
    shown = result_json(result) | {"weights": result.weights}
    shown["best"] = design_json(study.design) | grouping_json(grouping)
    shown["front"] = [design_json(design) for design in result.front()]
    if result.problem.today is not None:
        shown["today"] = design_json(result.score(result.problem.today))
        shown["move_list"] = [
            {"machine": move.machine, "from": move.origin, "to": move.target} for move in grouping.relocations
        ]
    return shown


def result_json(result: Result) -> dict[str, object]:
    return {
        "machines": result.machines,
        "work_centres": dict(result.problem.cell_plant.work_centres),
        "parts": result.problem.given_plant.parts,
        "left_out": result.problem.left_out,
        "proven": result.proven,
        "possible_designs": result.designs,
        "stopped": result.stopped,
        "method": result.method,
        "seed": result.seed,
        "seconds": result.seconds,
        "ideal": result.ideal,
        "anti_ideal": result.anti_ideal,
    }


def design_json(design: Design) -> dict[str, object]:
    shown: dict[str, object] = {
        "cells": design.cells,
        "objectives": design.objectives,
        "closeness": design.closeness,
    }
    if design.generation is not None:
        shown["generation"] = design.generation
    if design.broken:
        shown["broken"] = design.broken
    return shown


def grouping_json(grouping: Grouping) -> dict[str, object]:
    """What is said of the best design alone."""
    shown: dict[str, object] = {
        "families": [family + 1 if family >= 0 else None for family in grouping.part_families.tolist()],
        "in_one_cell": grouping.in_one_cell,
        "weak": grouping.is_weak,
        "shared_trips": grouping.problem.shared_trips,
        "loads": grouping.plant.loads.tolist(),
    }
    if grouping.problem.cell_plant.has_choices:
        shown["lots"] = [lot._asdict() for lot in grouping.routed.lots(grouping.problem.given_plant.parts)]
    return shown
