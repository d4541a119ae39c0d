"""The floor and the money in plain sentences."""

import math
from dataclasses import replace

from moga_core.designs.money import BREAK_EVEN_YEARS, Money
from moga_core.designs.pricing import money_without_moving
from moga_core.designs.units import a_period
from moga_core.floor.plan import FloorPlan
from moga_core.floor.routing import USUAL_LOAD
from moga_core.words import count, listing, number

_ASSUMED = "This rests on an assumed floor for today, as positions are not given."


def amount(value: float, currency: str = "") -> str:
    """'41,000', '€41,000' or '41,000 EUR'."""
    size = abs(value)
    if size < 1:
        figure = number(size)
    elif size < 100:
        figure = f"{size:.2f}".removesuffix(".00")
    else:
        figure = f"{size:,.0f}"
    is_sign = len(currency) == 1 and not currency.isalpha()
    text = currency + figure if is_sign else f"{figure} {currency}".strip()
    return f"−{text}" if value < 0 else text


def duration(years: float | None) -> str:
    """'10 months', '2.4 years' or, for None, 'never'. Months are rounded up, so as to promise no more than is so."""
    if years is None:
        return "never"
    if years > 100:
        return "over 100 years"
    months = math.ceil(years * 12 - 1e-9)
    if months < 24:
        return count(months, "month")
    return f"{years:.1f}".removesuffix(".0") + " years"


def headline(money: Money) -> str | None:
    """What the change costs, saves and when it pays back; None until there is a saving to speak of."""
    if money.saving is None:
        return None
    if not money.costs and not money.saving:
        return _labelled(money, "No machine moves, so nothing is spent and nothing is saved.")
    return _labelled(money, _outcome(money, money.saving))


def does_not_pay(money: Money) -> str | None:
    """What a verdict must say first where the design is worse than doing nothing; else None."""
    if money.saving is None or not money.loses:
        return None
    change = _cost_and_effect(money, money.saving)
    text = f"This design does not pay: {change[0].lower()}{change[1:]}."
    if money.net_present_value is not None:
        loss = amount(-money.net_present_value, money.rates.currency)
        text += f" Doing nothing is better by {loss} over {count(money.rates.years, 'year')}."
    return _labelled(money, text)


def details(money: Money) -> list[str]:
    """What follows the headline: net present value, payback on a smaller saving, hours, capital and break-even."""
    rates, sentences = money.rates, []
    if money.net_present_value is not None and (money.costs or money.saving):
        value = amount(money.net_present_value, rates.currency)
        sentences.append(f"The net present value is {value}, over {count(rates.years, 'year')} at {_percent(money)}.")
    if money.cautious_payback_years:
        sentences.append(f"If the saving is a quarter lower, payback takes {duration(money.cautious_payback_years)}.")
    if (hours := money.hours_saved) and hours > 0:
        sentences.append(f"Handling takes {number(hours)} fewer hours a year. That is cash only if they are freed.")
    elif hours:
        sentences.append(f"Handling takes {number(-hours)} more hours a year.")
    elif (money.handling_saved or 0.0) > 0:
        sentences.append("The handling that is saved is cash only if its hours are freed.")
    if rates.capital is not None and (money.one_off or 0.0) > rates.capital:
        capital = amount(rates.capital, rates.currency)
        sentences.append(f"The whole design costs more than the capital of {capital}. The roll-out keeps within it.")
    if money.break_even:
        sentences.append(
            f"Counting only the trips that are no longer carried, it pays back in {BREAK_EVEN_YEARS} years "
            f"if a move costs {amount(money.break_even, rates.currency)}."
        )
    return sentences


