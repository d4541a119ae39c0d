"""Conclusions in plain words. Every sentence is plain text, and may hold the user's names."""

import numpy as np

from moga_core.analysis.grouping import Grouping, Move
from moga_core.analysis.units import load_text, plain_texts, plain_values
from moga_core.decide.result import Result
from moga_core.decide.weights import Weights
from moga_core.model import measures
from moga_core.model.design import Design
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules
from moga_core.words import count, listing, number

NOT_THE_CHOSEN = "This is about the recommendation, not about the design that was chosen by hand."
_SUBJECTS = ("moves between cells", "the load gap within cells", "the load gap between cells")


def headline(grouping: Grouping) -> str:
    """The answer, with the gain over today first where today's layout is known."""
    sizes = np.bincount(grouping.labels)
    span = f"{sizes.min()}" if sizes.min() == sizes.max() else f"{sizes.min()} to {sizes.max()}"
    shape = f"{count(len(sizes), 'cell')} of {span} {'machine' if sizes.max() == 1 else 'machines'}"
    whole = f"{measures.one_cell_share(grouping.plant, grouping.labels):.0%} of the volume is"
    if not grouping.plant.volumes.any():
        return f"Every volume is zero, so nothing moves and any {shape} will do."
    if grouping.today is None:
        moves = f"{number(grouping.values[0])} {'move' if grouping.values[0] == 1 else 'moves'}"
        return f"Form {shape}. {whole} then made wholly in one cell, with {moves} between cells a period."
    if not grouping.relocations:
        return f"Keep today's layout of {shape}. {whole} made wholly in one cell."
    before = measures.one_cell_share(grouping.plant, grouping.today.labels)
    return (
        f"Relocating {count(len(grouping.relocations), 'machine')} {trade_off(grouping.today, grouping)}. "
        f"In the resulting {shape}, {whole} made wholly in one cell, against {before:.0%} today."
    )


def standing(result: Result, design: Design, weights: Weights) -> str:
    """How sure one can be of a design."""
    if design.closeness is None:
        return f"This design was chosen by hand, and breaks the rules. {' '.join(design.broken)}"
    best = result.best(weights)
    score = f"Closeness to the ideal is {design.closeness:.3f}, on a scale of 0 to 1"
    if design.cells != best.cells:
        return f"This design was chosen by hand. {score}; the recommendation has {best.closeness:.3f}."
    doubt = "" if result.proven else " It is not proven that none is better."
    return f"At weights of {weights_text(weights)}, this is the {result.standing}.{doubt} {score}."


def trade_off(before: Grouping, after: Grouping) -> str:
    """'cuts moves between cells by 40%, but raises the load gap within cells by 5%'."""
    old, new = (plain_values(side.plant, side.values, len(side.slots)) for side in (before, after))
    gains: list[str] = []
    costs: list[str] = []
    texts = zip(*(plain_texts(side.plant, side.values, len(side.slots)) for side in (before, after)), strict=True)
    for subject, was, now, (was_text, now_text) in zip(_SUBJECTS, old, new, texts, strict=True):
        if abs(now - was) > 1e-9 * max(was, now):
            amount = f"from {was_text} to {now_text}" if now > 2 * was else _share(abs(now - was) / was)
            (gains if now < was else costs).append(f"{subject} {amount}")
    parts = [f"{verb} {listing(changes)}" for verb, changes in (("cuts", gains), ("raises", costs)) if changes]
    return ", but ".join(parts) or "changes none of the three aims"


def from_today(grouping: Grouping) -> str:
    """What it takes to reach a layout whose cells were named after another design's; empty without a today."""
    if grouping.today is None:
        return ""
    cheapest = Grouping(grouping.problem, grouping.labels)
    renamed = ", with its cells in other places than those shown" * (cheapest.slots != grouping.slots)
    return f"From today's layout it relocates {count(len(cheapest.relocations), 'machine')}{renamed}."


def unused_today(problem: Problem) -> str:
    """Why a layout that was given for today plays no part; empty if it does, or if there is none."""
    is_unused = problem.today is None and problem.source.current is not None
    return f"Today's layout is not used. {problem.why_no_today}" if is_unused else ""


def _share(change: float) -> str:
    return "by less than 1%" if change < 0.005 else "by over 99%" if 0.995 <= change < 1 else f"by {change:.0%}"


def plant_summary(plant: Plant) -> str:
    sizes = (count(len(plant.machines), "machine"), count(len(plant.parts), "part"))
    known = {
        "the order of each route": plant.ordered,
        "available times": plant.available is not None,
        "today's layout": plant.current is not None,
    }
    extras = listing(name for name, given in known.items() if given)
    return (
        f"{listing([*sizes, count(len(plant.operations.parts), 'operation')])}{f', with {extras}' if extras else ''}."
    )


def rules_in_force(rules: Rules) -> str:
    """The rules from the floor, in brief; empty if there are none."""
    parts = [
        *(f"{listing(group, 4)} together" for group in rules.together),
        *(f"{listing(group, 4)} apart" for group in rules.apart),
        *([f"{listing(rules.fixed, 4)} fixed in place"] if rules.fixed else []),
        *([f"{listing(rules.leave_out, 4)} left out"] if rules.leave_out else []),
        *([] if rules.max_relocations is None else [f"at most {count(rules.max_relocations, 'machine')} relocated"]),
        *(["moves counted as route crossings"] if rules.moves == "route" else []),
    ]
    shown = parts if len(parts) <= 7 else [*parts[:6], count(len(parts) - 6, "more rule")]
    return f"Rules in force: {'; '.join(shown)}." if parts else ""


def moves_text(moves: list[Move], most: int = 4) -> str:
    return listing((f"{move.machine} to {move.target}" for move in moves), most)


def overload_warning(plant: Plant) -> str:
    """Names the machines with more work than available time; empty if there are none, or no such times."""
    over = [i for i in np.argsort(-plant.loads, kind="stable") if plant.overloaded[i]]
    names = listing(f"{plant.machines[i]} ({load_text(plant, plant.loads[i])})" for i in over)
    return f"More work than available time, however the machines are grouped: {names}." if over else ""


def weights_text(weights: Weights) -> str:
    return " / ".join(f"{weight:.0%}" for weight in weights)


def steered_elsewhere(result: Result, weights: Weights) -> bool:
    """Whether a search was steered by other weights, so that a new one might find better."""
    return not result.proven and not np.allclose(result.weights, result.scaled(weights), atol=1e-9)
