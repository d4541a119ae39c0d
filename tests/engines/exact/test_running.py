"""How the exact engine runs: threads, progress, stopping, and its limits."""

import math
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from moga_core.engines import exact
from moga_core.engines.exact.counting import log_designs
from moga_core.engines.job import Job
from moga_core.errors import TooLarge
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem
from moga_core.model.rules import Rules
from moga_core.solving import solve
from tests.support import obeys, random_plant


def test_ties_fall_the_same_way_for_any_number_of_workers_and_solves_at_once():
    times = np.random.default_rng(0).random((7, 12)) < 0.3
    twins = Plant.from_matrix(np.vstack([times, times]))
    with ThreadPoolExecutor(4) as pool:
        first, *others = pool.map(lambda n: solve(twins, Rules(4), method="exact", workers=n), (1, 2, 3, 8))
    for other in others:
        assert np.array_equal(other.labels, first.labels)


def test_progress_rises_and_only_the_calling_thread_is_asked():
    threads, fractions = set(), []

    def progress(now):
        threads.add(threading.current_thread())
        fractions.append(now.fraction)

    job = Job(progress=progress, stop=lambda: threads.add(threading.current_thread()))
    assert exact.run(Problem(random_plant(0, 16, 30), Rules(4)), job).proven
    assert threads == {threading.current_thread()}
    assert fractions == sorted(fractions)
    assert fractions[0] < fractions[-1]


def test_a_stop_keeps_what_was_found():
    plant, rules, fractions = random_plant(0, 19, 40), Rules(4), [0.0]
    result = solve(
        plant,
        rules,
        method="exact",
        progress=lambda now: fractions.append(now.fraction),
        stop=lambda: fractions[-1] > 0.001,
    )
    assert (result.stopped, result.proven, result.designs) == (True, False, None)
    assert len(result.values) > 100
    assert all(obeys(plant, rules, design) for design in result.labels[::20])
    assert (np.array(result.anti_ideal) > result.ideal).all()


@pytest.mark.parametrize("how", [{"stop": lambda: True}, {"seconds": 1e-9}], ids=["stop", "seconds"])
@pytest.mark.parametrize(("machines", "cells"), [(16, 4), (40, 39)])
def test_a_stop_at_once_still_gives_a_design(machines, cells, how):
    plant, rules = random_plant(0, machines, 40), Rules(cells, apart=[("M1", "M2")])
    result = solve(plant, rules, method="exact", **how)
    assert (result.stopped, result.proven) == (True, False)
    assert obeys(plant, rules, result.best().labels)


def test_an_error_in_a_callback_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        exact.run(Problem(random_plant(0, 12), Rules(3)), Job(progress=lambda _: 1 / 0))


def stirling(members, cells):
    terms = ((-1) ** i * math.comb(cells, i) * (cells - i) ** members for i in range(cells + 1))
    return sum(terms) // math.factorial(cells)


def bare(machines, rules):
    return Problem(Plant.from_matrix(np.arange(1.0, machines + 1)[:, None]), rules)


@pytest.mark.parametrize(
    ("machines", "cells"), [(15, 5), (41, 2), (200, 20), (1000, 1), (1000, 7), (1000, 600), (1000, 1000)]
)
def test_counts_designs_without_listing_them(machines, cells):
    digits = log_designs(bare(machines, Rules(cells, 1, machines)))
    assert digits == pytest.approx(math.log10(stirling(machines, cells)), abs=1e-9)


def test_counts_designs_under_size_limits():
    # Ten cells of 9 or 10 hold 95 machines only as five of each.
    ways = math.factorial(95) // (math.factorial(9) * math.factorial(10)) ** 5 // math.factorial(5) ** 2
    assert log_designs(bare(95, Rules(10, 9, 10))) == pytest.approx(math.log10(ways), abs=1e-9)


@pytest.mark.parametrize(
    ("machines", "rules", "words"),
    [
        (1000, Rules(2, 1, 1000), r"about 5\.4 x 10\^300 possible designs.*'search'"),  # 2^999 - 1
        (30, Rules(2, 1, 30), "536,870,911 possible designs"),
        (30, Rules(2, 1, 30, together=[("M1", "M2")]), "up to 268,435,455 possible designs"),
        (18, Rules(6, 3, 3), "190,590,400 possible designs.*all of one size"),
    ],
)
def test_refuses_what_is_too_large_and_says_how_many(machines, rules, words):
    problem = bare(machines, rules)
    assert not exact.is_quick(problem)
    with pytest.raises(TooLarge, match=words):
        solve(problem.cell_plant, rules, method="exact")


def test_a_front_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr("moga_core.engines.exact.rounds.MOST_ON_FRONT", 50)
    with pytest.raises(TooLarge, match="more than 50 designs"):
        solve(random_plant(0, 10), Rules(3), method="exact")


def test_a_dwarfing_load_makes_a_large_plant_not_quick():
    loads = np.arange(1.0, 19)
    assert exact.is_quick(Problem(Plant.from_matrix(loads[:, None]), Rules(4)))
    loads[0] = 1e9
    assert not exact.is_quick(Problem(Plant.from_matrix(loads[:, None]), Rules(4)))
