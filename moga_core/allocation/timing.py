"""What the queueing formula needs to know of each option, so that the annealing can seek a short lead time."""

import numpy as np

from moga_core.allocation.options import Options
from moga_core.arrays import Floats
from moga_core.flow.batches import batches_of, completed

_LOWEST_KNEE, _HIGHEST_KNEE = 0.8, 0.999


class Timing:
    """Shared stations are left out, and so are their moves, since no design changes them.

    Half of the set-up saving is taken as made: how often a batch follows its own family is not known while annealing.
    """

    def __init__(self, options: Options) -> None:
        problem, plant = options.problem, options.problem.cell_plant
        settings = completed(problem.flow, problem.given_plant)
        batches, parts = batches_of(problem.pooled_plant, settings), plant.step_parts[options.steps]
        runs, setups = np.zeros((2, len(parts)))
        is_primary = np.diff(options.steps, prepend=-1) != 0
        runs[is_primary] = plant.step_times
        if plant.setup_times is not None:
            setups[is_primary] = plant.setup_times
        if (others := plant.alternatives) is not None:
            runs[~is_primary] = others.times
            if others.setups is not None:
                setups[~is_primary] = others.setups
        batch_hours = (setups * (1 - settings.setup_saving / 2) + runs * batches.sizes[parts]) * batches.unit_hours
        # For each option:
        self.busy: Floats = batches.rates[parts] * batch_hours
        self.squares: Floats = self.busy * batch_hours * (1 + settings.variation**2)
        self.hours: Floats = options.volumes * batch_hours
        # For each step, the pieces that go on to the next without a shared station between them:
        shop = problem.pooled_plant
        places = np.flatnonzero(np.isin(shop.step_machines, problem.kept))
        is_direct = (np.diff(places, append=-1) == 1) & (np.diff(plant.step_parts, append=-1) == 0)
        self.onward: Floats = np.where(is_direct, plant.volumes[plant.step_parts], 0.0)

        self.speed = 1 / float(shop.capacities.max())  # Of a unit of available time.
        self.move_wait, self.team_size = settings.move_wait or 0.0, settings.team_size
        primary = options.starts[:-1]
        speeds = np.bincount(options.centre_of, plant.capacities) * self.speed
        even_loads = np.bincount(options.centres[primary], self.busy[primary], len(speeds)) / speeds
        self.knees: Floats = np.clip(even_loads, _LOWEST_KNEE, _HIGHEST_KNEE)
        step_hours = float(self.hours[primary].sum()) / (float(options.volumes[primary].sum()) or 1.0)
        # What it may cost a piece to be sent to another cell, by which prices and temperatures are set.
        self.move_hours = self.move_wait + step_hours or 1.0
