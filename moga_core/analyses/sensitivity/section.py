"""Weight sensitivity in sentences, tables and figures."""

from collections.abc import Callable

import pandas as pd

from moga_core.analyses.sensitivity import tables
from moga_core.analyses.sensitivity.robustness import Robustness, robustness_of
from moga_core.analyses.sensitivity.weight_map import weight_map
from moga_core.designs.conclusions import NOT_THE_CHOSEN
from moga_core.sections import Figure, Piece, Section, Table, Text
from moga_core.studies.study import Study

_TITLE = "How firm the choice is"
_MAP_CAPTION = (
    "Each point is one way to weigh the aims: the nearer a corner, the more that aim counts. "
    "Its colour is the shortlisted design that wins there. I to IV are the paper's sets."
)


def sensitivity_section(study: Study) -> Section:
    safest = Text(robustness_of(study).safest_change())
    return Section(_TITLE, [*map_section(study).pieces, *findings_section(study).pieces, safest])


def map_section(study: Study) -> Section:
    """The verdict, and the map of all weights."""
    robustness = robustness_of(study)
    pieces: list[Piece] = [
        Text(robustness.verdict(), "lead"),
        Figure("", lambda: weight_map(robustness)),
        Text(_MAP_CAPTION, "quiet"),
    ]
    if study.chosen is not None:
        pieces.append(Text(NOT_THE_CHOSEN, "quiet"))
    return Section("Map of all weights", pieces)


def findings_section(study: Study) -> Section:
    robustness, made = robustness_of(study), sensitivity_tables(study)
    return Section(
        "What changes with the weights",
        [
            Text(robustness.first_change()),
            made["weight_ranges"],
            Text(robustness.together_text()),
            Text(robustness.shortlist_text()),
            made["shortlist"],
            Text(robustness.safest_text()),
            made["weight_changes"],
            made["machine_pairs"],
        ],
    )


def sensitivity_tables(study: Study) -> dict[str, Table]:
    """By file name. Nothing is worked out until one is made."""

    def later(table: Callable[[Robustness], pd.DataFrame]) -> Callable[[], pd.DataFrame]:
        return lambda: table(robustness_of(study))

    listed = (
        Table(
            "How far one weight can move, while the others keep their proportion",
            later(tables.weight_ranges),
            "weight_ranges",
        ),
        Table("The shortlist", later(tables.shortlist), "shortlist"),
        Table("What changes beyond each range", later(tables.turns), "weight_changes", for_files_only=True),
        Table("Machines that mostly share a cell", later(tables.close_pairs), "machine_pairs", for_files_only=True),
    )
    return {table.file_name: table for table in listed}
