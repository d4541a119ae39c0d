"""One floor in SVG: the hall with its measures, the cells, the flows and the machines."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from markupsafe import Markup

from moga_core.arrays import Floats
from moga_core.floor.faults import size_of
from moga_core.floor.plan import Place
from moga_core.plots.floor import symbols
from moga_core.plots.floor.labels import Label, printable, shortened, text_width
from moga_core.plots.floor.symbols import INK, PAPER, PATH, Box, Piece, element, joined, rectangle, route, text
from moga_core.plots.floor.view import CellArea, FloorView, colour_of
from moga_core.words import number

LEFT, TOP, RIGHT, BOTTOM = 24.0, 28.0, 8.0, 20.0  # Around the hall, for its title and its measures.
_BOW = 0.1  # Flows bow by this share of their length, so that those along one row of machines stay apart.
MOST_FLOWS = 2_000  # Drawn on one floor.
_HAIR = 0.6  # The thinnest line. Lighter flows are paler instead.
_TAB = 12.0  # The height of a cell's name.


@dataclass(frozen=True, eq=False)
class Scale:
    """What both floors share. `low` and `high` are the corners of all that is drawn, in metres."""

    low: Floats
    high: Floats
    pixels: float  # A metre's.
    thick: float  # The line of a heavy flow, in pixels.
    heavy_trips: float

    def point(self, x: float, y: float) -> tuple[float, float]:
        return LEFT + (x - self.low[0]) * self.pixels, TOP + (self.high[1] - y) * self.pixels

    def box(self, x: float, y: float, width: float, depth: float) -> Box:
        return Box(*self.point(x - width / 2, y + depth / 2), width * self.pixels, depth * self.pixels)

    def thickness(self, trips: float) -> float:
        return self.thick * trips / self.heavy_trips


def round_below(value: float) -> float:
    """The greatest of 1, 2, 5, 10, 20 and so on that is no more than the value."""
    power = 10.0 ** math.floor(math.log10(value))
    return max(step * power for step in (1, 2, 5) if step * power <= value * (1 + 1e-9))


def marks_of(view: FloorView, place: Place) -> list[str]:
    marks = {
        "leaving" if view.shows_leaving else "moved": place.moved,
        "bought": place.bought,
        "fixed": place.fixed,
        "pinned": place.pinned,
        "clash": place.machine in view.clashing,
    }
    return [mark for mark, applies in marks.items() if applies]


@dataclass(frozen=True, eq=False)
class Panel:
    """`labels` has one for each place, or None where no text fits."""

    view: FloorView
    scale: Scale
    labels: Sequence[Label | None]

    def piece(self, width: float) -> Piece:
        view, scale = self.view, self.scale
        body = joined(
            text(view.title, LEFT, 11, 13, font_weight="bold"),
            text(view.caption, LEFT + 14.5 * text_width(view.title) + 8, 11.7, 11, opacity=0.8),
            self.body(range(len(view.places))),
        )
        return Piece(width, TOP + (scale.high[1] - scale.low[1]) * scale.pixels + BOTTOM, body)

    def body(self, machines: Iterable[int]) -> Markup:
        """The floor without its title, with the machines at these positions among the view's places."""
        return joined(
            self._hall(),
            map(self._cell, self.view.cells),
            self._flows(over=False),
            self._empty_places(),
            (self._machine(int(position)) for position in machines),
            self._flows(over=True),
            element("g", self._cell_names(), self._path(), pointer_events="none"),
        )

    @cached_property
    def _boxes(self) -> Mapping[str, Box]:
        return {p.machine: self.scale.box(p.x, p.y, p.width, p.depth) for p in self.view.places}

    def _hall(self) -> Iterator[Markup]:
        """Its walls, and a grid whose lines are numbered in metres."""
        scale, (width, depth) = self.scale, self.view.hall
        step = round_below(110 / scale.pixels)
        for x in np.arange(0, width + 1e-9, step).tolist():
            (at, bottom), (_, top) = scale.point(x, 0), scale.point(x, depth)
            yield element("path", d=route((at, bottom + 4), (at, top)), stroke=INK, stroke_opacity=0.1)
            yield text(number(x), at, bottom + 11, 8.5, "middle", opacity=0.65)
        for y in np.arange(0, depth + 1e-9, step).tolist():
            (left, at), (right, _) = scale.point(0, y), scale.point(width, y)
            yield element("path", d=route((left - 4, at), (right, at)), stroke=INK, stroke_opacity=0.1)
            yield text(number(y), left - 6, at, 8.5, "end", opacity=0.65)
        yield rectangle(
            scale.box(width / 2, depth / 2, width, depth), fill="none", stroke=INK, stroke_width=1.6, class_="hall"
        )

    def _cell(self, cell: CellArea) -> Markup:
        shape = "".join(route(*(self.scale.point(x, y) for x, y in line), closed=True) for line in cell.lines)
        style = {"fill": cell.colour, "fill_opacity": 0.08, "stroke": cell.colour, "stroke_width": 1.2}
        return element("path", element("title", cell.name), d=shape, **style)

    def _cell_names(self) -> Iterator[Markup]:
        """Each on a tab at its cell's edge, where it covers the least of machines and of other names."""
        taken = np.array(list(self._boxes.values()))
        tab = min(_TAB, max(9.0, 0.45 * float(np.median(taken[:, 2:]))))
        for cell in self.view.cells:
            lines = [np.array([self.scale.point(x, y) for x, y in line]) for line in cell.lines]
            if not lines or self.view.only_cell is not None:
                continue
            size = tab * 0.8
            name = shortened(printable(cell.name), max(5, np.ptp(np.vstack(lines)[:, 0]) / size / 1.08 - 1))
            box = min(_tabs(lines, 1.08 * size * text_width(name) + 7, tab), key=lambda box: _covered(box, taken))
            taken = np.vstack([taken, box])
            yield rectangle(box, fill=PAPER, class_="paper")
            yield rectangle(box, fill=cell.colour, fill_opacity=0.55)
            yield text(name, *box.centre, size, "middle", font_weight="bold")

    def _flows(self, over: bool) -> Markup:
        """In a cell's colour within it, and in ink between cells.

        They run under the machines. Those between machines that touch would be hidden there, and so go `over` them.
        """
        places, lines = {place.machine: place for place in self.view.places}, []
        hairs: dict[tuple[str, float], list[str]] = {}
        for one, other, trips in reversed(self.view.flows[:MOST_FLOWS]):
            boxes, thickness = (self._boxes[one], self._boxes[other]), self.scale.thickness(trips)
            if _touch(*boxes) != over:
                continue
            shape = _bowed(*(_rims(*boxes) if over else (box.centre for box in boxes)))
            is_within = places[one].slot == places[other].slot is not None
            colour, opacity = (colour_of(places[one]), 0.9) if is_within else (INK, 0.45)
            if thickness >= _HAIR:
                tip = f"{one} and {other}: {number(trips)} trips {self.view.a_period}"
                lines.append(symbols.flow(shape, colour, thickness, tip, opacity))
            else:
                hairs.setdefault((colour, max(0.1, round(opacity * thickness / _HAIR, 1))), []).append(shape)
        faint = (symbols.flow("".join(shapes), ink, _HAIR, opacity=fade) for (ink, fade), shapes in hairs.items())
        return element(
            "g", faint, lines, opacity=0.15 if self.view.parts else None, pointer_events="none" if over else None
        )

    def _path(self) -> Iterator[Markup]:
        """Over the machines, from rim to rim so that names stay clear, with the steps numbered."""
        for one, other, trips in reversed(self.view.path[:MOST_FLOWS]):
            ends = _rims(self._boxes[one], self._boxes[other])
            thickness = max(2.5 if len(self.view.parts) == 1 else 0.8, self.scale.thickness(trips))
            line = symbols.flow(_bowed(*ends), PATH, thickness, opacity=0.85)
            yield element("g", line, stroke_linecap="round", class_="path")
        for machine, steps in self.view.visits.items():
            if steps:
                box, words = self._boxes[machine], shortened(",".join(map(str, steps)), 4)
                badge = Box(box.left - 4, box.top + box.height - 8, 9 * text_width(words) + 7, 12.0)
                yield rectangle(badge, fill=PATH, rx=6) + text(words, *badge.centre, 9, "middle", fill=PAPER)

    def _empty_places(self) -> Iterator[Markup]:
        side = float(min(min(place.width, place.depth) for place in self.view.places))
        for x, y in self.view.empty_places:
            yield symbols.empty_place(self.scale.box(x, y, side, side), class_="empty", data_x=str(x), data_y=str(y))

    def _machine(self, position: int) -> Markup:
        view, place, label = self.view, self.view.places[position], self.labels[position]
        box, marks = self._boxes[place.machine], marks_of(view, place)
        facts = [f"{size_of((place.width, place.depth))} at x {place.x:.1f}, y {place.y:.1f}"]
        tip = " · ".join([place.machine, *filter(None, [place.cell]), *facts, *(symbols.MARKS[m] for m in marks)])
        is_aside = (view.parts and place.machine not in view.visits) or view.only_cell not in (None, place.cell)
        return element(
            "g",
            element("title", tip),
            symbols.machine(box, colour_of(place), marks),
            symbols.label(label, *box.centre) if label else "",
            opacity=0.35 if is_aside else None,
            class_=" ".join(["machine", *marks]),
            data_number=position,
            data_x=str(place.x),
            data_y=str(place.y),
        )


