"""The routings of a design read back as the plant that it makes."""

from dataclasses import replace

import numpy as np
import pytest

from moga_core import Rules, solve
from moga_core.readers import Source, read_plant
from moga_core.render.downloads import files
from moga_core.studies.study import Study
from tests.readers.samples import plant_of, summary
from tests.readers.test_templates import template_plant

# A needs more than the lathes of any one cell, so it is split.
STEPS = "part,machine,time (min),volume\nA,Saw,1,90\nA,Lathe,3,90\nB,Mill,1,10\nB,Lathe,1,10\nC,,,5\n"
CENTRES = "machine,number of machines,available (min)\nSaw,2,100\nLathe,3,100\nMill,1,100\nKiln,1,100\n"


def shop():
    return template_plant("routings", "work_centres")


def odd_names():
    return plant_of(*(text.replace("Lathe", "Wash + dry").replace("Mill", "NA") for text in (STEPS, CENTRES)))


CASES = {
    "alternatives": lambda: (shop(), Rules(2)),
    "named machines": lambda: (template_plant("routings", "work_centres", "floor"), Rules(2)),
    "bought and shared": lambda: (shop(), Rules(2, add=["Drill"], leave_out=["Saw"])),
    "interchangeable": lambda: (template_plant("operations", "machines"), Rules(2, interchangeable=[["Saw", "Mill"]])),
    "no order, no hours": lambda: (replace(shop(), ordered=False, available=None, time_unit=""), Rules(2)),
    "split and idle": lambda: (plant_of(STEPS, CENTRES), Rules(2, apart=[["Lathe #1", "Lathe #2"]])),
    "odd names": lambda: (replace(odd_names(), parts=["Total", "=1+1", "007"]), Rules(2)),
}


@pytest.mark.parametrize("title", CASES)
def test_routings_by_cell_read_back(title):
    result = solve(*CASES[title](), effort=0.05)
    study = Study(result=result, weights=result.weights)
    made, grouping = files(study), study.grouping
    plant = read_plant(Source("routings_by_cell.csv", made["routings_by_cell.csv"]()))
    written = grouping.routed_shop.plant
    assert sorted(plant.machines) == sorted(written.machines)
    order = [plant.machines.index(name) for name in written.machines]
    assert plant.loads[order] == pytest.approx(written.loads)
    assert (plant.ordered, plant.time_unit) == (written.ordered, written.time_unit)
    assert sorted(plant.volumes) == pytest.approx(sorted(written.volumes[np.diff(written.starts) > 0]))
    cells, labels = np.array(plant.current)[order], grouping.shop_labels
    assert ((cells[:, None] == cells) == (labels[:, None] == labels)).all()
    assert ((cells == "") == (labels < 0)).all()
    assert title != "split and idle" or "A (lot 2)" in plant.parts
    if title in ("named machines", "split and idle"):
        assert summary(read_plant(Source("results.xlsx", made["results.xlsx"]()))) == summary(plant)
