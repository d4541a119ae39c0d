"""Answers to different questions, kept to be set side by side: three cells or four, with a bought machine or not."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from moga_core.designs.conclusions import further_machines
from moga_core.designs.grouping import Grouping
from moga_core.designs.money import Money
from moga_core.designs.units import gap_unit, plain_values
from moga_core.errors import InputError, TooLarge
from moga_core.floor.rates import Rates
from moga_core.model.flow_settings import FlowSettings
from moga_core.model.rules import Rules
from moga_core.words import count, distinct

MAX_SCENARIOS, MAX_NAME = 12, 200


class PackedAllocation(NamedTuple):
    """An allocation as a study file holds it. It means something only beside the plant that it was made for."""

    split_parts: tuple[int, ...]
    split_shares: tuple[float, ...]
    machines: str


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """A design's figures as they were when it was kept. It holds no plant, so later edits do not change it.

    A figure is None where it was not known.

    Attributes:
        cells: Each cell's name and machines.
        aims: As `units.plain_values` gives them, with the gaps in `unit`.
        relocations: The machines that change cell.
        machines_moved: Those that riggers move.
        rates: Of the handling costs, they hold only those that were counted.
        saving_parts: A year's saving in carrying, in distance and in stock.
        earlier_rule: Whether its money charged for every trip between cells, as that of study formats 1 and 2 did.
        flow: The settings under which `lead_hours` and `today_lead_hours` were simulated.
    """

    name: str
    rules: Rules
    weights: tuple[float, ...]
    cells: tuple[tuple[str, tuple[str, ...]], ...]
    allocation: PackedAllocation | None = None
    aims: tuple[float, ...]
    unit: str
    in_one_cell: float
    shared_trips: float
    relocations: int | None
    machines_moved: int | None = None
    rates: Rates = field(default_factory=Rates)
    saving: float | None = None
    saving_parts: tuple[float | None, ...] | None = None
    one_off: float | None = None
    net_present_value: float | None = None
    earlier_rule: bool = False
    lead_hours: float | None = None
    today_lead_hours: float | None = None
    flow: FlowSettings | None = None

    @classmethod
    def of(cls, grouping: Grouping, weights: Sequence[float], money: Money | None = None, name: str = "") -> "Scenario":
        """Keep a design's aims and money. `analyses.scenarios.scenario_of` keeps all that a study knows of it.

        Args:
            grouping: The design.
            weights: Those at which it was chosen.
            money: What it costs and saves, from `money_of`.
            name: By default the number of cells, and any machines to buy.
        """
        plant, rules = grouping.plant, grouping.problem.rules
        usual_name = count(len(grouping.cells), "cell")
        if rules.add:
            usual_name += f", buying {further_machines(rules.add)}"
        scenario = cls(
            name=name.strip() or usual_name[: MAX_NAME - 5],
            rules=rules,
            weights=tuple(weights),
            cells=tuple((cell.name, tuple(plant.machines[i] for i in cell.machines)) for cell in grouping.cells),
            aims=tuple(plain_values(plant, grouping.values, len(grouping.slots)).tolist()),
            unit=gap_unit(plant),
            in_one_cell=grouping.in_one_cell,
            shared_trips=grouping.problem.shared_trips,
            relocations=None if grouping.today is None else len(grouping.relocations),
        )
        if money is None:
            return scenario
        counted = {"cost_per_move": money.counts_moves, "cost_per_metre": money.counts_metres}
        uncounted: dict[str, Any] = {rate: None for rate, counts in counted.items() if not counts}
        return replace(
            scenario,
            rates=replace(money.rates, **uncounted),
            saving=money.saving,
            saving_parts=tuple(money.saving_parts),
            one_off=money.one_off,
            net_present_value=money.net_present_value,
        )


def with_scenario(kept: Sequence[Scenario], new: Scenario) -> tuple[Scenario, ...]:
    """The scenarios with one more. A name that is taken gets a number."""
    if len(new.name) > MAX_NAME:
        raise InputError(f"Give the scenario a name of at most {MAX_NAME} characters.")
    if twin := next((old for old in kept if replace(old, name=new.name) == new), None):
        raise InputError(f"This scenario is kept already, as '{twin.name}'. Change a setting, and keep that too.")
    if len(kept) >= MAX_SCENARIOS:
        raise TooLarge(f"A study keeps at most {MAX_SCENARIOS} scenarios. Remove one first.")
    names = distinct([*(old.name for old in kept), new.name])
    return (*kept, replace(new, name=names[-1]))
