"""The simulation against closed forms, and against the same model in SimPy and Ciw."""

import math
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.flow_peers import SimPyShop, with_ciw
from moga_core import FlowSettings, InputError, Plant
from moga_core.engines.job import Job
from moga_core.flow.network import network_of
from moga_core.flow.queueing import estimate
from moga_core.flow.simulation import simulate


def shop(steps, volumes, counts=None, **facts):
    """Times are hours, a period has 100 of them, and a batch is one piece unless `batch_sizes` says otherwise."""
    plant = Plant.from_steps(steps, volumes).with_counts(counts or {})
    usual = {"available": np.full(len(plant.machines), 100.0), "batch_sizes": np.ones(len(plant.parts))}
    return replace(plant, time_unit="h", **usual | facts)


def by_department(plant, job=None, seed=0, **settings):
    families = np.arange(len(plant.parts))
    return simulate(plant, plant.work_centres.numbers, families, FlowSettings(**settings), job, seed=seed)


def erlang_wait(machines, load, hours):
    offered = machines * load
    queued = offered**machines / math.factorial(machines) / (1 - load)
    chance = queued / (sum(offered**n / math.factorial(n) for n in range(machines)) + queued)
    return chance * hours / (machines - offered)


def agrees(found, hours):
    assert found.margin < 0.03 * found.hours
    assert found.hours == pytest.approx(hours, abs=2 * found.margin + 1e-9)


@pytest.mark.parametrize(("machines", "load"), [(1, 0.5), (1, 0.85), (3, 0.8), (6, 0.9), (23, 0.9)])
def test_a_pool_with_exponential_times_is_m_m_c(machines, load):
    plant = shop([("A", "Lathe", 2.0)], {"A": 50 * load * machines}, {"Lathe": machines})
    found = by_department(plant, variation=1)
    agrees(found, 2 + erlang_wait(machines, load, 2))
    assert found.queues[0].load == pytest.approx(load)


def test_the_ninetieth_percentile_of_m_m_1_is_that_of_an_exponential():
    found = by_department(shop([("A", "Lathe", 1.0)], {"A": 60}), variation=1)
    assert found.p90_hours == pytest.approx(math.log(10) / 0.4, rel=0.02)


@pytest.mark.parametrize("variation", [0, 0.5, 2])
def test_one_machine_follows_pollaczek_khinchine_and_is_averaged_over_pieces(variation):
    steps = [("Small", "Mill", 0.1), ("Large", "Mill", 0.05)]
    plant = shop(steps, {"Small": 100, "Large": 500}, batch_sizes=[5, 50], setup_times=[0.5, 1.5])
    rates, hours = np.array([0.2, 0.1]), np.array([1.0, 4.0])
    wait = rates @ hours**2 * (1 + variation**2) / (2 * (1 - rates @ hours))
    found = by_department(plant, variation=variation)
    agrees(found, wait + (100 * 1 + 500 * 4) / 600)
    assert found.split.setup == pytest.approx((100 * 0.5 + 500 * 1.5) / 600, rel=0.02)
    assert found.pieces_by_part == pytest.approx([1 * (wait + 1), 5 * (wait + 4)], rel=0.03)
    formula = estimate(network_of(plant, [0], [0, 1], FlowSettings(variation=variation)))
    assert formula.waits == pytest.approx([wait])


def test_a_network_with_exponential_times_is_jackson_s():
    hours = {"Saw": 1.0, "Lathe": 2.0, "Mill": 1.5}
    routes = {"A": ["Saw", "Lathe", "Mill", "Lathe"], "B": ["Mill", "Saw"], "C": ["Lathe"]}
    steps = [(part, centre, hours[centre]) for part, route in routes.items() for centre in route]
    volumes = {"A": 30, "B": 20, "C": 50}
    stays = {
        "Saw": 1.0 + erlang_wait(1, 0.5, 1.0),
        "Lathe": 2.0 + erlang_wait(3, 2.2 / 3, 2.0),
        "Mill": 1.5 + erlang_wait(1, 0.75, 1.5),
    }
    takes = [sum(map(stays.get, route)) + 3 * (len(route) - 1) for route in routes.values()]
    found = by_department(shop(steps, volumes, {"Lathe": 3}), variation=1, move_wait=3)
    agrees(found, np.average(takes, weights=list(volumes.values())))
    assert [sum(found.family_splits[part]) for part in range(3)] == pytest.approx(takes, rel=0.03)


