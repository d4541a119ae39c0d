"""What an answer has to say, as sentences, tables and figures. Pages, command, workbook and report all show these.

Tables and figures are made only when somebody asks for them, so a section is cheap to build.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias

if TYPE_CHECKING:
    import pandas as pd
    import plotly.graph_objects as go


@dataclass(frozen=True)
class Text:
    """A paragraph of plain text, which may hold the user's names. An empty one is left out."""

    text: str
    style: Literal["lead", "text", "quiet", "warning"] = "text"


@dataclass(frozen=True)
class Table:
    """A table. One with a `file_name`, such as "sweep", is also a CSV file and a sheet of the workbook.

    A table whose cells hold sentences is `wrapped`. One that is too long or too raw to read is `for_files_only`.
    """

    title: str
    make: Callable[[], "pd.DataFrame"]
    file_name: str = ""
    wrapped: bool = False
    for_files_only: bool = False


@dataclass(frozen=True)
class Figure:
    """A Plotly chart."""

    title: str
    make: Callable[[], "go.Figure"]


@dataclass(frozen=True)
class Drawing:
    """HTML or SVG of our own making, such as a floor plan, in which every name is escaped already."""

    title: str
    make: Callable[[], str]


Piece: TypeAlias = "Text | Table | Figure | Drawing | Section"


@dataclass(frozen=True)
class Section:
    """A section inside another holds detail, which a page may fold away."""

    title: str
    pieces: Sequence[Piece]

    def tables(self) -> Iterator[Table]:
        """Its own tables, and those of the sections inside it."""
        for piece in self.pieces:
            if isinstance(piece, Table):
                yield piece
            elif isinstance(piece, Section):
                yield from piece.tables()
