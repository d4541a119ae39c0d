"""`moga floor`: where the machines stand, and what the change pays."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import asdict, fields, replace

import pandas as pd

from moga_core.analyses.budget_curve import BUDGET_CURVE, budget_curve
from moga_core.analyses.floor import counts_stock, money_pieces, move_pieces, study_money
from moga_core.analyses.lead_time import LEAD_TIME
from moga_core.analyses.money_budgets import PricedBudgets, priced_budgets
from moga_core.analyses.protocol import answered
from moga_core.cli.console import console_job, note, output_folder, print_json, print_section, print_table, write_files
from moga_core.cli.settings import add_settings, given_design, problem_of, solved
from moga_core.designs import money_words
from moga_core.designs.floor_plan import plan_grouping
from moga_core.designs.grouping import Grouping
from moga_core.designs.money import Money
from moga_core.designs.pricing import money_of
from moga_core.engines.job import Job
from moga_core.errors import InputError
from moga_core.floor.faults import size_of
from moga_core.floor.plan import FloorPlan
from moga_core.floor.planning import refuse_too_many
from moga_core.floor.rates import Rates, handling_rates
from moga_core.floor.settings import FLOOR_NAMES, FloorSettings, Position
from moga_core.model.labels import labels_of
from moga_core.model.problem import Problem
from moga_core.sections import Section, Text
from moga_core.studies.study import Study


def add_flags(command: ArgumentParser) -> None:
    add_floor_flags(command)
    command.add_argument("--budgets", action="store_true", help="price each limit on the machines that change cell")


def add_floor_flags(command: ArgumentParser) -> None:
    """Those that `moga rollout` takes too."""
    add_settings(command, needs_cells=False)
    command.add_argument("--design", help='plan these cells: "1 1 2", "M1,M2 | M3" or a machine,cell file')
    group = command.add_argument_group("floor, in metres")
    group.add_argument("--floor", choices=FLOOR_NAMES, help="default: today, where positions are known")
    group.add_argument("--hall", type=_hall, metavar="40x25", help="width and depth")
    group.add_argument("--aisle", type=float, default=FloorSettings.aisle, help="on a clear floor (default: 3)")
    reach = "a trip across a gap of at most this is handed over, and any other is carried (default: 4)"
    group.add_argument("--reach", type=float, default=FloorSettings.reach, help=reach)
    for flag, kind, shape, text in (
        ("--free-place", _point, "X,Y", "a place that is empty today"),
        ("--pin", _pin, "NAME=X,Y", "hold a machine there; add ,turned to turn it"),
    ):
        group.add_argument(flag, type=kind, action="append", default=[], metavar=shape, help=f"{text}; repeatable")
    add_money_flags(command)


def add_money_flags(command: ArgumentParser) -> None:
    """Those that `rates_of` reads."""
    group = command.add_argument_group("money")
    for flag, shape, text in (
        ("--cost-per-move", "AMOUNT", "of a trip that is carried"),
        ("--cost-per-metre", "AMOUNT", "of a metre of travel"),
        ("--moving-cost", "AMOUNT", "of each machine for which the files give none; 0 makes all moving free"),
        ("--price", "AMOUNT", "of each bought machine for which the files give none"),
        ("--piece-value", "AMOUNT", "of a piece in progress, for each part for which the files give none"),
        ("--carrying-rate", "SHARE", "what stock costs a year, as a share of its value, such as 0.2"),
        ("--periods-a-year", "N", "52 if the volumes are a week's (default: what the files say)"),
        ("--discount", "SHARE", "a year (default: 0.08)"),
        ("--hourly-cost", "AMOUNT", "of handling: it gives the hours saved and, with the next two, both rates"),
        ("--handling-minutes", "N", "to load and unload, for one trip"),
        ("--speed", "N", "in metres a minute"),
    ):
        group.add_argument(flag, type=_share if shape == "SHARE" else float, metavar=shape, help=text)
    group.add_argument("--years", type=int, metavar="N", help="of savings in the net present value (default: 5)")
    group.add_argument("--currency", metavar="LABEL", help="such as EUR")


def run(arguments: Namespace) -> None:
    rates = rates_of(arguments)
    problem, cells = problem_and_cells(arguments)
    settings, folder = settings_of(arguments, problem), output_folder(arguments.out)
    refuse_too_many(len(problem.plant_with_bought.machines), settings)
    needs_study = folder or arguments.budgets or rates.carrying_rate is not None
    study, budgets = None, None
    with console_job(arguments.workers) as job:
        if cells is None or needs_study or problem.needs_allocation(labels_of(cells)):
            study = study_of(problem, cells, arguments, job.part(0, 0.4))
        grouping = study.grouping if study else Grouping(problem, labels_of(cells or ()))
        for broken in problem.broken_rules(grouping.labels):
            note(f"The design breaks a rule. {broken}")
        if not arguments.json:  # At once, so that the cells are there even if no floor can be planned.
            _print_cells(grouping)
        end = 0.5 if arguments.budgets else 0.9
        plan = plan_grouping(grouping, settings, rates, job.part(0.4, end))
        if study is not None:
            study = study.with_rates(rates).with_plan(plan)
            if arguments.budgets:
                curve = budget_curve(study.result, study.weights, study.solver, job.part(end, 0.7))
                study = study.with_answer(BUDGET_CURVE, curve)
                budgets = priced_budgets(study.result, curve, rates, settings, job.part(0.7, 0.9))
            if counts_stock(study):
                study = answered(study, LEAD_TIME, job.part(0.9, 1))
    money = (study and study_money(study)) or money_of(plan, rates)
    notes = [*plan.notes, *money_words.routing_notes(plan)]
    if rates.has_handling or rates.carrying_rate is not None or rates.piece_value is not None:
        notes += money.missing
    for text in (*notes, *(fault.text for fault in plan.faults)):
        note(text)
    if study is not None:
        write_files(study, folder)
    if arguments.json:
        print_json(_plan_json(plan) | {"notes": notes} | _money_json(plan, money, budgets))
    else:
        _print(plan, money, budgets)


def problem_and_cells(arguments: Namespace) -> tuple[Problem, tuple[int, ...] | None]:
    """The cells are None where they are to be solved for."""
    if arguments.design is None:
        if arguments.cells is None:
            raise InputError("Give the number of cells with --cells, or the cells themselves with --design.")
        problem = problem_of(arguments)
        if problem.cells == 1:
            return problem, (1,) * problem.size
        return problem, None
    if arguments.cells is not None:
        problem = problem_of(arguments)
        return problem, given_design(problem, arguments.design, 1).cells
    problem = problem_of(Namespace(**vars(arguments) | {"cells": 1}))
    cells = given_design(problem, arguments.design, 1).cells
    return Problem(problem.given_plant, replace(problem.rules, cells=max(cells)), flow=problem.flow), cells


def study_of(problem: Problem, cells: tuple[int, ...] | None, arguments: Namespace, job: Job) -> Study:
    study = solved(problem, arguments, job)
    return study if cells is None else study.choosing(study.result.score(cells, study.weights))


def settings_of(arguments: Namespace, problem: Problem) -> FloorSettings:
    shop = problem.plant_with_bought
    return FloorSettings(
        floor=arguments.floor,
        hall=arguments.hall,
        aisle=arguments.aisle,
        free_places=arguments.free_place,
        pins=[pin._replace(machine=shop.machines[shop.machine_index(pin.machine, "--pin")]) for pin in arguments.pin],
        seed=arguments.seed,
        reach=arguments.reach,
    )


def rates_of(arguments: Namespace) -> Rates:
    """A handling rate that is given wins over one that is worked out."""
    flags = {field.name: getattr(arguments, field.name, None) for field in fields(Rates)}
    given = {name: value for name, value in flags.items() if value is not None}
    helpers = (arguments.hourly_cost, arguments.handling_minutes, arguments.speed)
    if None not in helpers:
        given = dict(zip(("cost_per_move", "cost_per_metre"), handling_rates(*helpers), strict=True)) | given
    elif helpers[1:] != (None, None):
        raise InputError("Give --hourly-cost, --handling-minutes and --speed together: the rates need all three.")
    return Rates(**given)


def places_json(plan: FloorPlan) -> list[dict[str, object]]:
    """A place's `cell` is a number from 1, as in the other commands."""
    numbers = dict(zip(plan.shop.machines, (plan.cells.labels + 1).tolist(), strict=True))
    return [
        {key: value for key, value in asdict(place).items() if key != "slot"}
        | {"cell": numbers[place.machine] or None, "cell_name": place.cell}
        for place in plan.places
    ]


