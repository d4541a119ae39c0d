"""Lead times in sentences."""

import math
from typing import NamedTuple

import numpy as np

from moga_core.designs.lead_time import LeadTimes, real_hours
from moga_core.designs.units import a_period
from moga_core.flow.batches import is_on_calendar
from moga_core.flow.lead_time import LeadTime
from moga_core.model.flow_settings import FlowSettings
from moga_core.model.orders import Orders
from moga_core.model.problem import Problem
from moga_core.words import count, listing, number, percent

_MEASURABLE_LOAD = 0.97


class Unit(NamedTuple):
    """The unit in which lead times are shown together."""

    name: str
    hours: float

    def figure(self, hours: float) -> str:
        """To a tenth, which is about what the margin allows."""
        amount = hours / self.hours
        if amount < 10:
            return number(amount, 2)
        return number(amount, 3)

    def text(self, hours: float) -> str:
        figure = self.figure(hours)
        if figure == "1":
            return f"1 {self.name.removesuffix('s')}"
        return f"{figure} {self.name}"


HOURS = Unit("hours", 1.0)


def unit_for(hours: float, settings: FlowSettings) -> Unit:
    """Days, where their length is known and there is one at least."""
    if settings.hours_a_day is not None and hours >= settings.hours_a_day:
        return Unit("days", settings.hours_a_day)
    return HOURS


def unit_of(times: LeadTimes) -> Unit:
    longest = max(times.with_unexplained(side) or 0.0 for side in (times.today, times.design))
    return unit_for(longest, times.settings)


def headline(times: LeadTimes) -> str:
    """Whether the cells are quicker; or the break-even, where the move wait is not known."""
    today, design = times.with_unexplained(times.today), times.with_unexplained(times.design)
    unit = unit_of(times)
    if today is None or design is None:
        return _without_figures(times, today, design)
    if times.today == times.design:
        return f"An order takes {unit.text(today)}{_left_out(times)}, today and in these cells alike."
    figures = _figures(times)
    if times.settings.move_wait is None:
        return _without_move_wait(times, figures)
    if times.standing == "about as quick" or abs(design / today - 1) < 0.01:
        return f"The cells are about as quick as today: an {figures}."
    if times.standing == "quicker":
        return f"An {figures}, with {percent(1 - design / today)} less work in progress."
    return f"The cells are slower: an {figures}, with {design / today - 1:,.0%} more work in progress."


def what_would_help(times: LeadTimes) -> str:
    """What would make a slower design as quick as today. For a quicker one, the move wait on which that rests.

    Where the two cannot be compared, the demand at which they can.
    """
    wait, saving = times.break_even_move_wait, times.break_even_setup_saving
    if times.standing == "quicker" and wait and times.settings.move_wait is not None:
        return f"The cells stay quicker as long as a batch now waits over {HOURS.text(wait)} for each move."
    if times.standing == "unknown":
        busiest = max(queue.load for side in (times.today, times.design) for queue in side.queues)
        demand = math.floor(100 * times.settings.demand * _MEASURABLE_LOAD / max(busiest, _MEASURABLE_LOAD))
        if 1 <= demand < 100 * times.settings.demand:
            return f"To compare the two, set the demand to {demand}%, at which both have time to spare."
    if times.standing != "slower":
        return ""
    ways = []
    if wait and times.settings.move_wait is not None:
        ways.append(f"if a batch waited {HOURS.text(wait)} for each move")
    if saving is not None:
        ways.append(f"if a batch that follows its own family saved {saving:.0%} of its set-up")
    limit = "A limit on lead time, under Quicker designs, seeks cells that keep busy work centres together."
    if ways:
        return f"These cells would be as quick as today {', or '.join(ways)}. {limit}"
    if wait:
        return f"Without waits for moves, an {_figures(times)}. {limit}"
    return f"No move wait or set-up saving would make these cells as quick as today. {limit}"


