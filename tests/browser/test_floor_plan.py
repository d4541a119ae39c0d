import re

import pytest
from playwright.sync_api import expect


def machine(visitor, name):
    return visitor.main.locator("svg.proposed .machine").filter(has_text=name)


def centre(visitor, name):
    visitor.main.evaluate("main => main.scrollTo(0, 0)")
    box = machine(visitor, name).locator(".body").bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag(visitor, name, x, y):
    mouse = visitor.page.mouse
    mouse.move(*centre(visitor, name))
    mouse.down()
    mouse.move(x, y, steps=4)
    mouse.up()
    visitor.settle()


def test_drag_swap_pin_plan_again_and_undo(visitor):
    visitor.go("Floor and money").sees("it pays back in")
    saw = centre(visitor, "Band saw")

    drag(visitor, "Balancer", *saw)
    visitor.sees("has been changed by hand")
    assert centre(visitor, "Balancer") == pytest.approx(saw, abs=30)

    (x, y), (to_x, to_y) = centre(visitor, "Boring mill"), centre(visitor, "Horizontal mill")
    drag(visitor, "Boring mill", (x + to_x) / 2, (y + to_y) / 2)
    visitor.sees("Horizontal mill overlaps Boring mill")
    expect(visitor.main.locator("svg.proposed .clash")).to_have_count(2)
    visitor.click("Undo")
    expect(visitor.main.locator("svg.proposed .clash")).to_have_count(0)

    visitor.settle().page.mouse.click(*centre(visitor, "Balancer"))
    expect(machine(visitor, "Balancer")).to_have_class(re.compile("chosen"))
    place = [visitor.page.get_by_label(f"{axis} (m)", exact=True).input_value() for axis in "xy"]
    visitor.tab("Floor settings").fill("Hall width (m)", "40").fill("Hall depth (m)", "30")
    visitor.sees("has been changed by hand")
    visitor.click("Pin").click("Plan the rest again")
    expect(machine(visitor, "Balancer")).to_have_class(re.compile("pinned"))
    expect(visitor.main).not_to_contain_text("has been changed by hand")
    assert [visitor.page.get_by_label(f"{axis} (m)", exact=True).input_value() for axis in "xy"] == place

    visitor.page.get_by_role("combobox", name="Path").click()
    visitor.page.get_by_role("option", name="Family of").first.click()
    for floor in ("today", "proposed"):
        expect(visitor.main.locator(f"svg.{floor} .path").first).to_be_attached()


def test_a_fault_in_a_rate_is_shown_beside_its_field(visitor):
    visitor.go("Floor and money").fill("Moving cost a machine", "2.000")
    field = visitor.page.get_by_label("Moving cost a machine", exact=True).bounding_box()
    fault = visitor.main.get_by_text("could be").bounding_box()
    assert abs(fault["x"] - field["x"]) < 50
    assert 0 < fault["y"] - field["y"] < 100


def test_the_reports_first_page_prints_as_one(visitor, tmp_path):
    (tmp_path / "report.html").write_bytes(visitor.go("Share").download("Report (HTML)"))
    visitor.page.goto((tmp_path / "report.html").as_uri())
    expect(visitor.page.locator("header svg.today .machine")).to_have_count(14)
    visitor.page.add_style_tag(content="body > :not(header) { display: none !important; }")
    for paper in ("A4", "Letter"):
        assert len(re.findall(rb"/Type /Page\b", visitor.page.pdf(format=paper))) == 1
