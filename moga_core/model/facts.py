"""The table of facts: what can be known of each machine, part and step of a plant.

Checking, reading, mapping, editing, carrying over an upload, saving and export all go through this table.
A new fact needs a row here, and a field of the same name on `Plant` or on `Site`.
"""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from moga_core.model.checks import LARGEST, first_bad

Owner = Literal["machine", "part", "step"]
Unit = Literal["pieces", "time", "metres", "money", "text", "yes or no"]


@dataclass(frozen=True)
class PlantFact:
    """One kind of value that each machine, part or step has.

    Attributes:
        field: Its attribute of `Plant`, or of `Site`. Study files store it under this name.
        owner: Whose it is.
        unit: "time" is the plant's `time_unit`.
        role: The role of a column that holds it, as in `TableOptions.roles`.
        label: Its name in editors and messages.
        column: Its heading in the plant that we write, less the unit.
        headings: Ranks and patterns by which the reader finds its column, over a heading in small letters without
            spaces, brackets and filler words. A fact that has some is read as a plain column of numbers. The others
            have readers of their own, which convert periods, units of time and so on.
        least: The check of a number: "above zero", "zero", or "any" if it may be negative too.
        complete: Whether it must be given for every owner, or else for none.
        carried: Whether it outlasts an upload that does not give it. Facts that depend on the period do not.
    """

    field: str
    owner: Owner
    unit: Unit
    role: str
    label: str
    column: str
    headings: tuple[tuple[int, str], ...] = ()
    least: Literal["above zero", "zero", "any"] = "zero"
    complete: bool = False
    carried: bool = True

    @property
    def is_number(self) -> bool:
        return self.unit not in ("text", "yes or no")

    @property
    def blank(self) -> Any:
        """What stands for a value that is not known."""
        return {"text": "", "yes or no": False}.get(self.unit, np.nan)

    @property
    def dtype(self) -> type:
        return {"text": object, "yes or no": np.bool_}.get(self.unit, np.float64)

    def known(self, values: np.ndarray) -> np.ndarray:
        if self.is_number:
            return ~np.isnan(values)
        return np.asarray(values != self.blank)

    def first_fault(self, values: np.ndarray) -> int | None:
        """The position of the first number that fails the check."""
        if not self.is_number:
            return None
        if self.least == "any":
            return next(iter(np.flatnonzero(np.abs(values) > LARGEST).tolist()), None)
        return first_bad(values, zero=self.least == "zero", unknown=not self.complete)


_CARRIER = r"(container|pallet|bin|tote)"
_TRANSFER_BATCH = (
    (0, rf"(transfer|transport|move|handling|{_CARRIER})(batch|lot|qty|quantity|size)(size|qty)?"),
    (0, rf"(parts|units|qty|quantity)({_CARRIER}|trip)|{_CARRIER}capacity|unitload(size)?"),
    (2, rf"{_CARRIER}|trip"),
    (0, r"(transport|weitergabe)(los|menge)(grösse)?|behältermenge|(이송|운반|이동)(로트|단위|수량)|转移批量"),
)
_PIECE_VALUE = (
    (0, r"(piece|part|unit|item)value|value(piece|part|unit|item)|(stück|teile)wert|herstellkosten"),
    (0, r"(standard|std)(unit)?cost|valor(unitario|pieza)|(표준|제조)원가|标准成本"),
    (1, r"(piece|part|unit|item)cost|cost(piece|part|unit|item)|stückkosten"),
)
_MOVING_COST = (
    (0, r"(move|moving|relocation|relocate|rigging|rearrangement|reinstallation)(costs?|price|expense)"),
    (0, r"cost(to)?(move|moving|relocate|relocation)|relocation|(umzugs|verlagerungs|umsetz)kosten"),
    (0, r"(이전|이설|이동)비용?|移設費用?|搬迁(费用?|成本)"),
)
MACHINE_WORDS = r"(machine|maschinen?|(work)?station|stn|resource|equipment|설비|기계|장비|设备|設備|機械)"
_PRICE = (
    (0, rf"(purchase|purchasing|installed|acquisition|replacement|capital|investment|new){MACHINE_WORDS}?(price|cost)"),
    (0, r"(cost|price)(to)?(buy|new)|capex|investment|investition|(kauf|neu|anschaffungs)(preis|kosten)"),
    (1, rf"({MACHINE_WORDS}|unit|구입|구매|취득)?(price|preis|prix|precio|가격|价格|価格)"),
)

FACTS = (
    PlantFact("step_times", "step", "time", "time", "Time", "time", complete=True, carried=False),
    PlantFact("setup_times", "step", "time", "setup", "Set-up time", "setup", carried=False),
    PlantFact("volumes", "part", "pieces", "volume", "Volume", "volume", complete=True, carried=False),
    PlantFact("batch_sizes", "part", "pieces", "batch", "Batch size", "batch size", least="above zero"),
    PlantFact(
        "transfer_batches", "part", "pieces", "transfer_batch", "Transfer batch", "transfer batch", _TRANSFER_BATCH,
        least="above zero",
    ),
    PlantFact("piece_values", "part", "money", "piece_value", "Value of a piece", "piece value", _PIECE_VALUE),
    PlantFact(
        "available", "machine", "time", "available", "Available time", "available",
        least="above zero", complete=True, carried=False,
    ),
    PlantFact("current", "machine", "text", "cell", "Cell today", "current cell"),
    PlantFact("activities", "machine", "text", "activity", "Activity", "activity"),
    PlantFact("x", "machine", "metres", "x", "Position along x", "x", least="any"),
    PlantFact("y", "machine", "metres", "y", "Position along y", "y", least="any"),
    PlantFact("width", "machine", "metres", "width", "Width", "width", least="above zero"),
    PlantFact("depth", "machine", "metres", "depth", "Depth", "depth", least="above zero"),
    PlantFact("fixed", "machine", "yes or no", "fixed", "Fixed in place", "fixed"),
    PlantFact("moving_cost", "machine", "money", "moving_cost", "Moving cost", "moving cost", _MOVING_COST),
    PlantFact("price", "machine", "money", "price", "Price", "price", _PRICE),
)  # fmt: skip
FACT_NAMED = {fact.field: fact for fact in FACTS}


def facts_of(owner: Owner) -> list[PlantFact]:
    return [fact for fact in FACTS if fact.owner == owner]
