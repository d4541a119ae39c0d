"""Text to a grid: CSV, TSV, pasted cells, and columns set apart by spaces."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from moga_core.readers import limits
from moga_core.readers.formats.decoding import decode
from moga_core.readers.formats.grid import Grid, grid_of
from moga_core.readers.formats.sources import Source
from moga_core.readers.options import ReadOptions
from moga_core.readers.report import ReadError
from moga_core.readers.values.headings import role_count

_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*(?=\n|$)', re.I)
_RULE = re.compile(r"^[|+ :]*[-=_]{3}[-=_|+ :]*$|^```\w*$", re.M)
_OTHER_FORMAT = re.compile(r'\s*(<[?!a-zA-Z][^\n]*>|%PDF|\{\\rtf|[\[{]\s*["{\[])')


def text_grid(source: Source, options: ReadOptions) -> Grid:
    text, encoding, notes = decode(source.name, source.data, options.encoding)
    if '"moga-cells study"' in text[:100]:
        raise ReadError(f"{source.name}: this is a saved study, not a table. Open it on the dashboard's Share page.")
    if _OTHER_FORMAT.match(text[:1000]):
        raise ReadError(
            f"{source.name}: this is a web page, XML, JSON or a document, not a table. "
            "Open it in a spreadsheet, and save it as CSV or xlsx."
        )
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\n")
    limits.check_extent(source.name, text.count("\n") + 1, 1)
    separator = options.separator
    if declared := _DECLARED.match(text):
        # The line stays, empty, so that rows keep their numbers.
        text, separator = text[declared.end() :], separator or declared[1].replace('"', ",")
    text = _RULE.sub("", text)
    separator = separator or _separator(text[:200_000].split("\n")[:300])
    if separator == " ":
        limits.check_cells(source.name, sum(1 for _ in re.finditer(r"\S+", text[: 4 * limits.MAX_CELLS])))
        grid = grid_of(_spaced(text), source.name)
    else:
        limits.check_cells(source.name, text.count(separator))
        try:
            grid = grid_of(_rows(source.name, text, separator, strict=True), source.name)
        except csv.Error:
            grid = grid_of(_rows(source.name, text, separator, strict=False), source.name)
    return replace(grid, encoding=encoding, separator=separator, notes=notes)


def _lines(text: str) -> Iterable[str]:
    # StringIO would take four bytes a character.
    return io.TextIOWrapper(io.BytesIO(text.encode("utf-8", "replace")), "utf-8", newline="")


def _rows(name: str, text: str, separator: str, strict: bool) -> Iterator[list[str]]:
    """Leniency forgives text after a closing quote, but never a quote that swallows the rows below it."""
    reader = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True, strict=strict)
    if strict:
        yield from reader
        return
    done = 0
    try:
        for row in reader:
            if reader.line_num > done + 1:
                raise csv.Error
            done += 1
            yield row
    except csv.Error:
        raise ReadError(
            f'{name}, row {done + 1}: a quotation mark (") is opened and not closed, or a cell is far too long.'
        ) from None


def _spaced(text: str) -> Iterator[list[str]]:
    """Where columns are lined up with runs of spaces, a single space belongs to a name."""
    lines = [line.strip() for line in text[:20_000].split("\n") if re.search(r"[^\W\d]", line)]
    lines = [line for line in lines if not line.startswith("#")]
    lined_up = sum("  " in line for line in lines) * 2 > len(lines) > 0
    cell = re.compile(r'"([^"]*)"|(\S+(?: \S+)*)' if lined_up else r'"([^"]*)"|(\S+)')
    for line in _lines(text):
        yield [line] if line.startswith("#") else [quoted or bare for quoted, bare in cell.findall(line)]


def _separator(lines: list[str]) -> str:
    """The one that shows a header; failing that the rarest in ordinary text, if it splits most rows."""
    lines = [line[:20_000] for line in lines if line.strip()]
    lines = [line for line in lines if not re.match(r"#\s", line)] or lines
    splits = {
        mark: [next(csv.reader([line], delimiter=mark, skipinitialspace=True)) for line in lines] for mark in "\t;|,"
    }
    split_rows = {mark: sum(len(row) > 1 for row in rows) for mark, rows in splits.items()}
    most = max(split_rows.values())
    if most < 2 and most * 2 <= len(lines) and sum(" " in line.strip() for line in lines) * 2 > len(lines):
        return " "

    def merit(mark: str) -> tuple[bool, bool]:
        has_header = any(role_count([cell.strip() for cell in row]) > 1 for row in splits[mark][:30])
        return has_header and split_rows[mark] * 4 >= most, split_rows[mark] * 3 >= most * 2

    return max(splits, key=merit) if most else ","
