import re
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.path import Path

from moga_core.floor import edits
from moga_core.plots.floor.drawing import FloorDrawing
from moga_core.plots.floor.labels import LINE_HEIGHT, fitted, tags, text_width, words_of
from moga_core.plots.floor.outlines import outlines
from tests.plots.floors import HOSTILE, grid_plan

NAMES = ["Saw", "Lathe", "Mill", "Drill", "Grinder", "Hone"]


def pieces(drawing):
    return list(ElementTree.fromstring(re.sub(' xmlns="[^"]*"', "", str(drawing.html()))))


def of_class(piece, name):
    return [element for element in piece.iter() if name in element.get("class", "").split()]


def marked(piece, mark):
    return [machine.find("title").text.split(" · ")[0] for machine in of_class(piece, mark)]


def box(rectangle):
    return np.array([float(rectangle.get(name)) for name in ("x", "y", "width", "height")])


def words(element):
    return " ".join(text.text for text in element.iter("text"))


def test_both_floors_are_true_to_one_scale_with_y_upwards():
    plan = edits.turn(grid_plan(NAMES), "Drill")
    today, proposed, *_ = pieces(FloorDrawing(plan))
    assert today.get("viewBox") == proposed.get("viewBox")
    left, top, width, height = box(of_class(today, "hall")[0])
    for piece, places in ((today, plan.today_places), (proposed, plan.places)):
        drawn = np.array([box(body) for body in of_class(piece, "body")])
        metres = (drawn - [left, top + height, 0, 0]) * plan.hall[0] / width
        expected = [(p.x - p.width / 2, -p.y - p.depth / 2, p.width, p.depth) for p in places]
        assert metres == pytest.approx(np.array(expected), abs=0.01)


def test_flows_are_as_thick_as_their_trips():
    _, proposed, *_ = pieces(FloorDrawing(grid_plan(NAMES)))
    widths = sorted(float(flow.get("stroke-width")) for flow in of_class(proposed, "flow"))
    assert np.array(widths) / widths[0] == pytest.approx([1, 2, 3, 4, 5], abs=0.02)


def test_marks_and_their_legend():
    plan = edits.pin(grid_plan(NAMES), "Mill")
    today, proposed, _, legend = pieces(FloorDrawing(plan))
    assert marked(today, "leaving") == marked(proposed, "moved") == ["Saw", "Hone"]
    assert (marked(proposed, "fixed"), marked(proposed, "pinned"), marked(proposed, "clash")) == (
        ["Lathe"],
        ["Mill"],
        [],
    )
    assert words(legend) == "To be moved Moved Fixed Pinned"

    plan = edits.move(edits.move(plan, "Drill", 10, 3), "Grinder", -20, 40)
    _, proposed, _, legend = pieces(FloorDrawing(plan))
    assert marked(proposed, "clash") == ["Lathe", "Drill", "Grinder"]
    assert all((box(body) >= 0).all() for body in of_class(proposed, "body"))
    assert "Overlaps" in words(legend)


def test_a_path_shows_on_both_floors_with_its_steps_and_length():
    today, proposed, legend, _ = pieces(FloorDrawing(grid_plan(NAMES), ["P0"], "P0"))
    for piece, metres in ((today, 60), (proposed, 110)):
        assert len(of_class(piece, "path")) == 1
        assert [words(machine) for machine in of_class(piece, "machine") if not machine.get("opacity")] == NAMES[:2]
        assert f"this path: {metres} m" in words(piece)
        assert words(piece).endswith("1 2")
    assert "P0" in words(legend)


def test_without_positions_or_sizes_there_is_one_floor_not_to_scale():
    drawn = pieces(FloorDrawing(grid_plan(NAMES, sized=False, placed=False)))
    assert [piece.get("class") for piece in drawn] == ["proposed", "legend", "legend"]
    assert "Not to scale" in words(drawn[1])
    assert "Not to scale" not in str(FloorDrawing(grid_plan(NAMES)).html())


def test_a_lone_floor_fills_its_drawing():
    for machines in (6, 100):
        floor, *_ = pieces(FloorDrawing(grid_plan([f"M{i}" for i in range(machines)], placed=False)))
        assert box(of_class(floor, "hall")[0])[2] > 0.9 * float(floor.get("viewBox").split()[2])


def test_names_stay_text():
    svg = FloorDrawing.with_names(grid_plan(HOSTILE)).svg("<i>\x00Title", ["a & b"])
    root = ElementTree.fromstring(svg)
    assert {element.tag.split("}")[1] for element in root.iter()} <= {"svg", "g", "rect", "path", "text", "title"}
    shown = "".join(text.text for text in root.findall(".//{*}text")).replace(" ", "")
    assert all(name.replace(" ", "") in shown for name in [*HOSTILE, "<i>Title", "a & b", "<0>"])


@pytest.mark.parametrize("machines", [14, 100, pytest.param(400, marks=pytest.mark.slow)])
def test_every_machine_is_named_or_tagged_legibly(machines):
    names = [f"{['Cylindrical grinder', 'CNC lathe', 'Centreless grinder'][i % 3]} {i}" for i in range(machines)]
    plan = grid_plan(names, cells=7)
    drawing = FloorDrawing(plan, width=980 * (2 if machines == 400 else 1))
    _, proposed, _, _, *key = pieces(drawing)
    labels = [words(machine) for machine in of_class(proposed, "machine")]
    assert len(set(labels)) == machines
    assert min(float(text.get("font-size")) for text in proposed.iter("text")) >= 7
    assert labels == names if machines == 14 else "CG Cylindrical grinder" in " ".join(map(words, key))
    assert [words(machine) for machine in of_class(pieces(FloorDrawing.with_names(plan))[1], "machine")] == names


@pytest.mark.parametrize("name", [*HOSTILE, "Horizontal boring mill 12", "a b " * 40, "x" * 200])
@pytest.mark.parametrize(("width", "height"), [(60, 40), (20, 90)])
def test_a_label_fits_its_box_and_loses_nothing(name, width, height):
    label = fitted(words_of(name), width, height, 11)
    across, down = (height, width) if label.turned else (width, height)
    assert max(map(text_width, label.lines)) * label.size <= across + 1e-9
    assert len(label.lines) * LINE_HEIGHT * label.size <= down + 1e-9
    assert "".join(label.lines).replace(" ", "") == name.replace(" ", "")


def test_no_two_machines_share_a_tag():
    names = ["Lathe 1", "Lathe #1", "Lathe", "Laser", "La", "La1", "M1", "M 1", "10231", "10232", "선반 2", "--", "1"]
    tagged, key = tags(names)
    assert len({"".join(tag) for tag in tagged.values()}) == len(names)
    assert (tagged["Lathe 1"], key["La"]) == (["La", "1"], "Lathe")


@pytest.mark.parametrize("seed", range(12))
def test_an_outline_holds_its_own_machines_and_no_other(seed):
    random = np.random.default_rng(seed)
    centres = np.column_stack(np.divmod(random.choice(48, 30, replace=False), 6)) * 4.0
    halves = random.choice([1.0, 1.5, 2.0], (30, 2))  # The largest touch.
    cells = random.integers(-1, 4, 30)
    for cell, lines in outlines(np.hstack([centres - halves, centres + halves]), cells).items():
        for corner in ((0, 0), (0.99, 0.99), (-0.99, 0.99), (0.99, -0.99), (-0.99, -0.99)):
            around = sum(Path([*line, line[0]]).contains_points(centres + halves * corner) for line in lines)
            assert (around % 2 == 1).tolist() == (cells == cell).tolist()
