"""Every analysis. What is listed here reaches the study file, the workbook, the CSV files and the report."""

from typing import Any

from moga_core.analyses.advice import ADVICE
from moga_core.analyses.budget_curve import BUDGET_CURVE
from moga_core.analyses.cell_counts import CELL_COUNTS
from moga_core.analyses.comparison import RIVALS
from moga_core.analyses.floor import FLOOR
from moga_core.analyses.lead_time import BATCH_CURVE, DEMAND_CURVE, LEAD_TIME, TRADE_OFF
from moga_core.analyses.protocol import Analysis
from moga_core.analyses.rollout import ROLLOUT
from moga_core.analyses.sweep import SWEEP
from moga_core.sections import Section
from moga_core.studies.study import Study

# In the order of the report. A file's answers are restored in this order too, so one may build on those before it.
ANALYSES: tuple[Analysis[Any], ...] = (
    LEAD_TIME,
    DEMAND_CURVE,
    BATCH_CURVE,
    TRADE_OFF,
    FLOOR,
    ROLLOUT,
    CELL_COUNTS,
    BUDGET_CURVE,
    SWEEP,
    RIVALS,
    ADVICE,
)


def held_answers(study: Study) -> list[tuple[Analysis[Any], Any]]:
    """Each analysis to which the study holds an answer that has not lapsed, with that answer."""
    answers = [(analysis, study.answer(analysis)) for analysis in ANALYSES]
    return [(analysis, answer) for analysis, answer in answers if answer is not None]


def answer_sections(study: Study) -> dict[str, Section]:
    """The section of each answer that the study holds, by the name of its analysis."""

    def sections() -> dict[str, Section]:
        return {analysis.name: analysis.section(study, answer) for analysis, answer in held_answers(study)}

    return study.remembered("sections", sections)


def lapsed_titles(before: Study, after: Study) -> list[str]:
    """The answers that a change has cleared, as in "the roll-out"."""
    return [analysis.title for analysis, _ in held_answers(before) if after.answer(analysis) is None]
