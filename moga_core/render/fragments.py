"""Pieces of HTML that the dashboard and the report both show. The templates escape every name."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from moga_core.analyses.verdict import Verdict
from moga_core.decide.result import Result
from moga_core.designs.allocation_words import pool_machines, pool_notes, pool_text
from moga_core.designs.grouping import Grouping
from moga_core.designs.units import AIMS, MEANINGS, a_period, load_text, plain_texts, plain_values
from moga_core.floor.plan import FloorPlan
from moga_core.model import measures
from moga_core.plots.style import cell_colour
from moga_core.words import count, number

_MOST_PARTS = 200  # Listed on a cell's card; the CSV has them all.
_FIRST_PARTS = 8  # The rest are folded away.


@cache
def templates() -> Environment:
    loader = PackageLoader("moga_core.render")
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)


def stylesheet() -> Markup:
    return _render("fragments.css")


def verdict(verdict: Verdict) -> Markup:
    """The decision, its figures against today's, and its risks."""
    return _render("verdict.html", verdict=verdict)


def cell_cards(grouping: Grouping, plan: FloorPlan | None = None) -> Markup:
    """Each cell with its machines and part family. Without a plan, machines from another cell are marked."""
    plant = grouping.problem.given_plant
    origins = {move.machine: move.origin for move in grouping.titled_relocations if plan is None}
    limit, period = 1 + 1e-8, ""
    if plant.available is None:
        limit, period = np.inf, a_period(plant)
    means = measures.cell_means(grouping.plant, grouping.labels)
    first, cards = _FIRST_PARTS, []
    for cell in grouping.cells:
        family = np.flatnonzero(grouping.part_families == cell.label)
        family = family[np.argsort(-plant.volumes[family], kind="stable")]
        pools = []
        for pool in grouping.pools(cell):
            notes = pool_notes(grouping, pool, pool_machines(grouping, cell, pool, plan), origins)
            pools.append((pool_text(grouping, pool), *notes, pool.load > limit))
        cards.append(
            {
                "name": cell.name,
                "colour": cell_colour(cell.slot),
                "size": count(len(cell.machines), "machine"),
                "load": f"{load_text(plant, means[cell.label])} {period}".strip(),
                "pools": pools,
                "family": f"Family of {count(len(family), 'part')}" if len(family) else "No parts of its own",
                "parts": [plant.parts[j] for j in family[:first]],
                "folded": [plant.parts[j] for j in family[first:_MOST_PARTS]],
                "more": len(family[first:]),
                "unlisted": len(family[_MOST_PARTS:]),
            }
        )
    return _render("cells.html", cards=cards, left_out=grouping.problem.left_out)


def gauges(result: Result, grouping: Grouping) -> Markup:
    """The three objectives in a manager's terms, each placed between the best and the worst possible."""
    plant, cells = grouping.plant, result.problem.cells
    best, worst = plain_texts(plant, result.ideal, cells), plain_texts(plant, result.anti_ideal, cells)
    ends = np.array([result.ideal[:3], result.anti_ideal[:3]])

    def placed(shown: Grouping) -> list[dict[str, Any]]:
        """Positions are of the figures shown, which for F2 and F3 are roots."""
        low, high = plain_values(plant, ends, cells)
        at = (plain_values(plant, shown.values, len(shown.slots)) - low) / np.where(high > low, high - low, np.inf)
        texts = plain_texts(plant, shown.values, len(shown.slots))
        return [{"text": text, "at": round(100 * share, 1)} for text, share in zip(texts, at.clip(0, 1), strict=True)]

    today = placed(grouping.today) if grouping.today else [None] * 3
    rows = zip(AIMS, MEANINGS, placed(grouping), today, best, worst, strict=True)
    return _render("gauges.html", rows=rows, bound="possible" if result.proven else "found")


def table(frame: pd.DataFrame, most: int = 1_000) -> Markup:
    numeric = [pd.api.types.is_numeric_dtype(kind) for kind in frame.dtypes]
    rows = [[_cell(value) for value in row] for row in frame.head(most).itertuples(index=False)]
    return _render("table.html", headings=list(frame.columns), numeric=numeric, rows=rows, more=len(frame) - len(rows))


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return value
    return "" if pd.isna(value) else number(value)


def _render(template: str, **values: Any) -> Markup:
    return Markup(templates().get_template(template).render(**values))
