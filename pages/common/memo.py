"""Work that depends on a result or a floor plan. It is kept exactly as long as that, and only its holders reach it."""

import threading
from collections.abc import Callable
from typing import TypeVar

from moga_core.decide.result import Result
from moga_core.designs import dominated
from moga_core.floor.plan import FloorPlan
from moga_core.plots.floor.drawing import FloorDrawing

Found = TypeVar("Found")
Subject = TypeVar("Subject", Result, FloorPlan)


def _once(function: Callable[[Subject], Found]) -> Callable[[Subject], Found]:
    """Visitors who arrive together wait for the first of them."""

    def remembered(subject: Subject) -> Found:
        # On the subject itself, as `cached_property` does: a weak dictionary never frees an answer that refers to it.
        lock, found = vars(subject).setdefault(f"_once {function.__name__}", (threading.Lock(), []))
        with lock:
            if not found:
                found.append(function(subject))
        answer: Found = found[0]
        return answer

    return remembered


@_once
def plain_drawing(plan: FloorPlan) -> str:
    """With nothing picked, as every visitor to a shared study first sees it."""
    return str(FloorDrawing(plan).html())


dominated_sample = _once(dominated.dominated_sample)
