"""Tables about one design, and the columns that every list of designs shares."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from moga_core.designs.grouping import Grouping, Move
from moga_core.designs.remaining import second_copy_savings
from moga_core.designs.units import a_period, measure_headings, plain_values
from moga_core.model import measures
from moga_core.model.plant import Plant
from moga_core.words import count, number


def objective_columns(plant: Plant, values: ArrayLike, cells: ArrayLike) -> dict[str, Any]:
    """The objectives in a manager's terms, a row for each design."""
    plain = plain_values(plant, np.reshape(values, (-1, np.shape(values)[-1])), cells)
    return dict(zip(measure_headings(plant), plain.T, strict=True))


def raw_columns(values: ArrayLike) -> dict[str, Any]:
    return {f"F{place}": column for place, column in enumerate(np.transpose(values), 1)}


def cells_text(cells: Iterable[int]) -> str:
    return " ".join(map(str, cells))


def groups_text(names: Sequence[str], group_of: ArrayLike, groups: int) -> str:
    """'M1, M2 | M3', which can be typed back in as a design."""
    return " | ".join(
        ", ".join(names[i] for i in np.flatnonzero(np.equal(group_of, g)).tolist()) for g in range(groups)
    )


def machine_cells(grouping: Grouping) -> pd.DataFrame:
    """Each machine's cell. Left-out stations are listed without one. `cell_name` is there if it says more."""
    shop = grouping.routed_shop.plant
    table = pd.DataFrame({"machine": shop.machines, "cell": cell_column(grouping, grouping.shop_labels)})
    table["load"] = shop.loads
    if shop.available is not None:
        table["overloaded"] = np.where(shop.overloaded, "yes", "no")
    titles = grouping.titles
    values = cell_column(grouping, np.arange(len(titles)))
    if any(title not in (value, f"Cell {value}") for title, value in zip(titles, map(str, values), strict=True)):
        table["cell_name"] = np.array([*titles, ""], dtype=object)[grouping.shop_labels]
    return table


def part_families(grouping: Grouping) -> pd.DataFrame:
    """Each part's family. A part that visits no cell has none. The moves of its routes and lots add up."""
    plant, labels, parts = grouping.plant, grouping.labels, grouping.problem.given_plant
    outside = measures.exceptional(plant, labels, grouping.families)
    visits = plant.operations
    steps_outside = np.bincount(visits.parts, outside * plant.shares[visits.machines], len(plant.parts))
    lots = pd.DataFrame(
        {
            "cells_visited": measures.cells_visited(plant, labels),
            "exceptional_operations": steps_outside.round().astype(int),
            "moves": measures.part_moves(plant, labels, grouping.problem.rules.moves),
        }
    )
    ways = {"cells_visited": "max", "exceptional_operations": "max", "moves": "sum"}
    table = {"part": parts.parts, "family": cell_column(grouping, grouping.part_families), "volume": parts.volumes}
    return pd.DataFrame(table).join(lots.groupby(grouping.routed.parts).agg(ways))


def cell_column(grouping: Grouping, labels: ArrayLike) -> Any:
    """The user's own names where today's layout gives them, and otherwise numbers; empty for the label -1."""
    cells = range(len(grouping.slots))
    if grouping.today is None:
        return pd.array([*(grouping.slots[cell] + 1 for cell in cells), None], "Int64")[np.asarray(labels)]
    return np.array([*map(grouping.name, cells), ""], dtype=object)[np.asarray(labels)]


def move_list(moves: list[Move]) -> pd.DataFrame:
    return pd.DataFrame(moves, columns=["machine", "from", "to"])


def remaining_moves(grouping: Grouping) -> pd.DataFrame:
    """The parts that still move between cells, the worst first."""
    parts = part_families(grouping)
    moves = parts["moves"].to_numpy()
    order = np.argsort(-moves, kind="stable")[: np.count_nonzero(moves)]
    shares = 100 * moves[order] / (moves.sum() or 1)
    titles = np.array(grouping.titles, dtype=object)
    return pd.DataFrame(
        {
            "Part": parts["part"].to_numpy()[order],
            "Family": titles[grouping.part_families[order]],
            "Cells visited": parts["cells_visited"].to_numpy()[order],
            "Moves a period": moves[order],
            "Share of moves (%)": shares,
            "Running total (%)": shares.cumsum(),
        }
    )


def causes_of_moves(grouping: Grouping) -> str:
    """A sentence on how few parts cause most of the moves that remain."""
    plant, parts = grouping.problem.given_plant, remaining_moves(grouping)
    if parts.empty:
        return "No part moves between cells."
    causing = int((parts["Running total (%)"] < 80 - 1e-9).sum()) + 1
    return (
        f"Of {number(grouping.values[0])} moves {a_period(plant)}, "
        f"at least 80% come from {causing:,} of the plant's {count(len(plant.parts), 'part')}."
    )


def second_copies(grouping: Grouping) -> pd.DataFrame:
    """Every machine and cell where a second copy would save moves, the greatest saving first."""
    savings = second_copy_savings(grouping.plant, grouping.labels, grouping.problem.rules.moves)
    order = np.argsort(-savings, axis=None, kind="stable")[: np.count_nonzero(savings)]
    machines, cells = np.unravel_index(order, savings.shape)
    titles = np.array(grouping.titles, dtype=object)
    return pd.DataFrame(
        {
            "Machine": [grouping.plant.machines[i] for i in machines],
            "Stands in": titles[grouping.labels[machines]],
            "Second copy in": titles[cells],
            "Moves saved a period": savings[machines, cells],
            "Share of moves (%)": 100 * savings[machines, cells] / (grouping.values[0] or 1),
        }
    )
