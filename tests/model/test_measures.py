import numpy as np
import pytest

from moga_core import Plant, Rules
from moga_core.model import measures
from moga_core.model.problem import Problem
from tests.support import partitions, plain_objectives, plain_relocations, random_plant

LABELS = np.int16([0, 0, 1, 1])
# Parts: more operations in cell 1; a tie won on time by cell 2; a full tie; no operations; wholly in cell 2.
PLANT = Plant.from_matrix(
    [[1, 1, 2, 0, 0], [1, 0, 0, 0, 0], [9, 5, 0, 0, 1], [0, 0, 2, 0, 1]], volumes=[10, 20, 30, 40, 60]
)


def test_families_go_by_operations_then_time_then_number():
    assert measures.families(PLANT, LABELS).tolist() == [0, 1, 0, measures.NO_FAMILY, 1]


def test_efficacy_and_shares_by_hand():
    family = measures.families(PLANT, LABELS)
    assert measures.exceptional(PLANT, LABELS, family).sum() == 3
    assert measures.efficacy(PLANT, LABELS, family) == pytest.approx((9 - 3) / (9 + 2))
    assert measures.one_cell_share(PLANT, LABELS) == 60 / 120
    assert measures.flows(PLANT, LABELS).tolist() == [[0, 40], [20, 0]]


@pytest.mark.parametrize("moves", ["cells", "route"])
@pytest.mark.parametrize("seed", range(5))
def test_flows_and_parts_add_up_to_f1(seed, moves):
    plant, labels = random_plant(seed), np.int16([0, 1, 2, 0, 1, 2, 0])
    f1 = plain_objectives(plant, Rules(3, moves=moves), labels.tolist())[0]
    assert measures.flows(plant, labels, moves).sum() == measures.part_moves(plant, labels, moves).sum() == f1


@pytest.mark.parametrize("today_cells", [1, 2, 3, 5])
def test_cells_are_matched_so_that_the_fewest_machines_move(today_cells):
    plant = random_plant(today_cells, today_cells=today_cells)
    problem = Problem(plant, Rules(3))
    for design in partitions(7, 3):
        assert problem.relocated(np.int16(design)).sum() == plain_relocations(plant, Rules(3), design)
