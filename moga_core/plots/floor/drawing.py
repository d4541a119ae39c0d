"""The drawing of today's floor beside the proposed one, in SVG, for the dashboard, the report and a file alike."""

import textwrap
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from markupsafe import Markup

from moga_core.floor.plan import FloorPlan, Place
from moga_core.plots.floor import legend
from moga_core.plots.floor.labels import Label, fitted, printable, shortened, tags, words_of
from moga_core.plots.floor.panel import BOTTOM, LEFT, RIGHT, TOP, Panel, Scale
from moga_core.plots.floor.symbols import FONT, INK, PAPER, Box, Piece, element, rectangle, text
from moga_core.plots.floor.view import FloorView, views_of

WIDTH = 980.0  # Pixels for both floors: about what the dashboard has.
_LARGEST_TEXT, _SMALLEST_NAME, _SMALLEST_TAG = 11.0, 7.0, 4.5
_TALLEST = 0.5  # A floor's height, as a share of the drawing's width.
_ROOMY = 0.055  # Likewise, a side of a machine that holds any usual name. A lone floor is drawn no larger.
STYLE = """
.moga-floors { display: grid; grid-template-columns: repeat(var(--across), minmax(0, 1fr)); align-items: start; }
.moga-floors.alone { max-width: calc(1.4 * var(--width)); }
.moga-floors > svg { display: block; width: 100%; height: auto; break-inside: avoid; }
.moga-stacked .moga-floors { grid-template-columns: minmax(0, 1fr); }
@media screen and (width < 40rem) { .moga-floors { grid-template-columns: minmax(0, 1fr); } }
"""


