"""The commands. Scripts rely on them and their flags: add freely, and remove none.

Each has a module of its name, with `add_flags(command)` and `run(arguments)`. Only the one asked for is imported, so
that `moga --help` answers at once.
"""

import re
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from importlib import import_module

from moga_core.version import __version__

COMMANDS = {
    "solve": "Find the best cells.",
    "sweep": "Solve under several sets of weights.",
    "compare": "Score other methods and your own designs under the same fitness.",
    "advise": "Find the changes that would let more parts be made in one cell.",
    "floor": "Plan the floor, and work out what the change pays.",
    "rollout": "Say which cell to build first, and what each further one adds.",
    "lead-time": "Simulate how long an order takes, today and in cells.",
    "blocks": "Find the cells of highest grouping efficacy, their number being free.",
    "inspect": "Show how the files are read.",
    "app": "Start the dashboard. Further flags, such as --server.port 8600, go to Streamlit.",
}


def parsed(words: Sequence[str]) -> tuple[Namespace, list[str]]:
    """The arguments, and those that `moga app` passes on. Files may stand anywhere among the flags."""
    joined: list[str] = []
    for word in words:
        if joined[-1:] == ["--weights"] and re.match(r"-[\d.]", word):  # argparse would take it for a flag.
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    top = _parser(next((word for word in joined if not word.startswith("-")), ""))
    arguments, rest = top.parse_known_args(joined)
    if arguments.command == "app":
        return arguments, rest
    if any(word.startswith("-") for word in rest):
        top.error(f"unrecognized arguments: {' '.join(rest)}")
    arguments.files += rest
    arguments.words = joined
    return arguments, []


def _parser(wanted: str) -> ArgumentParser:
    top = ArgumentParser(prog="moga", description="Group a factory's machines into cells.", allow_abbrev=False)
    top.add_argument("--version", action="version", version=__version__)
    commands = top.add_subparsers(dest="command", required=True)
    for name, text in COMMANDS.items():
        command = commands.add_parser(name, help=text, description=text, allow_abbrev=False)
        if name == wanted != "app":
            module = import_module(f"moga_core.cli.{name.replace('-', '_')}")
            module.add_flags(command)
            command.set_defaults(run=module.run)
    return top
