import ipaddress
import re
import shutil
import sys
from urllib.parse import urlsplit

import psutil
import pytest
from playwright.sync_api import expect

from moga_core.studies.store import MB, Store, StoreFull
from tests.browser.driver import dashboard
from tests.hosting.helpers import Guest
from tests.support import ROOT

PAGES = ["Plant", "Floor and money", "Objective space", "Weight sensitivity", "Comparison", "Share", "Recommendation"]
# `dashboard` starts every server in its own empty folder.
FROM_CHECKOUT = f"import os, runpy; os.chdir({str(ROOT)!r}); runpy.run_module('streamlit', run_name='__main__')"
STARTS = {
    "from the checkout": [sys.executable, "-c", FROM_CHECKOUT, "run", "app.py"],
    "from elsewhere": [sys.executable, "-m", "streamlit", "run", str(ROOT / "app.py")],
    "moga app": [sys.executable, "-m", "moga_core", "app"],
}


@pytest.mark.parametrize("start", STARTS)
def test_a_local_start_listens_on_loopback_only(tmp_path, start):
    others = psutil.Process().children(recursive=True)
    with dashboard(tmp_path, command=STARTS[start], PYTHONPATH=str(ROOT)) as url:
        started = [child for child in psutil.Process().children(recursive=True) if child not in others]
        sockets = [found.laddr for child in started for found in child.net_connections() if found.status == "LISTEN"]
        assert {found.port for found in sockets} == {urlsplit(url).port}
        assert all(ipaddress.ip_address(found.ip).is_loopback for found in sockets)


def test_the_browser_asks_no_other_host(browser, address):
    with Guest(browser, address) as visitor:
        visitor.open()
        for title in PAGES:
            visitor.go(title)
        assert any(url.endswith("plotly.min.js") for url in visitor.requests)
        # A browser fetches the tab's icon by itself, unseen by the page.
        visitor.requests += visitor.page.locator("link[href]").evaluate_all("links => links.map(link => link.href)")
        assert visitor.hosts() == {urlsplit(address).netloc}


def search_for_an_hour(visitor):
    visitor.press("Solver settings").fill("Or search for (seconds)", 3600)
    return visitor.pick("Method", "Search", settle=False)


def test_visitors_queue_and_the_work_of_one_who_leaves_is_dropped(browser, tmp_path):
    with (
        dashboard(tmp_path, MOGA_SOLVES_AT_ONCE="1", MOGA_QUEUE_LENGTH="1", MOGA_SOLVE_SECONDS="3600") as url,
        Guest(browser, url) as first,
        Guest(browser, url) as second,
        Guest(browser, url) as third,
    ):
        for visitor in (first, second, third):
            visitor.open()
        search_for_an_hour(first).sees("Finding the cells")
        second.fill("Number of cells", 3, settle=False).sees("number 1 in the queue")
        third.fill("Number of cells", 3).sees("its queue is full")
        assert len(third.cells()) == 4
        first.page.close()
        expect(second.main.locator(".moga-cell")).to_have_count(3)
        assert len(third.click("Try again").cells()) == 3


def test_the_tabs_of_one_browser_share_one_persons_places_and_files_wait_for_no_solve(browser, tmp_path):
    limits = {"MOGA_SOLVES_AT_ONCE": "2", "MOGA_QUEUE_LENGTH": "4", "MOGA_SOLVE_SECONDS": "3600"}
    with dashboard(tmp_path, **limits) as url, Guest(browser, url) as first, Guest(browser, url) as other:
        second, third = first.open().new_tab().go("Share"), first.new_tab().go("Share")
        search_for_an_hour(first.go("Share")).sees("Finding the cells")
        second.fill("Number of cells", 3, settle=False).sees("number 1 in the queue")
        third.fill("Number of cells", 5).sees("allows one person")
        assert b"moga-cells study" in third.download("Save the study")
        assert len(other.open().fill("Number of cells", 3).cells()) == 3
        second.sees("number 1 in the queue")


def test_a_download_outlasts_other_visitors_redraws(browser, address):
    with Guest(browser, address) as visitor, Guest(browser, address) as other:
        with visitor.open().go("Share").page.expect_download() as started:
            visitor.click("Save the study")
        other.open().go("Plant").go("Share")
        assert b"moga-cells study" in visitor.context.request.get(started.value.url).body()


def test_a_download_comes_once_and_holds_what_was_typed_just_before(visitor):
    downloads = []
    visitor.go("Share").page.on("download", lambda download: downloads.append(download.suggested_filename))
    for place, label in enumerate(["Save the study", "Report"] * 2):
        visitor.page.get_by_label("A note for the readers").fill(f"Draft {place}")
        assert f"Draft {place}".encode() in visitor.download(label)
    visitor.go("Plant").go("Share")
    assert downloads == ["study.json", "report.html"] * 2


