"""Other machines that can do a plant's steps."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from moga_core.arrays import Floats, Ints
from moga_core.errors import InputError
from moga_core.model.checks import copied, fault, first_bad

if TYPE_CHECKING:
    from moga_core.model.plant import Plant


class Alternatives(NamedTuple):
    """Other machines that can do a step, each in its own run time. `steps` are positions in `Plant.step_machines`.

    Without `setups`, each has the set-up time of its step. A plant fills them in.
    """

    steps: Ints
    machines: Ints
    times: Floats
    setups: Floats | None = None


def checked_alternatives(plant: "Plant") -> Alternatives | None:
    """Sorted by step, each work centre once at its quickest, and never the step's own."""
    if (given := plant.alternatives) is None:
        return None
    given = Alternatives(*given)
    steps, machines = (
        copied(given.steps, np.int64, "alternatives"),
        copied(given.machines, np.int64, "alternatives"),
    )
    times, m = copied(given.times, np.float64, "alternatives"), len(plant.machines)
    if not (
        steps.shape == machines.shape == times.shape == (steps.size,)
        and (given.setups is None or np.shape(given.setups) == steps.shape)
        and ((steps >= 0) & (steps < len(plant.step_times)) & (machines >= 0) & (machines < m)).all()
    ):
        raise InputError("The plant's alternatives do not match its steps and machines.")
    if plant.setup_times is None:
        setups = np.zeros(len(steps))
    elif given.setups is None:
        setups = plant.setup_times[steps]
    else:
        setups = copied(given.setups, np.float64, "alternatives")
    for what, values in (("time", times), ("set-up time", setups)):
        if (a := first_bad(values, zero=True)) is not None:
            part, machine = plant.parts[plant.step_parts[steps[a]]], plant.machines[machines[a]]
            raise InputError(f"The {what} of part '{part}' on '{machine}' {fault(values[a])}.")
    machines = plant.work_centres.first[machines]
    order = np.argsort(plant.with_setup_shares(times, setups, plant.step_routes[steps]), kind="stable")
    order = order[machines[order] != plant.step_machines[steps[order]]]
    kept = order[np.unique((steps * m + machines)[order], return_index=True)[1]]
    return Alternatives(steps[kept], machines[kept], times[kept], setups[kept]) if len(kept) else None
