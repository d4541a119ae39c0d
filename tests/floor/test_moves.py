import numpy as np

from moga_core.floor.moves import Standing, move_order


def ordered(before, after, sizes=((2, 2),) * 4):
    floors = [Standing(np.array([(x, 1.0) for x in places]), np.array(sizes, float)) for places in (before, after)]
    return [(move.machine, move.set_aside) for move in move_order("ABCD", *floors)]


def test_a_chain_starts_at_the_free_place_and_sets_nothing_aside():
    assert ordered([0, 5, 10, 15], [5, 10, 20, 15]) == [("C", ()), ("B", ()), ("A", ())]


def test_a_ring_sets_its_smallest_machine_aside():
    sizes = [(3, 3), (2, 2), (3, 3), (1, 1)]
    assert ordered([0, 5, 10, 15], [5, 10, 0, 15], sizes) == [("A", ("B",)), ("C", ()), ("B", ())]


def test_a_bought_machine_waits_for_its_place_and_one_not_yet_bought_is_left_out():
    assert ordered([np.nan, 5, 10, np.nan], [5, 20, 10, np.nan]) == [("B", ()), ("A", ())]
