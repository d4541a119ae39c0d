"""The simulation of lead time beside SimPy and Ciw, on one core; and how soon a lever answers, on all."""

import resource
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from benchmarks.flow_peers import SimPyShop, with_ciw
from benchmarks.measuring import Row, show
from benchmarks.plants import job_shop
from moga_core import FlowSettings, Plant, Rules
from moga_core.designs.grouping import Grouping
from moga_core.designs.lead_time import lead_times
from moga_core.engines.job import Job
from moga_core.flow import simulation
from moga_core.model.labels import labels_of
from moga_core.model.problem import Problem

_PERIOD, _BATCH = 160.0, 20.0


def shop(machines: int, parts: int, families: int) -> Plant:
    """A job shop at about 80% load, in hours, with a tenth of its work in set-ups."""
    plant = job_shop(machines, parts, families, load=0.8)
    assert plant.available is not None
    hours = plant.step_times * _PERIOD / plant.available[plant.step_machines]
    return replace(
        plant,
        step_times=0.9 * hours,
        setup_times=0.1 * hours * _BATCH,
        batch_sizes=np.full(parts, _BATCH),
        available=np.full(machines, _PERIOD),
        time_unit="h",
    )


def race() -> list[Row]:
    """Today's shop by department. Each simulator's own work of setting up and summing up is counted."""
    plant, settings = shop(40, 120, 5), FlowSettings()
    groups, families = plant.work_centres.numbers.tolist(), [0] * len(plant.parts)
    hours = 300_000 / (plant.volumes[plant.step_parts].sum() / _BATCH / _PERIOD)

    def ours() -> tuple[float | None, int]:
        found = simulation.simulate(plant, groups, families, settings, Job(workers=1))
        return found.hours, found.steps

    def with_simpy() -> tuple[float | None, int]:
        found = SimPyShop(plant, groups, families, settings).run(hours)
        return found.hours, found.steps

    simulators: dict[str, Callable[[], tuple[float | None, int]]] = {
        "SimPy": with_simpy,
        "Ciw": lambda: with_ciw(plant, settings.variation, hours / 5),
        "ours": ours,
    }
    rows: list[Row] = []
    rates = []
    for name, run in simulators.items():
        began = time.process_time()
        lead_time, steps = run()
        rates.append(steps / (time.process_time() - began))
        speed = {"steps a CPU second": round(rates[-1]), "times SimPy": rates[-1] / rates[0]}
        rows.append({"simulator": name, "lead time (h)": lead_time, "steps": steps, **speed})
    return rows


def levers(machines: int, parts: int, cells: int) -> list[Row]:
    """Today and a design together, as the page asks for them. The design's cells hold whole work centres.

    Full demand takes a pool to 98%, so that both simulations need about all the work that they are allowed.
    """
    plant = shop(machines, parts, cells)
    grouping = Grouping(Problem(plant, Rules(cells)), labels_of((plant.work_centres.numbers % cells).tolist()))
    base = FlowSettings(move_wait=4)
    cases = {
        "none": base,
        "set-up saving and overlap": replace(base, setup_saving=0.5, overlap=True),
        "full demand": replace(base, demand=0.98 / grouping.plant.loads.max()),
    }
    rows: list[Row] = []
    for lever, settings in cases.items():
        began, cpu = time.perf_counter(), time.process_time()
        times = lead_times(grouping, settings)
        row: Row = {"machines": machines, "lever": lever, "seconds": time.perf_counter() - began}
        row |= {"CPU seconds": time.process_time() - cpu, "steps": times.today.steps + times.design.steps}
        row["widest margin (%)"] = max(100 * (s.margin or np.nan) / (s.hours or 1) for s in (times.design, times.today))
        rows.append(row | {"peak MB": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024})
    return rows


def main() -> None:
    simulation.prepare()
    show("flow_race", race())
    show("flow_levers", [*levers(40, 120, 5), *levers(400, 1_200, 30)])