def test_margins_hold_the_true_value_about_nineteen_times_in_twenty():
    plant = shop([("A", "Lathe", 1.0)], {"A": 70})
    found = [by_department(plant, variation=1, seed=seed) for seed in range(20)]
    errors = np.array([abs(each.hours - 1 / 0.3) / each.margin for each in found])
    assert (errors <= 1).sum() >= 17
    assert errors.mean() > 0.15  # So the margins are not needlessly wide.


def two_cells():
    """Like machines of unlike hours, a shared station, set-ups, and batches of several sizes."""
    steps = [
        *[("A", "Saw", 0.05), ("A", "Lathe", 0.2), ("A", "Wash", 0.02), ("A", "Mill", 0.05)],
        *[("B", "Lathe", 0.05), ("B", "Lathe", 0.03), ("B", "Saw", 0.02)],
        *[("C", "Mill", 0.1), ("C", "Drill", 0.1), ("C", "Lathe", 0.05)],
    ]
    plant = shop(steps, {"A": 150, "B": 400, "C": 120}, {"Lathe": 2}, batch_sizes=[10, 40, 8])
    assert plant.machines == ("Saw", "Lathe #1", "Lathe #2", "Wash", "Mill", "Drill")
    setups = [0.5, 0.8, 0, 1, 0.8, 0.4, 1, 1.5, 0.6, 1]
    plant = replace(plant, setup_times=setups, available=[80, 100, 60, 100, 100, 50], transfer_batches=[2, 10, 1])
    return plant, [0, 0, 0, -1, 1, 1], [0, 0, 1]


@pytest.mark.parametrize(
    "settings",
    [
        FlowSettings(move_wait=2),
        FlowSettings(move_wait=2, setup_saving=0.8, batch_scale=0.5),
        FlowSettings(overlap=True, setup_saving=0.5, demand=0.7),
        FlowSettings(move_wait=3, overlap=True, team_size=2, variation=0.2),
    ],
)
def test_set_ups_overlap_and_moves_agree_with_simpy(settings):
    plant, groups, families = two_cells()
    peer = SimPyShop(plant, groups, families, settings).run(40_000)
    found = simulate(plant, groups, families, settings)
    assert found.hours == pytest.approx(peer.hours, rel=0.04)
    assert found.p90_hours == pytest.approx(peer.p90_hours, rel=0.06)
    assert found.pieces_in_progress == pytest.approx(peer.pieces_in_progress, rel=0.06)  # Little's law.


@pytest.mark.slow
def test_pools_with_set_ups_agree_with_ciw():
    steps = [("A", "Saw", 0.1), ("A", "Lathe", 0.3), ("B", "Lathe", 0.1), ("B", "Saw", 0.05)]
    plant = shop(steps, {"A": 160, "B": 320}, {"Lathe": 2}, batch_sizes=[10, 20], setup_times=[0.5, 1, 1, 0.5])
    assert by_department(plant).hours == pytest.approx(with_ciw(plant, 0.5, 40_000)[0], rel=0.04)


@pytest.mark.parametrize("runs", [(3, 1, 1), (1, 3, 1), (1, 1, 3), (3, 3, 1)])
def test_overlap_in_an_empty_cell_takes_the_slowest_step_and_a_transfer_batch_at_each_other(runs):
    steps = [("A", machine, run) for machine, run in zip("XYZ", runs, strict=True)]
    plant = shop(steps, {"A": 1e-5}, batch_sizes=[10], transfer_batches=[2])
    found = simulate(plant, [0, 0, 0], [0], FlowSettings(overlap=True, variation=0))
    assert found.hours == pytest.approx(10 * 3 + 2 * (sum(runs) - 3), rel=1e-4)


