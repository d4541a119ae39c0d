"""The most that the reader takes. Each limit is checked before the memory it guards is spent."""

from moga_core.model.checks import MAX_MACHINES, MAX_PARTS
from moga_core.readers.report import FileTooLarge

MAX_ROWS = 1_000_000
# Titles, the header and notes do not count against the rows; nor do the machines at the top of a plant as downloaded.
SPARE_ROWS = MAX_MACHINES
MAX_COLUMNS = MAX_PARTS + 100
MAX_CELLS = 30_000_000
MAX_FILE_BYTES = 100 * 2**20
MAX_UNPACKED_BYTES = 500 * 2**20
MAX_TABLES = 200


def check_size(place: str, size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise FileTooLarge(f"{place}: the file is larger than the limit of {MAX_FILE_BYTES >> 20} MB.")


def check_unpacked(place: str, size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise FileTooLarge(
            f"{place}: the workbook unpacks to {size >> 20:,} MB; the limit is {MAX_UNPACKED_BYTES >> 20} MB."
        )


def check_extent(place: str, rows: int, columns: int) -> None:
    if rows > MAX_ROWS + SPARE_ROWS:
        raise FileTooLarge(f"{place}: the table reaches row {rows:,}; the limit is {MAX_ROWS:,} rows.")
    if columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise FileTooLarge(
            f"{place}: the table spans {rows:,} rows by {columns:,} columns; the limit is {MAX_CELLS:,} cells "
            f"and {MAX_PARTS:,} columns. Delete any stray cell far from the data, or give one row per operation."
        )


def check_filling(place: str, rows: int, columns: int, filled: int) -> None:
    """Even a matrix of the most machines, with one operation a part, fills more of its rectangle than this."""
    if rows * columns > max(MAX_ROWS, filled * MAX_MACHINES):
        raise FileTooLarge(
            f"{place}: {filled:,} cells are scattered over {rows:,} rows by {columns:,} columns, which is past the "
            "limit. Delete any stray cells far from the data."
        )


def check_copies(place: str, row: int, cells: int) -> None:
    """OpenDocument stores a run of equal rows once, so a tiny file can stand for millions of cells."""
    if cells > MAX_ROWS:
        raise FileTooLarge(
            f"{place}, row {row:,}: rows that only repeat the one above hold more than the limit of {MAX_ROWS:,} "
            "cells. Delete what was filled down past the data."
        )


def check_names(place: str, kind: str, amount: int) -> None:
    most = MAX_MACHINES if kind == "machine" else MAX_PARTS
    if amount > most:
        raise FileTooLarge(f"{place}: there are {amount:,} {kind}s; the limit is {most:,}.")


def check_tables(place: str, amount: int) -> None:
    if amount > MAX_TABLES:
        raise FileTooLarge(f"{place}: there are {amount:,} tables; the limit is {MAX_TABLES}.")


def check_cells(place: str, cells: int) -> None:
    if cells > MAX_CELLS:
        raise FileTooLarge(f"{place}: the file has more than the limit of {MAX_CELLS:,} cells.")
