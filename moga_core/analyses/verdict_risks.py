"""What could go wrong with the course that a verdict proposes."""

from typing import TYPE_CHECKING

import numpy as np

from moga_core.analyses.floor import fault_texts, study_money
from moga_core.analyses.lead_time import held_lead_times
from moga_core.analyses.rollout import ROLLOUT
from moga_core.designs import lead_time_words
from moga_core.designs.lead_time import why_no_lead_time
from moga_core.designs.phases import Phase
from moga_core.designs.risks import risks
from moga_core.model.plant import Plant
from moga_core.studies.study import Study

if TYPE_CHECKING:
    from moga_core.analyses.verdict import Decision


def verdict_risks(study: Study, decision: "Decision", phases: tuple[Phase, ...]) -> list[str]:
    """The gravest first. One that does not apply may be an empty text."""
    plant, plan = study.result.problem.given_plant, study.floor_plan
    times, money = held_lead_times(study), study_money(study)
    found = [] if plan is None else [plan.shop.doubt_about_unit]
    if decision in ("build", "build part"):
        found.append(_single_pieces(plant))
    if decision == "build part":
        found += _risks_of_part(study, phases)
    else:
        if times is not None and times.standing in ("slower", "unknown"):
            found.append(lead_time_words.headline(times))
        found += risks(study.grouping, study.flow.team_size)
    if decision in ("do not build", "nothing to build"):
        return found
    if phases:
        found += [fault for phase in phases for fault in phase.faults][:1]
    elif plan is not None:
        found += fault_texts(plan)[:1]
    if times is None:
        why = why_no_lead_time(plant, study.flow)
        found.append(f"Cells can be slower than today, and that is not checked. {why}".strip())
    if money is not None and money.saving is not None:
        if money.is_today_assumed:
            found.append("The saving rests on an assumed floor for today. Give the machines' real positions.")
        if not any(found):
            found.append("The handling that is saved is cash only if its hours are freed.")
    return found


def _single_pieces(plant: Plant) -> str:
    """Without a batch, each piece is priced as a trip, which can overstate the saving a thousandfold."""
    batches = [plant.transfer_batches, plant.batch_sizes]
    is_given = np.any([~np.isnan(pieces) for pieces in batches if pieces is not None], axis=0)
    if plant.volumes[np.broadcast_to(is_given, plant.volumes.shape)].sum() > plant.volumes.sum() / 2:
        return ""
    return (
        "The saving counts every piece as a trip of its own, since no batches are given. If parts travel a hundred "
        "at a time, it is a hundredth of that. Give the pieces a trip on the Plant page before you decide."
    )


def _risks_of_part(study: Study, phases: tuple[Phase, ...]) -> list[str]:
    found, rollout = [], study.answer(ROLLOUT)
    if rollout is not None and rollout.is_slower_than_today(phases[-1]):
        found.append("Without waits for moves, orders would take longer than today. Give the move wait to check.")
    built = [phase.cell - 1 for phase in phases]
    return [*found, *risks(study.grouping, study.flow.team_size, built)]
