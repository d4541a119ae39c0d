"""The analyses that are being worked out for one visitor, and how their answers get into the study."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from moga_core.analyses.protocol import Analysis
from moga_core.hosting.work import Work
from moga_core.studies.study import Study
from pages.common import server


@dataclass(frozen=True, eq=False)
class Run:
    """`replaces` is the answer that the study held when a rerun was asked for."""

    analysis: Analysis[Any]
    inputs: tuple[object, ...]
    work: Work
    is_shared: bool
    replaces: object = None

    def is_due_in(self, study: Study) -> bool:
        """Whether the study is one that this was started for, and does not hold its answer yet."""
        return self.analysis.inputs(study) == self.inputs and study.answer(self.analysis) is self.replaces


class Runs:
    """One run for each analysis. It stays after its end, for as long as its inputs hold."""

    def __init__(self) -> None:
        self.by_name: dict[str, Run] = {}
        self.wished: set[str] = set()  # The user has clicked for these, and the next redraw starts them.
        self.asked_for: set[str] = set()
        self._partial: list[tuple[Run, object]] = []
        self._shown: tuple[Study, Study] | None = None  # The last study, without and with the partial answers.

    def seek(self, study: Study, analysis: Analysis[Any], unasked: bool) -> Run | None:
        """The analysis's run, which is started if it was wished for, or if it is `unasked` and has no answer."""
        name, inputs, held = analysis.name, analysis.inputs(study), study.answer(analysis)
        is_wished = name in self.wished
        if name in self.by_name and (is_wished or self.by_name[name].inputs != inputs):
            self.by_name.pop(name).work.leave()
        run = partial(analysis.run, study)
        if is_wished:
            replaces = self.without_partial_answers(study).answer(analysis)
            self.by_name[name] = Run(analysis, inputs, server.start(run), False, replaces)
            self.wished.discard(name)
            self.asked_for.add(name)
        elif unasked and held is None and name not in self.by_name:
            self.by_name[name] = Run(analysis, inputs, server.start_shared(run, study.result, (name, inputs)), True)
        return self.by_name.get(name)

    def with_final_answers(self, study: Study) -> Study:
        """It does no harm to do this twice, or to drop what it gives: the runs keep their answers."""
        for run in self.by_name.values():
            state = run.work.state
            if state.is_running or state.found is None or not run.is_due_in(study):
                continue
            answered = partial(study.with_answer, run.analysis, state.found)
            if run.is_shared and state.is_complete:
                # Visitors who hold one study get one copy, so that its tables and figures are made once for them all.
                study = study.remembered(("answered", run.analysis.name), answered)
            else:
                study = answered()
        return study

    def with_partial_answers(self, study: Study) -> Study:
        """The study to show. Runs whose inputs it no longer has are dropped."""
        states = [(run, run.work.state) for run in self.by_name.values()]
        partial_answers = [(run, state.found) for run, state in states if state.is_running and state.found is not None]
        if self._shown is not None and self._shown[0] is study and _are_same(partial_answers, self._partial):
            return self._shown[1]
        shown = study
        for run, found in partial_answers:
            if run.is_due_in(shown):
                shown = shown.with_answer(run.analysis, found)
        self._partial, self._shown = partial_answers, (study, shown)
        for name, run in list(self.by_name.items()):
            if run.analysis.inputs(shown) != run.inputs:
                self.by_name.pop(name).work.leave()
        return shown

    def without_partial_answers(self, changed: Study) -> Study:
        """For a study that was made from the one shown. Were a partial answer kept, it would pass for the whole."""
        if self._shown is None or not self._partial:
            return changed
        answers, before = dict(changed.answers), self._shown[0].answers
        for run, found in self._partial:
            name = run.analysis.name
            if name in answers and answers[name].answer is found:
                del answers[name]
                if name in before:
                    answers[name] = before[name]
        return replace(changed, answers=answers)

    def drop(self) -> None:
        for run in self.by_name.values():
            run.work.leave()
        self.by_name, self.wished = {}, set()


def _are_same(one: list[tuple[Run, object]], other: list[tuple[Run, object]]) -> bool:
    return [(run, id(found)) for run, found in one] == [(run, id(found)) for run, found in other]
