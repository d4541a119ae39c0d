"""One cell's corner of the floor, as a sheet that a supervisor pins up."""

from collections.abc import Iterator

import numpy as np
from markupsafe import Markup

from moga_core.arrays import Floats
from moga_core.errors import InputError
from moga_core.floor.plan import FloorPlan, Place
from moga_core.plots.floor import legend, symbols
from moga_core.plots.floor.drawing import svg_of
from moga_core.plots.floor.labels import Label, fitted, tags, words_of
from moga_core.plots.floor.panel import BOTTOM, LEFT, RIGHT, TOP, Panel, Scale, round_below
from moga_core.plots.floor.symbols import INK, Box, Piece, element, joined, rectangle, route, text
from moga_core.plots.floor.view import FloorView, colour_of
from moga_core.words import number, suggestion

WIDTH, _TALLEST = 760.0, 440.0  # Pixels.
_KEY_MAP, _GAP = 150.0, 16.0  # The width of the map of the whole hall, and the room before it.
_LARGEST_TEXT, _SMALLEST_NAME, _SMALLEST_TAG = 13.0, 7.0, 4.5
_NO_TITLE = TOP - 6  # The room for a floor's title, which is not needed here.
_LARGEST_MACHINE = 110.0  # A usual machine's shorter side.


def cell_sheet(plan: FloorPlan, cell: str) -> Markup:
    """An SVG of the cell of this name, with its machines, the trips between them, and its neighbours in grey.

    Beside it, a small map shows where that is in the hall.
    """
    view = FloorView(plan, is_today=False, only_cell=cell)
    is_own = np.array([place.cell == cell for place in view.places])
    if not is_own.any():
        raise InputError(f"The floor has no cell called '{cell}'.{suggestion(cell, plan.cells.names)}")
    scale = _scale(view, view.edges[is_own])
    window = scale.box(*(scale.low + scale.high) / 2, *(scale.high - scale.low))
    near = np.flatnonzero(((view.edges[:, :2] < scale.high) & (view.edges[:, 2:] > scale.low)).all(axis=1))
    own = [place for place in view.places if place.cell == cell]
    labels, key = _labels([view.places[i] for i in near], own, scale)
    floor = Panel(view, scale, [labels.get(place.machine) for place in view.places]).body(near)
    frame = {"x": window.left, "y": window.top, "width": window.width, "height": window.height}
    rows = [
        legend.scale_legend([view], scale, "", WIDTH),
        legend.marks_legend([view], WIDTH),
        *legend.tags_legends(key, WIDTH, 1),
    ]
    key_map = _key_map(view, scale, window.left + window.width + _GAP)
    body = [
        element("svg", floor, **frame, viewBox=" ".join(f"{side:.2f}" for side in window), overflow="hidden"),
        joined(_measures(scale, window), key_map.body),
    ]
    height = TOP + max(window.height + BOTTOM, key_map.height)
    for row in rows:
        body.append(element("g", row.body, transform=f"translate(0 {height:.1f})"))
        height += row.height
    about = {"role": "img", "aria_label": f"The floor of {cell}", "class_": "moga-cell-sheet"}
    return svg_of(
        Piece(WIDTH, height - _NO_TITLE, element("g", body, transform=f"translate(0 {-_NO_TITLE})")),
        style=f"display: block; width: 100%; max-width: {WIDTH}px",
        **about,
    )


def _scale(view: FloorView, edges: Floats) -> Scale:
    """The cell with about one machine's room around it, as far as the walls."""
    side = float(np.median((edges[:, 2:] - edges[:, :2]).min(axis=1)))
    low, high = edges[:, :2].min(axis=0), edges[:, 2:].max(axis=0)
    low = np.minimum(np.maximum(low - 1.5 * side, -0.05 * side), low)
    high = np.maximum(np.minimum(high + 1.5 * side, np.array(view.hall) + 0.05 * side), high)
    room = np.array([WIDTH - LEFT - RIGHT - _GAP - _KEY_MAP, _TALLEST])
    pixels = min(float((room / (high - low)).min()), _LARGEST_MACHINE / side)
    heavy = max((flow.trips for flow in view.flows), default=1.0)
    return Scale(low, high, pixels, min(max(side * pixels / 6, 2), 10), heavy)


def _labels(shown: list[Place], own: list[Place], scale: Scale) -> tuple[dict[str, Label], dict[str, str]]:
    """Names, or tags with their key where the cell's own names do not fit."""

    def label(place: Place, words: list[str]) -> Label:
        return fitted(tuple(words), 0.82 * place.width * scale.pixels, 0.82 * place.depth * scale.pixels, _LARGEST_TEXT)

    words = {place.machine: words_of(place.machine) for place in shown}
    key: dict[str, str] = {}
    if min(label(place, words[place.machine]).size for place in own) < _SMALLEST_NAME:
        words, key = tags(words)
    usual = float(np.quantile([label(place, words[place.machine]).size for place in own], 0.25))
    fits = {place.machine: label(place, words[place.machine]) for place in shown}
    return {
        name: fit._replace(size=min(fit.size, usual)) for name, fit in fits.items() if fit.size >= _SMALLEST_TAG
    }, key


def _measures(scale: Scale, window: Box) -> Iterator[Markup]:
    """The frame, with metres from the hall's corner along it."""
    yield rectangle(window, fill="none", stroke=INK, stroke_opacity=0.25)
    step, bottom = round_below(110 / scale.pixels), window.top + window.height
    xs, ys = (np.arange(np.ceil(scale.low[axis] / step), scale.high[axis] / step) * step + 0.0 for axis in (0, 1))
    for x in xs.tolist():
        at = scale.point(x, 0)[0]
        yield element("path", d=route((at, bottom), (at, bottom + 4)), stroke=INK, stroke_opacity=0.5)
        yield text(number(x), at, bottom + 11, 9, "middle", opacity=0.7)
    for y in ys.tolist():
        at = scale.point(0, y)[1]
        yield element("path", d=route((LEFT - 4, at), (LEFT, at)), stroke=INK, stroke_opacity=0.5)
        yield text(number(y), LEFT - 6, at, 9, "end", opacity=0.7)


def _key_map(view: FloorView, scale: Scale, left: float) -> Piece:
    """The whole hall, with the cell in colour and the sheet's frame around it."""
    width, depth = view.hall
    pixels = _KEY_MAP / max(width, depth)

    def box(x: float, y: float, right: float, top: float) -> Box:
        return Box(left + x * pixels, TOP + (depth - top) * pixels, (right - x) * pixels, (top - y) * pixels)

    shapes = [rectangle(box(0.0, 0.0, width, depth), fill="none", stroke=INK)]
    for place, edges in zip(view.places, view.edges.tolist(), strict=True):
        if place.cell == view.only_cell:
            shapes.append(rectangle(box(*edges), fill=colour_of(place)))
        else:
            shapes.append(rectangle(box(*edges), fill_opacity=0.15))
    shapes.append(symbols.empty_place(box(*scale.low.tolist(), *scale.high.tolist())))
    shapes.append(text("In the hall", left, TOP + depth * pixels + 11, 9, opacity=0.7))
    return Piece(_KEY_MAP, depth * pixels + BOTTOM, joined(shapes))
