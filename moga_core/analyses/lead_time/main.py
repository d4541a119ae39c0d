"""The lead time of the chosen design beside today's."""

from dataclasses import dataclass
from functools import partial
from typing import Any

from moga_core.analyses.inputs import design_inputs
from moga_core.analyses.lead_time import records, views
from moga_core.designs import lead_time_words as words
from moga_core.designs.lead_time import LeadTimes, lead_times, with_break_even_saving
from moga_core.designs.lead_time_growth import lone_machines, room_for_growth
from moga_core.engines.job import Job
from moga_core.examples import example_flow
from moga_core.model.flow_settings import FlowSettings
from moga_core.sections import Figure, Piece, Section, Table, Text
from moga_core.studies.study import Study

UNUSED_FACTS = ("site", "periods_a_year", "piece_values")


@dataclass(frozen=True)
class LeadTimeAnswer:
    times: LeadTimes

    def headline(self) -> str:
        return words.headline(self.times)


class LeadTimeAnalysis:
    name = "lead_time"
    title = "the lead time"
    version = 1

    def inputs(self, study: Study) -> tuple[object, ...]:
        cell_names = tuple(cell.name for cell in study.grouping.cells)  # Pools are named after them.
        return (*design_inputs(study, UNUSED_FACTS), study.flow, cell_names)

    def run(self, study: Study, job: Job) -> LeadTimeAnswer:
        times = lead_times(study.grouping, study.flow, job)
        job.offer(LeadTimeAnswer(times))
        return LeadTimeAnswer(with_break_even_saving(study.grouping, times, job))

    def section(self, study: Study, answer: LeadTimeAnswer) -> Section:
        times = answer.times
        pieces = [*summary(study, times), *where_time_goes(study, times), assumed(study, times)]
        return Section("Lead time", [*pieces, Section("Growth and breakdowns", growth(study))])

    def stored(self, study: Study, answer: LeadTimeAnswer) -> dict[str, Any]:
        return records.stored(answer.times)

    def restored(self, study: Study, record: dict[str, Any], version: int) -> LeadTimeAnswer:
        return LeadTimeAnswer(records.restored(study, record))


LEAD_TIME = LeadTimeAnalysis()


def held_lead_times(study: Study) -> LeadTimes | None:
    """None until they are simulated, and once they have lapsed."""
    answer = study.answer(LEAD_TIME)
    return None if answer is None else answer.times


def summary(study: Study, times: LeadTimes) -> list[Piece]:
    """The answer, and all that a reader must know with it."""
    return [
        Text(words.headline(times), "lead"),
        Text(f"{words.levers(study.flow)} {words.what_would_help(times)}".strip()),
        Text(words.against_the_record(study.result.problem, study.flow, times)),
        Text(words.one_cell_caveat(study.result.problem, times), "warning"),
        Text(words.margins(times), "warning"),
    ]


def where_time_goes(study: Study, times: LeadTimes) -> list[Piece]:
    waits = Table("Where work waits longest", partial(views.longest_waits, times))
    every_pool = Table("Queues", partial(views.queues, times), "lead_time_queues", for_files_only=True)
    if times.today.hours is None and times.design.hours is None:
        return [waits, every_pool]
    grouping = study.grouping
    return [
        Figure("What the lead time is spent on, by family", partial(views.bars, grouping, times)),
        Table("Today and in cells", partial(views.totals, times), "lead_time"),
        waits,
        every_pool,
        Table("By family", partial(views.families, grouping, times), "lead_time_families", for_files_only=True),
    ]


def growth(study: Study) -> list[Piece]:
    grouping, settings = study.grouping, study.flow
    return [
        Table("Room for growth", partial(room_for_growth, grouping, settings), "room_for_growth"),
        Text(
            "Room is the growth in the demand for a cell's family, with all other demand held, that loads a pool to "
            "100%. A pool is the like machines of one cell. Queues grow long well before it is full.",
            "quiet",
        ),
        Table(
            "What stops when a lone machine breaks down", partial(lone_machines, grouping, settings), "lone_machines"
        ),
    ]


def assumed(study: Study, times: LeadTimes) -> Text:
    problem = study.result.problem
    notes = words.assumptions(problem, study.flow, times)
    if example_flow(problem.given_plant) != FlowSettings():
        notes.append("This example's set-ups, batch sizes and first move wait are synthetic.")
    return Text(" ".join(notes), "quiet")
