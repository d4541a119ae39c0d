"""`moga lead-time`: how long an order takes, today and in cells."""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict, replace
from typing import Any

from moga_core.analyses.lead_time import BATCH_CURVE, DEMAND_CURVE, LEAD_TIME, TRADE_OFF
from moga_core.analyses.protocol import Analysis, answered
from moga_core.cli.console import console_job, note, output_folder, print_json, print_section, print_table, write_files
from moga_core.cli.floor import problem_and_cells, study_of
from moga_core.cli.flow_flags import settings_of
from moga_core.cli.json_output import solve_json
from moga_core.cli.settings import add_settings
from moga_core.designs import allocation_words, lead_time_words
from moga_core.designs.lead_time import LeadTimes, real_hours, why_no_lead_time
from moga_core.errors import InputError
from moga_core.flow.lead_time import LeadTime
from moga_core.studies.study import Study
from moga_core.words import percent


def add_flags(command: ArgumentParser) -> None:
    add_settings(command, needs_cells=False)
    command.add_argument("--design", help='simulate these cells: "1 1 2", "M1,M2 | M3" or a machine,cell file')
    command.add_argument("--curves", action="store_true", help="also try other demands, and other batch sizes")
    text = "also find the designs from the quickest to that with the fewest moves"
    command.add_argument("--trade-off", action="store_true", help=text)


def run(arguments: Namespace) -> None:
    settings = settings_of(arguments)
    problem, cells = problem_and_cells(arguments)
    if why := why_no_lead_time(problem.given_plant, settings):
        raise InputError(f"{why} (`moga lead-time --help` lists --time-unit and --hours-a-period.)")
    folder = output_folder(arguments.out)
    further: list[Analysis[Any]] = []
    if arguments.curves:
        further += [DEMAND_CURVE, BATCH_CURVE]
    if arguments.trade_off:
        further.append(TRADE_OFF)
    with console_job(arguments.workers) as job:
        study = replace(study_of(problem, cells, arguments, job.part(0, 0.5)), flow=settings)
        share = 0.5 / (len(further) + 1)
        for done, analysis in enumerate([LEAD_TIME, *further]):
            study = answered(study, analysis, job.part(0.5 + done * share, 0.5 + (done + 1) * share))
    for broken in study.design.broken:
        note(f"The design breaks a rule. {broken}")
    write_files(study, folder)
    if arguments.json:
        print_json(_json(study))
    else:
        _print(study, further)


def _print(study: Study, further: list[Analysis[Any]]) -> None:
    grouping, answer = study.grouping, study.answer(LEAD_TIME)
    assert answer is not None
    for cell in grouping.cells:
        print(f"{cell.name}: {'; '.join(allocation_words.pool_text(grouping, pool) for pool in grouping.pools(cell))}")
    print(f"Made in one cell: {percent(grouping.in_one_cell)} of the volume.\n")
    print_section(LEAD_TIME.section(study, answer), details=True)
    for analysis in further:
        section = analysis.section(study, study.answer(analysis))
        print(f"\n{section.title}")
        print_section(section)
        for table in section.tables():
            if table.for_files_only:
                print_table(table.make())


def _json(study: Study) -> dict[str, object]:
    answer = study.answer(LEAD_TIME)
    assert answer is not None
    shown = _times_json(study, answer.times)
    for key, curve in (("by_demand", study.answer(DEMAND_CURVE)), ("by_batch_scale", study.answer(BATCH_CURVE))):
        if curve is not None:
            shown[key] = [point._asdict() for point in curve]
    if found := study.answer(TRADE_OFF):
        keys = ("cells", "in_one_cell", "moves", "hours", "margin")
        shown["trade_off"] = [{key: getattr(each, key) for key in keys} for each in found]
    return solve_json(study) | {"lead_time": shown}


def _times_json(study: Study, times: LeadTimes) -> dict[str, object]:
    simulated = [times.design]
    if times.today is not times.design:
        simulated.append(times.today)
    return {
        "today": _side_json(times.today),
        "design": _side_json(times.design),
        "break_even_move_wait": times.break_even_move_wait,
        "break_even_setup_saving": times.break_even_setup_saving,
        "share_of_today": times.ratio,
        "real_hours": real_hours(study.result.problem.given_plant, study.flow),
        "unexplained_hours": times.unexplained_hours,
        "headline": lead_time_words.headline(times),
        "settings": asdict(times.settings),
        "steps": sum(side.steps for side in simulated),
        "seconds": sum(side.seconds for side in simulated),
    }


def _side_json(side: LeadTime) -> dict[str, object]:
    split = None
    if side.split is not None:
        split = side.split._asdict()
    return {
        "hours": side.hours,
        "margin": side.margin,
        "p90_hours": side.p90_hours,
        "pieces_in_progress": side.pieces_in_progress,
        "split": split,
        "moves": side.moves,
        "overloaded": [queue.name for queue in side.overloaded],
        "unsettled": side.unsettled and side.unsettled.name,
    }
