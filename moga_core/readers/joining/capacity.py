"""Each machine's available time, in the unit of the times and for the period of the volumes."""

import re
from collections import Counter
from collections.abc import Mapping

import numpy as np

from moga_core.arrays import Floats
from moga_core.readers.joining.findings import Findings, first_use, near, place_of
from moga_core.readers.joining.machines import Machine, facts_of
from moga_core.readers.options import ANSWERS, PERIODS, UNITS
from moga_core.readers.shapes.facts import Fact, Facts, Steps
from moga_core.readers.tables.amounts import convert
from moga_core.readers.tables.table import Table, quoted, some
from moga_core.readers.values import vocabulary as words
from moga_core.words import number

_PERIODS = list(PERIODS)
# How many of each period make a longer one, where the machine's own calendar does not say.
_USUAL = {"week": (52.0, "year"), "month": (3.0, "quarter"), "quarter": (4.0, "year")}
_ASKED = {
    "shift": ("shifts_a_day", "How many shifts are worked a day?", "day"),
    "day": ("days_a_week", "How many days are worked a week?", "week"),
}
_COUNTED_IN = {"shift": "shifts", "day": "days", "week": "weeks"}

Calendar = Mapping[str, Fact | None]


def _times_in(short: str, long: str, calendar: Calendar, table: Table, why: str) -> float:
    """How many of one period there are in another."""
    if short == long:
        return 1.0
    if _PERIODS.index(short) > _PERIODS.index(long):
        return 1 / _times_in(long, short, calendar, table, why)
    if own := calendar.get(short):
        amount, period = float(own.value), own.period
    elif short in _USUAL:
        amount, period = _USUAL[short]
    else:
        name, question, period = _ASKED[short]
        amount = float(table.ask(name, f"{why}. {question}") or 1)
    return amount * _times_in(period, long, calendar, table, why)


def period_of(volumes: list[Fact]) -> tuple[str, int]:
    """The period that all the volumes are for, if the files say, and how many of them were added up."""
    periods = {(fact.period, fact.span) for fact in volumes if fact.period}
    return periods.pop() if len(periods) == 1 else ("", 1)


def periods_a_year(facts: Facts, volumes: list[Fact]) -> float | None:
    if facts.values["periods"]:
        return float(facts.values["periods"][0].value) or None
    period, span = period_of(volumes)
    calendar: dict[str, Fact] = {}
    for short, role in _COUNTED_IN.items():
        if len({(fact.value, fact.period) for fact in facts.values[role]}) == 1:
            calendar[short] = facts.values[role][0]
    if not period or _longest(period, calendar) in _ASKED:
        return None
    return _times_in(period, "year", calendar, volumes[0].table, "") / span


def _longest(period: str, calendar: Calendar) -> str:
    """The longest period that a calendar leads to from this one."""
    own = calendar.get(period)
    return _longest(own.period, calendar) if own else period


def available_times(
    steps: Steps, machines: list[Machine], facts: Facts, volumes: list[Fact], findings: Findings
) -> Floats | None:
    stated = facts.values["available"]
    if not stated:
        if calendar := facts.values["shifts"] or facts.values["days"]:
            findings.notes.append(f"{calendar[0].table.grid.place} gives no hours, so available times are not known.")
        return None
    if steps.unit in ("s", "min") and all(_is_hours(fact, facts) for fact in stated):
        stated = [fact._replace(unit="h") for fact in stated]
        findings.notes.append("The available times state no unit, but are too short for a day in any but hours.")
    units = {fact.unit for fact in stated}
    unit = steps.unit or max(units)
    converted = [
        fact._replace(value=float(convert(np.array(fact.value), fact.unit, unit)), unit=fact.unit and unit)
        for fact in stated
    ]
    found = facts_of(machines, converted, "available", findings)
    gaps = list(dict.fromkeys(m.listed for m, fact in zip(machines, found, strict=True) if fact is None))
    findings.fail_each((_lacking(name, stated, facts) for name in gaps), len(gaps), "machine")
    given = [fact for fact in found if fact]
    zeros = list(dict.fromkeys(fact for fact in given if fact.value == 0))
    findings.fail_each(
        (f"{fact.place}: the available time of {quoted(fact.name)} is zero." for fact in zeros), len(zeros), "machine"
    )
    if gaps:
        return None
    _note_units(steps, unit, units, findings)
    times = np.array([fact.value for fact in given], float) / _sharers(given)
    return times * _calendar_factors(machines, given, facts, volumes, findings)


