"""Floor plans laid out by hand, so that what a drawing must show is known without a planner."""

from dataclasses import replace

import numpy as np

from moga_core import Plant, Rules
from moga_core.designs.floor_plan import restored_plan
from moga_core.designs.grouping import Grouping
from moga_core.floor.plan import Layout
from moga_core.floor.settings import FloorSettings, Position
from moga_core.model.problem import Problem
from moga_core.model.site import Site

HOSTILE = ["=1+1", "선반", "Fräse & <b>x</b>", "007", '"/><script>', "50%%d ^J \\U+00B0"]


def grid_plan(names, cells=2, sized=True, placed=True):
    """Machines of 4 × 3 m on a grid of 6 × 5 m. The first and the last trade places and cells; the second is fixed.

    Part j goes from machine j to machine j + 1, in 10 (j + 1) trips.
    """
    m = len(names)
    across = int(np.ceil(np.sqrt(1.5 * m)))
    rows, columns = np.divmod(np.arange(m), across)
    x, y = 3.0 + 6 * columns, 2.5 + 5 * rows
    steps = [(f"P{j}", names[j + step], 1) for j in range(m - 1) for step in (0, 1)]
    plant = Plant.from_steps(steps, {f"P{j}": 10 * (j + 1) for j in range(m - 1)})
    site = replace(Site.unknown(m), fixed=np.arange(m) == 1, moving_cost=np.full(m, 1000.0))
    site = replace(site, x=x, y=y) if placed else site
    site = replace(site, width=np.full(m, 4.0), depth=np.full(m, 3.0)) if sized else site
    today = np.arange(m) * cells // m
    plant = replace(plant, site=site).with_current({name: f"<{c}>" for name, c in zip(names, today, strict=True)})
    order = np.array([m - 1, *range(1, m - 1), 0])
    layout = Layout(
        floor="today" if placed else "clear",
        hall=(6.0 * across, 5.0 * (rows[-1] + 1)),
        positions=tuple(map(Position, names, x[order], y[order])),
    )
    return restored_plan(Grouping(Problem(plant, Rules(cells)), today[order].astype(np.int8)), FloorSettings(), layout)
