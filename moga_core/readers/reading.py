"""From files to a plant: find each table's header and shape, read it, and match the tables by name."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import PurePath

from moga_core.errors import InputError
from moga_core.model.plant import Plant
from moga_core.readers.formats.sources import AnySource, listed
from moga_core.readers.joining.aliases import use_routed_names
from moga_core.readers.joining.assembly import assemble
from moga_core.readers.joining.findings import Findings
from moga_core.readers.joining.merging import merge
from moga_core.readers.joining.side_tables import set_aside
from moga_core.readers.mapping import with_mapping
from moga_core.readers.options import EVERY_TABLE, ReadOptions
from moga_core.readers.recognition.candidates import Candidates
from moga_core.readers.recognition.details import add_details, details
from moga_core.readers.recognition.keys import join_on_keys
from moga_core.readers.recognition.naming import choose_by_names
from moga_core.readers.recognition.other_tables import Known, settle_list, settle_routes
from moga_core.readers.recognition.refusals import check_needs, why_unread
from moga_core.readers.recognition.repeats import drop_repeats
from moga_core.readers.recognition.reshaping import reshape
from moga_core.readers.recognition.roles import assign, likely_roles, note_unused
from moga_core.readers.recognition.routings_by_cell import skip_other_results
from moga_core.readers.recognition.shape import own_shape
from moga_core.readers.recognition.stamps import find_start_and_end
from moga_core.readers.recognition.wide_tables import list_demand, list_eligible_machines
from moga_core.readers.report import FileTooLarge, ReadError, Reading
from moga_core.readers.shapes.blocks import is_benchmark, read_blocks
from moga_core.readers.shapes.facts import Facts
from moga_core.readers.shapes.lists import read_list
from moga_core.readers.shapes.logs import read_log
from moga_core.readers.shapes.matrix import mend_corner, read_matrix
from moga_core.readers.shapes.operations import read_operations
from moga_core.readers.shapes.routes import StepTimes, read_routes, read_step_times
from moga_core.readers.tables.filters import keep_chosen_rows
from moga_core.readers.tables.frames import Frame
from moga_core.readers.tables.header import check_row_lengths, set_header
from moga_core.readers.tables.opening import open_tables
from moga_core.readers.tables.table import Table, key, quoted
from moga_core.words import suggestion

_MOST_PROBLEMS = 30
# Lists come first, as their names and batch sizes help with the rest; what is least clear comes last.
_ORDER = ("parts", "machines", "step_times", "blocks", "operations", "log", "routes", "matrix", "")


Given = AnySource | Frame


def read_plant(*sources: Given | Iterable[Given], options: ReadOptions | None = None) -> Plant:
    """The plant in one or more tables. Its `notes` say what was assumed.

    Args:
        sources: Paths, `Source`s or pandas DataFrames, in any order. The first DataFrame's label is "DataFrame 1".
        options: Overrides, and answers to the reader's questions.
    """
    return read(*sources, options=options).plant


def read(*sources: Given | Iterable[Given], options: ReadOptions | None = None) -> Reading:
    """The plant, and how each table was read. Takes what `read_plant` takes; a ReadError has every problem found."""
    options = options or ReadOptions()
    given = listed(sources)  # type: ignore[arg-type]
    if not given:
        raise ReadError("No file was given.")
    files, options = with_mapping(given, options)
    tables, problems = open_tables(files, options)
    findings = Findings(problems=problems)
    try:
        plant = _plant(tables, options, findings)
    except FileTooLarge as error:
        raise FileTooLarge(error.problems, (table.report() for table in tables)) from None
    reports = tuple(table.report() for table in tables)
    if plant is None:
        problems = list(dict.fromkeys([*(p for table in tables for p in table.problems), *findings.problems]))
        if len(problems) > _MOST_PROBLEMS:
            problems = [*problems[:_MOST_PROBLEMS], f"There are {len(problems) - _MOST_PROBLEMS:,} more problems."]
        raise ReadError(problems, reports, findings.unsettled)
    notes = [f"{report.label}: {note}" for report in reports for note in report.notes]
    return Reading(replace(plant, notes=(*findings.notes, *notes)), reports)


def _plant(tables: list[Table], options: ReadOptions, findings: Findings) -> Plant | None:
    def failed() -> bool:
        return bool(findings.problems) or any(table.problems for table in tables)

    facts = _read_tables(tables, options)
    if not findings.problems:
        _check_overrides(tables, options, findings)
    if failed():
        return None
    sources = [steps for steps in facts.steps if len(steps.part)]
    if not sources:
        files = ", ".join(dict.fromkeys(table.grid.file for table in tables))
        findings.problems += [f"{table.grid.place}: {table.notes[0]}" for table in tables if table.skipped][:5]
        findings.problems.append(
            f"{files}: no operations were found. Add a table that says which parts go on which machines, "
            "or choose the columns that do."
        )
        return None
    steps = merge(sources)
    try:
        plant = None if failed() else assemble(steps, facts, options, findings)
    except ReadError:
        raise
    except InputError as error:
        findings.problems.append(f"{steps.table.grid.place}: {error}")
        return None
    return None if failed() else plant and replace(plant, name=PurePath(steps.table.grid.file).stem)


def _read_tables(tables: list[Table], options: ReadOptions) -> Facts:
    found: dict[Table, Candidates] = {}
    for table in tables:
        columns: Candidates = {}
        if table.options.shape == "blocks" or (not table.options.shape and is_benchmark(table)):
            table.shape = "blocks"
        else:
            set_header(table)
            find_start_and_end(table)
            keep_chosen_rows(table)
            reshape(table)
            list_eligible_machines(table)
            columns = own_shape(table)
        if table.options.skip or (table.grid.hidden and not table.options.shape):
            table.skip("as asked." if table.options.skip else "as the sheet is hidden. Choose its shape to read it.")
        else:
            found[table] = columns
    skip_other_results(tables)
    found = {table: columns for table, columns in found.items() if not table.skipped}
    settle_routes(found)
    join_on_keys(found)
    list_demand(found)
    choose_by_names(found)
    facts, step_times = Facts(), StepTimes()
    # A wide list of volumes looks like a matrix, and is told from one by the names that are known by then.
    for table in sorted(found, key=lambda t: (_ORDER.index(t.shape), "x" in details(t), -t.body.size)):
        known = _known(facts, table)
        if known.routed:
            settle_list(table, found[table], known)
        if table.shape:
            _read_table(table, found[table], facts, known, step_times, options)
    use_routed_names(found, facts)
    own = {table: options.tables.get(table.label) for table in found}
    set_aside(found, facts, {table for table in found if table.options.shape or getattr(own[table], "roles", None)})
    facts.settle_periods()
    for table, columns in found.items():
        if table.problems and not table.roles:
            table.roles = likely_roles(table, columns)
    return facts


def _known(facts: Facts, table: Table) -> Known:
    if table.shape not in ("routes", "matrix", ""):
        return Known(set(), set())
    parts = [fact.name for fact in facts.values["volume"]] + [name for s in facts.steps for name in s.parts]
    machines = [name for _, names in facts.listed for name in names] + [n for s in facts.steps for n in s.machines]
    machines += [str(fact.value) for fact in facts.values["centre"]]
    routed = any(len(steps.part) for steps in facts.steps)
    return Known(set(map(key, parts)), set(map(key, machines)), routed)


def _read_table(
    table: Table, found: Candidates, facts: Facts, known: Known, step_times: StepTimes, options: ReadOptions
) -> None:
    if table.shape == "blocks":
        read_blocks(table, facts)
        return
    if not len(table.body):
        table.fail(why_unread(table, found))
        return
    if table.shape == "matrix":
        mend_corner(table)
    spills = table.shape == "routes" and _spill_route(table, found)
    if not spills:
        check_row_lengths(table)
    if table.shape == "matrix":
        read_matrix(table, facts, known)
        return
    add_details(table, found)
    if not check_needs(table, found):
        return
    assign(table, found)
    for other, start, columns, _ in table.joined:
        if other.shape == table.shape:
            other.roles = {
                column: table.roles[start + at] for at, column in enumerate(columns) if start + at in table.roles
            }
    if table.shape in ("operations", "log") and not table.problems:
        drop_repeats(table)
    if table.shape == "operations":
        read_operations(table, facts, options.batch_size)
    elif table.shape == "log":
        read_log(table, facts)
    elif table.shape == "routes":
        read_routes(table, facts, known.machines, step_times)
    elif table.shape == "step_times":
        own = read_step_times(table)
        if own.keys() & step_times.keys():
            table.fail("another table gives step times for the same parts. Skip one of them.")
        step_times |= own
        if table.column("volume") is not None:
            facts.gather(table, "volume", *table.names(table.all_of("part")[0], "part"))
    else:
        read_list(table, facts)
    note_unused(table)


def _spill_route(table: Table, found: Candidates) -> bool:
    """A last column of routes runs on into the columns without a heading, if its commas were not quoted."""
    last = max((column for _, column in found.get("route", [])), default=len(table.headings))
    beyond = range(last + 1, len(table.headings))
    if not beyond or any(table.headings[c] for c in beyond) or not table.body[:, last + 1 :].any():
        return False
    found["route"] += [(0, column) for column in beyond]
    table.notes.append("The cells after the last heading were taken for further steps of the route.")
    return True


def _check_overrides(tables: list[Table], options: ReadOptions, findings: Findings) -> None:
    """An override that names nothing would otherwise be ignored in silence."""
    labels = [table.label for table in tables]
    for label, own in options.tables.items():
        meant = [table for table in tables if label in (table.label, EVERY_TABLE)]
        if not meant:
            findings.problems.append(
                f"There is no table called {quoted(label)}; the tables are {', '.join(map(quoted, labels[:10]))}."
            )
        elif (own.roles or own.only) and not own.skip:
            names = [name for table in meant for name in (*table.columns, *table.row_roles)]
            names += [
                n
                for t in meant
                if t.shape == "matrix"
                for c in t.all_of("part") + t.all_of("machine")
                for n in t.grid.cells(t.body[:, c])
            ]
            known = set(map(key, names))
            lead = "No table has a" if label == EVERY_TABLE else f"{label}: the table has no"
            findings.problems += [
                f"{lead} column called {quoted(name)}.{suggestion(name, names[:2000])}"
                for name in (*own.roles, *own.only)
                if key(name) not in known
            ]