def rerouting(plan: FloorPlan, money: Money) -> str:
    """How far the saving rests on where work is sent, and not on where machines stand. Often empty."""
    if not money.costs or money.saving is None or money.saving <= 0:
        return ""
    sentences = [_without_moving(plan, money, money.saving)]
    as_allocated = replace(money, after=plan.handling_as_allocated).saving
    if as_allocated is not None and as_allocated < 0.95 * money.saving:
        sentences.append(
            "The saving needs work sent to the nearest machine that has room. With every part kept to the design's "
            f"allocation, it would be {amount(as_allocated, money.rates.currency)} a year."
        )
    return " ".join(filter(None, sentences))


def assumptions(money: Money) -> list[str]:
    """The rates that were counted, and what was not."""
    rates, currency, given, sentences = money.rates, money.rates.currency, [], []
    if money.counts_moves:
        given.append(f"{amount(rates.cost_per_move or 0, currency)} for each trip that is carried")
    if money.counts_metres:
        given.append(f"{amount(rates.cost_per_metre or 0, currency)} a metre")
    if given:
        sentences.append(f"Handling costs {listing(given)}.")
    if money.stock_before is not None:
        sentences.append(
            f"Stock in progress costs {number(100 * (rates.carrying_rate or 0))}% of its value a year. It follows the "
            "simulated lead times, in which one team runs a cell and no batch waits to be moved within it."
        )
    if rates.moving_cost == 0:
        sentences.append("Moving a machine is taken to be free.")
    for figure, kind, what in ((rates.moving_cost or None, "move", "Moving"), (rates.price, "buy", "Buying")):
        if figure is not None and any(cost.kind == kind for cost in money.costs):
            cost = amount(figure, currency)
            sentences.append(f"{what} a machine costs {cost}, unless the machines table gives it a figure of its own.")
    if money.periods_a_year is not None:
        periods = "1 period" if money.periods_a_year == 1 else f"{number(money.periods_a_year, 4)} periods"
        sentences.append(f"A year is {periods}. Savings count for {count(rates.years, 'year')}, at {_percent(money)}.")
    return [*sentences, not_counted(money)]


def not_counted(money: Money) -> str:
    left_out = ["what shorter lead times are worth to customers", "set-ups", "training", "tax"]
    if money.stock_before is None:
        left_out.insert(0, "stock")
    if any(cost.kind == "buy" for cost in money.costs):
        left_out.append("running a bought machine")
    return f"Not counted: {listing(left_out)}. Output that is lost during a move belongs in the machine's moving cost."


def routing_notes(plan: FloorPlan) -> list[str]:
    """What makes a trip a carried one, and how work is taken to be routed where there is a choice."""
    notes = [f"A trip is carried if its machines' edges are more than {number(plan.settings.reach)} m apart."]
    if plan.shop.pooled_plant.has_choices:
        notes.append(
            "Like machines of one department or cell are assumed to share their work evenly. Beyond that, today and "
            f"the plan are each routed for the least handling, loading no machine above {USUAL_LOAD:.0%} where that "
            "can be avoided. So some parts may take other machines here than in the design's allocation."
        )
    if plan.shop.pooled_plant.centres != plan.shop.plant.centres:
        notes.append(
            "Only the plan sends work to interchangeable machines, since today's routings do not. "
            "What that saves needs the routings changed."
        )
    return notes


def travel_sentence(plan: FloorPlan) -> str:
    """The plan's travel and carried trips, beside today's where those are known or assumed."""
    before, after, period = plan.shop.today_handling, plan.handling, a_period(plan.shop.given_plant)
    if before is None:
        return f"Parts travel {number(after.travel)} m {period}, and {number(after.carried_trips)} trips are carried."
    travel = _from_to(before.travel, after.travel, ("falls", "rises", "stays"))
    trips = _from_to(before.carried_trips, after.carried_trips, ("fall", "rise", "stay"))
    lead = "Against today's assumed floor, travel" if plan.is_today_assumed else "Travel"
    return f"{lead} {travel} m {period}, and carried trips {trips}."


