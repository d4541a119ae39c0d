"""What a change has cleared, found by comparing the workspaces before and after it."""

from moga_core.analyses.registry import lapsed_titles
from moga_core.examples import example_flow, example_rates
from moga_core.floor.settings import FloorSettings
from moga_core.model.rules import Rules
from moga_core.studies.study import Study
from moga_core.words import listing
from moga_core.workspace.carry_over import rules_for
from moga_core.workspace.workspace import Workspace

_MOST_NAMED = 20


def cleared_text(before: Workspace, after: Workspace) -> str:
    """In sentences; empty if nothing was cleared."""
    if after.plant_id != before.plant_id:
        left = listing(_own_work(before), _MOST_NAMED)
        name = before.plant.name or "the earlier plant"
        if left:
            return f"Set aside with {name}: {left}."
        return f"Nothing is taken over from {name}."
    sentences = []
    lost = [*_lost_work(before.study, after.study), *lapsed_titles(before.study, after.study)]
    if lost:
        sentences.append(f"Cleared: {listing(lost, _MOST_NAMED)}.")
    if before.study.chosen is not None and after.study.chosen is None and _has_more_designs(before.study, after.study):
        sentences.append("The design that you chose is kept on the Comparison page.")
    if after.edition != before.edition and after.rules != before.rules:
        sentences += rules_for(after.plant, before.plant, before.rules)[1]
    return " ".join(sentences)


def _lost_work(before: Study, after: Study) -> list[str]:
    has_lost = {
        "your choice of design": (
            before.chosen is not None and after.chosen is None and not _has_more_designs(before, after)
        ),
        "your edits of the floor plan": len(after.planned) < len(before.planned),
        "your names for cells": len(after.cell_names) < len(before.cell_names),
    }
    lost = [name for name, is_lost in has_lost.items() if is_lost]
    for kind, was, now in (("design", before.named, after.named), ("scenario", before.scenarios, after.scenarios)):
        staying = {each.name for each in now}
        lost += [f"the {kind} '{each.name}'" for each in was if each.name not in staying]
    return lost


def _has_more_designs(before: Study, after: Study) -> bool:
    return len(after.named) > len(before.named)


def _own_work(workspace: Workspace) -> list[str]:
    """What the user has added to a plant."""
    study, plant = workspace.study, workspace.plant
    has = {
        "its files": bool(workspace.upload.files),
        "your edits": bool(workspace.edits),
        "its rules": workspace.rules != Rules(workspace.rules.cells),
        "your choice of design": study.chosen is not None,
        "your kept designs": bool(study.named),
        "your scenarios": bool(study.scenarios),
        "your names for cells": bool(study.cell_names),
        "your floor plan": bool(study.planned) or study.floor != FloorSettings(),
        "your rates": study.rates != example_rates(plant),
        "your settings for lead time": study.flow != example_flow(plant),
        "the title and note": bool(study.title or study.note),
    }
    return [name for name, is_there in has.items() if is_there]
