"""The text format of the field's benchmarks: 'machines parts', then each machine's number and its parts."""

import numpy as np

from moga_core.readers import limits
from moga_core.readers.shapes.facts import Facts, Steps
from moga_core.readers.tables.table import Table
from moga_core.words import count


def _lines(table: Table, most: int | None = None) -> list[tuple[int, list[str]]]:
    grid = table.grid
    rows = np.flatnonzero(grid.codes.any(axis=1))[:most].tolist()
    lines = [(row + 1, " ".join(grid.cells(grid.codes[row][grid.codes[row] != 0])).split()) for row in rows]
    return [(row, cells) for row, cells in lines if not cells[0].startswith("#")]


def is_benchmark(table: Table) -> bool:
    lines = [cells for _, cells in _lines(table, 40)]
    return _is_blocks(lines[:4]) or _is_job_shop(lines)


def _is_job_shop(lines: list[list[str]]) -> bool:
    """The scheduling benchmarks: 'jobs machines', then each job's pairs of machine and time, or its lists of them."""
    if len(lines) < 3 or len(lines[0]) not in (2, 3):
        return False
    if not all(cell.isdecimal() and len(cell) < 10 for cells in (lines[0][:2], *lines[1:]) for cell in cells):
        return False
    jobs, machines = map(int, lines[0][:2])

    def is_job(cells: list[int]) -> bool:
        if len(cells) == 2 * machines and sorted(cells[::2]) in ([*range(machines)], [*range(1, machines + 1)]):
            return True
        at = 1
        for _ in range(min(cells[0], len(cells))):
            at += 1 + 2 * cells[at] if at < len(cells) and cells[at] else len(cells)
        return at == len(cells) > 3

    return (jobs == len(lines) - 1 or len(lines) > 30) and all(is_job(list(map(int, cells))) for cells in lines[1:])


def _is_blocks(lines: list[list[str]]) -> bool:
    numbers = len(lines) > 2 and all(cell.isdecimal() for cells in lines[:2] for cell in cells)
    return (
        numbers
        and len(lines[0]) == 2
        and lines[1][0] == "1"
        and "0" not in lines[0]
        and any(len(cells) > 2 for cells in lines)
    )


def read_blocks(table: Table, facts: Facts) -> None:
    def fail(row: int, message: str) -> None:
        if len(table.problems) < 8:
            table.problems.append(f"{table.grid.place}, row {row}: {message}")

    def whole(cell: str, most: int) -> bool:
        return cell.isdecimal() and len(cell) < 10 and 1 <= int(cell) <= most

    (first, sizes), *lines = _lines(table) or [(1, [])]
    if not table.options.shape and _is_job_shop([sizes, *(cells for _, cells in lines[:40])]):
        fail(first, "this is a job-shop scheduling benchmark, which is not read. Give a row for each operation.")
        return
    if len(sizes) != 2 or not all(whole(size, 10**9) for size in sizes):
        fail(first, "the first line must be the numbers of machines and of parts.")
        return
    m, n = map(int, sizes)
    limits.check_names(table.grid.place, "machine", m)
    limits.check_names(table.grid.place, "part", n)
    if len(lines) != m:
        fail(first, f"this promises {count(m, 'machine')}, but there are {count(len(lines), 'line')} below.")
    pairs, seen = set(), set()
    for row, (machine, *parts) in lines:
        if not whole(machine, m) or int(machine) in seen:
            fail(row, f"'{machine}' is not a new machine number from 1 to {m}.")
        elif bad := [part for part in parts if not whole(part, n)]:
            fail(row, f"'{bad[0]}' is not a part number from 1 to {n}.")
        else:
            seen.add(int(machine))
            pairs |= {(int(part) - 1, int(machine) - 1) for part in parts}
    part, machine_of = np.array(sorted(pairs), np.int64).reshape(-1, 2).T
    names = [f"P{j + 1}" for j in range(n)], [f"M{i + 1}" for i in range(m)]
    facts.steps.append(Steps(table, *names, part, machine_of, None, False))
