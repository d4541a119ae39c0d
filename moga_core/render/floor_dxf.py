"""The floor plan for CAD, in metres. Both floors lie in the same hall, and today's layers are switched off."""

import io
import re
from typing import Any

import numpy as np

from moga_core.arrays import Floats
from moga_core.floor.plan import FloorPlan
from moga_core.plots.floor.labels import fitted, printable
from moga_core.plots.floor.view import FloorView, colour_of, views_of

# Each layer's number in AutoCAD's table of colours.
_LAYERS = {
    "HALL": 7,
    "CELLS": 8,
    "MACHINES": 7,
    "MOVED": 30,
    "BOUGHT": 3,
    "FIXED": 5,
    "LABELS": 7,
    "FLOWS": 8,
    "OVERLAPS": 1,
}
_CAPITALS = 0.7  # CAD gives text the height of its capitals, and not of its em.


def floor_dxf(plan: FloorPlan, title: str = "") -> bytes:
    """Machines are closed lines in their cell's colour, and flows are lines as wide as their trips.

    Args:
        plan: What to draw.
        title: Written under the hall.
    """
    import ezdxf  # Slow to import, and only needed here.

    document = ezdxf.new("R2010", units=ezdxf.units.M)
    document.styles.add("LABELS", font="arial.ttf")
    views, space = views_of(plan), document.modelspace()
    side = float(np.median([min(place.width, place.depth) for place in plan.places]))
    most = max((view.flows[0].trips for view in views if view.flows), default=1.0)
    for view in views:
        _draw(_Pen(space, "TODAY_" if view.is_today else ""), view, side, most)
    remarks = [title, "metres" if plan.to_scale else "not to scale"]
    if plan.is_today_assumed:
        remarks.append("today's floor is assumed")
    heading = " - ".join(filter(None, remarks))
    _Pen(space, "").text(heading, 0, -side / 2, side / 4, "LEFT")
    document.set_modelspace_vport(1.3 * max(plan.hall), (plan.hall[0] / 2, plan.hall[1] / 2))
    stream = io.StringIO()
    document.write(stream)
    return document.encode(stream.getvalue())


class _Pen:
    """Draws on one floor's layers, and makes each when it is first used."""

    def __init__(self, space: Any, prefix: str) -> None:
        self._space, self._prefix = space, prefix

    def line(self, layer: str, points: Floats, colour: str = "", width: float = 0.0) -> None:
        attributes = {"layer": self._layer(layer), "const_width": width}
        if colour:
            attributes["true_color"] = int(colour[1:], 16)
        self._space.add_lwpolyline(points.tolist(), close=len(points) > 2, dxfattribs=attributes)

    def text(self, words: str, x: float, y: float, size: float, align: str = "MIDDLE_CENTER", turn: int = 0) -> None:
        from ezdxf.enums import TextEntityAlignment

        attributes = {"layer": self._layer("LABELS"), "style": "LABELS"}
        text = self._space.add_text(_literal(words), height=size * _CAPITALS, rotation=turn, dxfattribs=attributes)
        text.set_placement((x, y), align=TextEntityAlignment[align])

    def _layer(self, kind: str) -> str:
        layers, name = self._space.doc.layers, self._prefix + kind
        if name not in layers:
            layer = layers.add(name, color=_LAYERS[kind])
            if self._prefix:
                layer.off()
        return name


def _draw(pen: _Pen, view: FloorView, side: float, most_trips: float) -> None:
    pen.line("HALL", _corners(np.array([0, 0, *view.hall])))
    for cell in view.cells:
        for line in cell.lines:
            pen.line("CELLS", line, cell.colour)
            x, y = min(line.tolist(), key=lambda corner: (-corner[1], corner[0]))
            pen.text(cell.name, x, y + side / 30, side / 6, "LEFT")
    centres = {place.machine: (place.x, place.y) for place in view.places}
    for one, other, trips in view.flows:
        pen.line("FLOWS", np.array([centres[one], centres[other]]), width=side / 8 * trips / most_trips)
    for place, edges in zip(view.places, view.edges, strict=True):
        pen.line("MACHINES", _corners(edges), colour_of(place))
        marks = {"MOVED": place.moved, "BOUGHT": place.bought, "FIXED": place.fixed}
        for layer, applies in (marks | {"OVERLAPS": place.machine in view.clashing}).items():
            if applies:
                pen.line(layer, _corners(edges + min(place.width, place.depth) / 25 * np.array([1, 1, -1, -1])))
        label = fitted([place.machine], 0.85 * place.width, 0.85 * place.depth, side / 5)
        pen.text(place.machine, place.x, place.y, label.size, turn=90 * label.turned)


def _corners(edges: Floats) -> Floats:
    return edges[[[0, 1], [2, 1], [2, 3], [0, 3]]]


def _literal(text: str) -> str:
    """Text in which CAD finds no code: not %%d for a degree, %<field>%, ^J for a new line, or \\U+00B0."""
    text = re.sub(r"%(?=[%<])|(?<=%)%", "%%%", printable(text)[:255])
    return re.sub(r"\\(?=[UMum]\+)", r"\\U+005C", text).replace("^", "^ ")
