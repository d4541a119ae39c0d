"""The plants that come with the product, and the designs that the paper prints for its own."""

import codecs
import csv
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np

from moga_core.errors import InputError
from moga_core.floor.rates import Rates
from moga_core.locations import DATA
from moga_core.model.flow_settings import FlowSettings
from moga_core.model.plant import Plant
from moga_core.model.rules import Rules
from moga_core.readers import read_plant

_SYNTHETIC = "A synthetic shop, made up to be believable."
# Synthetic too: a driver and truck at 36 an hour, who take 5 minutes to load and unload and cover 20 m a minute.
_SHOP_RATES = Rates(cost_per_move=3, cost_per_metre=0.03, periods_a_year=12, currency="€")
# And so are these. A batch that leaves its cell waits half a shift for the truck and the next team. A shop's day is
# that of the machine that works longest, in a month of 20 working days.
_SHOP_MOVE_WAIT = 4
_HOURS_A_DAY = {"Pump shop": 24, "Job shop": 16}
_RECONSTRUCTED = (
    "Reconstructed from the values that Lee and Jeong print: the machine loads are recovered, "
    "and the routings are inferred or fitted."
)


@dataclass(frozen=True)
class Example:
    title: str
    origin: str
    files: tuple[str, ...]
    rules: Rules
    other_rules: tuple[Rules, ...] = ()  # The paper solves each problem for three numbers of cells.


EXAMPLES = {
    "pump-shop": Example(
        "Pump shop", _SYNTHETIC, ("shops/pump_routings.csv", "shops/pump_machines.csv"), Rules(cells=4)
    ),
    "gearbox-plant": Example(
        "Gearbox plant",
        _SYNTHETIC,
        ("shops/gearbox_routings.csv", "shops/gearbox_machines.csv"),
        Rules(cells=6, leave_out=("Wash line", "Final inspection"), fixed=("Carburising furnace",)),
    ),
    "job-shop": Example(
        "Job shop",
        _SYNTHETIC,
        ("shops/job_shop_routings.csv", "shops/job_shop_machines.csv"),
        Rules(cells=5, leave_out=("Heat treatment", "Inspection")),
    ),
    "problem1": Example(
        "Paper problem 1", _RECONSTRUCTED, ("paper/problem1.csv",), Rules(2, 2, 5), (Rules(3, 1, 5), Rules(4, 1, 5))
    ),
    "problem2": Example(
        "Paper problem 2", _RECONSTRUCTED, ("paper/problem2.csv",), Rules(2, 2, 7), (Rules(3, 1, 7), Rules(4, 1, 7))
    ),
    "problem3": Example(
        "Paper problem 3", _RECONSTRUCTED, ("paper/problem3.csv",), Rules(4, 2, 15), (Rules(5, 2, 15), Rules(6, 2, 15))
    ),
}
OPENING_EXAMPLE = "pump-shop"
TEMPLATES = {
    "operations.csv": "One row per operation",
    "matrix.csv": "Matrix of machines and parts",
    "routings.csv": "Routings with alternatives and batches",
    "machines.csv": "Available hours and today's cells",
    "work_centres.csv": "Work centres and their shifts",
    "floor.csv": "Named machines, positions and costs",
}


@cache
def example_plant(key: str) -> Plant:
    """One of the bundled plants: pump-shop, gearbox-plant, job-shop, or problem1 to problem3."""
    if key not in EXAMPLES:
        raise InputError(f"There is no example called '{key}'. The examples are {', '.join(EXAMPLES)}.")
    example = EXAMPLES[key]
    plant = read_plant(*(DATA / file for file in example.files))
    return replace(plant, name=example.title, notes=(example.origin, *plant.notes))


def example_key(plant: Plant) -> str | None:
    """The example with the same machines, routings and volumes, wherever the plant was read from."""
    for key in EXAMPLES:
        known = example_plant(key)
        if known.machines == plant.machines and all(
            map(np.array_equal, (known.volumes, *known.operations), (plant.volumes, *plant.operations))
        ):
            return key
    return None


def origin_of(plant: Plant) -> str:
    """What a page must say about a bundled plant; nothing for a user's own."""
    return next((note for note in plant.notes if note in (_SYNTHETIC, _RECONSTRUCTED)), "")


def example_rates(plant: Plant) -> Rates:
    """The synthetic rates of a bundled shop; none for any other plant."""
    return _SHOP_RATES if origin_of(plant) == _SYNTHETIC else Rates()


def example_flow(plant: Plant) -> FlowSettings:
    """The synthetic move wait and working day of a bundled shop; the defaults for any other plant."""
    if origin_of(plant) == _SYNTHETIC:
        return FlowSettings(move_wait=_SHOP_MOVE_WAIT, hours_a_day=_HOURS_A_DAY.get(plant.name))
    return FlowSettings()


def template_bytes(name: str) -> bytes:
    return codecs.BOM_UTF8 + (DATA / "templates" / name).read_bytes()


class Printed(NamedTuple):
    """A design from the paper's Tables 4 to 7."""

    name: str
    cells: tuple[int, ...]
    objectives: tuple[float, ...]  # As printed.
    generation: int | None
    wins: str  # Table 7's marks.


def printed_designs(plant: Plant, cells: int) -> list[Printed]:
    """What the paper prints for this plant and number of cells; nothing unless the plant is one of its three."""
    key = example_key(plant)
    with (DATA / "paper" / "printed_solutions.csv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if (f"problem{row['problem']}", int(row["cells"])) == (key, cells)]
    return [_printed(row) for row in rows]


def _printed(row: dict[str, str]) -> Printed:
    rivals = {"beats_logendran": "Logendran", "beats_gupta": "Gupta et al.", "beats_hsu_su": "Hsu and Su"}
    kind = "least" if row["table"] == "7" else "set"
    return Printed(
        f"Paper's Table {row['table']}, {kind} {row['run']}",
        tuple(map(int, row["assignment"].split())),
        tuple(float(row[f"printed_f{objective}"]) for objective in (1, 2, 3)),
        int(row["generation"]) if row["generation"] else None,
        "; ".join(f"{name} on {row[column]}" for column, name in rivals.items() if row[column]),
    )


ERRATA = (
    "With three cells, the paper counts a part of problem 1 or 2 that visits all three as one move. Its own "
    "formula gives two, and the formula is followed here.",
    "Nine slips are repaired, each to the one reading that gives the row's other figures. As (problem, cells, "
    "weight set): F3 of (1,4,IV), F2 of (2,2,II), F3 of Table 7's (2,4, least F1), the label of (1,3,IV), and "
    "the machine lists of (3,4,I), (3,4,IV), (3,5,II), (3,5,IV) and (3,6,I).",
    "(3,6,I) and (3,6,IV) have a cell of one machine, against the paper's own minimum of two. Table 7 uses no minimum.",
    "The routings of problems 1 and 3 are fitted stand-ins, so on those only F2 and F3 say anything about the paper.",
)
