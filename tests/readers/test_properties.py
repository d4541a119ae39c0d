"""A plant written in any shape reads back the same; a damaged file raises only the reader's error."""

from dataclasses import fields, replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from moga_core.model.plant import Plant
from moga_core.readers import ReadError, Source, read_layout, read_plant, read_positions
from moga_core.readers.tables.table import key
from moga_core.render.plant_file import plant_csv, plant_workbook
from tests.readers.samples import edited, ods, plant_of, routes_of, text_of, volumes_of, xlsx

MACHINES = ["Saw", "NA", "007", "7", "Fräse 2", "선반", "CNC-1", "Wash & dry", "M1", "Paint booth no. 2", "Machine 4"]
PARTS = [
    "Shaft",
    "0012",
    "12",
    "Gehäuse",
    "축",
    'Pipe 2"',
    "Bolt, long",
    "P1",
    "None",
    "A;B",
    "1e3",
    "Cover of the big pump",
]


def random_routes(rng):
    machines = rng.choice(MACHINES, rng.integers(3, 8), replace=False).tolist()
    parts = rng.choice(PARTS, rng.integers(3, 9), replace=False).tolist()
    routes = {
        part: [(m, int(rng.integers(1, 99)) + 0.25) for m in rng.permutation(machines).tolist()[: rng.integers(1, 4)]]
        for part in parts
    }
    return routes, {part: int(rng.integers(1, 5000)) for part in parts}


def as_operations(routes, volumes):
    rows = [[p, 10 * n + 10, m, t, volumes[p]] for p in routes for n, (m, t) in enumerate(routes[p])]
    return [[["part", "step", "machine", "time", "volume"], *rows[::-1]]]


def as_merged_cells(routes, volumes):
    rows = [["" if n else p, m, t] for p in routes for n, (m, t) in enumerate(routes[p])]
    return [[["Item", "Work center", "Run time"], *rows], [["Item", "Demand"], *map(list, volumes.items())]]


def as_step_columns(routes, volumes):
    def table(side):
        rows = [[p, *[step[side] for step in route], *[""] * (3 - len(route))] for p, route in routes.items()]
        return [["Part", "Step 1", "Step 2", "Step 3"], *rows]

    return [table(0), table(1), [["Part", "Volume"], *map(list, volumes.items())]]


def as_matrix(routes, volumes):
    machines = sorted({m for route in routes.values() for m, _ in route})
    rows = [[m, *[dict(route).get(m, "") for route in routes.values()]] for m in machines]
    return [[["machine", *routes], *rows, ["volume", *volumes.values()]]]


def as_turned_matrix(routes, volumes):
    rows = [list(row) for row in zip(*as_matrix(routes, volumes)[0], strict=True)]
    return [[["part", *rows[0][1:]], *rows[1:]]]


def as_route_cells(routes, volumes):
    rows = [[p, " > ".join(m for m, _ in route)] for p, route in routes.items()]
    return [[["Part", "Route"], *rows], *as_matrix(routes, volumes)]


def as_log(routes, volumes):
    rows = [[f"W{j}", p, m, t * volumes[p] / 2, volumes[p]] for j, p in enumerate(routes) for m, t in routes[p] * 2]
    return [[["Work order", "Part", "Machine", "Duration", "Order qty"], *rows]]