@pytest.mark.parametrize(
    ("groups", "team_size", "moves"),
    [([0, 0, 0], 3, 0), ([0, 0, 0], 2, 2), ([5, 5, 9], 3, 1), ([0, -1, 0], 3, 2), ([-1, -1, 0], 3, 2)],
)
def test_a_move_waits_unless_one_team_runs_both_machines(groups, team_size, moves):
    plant = shop([("A", machine, 1.0) for machine in "XXYZ"], {"A": 1e-5})
    found = simulate(plant, groups, [0], FlowSettings(move_wait=10, team_size=team_size, variation=0))
    assert (found.moves, found.hours) == pytest.approx((moves, 4 + 10 * moves), rel=1e-4)


def test_a_seed_gives_one_answer_on_any_number_of_cores():
    plant = shop([("A", "Lathe", 1.0)], {"A": 90})
    one, three = (by_department(plant, Job(workers=workers)) for workers in (1, 3))
    assert one == three
    assert one.steps > 1e6  # More than the first round.
    assert by_department(plant, seed=1).hours != one.hours


@pytest.mark.parametrize("volume", [100, 130, 1e20])
def test_a_full_pool_is_named_and_has_no_figure(volume):
    found = by_department(shop([("A", "Saw", 1e-22), ("A", "Lathe", 1.0)], {"A": volume}))
    assert [queue.name for queue in found.overloaded] == ["Lathe"]
    assert (found.hours, found.margin, found.p90_hours, found.pieces_in_progress, found.steps) == (None,) * 4 + (0,)


def test_a_set_up_saving_can_clear_a_queue_that_would_grow():
    plant = shop([("A", "Lathe", 0.5)], {"A": 100}, setup_times=[0.6])
    assert by_department(plant).overloaded
    agrees(by_department(plant, setup_saving=0.5, variation=1), 0.8 / 0.2)


def test_a_load_near_full_gets_a_wide_margin_and_then_a_message():
    rough = by_department(shop([("A", "Lathe", 1.0)], {"A": 99}), variation=1)
    assert rough.is_rough
    assert rough.hours == pytest.approx(100, abs=2 * rough.margin)
    assert rough.steps < 11e6
    hopeless = by_department(shop([("A", "Lathe", 1.0)], {"A": 99.99}))
    assert (hopeless.hours, hopeless.unsettled.name, hopeless.overloaded) == (None, "Lathe", [])


def test_tiny_batches_and_long_waits_take_little_work():
    plant = shop([("A", "Saw", 1e-9), ("A", "Lathe", 1e-9)], {"A": 5e10})
    found = by_department(plant, batch_scale=0.01, move_wait=100_000)
    assert found.hours == pytest.approx(100_000)
    assert found.steps < 11e6


def test_a_part_too_rare_to_be_released_and_parts_without_work_do_no_harm():
    steps = [("Usual", "Saw", 1.0), ("Rare", "Saw", 3.0), ("None", "Idle", 1.0)]
    found = by_department(shop(steps, {"Usual": 50, "Rare": 1e-9, "None": 0}), variation=1)
    agrees(found, 2)
    assert sum(found.family_splits[1]) == pytest.approx(4, rel=0.02)
    assert found.pieces_by_part[2] == 0


@pytest.mark.parametrize(
    "bad",
    [
        {"move_wait": -1},
        {"move_wait": math.nan},
        {"batch_size": 0},
        {"batch_scale": 0},
        {"demand": None},
        {"setup_saving": 50},
        {"variation": "0.5"},
        {"team_size": 0},
        {"overlap": "no"},
    ],
)
def test_a_setting_out_of_range_is_refused(bad):
    with pytest.raises(InputError, match=r"must be|True or False"):
        FlowSettings(**bad)
