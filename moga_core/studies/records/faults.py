"""How a fault in a study file is put into words."""

from collections.abc import Iterator
from contextlib import contextmanager

from pydantic import ValidationError

from moga_core.errors import InputError, TooLarge

_LONGEST = 400  # A message may quote the file, and must still fit on a screen.
_WORDING = {
    "missing": "It is missing.",
    "extra_forbidden": "A study has no such field.",
    "model_type": "It should be a set of named fields.",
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
    """Add the place to a refusal by the model's own checks."""
    try:
        yield
    except InputError as error:
        raise fault(place, str(error), type(error)) from None


def first_fault(error: ValidationError, within: str = "") -> InputError:
    first = error.errors(include_url=False, include_input=False)[0]
    place = "".join(f"[{step}]" if isinstance(step, int) else f".{step[:40]}" for step in first["loc"])
    cause = _WORDING.get(first["type"], first["msg"].replace("Input", "It").replace("String", "Text") + ".")
    kind = TooLarge if first["type"].endswith("too_long") else InputError
    return fault((within + place).removeprefix("."), cause.replace(" after validation", ""), kind)
