"""A section as HTML, for the report. Its charts need Plotly's script on the page."""

from collections.abc import Iterator
from itertools import count

from markupsafe import Markup

from moga_core.render import fragments
from moga_core.sections import Drawing, Figure, Piece, Section, Table, Text

_TOO_WIDE = ["F1", "F2", "F3", "Cells", "Machine cells", "Part families", "Best on"]  # For paper; the CSVs have them.
_CHART_OPTIONS = {"displaylogo": False, "modeBarButtonsToRemove": ["sendChartToCloud"]}


def section_html(section: Section, level: int = 2, chart_numbers: Iterator[int] | None = None) -> Markup:
    """A `<section>` with every name escaped.

    Args:
        section: What to show. Tables that are for files only, and empty ones, are left out.
        level: Of its heading.
        chart_numbers: Gives the charts their ids. Share one `itertools.count()` among the sections of a page.
    """
    numbers = chart_numbers or count()
    pieces = [_piece_html(piece, level + 1, numbers) for piece in section.pieces]
    return Markup("<section>{}{}</section>").format(_heading(section.title, level), Markup("\n").join(pieces))


def _piece_html(piece: Piece, level: int, chart_numbers: Iterator[int]) -> Markup:
    if isinstance(piece, Section):
        return section_html(piece, level, chart_numbers)
    if isinstance(piece, Text) and piece.text:
        return Markup('<p class="moga-text moga-{}">{}</p>').format(piece.style, piece.text)
    if isinstance(piece, Table) and not piece.for_files_only:
        frame = piece.make().drop(columns=_TOO_WIDE, errors="ignore")
        if len(frame):
            return _heading(piece.title, level) + fragments.table(frame)
    if isinstance(piece, Figure):
        chart = piece.make().to_html(
            full_html=False, include_plotlyjs=False, div_id=f"chart{next(chart_numbers)}", config=_CHART_OPTIONS
        )
        return Markup("<figure>{}{}</figure>").format(_heading(piece.title, level), Markup(chart))
    if isinstance(piece, Drawing):
        return _heading(piece.title, level) + Markup(piece.make())
    return Markup()


def _heading(title: str, level: int) -> Markup:
    if not title:
        return Markup()
    return Markup("<h{0}>{1}</h{0}>").format(min(level, 6), title)
