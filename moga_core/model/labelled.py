"""Values that come with names: mappings, and pandas' Series. Nothing here imports pandas."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from moga_core.arrays import Ints
from moga_core.errors import InputError
from moga_core.words import listing


def name_of(value: Any) -> str:
    """A name as text. None, NaN and pandas' NA are no name, and 2.0 is "2", as in a column with gaps."""
    try:
        if value is None or value != value:
            return ""
    except TypeError:  # NA is neither equal nor unequal to itself.
        return ""
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def labels_on(axis: Any) -> tuple[str, ...] | None:
    """The names on a pandas axis, or None for the default one, which only counts from 0."""
    return None if type(axis).__name__ == "RangeIndex" and axis.start == 0 else tuple(map(name_of, axis))


def by_name(values: Any) -> dict[str, Any] | None:
    """A mapping's or a labelled Series' values by name; None for anything that goes by position."""
    if isinstance(values, Mapping):
        return {name_of(name): value for name, value in values.items()}
    if hasattr(values, "columns"):
        raise InputError("Give one column of the table, with the names as its index, and not the whole table.")
    names = labels_on(values.index) if hasattr(values, "iloc") else None
    if names is not None and len(set(names)) < len(names):
        raise InputError(f"The index names '{next(name for name in names if names.count(name) > 1)}' more than once.")
    return None if names is None else dict(zip(names, values, strict=True))


def in_order(values: Any, names: Iterable[str], what: str) -> Any:
    """Values in the order of `names`, if they come by name; otherwise as they are."""
    given = by_name(values)
    if given is None:
        return values
    if missing := [f"'{name}'" for name in names if name not in given]:
        raise InputError(f"No {what} is given for {listing(missing)}.")
    return [given[name] for name in names]


def numbered_names(names: Sequence[str], owners: Ints, noun: str) -> tuple[str, ...]:
    """A name for each row, from its owner's. Rows that share an owner are numbered, as in 'Hub (lot 2)'."""
    if len(owners) == len(names):
        return tuple(names)
    own, taken = [names[owner] for owner in owners.tolist()], set(names)
    numbers = np.arange(len(owners)) - np.searchsorted(owners, owners) + 1
    for row in np.flatnonzero(np.bincount(owners)[owners] > 1).tolist():
        own[row] = unused_name(f"{own[row]} ({noun} {numbers[row]})", taken)
    return tuple(own)


def unused_name(name: str, taken: set[str]) -> str:
    """The name, with primes added until it is not among those taken. It is then added to them."""
    while name in taken:
        name += "'"
    taken.add(name)
    return name
