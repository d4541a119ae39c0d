"""What every analysis declares. The queue, the study file, the pages, the command and the report need nothing more."""

from typing import Any, Protocol, TypeVar

from moga_core.engines.job import Job
from moga_core.sections import Section
from moga_core.studies.study import Study

Answer = TypeVar("Answer")


class Analysis(Protocol[Answer]):
    """A question about a study that takes time to answer. `Study.answer` gives the answer for as long as it holds."""

    name: str  # The key of its answer in a study and in the study's file. It never changes.
    title: str  # As in "the roll-out", for sentences about its progress and about what a change has cleared.
    version: int  # Of the record that `stored` writes.

    def inputs(self, study: Study) -> tuple[object, ...]:
        """All that the answer depends on. The answer lapses once this no longer compares equal."""

    def run(self, study: Study, job: Job) -> Answer:
        """Work the answer out. Partial answers go to `job.offer`. Raises an InputError if the study lacks something."""

    def section(self, study: Study, answer: Answer) -> Section:
        """The answer in sentences, tables and figures."""

    def stored(self, study: Study, answer: Answer) -> dict[str, Any]:
        """The answer as JSON values."""

    def restored(self, study: Study, record: dict[str, Any], version: int) -> Answer:
        """The answer in a record of any released version.

        The record comes from a user's file. A fault in it raises an InputError or pydantic's ValidationError.
        """


def answered(study: Study, analysis: Analysis[Any], job: Job | None = None) -> Study:
    """The study with an answer to the analysis, which is run only if the study holds none."""
    if study.answer(analysis) is not None:
        return study
    return study.with_answer(analysis, analysis.run(study, job or Job()))
