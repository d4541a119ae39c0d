"""A look through a zipped workbook before it is parsed.

The parser sets memory aside for the whole rectangle that a sheet's cells span, and reads a cell that shows an
error as an empty one. Both are caught here, a chunk of XML at a time.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from moga_core.readers import limits
from moga_core.readers.formats.grid import place_of
from moga_core.readers.report import FileTooLarge, ReadError

Faults = dict[tuple[int, int], str]

_CLAIM = re.compile(rb'<(?:\w+:)?dimension [^>]*?:([A-Z]+)(\d+)["\']')
_FILLED = re.compile(rb"""<(?:\w+:)?c\s(?:[^>]*?\s)?r=["']([A-Za-z]+)(\d+)["'][^>]*(?<!/)>""")
_FAR_OUT = re.compile(rb"""r=["'][A-Za-z](?:[A-Za-z]{1,7}\d|\d{7})""")
_UNPLACED = re.compile(rb"<(?:\w+:)?c(?![^>]*\sr=)[\s/>]")
_CELL, _ROW = re.compile(rb"<(?:\w+:)?c[\s/>]"), re.compile(rb"<(?:\w+:)?row[\s/>]")
_ROW_NUMBER = re.compile(rb"""row r=["'](\d+)""")
_ERROR = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]* t="e"[^>]*>(?:<f[^<]*(?:</f>)?)?<v>([^<]*)')
_UNCALCULATED = re.compile(rb'<c r="([A-Z]+)(\d+)"(?![^>]* t="str")[^>]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>')
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(?=[\s/>])([^>]*)>")
_REPEATS = re.compile(rb"""number-(?:rows|columns)-repeated=["'](\d+)""")


def inspect(name: str, data: bytes) -> dict[str, Faults]:
    """Refuse what is too large; return each sheet's cells that hold an error or a formula with no value."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        limits.check_unpacked(name, sum(member.file_size for member in archive.infolist()))
        members = archive.namelist()
        if "content.xml" not in members and "xl/workbook.xml" not in members:
            raise ReadError(f"{name}: this is an archive, but no xlsx or ods workbook. Give the tables in it.")
        sheets = _sheet_names(archive) if "xl/workbook.xml" in members else {}
        limits.check_tables(name, len(sheets))
        faults = {}
        # Reading each member to its end also shows whether it is the size that it claims.
        for member in members:
            if member == "content.xml":
                _inspect_ods(name, _chunks(archive, member))
            else:
                sheet = sheets.get(member, "")
                faults[sheet] = _inspect_xlsx(place_of(name, sheet), archive, member)
        return faults


def _chunks(archive: zipfile.ZipFile, member: str) -> Iterator[bytes]:
    rest = b""
    with archive.open(member) as file:
        while more := file.read(2**22):
            chunk = rest + more
            cut = chunk.rfind(b"<row ")
            cut = cut if cut > 0 else chunk.rfind(b"<")
            cut = cut if cut > 0 else len(chunk)
            yield chunk[:cut]
            rest = chunk[cut:]
    yield rest


def _sheet_names(archive: zipfile.ZipFile) -> dict[str, str]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")).lstrip("/") for link in links}
    return {
        paths.get(link, ""): sheet.get("name", "")
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        for key, link in sheet.attrib.items()
        if key.endswith("}id")
    }


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters.upper()[:8])))


def _check_xlsx_extent(place: str, chunks: Iterator[bytes]) -> None:
    height = width = 0
    for chunk in chunks:
        if cells := _FILLED.findall(chunk):
            height = max(height, *map(int, {row for _, row in cells}))
            width = max(width, *map(_column, {column for column, _ in cells}))
        elif _UNPLACED.search(chunk):
            # Some programs leave out each cell's address, so that its place follows from the count.
            rows = _ROW.split(chunk)
            height = max(height + len(rows) - 1, 0, *map(int, _ROW_NUMBER.findall(chunk)))
            width = max(width, *(len(_CELL.findall(row)) for row in rows))
        limits.check_extent(place, height, width)


def _inspect_xlsx(place: str, archive: zipfile.ZipFile, member: str) -> Faults:
    faults: Faults = {}
    measured = False
    for chunk in _chunks(archive, member):
        if claim := _CLAIM.search(chunk[:4096]):
            limits.check_claim(place, int(claim[2]), _column(claim[1]))
        if (texts := re.search(rb'uniqueCount="(\d+)', chunk[:4096])) and int(texts[1]) > limits.MAX_CELLS:
            raise FileTooLarge(f"{place}: the workbook claims {int(texts[1]):,} texts, which cannot be right.")
        # Cells within A1:Z999999 are within the limits, and looking at each would double the time of reading.
        if not measured and (_FAR_OUT.search(chunk) or (_UNPLACED.search(chunk[:4096]))):
            _check_xlsx_extent(place, _chunks(archive, member))
            measured = True
        if b't="e"' in chunk:
            for column, row, shown in _ERROR.findall(chunk):
                faults[int(row) - 1, _column(column) - 1] = shown.decode("utf-8", "replace")
        if b"<f" in chunk:
            for column, row in _UNCALCULATED.findall(chunk):
                faults[int(row) - 1, _column(column) - 1] = "#UNCALCULATED"
    return faults


def _inspect_ods(name: str, chunks: Iterator[bytes]) -> None:
    """All sheets are parsed at once, so it is their cells together that count."""
    row = column = height = width = earlier = 0
    for chunk in chunks:
        for tag, attributes in _ODS_TAG.findall(chunk):
            repeats = int(found[1]) if b"repeated" in attributes and (found := _REPEATS.search(attributes)) else 1
            if tag == b"table":
                earlier += height * width
                row = height = width = 0
            elif tag == b"table-row":
                row, column = row + repeats, 0
            else:
                column += repeats
                if b"value" in attributes and (row > height or column > width):
                    height, width = row, max(width, column)
                    limits.check_extent(name, height, width)
                    limits.check_cells(name, earlier + height * width)
