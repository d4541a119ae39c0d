"""Rules that a plant's data suggests, and that only its owner can confirm."""

from moga_core.designs.remaining import shared_stations
from moga_core.model.kinds import look_alikes
from moga_core.model.plant import Plant
from moga_core.model.rules import Rules


def stations_to_share(plant: Plant, rules: Rules) -> dict[str, float]:
    """Stations that most parts visit and that have too few machines for every cell, each with its share of visitors.

    Together with those that are left out already, they are at most a quarter of the stations.
    """
    room = max(len(plant.work_centres) // 4 - len(rules.leave_out), 0)
    stations = [
        (name, share)
        for name, share in shared_stations(plant).items()
        if name not in rules.leave_out and len(plant.work_centres[name]) < rules.cells
    ]
    return dict(stations[:room])


def groups_to_confirm(plant: Plant, rules: Rules) -> list[list[str]]:
    """Groups of work centres that look alike, and that no rule has made interchangeable or left out."""
    taken = {name for group in rules.interchangeable for name in group} | set(rules.leave_out)
    centres = plant.all_centres
    groups = [[centres[i] for i in group] for group in look_alikes(plant)]
    return [group for group in groups if taken.isdisjoint(group)]
