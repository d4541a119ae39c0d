"""Read tidy comma-separated tables into a plant."""

import csv
from collections.abc import Iterable
from dataclasses import replace

from moga_core.model.plant import SECONDS_IN, Plant
from moga_core.readers.options import ReadOptions
from moga_core.readers.report import ReadError, Reading, TableReport
from moga_core.readers.sources import AnySource, Source, listed, load


def _rows(source: Source) -> list[list[str]]:
    rows = [row for row in csv.reader(source.data.decode("utf-8-sig", "replace").splitlines()) if row]
    if len(rows) < 2:
        raise ReadError(f"{source.name}: the file is empty.")
    return rows


def read(*sources: AnySource | Iterable[AnySource], options: ReadOptions | None = None) -> Reading:
    steps, volumes, available, cells, units, reports = [], {}, {}, {}, {}, []
    order: list[str] = []
    name = ""
    for source in map(load, listed(sources)):
        head, *body = _rows(source)
        words = {"part": "part", "machine": "machine", "time": "time", "volume": "volume", "demand": "volume"}
        words |= {"available": "available", "cell": "cell"}
        at = {role: c for c, text in enumerate(head) for word, role in words.items() if word in text.lower()}
        units |= {role: u for role, c in at.items() for u in SECONDS_IN if f"({u})" in head[c]}
        shape = "operations" if {"part", "machine"} <= set(at) else "parts" if "part" in at else "machines"
        try:
            if shape != "operations" and len(head) - len(at) > 2:
                shape, name = "matrix", source.name
                table = [head, *body]
                if not body[0][0].startswith("M"):
                    table = [list(row) for row in zip(*table, strict=True)]
                for row in table[1:]:
                    for part, text in zip(table[0][1:], row[1:], strict=True):
                        if text and row[0] == "volume":
                            volumes[part] = float(text)
                        elif text and part.startswith("available"):
                            available[row[0]] = float(text)
                        elif text and float(text):
                            steps.append((part, row[0], float(text)))
                order = [row[0] for row in table[1:] if row[0] != "volume"]
                steps.sort(key=lambda step: table[0].index(step[0]))
                body = []
            for row in body:
                if shape == "operations":
                    name = source.name
                    steps.append((row[at["part"]], row[at["machine"]], float(row[at["time"]])))
                if "volume" in at:
                    volumes[row[at["part"]]] = float(row[at["volume"]])
                if "available" in at:
                    available[row[at["machine"]]] = float(row[at["available"]])
                if "cell" in at:
                    cells[row[at["machine"]]] = row[at["cell"]]
        except (ValueError, LookupError) as error:
            raise ReadError(f"{source.name}: {error}") from None
        roles = {head[c]: role for role, c in at.items()}
        reports.append(
            TableReport(label=source.name, file=source.name, shape=shape, columns=tuple(head), roles=roles)
        )
    scale = SECONDS_IN[units["available"]] / SECONDS_IN[units["time"]] if len(units) == 2 else 1
    hours = {machine: value * scale for machine, value in available.items()}
    plant = Plant.from_steps(steps, volumes or None, hours or None, ordered=not order)
    if order := order or list(available):
        plant = replace(
            plant,
            machines=tuple(order),
            step_machines=[order.index(plant.machines[i]) for i in plant.step_machines],
            available=[hours[machine] for machine in order] if hours else None,
        )
    plant = replace(plant.with_current(cells), name=name.rsplit(".")[0], time_unit=units.get("time", ""))
    return Reading(plant, tuple(reports))


def read_plant(*sources: AnySource | Iterable[AnySource], options: ReadOptions | None = None) -> Plant:
    return read(*sources, options=options).plant


def read_layout(source: AnySource, plant: Plant, options: ReadOptions | None = None) -> dict[str, str]:
    return {plant.machines[plant.machine_index(row[0])]: row[1] for row in _rows(load(source))[1:] if row[1]}
