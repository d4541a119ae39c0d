"""Conclusions in plain words. Every sentence is plain text, and may hold the user's names."""

import math
from collections import Counter
from collections.abc import Iterable

import numpy as np

from moga_core.decide.result import Result
from moga_core.decide.weights import Weights
from moga_core.designs.grouping import WEAK_BELOW, Grouping, Move
from moga_core.designs.units import a_period, plain_texts, plain_values
from moga_core.model.design import Design
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules
from moga_core.words import count, listing, number, percent

NOT_THE_CHOSEN = "This is about the recommendation, not about the design that was chosen by hand."
_SUBJECTS = ("moves between cells", "the load gap within cells", "the load gap between cells")
_MOST_RULES = 7  # That one sentence names.


def headline(grouping: Grouping) -> str:
    """The design in a few sentences. A weak one says so first, and otherwise the change from today leads."""
    shape, today = cell_sizes(grouping), grouping.today
    if not grouping.plant.volumes.any():
        return f"Every volume is zero, so nothing moves and any {shape} will do."
    whole = _capital(in_one_cell(grouping))
    moves = f"{_moves(grouping)} between cells {a_period(grouping.plant)}"
    regrouping = ""
    if today is not None and grouping.relocations:
        regrouping = f"Regrouping {count(len(grouping.relocations), 'machine')} {trade_off(today, grouping)}."
    elif today is not None:
        shape = f"today's layout of {shape}"
    if grouping.is_weak:
        sentences = [weakness(grouping), f"It has {shape}, with {moves}.", regrouping]
    elif today is None:
        sentences = [f"Form {shape}, with {moves}.", f"{whole}."]
    elif regrouping:
        share = in_one_cell(grouping, today)
        sentences = [regrouping, f"In the resulting {shape}, {share}."]
    else:
        sentences = [f"Keep {shape}.", f"{whole}."]
    return " ".join(filter(None, [*sentences, purchases(grouping.problem), _shared_trips(grouping.problem)]))


def cell_sizes(grouping: Grouping) -> str:
    """'4 cells of 2 to 5 machines'."""
    sizes = np.bincount(grouping.labels)
    machines = count(int(sizes.max()), "machine")
    if sizes.min() < sizes.max():
        machines = f"{sizes.min()} to {machines}"
    return f"{count(len(sizes), 'cell')} of {machines}"


def in_one_cell(grouping: Grouping, today: Grouping | None = None) -> str:
    """Leaving a station out raises the share in one cell and saves no trip, so its visitors stand beside that share."""
    text = f"{percent(grouping.in_one_cell)} of the volume is made wholly in one cell"
    if today is not None:
        text += f", against {percent(today.in_one_cell)} today"
    if grouping.problem.left_out:
        text += f", but {percent(share_at_shared_stations(grouping.problem))} also visits a shared station"
    return text


def share_at_shared_stations(problem: Problem) -> float:
    """The share of the routed volume that visits a station which is left out of the cells."""
    plant = problem.pooled_plant
    visitors = np.unique(plant.step_parts[~np.isin(plant.step_machines, problem.kept)])
    routed = plant.volumes[np.unique(plant.step_parts)].sum()
    return float(plant.volumes[visitors].sum() / routed) if routed else 0.0


def weakness(grouping: Grouping) -> str:
    """Why a weak design is weak."""
    share = in_one_cell(grouping)
    names = [grouping.title(cell.label) for cell in grouping.empty_cells]
    empty = f"{listing(names, 3)} have no parts of their own"
    if len(names) == 1:
        empty = f"{names[0]} has no parts of its own"
    if grouping.in_one_cell >= WEAK_BELOW:
        return f"This design is weak: {empty}, though {share}."
    if grouping.in_one_cell > 0:
        share = f"only {share}"
    if names:
        return f"This design is weak: {share}, and {empty}."
    return f"This design is weak: {share}."


def purchases(problem: Problem) -> str:
    """The machines to buy, in a sentence; empty if there are none."""
    plant = problem.plant_with_bought
    centres = plant.centres or plant.machines
    bought = np.flatnonzero(~np.isin(plant.machines, problem.given_plant.machines))
    return f"It needs {further_machines(centres[i] for i in bought)}." if len(bought) else ""


def _moves(grouping: Grouping) -> str:
    return "1 move" if grouping.values[0] == 1 else f"{number(grouping.values[0])} moves"


def further_machines(centres: Iterable[str]) -> str:
    """'1 more Saw and 2 more Lathe', from the work centre of each."""
    return listing(f"{amount} more {centre}" for centre, amount in Counter(centres).items())


def _shared_trips(problem: Problem) -> str:
    if not problem.left_out:
        return ""
    stations = count(len(problem.left_out), "shared station")
    return f"Parts make {number(problem.shared_trips)} trips {a_period(problem.given_plant)} to {stations}."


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


