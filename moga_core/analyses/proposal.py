"""The pages of a proposal that follow its verdict: a sheet for each cell, the move schedule, and the assumptions."""

from functools import partial

import numpy as np
import pandas as pd

from moga_core.analyses.floor import example_note, study_money
from moga_core.analyses.floor_tables import point_text
from moga_core.analyses.lead_time import LEAD_TIME
from moga_core.analyses.rollout import ROLLOUT
from moga_core.analyses.verdict import Verdict
from moga_core.designs import conclusions, lead_time_words, money_words
from moga_core.designs.allocation_words import allocation_notes, pool_machines
from moga_core.designs.grouping import Cell
from moga_core.designs.money import Money
from moga_core.designs.units import a_period, load_text
from moga_core.floor.moves import Move
from moga_core.floor.plan import FloorPlan
from moga_core.plots.floor.cell_sheet import cell_sheet
from moga_core.sections import Drawing, Piece, Section, Table, Text
from moga_core.studies.study import Study
from moga_core.words import count, listing, number

# What fits on paper. The CSV files have the rest.
_MOST_PARTS, _MOST_NAMES, _MOST_MOVES, _MOST_NOTES = 30, 6, 110, 6


def cell_sections(study: Study, verdict: Verdict) -> list[Section]:
    """A sheet for each cell that is proposed: in the order of the phases, if there are any."""
    cells = study.grouping.cells
    if verdict.phases:
        by_label = {cell.label: cell for cell in cells}
        cells = [by_label[phase.cell - 1] for phase in verdict.phases]
    return [_cell_section(study, cell, verdict) for cell in cells]


def schedule_section(study: Study, verdict: Verdict) -> Section:
    """The moves of each phase, or else those of the whole design. There are none for cells that are not to be built."""
    pieces: list[Piece] = []
    room = _MOST_MOVES
    for place, phase in enumerate(verdict.phases, 1):
        pieces += [Text(f"Phase {place}. {phase.sentence(study.rates)}", "lead"), *_moves(phase.moves, room)]
        room = max(room - len(phase.moves), 0)
    plan = verdict.plan
    if not pieces and plan is not None and verdict.moves:
        pieces = [Text(money_words.moves_sentence(plan)), *_moves(plan.move_order, room)]
    if pieces:
        key = "A place is a machine's centre: x and y, in metres from the hall's corner. The workbook lists every move."
        pieces.insert(0, Text(key, "quiet"))
    return Section("The move schedule", pieces)


def assumptions_section(study: Study, verdict: Verdict) -> Section:
    problem, plan, money = study.result.problem, verdict.plan, study_money(study)
    plant, simulated = problem.given_plant, study.answer(LEAD_TIME)
    topics = {
        "The plant": list(plant.notes[:_MOST_NOTES]),
        "The cells": [
            conclusions.how_sure(study.result, study.design, study.weights),
            conclusions.rules_in_force(problem.rules),
            allocation_notes(study.grouping),
        ],
    }
    if len(plant.notes) > _MOST_NOTES:
        topics["The plant"].append(f"The workbook has {count(len(plant.notes) - _MOST_NOTES, 'more note')}.")
    if simulated is not None:
        topics["Lead time"] = [
            *lead_time_words.assumptions(problem, study.flow, simulated.times),
            lead_time_words.levers(study.flow),
            lead_time_words.margins(simulated.times),
            lead_time_words.against_the_record(problem, study.flow, simulated.times),
        ]
    if plan is not None and money is not None:
        topics["The floor"] = [money_words.travel_sentence(plan), *money_words.routing_notes(plan), *plan.notes]
        topics["Money"] = [*money.missing]
        if money.saving is not None:
            topics["Money"] += [
                *_worth(study, verdict, money),
                *money_words.assumptions(money),
                example_note(plan, study.rates),
            ]
    texts = {topic: " ".join(filter(None, sentences)) for topic, sentences in topics.items()}
    return Section("What this assumes", [Section(topic, [Text(text)]) for topic, text in texts.items() if text])


