"""Work that depends on a result. It is kept exactly as long as the result, and only its holders reach it."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from moga_core.analysis import dominated
from moga_core.decide import sensitivity
from moga_core.decide.result import Result

Found = TypeVar("Found")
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


def finished_work(result: Result) -> Recent:
    # On the result itself, as `cached_property` does: an answer may refer to it, which a weak dictionary never frees.
    recent: Recent = vars(result).setdefault("_finished_work", Recent())
    return recent


def _per_result(function: Callable[[Result], Found]) -> Callable[[Result], Found]:
    def remembered(result: Result) -> Found:
        finished = finished_work(result)
        found: Found | None = finished.get(function)
        if found is None:
            found = finished[function] = function(result)
        return found

    return remembered


survey = _per_result(sensitivity.survey)
dominated_sample = _per_result(dominated.dominated_sample)
