"""A plant in plain words, by which its owner can see whether it was understood. No solver is imported."""

import numpy as np

from moga_core.arrays import Ints, largest_of_each
from moga_core.designs.units import a_period, load_text
from moga_core.model.plant import Plant
from moga_core.words import count, listing, number, percent

_SAMPLES = 3
_MOST_STEPS = 12  # Shown of a sample route.
_MOST_NAMES = 30  # Shown of a route in a table.
_PERIODS = {1: "a year", 4: "a quarter", 12: "a month", 52: "a week"}


def plant_summary(plant: Plant) -> str:
    """What the plant holds, in a sentence."""
    machines = count(len(plant.machines), "machine")
    if plant.centres is not None:
        machines += f" in {count(len(plant.work_centres), 'work centre')}"
    operations = len(np.unique(plant.step_parts * len(plant.machines) + plant.step_machines))
    others = 0 if plant.alternatives is None else len(plant.alternatives.steps)
    routes, orders = len(plant.all_routes.parts), 0 if plant.orders is None else len(plant.orders.names)
    known = {
        count(orders, "order"): orders > 0,
        count(routes, "route"): routes > len(plant.parts),
        "the order of each route": plant.ordered,
        count(others, "alternative"): others > 0,
        "set-up times": plant.setup_times is not None,
        "available times": plant.available is not None,
        "today's layout": plant.current is not None,
        "positions on the floor": plant.site is not None and not np.isnan(plant.site.x).all(),
    }
    extras = listing(name for name, given in known.items() if given)
    sizes = listing([machines, count(len(plant.parts), "part"), count(operations, "operation")])
    return f"{sizes}, with {extras}." if extras else f"{sizes}."


def sample_routes(plant: Plant) -> list[str]:
    """The routes of the first part, the last, and some between, as in 'Shaft, 120 a month: Saw (3 min) → Lathe ...'."""
    main = _main_routes(plant)
    routed = np.flatnonzero(np.diff(plant.starts)[main])
    chosen = routed[np.linspace(0, len(routed) - 1, min(_SAMPLES, len(routed))).round().astype(int)]
    period = _PERIODS.get(round(plant.periods_a_year or 0), a_period(plant))
    counts, lines = np.bincount(plant.all_routes.parts), []
    for part in chosen.tolist():
        lead = f"{plant.parts[part]}, {number(plant.volumes[part], 6)} {period}"
        if counts[part] > 1:
            lead += f", {percent(plant.all_routes.shares[main[part]])} on the busiest of {counts[part]:,} routes"
        lines.append(f"{lead}: {_route(plant, main[part])}")
    return lines


def main_routes(plant: Plant) -> list[str]:
    """The work centres on each part's busiest route."""
    names = np.array(plant.all_centres, dtype=object)[plant.step_machines].tolist()
    main, joint = _main_routes(plant), between_steps(plant)
    spans = zip(plant.starts[main].tolist(), plant.starts[main + 1].tolist(), strict=True)
    return [_shortened(names[start:end], joint, _MOST_NAMES) for start, end in spans]


def between_steps(plant: Plant) -> str:
    """An arrow only where the steps' order is known."""
    return " → " if plant.ordered else ", "


def overload_warning(plant: Plant) -> str:
    """Names the machines with more work than available time; empty if there are none, or no such times."""
    centres = plant.all_centres
    over = {centres[i]: plant.loads[i] for i in np.argsort(-plant.loads, kind="stable") if plant.overloaded[i]}
    names = listing(f"{centre} ({load_text(plant, load)})" for centre, load in over.items())
    reach = "however the machines are grouped" if plant.alternatives is None else "unless alternatives take some"
    return f"More work than available time, {reach}: {names}." if over else ""


def _main_routes(plant: Plant) -> Ints:
    return largest_of_each(plant.all_routes.parts, plant.all_routes.shares)


def _shortened(texts: list[str], joint: str, most: int) -> str:
    if len(texts) > most:
        texts = [*texts[:most], "…"]
    return joint.join(texts)


def _route(plant: Plant, route: int) -> str:
    centres, others = plant.all_centres, plant.alternatives

    def step_text(step: int) -> str:
        choices = [(plant.step_machines[step], plant.piece_times[step])]
        if others is not None:
            choices += zip(
                others.machines[others.steps == step], plant.alternative_piece_times[others.steps == step], strict=True
            )
        timed = [f"{centres[i]} ({f'{number(time, 4)} {plant.time_unit}'.strip()})" for i, time in choices[:5]]
        return _shortened(timed, " or ", 4)

    steps = range(plant.starts[route], plant.starts[route + 1])[: _MOST_STEPS + 1]
    return _shortened([step_text(step) for step in steps], between_steps(plant), _MOST_STEPS)
