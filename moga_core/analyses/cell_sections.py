"""What can be said of a design's cells without further work: how work centres are dealt out, and which parts move."""

from functools import partial

from moga_core.designs import allocation_tables, design_tables
from moga_core.designs.allocation_words import allocation_notes
from moga_core.designs.grouping import Grouping
from moga_core.model import measures
from moga_core.plots.cells import flows_figure, loads_figure
from moga_core.plots.matrix import matrix_after, matrix_before
from moga_core.sections import Figure, Piece, Section, Table, Text


def loads_section(grouping: Grouping) -> Section:
    pieces: list[Piece] = [Figure("", partial(loads_figure, grouping))]
    if grouping.problem.cell_plant.has_choices:
        dealt_out = partial(allocation_tables.dealt_out, grouping)
        pieces += [
            Table("The machines that each cell gets, and their load", dealt_out, wrapped=True),
            Text(allocation_notes(grouping)),
            Table("The routes of the split parts", partial(allocation_tables.split_parts, grouping), wrapped=True),
        ]
    return Section("Machine loads", pieces)


def parts_section(grouping: Grouping) -> Section:
    plant, labels, families = grouping.plant, grouping.labels, grouping.families
    outside = measures.exceptional(plant, labels, families)
    pieces: list[Piece] = [
        Text(
            f"Each mark is an operation. {outside.sum():,} of {len(outside):,} lie outside their family's cell. "
            f"Grouping efficacy, which is 100% for perfect blocks, is {measures.efficacy(plant, labels, families):.0%}."
        ),
        Figure("Machines and parts, sorted by cell and family", partial(matrix_after, grouping)),
        Figure("The same in the order of your data", partial(matrix_before, grouping.problem.cell_plant)),
    ]
    if grouping.values[0] > 0:
        pieces += _remaining_moves(grouping)
    return Section("Parts, and the moves that remain", pieces)


def _remaining_moves(grouping: Grouping) -> list[Piece]:
    pieces: list[Piece] = [
        Text(design_tables.causes_of_moves(grouping)),
        Figure("Moves between each two cells", partial(flows_figure, grouping)),
        Table("The parts that cause the moves", partial(design_tables.remaining_moves, grouping), "remaining_moves"),
    ]
    if not grouping.problem.cell_plant.has_choices:  # Where there are choices, the advice says what to buy.
        title = "What a second machine would save, with the cells kept as they are"
        pieces.append(Table(title, partial(design_tables.second_copies, grouping), "second_copies"))
    return pieces
