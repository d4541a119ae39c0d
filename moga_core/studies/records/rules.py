"""Rules in a record. A field with a default is absent from earlier formats, and the default is what they meant."""

from typing import Any, Literal

from pydantic import Field

from moga_core.model.rules import Rules
from moga_core.studies.records.faults import at
from moga_core.studies.records.fields import Groups, Names, Place, Size, Strict


class RulesRecord(Strict):
    cells: Place
    min_size: Size | None
    max_size: Size | None
    together: Groups
    apart: Groups
    leave_out: Names
    fixed: Names
    max_relocations: Size | None
    moves: Literal["cells", "route"]
    interchangeable: Groups = Field(default_factory=list)
    add: Names = Field(default_factory=list)
    keep_whole: Names = Field(default_factory=list)
    max_load: float = 1.0
    max_lead_time: float | None = None


def stored_rules(rules: Rules) -> dict[str, Any]:
    return {name: getattr(rules, name) for name in RulesRecord.model_fields}


def restored_rules(record: RulesRecord, place: str) -> Rules:
    with at(place):
        return Rules(**dict(record))
