"""Work outlives a reload, a dropped connection and a restart, in the visitor's own browser and nowhere else."""

import pytest

from moga_core.render.plant_file import plant_csv
from tests.browser.driver import Visitor, dashboard, free_port
from tests.hosting.helpers import ALLOWED, Guest, auth_section, provider, write_secrets
from tests.support import random_plant

PLANT = ("Secret works.csv", plant_csv(random_plant(3, machines=9, parts=20)))
HELD = """() => new Promise(resolve => {
    const opening = indexedDB.open("moga cells");
    opening.onsuccess = () => {
        const all = opening.result.transaction("records").objectStore("records").getAll();
        all.onsuccess = () => resolve(all.result);
    };
})"""
# As when the quota is full: a long text is refused.
SMALL_QUOTA = """{
    const put = IDBObjectStore.prototype.put;
    IDBObjectStore.prototype.put = function (record) {
        if (record.text.length > %d) throw new DOMException("", "QuotaExceededError");
        return put.call(this, record);
    };
}"""


def is_new(visitor):
    return "This is an example" in visitor.text() and "Secret works" not in visitor.sidebar.inner_text()


def test_work_outlives_a_reload_a_dropped_connection_and_a_restart(browser, tmp_path):
    port = free_port()
    with dashboard(tmp_path, port=port) as url:
        engineer = Visitor(browser, url)
        sockets = []
        engineer.page.route_web_socket("**/stream", lambda socket: sockets.append((socket, socket.connect_to_server())))
        engineer.open().bring(PLANT).fill("Number of cells", 2).slide("Load gap between cells", "End")
        cells = engineer.go("Comparison").tab("Scenarios").click("Keep this scenario").go("Recommendation").cells()
        secret = engineer.go("Share").fill("Title", "Hall 7").click("Share").main.locator("code").last.inner_text()
        engineer.go("Comparison").tab("Your own designs").fill("The design", "M1, M2 | M3").tab("Ranking")
        engineer.go("Plant").tab("Parts").edit(0, 0.18, "4321").tab("Rules").tab("Parts").sees("4321")
        engineer.fill("Number of cells", 99).sees("still the last good ones")

        def has_it_all():
            engineer.go("Recommendation").sees("Hall 7")
            assert engineer.page.get_by_label("Number of cells", exact=True).input_value() == "99"
            assert "32% / 16% / 53%" in engineer.sidebar.inner_text()
            assert engineer.cells() == cells
            engineer.go("Comparison").tab("Scenarios").sees("2 cells")
            engineer.go("Share").sees(secret)
            engineer.go("Comparison").tab("Your own designs")
            assert engineer.page.get_by_label("The design", exact=True).input_value() == "M1, M2 | M3"
            engineer.go("Plant").tab("Parts").sees("4321")

        for end in sockets[-1]:
            end.close()
        engineer.reconnected().sees("4321")
        engineer.reload()
        has_it_all()
        stranger = Visitor(browser, url).open(engineer.page.url).go("Recommendation")
        assert is_new(stranger) and not stranger.page.evaluate(HELD)
        stranger.context.close()

    with dashboard(tmp_path, port=port):
        engineer.reconnected()
        has_it_all()
        other_tab = engineer.new_tab().click("Go back to those settings")
        assert other_tab.cells() == cells
        other_tab.example("Paper problem 1")
        assert engineer.reload().go("Recommendation").cells() == cells
        other_tab.page.close()

        engineer.click("Start afresh").click("Erase my work")
        assert is_new(engineer) and not engineer.page.evaluate(HELD)
        assert is_new(engineer.reload())
        assert "withdraw=" not in engineer.go("Share").text()
        engineer.context.close()


def test_a_browser_with_little_room_keeps_the_question_and_one_with_none_says_so(visitor):
    visitor.bring(PLANT).fill("Number of cells", 4)
    study = sorted(len(record["text"]) for record in visitor.page.evaluate(HELD))[-2]
    visitor.context.add_init_script(SMALL_QUOTA % study)  # Only the study of 3 cells, kept for Undo, is larger.
    cells = visitor.reload().fill("Number of cells", 3).go("Recommendation").cells()
    visitor.sees("too large for the browser to keep")
    assert visitor.reload().cells() == cells

    visitor.context.add_init_script(SMALL_QUOTA % 0)
    visitor.reload().sees("This browser cannot keep your work")


@pytest.mark.filterwarnings("ignore:get_jwt_config")  # The mock provider's own.
def test_on_a_shared_computer_work_follows_sign_in(browser, tmp_path):
    port = free_port()
    with provider() as metadata:
        write_secrets(tmp_path, ALLOWED + auth_section(f"http://127.0.0.1:{port}", metadata))
        with dashboard(tmp_path, port=port) as url, Guest(browser, url) as computer:
            cells = computer.open().sign_in("engineer", "Recommendation").bring(PLANT).go("Recommendation").cells()
            computer.sign_out()
            assert is_new(computer.sign_in("guest", "Recommendation"))
            computer.click("Start afresh").click("Erase my work").sign_out()
            assert computer.sign_in("engineer", "Recommendation").cells() == cells
