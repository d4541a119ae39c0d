"""A lead time as a study file holds it."""

from dataclasses import asdict, replace
from typing import Annotated, Any

from pydantic import Field

from moga_core.designs.lead_time import LeadTimes
from moga_core.flow.batches import completed
from moga_core.flow.lead_time import LeadTime, Queue, Split
from moga_core.model.checks import MAX_MACHINES, MAX_PARTS
from moga_core.studies.records.faults import require
from moga_core.studies.records.fields import Amount, Many, Money, Name, Place, Share, Strict, Whole
from moga_core.studies.study import Study

Hours = Annotated[float, Field(ge=1e-100, le=1e100)]
_Group = Annotated[int, Field(ge=-1, le=MAX_MACHINES)]
_Split = Annotated[Many[Amount], Field(min_length=4, max_length=4)]  # Waiting, set-up, run and move wait.


class _Queue(Strict):
    name: Name
    group: _Group
    machines: Place
    load: Amount
    wait: Amount | None
    added_hours: Amount | None


class _Family(Strict):
    family: _Group
    split: _Split


class _Figures(Strict):
    hours: Hours
    margin: Amount
    p90_hours: Amount
    pieces_in_progress: Amount
    pieces_by_part: Annotated[Many[Amount], Field(max_length=MAX_PARTS)]
    split: _Split
    families: Annotated[Many[_Family], Field(max_length=MAX_MACHINES + 1)]


class _Side(Strict):
    figures: _Figures | None
    moves: Amount
    queues: Annotated[Many[_Queue], Field(min_length=1, max_length=MAX_MACHINES)]
    unsettled: _Queue | None
    steps: Whole


class _Record(Strict):
    today: _Side
    design: _Side
    unexplained_hours: Money | None
    break_even_setup_saving: Share | None


def stored(times: LeadTimes) -> dict[str, Any]:
    return {
        "today": _stored_side(times.today),
        "design": _stored_side(times.design),
        "unexplained_hours": times.unexplained_hours,
        "break_even_setup_saving": times.break_even_setup_saving,
    }


def restored(study: Study, record: dict[str, Any]) -> LeadTimes:
    checked, plant = _Record.model_validate(record), study.result.problem.given_plant
    today = _restored_side(checked.today, len(plant.parts), "today")
    design = _restored_side(checked.design, len(plant.parts), "design")
    settings = completed(study.flow, plant)
    return LeadTimes(today, design, settings, checked.unexplained_hours, checked.break_even_setup_saving)


def _stored_side(side: LeadTime) -> dict[str, Any]:
    queues = [asdict(queue) for queue in side.queues]
    record: dict[str, Any] = {"moves": side.moves, "queues": queues, "steps": side.steps}
    record |= {"figures": None, "unsettled": None}
    if side.unsettled is not None:
        record["unsettled"] = asdict(side.unsettled)
    if side.split is not None:
        record["figures"] = {
            "hours": side.hours,
            "margin": side.margin,
            "p90_hours": side.p90_hours,
            "pieces_in_progress": side.pieces_in_progress,
            "pieces_by_part": list(side.pieces_by_part or ()),
            "split": list(side.split),
            "families": [{"family": family, "split": list(split)} for family, split in side.family_splits.items()],
        }
    return record


def _restored_side(record: _Side, parts: int, place: str) -> LeadTime:
    queues = tuple(Queue(**queue.model_dump()) for queue in record.queues)
    side, figures = LeadTime(moves=record.moves, queues=queues, steps=record.steps), record.figures
    if record.unsettled is not None:
        side = replace(side, unsettled=Queue(**record.unsettled.model_dump()))
    if figures is None:
        return side
    require(len(figures.pieces_by_part) == parts, f"{place}.figures.pieces_by_part", "It needs a figure for each part.")
    return replace(
        side,
        hours=figures.hours,
        margin=figures.margin,
        p90_hours=figures.p90_hours,
        pieces_in_progress=figures.pieces_in_progress,
        pieces_by_part=tuple(figures.pieces_by_part),
        split=Split(*figures.split),
        family_splits={each.family: Split(*each.split) for each in figures.families},
    )
