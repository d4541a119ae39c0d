import numpy as np
import pandas as pd
import pytest

from moga_core import InputError, Plant
from moga_core.workspace import fact_tables
from moga_core.workspace import plant_tables as tables

STEPS = [("A", "Saw", 1), ("A", "Lathe", 2), ("A", "Saw", 3), ("B", "Lathe", 4), ("B", "Mill", 5)]
PLANT = Plant.from_steps(STEPS, available={"Saw": 10, "Lathe": 20, "Mill": 30}).with_counts({"Lathe": 2})
PLANT = PLANT.with_current({"Saw": "N", "Lathe #1": "N", "Lathe #2": "S", "Mill": "S"})


def with_row(centre, number=None, names=None):
    table = tables.work_centres(PLANT).astype({tables.NUMBER: float}).set_index(tables.CENTRE, drop=False)
    for column, value in ((tables.NUMBER, number), (tables.MEMBERS, names)):
        if value is not None:
            table.loc[centre, column] = value
    return tables.with_work_centres(PLANT, table.reset_index(drop=True))


@pytest.mark.parametrize(
    ("centre", "number", "names", "held", "cells"),
    [
        ("Lathe", 3, None, ("Lathe #1", "Lathe #2", "Lathe #3"), "NNSSS"),
        ("Lathe", 1, None, ("Lathe",), "NNS"),
        ("Lathe", None, "Lathe #2", ("Lathe #2",), "NSS"),
        ("Lathe", None, "L-101; L-102", ("L-101", "L-102"), "NNSS"),
        ("Saw", 2, "Old saw, New saw", ("Old saw", "New saw"), "NNNSS"),
        ("Mill", None, "Mill; Lathe #1", ("Lathe #1", "Mill"), "NNSS"),
    ],
)
def test_machines_are_counted_named_and_moved_with_their_facts(centre, number, names, held, cells):
    plant = with_row(centre, number, names)
    assert (plant.work_centres[centre], "".join(plant.current)) == (held, cells)
    assert fact_tables.parts(plant).equals(fact_tables.parts(PLANT))


def test_the_steps_of_an_emptied_work_centre_follow_its_machine():
    plant = with_row("Lathe", names="Lathe #1; Lathe #2; Mill")
    assert fact_tables.parts(plant)["Route"].tolist() == ["Saw → Lathe → Saw", "Lathe → Lathe"]
    assert plant.loads.tolist() == pytest.approx([0.4, *[11 / 70] * 3])


@pytest.mark.parametrize(
    ("number", "names", "message"),
    [
        (0, None, "'Lathe' must be a whole number of at least 1, not 0"),
        (2.5, None, "not 2.5"),
        (np.nan, None, "is missing"),
        (2000, None, "the limit is 1,000"),
        (3, "L1; L2", "to have 3 machines, but 2 are named"),
        (None, "L1; l1", "'L1' is named twice"),
    ],
)
def test_bad_machines_are_named(number, names, message):
    with pytest.raises(InputError, match=message):
        with_row("Lathe", number, names)


def with_alternatives(*rows):
    return tables.with_alternatives(PLANT, pd.DataFrame(rows, columns=list(tables.alternatives(PLANT))))


def test_alternatives_for_one_visit_or_for_all():
    plant = with_alternatives(("a", "Saw", "Mill", 9, 3), ("", "Lathe", "Mill", np.nan, np.nan))
    rows = [["A", "Lathe", "Mill", 2, 2], ["A", "Saw", "Mill", 9, 3], ["B", "Lathe", "Mill", 4, 1]]
    assert tables.alternatives(plant).to_numpy().tolist() == rows
    assert tables.alternatives(with_alternatives(*rows)).to_numpy().tolist() == rows
    assert tables.with_alternatives(plant, tables.alternatives(PLANT)).alternatives is None


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (("C", "Saw", "Mill", 1, np.nan), "row 1: there is no part called 'C'"),
        (("B", "Saw", "Mill", 1, np.nan), "'B' does not go on 'Saw'"),
        (("A", "Saw", "Mill", 1, 2), "does not go on 'Saw' at step 2"),
        (("A", "Saw", "", 1, np.nan), "choose a machine"),
        (("A", "Saw", "Saw", 1, np.nan), "already does this step"),
        (("A", "Saw", "Mill", -1, np.nan), "'A' on 'Mill' is negative"),
    ],
)
def test_bad_alternatives_are_named(row, message):
    with pytest.raises(InputError, match=message):
        with_alternatives(row)
