import re

from tests.browser.driver import Visitor, dashboard, free_port


def share(visitor):
    visitor.go("Share").click(re.compile("Share$"))
    return visitor.main.locator("code").all_inner_texts()[:2]


def test_a_link_outlives_a_restart_and_can_be_withdrawn(browser, tmp_path):
    port = free_port()
    with dashboard(tmp_path, port=port) as url:
        engineer = Visitor(browser, url).open().example("Paper problem 2").slide("Load gap within cells", "End")
        ranking = engineer.go("Comparison").rows()
        cells = engineer.go("Recommendation").cells()
        link, secret = share(
            engineer.go("Share").fill("Title", "Hall *7*").fill("A note for the readers", "Please approve")
        )
        engineer.context.close()

    with dashboard(tmp_path, port=port):
        manager = Visitor(browser, url).open(link.replace("/?", "/comparison?"))  # The server's first request.
        assert manager.rows() == ranking
        assert manager.go("Recommendation").cells() == cells
        manager.sees("Hall *7*")
        assert manager.page.url == link
        own_cells = manager.slide("Load gap within cells", "Home").cells()
        manager.reload().sees("your own variation")
        assert manager.cells() == own_cells and "Please approve" not in manager.text()
        with manager.page.expect_download() as started:
            manager.go("Share").click("Machine cells")
        assert started.value.suggested_filename == "variation_machine_cells.csv"
        own_link, _ = share(manager)
        assert manager.open(own_link).cells() == own_cells != cells
        manager.sees("A variation of: Hall *7*")
        assert manager.open(link).cells() == cells
        manager.fill("Number of cells", 3).sees("your own variation")
        assert manager.click("Back to the shared study").cells() == cells
        assert manager.open(link.replace("/?", "/recommendation?")).cells() == cells
        assert "Page not found" not in manager.page.locator("body").inner_text()

        manager.open(secret).click("Withdraw the link").sees("is withdrawn")
        manager.open(link).sees("withdrawn")
        assert not manager.cells()
        assert manager.open(own_link).cells() == own_cells
        assert not manager.open("/?study=unknown").cells()
        assert len(manager.click("Go on without it").cells()) == 4
        manager.context.close()


def test_a_saved_study_opens_again_and_a_damaged_one_loses_nothing(visitor):
    cells = visitor.fill("Number of cells", 3).cells()
    saved = visitor.go("Share").download("Save the study")
    visitor.click("Start afresh").click("Erase my work").open("/share").upload(("study.json", saved))
    visitor.upload(("damaged.json", saved[:-50]))
    assert visitor.main.get_by_test_id("stAlertContentError").count() == 1
    assert visitor.go("Recommendation").cells() == cells
    assert visitor.page.get_by_label("Number of cells", exact=True).input_value() == "3"


def test_the_report_opens_offline(visitor, browser, tmp_path):
    cells, headline = visitor.cells(), visitor.main.locator(".moga-verdict p").last.inner_text()
    (tmp_path / "report.html").write_bytes(visitor.go("Share").download("Report"))
    reader = Visitor(browser, "", offline=True)
    reader.page.goto((tmp_path / "report.html").as_uri())
    reader.main = reader.page.locator("body")
    reader.sees(headline)
    sheets = {
        sheet.locator("h2").inner_text(): sheet.locator("td:first-child").all_inner_texts()
        for sheet in reader.main.locator(".sheet").all()
    }
    assert sheets == cells
    reader.page.locator(".gl-container canvas").wait_for()
    assert (
        reader.page.locator(".js-plotly-plot").count() == reader.page.locator("figure .plotly-graph-div").count() >= 4
    )
    assert all(url.startswith(("file:", "data:", "blob:")) for url in reader.requests)
    reader.context.close()
