"""What the commands' JSON has in common. Scripts rely on the keys: add freely, and remove none."""

from moga_core.decide.result import Result
from moga_core.model.design import Design


def result_json(result: Result) -> dict[str, object]:
    return {
        "machines": result.machines,
        "parts": result.problem.plant.parts,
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
    return shown | ({"broken": design.broken} if design.broken else {})
