"""The model of lead time written again, in SimPy and in Ciw. They share no code with ours, and the tests use them."""

import random
from collections.abc import Generator, Sequence
from typing import Any, NamedTuple

import ciw
import numpy as np
import simpy

from moga_core import FlowSettings, Plant


class Measured(NamedTuple):
    hours: float
    p90_hours: float
    pieces_in_progress: float
    steps: int


class SimPyShop:
    """A plant whose times are hours, and which gives every batch size and available time."""

    def __init__(self, plant: Plant, groups: Sequence[int], families: Sequence[int], settings: FlowSettings) -> None:
        assert plant.available is not None
        assert plant.batch_sizes is not None
        self.plant, self.groups, self.families, self.settings = plant, list(groups), list(families), settings
        self.sizes = plant.batch_sizes * settings.batch_scale
        self.period = float(plant.available.max())
        self.speeds = (plant.available / self.period).tolist()
        self.centres = plant.centres or plant.machines
        self.world, self.chance = simpy.Environment(), random.Random(1)
        self.free = {centre: simpy.Store(self.world) for centre in self.centres}
        for machine, centre in enumerate(self.centres):
            self.free[centre].put(machine)
        self.last_family: dict[int, int] = {}
        self.finished: list[tuple[float, float, float]] = []
        self.pieces, self.steps = 0.0, 0

    def run(self, hours: float) -> Measured:
        """The first tenth is the warm-up. Pieces in progress are counted in the shop, not taken from Little's law."""
        for part in range(len(self.plant.parts)):
            self.world.process(self._release(part))
        counts = []
        for moment in np.linspace(hours / 10, hours, 5_000):
            self.world.run(moment)
            counts.append(self.pieces)
        _, lead_times, sizes = np.array([batch for batch in self.finished if batch[0] > hours / 10]).T
        p90 = np.quantile(lead_times, 0.9, weights=sizes, method="inverted_cdf")
        return Measured(float(np.average(lead_times, weights=sizes)), float(p90), float(np.mean(counts)), self.steps)

    def _release(self, part: int) -> Generator[Any, Any, None]:
        plant = self.plant
        rate = float(plant.volumes[part] * self.settings.demand / self.sizes[part] / self.period)
        steps = slice(plant.starts[part], plant.starts[part + 1])
        setups = plant.step_times * 0 if plant.setup_times is None else plant.setup_times
        columns = (plant.step_machines[steps].tolist(), setups[steps].tolist(), plant.step_times[steps].tolist())
        route = list(zip(*columns, strict=True))
        while True:
            yield self.world.timeout(self.chance.expovariate(rate))
            self.world.process(self._batch(part, route))

    def _batch(self, part: int, route: list[tuple[int, float, float]]) -> Generator[Any, Any, None]:
        released, size, settings = self.world.now, float(self.sizes[part]), self.settings
        transfer = 1.0 if self.plant.transfer_batches is None else min(self.plant.transfer_batches[part], size)
        self.pieces += size
        lucks = [self._luck() for _ in route]
        for place, (named, setup, run) in enumerate(route):
            free = self.free[self.centres[named]]
            machine = yield free.get()
            slowness = lucks[place] / self.speeds[machine]
            is_like_last = self.last_family.get(machine) == self.families[part]
            needed = setup * (1 - settings.setup_saving) if is_like_last else setup
            self.last_family[machine] = self.families[part]
            hours = (needed + size * run) * slowness
            self.world.timeout(hours).callbacks.append(lambda _, free=free, machine=machine: free.put(machine))  # type: ignore[misc]
            self.steps += 1
            if place + 1 < len(route) and self.centres[route[place + 1][0]] != self.centres[named]:
                following, next_setup, next_run = route[place + 1]
                if not self._in_one_team(named, following):
                    hours += settings.move_wait or 0.0
                elif settings.overlap:
                    fastest = max(self.speeds[i] for i in self.plant.machines_of(self.centres[following]))
                    until_last = next_setup * (1 - settings.setup_saving) + (size - transfer) * next_run
                    hours = max((needed + transfer * run) * slowness, hours - until_last * lucks[place + 1] / fastest)
            yield self.world.timeout(hours)
        self.pieces -= size
        self.finished.append((released, self.world.now - released, size))

    def _luck(self) -> float:
        spread = self.settings.variation**2
        return self.chance.gammavariate(1 / spread, spread) if spread else 1.0

    def _in_one_team(self, machine: int, other: int) -> bool:
        group = self.groups[machine]
        return group >= 0 and group == self.groups[other] and self.groups.count(group) <= self.settings.team_size


def with_ciw(plant: Plant, variation: float, hours: float) -> tuple[float, int]:
    """The lead time and the steps simulated, for like machines and no move waits. No route may repeat a work centre."""
    assert plant.available is not None
    assert plant.batch_sizes is not None
    centres, spread = plant.work_centres, variation**2
    setups = plant.step_times * 0 if plant.setup_times is None else plant.setup_times
    arrivals: dict[str, list[Any]] = {}
    services: dict[str, list[Any]] = {}
    routes = {}
    for part, name in enumerate(plant.parts):
        steps = range(plant.starts[part], plant.starts[part + 1])
        nodes, size = centres.numbers[plant.step_machines[steps]].tolist(), plant.batch_sizes[part]
        arrivals[name], services[name] = [None] * len(centres), [ciw.dists.Deterministic(0)] * len(centres)
        arrivals[name][nodes[0]] = ciw.dists.Exponential(float(plant.volumes[part] / size / plant.available.max()))
        for node, step in zip(nodes, steps, strict=True):
            mean = float(setups[step] + size * plant.step_times[step])
            services[name][node] = ciw.dists.Gamma(1 / spread, mean * spread)
        routes[name] = ciw.routing.ProcessBased(lambda *_, nodes=nodes: [node + 1 for node in nodes[1:]])
    servers = np.diff(centres.starts).tolist()
    ciw.seed(1)
    shop = ciw.Simulation(
        ciw.create_network(
            arrival_distributions=arrivals, service_distributions=services, number_of_servers=servers, routing=routes
        )
    )
    shop.simulate_until_max_time(hours)
    visits = [batch.data_records for batch in shop.nodes[-1].all_individuals]
    measured = [records for records in visits if records[0].arrival_date > hours / 10]
    sizes = dict(zip(plant.parts, plant.batch_sizes, strict=True))
    lead_times = [records[-1].exit_date - records[0].arrival_date for records in measured]
    weights = [sizes[records[0].customer_class] for records in measured]
    return float(np.average(lead_times, weights=weights)), sum(map(len, visits))
