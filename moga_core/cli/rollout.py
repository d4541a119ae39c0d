"""`moga rollout`: which cell to build first, and what each further one adds."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from moga_core.analyses.rollout import ROLLOUT
from moga_core.analyses.rollout_section import assumptions, moves_table
from moga_core.cli.console import console_job, note, output_folder, print_json, print_section, print_table, write_files
from moga_core.cli.floor import add_floor_flags, places_json, problem_and_cells, rates_of, settings_of, study_of
from moga_core.designs.phases import Figures, Phase, Rollout
from moga_core.errors import InputError
from moga_core.floor.planning import refuse_too_many


def add_flags(command: ArgumentParser) -> None:
    add_floor_flags(command)
    command.add_argument("--capital", type=float, metavar="AMOUNT", help="the most that the advised phases may cost")


def run(arguments: Namespace) -> None:
    rates = rates_of(arguments)
    if not rates.has_handling:
        raise InputError("A roll-out is put in order by money. Give --cost-per-move or --cost-per-metre.")
    problem, cells = problem_and_cells(arguments)
    settings, folder = settings_of(arguments, problem), output_folder(arguments.out)
    refuse_too_many(len(problem.plant_with_bought.machines), settings)
    with console_job(arguments.workers) as job:
        study = study_of(problem, cells, arguments, job.part(0, 0.2))
        study = replace(study.with_rates(rates), floor=replace(settings, pins=()))
        rollout = ROLLOUT.run(study, job.part(0.2, 1))
    study = study.with_answer(ROLLOUT, rollout)
    notes = [f"The design breaks a rule. {broken}" for broken in study.design.broken]
    if settings.pins:
        notes.append("The roll-out does not use pins. Mark a machine as fixed to keep it where it is.")
    if rollout.phases:
        notes += rollout.phases[0].plan.notes
    for text in notes:
        note(text)
    write_files(study, folder)
    if arguments.json:
        print_json(_json(rollout) | {"notes": [*notes, *assumptions(study, rollout)]})
        return
    print_section(ROLLOUT.section(study, rollout))
    for number, phase in enumerate(rollout.advised_phases, 1):
        print(f"\nPhase {number}, {phase.name}: {', '.join(phase.machines)}")
        if phase.moves:
            print_table(moves_table(rollout, number))


def _json(rollout: Rollout) -> dict[str, object]:
    return {
        "phases": [_phase_json(phase) for phase in rollout.phases],
        "advised": rollout.advised,
        "options": [{"name": option.name} | _figures_json(option) for option in rollout.options],
        "first_step": rollout.first_step(),
        "capital": rollout.rates.capital,
        "today_is_assumed": any(phase.plan.is_today_assumed for phase in rollout.phases),
        "stopped": not rollout.is_complete,
    }


def _phase_json(phase: Phase) -> dict[str, object]:
    return {
        "cell": phase.cell,
        "cell_name": phase.name,
        "cost": phase.cost,
        **_figures_json(phase),
        "moves": [move._asdict() for move in phase.moves],
        "faults": list(phase.faults),
        "hall": phase.plan.hall,
        "places": places_json(phase.plan),
    }


def _figures_json(figures: Figures) -> dict[str, object]:
    names = ("one_off", "saving", "net_present_value", "payback_years", "lead_hours")
    return {name: getattr(figures, name) for name in names}
