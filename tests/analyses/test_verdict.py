from dataclasses import replace

import numpy as np
import pytest

from moga_core import FlowSettings, Plant, Rates, Rules, advise, solve, verdict_of
from moga_core.model.site import Site
from moga_core.studies.study import Study

RATES = Rates(cost_per_move=2, moving_cost=1_000, periods_a_year=12)
WAIT = FlowSettings(move_wait=4, batch_size=1)


def bays(routes, today, volumes=None):
    """Each of today's bays is a row of machines within reach of each other, 40 m from the next."""
    steps = [(f"P{j}", machine, 0.1) for j, route in enumerate(routes) for machine in route]
    plant = Plant.from_steps(steps, {f"P{j}": 100 if volumes is None else volumes[j] for j in range(len(routes))})
    at = {
        machine: (2 + 4 * place, 2 + 40 * bay) for bay, held in enumerate(today) for place, machine in enumerate(held)
    }
    x, y = np.array([at[machine] for machine in plant.machines]).T
    plant = replace(plant, site=replace(Site.unknown(len(at)), x=x, y=y), time_unit="h", available=[160] * len(at))
    return plant.with_current({machine: f"Bay {bay}" for bay, held in enumerate(today, 1) for machine in held})


def study_of(plant, cells, rates=RATES, flow=WAIT):
    result = solve(plant, Rules(cells), (1, 0, 0), flow=flow, effort=0.1)
    return Study(result=result, weights=result.weights, rates=rates, flow=flow)


def figures(verdict):
    return [(figure.value, figure.remark) for figure in verdict.figures]


CROSSED = bays(["AB", "CD"], today=["AC", "BD"])


def test_cells_that_pay_are_built_and_the_figures_are_those_worked_out_by_hand():
    verdict = verdict_of(study_of(CROSSED, 2))
    assert (verdict.decision, verdict.headline, len(verdict.moves)) == ("build", "Build 2 cells.", 2)
    assert verdict.next_step.endswith("moving 2 machines costs 2,000 and pays back in 5 months.")
    assert figures(verdict)[1:] == [
        ("0", "today 200"),
        ("6.2%", "today 6.2%"),
        ("2,000", "to move 2 machines"),
        ("5 months", "saving 4,800 a year"),  # 200 trips a month are no longer carried.
    ]


def test_a_saving_that_counts_each_piece_as_a_trip_says_so_first():
    assert verdict_of(study_of(CROSSED, 2)).risks[0].startswith("The saving counts every piece as a trip")
    in_pairs = verdict_of(study_of(replace(CROSSED, transfer_batches=[2, 2]), 2))
    assert (figures(in_pairs)[4][1], "every piece" in in_pairs.risks[0]) == ("saving 2,400 a year", False)


def test_cells_that_do_not_pay_say_so_first_and_get_no_schedule():
    verdict = verdict_of(study_of(CROSSED, 2, replace(RATES, moving_cost=100_000)))
    assert (verdict.decision, verdict.moves) == ("do not build", [])
    assert verdict.reason.startswith("This design does not pay")


def test_without_rates_the_decision_is_open():
    verdict = verdict_of(study_of(CROSSED, 2, Rates()))
    assert verdict.decision == "open"
    assert "Give a cost a move" in verdict.next_step


def test_a_capital_is_never_passed():
    assert verdict_of(study_of(CROSSED, 2, replace(RATES, capital=1_999))).decision == "do not build"


def test_only_the_cells_that_pay_are_proposed_with_their_own_figures():
    plant = bays(["AB", "CD", "EF", "GH"], today=["AC", "BD", "EG", "FH"], volumes=[100, 100, 1, 1])
    verdict = verdict_of(study_of(plant, 4))
    assert (verdict.decision, verdict.headline[:22]) == ("build part", "Build 2 of the 4 cells")
    assert {move.machine for move in verdict.moves} < set("ABCD")
    assert (figures(verdict)[1], figures(verdict)[3]) == (("2", "today 202"), ("2,000", "to move 2 machines"))


# One exchange brings both busy pairs together. Cells need a second, for parts that are hardly made.
SIDELINES = bays(["AB", "CD", "AE", "BF", "CG", "DH"], today=["ACEG", "BDFH"], volumes=[100, 100, 1, 1, 1, 1])


def test_cells_that_pay_less_than_a_mere_rearrangement_are_left_open_unless_they_are_quicker():
    rates = replace(RATES, moving_cost=3_000)
    verdict = verdict_of(study_of(SIDELINES, 2, rates, replace(WAIT, move_wait=0)))
    assert (verdict.decision, len(verdict.moves)) == ("open", 4)
    assert "To rearrange and form no cells is worth more: it costs 6,000" in verdict.reason
    quicker = verdict_of(study_of(SIDELINES, 2, rates))
    assert quicker.decision == "build"
    assert quicker.reason.endswith("But orders would take longer that way than in cells.")


def test_where_cells_do_not_pay_the_verdict_names_what_does():
    verdict = verdict_of(study_of(SIDELINES, 2, replace(RATES, moving_cost=7_000), replace(WAIT, move_wait=0)))
    assert verdict.decision == "do not build"
    assert verdict.next_step.startswith("To rearrange and form no cells is worth more: it costs 14,000")


@pytest.mark.parametrize(("today", "cells"), [(["AB", "CD"], 2), (["AB", "CD"], 1)])
def test_where_no_machine_moves_there_is_nothing_to_build(today, cells):
    verdict = verdict_of(study_of(bays(["AB", "CD"], today), cells))
    assert (verdict.decision, figures(verdict)[4]) == ("nothing to build", ("nothing to pay", "saving 0 a year"))


def two_busy_work_centres():
    """Each cell gets one of the two saws and one of the two lathes, so two queues for two become four for one."""
    steps = [(part, centre, 1.0) for part in ("P", "Q") for centre in ("Saw", "Lathe")]
    plant = Plant.from_steps(steps, {"P": 130, "Q": 130}, {"Saw": 160, "Lathe": 160})
    return replace(plant, time_unit="h").with_counts({"Saw": 2, "Lathe": 2})


def test_slower_cells_are_not_built_and_an_unknown_move_wait_leaves_that_open():
    slower = verdict_of(study_of(two_busy_work_centres(), 2, flow=replace(WAIT, move_wait=0.1)))
    assert (slower.headline, slower.needs_advice) == ("Do not build these cells: they are slower.", True)
    unknown = verdict_of(study_of(two_busy_work_centres(), 2, flow=replace(WAIT, move_wait=None)))
    assert unknown.decision == "open"
    assert unknown.reason.startswith("The cells are quicker if a batch now waits over")


def test_advice_shows_that_a_design_is_slower_although_all_is_made_in_one_cell():
    study = study_of(two_busy_work_centres(), 2, flow=replace(WAIT, move_wait=0.1))
    first = advise(study.result, effort=0.05).rungs[0]
    assert (first.in_one_cell, first.slower, first.is_enough) == (1, True, False)
    assert first.lead_time > 1.3