def margins(times: LeadTimes) -> str:
    """A warning, where a margin is wider than 3%."""
    sentences = []
    for name, side in (("today's shop", times.today), ("the design", times.design)):
        if side.is_rough and side.hours and side.margin:
            busiest = max(side.queues, key=lambda queue: queue.load)
            sentences.append(
                f"The lead time of {name} is known only to within {side.margin / side.hours:.0%}, since long queues "
                f"settle slowly. Its busiest pool is {busiest.name}, at {_load(busiest.load)}."
            )
    return " ".join(sentences)


def one_cell_caveat(problem: Problem, times: LeadTimes) -> str:
    """The model knows no distances, so it credits a shop that is only called one cell with all its move waits."""
    if problem.cells > 1 or times.design.moves >= times.today.moves:
        return ""
    return (
        "These figures take the whole shop for one cell, in which no batch waits for a move. Calling it so saves "
        "nothing: they hold only if one team really runs every machine and hands work straight on."
    )


def against_the_record(problem: Problem, settings: FlowSettings, times: LeadTimes) -> str:
    """The real lead time beside the model's. `settings` are the user's own."""
    plant, real = problem.given_plant, real_hours(problem.given_plant, settings)
    if real is None:
        return ""
    unit, orders = unit_for(real, times.settings), plant.orders
    text = f"You say that an order really takes {unit.text(real)}."
    if settings.real_lead_time is None and orders is not None:
        text = (
            f"{_log_orders(orders)} {_counted(orders, is_on_calendar(plant, settings))}, they took {unit.text(real)}."
        )
    rest = times.unexplained_hours
    if rest is None:
        return text
    if rest < 0:
        return (
            f"{text} The model gives today's shop longer, {unit.text(real - rest)}, so check the batch sizes, the "
            "working hours and the move wait."
        )
    return (
        f"{text} The model explains {unit.text(real - rest)}. The other {unit.text(rest)} are unexplained, and are "
        "added to today and to the design alike, since nothing shows that cells remove them."
    )


def assumptions(problem: Problem, settings: FlowSettings, times: LeadTimes) -> list[str]:
    """What the figures rest on, beyond the plant's files. `settings` are the user's own."""
    plant, used = problem.given_plant, times.settings
    notes = ["Today's shop and the design are simulated under the same rules, with batches released at random."]
    if problem.today is None:
        notes.append("Today's cells are not known, so each work centre is taken as a department.")
    notes.append(_clock(problem, settings, used))
    notes.append(_batch_sizes(problem, settings, used))
    if plant.setup_times is None:
        notes.append("The plant gives no set-up times.")
    if settings.move_wait is None:
        notes.append("The wait for a move is not known, and is left out.")
    else:
        notes.append(f"A batch waits {HOURS.text(settings.move_wait)} on its way to another cell or a shared station.")
    notes.append(f"One team runs at most {count(used.team_size, 'machine')}, so a move in a larger group waits too.")
    if settings.overlap and (plant.transfer_batches is None or np.isnan(plant.transfer_batches).any()):
        notes.append("Where a part has no transfer batch, its pieces are handed on one at a time.")
    if problem.rules.add:
        notes.append("Only the design has the machines to buy. They would shorten today's queues too.")
    if plant.alternatives is not None:
        notes.append("Today's work is taken to run on its primary machines.")
    return [note for note in notes if note]


def levers(settings: FlowSettings) -> str:
    """The levers that are set, which a reader of the figures must know."""
    changes = []
    if settings.setup_saving:
        changes.append(f"a set-up saving of {settings.setup_saving:.0%}")
    if settings.batch_scale != 1:
        changes.append(f"batches at {settings.batch_scale:,.0%} of their size")
    if settings.overlap:
        changes.append("overlap inside cells")
    if settings.demand != 1:
        changes.append(f"demand at {settings.demand:,.0%}")
    if not changes:
        return ""
    return f"Both figures are with {listing(changes)}."


def no_figure(side: LeadTime) -> str:
    """Why a layout has no lead time, as a clause."""
    if side.unsettled is not None:
        queue = side.unsettled
        return f"{queue.name} is loaded to {_load(queue.load)}, and its queue settles too slowly to be measured"
    if not side.overloaded:
        return "its queues settle too slowly to be measured"
    first, *others = side.overloaded
    if not others:
        return f"{first.name} is loaded to {_load(first.load)}, so its queue grows without end"
    loaded = listing((f"{queue.name} at {_load(queue.load)}" for queue in side.overloaded), 3)
    return f"the queues grow without end at {loaded}"