def _cell_section(study: Study, cell: Cell, verdict: Verdict) -> Section:
    """One cell as its supervisor needs it: its corner of the floor, its machines, its parts and their lead time."""
    grouping, plant, plan = study.grouping, study.result.problem.given_plant, verdict.plan
    family = np.flatnonzero(grouping.part_families == cell.label)
    family = family[np.argsort(-plant.volumes[family], kind="stable")]
    volume = f"{number(plant.volumes[family].sum())} pieces {a_period(plant)}"
    summary = f"{count(len(cell.machines), 'machine')} make {count(len(family), 'part')}, {volume}."
    pieces: list[Piece] = [Text(f"{summary} {_family_lead_time(study, cell)}".strip(), "lead")]
    if plan is not None:
        pieces.append(Drawing("", partial(cell_sheet, plan, cell.name)))
    pieces.append(Table("", partial(_machines, study, cell, plan)))
    if len(family):
        parts = (f"{plant.parts[j]} ({number(plant.volumes[j])})" for j in family)
        pieces.append(Text(f"Parts, with their pieces {a_period(plant)}: {listing(parts, _MOST_PARTS)}."))
    return Section(cell.name, pieces)


def _worth(study: Study, verdict: Verdict, money: Money) -> list[str]:
    """The net present value of what is proposed, and whether something else is worth more."""
    rollout = study.answer(ROLLOUT)
    if rollout is not None and verdict.phases and verdict.phases == rollout.advised_phases:
        return [rollout.conclusion()]
    if verdict.phases:
        value = money_words.amount(verdict.phases[-1].net_present_value, study.rates.currency)
        return [f"The net present value of these phases is {value}."]
    rerouting = "" if verdict.plan is None else money_words.rerouting(verdict.plan, money)
    return [*money_words.details(money), rerouting]


def _family_lead_time(study: Study, cell: Cell) -> str:
    simulated = study.answer(LEAD_TIME)
    if simulated is None or cell.label not in simulated.times.design.family_splits:
        return ""
    times, unit = simulated.times, lead_time_words.unit_of(simulated.times)
    unexplained = max(times.unexplained_hours or 0.0, 0.0)
    text = f"An order takes {unit.text(sum(times.design.family_splits[cell.label]) + unexplained)}"
    if cell.label in times.today.family_splits:
        text += f", against {unit.figure(sum(times.today.family_splits[cell.label]) + unexplained)} today"
    if study.flow.move_wait is None:
        text += ", without waits for moves"
    return f"{text}."


def _machines(study: Study, cell: Cell, plan: FloorPlan | None) -> pd.DataFrame:
    plant, rows = study.result.problem.cell_plant, []
    for pool in study.grouping.pools(cell):
        names = pool_machines(study.grouping, cell, pool, plan)
        rows.append((pool.centre, listing(names, _MOST_NAMES), load_text(plant, pool.load)))
    table = pd.DataFrame(rows, columns=["Work centre", "Machines", "Load of each"])
    if plant.centres is None:
        return table.drop(columns="Work centre").set_axis(["Machine", "Load"], axis="columns")
    return table


def _moves(moves: tuple[Move, ...], most: int) -> list[Piece]:
    def table() -> pd.DataFrame:
        rows = [(step, _what_to_do(move), _point(move.origin), _point(move.target)) for step, move in numbered]
        return pd.DataFrame(rows, columns=["Step", "Machine", "From", "To"])

    numbered = list(enumerate(moves[:most], 1))
    pieces: list[Piece] = [Table("", table)]
    if len(moves) > most > 0:
        pieces.append(Text(f"And {count(len(moves) - most, 'more move')}.", "quiet"))
    return pieces


def _what_to_do(move: Move) -> str:
    text = f"{move.machine}, turned" if move.turned else move.machine
    if move.set_aside:
        text += f" (first set aside {listing(move.set_aside)})"
    return text


def _point(point: tuple[float, float] | None) -> str:
    return point_text(point).replace(" ", "\N{NO-BREAK SPACE}")
