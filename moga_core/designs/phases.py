"""A roll-out: its phases, those that are advised, and the other things that a plant could do."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from moga_core.arrays import Floats
from moga_core.designs.money_words import amount, duration
from moga_core.floor.faults import loose_cells
from moga_core.floor.moves import Move, Standing, move_order
from moga_core.floor.plan import FloorPlan
from moga_core.floor.rates import Rates
from moga_core.floor.shop import Shop
from moga_core.words import count, listing

NOTHING, DEDICATE, REARRANGE = "Do nothing", "Dedicate machines, and move none", "Rearrange, and form no cells"
FIRST, ADVISED, WHOLE = "The first cell", "The advised phases", "The whole design"
MEANINGS = {
    NOTHING: "Today",
    DEDICATE: "Each family gets the machines that suit it where they stand. Batches still wait between departments",
    REARRANGE: "Today's routing on the best floor",
    FIRST: "Phase 1",
    ADVISED: "Those that pay best within the capital",
    WHOLE: "Every cell, built at once",
}
_CLEARLY_SLOWER = 1.06  # Both margins of a simulation.
_DOING = {
    NOTHING: "To do nothing",
    DEDICATE: "To dedicate machines and move none",
    REARRANGE: "To rearrange and form no cells",
    WHOLE: "To build every cell at once",
}


@dataclass(frozen=True, kw_only=True)
class Figures:
    """Of the whole shop, against today. The saving is a year's, and `lead_hours` is None where there is no figure."""

    one_off: float = 0.0
    saving: float = 0.0
    net_present_value: float = 0.0
    lead_hours: float | None = None

    @property
    def payback_years(self) -> float | None:
        """None for never, which is where the saving is not positive."""
        if self.saving <= 0:
            return None
        return self.one_off / self.saving

    def is_slower_than(self, other: "Figures") -> bool:
        """Clearly so. A shop without a lead time is slower than one that has one, as some queue does not settle."""
        if other.lead_hours is None:
            return False
        return self.lead_hours is None or self.lead_hours > _CLEARLY_SLOWER * other.lead_hours


@dataclass(frozen=True, kw_only=True)
class Option(Figures):
    name: str

    @property
    def means(self) -> str:
        return MEANINGS[self.name]


@dataclass(frozen=True, kw_only=True, eq=False)
class Phase(Figures):
    """The building of one cell. Its figures are those of all phases up to it.

    `cell` is the cell's number in the design, and `plan` the whole floor after the phase.
    """

    cell: int
    plan: FloorPlan = field(repr=False)
    before: "Phase | None" = field(repr=False)

    @property
    def name(self) -> str:
        return self.plan.cells.names[self.cell - 1]

    @property
    def machines(self) -> tuple[str, ...]:
        """Those of the cell."""
        return tuple(self.plan.shop.machines[i] for i in np.flatnonzero(self.plan.cells.labels == self.cell - 1))

    @property
    def cost(self) -> float:
        """Of this phase alone."""
        return self.one_off - (self.before or Figures()).one_off

    @cached_property
    def moves(self) -> tuple[Move, ...]:
        """The machines that riggers move or bring in, in an order in which each place is free when it is needed."""
        before = self.plan.shop if self.before is None else self.before.plan
        floors = Standing(before.centres, before.sizes), Standing(self.plan.centres, self.plan.sizes)
        return move_order(self.plan.shop.machines, *floors)

    @cached_property
    def faults(self) -> tuple[str, ...]:
        """Why the cell is not compact, if it is not."""
        plan, shop = self.plan, self.plan.shop
        found = loose_cells(shop, plan.cells.labels, plan.centres, plan.points, shop.fixed, self.before is not None)
        return tuple(fault.text for fault in found if fault.machines == self.machines)

    def machine_costs(self, rates: Rates) -> Floats:
        """What each machine of the shop costs if it is among the moves."""
        shop = self.plan.shop
        return np.where(shop.bought, shop.prices(rates), shop.moving_costs(rates))

    def what_it_takes(self, currency: str) -> str:
        """As in 'moving 4 machines costs 9,000'."""
        bought = sum(move.origin is None for move in self.moves)
        moved, cost = len(self.moves) - bought, amount(self.cost, currency) if self.cost else "nothing"
        if moved and bought:
            return f"moving {count(moved, 'machine')} and buying {bought} costs {cost}"
        if bought:
            return f"buying {count(bought, 'machine')} costs {cost}"
        if moved:
            return f"moving {count(moved, 'machine')} costs {cost}"
        return "it needs no move"

    def sentence(self, rates: Rates) -> str:
        """What this phase alone takes and adds."""
        added = self.saving - (self.before or Figures()).saving
        if round(added, 2) > 0:
            effect = f"saves {amount(added, rates.currency)} a year"
        elif round(added, 2) < 0:
            effect = f"adds {amount(-added, rates.currency)} a year to running costs"
        else:
            effect = "saves nothing"
        size = count(len(self.machines), "machine")
        return f"{self.name} has {size}: {self.what_it_takes(rates.currency)} and {effect}."


