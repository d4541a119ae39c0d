"""What matching the tables brings to light, and the look-ups that it shares."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from moga_core.readers.options import ROLES
from moga_core.readers.shapes.facts import Fact
from moga_core.readers.tables.table import MOST_SHOWN, Table, key, quoted
from moga_core.words import count, suggestion


@dataclass
class Findings:
    """What matching brought to light, beyond any one table."""

    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    unsettled: dict[str, tuple[float, ...]] = field(default_factory=dict)

    def fail_each(self, messages: Iterable[str], total: int, noun: str) -> None:
        self.problems += [message for _, message in zip(range(MOST_SHOWN), messages, strict=False)]
        if total > MOST_SHOWN:
            self.problems.append(f"The same goes for {count(total - MOST_SHOWN, f'more {noun}')}.")


def near(name: str, others: list[str]) -> str:
    """A suggestion, knowing that a spreadsheet turns 007 into 7."""
    same = [other for other in others if key(other).lstrip("0") == key(name).lstrip("0")]
    return f" Did you mean '{same[0]}'?" if same else suggestion(name[:100], [o for o in others[:2000] if len(o) < 200])


def by_name(facts: list[Fact]) -> dict[str, list[Fact]]:
    """Each name's different values."""
    groups: dict[str, dict[float | str, Fact]] = defaultdict(dict)
    for fact in facts:
        groups[key(fact.name)].setdefault(
            key(fact.value) if isinstance(fact.value, str) else float(f"{fact.value:.12g}"), fact
        )
    return {name: list(group.values()) for name, group in groups.items()}


def conflict(group: list[Fact], what: str) -> str:
    one, other = (quoted(f.value) if isinstance(f.value, str) else f"{f.value:.12g}" for f in group[:2])
    return f"{group[1].place}: the {what} of {quoted(group[1].name)} is {other} here, but {one} in {group[0].place}."


def one_each(facts: list[Fact], role: str, findings: Findings) -> dict[str, Fact]:
    """Each machine's one value, by the key of its name."""
    groups, what = by_name(facts), "cell" if role == "cell" else ROLES[role].lower()
    clashes = [group for group in groups.values() if len(group) > 1]
    findings.fail_each((conflict(group, what) for group in clashes), len(clashes), "machine")
    return {name: group[0] for name, group in groups.items()}


def place_of(name: str, facts: list[Fact]) -> str:
    """The empty cell where a name's value belongs, or else the table that lacks it."""
    table, column = facts[0].table, facts[0].column
    if table.shape == "matrix" and name in table.headings and column not in table.roles:
        return table.place(facts[0].row, table.headings.index(name))
    for side in table.all_of("part") + table.all_of("machine"):
        if name in (cells := table.grid.cells(table.body[:, side])):
            return table.place(cells.index(name), column)
    return table.grid.place


def first_use(name: str, tables: Iterable[Table]) -> str:
    """The first cell of some tables that names a machine or a work centre; nothing if none does."""
    for table in tables:
        for column in (*table.all_of("machine"), *table.all_of("centre"), *table.all_of("route")):
            is_route = table.roles[column] == "route"
            texts = table.grid.cells(table.body[:, column])
            if name in texts:
                return table.place(texts.index(name), column)
            if is_route and (rows := [row for row, text in enumerate(texts) if name in text]):
                return table.place(rows[0], column)
    return ""
