"""A mapping: the choices made in reading some files, saved for later exports of the same kind.

Next month's files have other names, so each table is saved with its headings and is found again by them.
"""

import json
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from difflib import SequenceMatcher
from typing import Any

from moga_core.errors import InputError
from moga_core.readers import limits
from moga_core.readers.formats.sources import AnySource, Source, load
from moga_core.readers.options import UNITS, ReadOptions, TableOptions
from moga_core.readers.report import ReadError, TableReport
from moga_core.readers.tables.frames import Frame
from moga_core.readers.tables.header import find_header
from moga_core.readers.tables.opening import open_tables
from moga_core.readers.tables.table import Table, key, some
from moga_core.readers.values.headings import UNIT_SUFFIX, meaning_of

FORMAT, VERSION = "moga-cells mapping", 1
_SEARCHED_ROWS, _SEARCHED_COLUMNS = 60, 200
_LEAST_FIT = 0.6  # The share of its headings that a table must still have.
_NOT_SAVED = ("tables", "volumes")  # Volumes that were settled by hand are this month's.


@dataclass(frozen=True)
class _Saved:
    label: str
    headings: tuple[str, ...]
    options: TableOptions


def mapping_json(tables: Sequence[TableReport], options: ReadOptions) -> str:
    """The text of a mapping file. Given with other files, it has them read with the same choices.

    Args:
        tables: The `tables` of a `Reading`, or of a `ReadError`.
        options: What they were read with.
    """
    saved = [
        {"label": table.label, "headings": _headings(table), **_chosen(_for_table(options, table))} for table in tables
    ]
    content = {"format": FORMAT, "version": VERSION, **_chosen(options), "tables": saved}
    return json.dumps(content, ensure_ascii=False, indent=2) + "\n"


def is_mapping(source: AnySource | Frame) -> bool:
    """A path counts only if it ends in .json, so that no other file is opened twice."""
    if isinstance(source, str | os.PathLike) and os.fspath(source).lower().endswith(".json"):
        source = load(source)
    return isinstance(source, Source) and isinstance(source.data, bytes) and f'"{FORMAT}"'.encode() in source.data[:200]


def with_mapping(
    sources: Sequence[AnySource | Frame], options: ReadOptions
) -> tuple[list[AnySource | Frame], ReadOptions]:
    """The files less any mapping among them, and its choices for them. Those of `options` go before the mapping's."""
    marked = [(source, is_mapping(source)) for source in sources]
    mappings = [load(source) for source, mark in marked if mark and not isinstance(source, Frame)]
    files = [source for source, mark in marked if not mark]
    if not mappings:
        return files, options
    name = mappings[0].name
    if len(mappings) > 1 or not files:
        raise ReadError(f"{name}: a mapping says how to read an export. Give one mapping, together with those files.")
    common, saved = _parsed(mappings[0])
    options = replace(options, **_chosen(common) | _chosen(options))
    files = [load(file) if isinstance(file, str | os.PathLike) else file for file in files]  # A pipe is read once.
    tables, problems = open_tables(files, options)
    matched = _matched(saved, tables)
    if not matched and not problems:
        wanted = next((f", such as one with the headings {some(list(s.headings))}" for s in saved if s.headings), "")
        raise ReadError(f"{name}: this mapping is for other tables{wanted}. Leave it out, or choose the columns anew.")
    chosen = {label: _under(own, options, label) for label, own in matched.items()}
    return files, replace(options, tables={**options.tables, **{k: v for k, v in chosen.items() if _chosen(v)}})


def _chosen(options: ReadOptions | TableOptions) -> dict[str, Any]:
    """The fields that are set."""
    default = type(options)()
    given = {field.name: getattr(options, field.name) for field in fields(options) if field.name not in _NOT_SAVED}
    return {name: value for name, value in given.items() if value != getattr(default, name)}


def _headings(table: TableReport) -> list[str]:
    row = table.header_row - table.preview_row
    return [cell for cell in table.preview[row] if cell] if table.header_row and 0 <= row < len(table.preview) else []


def _for_table(options: ReadOptions, table: TableReport) -> TableOptions:
    """Its own choices and those for every table, but for any that name another table's columns."""
    merged = replace(options, decimal=None).for_table(table.label)
    own, columns = options.tables.get(table.label, TableOptions()), set(map(key, (*table.columns, *table.row_roles)))

    def named_here(given: Mapping[str, str]) -> dict[str, str]:
        return {name: value for name, value in given.items() if key(name) in columns}

    return replace(
        merged, roles={**named_here(merged.roles), **own.roles}, only={**named_here(merged.only), **own.only}
    )