def _plan_json(plan: FloorPlan) -> dict[str, object]:
    today = plan.shop.today_handling
    return {
        "floor": plan.floor,
        "hall": plan.hall,
        "places": places_json(plan),
        "move_order": [move._asdict() for move in plan.move_order],
        "reach": plan.settings.reach,
        "carried_trips": plan.carried_trips,
        "today_carried_trips": None if today is None else today.carried_trips,
        "today_is_assumed": plan.is_today_assumed,
        "assumed_today_travel": today.travel if today and plan.is_today_assumed else None,
        "travel": plan.travel,
        "today_travel": plan.today_travel,
        "offset": plan.shop.offset.tolist(),
        "to_scale": plan.to_scale,
        "move_list": [name for name, listed in zip(plan.shop.machines, plan.shop.relocated, strict=True) if listed],
        "faults": [fault._asdict() for fault in plan.faults],
        "seed": plan.settings.seed,
        "stopped": plan.layout.stopped,
    }


def _figures_json(money: Money) -> dict[str, object] | None:
    if money.saving is None:
        return None
    names = ["saving", "one_off", "payback_years", "net_present_value", "cautious_payback_years", "periods_a_year"]
    names += ["today_handling", "handling", "hours_saved"]
    terms = {"years": money.rates.years, "discount": money.rates.discount, "currency": money.rates.currency}
    costs = {"costs": [cost._asdict() for cost in money.costs], "saving_parts": money.saving_parts._asdict()}
    return {name: getattr(money, name) for name in names} | terms | costs