class FloorDrawing:
    """Both floors to one scale, or the proposed one alone where today's positions are not known.

    Args:
        plan: What to draw.
        parts: The parts whose path is picked out.
        picked: What the legend calls that path.
        width: The most for the whole drawing, in pixels. Text keeps its size, so a wider one holds longer names.
        views: Two other floors to set side by side, such as those before and after a phase.
    """

    def __init__(
        self,
        plan: FloorPlan,
        parts: Sequence[str] = (),
        picked: str = "",
        width: float = WIDTH,
        views: Sequence[FloorView] = (),
    ) -> None:
        self.views, self.picked = views or views_of(plan, parts), picked
        self._room = width

    @classmethod
    def with_names(cls, plan: FloorPlan) -> "FloorDrawing":
        """As wide as it must be, up to six times the usual, for names to stand in full."""
        drawings = (cls(plan, width=WIDTH * times) for times in (1, 1.5, 2, 3, 4))
        return next((drawing for drawing in drawings if not drawing.tagged), cls(plan, width=WIDTH * 6))

    @cached_property
    def scale(self) -> Scale:
        edges = np.vstack([*(view.edges for view in self.views), *((0, 0, *view.hall) for view in self.views)])
        low, high = edges[:, :2].min(axis=0), edges[:, 2:].max(axis=0)
        side = float(np.median([min(place.width, place.depth) for place in self.views[-1].places]))

        def fitting(across: float, down: float) -> float:
            return float(((self._room * np.array([across, down]) - [LEFT + RIGHT, TOP + BOTTOM]) / (high - low)).min())

        pixels = fitting(0.5, _TALLEST)
        if len(self.views) == 1:
            pixels = max(pixels, min(_ROOMY * self._room / side, fitting(1, 1.3 * _TALLEST)))
        trips = sorted((flow.trips for view in self.views for flow in view.flows), reverse=True) or [1.0]
        heavy = max(trips[:5][-1], trips[0] / 2)  # One flow that dwarfs the rest must not make hairs of them all.
        return Scale(low, high, pixels, min(max(side * pixels / 5, 3), 8), heavy)

    @property
    def floor_width(self) -> float:
        """A lone floor takes no more than it needs, so that it fills a narrow screen."""
        scale = self.scale
        return max(self._room / 2, float(scale.high[0] - scale.low[0]) * scale.pixels + LEFT + RIGHT)

    @property
    def width(self) -> float:
        return self.floor_width * len(self.views)

    @cached_property
    def tagged(self) -> set[str]:
        """The machines whose names do not fit. Where that is so of many, all get tags, which reads more evenly."""
        places = self.views[-1].places
        tight = {p.machine for p in places if self._fitted(p, words_of(p.machine)).size < _SMALLEST_NAME}
        return tight if len(tight) < len(places) / 3 else {place.machine for place in places}

    def html(self) -> Markup:
        """For a page that has `STYLE`. Each piece is an SVG of its own, so that a narrow page can stack them."""
        scale, pieces = self.scale, []
        for number, piece in enumerate(self._pieces):
            view = self.views[number] if number < len(self.views) else None
            about = {"class_": "legend", "aria_label": "Legend"}
            if view is not None:
                about = {
                    "class_": "today" if view.shows_leaving else "proposed",
                    "aria_label": f"{view.title}: {view.caption}",
                }
            pieces.append(svg_of(piece, role="img", **about))
        kind = "moga-floors alone" if len(self.views) == 1 else "moga-floors"
        style = f"--across: {len(self.views)}; --width: {self.width:.0f}px"
        return element("div", pieces, class_=kind, style=style, data_pixels=str(scale.pixels))

    def svg(self, title: str, notes: Sequence[str] = ()) -> str:
        """A file of its own, in a frame, with a title block that holds the `notes`."""
        margin, across = 14.0, len(self.views)
        y, placed = margin, []
        for first in range(0, len(self._pieces), across):
            row = self._pieces[first : first + across]
            for column, piece in enumerate(row):
                placed.append(element("g", piece.body, transform=f"translate({margin + column * piece.width} {y:.1f})"))
            y += max(piece.height for piece in row)
        notes = [line for note in notes for line in textwrap.wrap(printable(note), int((self.width - 2 * LEFT) / 6))]
        block = Box(margin / 2, y + 8, self.width + margin, 28.0 + 15.5 * len(notes))
        for line, words in enumerate([title, *notes]):
            size, weight = (11, None) if line else (14, "bold")
            shown = shortened(printable(words), (self.width - 2 * LEFT) / size)
            placed.append(text(shown, margin + LEFT, block.top + 14 + 15.5 * line, size, font_weight=weight))
        sheet = Box(0.0, 0.0, self.width + 2 * margin, block.top + block.height + margin / 2)
        frame = Box(margin / 2, margin / 2, block.width, sheet.height - margin)
        lines = (rectangle(box, fill="none", stroke=INK) for box in (frame, block))
        body = element("title", title) + element("g", rectangle(sheet, fill=PAPER), lines, placed)
        size_and_ink = {"width": sheet.width, "height": sheet.height, "color": "#1f2430"}
        return (
            f'<?xml version="1.0" encoding="UTF-8"?>\n{svg_of(Piece(sheet.width, sheet.height, body), **size_and_ink)}'
        )

    @cached_property
    def _pieces(self) -> list[Piece]:
        """The floors and then the legends, in rows of one for each floor."""
        views, width = self.views, self.floor_width
        tag_of, key = tags(place.machine for place in views[-1].places if place.machine in self.tagged)

        fits = [[self._fitted(p, tag_of.get(p.machine) or words_of(p.machine)) for p in view.places] for view in views]
        usual = max(float(np.quantile([fit.size for fit in fits[-1]], 0.25)), _SMALLEST_NAME)  # One size looks tidier.
        labels = [
            [fit._replace(size=min(fit.size, usual)) if fit.size >= _SMALLEST_TAG else None for fit in own]
            for own in fits
        ]
        return [
            *(Panel(view, self.scale, own).piece(width) for view, own in zip(views, labels, strict=True)),
            legend.scale_legend(views, self.scale, self.picked, width),
            legend.marks_legend(views, width),
            *legend.tags_legends(key if any(labels[-1]) else {}, width, len(views)),
        ]

    def _fitted(self, place: Place, words: Sequence[str]) -> Label:
        sides = (side * self.scale.pixels for side in (place.width, place.depth))
        width, height = (side - min(max(0.2 * side - 3, 2), 8) for side in sides)  # Small boxes can spare no margin.
        return fitted(tuple(words), width, height, _LARGEST_TEXT)


def svg_of(piece: Piece, **attributes: object) -> Markup:
    shared = {"xmlns": "http://www.w3.org/2000/svg", "font_family": FONT, "fill": INK}
    return element("svg", piece.body, viewBox=f"0 0 {piece.width:.1f} {piece.height:.1f}", **shared, **attributes)
