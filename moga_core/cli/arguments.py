"""The command line's flags. Scripts rely on them: add freely, and remove none."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence
from fractions import Fraction
from typing import get_args

from moga_core.decide.topsis import Scaling
from moga_core.decide.weights import PAPER_SETS
from moga_core.examples import EXAMPLES
from moga_core.readers import ORIENTATIONS, ROLES, SHAPES, UNITS
from moga_core.solving import Method
from moga_core.version import __version__


def parsed(words: Sequence[str]) -> tuple[Namespace, list[str]]:
    """The arguments, and those that `moga app` passes on. Files may stand anywhere among the flags."""
    joined: list[str] = []
    for word in words:
        if joined[-1:] == ["--weights"] and re.match(r"-[\d.]", word):  # argparse would take it for a flag.
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    top = _parser()
    arguments, rest = top.parse_known_args(joined)
    if arguments.command == "app":
        return arguments, rest
    if any(word.startswith("-") for word in rest):
        top.error(f"unrecognized arguments: {' '.join(rest)}")
    arguments.files += rest
    return arguments, []


def _parser() -> ArgumentParser:
    top = ArgumentParser(prog="moga", description="Group a factory's machines into cells.", allow_abbrev=False)
    top.add_argument("--version", action="version", version=__version__)
    commands = top.add_subparsers(dest="command", required=True)

    def command(name: str, text: str) -> ArgumentParser:
        return commands.add_parser(name, help=text, description=text, allow_abbrev=False)

    solve = command("solve", "Find the best cells.")
    sweep = command("sweep", "Solve under several sets of weights.")
    compare = command("compare", "Score other methods and your own designs under the same fitness.")
    blocks = command("blocks", "Find the cells of highest grouping efficacy, their number being free.")
    inspect = command("inspect", "Show how the files are read.")
    command("app", "Start the dashboard. Further flags, such as --server.port 8600, go to Streamlit.")
    for each in (solve, sweep, compare, blocks, inspect):
        _add_reading(each)
    for each in (solve, sweep, compare):
        _add_rules(each)
        _add_solver(each)
        text = "for F1, F2 and F3, or one of the paper's sets I to IV"
        more = "; repeatable (default: all four sets)" if each is sweep else " (default: I, which is 0.6,0.3,0.1)"
        each.add_argument("--weights", type=_weights, action="append", metavar="A,B,C", help=text + more)
        each.add_argument("--out", metavar="DIR", help="write the CSVs, workbook, report and study here")
    sweep.add_argument("--grid", type=int, metavar="STEPS", help="every weighting in multiples of 1/STEPS")
    sweep.add_argument("--seeds", type=int, default=1, metavar="N", help="run each set with N seeds, from --seed")
    compare.add_argument(
        "--design",
        action="append",
        default=[],
        help='"1 1 2", "112", "M1,M2 | M3" or a machine,cell file; repeatable',
    )
    compare.add_argument("--take-in", action="store_true", help="add what our front lacks, and score again")
    blocks.add_argument("--seed", type=int, default=0)
    return top


def _add_reading(command: ArgumentParser) -> None:
    command.add_argument("files", nargs="*", metavar="FILE", help="routings, and any tables of volumes or machines")
    command.add_argument("--example", choices=EXAMPLES, help="a bundled plant, in place of files")
    command.add_argument("--json", action="store_true", help="print JSON")
    group = command.add_argument_group(
        "reading",
        "Where the reader's choice is wrong. Those up to --skip take TABLE:VALUE for one table alone.",
    )
    for flag, values in (
        ("--shape", ", ".join(SHAPES)),
        ("--orientation", ", ".join(ORIENTATIONS)),
        ("--header-row", "counted from 1; 0 for none"),
        ("--time-unit", ", ".join(UNITS)),
        ("--setup-unit", ", ".join(UNITS)),
        ("--available-unit", ", ".join(UNITS)),
    ):
        group.add_argument(flag, action="append", default=[], metavar="VALUE", help=values)
    group.add_argument("--column", action="append", default=[], metavar="ROLE=NAME", help=", ".join(ROLES))
    group.add_argument("--skip", action="append", default=[], metavar="TABLE", help="pass over a table")
    group.add_argument("--encoding", help="such as utf-8, cp1252, cp949, cp932 or gbk")
    group.add_argument("--separator", help="one character, or 'tab'")
    group.add_argument("--decimal", metavar="MARK", help="'.' or ','")
    group.add_argument("--batch-size", type=float, metavar="N", help="spreads set-up times")
    group.add_argument("--volume", action="append", default=[], metavar="PART=N", help="settles a part's volume")


def _add_rules(command: ArgumentParser) -> None:
    group = command.add_argument_group("rules")
    group.add_argument("--cells", type=int, required=True, metavar="K", help="the number of cells")
    group.add_argument("--min-size", type=int, metavar="N", help="least machines in a cell (default: 2 if possible)")
    group.add_argument("--max-size", type=int, metavar="N", help="most (default: 1.5 times the average)")
    for flag, text in (
        ("--together", "machines that must share a cell"),
        ("--apart", "machines that must not"),
        ("--leave-out", "shared stations, in no cell"),
        ("--fixed", "machines that stay in today's cell"),
    ):
        group.add_argument(flag, action="append", default=[], metavar="A,B", help=f"{text}; repeatable")
    group.add_argument("--current", metavar="FILE", help="today's layout, as machine,cell")
    group.add_argument("--max-relocations", type=int, metavar="N", help="move at most N machines")
    group.add_argument("--moves", choices=("cells", "route"), default="cells", help="how F1 is counted")


def _add_solver(command: ArgumentParser) -> None:
    group = command.add_argument_group("solver")
    group.add_argument("--method", choices=get_args(Method), default="auto")
    group.add_argument("--seed", type=int, default=0)
    group.add_argument("--seconds", type=float, help="search this long; the answer then depends on the computer")
    group.add_argument("--effort", type=float, default=1.0, help="times the default work of a search")
    group.add_argument("--workers", type=int, metavar="N", help="threads (default: all cores)")
    group.add_argument("--scaling", choices=get_args(Scaling), default="range")
    group = command.add_argument_group("the paper's algorithm")
    group.add_argument("--population", type=int, metavar="N", help="default: 30")
    group.add_argument("--generations", type=int, metavar="N", help="default: 2000 up to 7 machines, else 5000")
    group.add_argument("--crossover", type=float, metavar="CHANCE", help="default: 0.7")
    group.add_argument("--mutation", type=float, metavar="CHANCE", help="default: 0.01")
    group.add_argument("--front-share", type=float, metavar="SHARE", help="default: 0.6")


def _weights(text: str) -> tuple[float, ...]:
    if text.upper() in PAPER_SETS:
        return PAPER_SETS[text.upper()]
    try:
        return tuple(float(Fraction(part)) if "/" in part else float(part) for part in text.split(","))
    except (ValueError, ArithmeticError):
        raise ArgumentTypeError(f"'{text}' is not three numbers, such as 0.6,0.3,0.1") from None
