"""`moga advise`: the changes that would give the plant better cells."""

import shlex
from argparse import ArgumentParser, Namespace
from dataclasses import fields, replace

from moga_core.analyses.advice import ADVICE, Rung, figures_text
from moga_core.analyses.advice.rungs import KINDS
from moga_core.cli.console import console_job, output_folder, print_json, write_files
from moga_core.cli.floor import add_money_flags, rates_of
from moga_core.cli.settings import add_settings, problem_of, solved
from moga_core.floor.rates import Rates

_NOT_PASSED_ON = ("--cells", "--weights", "--json", "--out", "--save-mapping")
_RATES = tuple(f"--{rate.name.replace('_', '-')}" for rate in fields(Rates))  # `moga solve` takes none.


def add_flags(command: ArgumentParser) -> None:
    add_settings(command, needs_cells=False)
    add_money_flags(command)


def run(arguments: Namespace) -> None:
    problem, folder = problem_of(arguments), output_folder(arguments.out)
    rates = rates_of(arguments)
    with console_job(arguments.workers) as job:
        study = solved(problem, arguments, job.part(0, 0.1))
        study = replace(study, rates=rates)
        advice = ADVICE.run(study, job.part(0.1, 1))
    write_files(study.with_answer(ADVICE, advice), folder)
    flags = [_flags(rung, advice.rungs[0], arguments) for rung in advice.rungs]
    if arguments.json:
        rungs = [_figures(rung) | {"flags": words} for rung, words in zip(advice.rungs, flags, strict=True)]
        print_json({"rungs": rungs, "conclusion": advice.conclusion(), "stopped": advice.stopped})
        return
    print(advice.conclusion())
    for place, (rung, words) in enumerate(zip(advice.rungs, flags, strict=True)):
        print(f"\n{place}. {KINDS[rung.kind]}: {rung.change}" if place else f"\n{rung.change}")
        print(f"  {figures_text(study, rung)}")
        print(f"  {shlex.join(['moga', 'solve', *arguments.files, *words])}")


def _figures(rung: Rung) -> dict[str, object]:
    return {key: value for key, value in vars(rung).items() if key not in ("rules", "weights")}


def _flags(rung: Rung, start: Rung, arguments: Namespace) -> list[str]:
    """The user's own flags, and those of all changes up to this rung."""
    rules, given = rung.rules, start.rules
    values = {"--cells": [str(rules.cells)]}
    if rung.weights != start.weights:
        values["--weights"] = [",".join(map(repr, rung.weights))]
    elif arguments.weights:
        values["--weights"] = [",".join(map(repr, arguments.weights[-1]))]
    if rules.max_size != given.max_size:
        values["--max-size"] = [str(rules.max_size)]
    if rules.max_lead_time != given.max_lead_time:
        values["--max-lead-time"] = [str(rules.max_lead_time)]
    own = _own_flags(arguments, (*_NOT_PASSED_ON, *_RATES, *values))
    values["--leave-out"] = list(rules.leave_out[len(given.leave_out) :])
    values["--interchangeable"] = [",".join(group) for group in rules.interchangeable[len(given.interchangeable) :]]
    values["--add"] = list(rules.add[len(given.add) :])
    words = []
    for flag, texts in values.items():
        for text in texts:
            words += [f"{flag}={text}"] if text.startswith("-") else [flag, text]
    return [*words, *own]


def _own_flags(arguments: Namespace, but: tuple[str, ...]) -> list[str]:
    kept, words = [], iter(arguments.words)
    for word in words:
        flag = word.partition("=")[0]
        if not flag.startswith("--") or flag == "--":
            continue
        given = [word]
        if word == flag and not isinstance(getattr(arguments, flag[2:].replace("-", "_"), None), bool):
            given.append(next(words))
        if flag not in but:
            kept += given
    return kept
