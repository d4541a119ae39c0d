"""Other people's files, against the readings that come with them."""

from itertools import permutations

import pytest

from moga_core.readers import read_plant
from tests.readers.samples import noted, routes_of
from tests.support import PAPER, paper_plant, rows_of, shared


def loads_of(plant):
    return dict(zip(plant.machines, plant.loads.tolist(), strict=True))


@pytest.mark.parametrize("number", [1, 2, 3])
def test_the_papers_problems(number):
    plant, expected = read_plant(PAPER / f"problem{number}.csv"), paper_plant(number)
    assert (routes_of(plant), loads_of(plant)) == (routes_of(expected), loads_of(expected))


def test_automotive():
    plants = [read_plant(*files) for files in permutations(shared("outside/automotive").glob("*.csv"))]
    plant = plants[0]
    assert plant.machines == tuple(f"M{i + 1}" for i in range(15)) and plant.ordered
    assert [loads_of(plant)[name] for name in ("M1", "M13")] == pytest.approx([331_400, 141_419.2])
    assert noted(plant, "P15", "M24", "M14") and noted(plant, "P19", "'M1'")
    assert all((routes_of(other), other.notes) == (routes_of(plant), plant.notes) for other in plants)
    assert read_plant(shared("outside/automotive/process_times.csv")).machines == plant.machines


def test_exports():
    odoo = read_plant(shared("outside/exports/odoo_operations.csv"))
    assert (len(odoo.parts), len(odoo.machines), loads_of(odoo)["Sägen"], loads_of(odoo)["Schweissen"]) == (
        7,
        5,
        90,
        50,
    )
    erpnext = read_plant(shared("outside/exports/erpnext_bom_operations.csv"))
    assert len(erpnext.parts) == 4 and noted(erpnext, "'operation' stands in")
    setups = read_plant(shared("outside/exports/routings_setup_run.csv"))
    assert (len(setups.parts), len(setups.machines)) == (4, 6) and noted(setups, "Set-up", "left out")


def test_shop_log():
    plant = read_plant(shared("outside/exports/shop_log.csv"))
    assert (len(plant.parts), len(plant.machines), plant.volumes.sum()) == (35, 20, 20_822)
    assert loads_of(plant)["Machine 4 - Turning & Milling"] == pytest.approx(70_879)
    routes = plant.by_route
    assert routes.volumes[routes.operations.parts].sum() == pytest.approx(65_639)
    assert (plant.ordered, len(plant.orders.names), plant.time_unit) == (True, 220, "min")
    assert routes.loads == pytest.approx(plant.loads)


def test_blocks():
    for row in rows_of(shared("outside/blocks/best_known.csv")):
        path = shared(f"outside/blocks/{row['id']}.txt")
        plant = read_plant(path)
        lines = [line.split() for line in path.read_text().splitlines() if line.strip() and line[0] != "#"]
        assert (len(plant.machines), len(plant.parts)) == (int(row["machines"]), int(row["parts"]))
        assert plant.loads.tolist() == [len(set(line[1:])) for line in lines[1:]]