def _lacking(name: str, stated: list[Fact], facts: Facts) -> str:
    """A name that the table of available times does not have, but nearly, is misspelt where it is used."""
    table = stated[0].table
    if not first_use(name, [table]):
        known = [fact.name for fact in stated] + [str(fact.value) for fact in facts.values["centre"]]
        others = [steps.table for steps in facts.steps] + [own for own, _ in facts.listed]
        hint, place = near(name, [other for other in known if other != name]), first_use(name, others)
        if hint and place:
            return (
                f"{place}: {quoted(name)} has no available time in {table.grid.place}.{hint} "
                "If not, give it a row there."
            )
    return f"{place_of(name, stated)}: {quoted(name)} has no available time. Give one for every machine, or for none."


def _is_hours(fact: Fact, facts: Facts) -> bool:
    """Whether this is a bare number, such as 8, for a shift or a day."""
    is_daily = fact.period in _ASKED if fact.period else bool(facts.values["shifts"] or facts.values["days"])
    return is_daily and not fact.unit and float(fact.value) <= 24


def _note_units(steps: Steps, unit: str, units: set[str], findings: Findings) -> None:
    if steps.times is None:
        findings.notes.append("Without times, loads are divided by the available times but are no true utilisation.")
    elif unit and (not steps.unit or "" in units):
        bare, other = ("available times", "times") if steps.unit else ("times", "available times")
        findings.notes.append(
            f"The {bare} state no unit, and were taken to be {UNITS[unit].lower()} like the {other}. "
            "If they are not, set their unit."
        )


def _sharers(given: list[Fact]) -> Floats:
    """How many machines share each available time: one, unless it is their total."""
    uses = Counter(given)
    sharers = {}
    for fact, amount in uses.items():
        heading = fact.table.headings[fact.column].casefold().replace("_", " ")
        is_total = re.search(words.OF_ALL_MACHINES, heading) and not re.search(words.OF_ONE_MACHINE, heading)
        question = "Is the available time of a work centre that of each machine, or their total?"
        if amount > 1:
            answer = fact.table.ask("available", question, "total" if is_total else "machine")
            sharers[fact] = amount if answer == "total" else 1
            fact.table.notes.append(
                f"A work centre's available time was taken for {ANSWERS['available'][answer].lower()}."
            )
    return np.array([sharers.get(fact, 1) for fact in given], float)


def _calendar_factors(
    machines: list[Machine], given: list[Fact], facts: Facts, volumes: list[Fact], findings: Findings
) -> Floats:
    """What takes each stated time to the period of the volumes, less the time lost."""
    found = {short: facts_of(machines, facts.values[role], role, findings) for short, role in _COUNTED_IN.items()}
    calendars = [{short: own[i] for short, own in found.items()} for i in range(len(machines))]
    periods = [_stated_period(fact, calendar) for fact, calendar in zip(given, calendars, strict=True)]
    wanted, span = period_of(volumes)
    reached = [_longest(period, calendar) for period, calendar in zip(periods, calendars, strict=True) if period]
    target = wanted or max(reached, key=_PERIODS.index, default="")
    factors = np.ones(len(machines))
    differing = "volumes" if wanted else "others"
    for i, (fact, period, calendar) in enumerate(zip(given, periods, calendars, strict=True)):
        if period:
            why = f"Available times are per {period} but {differing} per {target}"
            factors[i] = span * _times_in(period, target, calendar, fact.table, why)
    if (factors != 1).any():
        at = int(np.argmax(factors != 1))
        converted_to = f"{span} {target}s" if span > 1 else f"a {target}"
        if wanted:
            converted_to += ", the period of the volumes"
        findings.notes.append(
            f"Available times per {periods[at]} were converted to {converted_to}: "
            f"that of {quoted(machines[at].listed)} was multiplied by {number(factors[at], 4)}."
        )
    if target and not wanted:
        findings.notes.append(f"Available times are per {target}, so the volumes must be too.")
    shares = facts_of(machines, facts.values["efficiency"], "efficiency", findings)
    if first := next(filter(None, shares), None):
        columns = [first.table.columns[column] for column in first.table.all_of("efficiency")]
        findings.notes.append(f"Available times were multiplied by {some(columns)}.")
    return factors * [1.0 if fact is None else float(fact.value) for fact in shares]


def _stated_period(fact: Fact, calendar: Calendar) -> str:
    """Beside a number of shifts or days, a time that fits into one is that of one."""
    if fact.period or not fact.unit:
        return fact.period
    hours = convert(np.array(fact.value), fact.unit, "h")
    return next((short for short, most in (("shift", 12), ("day", 24)) if calendar[short] and hours <= most), "")
