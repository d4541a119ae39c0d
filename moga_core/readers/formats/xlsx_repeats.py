"""A short cut through a long xlsx sheet: cells that differ only in their address are parsed once.

Nothing is interpreted here. The sheet's XML is cut at each cell's address and put together again without the repeats.
It suits the spelling that spreadsheets write; any other shows in the count of cells, and is then parsed in full.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from moga_core.arrays import Ints
from moga_core.readers.formats.grid import Codes

CHUNK = 2**20
_ROOT = re.compile(rb"<(\w+:|)worksheet\s")
_CELLS_A_ROW = 500  # Of the shortened sheet.


@dataclass(frozen=True, eq=False)
class Repeats:
    """The cell at `rows[i]` and `columns[i]` is cell `which[i]` of the shortened sheet, which has `distinct` cells."""

    rows: Codes
    columns: Codes
    which: Codes
    distinct: int
    shortened: Iterator[bytes]


def without_repeats(chunks: Iterable[bytes]) -> Repeats | None:
    """None if the sheet is short, or is not spelt as spreadsheets write it."""
    stream = iter(chunks)
    first = next(stream, b"")
    if len(first) < CHUNK or not (root := _ROOT.search(first)):
        return None
    cell, row = b"<%sc" % root[1], b"%srow" % root[1]
    start = cell + b' r="'
    # A hidden row keeps its tag, which then shows in the shortened sheet.
    next_row = re.compile(rb"""</%s><%s (?![^<>]*hidden=["'][1t])[^<>]*[^/]>""" % (row, row))
    head, found, rest = first.partition(start)
    if not found or b"<!" in head:
        return None
    places, bodies = [], []
    for text in _whole_cells(start + rest, stream, start):
        # In a comment or in CDATA, a cell is no cell.
        if (b"!" in text and b"<!" in text) or not (cells := _cut(next_row.sub(b"", text), start)):
            return None
        places.append(cells[0])
        bodies.append(cells[1])
    encoded = pa.chunked_array(bodies).dictionary_encode().combine_chunks()

    def shortened() -> Iterator[bytes]:
        yield head
        for at in range(0, len(encoded.dictionary), _CELLS_A_ROW):
            between = b"</%s><%s>" % (row, row) if at else b""
            yield between + cell + cell.join(encoded.dictionary[at : at + _CELLS_A_ROW].to_pylist())

    rows, columns = np.concatenate(places, axis=1)
    return Repeats(rows, columns, np.from_dlpack(encoded.indices).view(np.int32), len(encoded.dictionary), shortened())


def _whole_cells(text: bytes, stream: Iterator[bytes], start: bytes) -> Iterator[bytes]:
    """The same bytes, cut only where a cell starts."""
    held = [text]
    for chunk in stream:
        if (cut := chunk.rfind(start)) >= 0:
            yield b"".join([*held, chunk[:cut]])
            held, chunk = [], chunk[cut:]
        held.append(chunk)
    yield b"".join(held)


def _cut(text: bytes, start: bytes) -> tuple[Codes, pa.Array] | None:
    """Each cell's row and column from 0, and what follows its address. None if an address is not such as AB12."""
    data = np.frombuffer(text + bytes(len(start)), np.uint8)
    starts = np.flatnonzero((data[:-1] == start[0]) & (data[1:] == start[1]))
    for place in range(2, len(start)):
        starts = starts[data[place:].take(starts) == start[place]]
    columns, at = _numbers(data, starts + len(start), b"AZ", 1, 3)
    rows, at = _numbers(data, at, b"09", 0, 8)
    if not (columns.all() and rows.all() and (data[at] == ord('"')).all()):
        return None
    # Addresses and what follows them alternate, so the bits 10101010 mark the second as the pieces that count.
    edges = np.append(np.column_stack((starts, at + 1)), len(text)).astype(np.int32)
    buffers = [pa.py_buffer(each) for each in (b"\xaa" * (len(edges) // 8 + 1), edges, text)]
    return np.stack((rows, columns)) - 1, pa.Array.from_buffers(pa.binary(), len(edges) - 1, buffers).drop_null()


def _numbers(data: NDArray[np.uint8], at: Ints, digits: bytes, least: int, longest: int) -> tuple[Codes, Ints]:
    """The number at each of some places, and where it ends. Its digits run between two `digits`, worth `least` up."""
    numbers, base = np.zeros(len(at), np.int32), digits[1] - digits[0] + 1
    for _ in range(longest):
        digit = data.take(at) - np.uint8(digits[0])
        if not (goes_on := digit < base).any():
            break
        numbers, at = np.where(goes_on, numbers * base + digit + least, numbers), at + goes_on
    return numbers, at