def _money_json(plan: FloorPlan, money: Money, budgets: PricedBudgets | None) -> dict[str, object]:
    shown: dict[str, object] = {
        "money": _figures_json(money),
        "break_even": money.break_even,
        "trips_between_cells": money.trips,
        "today_trips_between_cells": money.today_trips,
        "agreement": money_words.agreement(plan),
    }
    if budgets is not None:
        shown["budgets"] = [step._asdict() | {"money": _figures_json(step.money)} for step in budgets.steps]
        shown["best_budget"] = None if budgets.best is None else budgets.best.budget
    return shown


def _print_cells(grouping: Grouping) -> None:
    machines = grouping.problem.cell_plant.machines
    for cell in grouping.cells:
        print(f"{grouping.title(cell.label)}: {', '.join(machines[i] for i in cell.machines)}")


def _print(plan: FloorPlan, money: Money, budgets: PricedBudgets | None) -> None:
    print(f"\n{FLOOR_NAMES[plan.floor]}, in a hall of {size_of(plan.hall)}:")
    rows = [
        {"Machine": place.machine, "Cell": place.cell or "shared"}
        | {side: f"{getattr(place, side):.2f}" for side in ("x", "y", "width", "depth")}
        | {"Change": ", ".join(mark for mark in ("moved", "bought", "turned", "fixed") if getattr(place, mark))}
        for place in plan.places
    ]
    print_table(pd.DataFrame(rows))
    print()
    outcome = [Text(money_words.headline(money) or ""), Text(money_words.travel_sentence(plan))]
    print_section(Section("", [*move_pieces(plan, money), *outcome, *money_pieces(plan, money)]))
    if budgets is not None:
        print(f"\n{budgets.conclusion()}")
        for budget, _, priced in budgets.steps:
            if priced.net_present_value is not None:
                value = money_words.amount(priced.net_present_value, priced.rates.currency)
                print(f"At most {budget}: net present value {value}. {money_words.headline(priced)}")


def _share(text: str) -> float:
    """0.08 or 8%."""
    try:
        return float(text[:-1]) / 100 if text.endswith("%") else float(text)
    except ValueError:
        raise ArgumentTypeError(f"'{text}' is not a share, such as 0.08") from None


def _hall(text: str) -> tuple[float, float]:
    return _two_numbers(re.split("[x×*]", text.lower().replace("m", "")), text, "a width and a depth, such as 40x25")


def _point(text: str) -> tuple[float, float]:
    return _two_numbers(text.split(","), text, "an x and a y, such as 12.5,8")


def _pin(text: str) -> Position:
    machine, _, where = text.rpartition("=")
    point = where.removesuffix(",turned")
    wanted = "a machine and its place, such as Saw=12.5,8"
    return Position(machine, *_two_numbers(point.split(",") if machine else [], text, wanted), point != where)


def _two_numbers(words: list[str], text: str, wanted: str) -> tuple[float, float]:
    try:
        first, second = map(float, words)
    except ValueError:
        raise ArgumentTypeError(f"'{text}' is not {wanted}") from None
    return first, second