def _parsed(source: Source) -> tuple[ReadOptions, list[_Saved]]:
    try:
        content = json.loads(source.data)
        if (version := content.pop("version")) != VERSION:
            raise InputError(f"it has version {version}, and this release reads version {VERSION}.")
        del content["format"]
        tables = content.pop("tables")
        limits.check_tables(source.name, len(tables))
        saved = [
            _Saved(str(table.pop("label")), tuple(map(str, table.pop("headings", ()))), TableOptions(**table))
            for table in tables
        ]
        return ReadOptions(**content), saved
    except InputError as error:
        raise ReadError(f"{source.name}: the mapping cannot be used: {error}") from None
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
        where = f" at line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise ReadError(
            f"{source.name}: the mapping is damaged{where}. Choose the columns anew, and save it."
        ) from None


def _matched(saved: list[_Saved], tables: list[Table]) -> dict[str, TableOptions]:
    """Each table's choices, by its label. The best fits pair off first; a further table of one kind is read alike."""
    fits = []
    for table in tables:
        top = table.grid.codes[:_SEARCHED_ROWS, :_SEARCHED_COLUMNS]
        rows = [set(map(key, table.grid.cells(row))) for row in top]
        header = find_header(table.grid)
        headings = [] if header is None else table.grid.cells(table.grid.codes[header, :_SEARCHED_COLUMNS])
        for old in saved:
            share, options = _fit(old, table, rows)
            options = _yielding_to_headings(options, old.headings, headings)
            similarity = SequenceMatcher(None, _undated(old.label), _undated(table.label)).ratio()
            if share >= _LEAST_FIT or similarity == 1:
                fits.append((share, old.label == table.label, similarity, old.label, table.label, options))
    fits.sort(key=lambda fit: fit[:3], reverse=True)
    matched: dict[str, TableOptions] = {}
    taken: set[str] = set()
    for *_, old_label, label, options in fits:
        if label not in matched and old_label not in taken:
            matched[label] = options
            taken.add(old_label)
    for share, *_, label, options in fits:
        if share == 1 and not options.skip:
            matched.setdefault(label, options)
    return matched


def _fit(old: _Saved, table: Table, rows: list[set[str]]) -> tuple[float, TableOptions]:
    """The share of the old headings that a row of the table has; and the old choices, with that row as the header."""
    wanted = set(map(key, old.headings))
    if not wanted:
        fit = _LEAST_FIT if old.options.header_row == 0 else 0.0
        return fit, old.options
    shares = [len(wanted & row) / len(wanted) for row in rows]
    if (best := max(shares, default=0.0)) >= _LEAST_FIT and old.options.header_row:
        return best, replace(old.options, header_row=table.grid.top + shares.index(best) + 1)
    return best, old.options


def _yielding_to_headings(options: TableOptions, old: Sequence[str], new: Sequence[str]) -> TableOptions:
    """Without the units and the period that a changed heading now states.

    A choice that was made against a heading holds for as long as that heading does.
    """
    before = set(map(key, old))
    chosen = {key(heading): role for heading, role in options.roles.items()}
    kept = {chosen.get(key(heading)) or meaning_of(heading).role for heading in new if key(heading) in before}
    dropped: dict[str, Any] = {}
    for column, heading in enumerate(new):
        meaning = meaning_of(heading)
        role = meaning.role
        if key(heading) in before:
            continue
        if meaning.unit and (column == 0 or UNIT_SUFFIX.search(heading)) and role in ("", "part", "machine"):
            role = "time"  # A matrix states its unit in the corner, or after each name.
        if role in ("time_unit", "setup_unit") and meaning.rank == 0:
            dropped[role] = None
        if role in kept:
            continue
        if role in ("time", "setup", "available") and meaning.unit in UNITS:
            dropped[f"{role}_unit"] = None
        if role in ("volume", "available") and meaning.period:
            dropped["period"] = None
    return replace(options, **dropped)


def _undated(label: str) -> str:
    return re.sub(r"\d+", "", label[:200].casefold())


def _under(saved: TableOptions, options: ReadOptions, label: str) -> TableOptions:
    """A table's own choices in `options`, and those saved ones on which `options` is silent."""
    given, own = _chosen(options.for_table(label)), _chosen(options.tables.get(label, TableOptions()))
    given_roles = set(given.get("roles", {}).values()) - {"ignore"}
    kept = _chosen(replace(saved, roles={c: role for c, role in saved.roles.items() if role not in given_roles}))
    for name, value in given.items():
        if isinstance(value, Mapping):
            own[name] = {k: v for k, v in kept.get(name, {}).items() if k not in value} | own.get(name, {})
        kept.pop(name, None)
    return TableOptions(**kept | own)