def how_sure(result: Result, design: Design, weights: Weights) -> str:
    """`standing` without the method's words."""
    if design.broken:
        return f"This design was chosen by hand, and breaks the rules. {' '.join(design.broken)}"
    best = result.best(weights)
    if (design.cells, design.objectives) != (best.cells, best.objectives):
        return "This design was chosen by hand, in place of the one that the weights favour."
    moves, within, between = (f"{weight:.0%}" for weight in result.scaled(weights)[:3])
    text = (
        f"With a weight of {moves} on moves, {within} on even load within cells and {between} on even load between "
        f"them, this is the {result.standing}."
    )
    return text if result.proven else f"{text} It is not proven that none is better."


def closeness_worked_out(result: Result, design: Design, weights: Weights) -> str:
    """The last step of the TOPSIS arithmetic, to stand under its table."""
    steps, ends = result.arithmetic(design, weights), "estimates"
    if result.claimed:
        ends = "as the file gives them"
    elif result.proven:
        ends = "exact"
    return (
        f"The lengths of the last two rows are S* = {steps.to_ideal:.4f} and S⁻ = {steps.to_anti_ideal:.4f}, so "
        f"closeness = S⁻ / (S* + S⁻) = {steps.closeness:.4f}. A* and A⁻ are {ends}."
    )


def front_size(result: Result) -> str:
    kind = "best-found"
    if result.claimed:
        kind = "saved"
    elif result.proven:
        kind = "proven"
    if len(result.values) == 1:
        return f"The {kind} front has 1 design, and no weights would change that."
    return f"The {kind} front has {len(result.values):,} designs, and your weights pick one of them."


def trade_off(before: Grouping, after: Grouping) -> str:
    """'cuts moves between cells from 900 to 400 a week, but raises the load gap within cells from 2.9% to 5.7%'."""
    old, new = (plain_values(side.plant, side.values, len(side.slots)) for side in (before, after))
    old_texts, new_texts = (plain_texts(side.plant, side.values, len(side.slots)) for side in (before, after))
    changes: dict[str, list[str]] = {"cuts": [], "raises": []}
    for aim, subject in enumerate(_SUBJECTS):
        if math.isclose(old[aim], new[aim], rel_tol=1e-9):
            continue
        amount = f"from {old_texts[aim]} to {new_texts[aim]}"
        if old_texts[aim] == new_texts[aim]:
            amount = "very slightly"
        elif aim == 0:
            amount += f" {a_period(after.plant)}"
        changes["cuts" if new[aim] < old[aim] else "raises"].append(f"{subject} {amount}")
    clauses = [f"{verb} {listing(changed)}" for verb, changed in changes.items() if changed]
    return ", but ".join(clauses) or "changes none of the three aims"


def from_today(grouping: Grouping) -> str:
    """What it takes to reach a layout whose cells were named after another design's; empty without a today."""
    if grouping.today is None:
        return ""
    cheapest = Grouping(grouping.problem, grouping.labels)
    text = f"It puts {count(len(cheapest.relocations), 'machine')} in another cell than today"
    if cheapest.slots != grouping.slots:
        text += ", with its cells in other places than those shown"
    return f"{text}."


def unused_today(problem: Problem) -> str:
    """Why a layout that was given for today plays no part; empty if it does, or if there is none."""
    is_unused = problem.today is None and problem.given_plant.current is not None
    return f"Today's cells are not used. {problem.why_no_today}" if is_unused else ""


def rules_in_force(rules: Rules) -> str:
    """The rules that the user has set, in brief; empty if there are none."""
    parts = [f"{listing(group, 4)} together" for group in rules.together]
    parts += [f"{listing(group, 4)} apart" for group in rules.apart]
    if rules.fixed:
        parts.append(f"{listing(rules.fixed, 4)} fixed in place")
    if rules.leave_out:
        parts.append(f"{listing(rules.leave_out, 4)} left out")
    parts += [f"{listing(group, 4)} interchangeable" for group in rules.interchangeable]
    if rules.add:
        parts.append(f"{further_machines(rules.add)} bought")
    if rules.keep_whole:
        parts.append(f"{listing(rules.keep_whole, 4)} kept whole")
    if rules.max_load != Rules(rules.cells).max_load:
        parts.append(f"loads of at most {rules.max_load:.0%}")
    if rules.max_lead_time is not None:
        parts.append(f"a lead time of at most {rules.max_lead_time:.0%} of today's")
    if rules.max_relocations is not None:
        parts.append(f"at most {count(rules.max_relocations, 'machine')} relocated")
    if rules.moves == "route":
        parts.append("moves counted as route crossings")
    if len(parts) > _MOST_RULES:
        parts[_MOST_RULES - 1 :] = [count(len(parts) - _MOST_RULES + 1, "more rule")]
    return f"Rules in force: {'; '.join(parts)}." if parts else ""


def moves_text(moves: list[Move], most: int = 4) -> str:
    return listing((f"{move.machine} to {move.target}" for move in moves), most)


def weights_text(weights: Weights) -> str:
    return " / ".join(f"{weight:.0%}" for weight in weights)


def steered_elsewhere(result: Result, weights: Weights) -> bool:
    """Whether a search was steered by other weights, so that a new one might find better."""
    return not result.proven and not result.is_solved_at(weights)
