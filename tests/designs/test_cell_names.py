import numpy as np
import pytest

from moga_core import InputError, Plant, Rules
from moga_core.designs import design_tables
from moga_core.designs.cell_names import family_names
from moga_core.designs.grouping import Grouping
from moga_core.model.labels import labels_of
from moga_core.model.problem import Problem

STEPS = [("Shaft 20", "Saw", 1), ("Shaft 20", "Lathe", 1), ("Shaft 30", "Grinder", 1), ("4711", "Mill", 1)]
PLANT = Plant.from_steps([*STEPS, ("4711", "Drill", 1)])


def grouping(cells, names=None, plant=PLANT):
    return Grouping(Problem(plant, Rules(2)), labels_of(cells), names=names)


@pytest.mark.parametrize(
    ("families", "names"),
    [
        ([["Input shaft", "Output_SHAFT 2", "Pin"], ["Cover", "Lid"]], {0: "Shaft cell"}),
        ([["Spur gear SG-1", "Spur gear SG-2"], ["Bevel gear 1"]], {0: "Spur gear cell", 1: "Bevel gear cell"}),
        ([["Widget 1", "Widget 2", "Widget 3"], ["Widget 4"]], {}),
        ([["Part 1", "PRT-2", "PRT-3"], ["P4"]], {}),
    ],
)
def test_a_family_gives_its_name_only_if_that_is_its_own(families, names):
    parts = tuple(part for family in families for part in family)
    labels = np.repeat([0, 1], list(map(len, families)))
    assert family_names(parts, np.ones(len(parts)), labels) == names


def test_people_read_the_family_and_scripts_keep_the_number():
    design = grouping("AAABB")
    assert [cell.name for cell in design.cells] == ["Shaft cell", "Cell 2"]
    table = design_tables.machine_cells(design)
    assert (table["cell"].tolist(), table["cell_name"][0]) == ([1, 1, 1, 2, 2], "Shaft cell")
    today = PLANT.with_current(dict.fromkeys(PLANT.machines, "Hall"))
    moved = grouping("AABBB", plant=today)
    assert moved.relocations[0].target == "New cell 1"


def test_the_users_name_follows_most_of_its_machines():
    names = grouping("AAABB").renamed(0, " North  line ")
    assert grouping("AABBB", names).title(0) == "North line"
    assert "North line" not in [cell.name for cell in grouping("ABBAB", names).cells]
    assert grouping("AABBB", names).renamed(0, "") == {}
    with pytest.raises(InputError, match="already called"):
        grouping("AAABB", names).renamed(1, "north line")