@dataclass(frozen=True, kw_only=True, eq=False)
class Rollout:
    """What to build, and in what order. Until it `is_complete`, it has only the phases and options found so far.

    `others` are the options that are no part of the phases.
    """

    phases: tuple[Phase, ...]
    others: tuple[Option, ...]
    rates: Rates
    notes: tuple[str, ...] = ()
    is_complete: bool = True

    @cached_property
    def advised(self) -> int:
        """How many phases to build: those within the capital with the greatest net present value."""
        values = [phase.net_present_value for phase in self.phases if self.is_within_capital(phase)]
        return int(np.argmax(np.round([0.0, *values], 6)))

    @cached_property
    def advised_phases(self) -> tuple[Phase, ...]:
        """The advised ones, and those straight after them that need no move and lose nothing."""
        end = self.advised
        while 0 < end < len(self.phases):
            phase = self.phases[end]
            if phase.moves or phase.net_present_value < self.phases[end - 1].net_present_value - 1e-6:
                break
            end += 1
        return self.phases[:end]

    @cached_property
    def options(self) -> tuple[Option, ...]:
        """To set beside each other. One that cannot be done on this floor is left out."""
        found = {option.name: option for option in self.others}
        if self.phases:
            found[FIRST] = option_of(FIRST, self.phases[0])
            found[ADVISED] = option_of(ADVISED, [found[NOTHING], *self.advised_phases][-1])
        return tuple(found[name] for name in MEANINGS if name in found)

    def option(self, name: str) -> Option:
        return next(option for option in self.options if option.name == name)

    def named_as(self, shop: Shop) -> "Rollout":
        """With the names that the cells have in this shop, which is of the same design."""
        if not self.phases or self.phases[0].plan.cells.names == shop.cells.names:
            return self
        phases: list[Phase] = []
        for phase in self.phases:
            plan, before = replace(phase.plan, shop=shop), phases[-1] if phases else None
            phases.append(replace(phase, plan=plan, before=before))
            shop = plan.shop
        return replace(self, phases=tuple(phases))

    def is_slower_than_today(self, figures: Figures) -> bool:
        return figures.is_slower_than(self.option(NOTHING))

    def is_within_capital(self, figures: Figures) -> bool:
        return self.rates.capital is None or figures.one_off <= self.rates.capital

    def first_step(self) -> str:
        """What to do first, in a sentence or two."""
        if not self.phases:
            return ""
        if not self.advised:
            return self._why_none()
        first = self.phases[0]
        text = f"Start with {first.name}: {first.what_it_takes(self.rates.currency)}"
        if first.net_present_value <= 0:
            paying = next(k for k, phase in enumerate(self.phases) if phase.net_present_value > 0)
            partners = listing((phase.name for phase in self.phases[1 : paying + 1]), 3)
            return f"{text}, and pays only together with {partners}."
        if first.cost:
            return f"{text} and pays back in {duration(first.payback_years)}."
        return f"{text} and saves {self._amount(first.saving)} a year."

    def conclusion(self) -> str:
        """How far to go, and whether another option is worth more."""
        sentences, worth = [], 0.0
        if self.advised:
            last = self.phases[self.advised - 1]
            worth = last.net_present_value
            sentences.append(
                f"{self._how_far()}: that costs {self._amount(last.one_off)} and saves {self._amount(last.saving)} a "
                f"year, for a net present value of {self._amount(worth)}."
            )
            if any(phase.net_present_value > worth + 1e-6 for phase in self.phases):
                sentences.append("Further phases would pay, but pass the capital.")
        best = self._best_of(self.others)
        if best.net_present_value > 1.005 * worth + 0.5:
            sentences.append(self.worth_more(best))
        return " ".join(sentences)

    def best_without_cells(self) -> Option:
        """Dedicating machines splits queues as cells do, so it counts only where it is no slower than today."""
        options = [option for option in self.others if option.name != WHOLE and not self.is_slower_than_today(option)]
        return self._best_of(options)

    def worth_more(self, option: Option) -> str:
        cost = self._amount(option.one_off) if option.one_off else "nothing"
        return (
            f"{_DOING[option.name]} is worth more: it costs {cost} and saves {self._amount(option.saving)} a year, "
            f"for a net present value of {self._amount(option.net_present_value)}."
        )

    def _best_of(self, options: Sequence[Option]) -> Option:
        """The one within the capital that has the greatest net present value. The last wins a tie."""
        within = [option for option in options if self.is_within_capital(option)]
        return max(reversed(within), key=lambda option: option.net_present_value)

    def _how_far(self) -> str:
        cells = len(self.advised_phases)
        if cells == 1:
            return "Build that cell alone"
        if cells == len(self.phases[0].plan.cells.names):
            return "Build both cells" if cells == 2 else f"Build all {cells} cells"
        return f"Build the first {cells} cells"

    def _why_none(self) -> str:
        if self.rates.capital is not None and any(phase.net_present_value > 0 for phase in self.phases):
            return f"Build no cell yet: none that pays fits a capital of {self._amount(self.rates.capital)}."
        return f"Build no cell: at these rates no phase pays over {count(self.rates.years, 'year')}."

    def _amount(self, value: float) -> str:
        return amount(value, self.rates.currency)


def option_of(name: str, figures: Figures) -> Option:
    return Option(
        name=name,
        one_off=figures.one_off,
        saving=figures.saving,
        net_present_value=figures.net_present_value,
        lead_hours=figures.lead_hours,
    )
