"""A design, or today's shop, as the simulation takes it. `allocation.today` gives today's."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from moga_core.arrays import Ints, Labels
from moga_core.flow.batches import completed
from moga_core.flow.lead_time import LeadTime
from moga_core.flow.network import SHARED, Network, network_of
from moga_core.flow.simulation import simulate
from moga_core.model import measures
from moga_core.model.allocation import Allocation, Routed
from moga_core.model.flow_settings import FlowSettings
from moga_core.model.plant import Plant
from moga_core.model.problem import Problem

if TYPE_CHECKING:
    from moga_core.engines.job import Job


class Layout(NamedTuple):
    """A routed shop, with each machine's cell or department, and each part's family.

    Families belong to the parts. Today's shop has those of the design that it is compared with, since it could share
    set-ups between the same parts.
    """

    given_plant: Plant
    routed: Routed
    groups: Ints
    part_families: Ints

    def network(self, settings: FlowSettings) -> Network:
        """For `queueing.estimate`."""
        families = self.part_families[self.routed.parts]
        families = np.where(families < 0, -1 - self.routed.parts, families)
        return network_of(self.routed.plant, self.groups, families, completed(settings, self.given_plant))

    def simulate(self, settings: FlowSettings, job: "Job | None" = None, work: float = 1.0) -> LeadTime:
        plant, parts = self.routed.plant, self.routed.parts
        settings = completed(settings, self.given_plant)
        return simulate(plant, self.groups, self.part_families[parts], settings, job, parts=parts, work=work)


def design_layout(problem: Problem, labels: Labels, allocation: Allocation | None) -> Layout:
    groups = np.full(len(problem.pooled_plant.machines), SHARED)
    groups[problem.kept] = labels
    in_cells = problem.routed(labels, allocation)
    largest_first = np.lexsort((-in_cells.shares, in_cells.parts))
    largest_lots = largest_first[np.unique(in_cells.parts[largest_first], return_index=True)[1]]
    families = measures.families(in_cells.plant, labels)[largest_lots]
    return Layout(problem.given_plant, problem.routed_shop(labels, allocation), groups, families)
