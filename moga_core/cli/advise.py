"""`moga advise`: the changes that would let more parts be made in one cell."""

import shlex
from argparse import ArgumentParser, Namespace

from moga_core.analyses.advice import KINDS, Rung, ladder
from moga_core.cli.console import console_job, output_folder, print_json, write_files
from moga_core.cli.settings import add_settings, problem_of, solved
from moga_core.words import number, percent

_NOT_PASSED_ON = ("--cells", "--weights", "--json", "--out", "--save-mapping")


def add_flags(command: ArgumentParser) -> None:
    add_settings(command, needs_cells=False)


def run(arguments: Namespace) -> None:
    problem, folder = problem_of(arguments), output_folder(arguments.out)
    with console_job(arguments.workers) as job:
        study = solved(problem, arguments, (arguments.weights or [None])[-1], job.part(0, 0.1))
        advice = ladder(study.result, study.weights, study.solver, job.part(0.1, 1))
    write_files(study, folder)
    flags = [_flags(rung, advice.rungs[0], arguments) for rung in advice.rungs]
    if arguments.json:
        keys = ("change", "kind", "moves", "in_one_cell", "shared_trips", "weak")
        rungs = [
            {key: getattr(rung, key) for key in keys} | {"flags": words}
            for rung, words in zip(advice.rungs, flags, strict=True)
        ]
        print_json({"rungs": rungs, "conclusion": advice.conclusion(), "stopped": advice.stopped})
        return
    print(advice.conclusion())
    for place, (rung, words) in enumerate(zip(advice.rungs, flags, strict=True)):
        print(f"\n{place}. {KINDS[rung.kind]}: {rung.change}" if place else f"\n{rung.change}")
        trips = f", and {number(rung.shared_trips)} trips to shared stations" * bool(rung.rules.leave_out)
        print(f"  {percent(rung.in_one_cell)} in one cell{' (weak)' * rung.weak}; {number(rung.moves)} moves{trips}")
        print(f"  {shlex.join(['moga', 'solve', *arguments.files, *words])}")


def _flags(rung: Rung, start: Rung, arguments: Namespace) -> list[str]:
    """The user's own flags, and those of all changes up to this rung."""
    rules, given = rung.rules, start.rules
    weights = rung.weights if rung.weights != start.weights else (arguments.weights or [None])[-1]
    values = [
        ("--cells", str(rules.cells)),
        *([("--weights", ",".join(map(repr, weights)))] if weights else []),
        *(("--leave-out", name) for name in rules.leave_out[len(given.leave_out) :]),
        *(("--interchangeable", ",".join(group)) for group in rules.interchangeable[len(given.interchangeable) :]),
        *(("--add", name) for name in rules.add[len(given.add) :]),
    ]
    added = [word for flag, text in values for word in ([f"{flag}={text}"] if text.startswith("-") else [flag, text])]
    return [*added, *_own_flags(arguments)]


def _own_flags(arguments: Namespace) -> list[str]:
    kept, words = [], iter(arguments.words)
    for word in words:
        flag = word.partition("=")[0]
        if flag.startswith("--") and flag != "--":
            is_whole = word != flag or isinstance(getattr(arguments, flag[2:].replace("-", "_"), None), bool)
            given = [word] if is_whole else [word, next(words)]
            kept += [] if flag in _NOT_PASSED_ON else given
    return kept
