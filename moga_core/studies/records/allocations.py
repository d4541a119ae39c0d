"""An allocation in a few bits a step, since a front has one for each design."""

import zlib
from base64 import b64decode, b64encode
from typing import Any

import numpy as np

from moga_core.arrays import Ints, runs
from moga_core.model.allocation import Allocation
from moga_core.model.plant import Plant
from moga_core.studies.records.faults import fault, require
from moga_core.studies.records.fields import AllocationRecord

_OFFSET = np.dtype("<i2")


def packed(plant: Plant, allocation: Allocation) -> dict[str, Any]:
    split = (allocation.shares != 1) | (np.bincount(allocation.parts)[allocation.parts] > 1)
    offsets = allocation.machines - plant.step_machines[allocation.steps(plant)]
    return {
        "split_parts": (allocation.parts[split] + 1).tolist(),
        "split_shares": allocation.shares[split].tolist(),
        "machines": b64encode(zlib.compress(offsets.astype(_OFFSET).tobytes())).decode(),
    }


def size_of(plant: Plant, stored: AllocationRecord) -> int:
    """At least as many steps as it has once it is unpacked."""
    parts = np.minimum(np.array(stored.split_parts, dtype=np.int64), len(plant.parts))
    return len(plant.parts) + len(plant.step_machines) + int((plant.starts[parts] - plant.starts[parts - 1]).sum())


def unpacked(plant: Plant, stored: AllocationRecord, place: str) -> Allocation:
    split, n = np.array(stored.split_parts, dtype=np.int64) - 1, len(plant.parts)
    require(
        (np.diff(split) >= 0).all() and (split < n).all() and len(split) == len(stored.split_shares),
        f"{place}.split_parts",
        "It should list parts of the plant in their order, one for each of split_shares.",
    )
    lots = np.bincount(split, minlength=n)
    parts = np.repeat(np.arange(n), np.maximum(lots, 1))
    shares = np.ones(len(parts))
    shares[lots[parts] > 0] = stored.split_shares
    if len(wrong := np.flatnonzero(np.abs(np.bincount(parts, shares) - 1) > 1e-6)):
        raise fault(f"{place}.split_shares", f"The shares of part '{plant.parts[wrong[0]]}' do not add up to 1.")
    primary = plant.step_machines[runs(plant.starts, parts)]
    machines = primary + _offsets(stored.machines, len(primary), f"{place}.machines")
    in_range = (machines >= 0) & (machines < len(plant.machines))
    require(in_range.all(), f"{place}.machines", "It names a machine that the plant lacks.")
    return Allocation(parts, shares, machines)


def _offsets(text: str, steps: int, place: str) -> Ints:
    size, unpacker = steps * _OFFSET.itemsize, zlib.decompressobj()
    try:
        data = unpacker.decompress(b64decode(text, validate=True), size + 1)
    except (ValueError, zlib.error):
        data = b""
    require(unpacker.eof and len(data) == size, place, f"It is damaged, or not of {steps:,} steps.")
    return np.frombuffer(data, _OFFSET).astype(np.int64)
