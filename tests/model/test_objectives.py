import numpy as np
import pytest

from moga_core import InputError, Plant, Rules, read_plant, solve
from moga_core.model.labels import labels_of
from moga_core.model.problem import Problem
from tests.support import PAPER, rows_of, shared

PRINTED = rows_of(PAPER / "printed_solutions.csv")


def test_the_paper_prints_54_designs():
    assert len(PRINTED) == 54


@pytest.mark.parametrize("row", PRINTED, ids=lambda row: f"{row['problem']}-{row['cells']}-{row['run']}")
def test_printed_designs_score_as_the_key_says(row):
    problem = Problem(read_plant(PAPER / f"problem{row['problem']}.csv"), Rules(int(row["cells"])))
    values = problem.evaluate(labels_of(row["assignment"].split()))[0]
    assert values == pytest.approx([float(row[key]) for key in ("f1", "f2", "f3")], abs=1e-3)


def test_the_published_automotive_cells():
    plant = read_plant(shared("outside/automotive/process_times.csv"), shared("outside/automotive/demand.csv"))
    groups = [(8, 14, 15), (5, 9, 12), (2, 3, 6, 7, 10), (1, 4, 11, 13)]
    cell = {f"M{machine}": number for number, group in enumerate(groups) for machine in group}
    values = Problem(plant, Rules(4)).evaluate(labels_of(cell[name] for name in plant.machines))[0]
    assert values == pytest.approx([357_430, 4.0842754e10, 4.6728668e9], rel=1e-7)


@pytest.mark.parametrize("method", ["exact", "search", "paper"])
def test_loads_that_are_equal_but_for_rounding_give_no_imbalance(method):
    times = [[0.1, 0.2, 0, 0], [0.3, 0, 0, 0], [0, 0, 0.3, 0], [0, 0, 0.1 + 0.2, 0]]  # The last part is unrouted.
    result = solve(Plant.from_matrix(times, [7, 7, 7, 7]), Rules(2), (0, 1, 1), method=method, effort=0.05)
    assert result.anti_ideal[1:] == (0, 0)
    assert [(d.cells, d.objectives, d.closeness) for d in result.front()] == [((1, 1, 2, 2), (0, 0, 0), 1)]


def test_available_times_turn_loads_into_shares():
    plant = Plant.from_steps([("P", "A", 2), ("P", "B", 3), ("P", "A", 1)], {"P": 10}, {"A": 20, "B": 60})
    assert plant.loads.tolist() == [1.5, 0.5]
    assert plant.overloaded.tolist() == [True, False]


def test_a_left_out_station_makes_its_neighbours_consecutive():
    plant = Plant.from_steps([("P", machine, 1) for machine in ("A", "Paint", "B", "Paint", "A")], {"P": 5})
    problem = Problem(plant, Rules(2, leave_out=["paint"], moves="route"))
    assert problem.cell_plant.machines == ("A", "B")
    assert problem.evaluate([0, 1])[0, 0] == 10


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Plant.from_matrix([[1, -2]]), "time of part 'P2' on 'M1' is negative"),
        (lambda: Plant.from_matrix([[1, np.nan]]), "'P2' on 'M1' is missing or not a number"),
        (lambda: Plant.from_matrix([[1, "x"]]), "must be numbers"),
        (lambda: Plant.from_matrix([[1]], [np.inf]), "volume of part 'P1' is inf"),
        (lambda: Plant.from_matrix([[1], [1]], [1], [8, np.nan]), "available time of 'M2' is missing"),
        (lambda: Plant.from_matrix([[1], [1]], machines=["A", "A"]), "repeated: 'A'"),
        (lambda: Plant.from_matrix(np.ones((1001, 1))), "1,001 machines; the limit is 1,000"),
        (lambda: Plant.from_steps([]), "no machines"),
        (lambda: Rules(0), "number of cells must be a whole number of at least 1"),
        (lambda: Rules(2, together=["M1", "M2"]), "list of machine names"),
        (lambda: Problem(Plant.from_matrix([[1], [1]]), Rules(1, together=[["M1", "M22"]])), "Did you mean 'M2'"),
        (lambda: Problem(Plant.from_matrix([[1], [1]]), Rules(1, moves="route")), "order of each part's steps"),
        (lambda: Problem(Plant.from_matrix([[1], [1]]), Rules(1, fixed=["M1"])), "need today's layout"),
    ],
)
def test_bad_input_names_its_cause(build, message):
    with pytest.raises(InputError, match=message):
        build()


@pytest.mark.parametrize(
    ("rules", "machines", "sizes"),
    [(Rules(4), 15, (2, 6)), (Rules(4), 7, (1, 3)), (Rules(1), 5, (2, 5)), (Rules(2, max_size=99), 5, (2, 5))],
)
def test_default_sizes(rules, machines, sizes):
    assert rules.sizes(machines) == sizes
