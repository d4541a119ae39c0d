"""The rates, what the plan costs and saves, and the relocation budget that pays best."""

from dataclasses import replace
from typing import Any

import streamlit as st

from moga_core.analyses import floor_tables
from moga_core.analyses.money_plots import cash_figure
from moga_core.designs import money_words
from moga_core.designs.money import money_of
from moga_core.errors import InputError
from moga_core.floor.plan import FloorPlan
from moga_core.floor.rates import Rates, handling_rates
from pages.common.session import Session
from pages.common.tables import table
from pages.common.widgets import bound, chart, plain, say
from pages.panels.floor_plan_fields import number_fields

_YEARS, _DISCOUNT = "Years", "Discount (% a year)"
_FIELDS = {
    "Cost a move": ("cost_per_move", "Of one trip between cells. It needs today's cells."),
    "Cost a metre": ("cost_per_metre", "Of one metre of travel. It needs today's positions."),
    "Periods a year": ("periods_a_year", "52 if the volumes are a week's, 12 if a month's, 1 if a year's."),
    "Moving cost a machine": ("moving_cost", "For each machine that has no cost of its own. 0 makes all moving free."),
    "Price of a machine": ("price", "For each bought machine that has no price of its own."),
    _YEARS: ("years", "Over which savings are counted."),
    _DISCOUNT: ("discount", "What money a year later is worth less."),
}


def money(session: Session, plan: FloorPlan | None) -> None:
    """Until there is a plan, there is only the form."""
    _rates_form(session)
    if plan is None:
        return
    figures = money_of(plan, session.study.rates)
    with st.container():
        if figures.missing:
            st.info(plain(" ".join(figures.missing)))
        with st.container(horizontal=True, gap="large"):
            for name, text in floor_tables.key_figures(figures).items():
                st.metric(name, plain(text), width="content")
        say(" ".join(money_words.details(figures)))
    with st.container():
        if figures.is_complete and (figures.costs or figures.saving):
            chart(cash_figure(figures), "cash")
    st.subheader("The machines that move", anchor=False)
    say(money_words.agreement(plan, figures.rates))
    with st.container():
        if figures.costs:
            table(floor_tables.machines_to_move(plan, figures), "one_off_costs")
    say(" ".join(money_words.assumptions(figures)), "quiet")


def _rates_form(session: Session) -> None:
    rates, plant = session.study.rates, session.result.problem.given_plant

    def change(**fields: Any) -> None:
        if (changed := replace(session.study.rates, **fields)) != session.study.rates:
            session.change(session.study.with_rates(changed))

    def use(typed: dict[str, float | None]) -> None:
        years, discount = typed[_YEARS], typed[_DISCOUNT]
        if discount is not None and not 0 <= discount <= 100:
            raise InputError(f"The discount must be from 0 to 100% a year, not {discount:g}.")
        fields: dict[str, Any] = {_FIELDS[label][0]: value for label, value in typed.items()}
        fields["years"] = Rates.years if years is None else int(years) if years.is_integer() else years
        fields["discount"] = Rates.discount if discount is None else discount / 100
        change(**fields)

    def work_out(typed: dict[str, float | None]) -> None:
        hourly, minutes, speed = typed.values()
        if hourly is None or minutes is None or speed is None:
            raise InputError("Give all three: the hourly cost, the minutes and the speed.")
        a_move, a_metre = (float(f"{rate:.4g}") for rate in handling_rates(hourly, minutes, speed))
        change(cost_per_move=a_move, cost_per_metre=a_metre)

    numbers = {label: getattr(rates, field) for label, (field, _) in _FIELDS.items()}
    numbers |= {"Periods a year": rates.periods_a_year or plant.periods_a_year, _DISCOUNT: 100 * rates.discount}
    helps = {label: tip for label, (_, tip) in _FIELDS.items()}
    number_fields(session, "rates", numbers, use, "Use these rates", helps=helps)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        currency: dict[str, Any] = {"max_chars": 12, "placeholder": "€, USD …", "width": 170}
        bound(st.text_input, "Currency", "currency", rates.currency, lambda text: change(currency=text), **currency)
        with st.expander("Work out the cost a move and a metre"):
            labels = ["Driver and truck, an hour", "Minutes to load and unload", "Speed (m a minute)"]
            number_fields(session, "handling", dict.fromkeys(labels), work_out, "Work them out")
