"""Tables about one design, and the columns that every list of designs shares."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from moga_core.analysis.layout import Layout, Move
from moga_core.analysis.remaining import second_copy_savings
from moga_core.analysis.units import measure_headings, plain_values
from moga_core.arrays import Labels
from moga_core.model import measures
from moga_core.model.labels import match_cells
from moga_core.model.plant import Plant


def objective_columns(plant: Plant, values: ArrayLike, cells: ArrayLike) -> dict[str, Any]:
    """The objectives in a manager's terms, a row for each design."""
    plain = plain_values(plant, np.reshape(values, (-1, np.shape(values)[-1])), cells)
    return dict(zip(measure_headings(plant), plain.T, strict=True))


def raw_columns(values: ArrayLike) -> dict[str, Any]:
    return {f"F{place}": column for place, column in enumerate(np.transpose(values), 1)}


def cells_text(cells: Sequence[int]) -> str:
    return " ".join(map(str, cells))


def matched_cells_text(labels: Labels, like: Labels) -> str:
    """Each machine's cell, numbered as the cells of `like` are, so that the two differ only where machines do."""
    return cells_text((np.asarray(match_cells(labels, like))[labels] + 1).tolist())


def groups_text(names: Sequence[str], group_of: ArrayLike, groups: int) -> str:
    """'M1, M2 | M3', which can be typed back in as a design."""
    return " | ".join(
        ", ".join(names[i] for i in np.flatnonzero(np.equal(group_of, g)).tolist()) for g in range(groups)
    )


def machine_cells(layout: Layout) -> pd.DataFrame:
    """Each machine's cell. Left-out stations are listed without one."""
    source = layout.problem.source
    label = dict(zip(layout.plant.machines, layout.labels.tolist(), strict=True))
    cells = _cell_column(layout, [label.get(name, -1) for name in source.machines])
    table = pd.DataFrame({"machine": source.machines, "cell": cells, "load": source.loads})
    if source.available is not None:
        table["overloaded"] = np.where(source.overloaded, "yes", "no")
    return table


def part_families(layout: Layout) -> pd.DataFrame:
    """Each part's family. A part that visits no cell has none."""
    plant, family = layout.plant, layout.families
    outside = measures.exceptional(plant, layout.labels, family)
    return pd.DataFrame({"part": plant.parts, "family": _cell_column(layout, family)}).assign(
        volume=plant.volumes,
        cells_visited=measures.cells_visited(plant, layout.labels),
        exceptional_operations=np.bincount(plant.operations.parts[outside], minlength=len(plant.parts)),
        moves=measures.part_moves(plant, layout.labels, layout.problem.rules.moves),
    )


def _cell_column(layout: Layout, labels: ArrayLike) -> Any:
    """The user's own names where today's layout gives them, and otherwise numbers; empty for the label -1."""
    cells = range(len(layout.slots))
    if layout.today is None:
        return pd.array([*(layout.slots[cell] + 1 for cell in cells), None], "Int64")[np.asarray(labels)]
    return np.array([*map(layout.name, cells), ""], dtype=object)[np.asarray(labels)]


def move_list(moves: list[Move]) -> pd.DataFrame:
    return pd.DataFrame(moves, columns=["machine", "from", "to"])


def difference(first: Layout, second: Layout, names: tuple[str, str]) -> pd.DataFrame:
    """Machine by machine, those that differ first. `second` should be `like` the first."""
    sides = [[side.title(label) for label in side.labels] for side in (first, second)]
    differs = np.array(first.slots)[first.labels] != np.array(second.slots)[second.labels]
    table = pd.DataFrame(
        {
            "Machine": first.plant.machines,
            f"First: {names[0]}": sides[0],
            f"Second: {names[1]}": sides[1],
            "Differs": np.where(differs, "yes", ""),
        }
    )
    return table.iloc[np.argsort(~differs, kind="stable")]


def remaining_moves(layout: Layout) -> pd.DataFrame:
    """The parts that still move between cells, the worst first."""
    plant = layout.plant
    moves = measures.part_moves(plant, layout.labels, layout.problem.rules.moves)
    order = np.argsort(-moves, kind="stable")[: np.count_nonzero(moves)]
    shares = 100 * moves[order] / (moves.sum() or 1)
    return pd.DataFrame(
        {
            "Part": [plant.parts[j] for j in order],
            "Family": np.array([*map(layout.title, range(len(layout.slots)))], dtype=object)[layout.families[order]],
            "Cells visited": measures.cells_visited(plant, layout.labels)[order],
            "Moves a period": moves[order],
            "Share of moves (%)": shares,
            "Running total (%)": shares.cumsum(),
        }
    )


def second_copies(layout: Layout) -> pd.DataFrame:
    """Every machine and cell where a second copy would save moves, the greatest saving first."""
    savings = second_copy_savings(layout.plant, layout.labels, layout.problem.rules.moves)
    order = np.argsort(-savings, axis=None, kind="stable")[: np.count_nonzero(savings)]
    machines, cells = np.unravel_index(order, savings.shape)
    titles = np.array([*map(layout.title, range(len(layout.slots)))], dtype=object)
    return pd.DataFrame(
        {
            "Machine": [layout.plant.machines[i] for i in machines],
            "Stands in": titles[layout.labels[machines]],
            "Second copy in": titles[cells],
            "Moves saved a period": savings[machines, cells],
            "Share of moves (%)": 100 * savings[machines, cells] / (layout.values[0] or 1),
        }
    )
