from dataclasses import asdict, replace

import numpy as np
import pandas as pd
import pytest

from moga_core import Plant, Source, TooLarge, read_plant
from moga_core.model.plant import Alternatives
from moga_core.model.site import Site
from moga_core.readers import limits
from moga_core.render.plant_file import plant_csv, plant_workbook
from moga_core.render.sheets import workbook_bytes


def plant_with_everything(seed):
    """Each further fact is given or not, in whole or in part, at random."""
    rng = np.random.default_rng(seed)
    m, n = 7, 5
    steps = rng.integers(0, 5, n) + (np.arange(n) == 2)

    def amounts(size, gaps=0.0):
        return np.where(rng.random(size) < gaps * (np.arange(size) > 0), np.nan, rng.integers(1, 4000, size) / 8)

    x = amounts(m, 0.3)
    width = amounts(m, 0.3)
    site = Site(
        **{"x": x, "y": x - 20, "width": width, "depth": width / 2, "fixed": rng.random(m) < 0.3},
        **{"moving_cost": amounts(m, 0.5), "price": amounts(m, 0.5)},
    )
    others = Alternatives(rng.integers(steps.sum(), size=6), rng.integers(m, size=6), amounts(6))
    facts = {
        "centres": rng.choice(["Lathe", "Mill", "007", "Saw", "Total"], m).tolist(),
        "available": amounts(m),
        "current": ["A", *rng.choice(["A", "B", ""], m - 1).tolist()],
        "activities": ["Turning", *rng.choice(["Turning", "Washing", ""], m - 1).tolist()],
        "alternatives": others,
        "site": site,
        "transfer_batches": amounts(n, 0.4),
        "batch_sizes": amounts(n, 0.4),
        "piece_values": amounts(n, 0.4),
        "setup_times": amounts(steps.sum()),
        "periods_a_year": float(rng.choice([1, 12, 250])),
        "time_unit": "min",
        "ordered": True,
    }
    return Plant(
        machines=("Lathe #1", "Lathe #2", "L-101", "M1|M2", "Saw", "=A", "12"),
        parts=tuple(f"P{j}" for j in range(n)),
        volumes=amounts(n),
        starts=np.cumsum([0, *steps]),
        step_machines=rng.integers(m, size=steps.sum()),
        step_times=amounts(steps.sum()),
        **{name: value for name, value in facts.items() if rng.random() < 0.6},
    )


@pytest.mark.parametrize("seed", range(40))
def test_every_fact_reads_back(seed):
    plant = plant_with_everything(seed)
    again = read_plant(Source("plant", (plant_csv if seed % 4 else plant_workbook)(plant)))
    np.testing.assert_equal(asdict(replace(again, name="", notes=())), asdict(plant))


@pytest.mark.parametrize("write", [plant_csv, plant_workbook])
@pytest.mark.parametrize(("limit", "value"), [("MAX_ROWS", -limits.SPARE_ROWS), ("MAX_FILE_BYTES", 50)])
def test_a_plant_that_would_not_read_back_is_refused(write, limit, value, monkeypatch):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(TooLarge, match="could not be read again"):
        write(plant_with_everything(0))


@pytest.mark.slow
def test_a_plant_of_the_most_machines_and_nearly_the_most_rows_reads_back():
    steps, parts = 999_500, 99_950
    plant = Plant(
        machines=tuple(f"M{i}" for i in range(1000)),
        parts=tuple(f"P{j}" for j in range(parts)),
        volumes=np.ones(parts),
        starts=np.arange(parts + 1) * 10,
        step_machines=np.arange(steps) % 1000,
        step_times=np.ones(steps),
        ordered=True,
    )
    assert np.array_equal(read_plant(Source("plant.csv", plant_csv(plant))).step_machines, plant.step_machines)


@pytest.mark.parametrize(
    ("cells", "message"), [(np.zeros(1_048_576), "1,048,577 rows"), (["x" * 32_768], "32,768 characters in a cell")]
)
def test_a_sheet_is_never_cut_short(cells, message):
    with pytest.raises(TooLarge, match=f"'Parts' needs {message}"):
        workbook_bytes({"Parts": pd.DataFrame({"part": cells})})
