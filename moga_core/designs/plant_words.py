"""A plant in plain words, by which its owner can see whether it was understood. No solver is imported."""

import numpy as np

from moga_core.designs.units import load_text
from moga_core.model.plant import Plant
from moga_core.words import count, listing, number

_MOST_STEPS = 12  # Shown of a sample route.
_PERIODS = {1: "a year", 4: "a quarter", 12: "a month", 52: "a week"}


def plant_summary(plant: Plant) -> str:
    """What the plant holds, in a sentence."""
    machines = count(len(plant.machines), "machine")
    if plant.centres is not None:
        machines += f" in {count(len(plant.work_centres), 'work centre')}"
    operations = len(np.unique(plant.step_parts * len(plant.machines) + plant.step_machines))
    others = 0 if plant.alternatives is None else len(plant.alternatives.steps)
    known = {
        "the order of each route": plant.ordered,
        count(others, "alternative"): others > 0,
        "available times": plant.available is not None,
        "today's layout": plant.current is not None,
        "positions on the floor": plant.site is not None and not np.isnan(plant.site.x).all(),
    }
    extras = listing(name for name, given in known.items() if given)
    sizes = listing([machines, count(len(plant.parts), "part"), count(operations, "operation")])
    return f"{sizes}, with {extras}." if extras else f"{sizes}."


def sample_routes(plant: Plant, amount: int = 3) -> list[str]:
    """The routes of the first part, the last, and some between, as in 'Shaft, 120 a month: Saw (3 min) → Lathe ...'."""
    routed = np.flatnonzero(np.diff(plant.starts))
    chosen = routed[np.linspace(0, len(routed) - 1, min(amount, len(routed))).round().astype(int)]
    period = _PERIODS.get(round(plant.periods_a_year or 0), "a period")
    return [f"{plant.parts[j]}, {number(plant.volumes[j], 6)} {period}: {_route(plant, j)}" for j in chosen]


def overload_warning(plant: Plant) -> str:
    """Names the machines with more work than available time; empty if there are none, or no such times."""
    centres = plant.centres or plant.machines
    over = {centres[i]: plant.loads[i] for i in np.argsort(-plant.loads, kind="stable") if plant.overloaded[i]}
    names = listing(f"{centre} ({load_text(plant, load)})" for centre, load in over.items())
    reach = "however the machines are grouped" if plant.alternatives is None else "unless alternatives take some"
    return f"More work than available time, {reach}: {names}." if over else ""


def _route(plant: Plant, part: int) -> str:
    centres, others = plant.centres or plant.machines, plant.alternatives

    def step_text(step: int) -> str:
        choices = [(plant.step_machines[step], plant.piece_times[step])]
        if others is not None:
            choices += zip(
                others.machines[others.steps == step], plant.alternative_piece_times[others.steps == step], strict=True
            )
        timed = (f"{centres[i]} ({f'{number(time, 4)} {plant.time_unit}'.strip()})" for i, time in choices[:4])
        return " or ".join(timed) + " or …" * (len(choices) > 4)

    steps = range(plant.starts[part], plant.starts[part + 1])
    texts = [*map(step_text, steps[:_MOST_STEPS]), *["…"] * (len(steps) > _MOST_STEPS)]
    return (" → " if plant.ordered else ", ").join(texts)