def moves_sentence(plan: FloorPlan) -> str:
    """The one number: the machines that riggers move."""
    moved, bought = int(plan.moved.sum()), int(plan.bought.sum())
    if not moved:
        return f"No machine moves, and riggers bring in {bought} more." if bought else "No machine moves."
    text = f"Riggers move {count(moved, 'machine')}"
    if bought:
        text += f", and bring in {bought} more"
    sentences = [f"{text}."]
    if plan.floor == "clear":
        sentences.append("On a clear floor every machine is set down anew, unless it is fixed.")
    if aside := [machine for move in plan.move_order for machine in move.set_aside]:
        sentences.append(f"Some wait for each other's places, so {listing(aside, 3)} must stand aside for a while.")
    return " ".join(sentences)


def agreement(plan: FloorPlan) -> str:
    """How the machines that move stand to the design's changes of cell."""
    shop, sentences = plan.shop, [moves_sentence(plan)]
    if shop.today_cells is not None and plan.floor == "today":
        if (staying := shop.relocated & ~plan.moved).any():
            sentences.append(f"On the design's list of changes of cell, but not moved: {shop.named(staying, 4)}.")
        if (others := plan.moved & ~shop.relocated).any():
            sentences.append(f"Moved, though not on that list: {shop.named(others, 4)}.")
    return " ".join(sentences)


def _without_moving(plan: FloorPlan, money: Money, saving: float) -> str:
    free, currency = money_without_moving(plan, money).saving, money.rates.currency
    if free is None or free < saving / 100:
        return ""
    if free >= saving:
        return "All of the saving comes from sharing the work out by these cells. The moves add nothing to it."
    text = (
        f"Of the saving, {amount(free, currency)} a year comes from sharing the work out by these cells, and needs no "
        f"move. The moves add {amount(saving - free, currency)}"
    )
    if money.one_off:
        return f"{text}, which alone pays for them in {duration(money.one_off / (saving - free))}."
    return f"{text}."


def _outcome(money: Money, saving: float) -> str:
    lead = _cost_and_effect(money, saving)
    if not money.costs:
        return f"{lead}."
    if saving <= 0:
        return f"{lead}: it does not pay, and never pays back."
    if money.one_off is None:
        return f"{lead}; what it costs is not given."
    payback = duration(money.payback_years)
    if not money.pays:
        years = count(money.rates.years, "year")
        return f"{lead}: it does not pay over {years} at {_percent(money)}, as payback takes {payback}."
    if not money.one_off:
        return f"{lead}: it pays back at once."
    return f"{lead}: it pays back in {payback}."


def _cost_and_effect(money: Money, saving: float) -> str:
    currency = money.rates.currency
    if saving > 0:
        effect = f"saves {amount(saving, currency)} a year"
    elif saving < 0:
        effect = f"adds {amount(-saving, currency)} a year to running costs"
    else:
        effect = "saves nothing"
    if not money.costs:
        return f"No machine moves, but sharing the work out by these cells {effect}"
    if money.one_off is None:
        return f"{_change(money)} {effect}"
    cost = amount(money.one_off, currency) if money.one_off else "nothing"
    return f"{_change(money)} costs {cost} and {effect}"


def _change(money: Money) -> str:
    kinds = [cost.kind for cost in money.costs]
    moved, bought = kinds.count("move"), kinds.count("buy")
    if moved and bought:
        return f"Moving {count(moved, 'machine')} and buying {bought}"
    if moved:
        return f"Moving {count(moved, 'machine')}"
    return f"Buying {count(bought, 'machine')}"


def _labelled(money: Money, text: str) -> str:
    return f"{text} {_ASSUMED}" if money.is_today_assumed else text


def _from_to(before: float, after: float, verbs: tuple[str, str, str]) -> str:
    falls, rises, stays = verbs
    if number(before) == number(after):
        return f"{stays} at {number(after)}"
    verb = falls if after < before else rises
    return f"{verb} from {number(before)} to {number(after)}"


def _percent(money: Money) -> str:
    return f"a discount of {number(money.rates.discount * 100)}%"
