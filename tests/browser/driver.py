"""A real dashboard server on loopback, and a real Chromium to visit it."""

import copy
import csv
import io
import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager, suppress

from playwright.sync_api import TimeoutError as BrowserTimeout
from playwright.sync_api import expect

from tests.support import ROOT

PATIENCE = 120_000  # Milliseconds: a first solve also compiles.
# The server's own limit on a piece of work. Its kernels give way to other processes, and so to other tests.
PATIENCE_WITH_WORK = 600_000
CHROMIUM_FLAGS = [
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-gpu-compositing",  # Without a graphics card, only WebGL should go through the slow emulation of one.
]
expect.set_options(timeout=PATIENCE)


def chromium_path():
    names = ("chromium", "chromium-browser", "google-chrome")
    return os.environ.get("MOGA_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def dashboard(folder, *flags, port=None, command=None, base="", **settings):
    """Yields the address of a fresh server whose store and log are in `folder`."""
    port = port or free_port()
    url = f"http://127.0.0.1:{port}{base}"
    command = command or [sys.executable, "-m", "streamlit", "run", str(ROOT / "app.py")]
    environment = os.environ | {"MOGA_DATABASE_URL": f"sqlite:///{folder / 'studies.db'}"} | settings
    with (folder / "server.log").open("a") as log:
        options = ["--server.port", str(port), "--server.headless", "true", *flags]
        server = subprocess.Popen([*command, *options], cwd=folder, env=environment, stdout=log, stderr=log)
    try:
        _wait_until_up(server, f"{url}/_stcore/health", folder)
        yield url
    finally:
        server.kill()
        server.wait()


def _wait_until_up(server, url, folder):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + 60
    while server.poll() is None and time.monotonic() < deadline:
        try:
            direct.open(url, timeout=2).close()
            return
        except OSError:
            time.sleep(0.1)
    raise RuntimeError(f"The dashboard did not start:\n{(folder / 'server.log').read_text()}")


class Visitor:
    """One person's browser window."""

    def __init__(self, browser, url, width=1440, height=1000, **options):
        self.context = browser.new_context(viewport={"width": width, "height": height}, **options)
        self.context.set_default_timeout(PATIENCE)
        self.url = url
        self._use(self.context.new_page())

    def _use(self, page):
        self.page = page
        self.main = self.page.get_by_test_id("stMain")
        self.sidebar = self.page.get_by_test_id("stSidebar")
        self.requests = []
        self.page.on("request", lambda request: self.requests.append(request.url))

    def open(self, path="/"):
        self.page.goto(path if path.startswith("http") else self.url + path)
        self.page.get_by_role("heading", level=1).wait_for()
        return self.settle()

    def new_tab(self):
        other = copy.copy(self)
        other._use(self.context.new_page())
        return other.open()

    def duplicate_tab(self):
        """A tab that a page opens gets a copy of its sessionStorage, as a duplicated one does."""
        other = copy.copy(self)
        with self.context.expect_page() as opened:
            self.page.evaluate("void window.open(location.href)")
        other._use(opened.value)
        other.page.get_by_role("heading", level=1).wait_for()
        return other.settle()

    def reload(self):
        self.page.reload()
        self.page.get_by_role("heading", level=1).wait_for()
        return self.settle()

    def reconnected(self):
        expect(self.page.get_by_test_id("stApp")).to_have_attribute("data-test-connection-state", "CONNECTED")
        return self.settle()

    def settle(self):
        """Wait until the page has stopped running, and no work is in progress."""
        self.page.wait_for_function(
            """() => {
                const app = document.querySelector('[data-testid="stApp"]');
                const busy = app?.dataset.testScriptState !== "notRunning"
                    || document.querySelector('[data-testid="stProgress"], [data-testid="stSkeleton"]');
                window.calm = busy ? 0 : (window.calm ?? 0) + 1;
                return window.calm > 8 && !(window.calm = 0);
            }""",
            polling=50,
            timeout=PATIENCE_WITH_WORK,
        )
        expect(self.page.get_by_test_id("stException")).to_have_count(0, timeout=1)
        assert "Something went wrong" not in self.text()
        return self

    def text(self):
        return self.main.inner_text().replace("\u2060", "")

    def sees(self, text):
        expect(self.main).to_contain_text(text)

    def go(self, title):
        self.page.get_by_test_id("stTopNavLink").filter(has_text=title).last.click()
        expect(self.page.get_by_role("heading", level=1)).to_have_text(title)
        return self.settle()

    def click(self, name, role="button"):
        self.page.get_by_role(role, name=name).first.click()
        return self.settle()

    def tab(self, name):
        return self.click(name, "tab")

    def press(self, text):
        self.page.get_by_text(text, exact=True).first.click()
        return self.settle()

    def fill(self, label, value, settle=True):
        field = self.page.get_by_label(label, exact=True).first
        field.fill(str(value))
        field.blur()
        return self.settle() if settle else self

    def pick(self, label, *options, settle=True):
        for option in options:
            self._choose(label, option)
            self.page.keyboard.press("Escape")
            if settle:
                self.settle()
        return self

    def _choose(self, label, option):
        """A list closes when what holds it scrolls, as the sidebar does when it grows. It is then opened again."""
        field = self.page.get_by_role("combobox", name=label).first
        for _ in range(PATIENCE // 15_000):
            field.click()
            field.fill(option)
            with suppress(BrowserTimeout):
                return self.page.get_by_role("option", name=option, exact=True).click(timeout=15_000)
            field.blur()
        raise AssertionError(f"'{label}' never offered '{option}'.")

    def slide(self, label, key):
        self.sidebar.get_by_role("slider", name=label).press(key)
        return self.settle()

    def upload(self, *files, answers=True):
        """Paths, or (name, bytes) pairs. If asked what they are for, it `answers` with what is offered first."""
        named = [file if isinstance(file, tuple) else (file.name, file.read_bytes()) for file in files]
        given = [{"name": name, "mimeType": "application/octet-stream", "buffer": data} for name, data in named]
        with self.page.expect_response(lambda response: "upload_file" in response.url):
            self.main.locator("input[type=file]").first.set_input_files(given)
        offered = self.settle().main.locator(".st-key-purpose").get_by_test_id("stBaseButton-primary")
        if answers and offered.count():
            offered.click()
            self.settle()
        return self

    def bring(self, *files, answers=True):
        return self.go("Plant").tab("Files").upload(*files, answers=answers)

    def example(self, title):
        return self.go("Plant").tab("Files").click(title)

    def download(self, label, place=0):
        buttons = self.page.locator('[class*="st-key-download-"]').filter(has_text=label)
        with self.page.expect_download() as started:
            buttons.nth(place).locator("button").click()
        data = started.value.path().read_bytes()
        self.settle()
        return data

    def rows(self, label="Download CSV", place=0):
        return list(csv.DictReader(io.StringIO(self.download(label, place).decode("utf-8-sig"))))

    def cells(self):
        """The machines on each cell's card, by the cell's name."""
        return {
            card.locator(".moga-name").inner_text(): card.locator("li > span").all_inner_texts()
            for card in self.main.locator(".moga-cell").all()
        }

    def space(self):
        """The points of each trace in the 3D view, by name, as Plotly has drawn them."""
        self.page.locator(".moga-space").scroll_into_view_if_needed()
        self.page.wait_for_function(
            """() => {
                const chart = document.querySelector('.moga-space');
                return chart?._fullLayout?.scene?._scene && chart.drawn === chart.wanted;
            }"""
        )
        return self.page.evaluate(
            """Object.fromEntries(document.querySelector('.moga-space')._fullData.map(trace =>
                [trace.name, Array.from(trace.x, (x, i) => [x, trace.y[i], trace.z[i]])]))"""
        )

    def edit(self, row, column_x, text, place=0, confirms=True):
        """Type into an editable table: its `row` from 0, at a share `column_x` of its width."""
        canvas = self.main.get_by_test_id("stDataFrame").nth(place)
        canvas.evaluate("table => table.scrollIntoView({block: 'center'})")
        selected = canvas.locator(f"td[aria-selected='true'][id$='-{row}']")
        editor = self.page.locator("#portal input, #portal textarea")
        for _ in range(PATIENCE // 2_000):  # The table is a canvas, and misses clicks while it is being laid out.
            box = canvas.bounding_box()
            self.page.mouse.click(box["x"] + column_x * box["width"], box["y"] + 35 * (row + 1.5), delay=50)
            self.page.wait_for_timeout(1_000)
            if selected.count() and not editor.count():
                self.page.keyboard.press("Enter")
                self.page.wait_for_timeout(1_000)
            if editor.count():
                break
        editor.fill(text)
        if not confirms:
            return self
        self.page.keyboard.press("Enter")
        editor.wait_for(state="detached")
        return self.settle()
