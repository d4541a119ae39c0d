"""The rule `max_lead_time`, judged by the simulation that users see."""

import math
import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from moga_core import FlowSettings, InputError, Plant, Rules, lead_time, read_plant, solve
from moga_core.allocation.runs import Annealer, Run
from moga_core.decide.lead_time_limit import LeadTimeShares
from moga_core.engines.job import Job
from moga_core.errors import NoDesignFound
from moga_core.model.problem import Problem
from moga_core.solving.lead_time_range import quickest_to_fewest_moves
from tests.allocation.checker import random_shop
from tests.support import partitions, random_plant, shared

FLOW = FlowSettings(batch_size=5, move_wait=4)
QUICK = {"effort": 0.03, "flow": FLOW}


@cache
def two_lines():
    """Each line has a busy saw of its own, or both share the pair: fewer moves, or shorter queues."""
    lines = (("Shaft", "Lathe", "Hone"), ("Block", "Mill", "Drill"))
    steps = [
        (part, machine, time) for part, *own in lines for machine, time in (("Saw", 80), (own[0], 10), (own[1], 10))
    ]
    plant = Plant.from_steps(steps, {"Shaft": 100, "Block": 100}).with_counts({"Saw": 2})
    return replace(plant, time_unit="min", available=np.full(6, 9_600.0))


def timed(plant, load=0.6):
    return replace(plant, time_unit="min", available=np.full(len(plant.machines), plant.loads.max() / load))


def test_the_limit_keeps_a_busy_work_centre_whole_and_the_yardstick_as_it_was():
    free = solve(two_lines(), Rules(2, 2, 4), **QUICK)
    limited = solve(two_lines(), Rules(2, 2, 4, max_lead_time=0.9), **QUICK)
    assert free.best().objectives[0] == 0
    assert lead_time(free).ratio > 1
    assert any({"Saw #1", "Saw #2"} <= set(group) for group in limited.best().groups)
    assert all(lead_time(limited, design).ratio <= 0.9 for design in limited.front())
    assert (limited.ideal, limited.anti_ideal) == (free.ideal, free.anti_ideal)

    slow = limited.score(free.best())
    assert slow.closeness is None
    assert slow.broken == (f"Its lead time is {math.ceil(100 * lead_time(free).ratio)}% of today's; the most is 90%.",)


def test_a_limit_out_of_reach_is_refused_with_one_that_can_be_met():
    with pytest.raises(NoDesignFound, match="at most 20% of today's") as refusal:
        solve(two_lines(), Rules(2, 2, 4, max_lead_time=0.2), **QUICK)
    least = int(re.search(r"takes (\d+)%", str(refusal.value))[1]) / 100
    assert least - 0.02 < lead_time(solve(two_lines(), Rules(2, 2, 4, max_lead_time=least), **QUICK)).ratio <= least


@pytest.mark.parametrize(("seed", "method"), list(enumerate(["auto", "exact", "search", "paper"])))
def test_without_choices_of_machine_the_closest_design_within_the_limit_is_found(seed, method):
    plant, rules = timed(random_plant(seed, machines=6)), Rules(2, 2, 4)
    free, shares = solve(plant, rules, flow=FLOW), LeadTimeShares(Problem(plant, rules, flow=FLOW))
    designs = [design for design in map(free.score, partitions(6, 2)) if not design.broken]
    by_formula = np.array([np.divide(*shares.by_formula(design.labels, None)) for design in designs])
    steps = np.unique(by_formula)[:8]
    widest = np.diff(steps).argmax()
    limit = steps[widest : widest + 2].mean()
    result = solve(plant, replace(rules, max_lead_time=limit), method=method, **QUICK)
    assert result.allocations is None
    assert lead_time(result).ratio <= limit
    surely_within = [design for design, share in zip(designs, by_formula, strict=True) if share < 0.98 * limit]
    assert free.score(result.best()).closeness >= max((each.closeness for each in surely_within), default=0) - 1e-9


