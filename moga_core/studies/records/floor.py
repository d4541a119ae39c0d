"""A floor plan's layout as a record."""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from moga_core.floor.plan import Layout
from moga_core.floor.settings import FloorSettings, Position, checked
from moga_core.floor.shop import AssumedFloor
from moga_core.model.problem import Problem
from moga_core.studies.records.faults import at, require
from moga_core.studies.records.fields import Many, Name, Remark, Strict, Two


class PositionRecord(Strict):
    machine: Name
    x: float
    y: float
    turned: bool


Positions = Annotated[Many[PositionRecord], Field(max_length=2_000)]


class CellRecord(Strict):
    """A machine that is not in the cell which the design gives it. Cells count from 1, and 0 is none."""

    machine: Name
    cell: Annotated[int, Field(ge=0, le=1_000)]


class AssumedRecord(Strict):
    hall: Two[float]
    positions: Positions


class LayoutRecord(Strict):
    floor: Literal["today", "clear"]
    hall: Two[float]
    positions: Positions
    notes: Annotated[Many[Remark], Field(max_length=1_000)]
    stopped: bool
    edited: bool
    cells: Annotated[Many[CellRecord], Field(max_length=2_000)] = Field(default_factory=list)
    assumed: AssumedRecord | None = None


def stored_positions(positions: tuple[Position, ...]) -> list[dict[str, Any]]:
    return [position._asdict() for position in positions]


def restored_positions(records: list[PositionRecord], place: str) -> tuple[Position, ...]:
    with at(place):
        return tuple(checked(Position(each.machine, each.x, each.y, each.turned)) for each in records)


def stored_layout(layout: Layout) -> dict[str, Any]:
    assumed = None
    if layout.assumed is not None:
        assumed = {"hall": list(layout.assumed.hall), "positions": stored_positions(layout.assumed.positions)}
    return {
        "floor": layout.floor,
        "hall": list(layout.hall),
        "positions": stored_positions(layout.positions),
        "notes": list(layout.notes),
        "stopped": layout.stopped,
        "edited": layout.edited,
        "cells": [{"machine": machine, "cell": int(label) + 1} for machine, label in layout.cells],
        "assumed": assumed,
    }


def restored_layout(problem: Problem, record: LayoutRecord, cells: int, place: str, is_whole: bool = True) -> Layout:
    """The layout of a design of so many cells. Unless it `is_whole`, it may lack machines that are not bought yet."""
    own, every = problem.given_plant.machines, problem.plant_with_bought.machines
    placed = [position.machine for position in record.positions]
    require(
        len(set(placed)) == len(placed) and set(every if is_whole else own) <= set(placed) <= set(every),
        f"{place}.positions",
        "It should place each machine of the plant once.",
    )
    require(
        all(each.machine in every and each.cell <= cells for each in record.cells),
        f"{place}.cells",
        "It should name machines of the plant, and cells of the design.",
    )
    site = problem.given_plant.site
    require(
        record.floor == "clear" or record.assumed or (site is not None and not np.isnan(site.x + site.y).any()),
        f"{place}.floor",
        "A plan of today's places needs today's positions, which the plant lacks.",
    )
    positions = restored_positions(record.positions, f"{place}.positions")
    assumed = None if record.assumed is None else _assumed_floor(record.assumed, own, f"{place}.assumed")
    with at(place):
        return Layout(
            floor=record.floor,
            hall=(record.hall[0], record.hall[1]),
            positions=positions,
            notes=tuple(record.notes),
            stopped=record.stopped,
            edited=record.edited,
            cells=tuple((each.machine, each.cell - 1) for each in record.cells),
            assumed=assumed,
        )


def _assumed_floor(record: AssumedRecord, machines: tuple[str, ...], place: str) -> AssumedFloor:
    positions = restored_positions(record.positions, f"{place}.positions")
    is_whole = sorted(position.machine for position in positions) == sorted(machines)
    require(is_whole, f"{place}.positions", "It should place each machine of the plant once.")
    hall = record.hall[0], record.hall[1]
    with at(place):
        FloorSettings(hall=hall)
    return AssumedFloor(hall, positions)
