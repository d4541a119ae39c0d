"""Errors whose message is written for the user, and may be shown as it is."""


class InputError(ValueError):
    """Something the user gave cannot be used. The message names the cause and the place."""


class RulesError(InputError):
    """It is certain that no design obeys the rules."""


class NoDesignFound(InputError):
    """No design that obeys the rules was found, though one may exist."""


class TooLarge(InputError):
    """The job is past a stated limit."""
