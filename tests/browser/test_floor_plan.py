import csv
import io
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


def positions(visitor):
    rows = csv.DictReader(io.StringIO(visitor.download("Positions (CSV)").decode("utf-8-sig")))
    found = {row["machine"]: (float(row["x (m)"]), float(row["y (m)"])) for row in rows}
    visitor.settle()
    return found


def test_drag_swap_pin_plan_again_and_undo(visitor):
    visitor.go("Floor and money").sees("Moving 8 machines")
    first = positions(visitor)

    drag(visitor, "Balancer", *centre(visitor, "Band saw"))
    visitor.sees("Moving 9 machines")
    visitor.sees("has since been changed by hand")
    swapped = first | {"Balancer": first["Band saw"], "Band saw": first["Balancer"]}
    assert positions(visitor) == swapped

    (x, y), (to_x, _) = centre(visitor, "Boring mill"), centre(visitor, "Horizontal mill")
    drag(visitor, "Boring mill", (x + to_x) / 2, y)
    visitor.sees("Horizontal mill overlaps Boring mill")
    expect(visitor.main.locator("svg.proposed .clash")).to_have_count(2)
    halfway = (first["Boring mill"][0] + first["Horizontal mill"][0]) / 2, first["Boring mill"][1]
    assert positions(visitor)["Boring mill"] == pytest.approx(halfway, abs=0.15)
    visitor.main.get_by_role("button", name="Undo").click()
    expect(visitor.main.locator("svg.proposed .clash")).to_have_count(0)

    visitor.settle().page.mouse.click(*centre(visitor, "Balancer"))
    expect(machine(visitor, "Balancer")).to_have_class(re.compile("chosen"))
    visitor.click("Pin").click("Plan the rest again")
    expect(machine(visitor, "Balancer")).to_have_class(re.compile("pinned"))
    again = positions(visitor)
    assert again["Balancer"] == swapped["Balancer"]
    assert again != swapped

    visitor.page.get_by_role("combobox", name="Path").click()
    visitor.page.get_by_role("option", name="Family of Bay C").click()
    for floor in ("today", "proposed"):
        expect(visitor.main.locator(f"svg.{floor} .path").first).to_be_attached()


def test_the_reports_first_page_prints_as_one(visitor, tmp_path):
    (tmp_path / "report.html").write_bytes(visitor.download("Report (HTML)"))
    visitor.page.goto((tmp_path / "report.html").as_uri())
    expect(visitor.page.locator("header svg.today .machine")).to_have_count(14)
    visitor.page.add_style_tag(content="body > :not(header) { display: none !important; }")
    for paper in ("A4", "Letter"):
        assert len(re.findall(rb"/Type /Page\b", visitor.page.pdf(format=paper))) == 1
