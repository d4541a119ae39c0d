"""A plant as the plain values that a study file holds, and back.

Each fact of `model.facts` is a list under its field's name, or inside `site`, with null where a value is not known.
A fact that a record lacks is not known, so the plants of older files open, and a new fact needs no new version.
The steps of all routes are laid end to end, and `step_counts` says how many each has. Positions count from 1.
"""

from functools import cache
from typing import Annotated, Any

import numpy as np
from pydantic import BaseModel, Field, ValidationError, create_model

from moga_core.arrays import Ints, starts_of
from moga_core.model.facts import FACTS, PlantFact
from moga_core.model.orders import Orders, Routes
from moga_core.model.plant import Alternatives, Plant
from moga_core.model.site import SITE_FIELDS, Site
from moga_core.studies.records.faults import at, first_fault
from moga_core.studies.records.fields import Many, Name, Names, Place, Remark, Serial, Size, Strict

_AS_THEY_ARE = ("name", "machines", "parts", "ordered", "time_unit", "notes", "centres", "periods_a_year", "period")


class _Alternatives(Strict):
    steps: Many[Serial]
    machines: Many[Place]
    times: Many[float]
    setups: Many[float] | None = None


class _Routes(Strict):
    parts: Many[Serial]
    shares: Many[float]
    batch_scales: Many[float]


class _Orders(Strict):
    names: Many[Name]
    parts: Many[Serial]
    pieces: Many[float | None]
    starts: Many[float]
    ends: Many[float]
    work: Many[float | None]
    cut_off: Many[bool]


class _Structure(Strict):
    """All of a plant but its facts."""

    name: Remark
    machines: Names
    parts: Annotated[Many[Name], Field(max_length=100_000)]
    step_counts: Many[Size]
    step_machines: Many[Place]
    ordered: bool
    time_unit: Annotated[str, Field(pattern="^(s|min|h|)$")]
    notes: Annotated[Many[Remark], Field(max_length=1_000)]
    centres: Names | None = None
    alternatives: _Alternatives | None = None
    periods_a_year: float | None = None
    period: Annotated[str, Field(max_length=20)] = ""
    routes: _Routes | None = None
    orders: _Orders | None = None


def plant_record(plant: Plant) -> dict[str, Any]:
    """The plant as JSON can hold it."""
    record: dict[str, Any] = {name: _plain(getattr(plant, name)) for name in _AS_THEY_ARE}
    record["step_counts"] = np.diff(plant.starts).tolist()
    record["step_machines"] = (plant.step_machines + 1).tolist()
    for fact in FACTS:
        if plant.has(fact):
            holder = record.setdefault("site", {}) if fact.field in SITE_FIELDS else record
            holder[fact.field] = _plain(plant.values_of(fact))
    if plant.alternatives is not None:
        record["alternatives"] = _columns(plant.alternatives._asdict())
    if plant.routes is not None:
        record["routes"] = _columns(plant.routes._asdict())
    if plant.orders is not None:
        record["orders"] = _columns(vars(plant.orders))
    return record


def plant_from(record: object, place: str = "plant") -> Plant:
    """The plant in a record of any version. An InputError names the faulty field, after `place`."""
    try:
        fields = dict(_record_model().model_validate(record))
    except ValidationError as error:
        raise first_fault(error, place) from None
    fields["starts"] = starts_of(np.array(fields.pop("step_counts"), dtype=np.int64))
    fields["step_machines"] = _from_zero(fields["step_machines"])
    with at(place):
        if (site := fields["site"]) is not None:
            given = {name: values for name, values in site if values is not None}
            fields["site"] = Site(**vars(Site.unknown(len(fields["machines"]))) | given)
        for name, kind in (("alternatives", Alternatives), ("routes", Routes), ("orders", Orders)):
            if fields[name] is not None:
                columns: dict[str, Any] = dict(fields[name])
                for key in _positions_in(columns):
                    columns[key] = _from_zero(columns[key])
                fields[name] = kind(**columns)
        return Plant(**fields)


@cache
def _record_model() -> type[BaseModel]:
    own: dict[str, Any] = {fact.field: _field(fact) for fact in FACTS if fact.field not in SITE_FIELDS}
    of_site: dict[str, Any] = {fact.field: _field(fact) for fact in FACTS if fact.field in SITE_FIELDS}
    own["site"] = (create_model("Site", __base__=Strict, **of_site) | None, None)
    return create_model("Plant", __base__=_Structure, **own)


def _field(fact: PlantFact) -> tuple[Any, Any]:
    """The type of a fact's list, and its default."""
    if fact.field in ("volumes", "step_times"):
        return Many[float], ...
    if fact.unit == "text":
        return Many[Name] | None, None
    if fact.unit == "yes or no":
        return Many[bool] | None, None
    if fact.complete:
        return Many[float] | None, None
    return Many[float | None] | None, None


def _positions_in(columns: dict[str, Any]) -> set[str]:
    return columns.keys() & {"steps", "machines", "parts"}


def _columns(columns: dict[str, Any]) -> dict[str, Any]:
    columns = columns | {name: columns[name] + 1 for name in _positions_in(columns)}
    return {name: _plain(values) for name, values in columns.items()}


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return list(value)
    if not isinstance(value, np.ndarray):
        return value
    if value.dtype.kind == "f" and np.isnan(value).any():
        return [None if number != number else number for number in value.tolist()]
    return value.tolist()


def _from_zero(positions: list[int]) -> Ints:
    return np.array(positions, dtype=np.int64) - 1