def _figures(times: LeadTimes) -> str:
    unit = unit_of(times)
    today, design = (times.with_unexplained(side) or 0.0 for side in (times.today, times.design))
    return f"order takes {unit.text(today)} today and {unit.figure(design)} in cells"


def _left_out(times: LeadTimes) -> str:
    if times.settings.move_wait is None:
        return " without its waits for moves"
    return ""


def _without_figures(times: LeadTimes, today: float | None, design: float | None) -> str:
    unit, left_out = unit_of(times), _left_out(times)
    if today is not None:
        text = f"The cells have no lead time: {no_figure(times.design)}."
        return f"{text} Today an order takes {unit.text(today)}{left_out}."
    text = f"Today's shop has no lead time: {no_figure(times.today)}."
    if design is not None:
        return f"In cells an order takes {unit.text(design)}{left_out}. {text}"
    if no_figure(times.today) == no_figure(times.design):
        return f"Neither today's shop nor the cells have a lead time: {no_figure(times.today)}."
    return f"{text} Nor have the cells: {no_figure(times.design)}."


def _without_move_wait(times: LeadTimes, figures: str) -> str:
    wait, figures = times.break_even_move_wait, f"Without waits for moves, an {figures}."
    if wait is None:
        if times.standing == "slower":
            return f"The cells are slower, however long a move takes, since they save no moves. {figures}"
        return f"The cells save no moves, so a longer wait for each does not favour them. {figures}"
    if times.standing == "slower":
        return f"The cells are quicker if a batch now waits over {HOURS.text(wait)} for each move between departments."
    if times.standing == "quicker":
        return f"The cells are quicker, however long a batch now waits for each move. {figures}"
    moves, saved = times.today.moves, times.today.moves - times.design.moves
    return (
        f"The cells are quicker only by the waits that they save. An average order now waits for {number(moves, 2)} "
        f"moves, and they save {number(saved, 2)} of those."
    )


def _log_orders(orders: Orders) -> str:
    mean = float(orders.lead_times.mean())
    unit = unit_for(mean, FlowSettings(hours_a_day=24))
    text = f"The log's {count(len(orders.names), 'order')} took {unit.text(mean)} on average"
    if np.isnan(orders.work).any():
        return f"{text}."
    return f"{text}, of which {unit.figure(float(orders.work.mean()))} were reported work."


def _counted(orders: Orders, is_calendar: bool) -> str:
    ways = ["by their pieces"]
    if not is_calendar:
        ways.append("in working time")
    if orders.cut_off.any() and not orders.cut_off.all():
        ways.append(f"without the {int(orders.cut_off.sum()):,} that the log's first or last day may cut off")
    return f"Counted {listing(ways)}"


def _clock(problem: Problem, settings: FlowSettings, used: FlowSettings) -> str:
    plant, hours = problem.given_plant, number(used.hours_a_period or 0.0)
    if is_on_calendar(plant, settings):
        return f"Times are calendar time, and the machines are taken to be there for all {hours} hours of the log."
    if used.hours_a_day is None:
        return f"Times are working hours, {hours} {a_period(plant)}."
    return f"Times are working time, {hours} hours {a_period(plant)} and {number(used.hours_a_day)} a day."


def _batch_sizes(problem: Problem, settings: FlowSettings, used: FlowSettings) -> str:
    plant, size = problem.given_plant, number(used.batch_size or 0.0)
    if plant.batch_sizes is not None and not np.isnan(plant.batch_sizes).any():
        return ""
    if settings.batch_size is not None:
        return f"Parts without a batch size of their own are made in batches of {size}."
    return f"Where no batch size is given, {size} is assumed: a quarter of the median part's volume, and at least 1."


def _load(load: float) -> str:
    """Never rounded up to 100%."""
    if 0.99 <= load < 1 - 1e-9:
        return f"{min(load, 0.9999) * 100:.2f}".rstrip("0").rstrip(".") + "%"
    return f"{load:,.0%}"
