"""The answers of a study, each as its analysis's own versioned record."""

from typing import Any

from moga_core.analyses.registry import ANALYSES, held_answers
from moga_core.studies.file import schema
from moga_core.studies.records.faults import at, require
from moga_core.studies.study import Study

_UPGRADE = "If a newer release of moga-cells saved the study, upgrade to open it."


def stored_answers(study: Study) -> dict[str, Any]:
    return {
        analysis.name: {"version": analysis.version, "record": analysis.stored(study, answer)}
        for analysis, answer in held_answers(study)
    }


def with_restored_answers(study: Study, stored: schema.AnyStudy) -> Study:
    answers = stored.placed_answers()
    known = {analysis.name for analysis in ANALYSES}
    for name in answers:
        require(name in known, f"answers.{name}", f"This release has no such analysis. {_UPGRADE}")
    for analysis in ANALYSES:
        if analysis.name not in answers:
            continue
        place, answer = answers[analysis.name]
        too_new = f"It is {answer.version}, and this release reads up to {analysis.version}. {_UPGRADE}"
        require(answer.version <= analysis.version, f"answers.{analysis.name}.version", too_new)
        with at(place):
            study = study.with_answer(analysis, analysis.restored(study, answer.record, answer.version))
    return study
