"""Conclusions in plain words. Every sentence is plain text, and may hold the user's names."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from moga_core.decide.result import Result
from moga_core.decide.weights import Weights
from moga_core.designs.grouping import WEAK_BELOW, Grouping, Move
from moga_core.designs.units import AIMS, plain_texts, plain_values
from moga_core.model.design import Design
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules
from moga_core.words import count, listing, number, percent

NOT_THE_CHOSEN = "This is about the recommendation, not about the design that was chosen by hand."
_SUBJECTS = tuple("the " * (place > 0) + aim.lower() for place, aim in enumerate(AIMS))


def headline(grouping: Grouping) -> str:
    """The answer. A weak design says so first; otherwise the gain over today leads, where today's layout is known."""
    sizes, today = np.bincount(grouping.labels), grouping.today
    span = f"{sizes.min()}" if sizes.min() == sizes.max() else f"{sizes.min()} to {sizes.max()}"
    shape = f"{count(len(sizes), 'cell')} of {span} {'machine' if sizes.max() == 1 else 'machines'}"
    if not grouping.plant.volumes.any():
        return f"Every volume is zero, so nothing moves and any {shape} will do."
    whole = f"{percent(grouping.in_one_cell)} of the volume is"
    moves = f"{number(grouping.values[0])} {'move' if grouping.values[0] == 1 else 'moves'} between cells a period"
    relocating = ""
    if today is not None and grouping.relocations:
        relocating = f"Regrouping {count(len(grouping.relocations), 'machine')} {trade_off(today, grouping)}."
    if grouping.is_weak:
        layout = "today's layout of " * (today is not None and not relocating)
        sentences = [_weakness(grouping), f"It has {layout}{shape}, with {moves}.", relocating]
    elif today is None:
        sentences = [f"Form {shape}. {_capital(whole)} then made wholly in one cell, with {moves}."]
    elif not relocating:
        sentences = [f"Keep today's layout of {shape}. {_capital(whole)} made wholly in one cell."]
    else:
        against = f"against {percent(today.in_one_cell)} today"
        sentences = [relocating, f"In the resulting {shape}, {whole} made wholly in one cell, {against}."]
    return " ".join(filter(None, [*sentences, _purchases(grouping), _shared_stations(grouping.problem)]))


def _weakness(grouping: Grouping) -> str:
    names = [grouping.title(cell.label) for cell in grouping.empty_cells]
    empty = f"{listing(names, 3)} {'has no parts of its' if len(names) == 1 else 'have no parts of their'} own"
    share = f"{percent(grouping.in_one_cell)} of the volume is made wholly in one cell"
    if grouping.in_one_cell >= WEAK_BELOW:
        return f"This design is weak: {empty}, though {share}."
    return f"This design is weak: {'only ' * (grouping.in_one_cell > 0)}{share}{f', and {empty}' * bool(names)}."


def _purchases(grouping: Grouping) -> str:
    problem = grouping.problem
    centres = problem.plant_with_bought.centres or problem.plant_with_bought.machines
    bought = [
        centres[i] for i in np.flatnonzero(~np.isin(problem.plant_with_bought.machines, problem.given_plant.machines))
    ]
    return f"It needs {further_machines(bought)}." if bought else ""


def further_machines(centres: Iterable[str]) -> str:
    """'1 more Saw and 2 more Lathe', from the work centre of each."""
    return listing(f"{amount} more {centre}" for centre, amount in Counter(centres).items())


def _shared_stations(problem: Problem) -> str:
    """Leaving a station out raises the share in one cell, and saves no trip."""
    if not problem.left_out:
        return ""
    stations = count(len(problem.left_out), "shared station")
    return f"Parts also make {number(problem.shared_trips)} trips a period to {stations}."


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]


def standing(result: Result, design: Design, weights: Weights) -> str:
    """How sure one can be of a design."""
    if design.closeness is None:
        return f"This design was chosen by hand, and breaks the rules. {' '.join(design.broken)}"
    best = result.best(weights)
    score = f"Closeness to the ideal is {design.closeness:.3f}, on a scale of 0 to 1"
    if (design.cells, design.objectives) != (best.cells, best.objectives):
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
            amount = f"from {was_text} to {now_text}" if now > 2 * was else f"by {percent(abs(now - was) / was)}"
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
    is_unused = problem.today is None and problem.given_plant.current is not None
    return f"Today's layout is not used. {problem.why_no_today}" if is_unused else ""


def rules_in_force(rules: Rules) -> str:
    """The rules from the floor, in brief; empty if there are none."""
    parts = [
        *(f"{listing(group, 4)} together" for group in rules.together),
        *(f"{listing(group, 4)} apart" for group in rules.apart),
        *([f"{listing(rules.fixed, 4)} fixed in place"] if rules.fixed else []),
        *([f"{listing(rules.leave_out, 4)} left out"] if rules.leave_out else []),
        *(f"{listing(group, 4)} interchangeable" for group in rules.interchangeable),
        *([f"{further_machines(rules.add)} bought"] if rules.add else []),
        *([f"{listing(rules.keep_whole, 4)} kept whole"] if rules.keep_whole else []),
        *([f"loads of at most {rules.max_load:.0%}"] if rules.max_load != 1 else []),
        *([] if rules.max_relocations is None else [f"at most {count(rules.max_relocations, 'machine')} relocated"]),
        *(["moves counted as route crossings"] if rules.moves == "route" else []),
    ]
    shown = parts if len(parts) <= 7 else [*parts[:6], count(len(parts) - 6, "more rule")]
    return f"Rules in force: {'; '.join(shown)}." if parts else ""


def moves_text(moves: list[Move], most: int = 4) -> str:
    return listing((f"{move.machine} to {move.target}" for move in moves), most)


def weights_text(weights: Weights) -> str:
    return " / ".join(f"{weight:.0%}" for weight in weights)


def steered_elsewhere(result: Result, weights: Weights) -> bool:
    """Whether a search was steered by other weights, so that a new one might find better."""
    return not result.proven and not np.allclose(result.weights, result.scaled(weights), atol=1e-9)
