"""Plants and problems as small values that compare by content, so that an answer outlasts an equal copy of either."""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from moga_core.model.plant import Plant
from moga_core.model.problem import Problem

# No design depends on these. A fact that is not listed counts, so a new one errs towards working an answer out again.
_LABELS = ("name", "notes", "activities", "origins")
_FLOOR_AND_MONEY = ("site", "piece_values")
_OF_LEAD_TIME = ("periods_a_year", "period", "orders", "transfer_batches")

_digests: WeakKeyDictionary[Plant, dict[str, bytes]] = WeakKeyDictionary()


def content_of(*values: object) -> bytes:
    """A digest of arrays, dataclasses, mappings, sequences and plain values. NaN equals NaN."""
    digest = hashlib.blake2b(digest_size=16)
    for piece in _pieces(values):
        digest.update(len(piece).to_bytes(8, "little"))
        digest.update(piece)
    return digest.digest()


def plant_content(plant: Plant, without: tuple[str, ...] = ()) -> tuple[bytes, ...]:
    """Every fact of the plant but those named. Its name and notes never count."""
    if plant not in _digests:
        _digests[plant] = {field.name: content_of(getattr(plant, field.name)) for field in fields(plant)}
    return tuple(digest for name, digest in _digests[plant].items() if name not in (*_LABELS, *without))


def problem_content(problem: Problem, without_rule: str = "") -> tuple[object, ...]:
    """All that decides which designs there are and how they score, but for one rule that an analysis varies."""
    plant = problem.given_plant
    rules = tuple(value for name, value in vars(problem.rules).items() if name != without_rule)
    if problem.rules.max_lead_time is not None:
        return plant_content(plant, _FLOOR_AND_MONEY), rules, problem.extra, problem.flow
    unused: tuple[str, ...] = (*_FLOOR_AND_MONEY, *_OF_LEAD_TIME)
    if plant.setup_times is None:  # Batch sizes reach the loads only through set-ups.
        unused += ("batch_sizes",)
    return plant_content(plant, unused), rules, problem.extra


def _pieces(value: Any) -> Iterator[bytes]:
    if isinstance(value, np.ndarray) and value.dtype != object:
        if value.dtype.kind == "f":
            value = np.where(np.isnan(value), np.nan, value)  # NaN has many bit patterns.
        yield f"array {value.dtype} {value.shape}".encode()
        yield value.tobytes()
    elif is_dataclass(value):
        yield from _pieces([getattr(value, field.name) for field in fields(value)])
    elif isinstance(value, Mapping):
        yield from _pieces(list(value.items()))
    elif isinstance(value, tuple | list | np.ndarray):
        yield f"sequence {len(value)}".encode()
        for each in value:
            yield from _pieces(each)
    else:
        yield repr(value).encode(errors="backslashreplace")