def test_a_download_that_fails_says_why(browser, address):
    def routings(letters):
        return "long.csv", f"part,machine,time\n{'P' * letters},Saw,1\nShaft,Lathe,2\n".encode()

    with Guest(browser, address) as visitor:
        assert b"P" * 1_031 in visitor.open().bring(routings(1_031)).go("Share").download("Save the study")
        visitor.bring(routings(100_001)).go("Share").click("Save the study")
        visitor.sees("could not be made. This study cannot be saved. At plant.parts[0]")


def test_the_time_cap_ends_a_search_with_its_best_so_far(browser, tmp_path):
    with dashboard(tmp_path, MOGA_SOLVE_SECONDS="2") as url, Guest(browser, url) as visitor:
        search_for_an_hour(visitor.open()).sees("this server's limit of 2 seconds")
        visitor.settle().sees("was stopped early")
        assert len(visitor.cells()) == 4


def press_share(visitor):
    visitor.main.get_by_role("button", name=re.compile("Share$")).click()
    return visitor.settle()


def is_usable(visitor):
    return len(visitor.go("Recommendation").fill("Number of cells", 3).cells()) == 3


def test_a_store_that_goes_away_leaves_the_open_study_usable(browser, tmp_path):
    disk = tmp_path / "disk"
    with (
        dashboard(tmp_path, MOGA_DATABASE_URL=f"sqlite:///{disk / 'studies.db'}") as url,
        Guest(browser, url) as visitor,
    ):
        link, _ = visitor.open().share("Kept open")
        visitor.open(link)
        shutil.rmtree(disk)
        disk.write_text("No longer a folder")
        press_share(visitor.go("Share")).sees("cannot be reached")
        assert b"Kept open" in visitor.download("Save the study")
        assert is_usable(visitor)
        visitor.open(link).sees("cannot be reached")
        assert str(disk) not in visitor.text()
        assert len(visitor.click("Go on without it").cells()) == 4
    assert "The store of shared studies failed" in (tmp_path / "server.log").read_text()


def test_a_full_store_refuses_and_keeps_what_it_has(browser, tmp_path):
    with dashboard(tmp_path, MOGA_STORE_MB="1") as url, Guest(browser, url) as visitor:
        link, _ = visitor.open().share("The first")
        store = Store(f"sqlite:///{tmp_path / 'studies.db'}", MB)
        study = store.open(link.partition("=")[2])
        with pytest.raises(StoreFull):
            for _ in range(10_000):
                store.share(study)
        press_share(visitor).sees("has no room")
        assert is_usable(visitor)
        visitor.open(link).sees("The first")


def test_replicas_share_links_and_withdrawals(browser, tmp_path):
    with dashboard(tmp_path) as one, dashboard(tmp_path) as other, Guest(browser, one) as visitor:
        link, withdrawal = visitor.open().share("On both")
        visitor.open(link.replace(one, other)).sees("On both")
        visitor.open(withdrawal).click("Withdraw the link")
        visitor.open(link.replace(one, other)).sees("withdrawn")


FAULTY = """
import runpy
from moga_core.solving.solver import Solver
from moga_core.render import fragments
from moga_core.studies.store import Store

def fail(where):
    raise ZeroDivisionError("inner detail of " + where)

solve = Solver.solve
Solver.solve = lambda *given: solve(*given) if given[2].cells == 4 else fail("a solve")
fragments.cell_cards = lambda *_: fail("a page")
Store.share = lambda *_: fail("a button")
runpy.run_module("streamlit", run_name="__main__")
"""


def test_only_the_log_gets_a_traceback(browser, tmp_path):
    def sees_an_apology():
        visitor.sees("Something went wrong")
        assert not re.search("inner detail|ZeroDivisionError|Traceback", visitor.page.content())

    command = [sys.executable, "-c", FAULTY, "run", str(ROOT / "app.py")]
    with dashboard(tmp_path, command=command, PYTHONPATH=str(ROOT)) as url, Guest(browser, url) as visitor:
        visitor.page.goto(url)
        sees_an_apology()
        visitor.open("/share").main.get_by_role("button", name=re.compile("Share$")).click()
        sees_an_apology()
        visitor.open("/share").fill("Number of cells", 3, settle=False)
        sees_an_apology()
    log = (tmp_path / "server.log").read_text()
    assert "Traceback" in log
    assert all(f"ZeroDivisionError: inner detail of {where}" in log for where in ("a page", "a button", "a solve"))


def test_a_bad_limit_is_named(browser, tmp_path):
    with dashboard(tmp_path, MOGA_QUEUE_LENGTH="many") as url, Guest(browser, url) as visitor:
        visitor.open().fill("Number of cells", 3)
        assert "MOGA_QUEUE_LENGTH must be a whole number" in visitor.text()
