"""The rates, what the plan costs and saves, and the machines that move."""

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from moga_core.analyses import floor_tables
from moga_core.analyses.floor import example_note, money_pieces, move_pieces, study_money
from moga_core.floor.plan import FloorPlan
from moga_core.floor.rates import handling_rates
from moga_core.sections import Section
from pages.common.fields import number_field
from pages.common.sections import show_section
from pages.common.session import Session
from pages.common.widgets import action, bound, plain, say

_WIDTH = 170


class _Field(NamedTuple):
    label: str
    name: str  # In `Rates`.
    tip: str
    share: bool = False
    optional: bool = True


_FIELDS = (
    _Field(
        "Cost a move (one carried trip)",
        "cost_per_move",
        "Of loading and unloading, for one trip that is carried beyond reach.",
    ),
    _Field("Cost a metre", "cost_per_metre", "Of one metre of travel."),
    _Field("Periods a year", "periods_a_year", "52 if the volumes are a week's, 12 if a month's, 1 if a year's."),
    _Field(
        "Moving cost a machine", "moving_cost", "For each machine that has none of its own. 0 makes all moving free."
    ),
    _Field("Price of a machine", "price", "For each bought machine that has no price of its own."),
    _Field("Value of a piece", "piece_value", "In progress, for each part that has no value of its own."),
    _Field("Carrying rate a year", "carrying_rate", "What stock costs to hold, as a share of its value.", share=True),
    _Field("Years", "years", "Over which savings are counted.", optional=False),
    _Field("Discount a year", "discount", "What money a year later is worth less.", share=True, optional=False),
)


def money(session: Session, plan: FloorPlan | None) -> None:
    """Until there is a plan, there are only the rates."""
    _rates(session)
    figures = study_money(session.study)
    if plan is None or figures is None:
        return
    with st.container():
        if figures.missing:
            st.info(plain(" ".join(figures.missing)))
        with st.container(horizontal=True, gap="large"):
            for name, text in floor_tables.key_figures(figures).items():
                st.metric(name, plain(text), width="content")
    with st.container():
        show_section(Section("Money", money_pieces(plan, figures)))
        say(example_note(plan, figures.rates), "quiet")
    show_section(Section("The machines that move", move_pieces(plan, figures)), heading=True)


def _change(session: Session, what: str, **fields: Any) -> None:
    changed = replace(session.study.rates, **fields)
    if changed != session.study.rates:
        session.change(session.study.with_rates(changed), what)


def _rates(session: Session) -> None:
    rates = session.study.rates

    def change(field: _Field, value: float | None) -> None:
        _change(session, f"the {field.label.lower()}", **{field.name: value})

    def name_currency(text: str) -> None:
        _change(session, "the currency", currency=text)

    in_use = vars(rates) | {"periods_a_year": rates.periods_a_year or session.plant.periods_a_year}
    with st.container(horizontal=True):
        for field in _FIELDS:
            number_field(
                field.label,
                f"rate {field.name}",
                in_use[field.name],
                partial(change, field),
                field.share,
                field.optional,
                field.tip,
                whole=field.name == "years",
                width=_WIDTH,
            )
        currency: dict[str, Any] = {"max_chars": 12, "placeholder": "€, USD …", "width": _WIDTH}
        bound(st.text_input, "Currency", "currency", rates.currency, name_currency, **currency)
    with st.expander("Handling by the hour"):
        _by_the_hour(session)


def _by_the_hour(session: Session) -> None:
    """The hourly cost is a rate. The minutes and the speed only serve to work out the other two."""
    drafts, hourly = session.drafts, session.study.rates.hourly_cost
    minutes, speed = drafts.get("handling minutes"), drafts.get("handling speed")

    def change_hourly(cost: float | None) -> None:
        _change(session, "the hourly cost", hourly_cost=cost)

    def work_out(*given: float) -> None:
        a_move, a_metre = (float(f"{rate:.4g}") for rate in handling_rates(*given))
        _change(session, "the handling rates", cost_per_move=a_move, cost_per_metre=a_metre)

    def draft(key: str, value: float | None) -> None:
        handling_rates(0, **{"minutes": 0, "speed": 1, key: 1 if value is None else value})  # Refuses it by its field.
        drafts[f"handling {key}"] = value

    st.caption("The hourly cost turns the saving into hours. With the other two it gives the cost a move and a metre.")
    with st.container(horizontal=True):
        number_field("Driver and truck, an hour", "rate hourly_cost", hourly, change_hourly, width=200)
        number_field("Minutes to load and unload", "handling minutes", minutes, partial(draft, "minutes"), width=200)
        number_field("Speed (m a minute)", "handling speed", speed, partial(draft, "speed"), width=200)
    given = (hourly, minutes, speed)
    st.button("Work out the two rates", on_click=action(work_out, *given), disabled=None in given)
