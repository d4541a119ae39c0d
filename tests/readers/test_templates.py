import pytest

from moga_core.readers import read_plant
from tests.support import ROOT


def template_plant(*names):
    return read_plant([ROOT / "data" / "templates" / f"{name}.csv" for name in names])


def test_the_two_plain_templates_are_one_plant():
    loads = [template_plant(name, "machines").loads for name in ("operations", "matrix")]
    assert loads[0] == pytest.approx(loads[1])
    assert loads[0][0] == pytest.approx((3 * 120 + 300) / (40 * 60))


def test_the_templates_of_work_centres_use_every_column():
    plant = template_plant("routings", "work_centres", "floor")
    assert not [note for note in plant.notes if "not used" in note]
    assert plant.work_centres["Lathe"] == ("L-1", "L-2")
    assert plant.available[:2] == pytest.approx([8 * 60 * 5 * 0.9, 8 * 60 * 5 * 0.85])
    assert plant.alternative_piece_times == pytest.approx([9 + 20 / 20, 3 + 10 / 50])
    assert (plant.site.x[2], plant.site.price[2], plant.site.fixed.sum()) == (15, 80_000, 1)
    assert template_plant("routings", "work_centres").work_centres["Lathe"] == ("Lathe #1", "Lathe #2")