def _bowed(start: tuple[float, float], end: tuple[float, float]) -> str:
    (x0, y0), (x1, y1) = start, end
    x, y = (x0 + x1) / 2 + _BOW * (y1 - y0), (y0 + y1) / 2 - _BOW * (x1 - x0)
    return f"M{x0:.1f} {y0:.1f}Q{x:.1f} {y:.1f} {x1:.1f} {y1:.1f}"


def _rims(one: Box, other: Box) -> list[tuple[float, float]]:
    """The points just inside two boxes, on the line between their centres."""
    (x, y), (to_x, to_y) = one.centre, other.centre
    near, far = (0.42 / max(abs(to_x - x) / box.width, abs(to_y - y) / box.height, 1) for box in (one, other))
    return [(x + share * (to_x - x), y + share * (to_y - y)) for share in (near, 1 - far)]


def _touch(one: Box, other: Box) -> bool:
    (x, y), (to_x, to_y) = one.centre, other.centre
    return max(abs(to_x - x) - (one.width + other.width) / 2, abs(to_y - y) - (one.height + other.height) / 2) < 2


def _tabs(lines: list[Floats], width: float, height: float) -> Iterator[Box]:
    """Places for a name at the ends of an outline's level edges, the topmost first: outside, astride and inside."""
    edges = [
        (y, min(x, to_x), max(x, to_x), to_x < x)
        for line in lines
        for (x, y), (to_x, to_y) in zip(line.tolist(), np.roll(line, -1, axis=0).tolist(), strict=True)
        if y == to_y
    ]
    long_enough = [edge for edge in edges if edge[2] - edge[1] >= 0.8 * width]
    for outside in (1.0, 0.75, 0.5):
        for y, left, right, is_top in sorted(long_enough or edges):
            top = y - height * (outside if is_top else 1 - outside)
            yield from (Box(x, max(top, TOP - height / 2), width, height) for x in (left, right - width))


def _covered(box: Box, others: Floats) -> float:
    ends = np.minimum(np.add(box[:2], box[2:]), others[:, :2] + others[:, 2:])
    return round(float((ends - np.maximum(box[:2], others[:, :2])).clip(0).prod(axis=1).sum()), 1)