def test_a_limit_that_every_design_keeps_changes_nothing():
    plant = timed(random_plant(0, machines=6))
    free, limited = (solve(plant, Rules(2, max_lead_time=limit), flow=FLOW) for limit in (None, 3))
    assert limited.proven
    assert limited.front() == free.front()
    assert limited.problem.rules.max_lead_time == 3


def test_a_search_that_is_stopped_at_once_keeps_the_limit_or_says_that_it_ended():
    with pytest.raises(NoDesignFound, match="before the search ended"):
        solve(two_lines(), Rules(2, 2, 4, max_lead_time=0.2), stop=lambda: True, **QUICK)
    result = solve(two_lines(), Rules(2, 2, 4, max_lead_time=9), stop=lambda: True, **QUICK)
    assert result.stopped
    assert lead_time(result).ratio <= 9


def test_threads_change_nothing_and_other_rules_still_hold():
    plant = two_lines().with_current({"Saw": "A", "Lathe": "A", "Mill": "B", "Hone": "B", "Drill": "A"})
    rules = Rules(2, 2, 4, max_relocations=2, max_lead_time=0.97)
    one, three = (solve(plant, rules, workers=workers, **QUICK) for workers in (1, 3))
    assert one.front() == three.front()
    assert all(one.problem.relocated(labels).sum() <= 2 for labels in one.labels)
    assert lead_time(one).ratio <= 0.97


@pytest.mark.parametrize(
    ("plant", "flow", "words"),
    [
        (Plant.from_matrix([[1, 0], [1, 1], [0, 1], [1, 1]]), FLOW, "needs the order of each part's steps"),
        (two_lines(), replace(FLOW, demand=1.5), "today's shop has none: Saw is loaded to 125.0%"),
    ],
)
def test_the_rule_is_refused_where_today_has_no_lead_time(plant, flow, words):
    with pytest.raises(InputError, match=words):
        solve(plant, Rules(2, max_lead_time=0.9), flow=flow)


@pytest.mark.parametrize("limit", [0, -1, 85, math.nan, True, "0.8"])
def test_a_limit_that_is_no_share_is_refused(limit):
    with pytest.raises(InputError, match="limit on lead time must be a share"):
        Rules(2, max_lead_time=limit)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_annealing_counts_the_hours_that_the_queueing_formula_does(seed):
    plant = random_shop(seed, (3, 3, 2, 2), parts=12).plant()
    plant = replace(plant, time_unit="min", available=plant.available * 2.5)
    problem = Problem(plant, Rules(3), flow=replace(FLOW, team_size=3, demand=0.9))
    annealer = Annealer(problem)
    design = annealer(Run(np.eye(3)[1], np.arange(10, dtype=np.int16) % 3, length=0.01), np.zeros(1, dtype=bool))
    assert len(design.lots.parts) == 12
    hours, _ = LeadTimeShares(problem).by_formula(
        design.labels, annealer.options.allocation(design.labels, design.lots)
    )
    assert annealer.hours(design) / plant.volumes.sum() == pytest.approx(hours)


def test_the_range_runs_from_the_quickest_design_to_that_with_the_fewest_moves():
    problem = Problem(two_lines(), Rules(2, 2, 4), flow=FLOW)
    designs = quickest_to_fewest_moves(problem, Job(effort=0.05))
    shares = [LeadTimeShares(problem).simulated(*design) for design in designs]
    assert [problem.evaluate_allocated(*design)[0] for design in designs] == [100, 0]
    assert shares[0] < 0.9 < 1 < shares[1]


@pytest.mark.slow
@pytest.mark.parametrize(("size", "cells", "largest", "limit"), [(18, 3, 9, 0.78), (36, 5, 11, 0.68)])
def test_the_shared_job_shops_get_as_quick_as_a_plain_annealer_makes_them(size, cells, largest, limit):
    plant = read_plant(*(shared(f"plants/job_shop_{size}_{name}.csv") for name in ("routings", "work_centres")))
    result = solve(plant, Rules(cells, 2, largest, max_lead_time=limit), flow=replace(FLOW, batch_size=20))
    assert lead_time(result).ratio <= limit
