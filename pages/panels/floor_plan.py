"""The study's floor plan, which is made without being asked for, and its summary on the Recommendation page."""

from collections.abc import Hashable

import streamlit as st

from moga_core.designs import money_words
from moga_core.designs.floor_plan import plan_grouping, restored_plan
from moga_core.designs.money import money_of
from moga_core.floor.plan import FloorPlan
from moga_core.render.floor_files import example_note, fault_texts
from moga_core.studies.study import Study
from pages.common.background import background
from pages.common.navigation import page_named
from pages.common.session import Session
from pages.common.widgets import plain, say
from pages.panels.floor_plan_chart import floor_chart

PLANNING = "Planning the floor"


def current_plan(session: Session) -> FloorPlan | None:
    """The plan of the study's design. Until there is one, this draws the planner's progress, or why it failed."""
    study = session.study

    def keep(plan: FloorPlan) -> None:
        now = session.study
        if now.floor_plan is None and _inputs(now) == _inputs(study):
            session.study = now.with_plan(restored_plan(now.grouping, now.floor, plan.layout))

    with st.container():
        if study.floor_plan is None and session.is_solving:
            st.caption("The floor is planned once the cells are found.")
        elif study.floor_plan is None:
            grouping, settings, rates = study.grouping, study.floor, study.rates
            work = background(
                session, PLANNING, _inputs(study), lambda job: plan_grouping(grouping, settings, rates, job), keep
            )
            if work.found is not None:
                keep(work.found)
    return session.study.floor_plan


def floor_summary(session: Session) -> None:
    """What the change pays, where there are rates, and the two floors."""
    plan, rates = current_plan(session), session.study.rates
    with st.container(gap="xsmall"):
        sentence = None if plan is None else money_words.headline(money_of(plan, rates))
        if plan is not None:
            say(sentence or "", "lead")
            floor_chart(plan, "floor summary")
            show_faults(plan)
            if plan.today_places and (plan.moved != plan.shop.relocated).any():
                say(money_words.agreement(plan, rates), "quiet")
        with st.container(horizontal=True, vertical_alignment="center"):
            link = "Change the floor plan or the rates" if sentence else "Change the floor plan, or see what it pays"
            st.page_link(page_named("floor_plan"), label=link, icon=":material/arrow_forward:", width="content")
            if plan is not None and (note := example_note(plan, rates)):
                st.caption(note, width="content")


def show_faults(plan: FloorPlan) -> None:
    with st.container():
        if texts := " ".join(fault_texts(plan)):
            if any(fault.kind != "apart" for fault in plan.faults):
                st.error(plain(f"This plan cannot be built as it stands. {texts}"), icon=":material/error:")
            else:
                st.warning(plain(texts), icon=":material/warning:")


def _inputs(study: Study) -> Hashable:
    """All that a plan depends on. Its objectives tell apart two allocations of the same cells."""
    return id(study.result.problem), study.design.cells, study.design.objectives, study.floor, study.rates