def saved(tables, rng):
    if rng.random() < 0.5:
        tables = [[["Export of the works"], [], *rows, [], ["Source: planning"]] for rows in tables]
    if rng.random() < 0.15:
        return [xlsx(**{f"S{n}": rows for n, rows in enumerate(tables)})]
    separator = str(rng.choice([",", ";", "\t"]))
    decimal = "," if separator == ";" else "."

    def cell(value):
        return f"{value:.4f}".replace(".", decimal) if isinstance(value, float) else value

    texts = [text_of([map(cell, row) for row in rows], separator) for rows in tables]
    return [text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"])) for text in texts]


SHAPES = [as_operations, as_merged_cells, as_step_columns, as_route_cells, as_matrix, as_turned_matrix, as_log]


@pytest.mark.parametrize("shape", SHAPES)
def test_any_shape_reads_back(shape):
    for seed in range(40):
        rng = np.random.default_rng(seed)
        routes, volumes = random_routes(rng)
        plant = plant_of(*saved(shape(routes, volumes), rng))
        assert plant.ordered == (shape in SHAPES[:4])
        arrange = list if plant.ordered else sorted
        assert {p: arrange(r) for p, r in routes_of(plant).items()} == {p: arrange(r) for p, r in routes.items()}, seed
        assert volumes_of(plant) == volumes, seed


NAMES = st.one_of(
    st.sampled_from(["Total", "Subtotal", "Page 1", "〃", "n/a", "min", "Step 1", "A > B"]),
    st.sampled_from([*MACHINES, *PARTS, "=1+1", "'=x", "-5", "@a", "# 1", "machine", "volume", "Note: new", "---"]),
    st.text("aB1 ,;\t\"'=+-.#:가é", min_size=1, max_size=6).map(str.strip).filter(bool),
)
AMOUNTS = st.one_of(st.sampled_from([1.0, 1.125, 1250.0, 1e-7]), st.floats(0.001, 1e6).map(lambda x: round(x, 6)))


@st.composite
def plants(draw):
    machines, parts = (draw(st.lists(NAMES, min_size=1, max_size=5, unique_by=key)) for _ in range(2))
    step = st.tuples(st.integers(0, len(machines) - 1), st.just(0.0) | AMOUNTS)
    routes = [draw(st.lists(step, min_size=j == len(parts) // 2, max_size=3)) for j in range(len(parts))]
    steps = [each for route in routes for each in route]

    def for_machines(values):
        return draw(st.none() | st.lists(values, min_size=len(machines), max_size=len(machines)))

    current = for_machines(st.sampled_from(["", "1", "01", "Bay, north", "=A"]))
    return Plant(
        machines=machines,
        parts=parts,
        volumes=[draw(st.just(0.0) | AMOUNTS) for _ in parts],
        starts=np.cumsum([0, *map(len, routes)]),
        step_machines=[machine for machine, _ in steps],
        step_times=[time for _, time in steps],
        ordered=draw(st.booleans()),
        available=for_machines(AMOUNTS),
        current=current if current and any(current) else None,
        time_unit=draw(st.sampled_from(["", "s", "min", "h"])),
    )


def everything(plant):
    plant = replace(plant, name="", notes=())
    values = {field.name: getattr(plant, field.name) for field in fields(plant)}
    return {name: value.tolist() if isinstance(value, np.ndarray) else value for name, value in values.items()}


@settings(max_examples=120, derandomize=True, deadline=None, database=None)
@given(plants(), st.sampled_from([plant_csv, plant_csv, plant_workbook]))
def test_the_clean_file_reads_back(plant, write):
    assert everything(read_plant(Source("plant", write(plant)))) == everything(plant)


def damaged(data, rng):
    data = bytearray(data)
    splinters = [b",", b";", b"\n", b'"', b"\0", b"\xff", b"-", b"x", b"9" * 400, b"", b"\n\n", b">", b"total", b" "]
    for _ in range(rng.integers(1, 6)):
        at = int(rng.integers(len(data) + 1))
        data[at : at + int(rng.choice([0, 1, 1, 4, 30, 300]))] = splinters[rng.integers(len(splinters))]
    return bytes(data)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("shape", SHAPES)
def test_damaged_files_raise_only_the_readers_error(shape, seeds=range(120)):
    other = plant_of("part,machine\nA,Kiln\nA,Rack\n")
    old_excel = (Path(__file__).parent / "formats" / "routing.xls").read_bytes()
    outcomes = {"read": 0, "refused": 0}
    for seed in seeds:
        rng = np.random.default_rng(seed)
        tables = shape(*random_routes(rng))
        files = [text_of(rows).encode() for rows in tables]
        at = rng.integers(len(files))
        if seed % 10 == 0:
            files[at] = edited(xlsx(Data=tables[at]), lambda xml, rng=rng: damaged(xml, rng)).data
        else:
            whole = {1: ods(tables[at]).data, 2: old_excel, 3: b"3 4\n1 1 2\n2 2 3 4\n3 1\n"}
            files[at] = damaged(whole.get(seed % 10, files[at]), rng)
        try:
            assert np.isfinite(plant_of(*files).loads).all()
            outcomes["read"] += 1
        except ReadError as error:
            outcomes["refused"] += 1
            assert all(".csv" in problem or "more" in problem for problem in error.problems), seed
        for read_beside in (read_layout, read_positions):
            with pytest.raises(ReadError, match=r"given\.txt"):
                read_beside(Source("given.txt", files[at]), other)
    assert min(outcomes.values()) > len(seeds) / 20
