"""What a plant's names and amounts must be, and the limits on its size."""

from collections import Counter

import numpy as np
from numpy.typing import ArrayLike

from moga_core.arrays import Floats
from moga_core.errors import InputError, TooLarge
from moga_core.words import listing

MAX_MACHINES = 1_000
MAX_PARTS = 100_000
# Times, volumes and available times within these keep every squared load finite and above zero.
SMALLEST, LARGEST = 1e-30, 1e30


def copied(values: ArrayLike, dtype: type, what: str) -> np.ndarray:
    """A copy, so that a caller's later edits cannot get past the checks or the caches."""
    try:
        return np.array(values, dtype=dtype)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"The plant's {what.replace('_', ' ')} must be numbers: {error}") from None


def check_count(kind: str, amount: int, most: int) -> None:
    if not amount:
        raise InputError(f"The plant has no {kind}s.")
    if amount > most:
        raise TooLarge(f"The plant has {amount:,} {kind}s; the limit is {most:,}.")


def check_names(kind: str, names: tuple[str, ...], most: int) -> None:
    check_count(kind, len(names), most)
    if not all(isinstance(name, str) and name.strip() for name in names):
        raise InputError(f"Every {kind} needs a name, as text.")
    if repeated := [f"'{name}'" for name, times in Counter(names).items() if times > 1]:
        raise InputError(f"Each {kind} may be named once only; repeated: {listing(repeated)}.")


def first_bad(values: Floats, zero: bool, unknown: bool = False) -> int | None:
    """The first amount that is out of range. `zero` and `unknown` allow 0 and NaN."""
    good = ((values >= SMALLEST) & (values <= LARGEST)) | ((values == 0) & zero) | (np.isnan(values) & unknown)
    return None if good.all() else int(np.argmin(good))


def fault(value: float) -> str:
    if np.isnan(value):
        return "is missing or not a number"
    if value <= 0:
        return f"is negative ({value:g})" if value else "is zero"
    return f"is {value:g}, outside the range of {SMALLEST:g} to {LARGEST:g}"
