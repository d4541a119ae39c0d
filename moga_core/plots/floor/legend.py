"""The legend of the floor drawing: scale, flows, marks, and what the tags stand for."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from markupsafe import Markup

from moga_core.floor.faults import size_of
from moga_core.plots.floor import symbols
from moga_core.plots.floor.labels import printable, shortened, text_width
from moga_core.plots.floor.panel import LEFT, MOST_FLOWS, RIGHT, Scale, marks_of, round_below
from moga_core.plots.floor.symbols import INK, PATH, Box, Piece, element, joined, rectangle, route, text
from moga_core.plots.floor.view import FloorView
from moga_core.plots.style import NEUTRAL, cell_colour
from moga_core.words import count, number

_SIZE, _ROW, _GAP = 10.0, 18.0, 13.0
_MOST_TAGS = 60
_SWATCH = Box(0.0, 4.5, 20.0, 11.5)


def scale_legend(views: Sequence[FloorView], scale: Scale, picked: str, width: float) -> Piece:
    """The scale bar and the flows."""
    plan = views[0].plan
    hall = "Hall" if views[0].hall == plan.hall else "Proposed hall"
    entries = [_scale_bar(scale), _words(f"{hall} {size_of(plan.hall)}")]
    if not plan.to_scale:
        entries = [_words("Not to scale: machine sizes are assumed", font_weight="bold")]
    if any(view.flows for view in views):
        trips = round_below(scale.heavy_trips)
        meaning, colour = f"{number(trips)} trips {views[0].a_period}", INK
        if views[0].only_cell is None:
            meaning += ", grey between cells"
        else:
            colour = views[0].cells[0].colour
        entries.append(_line(colour, scale.thickness(trips), 0.45, meaning))
    if any(view.joins_pools for view in views):
        entries.append(_words("The trips of like machines are drawn from the middle one"))
    if any(len(view.flows) > MOST_FLOWS for view in views):
        entries.append(_words(f"Only a floor's {MOST_FLOWS:,} heaviest flows are drawn"))
    if picked:
        entries.append(_line(PATH, 2.5, 0.85, shortened(printable(picked), 30)))
    return _rows(entries, width)


def marks_legend(views: Sequence[FloorView], width: float) -> Piece:
    """The marks that are in use."""
    used = {mark for view in views for place in view.places for mark in marks_of(view, place)}
    last = views[-1]
    colour = cell_colour(0) if last.only_cell is None else last.cells[0].colour
    entries = [_swatch(meaning, colour, mark) for mark, meaning in symbols.MARKS.items() if mark in used]
    if last.only_cell is not None:
        entries.append(_swatch("Not of this cell", NEUTRAL))
    elif any((view.plan.cells.labels < view.plan.shop.cells.labels.clip(max=0)).any() for view in views):
        entries.append(_swatch("In no cell yet, or shared", NEUTRAL))
    elif any(place.cell is None for place in last.places):
        entries.append(_swatch("Shared station", NEUTRAL))
    if views[-1].empty_places:
        entries.append(_entry(symbols.empty_place(_SWATCH), _SWATCH.width, "Empty place"))
    return _rows(entries, width)


def tags_legends(key: Mapping[str, str], width: float, pieces: int) -> Iterator[Piece]:
    """What the tags stand for, dealt out over so many pieces."""
    entries = [
        _entry(text(tag, 0, _ROW / 2, _SIZE, font_weight="bold"), _SIZE * text_width(tag), shortened(name, 30))
        for tag, name in sorted(key.items())[:_MOST_TAGS]
    ]
    if len(key) > _MOST_TAGS:
        entries.append(_words(f"and {count(len(key) - _MOST_TAGS, 'more tag')}: enlarge the drawing for names"))
    each = max(1, -(-len(entries) // pieces))
    return (_rows(entries[first : first + each], width, 13.0) for first in range(0, len(entries), each))


def _scale_bar(scale: Scale) -> Piece:
    metres = round_below(90 / scale.pixels)
    length = metres * scale.pixels
    frame = rectangle(Box(0.0, 7.0, length, 4.0), fill="none", stroke=INK, stroke_width=0.8)
    bars = (rectangle(Box(length * n / 5, 7.0, length / 5, 4.0)) for n in (0, 2, 4))
    return _entry(joined(frame, bars), length, f"{number(metres)} m")


def _line(colour: str, thickness: float, opacity: float, meaning: str) -> Piece:
    return _entry(symbols.flow(route((0, _ROW / 2), (20, _ROW / 2)), colour, thickness, opacity=opacity), 20, meaning)


def _swatch(meaning: str, colour: str, *marks: str) -> Piece:
    return _entry(symbols.machine(_SWATCH, colour, marks, size=7.5), _SWATCH.width, meaning)


def _entry(sign: Markup, width: float, meaning: str) -> Piece:
    return Piece(width + 5 + _SIZE * text_width(meaning), _ROW, sign + text(meaning, width + 5, _ROW / 2, _SIZE))


def _words(words: str, font_weight: str | None = None) -> Piece:
    width = _SIZE * text_width(words) * (1.08 if font_weight else 1)
    return Piece(width, _ROW, text(words, 0, _ROW / 2, _SIZE, font_weight=font_weight))


def _rows(entries: Iterable[Piece], width: float, pitch: float = _ROW) -> Piece:
    """Entries one after the other, in as many rows as they need."""
    x, y, placed = LEFT, 0.0, []
    for entry in entries:
        if x > LEFT and x + entry.width > width - RIGHT:
            x, y = LEFT, y + pitch
        placed.append(element("g", entry.body, transform=f"translate({x:.1f} {y:.1f})"))
        x += entry.width + _GAP
    return Piece(width, y + _ROW if placed else 1.0, joined(placed))
