"""Work that depends on a result or a floor plan. It is kept exactly as long as that, and only its holders reach it."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from moga_core.decide import sensitivity
from moga_core.decide.result import Result
from moga_core.designs import dominated
from moga_core.floor.plan import FloorPlan
from moga_core.plots.floor.drawing import FloorDrawing

Found = TypeVar("Found")
Subject = TypeVar("Subject", Result, FloorPlan)
_MOST_KEPT = 24


class Recent:
    """The answers that were stored last. Several visitors' threads may use it at once."""

    def __init__(self) -> None:
        self._answers: dict[Hashable, Any] = {}
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> Any:
        return self._answers.get(key)

    def __setitem__(self, key: Hashable, answer: Any) -> None:
        with self._lock:
            self._answers[key] = answer
            if len(self._answers) > _MOST_KEPT:
                del self._answers[next(iter(self._answers))]


def finished_work(subject: Result | FloorPlan) -> Recent:
    # On the subject itself, as `cached_property` does: an answer may refer to it, which a weak dictionary never frees.
    recent: Recent = vars(subject).setdefault("_finished_work", Recent())
    return recent


def _once(function: Callable[[Subject], Found]) -> Callable[[Subject], Found]:
    def remembered(subject: Subject) -> Found:
        finished = finished_work(subject)
        found: Found | None = finished.get(function)
        if found is None:
            found = finished[function] = function(subject)
        return found

    return remembered


@_once
def plain_drawing(plan: FloorPlan) -> str:
    """With nothing picked, as every visitor to a shared study first sees it."""
    return str(FloorDrawing(plan).html())


survey = _once(sensitivity.survey)
dominated_sample = _once(dominated.dominated_sample)
