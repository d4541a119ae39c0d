"""The fields of a `Plant`, from the other forms in which its steps and facts are given."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from moga_core.arrays import starts_of
from moga_core.errors import InputError
from moga_core.model.checks import copied
from moga_core.model.facts import FACT_NAMED, PlantFact
from moga_core.model.labelled import in_order, labels_on, name_of
from moga_core.model.site import SITE_FIELDS, Site


def fields_of_steps(
    steps: Iterable[tuple[str, str, float]], volumes: Mapping[str, float] | None, available: Mapping[str, float] | None
) -> dict[str, Any]:
    routes: dict[str, list[tuple[int, float]]] = {}
    machines: dict[str, int] = {}
    for row in steps.itertuples(index=False) if hasattr(steps, "itertuples") else steps:
        if len(row) != 3:
            raise InputError(f"Each step is a part, a machine and a time, not {tuple(row)}.")
        machine = machines.setdefault(name_of(row[1]), len(machines))
        routes.setdefault(name_of(row[0]), []).append((machine, row[2]))
    flat = [step for route in routes.values() for step in route]
    return {
        "machines": tuple(machines),
        "parts": tuple(routes),
        "volumes": np.ones(len(routes)) if volumes is None else in_order(volumes, routes, "volume"),
        "starts": starts_of(np.array([len(route) for route in routes.values()])),
        "step_machines": np.array([machine for machine, _ in flat]),
        "step_times": np.array([time for _, time in flat]),
        "available": in_order(available, machines, "available time"),
    }


def fields_of_matrix(
    times: ArrayLike,
    volumes: ArrayLike | None,
    available: ArrayLike | None,
    machines: Sequence[str] | None,
    parts: Sequence[str] | None,
) -> dict[str, Any]:
    frame: Any = times if hasattr(times, "columns") else None
    table = copied(times if frame is None else frame.fillna(0), np.float64, "times")
    if table.ndim != 2:
        raise InputError("The times must be a table: a row for each machine and a column for each part.")
    m, n = table.shape

    def names(given: Sequence[str] | None, axis: int, letter: str) -> tuple[str, ...]:
        if given is not None:
            return tuple(map(name_of, given))
        own = None if frame is None else labels_on(frame.axes[axis])
        return own or tuple(f"{letter}{i + 1}" for i in range(table.shape[axis]))

    machines, parts = names(machines, 0, "M"), names(parts, 1, "P")
    if (len(machines), len(parts)) != (m, n):
        raise InputError(f"The table needs {m} machine names and {n} part names.")
    step_parts, step_machines = np.nonzero(table.T)
    return {
        "machines": machines,
        "parts": parts,
        "volumes": np.ones(n) if volumes is None else in_order(volumes, parts, "volume"),
        "starts": starts_of(np.bincount(step_parts, minlength=n)),
        "step_machines": step_machines,
        "step_times": table[step_machines, step_parts],
        "available": in_order(available, machines, "available time"),
    }


def fields_of_facts(values: Mapping[PlantFact, np.ndarray], site: Site | None = None) -> dict[str, Any]:
    """The fields of a `Plant` that hold these values. A fact of which nothing is known becomes None."""
    fields: dict[str, Any] = {}
    for fact, own in values.items():
        if fact.field in SITE_FIELDS:
            site = fields["site"] = replace(site or Site.unknown(len(own)), **{fact.field: own})
        elif fact.known(own).any() or fact.field in ("volumes", "step_times"):
            fields[fact.field] = own
        else:
            fields[fact.field] = None
    if site and not any(FACT_NAMED[name].known(getattr(site, name)).any() for name in SITE_FIELDS):
        fields["site"] = None
    return fields
