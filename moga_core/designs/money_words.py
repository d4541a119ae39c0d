"""The floor and the money in plain sentences."""

import math

from moga_core.designs.money import BREAK_EVEN_YEARS, Money
from moga_core.floor.plan import FloorPlan
from moga_core.floor.rates import Rates
from moga_core.floor.today.planner import aim_of
from moga_core.words import count, listing, number

NOT_COUNTED = "Not counted: lead time, stock, set-ups, and the output lost during the move."


def amount(value: float, currency: str = "") -> str:
    """'41,000', '€41,000' or '41,000 EUR'."""
    figure = number(abs(value)) if abs(value) < 1 else f"{abs(value):,.{0 if abs(value) >= 100 else 2}f}"
    figure = figure.removesuffix(".00")
    is_sign = len(currency) == 1 and not currency.isalpha()
    return "−" * (value < 0) + (currency + figure if is_sign else f"{figure} {currency}".strip())


def duration(years: float | None) -> str:
    """'10 months', '2.4 years' or, for None, 'never'. Months are rounded up, so as to promise no more than is so."""
    if years is None:
        return "never"
    if years > 100:
        return "over 100 years"
    months = math.ceil(years * 12 - 1e-9)
    return count(months, "month") if months < 24 else f"{years:.1f}".removesuffix(".0") + " years"


def headline(money: Money) -> str | None:
    """What the change costs, saves and when it pays back; None until there is a saving to speak of."""
    saving, one_off, currency = money.saving, money.one_off, money.rates.currency
    if saving is None:
        return None
    if not money.costs and not saving:
        return "No machine moves, so nothing is spent and nothing is saved."
    effect = f"saves {amount(saving, currency)} a year"
    if saving <= 0:
        effect = f"adds {amount(-saving, currency)} a year to handling" if saving else "saves nothing"
    if one_off is None:
        return f"{_change(money)} {effect}" + ("; what it costs is not given." if saving > 0 else ": it does not pay.")
    lead = f"{_change(money)} costs {amount(one_off, currency) if one_off else 'nothing'} and {effect}"
    if saving <= 0:
        return f"{lead}: it does not pay, and never pays back."
    if not money.pays:
        years = count(money.rates.years, "year")
        return f"{lead}: it does not pay over {years} at {_percent(money)}, as payback takes {_payback(money)}."
    return f"{lead}: it pays back {f'in {_payback(money)}' if one_off else 'at once'}."


def details(money: Money) -> list[str]:
    """What follows the headline: net present value, payback on a smaller saving, and break-even."""
    rates, sentences = money.rates, []
    if money.net_present_value is not None and (money.costs or money.saving):
        value = amount(money.net_present_value, rates.currency)
        sentences.append(f"The net present value is {value}, over {count(rates.years, 'year')} at {_percent(money)}.")
    if money.cautious_payback_years:
        sentences.append(f"If the saving is a quarter lower, payback takes {duration(money.cautious_payback_years)}.")
    if money.break_even:
        sentences.append(
            f"On the trips saved between cells alone, it pays back in {BREAK_EVEN_YEARS} years "
            f"if a move costs {amount(money.break_even, rates.currency)}."
        )
    return sentences


def assumptions(money: Money) -> list[str]:
    """The rates that were counted, and what was not."""
    rates, given = money.rates, []
    if money.counts_moves:
        given.append(f"{amount(rates.cost_per_move or 0, rates.currency)} a move between cells")
    if money.counts_metres:
        given.append(f"{amount(rates.cost_per_metre or 0, rates.currency)} a metre")
    sentences = [f"Handling costs {listing(given)}."] if given else []
    sentences += ["Moving a machine is taken to be free."] * (rates.moving_cost == 0)
    for figure, kind, what in ((rates.moving_cost or None, "move", "Moving"), (rates.price, "buy", "Buying")):
        if figure is not None and any(cost.kind == kind for cost in money.costs):
            cost = amount(figure, rates.currency)
            sentences.append(f"{what} a machine costs {cost}, unless the machines table gives it a figure of its own.")
    if money.periods_a_year is not None:
        periods = f"{number(money.periods_a_year, 4)} period{'s' * (money.periods_a_year != 1)}"
        sentences.append(f"A year is {periods}. Savings count for {count(rates.years, 'year')}, at {_percent(money)}.")
    return [*sentences, NOT_COUNTED]


def travel_sentence(plan: FloorPlan) -> str:
    """The plan's travel, beside today's where that is known."""
    before, after = plan.today_travel, plan.travel
    if before is None:
        return f"Parts travel {number(after)} m a period."
    if math.isclose(before, after, rel_tol=1e-9):
        return f"Parts travel {number(after)} m a period, as they do today."
    change = f", by {number(abs(after / before - 1) * 100, 2)}%" if before else ""
    return (
        f"Travel {'falls' if after < before else 'rises'} from {number(before)} to {number(after)} m a period{change}."
    )


def agreement(plan: FloorPlan, rates: Rates) -> str:
    """How the machines that the plan moves, and that the money counts, stand to the move list.

    The `rates` for which it was planned tell whether machines also move to save travel.
    """
    shop, moved = plan.shop, plan.moved
    more, fewer = moved & ~shop.relocated, shop.relocated & ~moved
    total = count(int(moved.sum()), "machine")
    if shop.today_cells is None:
        if not shop.has_positions:
            return "Today's cells and positions are not known, so no machine is counted as moved."
        return f"The plan moves {total}. Today's cells are not known, so there is no move list to compare."
    if not more.any() and not fewer.any():
        return f"The plan moves the {total} of the move list, and no other." if moved.any() else "No machine moves."
    sentences = [f"The plan moves {total}, and the move list has {int(shop.relocated.sum())} changing cell."]
    if fewer.any():
        stay = "stays where it is, as its new cell forms around it"
        stay = stay if fewer.sum() == 1 else "stay where they are, as their new cells form around them"
        sentences.append(f"Of that list, {int(fewer.sum())} {stay}: {shop.named(fewer, 4)}.")
    if more.any() and plan.floor == "clear":
        sentences.append("On a clear floor every machine is set down anew, unless it is fixed.")
    elif more.any():
        reasons = ["by your changes"] * bool(plan.layout.edited or plan.pinned.any())
        reasons += ["to bring cells together", *["to save travel"] * (aim_of(shop, rates).a_metre > 0)]
        others = "other keeps its cell but moves" if more.sum() == 1 else "others keep their cell but move"
        sentences.append(f"{int(more.sum())} {others}, {' or '.join(reasons)}: {shop.named(more, 4)}.")
    return " ".join(sentences)


def _change(money: Money) -> str:
    moved, bought = (sum(cost.kind == kind for cost in money.costs) for kind in ("move", "buy"))
    if moved:
        return f"Moving {count(moved, 'machine')}" + f" and buying {bought}" * bool(bought)
    return f"Buying {count(bought, 'machine')}" if bought else "The change"


def _payback(money: Money) -> str:
    return duration(money.payback_years)


def _percent(money: Money) -> str:
    return f"a discount of {number(money.rates.discount * 100)}%"
