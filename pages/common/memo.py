"""Work that depends on a result alone. It is kept exactly as long as the result, and only its holders reach it."""

from collections.abc import Callable
from typing import TypeVar
from weakref import WeakKeyDictionary

from moga_core.analysis import dominated
from moga_core.decide import sensitivity
from moga_core.decide.result import Result

Found = TypeVar("Found")


def _per_result(function: Callable[[Result], Found]) -> Callable[[Result], Found]:
    known: WeakKeyDictionary[Result, Found] = WeakKeyDictionary()

    def remembered(result: Result) -> Found:
        if result not in known:
            known[result] = function(result)
        return known[result]

    return remembered


survey = _per_result(sensitivity.survey)
dominated_sample = _per_result(dominated.dominated_sample)
