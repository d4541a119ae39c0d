import numpy as np
import pytest

from moga_core import InputError, Plant, Rules, Source
from moga_core.designs.design_input import typed_design, uploaded_design
from moga_core.designs.design_tables import machine_cells
from moga_core.designs.grouping import Grouping
from moga_core.model.problem import Problem
from moga_core.render.sheets import csv_bytes

PROBLEM = Problem(Plant.from_matrix(np.eye(5)), Rules(2))


@pytest.mark.parametrize(
    "text",
    [
        "1 1 2 2 1",
        "22112",
        "[7, 7, 10, 10, 7]",
        "A;A;B;B;A",
        "1\n1\n2\n2\n1",
        "M1,M2,M5 | M3,M4",
        "m4 m3|M5 M2 M1|",
        "M1, M2, M5\nM3, M4",
        "M1,M2,M5;M3,M4",
        "M1 M2 M5; M3 M4",
        "machine,cell\nM1,x\nM2,x\nM3,y\nM4,y\nM5,x",
        "M1\t1\nM2\t1\nM3\t2\nM4\t2\nM5\t1",
    ],
)
def test_every_spelling_gives_the_same_design(text):
    assert typed_design(PROBLEM, text) == (1, 1, 2, 2, 1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("mine.csv", "no file called 'mine.csv'"),
        ("1 1 2", "3 cell numbers for 5 machines: none for M4 and M5"),
        ("112211", "6 cell numbers for 5 machines"),
        ("M1,M2,M55 | M3,M4", "no machine called 'M55'. Did you mean 'M5'"),
        ("M1,M2 | M3,M4", "no cell for M5"),
        ("M1,M2,M5 | M3,M4,M2", "names M2 more than once"),
    ],
)
def test_a_faulty_design_names_the_machine(text, message):
    with pytest.raises(InputError, match=message):
        typed_design(PROBLEM, text)


def test_names_with_spaces_and_commas_and_our_own_download():
    plant = Plant.from_matrix(np.eye(4), machines=["Saw, large", "Lathe 1", "=1+1", "Paint"])
    problem = Problem(plant, Rules(2, leave_out=["Paint"]))
    assert typed_design(problem, "Saw, large, =1+1 | lathe 1") == typed_design(problem, "1 2 1 2") == (1, 2, 1)
    download = csv_bytes(machine_cells(Grouping(problem, np.int16([0, 1, 0]))))
    assert uploaded_design(problem, Source("machine_cells.csv", download)) == (1, 2, 1)
