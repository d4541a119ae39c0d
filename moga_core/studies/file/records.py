"""Between the package's classes and the file's records, where the two name their fields alike."""

from typing import Any

from pydantic import BaseModel

from moga_core.decide.topsis import Yardstick
from moga_core.designs.entry import Entry
from moga_core.designs.scenarios import PackedAllocation, Scenario
from moga_core.engines.paper import PaperSettings
from moga_core.floor.rates import Rates
from moga_core.floor.settings import FloorSettings, Position
from moga_core.model.allocation import Allocation
from moga_core.model.flow_settings import FlowSettings
from moga_core.model.plant import Plant
from moga_core.model.rules import Rules
from moga_core.solving.solver import Solver
from moga_core.studies.file import schema
from moga_core.studies.records.allocations import packed
from moga_core.studies.records.faults import at
from moga_core.studies.records.fields import AllocationRecord, EntryRecord
from moga_core.studies.records.floor import PositionRecord
from moga_core.studies.records.rules import RulesRecord

Fields = dict[str, Any]

RECORDS: dict[type, type[BaseModel]] = {
    Entry: EntryRecord,
    FloorSettings: schema.FloorSettings,
    FlowSettings: schema.Flow,
    PackedAllocation: AllocationRecord,
    PaperSettings: schema.Paper,
    Position: PositionRecord,
    Rates: schema.Rates,
    Rules: RulesRecord,
    Scenario: schema.Scenario,
    Solver: schema.Solver,
    Yardstick: schema.Yardstick,
}
_CLASSES = {record: kind for kind, record in RECORDS.items()}


def written(source: object, record: type[BaseModel], plant: Plant, /, **given: object) -> Fields:
    """The record's fields in its order: those `given`, and the rest from `source`. Allocations are of `plant`."""

    def plain(value: Any) -> Any:
        if isinstance(value, Allocation):
            return packed(plant, value)
        if type(value) in RECORDS:
            return written(value, RECORDS[type(value)], plant)
        return list(map(plain, value)) if isinstance(value, tuple) else value

    return {name: plain(given[name] if name in given else getattr(source, name)) for name in record.model_fields}


def built(stored: Any, place: str, /, **given: object) -> Any:
    """What a record stands for, with tuples for lists, and with the fields `given` in place of its own."""
    if isinstance(stored, list | tuple):
        return tuple(built(each, f"{place}[{i}]") for i, each in enumerate(stored))
    if not isinstance(stored, BaseModel):
        return stored
    fields = {name: built(value, f"{place}.{name}") for name, value in stored if name not in given}
    with at(place):
        return _CLASSES[type(stored)](**fields, **given)
