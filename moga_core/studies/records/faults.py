"""How a fault in a study file is put into words."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from pydantic import ValidationError

from moga_core.errors import InputError, TooLarge

_LONGEST = 400  # A message may quote the file, and must still fit on a screen.
_PLACED = re.compile(r"At (?:the top level|(\S+)): (.*)", re.DOTALL)
_WORDING = {
    "missing": "It is missing.",
    "extra_forbidden": "A study has no such field.",
    "model_type": "It should be a set of named fields.",
    "dict_type": "It should be a set of named fields.",
    "string_unicode": "The text holds a broken character.",
    "string_pattern_mismatch": "The text is blank, or not of the right kind.",
}


def fault(place: str, cause: str, kind: type[InputError] = InputError) -> InputError:
    message = f"At {place or 'the top level'}: {cause}".encode(errors="replace").decode()
    return kind(message if len(message) <= _LONGEST else f"{message[:_LONGEST]}…")


def require(condition: object, place: str, cause: str) -> None:
    if not condition:
        raise fault(place, cause)


@contextmanager
def at(place: str) -> Iterator[None]:
    """Add the place to a refusal by the model's own checks, or put it before the place of a fault further in."""
    try:
        yield
    except ValidationError as error:
        raise _moved(first_fault(error), place) from None
    except InputError as error:
        raise _moved(error, place) from None


def _moved(error: InputError, place: str) -> InputError:
    placed = _PLACED.fullmatch(str(error))
    if placed is None:
        return fault(place, str(error), type(error))
    inner, cause = placed.groups()
    return fault(".".join(filter(None, (place, inner))), cause, type(error))


def first_fault(error: ValidationError, within: str = "") -> InputError:
    first = error.errors(include_url=False, include_input=False)[0]
    place = "".join(f"[{step}]" if isinstance(step, int) else f".{step[:40]}" for step in first["loc"])
    cause = _WORDING.get(first["type"], first["msg"].replace("Input", "It").replace("String", "Text") + ".")
    kind = TooLarge if first["type"].endswith("too_long") else InputError
    return fault((within + place).removeprefix("."), cause.replace(" after validation", ""), kind)
