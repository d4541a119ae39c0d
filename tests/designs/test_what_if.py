from moga_core import Rules, solve
from moga_core.designs.grouping import Grouping
from moga_core.designs.what_if import moved, scored
from tests.support import random_plant

TODAY = dict(zip((f"M{i}" for i in range(1, 8)), "AAABBBB", strict=True))


def test_cells_keep_their_names_and_a_fixed_machine_may_not_move():
    result = solve(random_plant(0).with_current(TODAY), Rules(2, 1, 7, fixed=["M1"]))
    today = Grouping(result.problem, result.problem.today)
    free, stuck = moved(today, 1, slot=1), moved(today, 0, slot=1)
    assert free.relocations == [("M2", "A", "B")]
    assert scored(result, free, "I") == result.score("ABABBBB")
    assert [stuck.name(label) for label in stuck.labels] == list("BAABBBB")
    assert scored(result, stuck, "I").broken == ("M1 must stay in today's cell.",)
