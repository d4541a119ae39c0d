"""Nothing is lost, nothing leaks from another plant, and tabs know of each other."""

import io
import re
import zipfile

from playwright.sync_api import expect

from moga_core import Source, read_plant
from tests.browser.driver import Visitor
from tests.browser.test_kept_work import HELD
from tests.workspace.test_workspace import CELLS, routings


def named(name, source):
    return name, source.data


NORTH, SOUTH, LAYOUT = named("North.csv", routings("A")), named("South.csv", routings("B")), named("cells.csv", CELLS)


def in_use(visitor):
    return read_plant(Source("plant.csv", visitor.download("The plant as read")))


def cells_of(visitor):
    return visitor.page.get_by_label("Number of cells", exact=True).input_value()


def test_the_user_says_what_an_upload_is_and_undo_outlasts_a_reload(visitor):
    visitor.bring(NORTH, LAYOUT).slide("Load gap between cells", "End")
    visitor.upload(SOUTH, answers=False).sees("or another plant?")
    assert visitor.main.get_by_test_id("stBaseButton-primary").first.inner_text() == "Start another plant"
    assert in_use(visitor.click("Start another plant")).current is None
    assert "60% / 30% / 10%" in visitor.sidebar.inner_text() and "cells.csv" not in visitor.text()
    expect(visitor.sidebar).to_contain_text("Set aside with North: its files")

    visitor.reload().click("Undo the upload of South.csv").sees("cells.csv")
    assert "South" not in visitor.text() and "32% / 16% / 53%" in visitor.sidebar.inner_text()
    visitor.upload(named("June.csv", routings("A", 2)), answers=False).click("Update this plant")
    plant = in_use(visitor)
    assert (len(plant.parts), plant.current) == (5, tuple("NNSS"))
    assert "32% / 16% / 53%" in visitor.sidebar.inner_text()


def test_tabs_know_of_each_other(visitor):
    visitor.go("Weight sensitivity").go("Share")
    assert not visitor.page.evaluate(HELD)
    visitor.bring(NORTH)
    twin = visitor.duplicate_tab().fill("Number of cells", 1)
    visitor.sees("Another tab has newer work: North, after the number of cells")
    assert (cells_of(visitor.reload()), cells_of(twin.reload())) == ("2", "1")

    visitor.press("The paper's F1 to F3").go("Recommendation")
    twin.page.close()
    third = visitor.new_tab()
    assert cells_of(third) == "1"
    assert cells_of(visitor.click("Show it here")) == "1" and cells_of(visitor.click("Undo the switch")) == "2"

    third.click("Start afresh").click("Erase my work")
    expect(visitor.sidebar).to_contain_text("Pump shop")
    assert not visitor.settle().go("Plant").page.evaluate(HELD)


def test_a_tab_that_missed_an_erasure_cannot_bring_the_work_back(visitor):
    other = visitor.bring(NORTH).new_tab()
    visitor.page.evaluate("window.mogaStorage.channel.close()")  # As in a tab that the browser has put to sleep.
    other.click("Start afresh").click("Erase my work")
    visitor.fill("Number of cells", 1)
    expect(visitor.sidebar).to_contain_text("Pump shop")
    assert not visitor.settle().page.evaluate(HELD)


def test_downloads_wait_for_the_floor_and_all_arrive(visitor):
    arrived = []
    visitor.go("Share").page.on("download", lambda download: arrived.append(download))
    visitor.fill("Number of cells", 3, settle=False)
    expect(visitor.sidebar).to_contain_text("Undo the number of cells")
    for label in ("All tables", "Floor plan (SVG)", "Save the study"):
        visitor.main.get_by_role("button", name=label).click()
    while len(arrived) < 3:
        visitor.page.wait_for_event("download")
    files = {download.suggested_filename: download.path().read_bytes() for download in arrived}
    assert "positions.csv" in zipfile.ZipFile(io.BytesIO(files["results.zip"])).namelist()
    assert b"<svg" in files["floor.svg"] and b"moga-cells study" in files["study.json"]


def test_in_a_frame_a_reload_keeps_a_visitors_variation(visitor, browser):
    link = visitor.go("Share").click(re.compile("Share$")).main.locator("code").first.inner_text()
    reader = Visitor(browser, visitor.url)
    host = f"{visitor.url}/host"
    frame = f'<iframe src="{link}" width="1400" height="950"></iframe>'
    reader.page.route(host, lambda route: route.fulfill(body=frame, content_type="text/html"))
    reader.page.goto(host)
    inside = reader.page.frame_locator("iframe")
    expect(inside.locator(".moga-cell")).to_have_count(4)
    inside.get_by_role("slider", name="Load gap between cells").press("End")
    reader.page.wait_for_function("document.cookie.includes('moga_has_work')")
    reader.page.reload()
    expect(inside.get_by_test_id("stMain")).to_contain_text("your own variation")
    reader.context.close()


def test_how_many_cells_is_asked_beside_the_number(visitor):
    visitor.example("Paper problem 1").fill("Number of cells", 1).click("How many cells?").click("Solve for each")
    use = visitor.page.get_by_role("button", name=re.compile(r"Use \d cells"))
    cells = use.inner_text().split()[1]
    use.click()
    expect(visitor.page.get_by_role("dialog")).to_have_count(0)
    assert cells_of(visitor.settle()) == cells


def test_a_click_straight_after_typing_acts_on_what_was_typed(visitor):
    visitor.example("Paper problem 1").go("Weight sensitivity").tab("Rerun").pick("Weights", "My own table")
    visitor.edit(0, 0.2, "0", confirms=False).click("Run 4 sets")
    assert "0% / 75% / 25%" in visitor.download("Download CSV").decode()


def test_a_number_that_could_be_misread_is_refused_beside_its_field(visitor):
    visitor.press("Solver settings").fill("Effort", "2.000")
    expect(visitor.sidebar).to_contain_text("could be 2 or 2000")
    assert visitor.page.get_by_label("Effort", exact=True).input_value() == "2.000"
    assert "could be" not in visitor.fill("Effort", "1,5").sidebar.inner_text()
    assert visitor.page.get_by_label("Effort", exact=True).input_value() == "1.5"
