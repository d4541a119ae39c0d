"""A table about the machines of a plant that is already read: their cells, or their positions."""

from dataclasses import replace

import numpy as np

from moga_core.model.plant import Plant
from moga_core.model.site import Site
from moga_core.readers.formats.sources import AnySource
from moga_core.readers.joining.findings import Findings, near
from moga_core.readers.joining.machines import Machine, facts_of, site_of
from moga_core.readers.options import ReadOptions
from moga_core.readers.recognition.candidates import candidates
from moga_core.readers.recognition.details import add_details
from moga_core.readers.recognition.refusals import check_needs
from moga_core.readers.recognition.roles import assign
from moga_core.readers.report import ReadError
from moga_core.readers.shapes.facts import Facts
from moga_core.readers.shapes.lists import read_list
from moga_core.readers.tables.frames import Frame
from moga_core.readers.tables.header import check_row_lengths, set_header
from moga_core.readers.tables.opening import open_tables
from moga_core.readers.tables.table import Table, key, quoted
from moga_core.readers.values.headings import is_total
from moga_core.readers.values.numbers import DASHES

_MOST_PROBLEMS = 12


def read_layout(source: AnySource | Frame, plant: Plant, options: ReadOptions | None = None) -> dict[str, str]:
    """Each machine's cell, by the plant's own machine names. A machine with no cell is left out.

    Args:
        source: A table of machines and cells. A work centre's cell is that of its machines that have no row.
        plant: The plant whose machines it names.
        options: Overrides for the reading.
    """
    tables = _opened(source, options)
    names = {key(name): name for name in (*plant.work_centres, *plant.machines)}
    found = [(t, columns) for t in tables if not t.options.skip and (columns := _columns(t, names))]
    if not found:
        raise ReadError(
            f"{tables[0].grid.file}: no layout was found. It needs a column 'machine' and a column 'cell'.",
            (table.report() for table in tables),
        )
    # In a workbook of results, the sheet that is headed as a layout; of those, the first.
    table, (machine, cell) = min(found, key=lambda item: item[0].meanings[item[1][1]].role != "cell")
    table.shape, table.roles = "machines", {machine: "machine", cell: "cell"}
    check_row_lengths(table)
    layout = _layout(table, machine, cell, plant, names)
    if not layout and not table.problems:
        table.fail("no machine is given a cell.")
    if table.problems:
        raise ReadError(table.problems[:_MOST_PROBLEMS], [table.report()])
    return layout


def read_positions(source: AnySource | Frame, plant: Plant, options: ReadOptions | None = None) -> Plant:
    """The plant with its machines where a table puts them, such as the positions of a floor plan as downloaded.

    Args:
        source: A table of machines with x and y. Any cells, sizes, fixed marks and costs in it are taken too.
        plant: The plant whose machines it names. What the table does not say stays as it is.
        options: Overrides for the reading.
    """
    table, *_ = _opened(source, options)
    set_header(table)
    table.shape = "machines"
    found, facts, findings = candidates(table), Facts(), Findings()
    add_details(table, found)
    if check_needs(table, found):
        check_row_lengths(table)
        assign(table, found)
        read_list(table, facts)
    if not table.problems and not facts.values["x"]:
        table.fail("no machine has a position. Give columns for x and y.")
    machines = list(map(Machine, plant.machines, plant.machines, plant.all_centres))
    known = {key(name) for machine in machines for name in machine}
    for fact in [fact for fact in facts.values["x"] if key(fact.name) not in known][:_MOST_PROBLEMS]:
        hint = near(fact.name, list(plant.machines))
        table.fail(f"the plant has no machine called {quoted(fact.name)}.{hint}", fact.row, table.column("machine"))
    new, cells = site_of(machines, facts, findings), facts_of(machines, facts.values["cell"], "cell", findings)
    if new is None or table.problems or findings.problems:
        raise ReadError([*table.problems, *findings.problems][:_MOST_PROBLEMS], [table.report()])
    old = vars(plant.site or Site.unknown(len(machines)))
    site = {name: np.where(np.isnan(values), old[name], values) for name, values in vars(new).items()}
    site["fixed"] = old["fixed"] if table.column("fixed") is None else new.fixed
    if table.column("cell") is not None:
        plant = plant.with_current({m.name: str(f.value) if f else "" for m, f in zip(machines, cells, strict=True)})
    return replace(plant, site=Site(**site))


def _opened(source: AnySource | Frame, options: ReadOptions | None) -> list[Table]:
    tables, problems = open_tables([source], options or ReadOptions())
    if problems:
        raise ReadError(problems)
    return tables


def _columns(table: Table, names: dict[str, str]) -> tuple[int, int] | None:
    set_header(table)
    if table.options.header_row is None and not any(h.sure for h in table.meanings if h.role in ("machine", "cell")):
        cells = np.isin(table.grid.codes, [c for c, text in enumerate(table.grid.texts) if key(text) in names])
        first = int(np.argmax(cells.any(axis=1)))
        if cells.any() and table.header is not None and first <= table.header:
            table.options = replace(table.options, header_row=0)
            set_header(table)
    found = candidates(table)
    used = np.flatnonzero(table.body.any(axis=0)).tolist()[:50]
    cell = [column for rank, column in found.get("cell", []) if rank == found["cell"][0][0]]
    known = {c: len({key(text) for text in table.sample(c)} & names.keys()) for c in used if c not in cell}
    headed = [column for rank, column in found.get("machine", []) if rank == found["machine"][0][0] and rank < 5]
    machine = max(headed or [c for c in known if known[c]], key=lambda c: known.get(c, 0), default=None)
    if machine is None:
        return None
    others = [column for column in used if column != machine]
    if len(cell) > 1:
        # A design's download may show today's cell beside the new one.
        cell = [column for column in cell if key(table.headings[column]) == "cell"][:1] or cell
    if len(cell) > 1:
        table.fail("several columns could be the cell. Keep one of them.")
    if not cell and (table.header is None or (len(others) == 1 and not table.meanings[others[0]].role)):
        cell = [column for column in others if column > machine] or others
    return (machine, cell[0]) if cell else None


def _layout(table: Table, machine: int, cell: int, plant: Plant, names: dict[str, str]) -> dict[str, str]:
    cells, places = table.names(cell, "cell")
    typed = table.grid.cells(table.body[:, machine])
    exact, present = {*plant.work_centres, *plant.machines}, set(map(key, typed))
    absent = [name for name in names.values() if key(name) not in present]
    layout: dict[str, str] = {}
    rows: dict[str, int] = {}
    for row, (text, place) in enumerate(zip(typed, places.tolist(), strict=True)):
        name = text if text in exact else names.get(key(text))
        if len(table.problems) >= _MOST_PROBLEMS:
            break
        if name is None:
            if text and not is_total(text):
                hint = near(text, absent) or near(text, list(names.values()))
                table.fail(f"the plant has no machine called {quoted(text)}.{hint}", row, machine)
        elif rows.setdefault(name, row) != row:
            table.fail(f"{quoted(name)} is already listed in row {table.row_number(rows[name])}.", row, machine)
        elif place >= 0 and cells[place] not in DASHES:
            layout[name] = cells[place]
    # A machine that is listed with no cell does not take that of its work centre.
    spread = plant.spread({name: layout.get(name, "") for name in rows})
    return {plant.machines[machine]: cell for machine, cell in spread.items() if cell}
