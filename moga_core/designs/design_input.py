"""Designs that the user types or uploads."""

import re
from collections import Counter
from collections.abc import Mapping
from pathlib import Path

from moga_core.errors import InputError
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem
from moga_core.readers import Source, read_layout
from moga_core.words import count, listing


def typed_design(problem: Problem, text: str) -> tuple[int, ...]:
    """Each machine's cell, from `1 1 2`, `112`, `M1,M2 | M3`, `M1 M2; M3` or the lines of a machine,cell table."""
    text = text.strip()
    if not text:
        raise InputError("The design is empty. Type each machine's cell, as in 1 1 2, or groups, as in M1, M2 | M3.")
    if "|" in text:
        return _from_groups(problem, text.replace("\n", ",").split("|"))
    lines = [re.split(r"\s*[,;\t]\s*", line.strip().casefold()) for line in text.splitlines() if line.strip()]
    known = {
        machine.casefold() for machine in (*problem.plant_with_bought.machines, *problem.plant_with_bought.work_centres)
    }
    if len(lines) > 1 and all(len(line) > 1 for line in lines) and not any(set(line) <= known for line in lines):
        return uploaded_design(problem, Source("The typed table", text.encode(errors="replace")))
    cells = re.split(r"[\s,;]+", text.strip(",;[]() "))
    if len(cells) == 1 and problem.size > 1 and cells[0].isalnum():
        cells = list(cells[0])
    if not all(cell.isdigit() for cell in cells) and known & set(map(str.casefold, cells)):
        return _from_groups(problem, _groups(text, known))
    for machines in (problem.cell_plant.machines, problem.plant_with_bought.machines):
        if len(cells) == len(machines):
            return _from_mapping(problem, dict(zip(machines, cells, strict=True)))
    if re.search(r"\.(csv|tsv|txt|xlsx?|ods)$", text, re.IGNORECASE):
        raise InputError(f"There is no file called '{text}'.")
    lead = f"The design gives {count(len(cells), 'cell number')} for {count(problem.size, 'machine')}"
    lacking = listing(problem.cell_plant.machines[len(cells) :])
    raise InputError(f"{lead}: none for {lacking}." if lacking else f"{lead}.")


def uploaded_design(problem: Problem, source: Source | Path) -> tuple[int, ...]:
    return _from_mapping(problem, read_layout(source, problem.plant_with_bought))


def _groups(text: str, known: set[str]) -> list[str]:
    """A cell for each line. In a single line semicolons part the cells, unless they part every machine."""
    lines, groups = text.splitlines(), text.split(";")
    if len(lines) > 1 or all(group.strip().casefold() in known for group in groups if group.strip()):
        return lines
    return groups


def _from_groups(problem: Problem, groups: list[str]) -> tuple[int, ...]:
    plant = problem.plant_with_bought
    spelt = {name.casefold(): name for name in (*plant.machines, *plant.work_centres)}
    placed = [
        (name if name in plant.machines else spelt.get(name.casefold(), name), str(cell))
        for cell, group in enumerate(groups)
        for name in machine_names(group, plant)
    ]
    if repeated := [name for name, times in Counter(name for name, _ in placed).items() if times > 1]:
        raise InputError(f"The design names {listing(repeated)} more than once.")
    return _from_mapping(problem, dict(placed))


def machine_names(group: str, plant: Plant) -> list[str]:
    """Split a typed list at commas or spaces, but not at those inside a machine's name."""
    known = {machine.casefold() for machine in (*plant.machines, *plant.work_centres)}
    pieces, names = re.split(r"([,;])", group), []
    while pieces:
        fits = [n for n in range(1, min(len(pieces), 9) + 1, 2) if "".join(pieces[:n]).strip().casefold() in known]
        taken = max(fits, default=1)
        name, pieces = "".join(pieces[:taken]).strip(), pieces[taken + 1 :]
        spaced = not fits and any(word.casefold() in known for word in name.split())
        names += name.split() if spaced or not name else [name]
    return names


def _from_mapping(problem: Problem, cells: Mapping[str, str]) -> tuple[int, ...]:
    return tuple((problem.placed(cells) + 1).tolist())
