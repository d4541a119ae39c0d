"""The elements of the floor drawing, in pixels. Panels and legend share them, so that the legend is always true.

Colours are attributes, which every program that opens an SVG file understands. Ink is the colour of the text around
the drawing, and a page restyles the classes "paper" and "halo" to its background.
"""

from collections.abc import Iterable
from typing import NamedTuple

from markupsafe import Markup, escape

from moga_core.plots.floor.labels import LINE_HEIGHT, Label, printable
from moga_core.plots.style import MARK

INK, PAPER, ALARM, PATH = "currentColor", "#ffffff", "#E5252A", MARK
FONT = "Arial, Helvetica, 'Liberation Sans', sans-serif"


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def centre(self) -> tuple[float, float]:
        return self.left + self.width / 2, self.top + self.height / 2


class Piece(NamedTuple):
    """A part of the drawing that can stand beside the others or under them."""

    width: float
    height: float
    body: Markup


def element(name: str, *children: str | Iterable[str], **attributes: object) -> Markup:
    """Every text and value is escaped. In an attribute's name `_` stands for `-`, and None leaves it out."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{_value(value)}"'
        for key, value in attributes.items()
        if value is not None
    )
    return Markup(f"<{name}{written}>{joined(*children)}</{name}>")


def joined(*children: str | Iterable[str]) -> Markup:
    items = (item for child in children for item in ([child] if isinstance(child, str) else child))
    return Markup().join(item if isinstance(item, Markup) else printable(item) for item in items)


def route(*points: Iterable[float], closed: bool = False) -> str:
    """The `d` of a path of straight lines."""
    path = "M" + "L".join(" ".join(map(_value, point)) for point in points)
    return f"{path}Z" if closed else path


def rectangle(box: Box, **style: object) -> Markup:
    return element("rect", x=box.left, y=box.top, width=box.width, height=box.height, **style)


def text(words: str, x: float, y: float, size: float, anchor: str | None = None, **style: object) -> Markup:
    """Text whose middle is at the height y."""
    return element("text", words, x=x, y=y + 0.35 * size, font_size=size, text_anchor=anchor, **style)


def label(fit: Label, x: float, y: float, **style: object) -> Markup:
    first = y - (len(fit.lines) - 1) / 2 * fit.size * LINE_HEIGHT
    lines = (text(line, x, first + n * fit.size * LINE_HEIGHT, fit.size) for n, line in enumerate(fit.lines))
    turn = f"rotate(-90 {_value(x)} {_value(y)})" if fit.turned else None
    return element("g", lines, text_anchor="middle", transform=turn, **style)


def machine(box: Box, colour: str, marks: Iterable[str] = (), size: float = 0.0) -> Markup:
    """A machine's rectangle, with any of the `MARKS`. They are of this `size`, or else of one that suits the box."""
    marks, size = set(marks), size or min(9.0, 0.32 * min(box.width, box.height))
    left, top, right, bottom = box.left, box.top, box.left + box.width, box.top + box.height
    outline: dict[str, object] = {"stroke": colour, "stroke_width": size / 9}
    if marks & {"moved", "bought"}:
        outline = {"stroke": INK, "stroke_width": size**2 / 55}
    elif "leaving" in marks:
        outline = {"stroke": INK, "stroke_width": size**2 / 72, "stroke_dasharray": f"{size / 2.5:.2f} {size / 4:.2f}"}
    if "clash" in marks:
        colour, outline = ALARM, {"stroke": ALARM, "stroke_width": 2.5}
    plus = route((right - size * 0.6, top), (right + size * 0.2, top))
    plus += route((right - size * 0.2, top - size * 0.4), (right - size * 0.2, top + size * 0.4))
    hatching = "".join(route((left, bottom - size * n), (left + size * n, bottom)) for n in (0.4, 0.8, 1.2))
    hatching += "".join(route((right, bottom - size * n), (right - size * n, bottom)) for n in (0.4, 0.8, 1.2))
    corner = route((right - size, top), (right, top), (right, top + size), closed=True)
    pin = {"cx": left + size * 0.15, "cy": top + size * 0.15, "r": size * 0.5}
    signs = {
        "moved": lambda: element("path", d=corner),
        "bought": lambda: joined(
            element("circle", cx=right - size * 0.2, cy=top, r=size * 0.65),
            element("path", d=plus, stroke=PAPER, stroke_width=size / 5, class_="halo"),
        ),
        "fixed": lambda: element("path", d=hatching, stroke=INK, stroke_width=size / 9),
        "pinned": lambda: element("circle", **pin, stroke=PAPER, class_="halo"),
    }
    return joined(
        rectangle(box, fill=PAPER, fill_opacity=0.45 if "clash" in marks else 0.86, class_="paper"),
        rectangle(box, fill=colour, fill_opacity=0.3, class_="body", **outline),
        (sign() for mark, sign in signs.items() if mark in marks),
    )


MARKS = {
    "leaving": "To be moved",
    "moved": "Moved",
    "bought": "Bought",
    "fixed": "Fixed",
    "pinned": "Pinned",
    "clash": "Overlaps, or outside the hall",
}


def empty_place(box: Box, **attributes: object) -> Markup:
    style = {"fill": "none", "stroke": INK, "stroke_opacity": 0.55, "stroke_dasharray": "1.5 2.5"}
    return rectangle(box, **style, **attributes)


def flow(shape: str, colour: str, thickness: float, tip: str = "", opacity: float = 0.5) -> Markup:
    style = {"stroke": colour, "stroke_width": thickness, "stroke_opacity": opacity, "fill": "none"}
    return element("path", element("title", tip) if tip else "", d=shape, class_="flow", **style)


def _value(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.2f}".rstrip("0").rstrip(".")
    return escape(printable(str(value)))
