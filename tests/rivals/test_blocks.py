import numpy as np
import pytest

from moga_core.errors import InputError
from moga_core.model.labels import canonical
from moga_core.model.measures import efficacy
from moga_core.model.plant import Plant
from moga_core.readers import read_plant
from moga_core.rivals import best_blocks, best_efficacy
from tests.rivals.plain import numbered_lines, plain_best_efficacy, plain_efficacy, planted, standard_table
from tests.support import partitions, rows_of, shared


def best_known():
    rows = rows_of(shared("outside/blocks/best_known.csv"))
    return {row["id"]: float(row["efficacy"]) for row in rows if row["efficacy"]}


def check_shape(ones, blocks):
    assert blocks.cells == tuple(canonical(blocks.cells) + 1)
    assert set(blocks.families) == set(blocks.cells)
    assert (len(blocks.cells), len(blocks.families)) == ones.shape
    assert blocks.efficacy == plain_efficacy(ones, blocks.cells, blocks.families)


@pytest.mark.parametrize("seed", range(30))
def test_best_blocks_equal_brute_force_over_every_number_of_cells(seed):
    rng = np.random.default_rng(seed)
    machines, parts = rng.integers(1, 7), rng.integers(1, 6)
    ones = rng.random((machines, parts)) < rng.choice([0, 0.3, 0.3, 0.5, 0.5, 0.8])
    blocks = best_blocks(Plant.from_matrix(ones), seed=seed)
    check_shape(ones, blocks)
    designs = [d for cells in range(1, min(machines, parts) + 1) for d in partitions(machines, cells)]
    assert blocks.efficacy == max(plain_best_efficacy(ones, design) for design in designs)


def test_published_solutions_score_their_published_efficacy():
    known, checked = best_known(), 0
    for path in shared("outside/blocks").glob("*.solution.txt"):
        name = path.name.split(".")[0]
        plant = read_plant(path.with_name(f"{name}.txt"))
        labels, families = np.full(len(plant.machines), -1, dtype=np.int16), np.full(len(plant.parts), -1)
        for cell, line in enumerate(numbered_lines(path)):
            for target, numbers in zip((labels, families), line.split("-"), strict=True):
                target[[int(number) - 1 for number in numbers.split()]] = cell
        published = efficacy(plant, labels, families)
        assert published == pytest.approx(known[name], abs=5.1e-5), name
        assert published <= best_efficacy(plant, labels) <= known[name] + 2e-4, name
        checked += 1
    assert checked >= 30


def test_best_blocks_reach_the_best_known_efficacy():
    for name, known in best_known().items():
        path = shared(f"outside/blocks/{name}.txt")
        blocks = best_blocks(read_plant(path))
        check_shape(standard_table(path), blocks)
        assert round(blocks.efficacy, 4) >= known, name


def test_the_planted_number_of_cells_is_found_and_a_seed_repeats():
    plant, cells = planted(0, [5, 4, 6, 5, 4], 80, strays=0.05)
    blocks = best_blocks(plant, seed=3)
    assert blocks.cells == tuple(canonical(cells) + 1)
    assert blocks == best_blocks(plant, seed=3)


@pytest.mark.parametrize("reports", [0, 3])
def test_a_stopped_search_ends_at_once_with_whole_blocks(reports):
    ones, seen = np.random.default_rng(0).random((20, 30)) < 0.2, []
    check_shape(ones, best_blocks(Plant.from_matrix(ones), progress=seen.append, stop=lambda: len(seen) >= reports))
    assert len(seen) <= reports + 2


def test_a_negative_seed_is_refused():
    with pytest.raises(InputError, match="seed"):
        best_blocks(Plant.from_matrix([[1]]), seed=-1)
