"""A real dashboard server: how soon it first answers, how fast it redraws, and how it bears a crowd."""

import asyncio
import random
import re
import time
from collections.abc import Iterator
from contextlib import AsyncExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psutil
from playwright.sync_api import sync_playwright

from benchmarks.client import Client, visit
from benchmarks.measuring import Row, problem3, show
from benchmarks.plants import synthetic_plant
from moga_core import solve
from moga_core.analysis.units import AIMS
from moga_core.reports.plant_file import plant_csv
from moga_core.studies.store import Store
from moga_core.studies.study import Study
from tests.browser.driver import CHROMIUM_FLAGS, Visitor, chromium_path, dashboard

PAGES = {"Recommendation": "", "Objective space": "objective_space", "Weight sensitivity": "sensitivity"}
VISITORS = 20
PAUSE = (1.0, 3.0)  # Seconds between a visitor's redraw and their next move.
LONGEST_STAY = 60  # Seconds. On a busy machine the solve then ends alone, which keeps the benchmark short.
CHANGES = 9
# From a key's release until the page has the new weights, has stopped running, and has been painted.
_STOPWATCH = """() => {
    const weights = () => document.querySelector('[data-testid="stSidebar"]').textContent.match(/Weights in use.*/)[0];
    const isIdle = () => document.querySelector('[data-testid="stApp"]').dataset.testScriptState === "notRunning";
    const before = weights();
    window.redrawn = new Promise(resolve => addEventListener("keyup", async ({ timeStamp }) => {
        while (weights() === before || !isIdle()) await new Promise(requestAnimationFrame);
        await new Promise(requestAnimationFrame);
        resolve((performance.now() - timeStamp) / 1000);
    }, { once: true, capture: true }));
}"""


def main() -> None:
    with TemporaryDirectory() as name:
        show("dashboard", _measure(Path(name)))


def _measure(folder: Path) -> Iterator[Row]:
    for start, target in (("first-ever start", 15), ("later start", 3)):
        started = time.perf_counter()
        with dashboard(folder, NUMBA_CACHE_DIR=str(folder / "compiled")) as url:
            asyncio.run(_first_answer(url))
            yield _row(f"Launch to first answer, {start} (s)", time.perf_counter() - started, target)

    _, plant, rules = problem3(cells=4)  # Its largest front.
    solve(plant, rules, method="search", effort=0.01)  # Compiles the search, which a server does only once.
    result = solve(plant, rules, method="exact")
    study = Study(result=result, weights=result.weights)
    query = f"study={Store(f'sqlite:///{folder}/studies.db').share(study).study_id}"
    with dashboard(folder) as url:
        [server] = [child for child in psutil.Process().children() if "streamlit" in child.cmdline()]
        print(f"The shared front has {len(result.values):,} designs.")
        for title, page in PAGES.items():
            yield _row(f"Weight change, {title}, websocket (s)", asyncio.run(_alone(url, page, query)), 0.5)
        if chromium_path():
            for title, seconds in _in_chromium(url, query).items():
                yield _row(f"Weight change, {title}, Chromium (s)", seconds, 0.5)
        yield from asyncio.run(_crowd(url, query, server))
    log = (folder / "server.log").read_text(encoding="utf-8")
    if "Traceback" in log:
        print(log[-5000:])
    yield _row("Tracebacks in the log", log.count("Traceback"), 0)


def _row(measure: str, figure: float, target: float | None = None) -> Row:
    verdict = "" if target is None else "met" if figure <= target else "MISSED"
    return {"measure": measure, "figure": round(figure, 2), "target": "" if target is None else target, "": verdict}


async def _first_answer(url: str) -> None:
    async with visit(url) as client:
        if client.errors or "moga-cell" not in client.text():
            raise RuntimeError(f"The first page shows no cells. {client.errors}")


async def _reweigh(client: Client, rng: random.Random) -> float:
    """Moves the slider far, so that the weights on the page must change."""
    before = _weights(client)
    low = before is not None and before > 50
    seconds = await client.slide(AIMS[0], rng.randint(1, 30) if low else rng.randint(60, 100))
    if _weights(client) in (before, None):
        client.errors.append("The page did not take the new weights.")
    return seconds


def _weights(client: Client) -> int | None:
    found = re.search(r"Weights in use\D+(\d+)%", client.text())
    return int(found[1]) if found else None


async def _alone(url: str, page: str, query: str) -> float:
    rng = random.Random(0)
    async with visit(url, page, query) as client:
        seconds = [await _reweigh(client, rng) for _ in range(CHANGES)]
    if client.errors:
        raise RuntimeError(client.errors[0])
    return float(np.median(seconds))


def _in_chromium(url: str, query: str) -> dict[str, float]:
    def reweigh(key: str) -> float:
        visitor.page.evaluate(_STOPWATCH)
        visitor.sidebar.get_by_role("slider", name=AIMS[0]).press(key)
        seconds = visitor.page.wait_for_function("window.redrawn").json_value()
        visitor.settle()
        return seconds

    medians = {}
    with sync_playwright() as playwright:
        visitor = Visitor(playwright.chromium.launch(executable_path=chromium_path(), args=CHROMIUM_FLAGS), url)
        for title, page in PAGES.items():
            visitor.open(f"/{page}?{query}")
            medians[title] = float(np.median([reweigh(("Home", "End")[turn % 2]) for turn in range(CHANGES)]))
    return medians


async def _crowd(url: str, query: str, server: psutil.Process) -> list[Row]:
    """The visitors re-weight from the engineer's upload until its answer is on the page."""
    routings, pages = plant_csv(synthetic_plant(200, 5000)), list(PAGES.values())
    redraws: list[float] = []
    memory = [server.memory_info().rss]

    async def solve_large() -> float:
        started = time.perf_counter()
        await engineer.upload("routings.csv", routings)
        await engineer.wait_for_work()
        if "200 machines" not in engineer.text() or re.search("last good ones|stopped early", engineer.text()):
            engineer.errors.append("The large plant was not solved.")
        return time.perf_counter() - started

    async def explore(client: Client, rng: random.Random) -> None:
        leaving = time.perf_counter() + LONGEST_STAY
        while not solving.done() and time.perf_counter() < leaving:
            await asyncio.sleep(rng.uniform(*PAUSE))
            redraws.append(await _reweigh(client, rng))

    async def watch() -> None:
        while not solving.done():
            await asyncio.sleep(0.1)
            memory.append(server.memory_info().rss)

    async with AsyncExitStack() as stack:
        engineer = await stack.enter_async_context(visit(url, "plant"))
        visitors = [await stack.enter_async_context(visit(url, pages[i % len(pages)], query)) for i in range(VISITORS)]
        solving = asyncio.create_task(solve_large())
        await asyncio.gather(watch(), *(explore(client, random.Random(i)) for i, client in enumerate(visitors)))
    errors = [error for client in (engineer, *visitors) for error in client.errors]
    for error in set(errors):
        print(error)
    return [
        _row("Crowd: errors", len(errors), 0),
        _row("Crowd: redraws", len(redraws)),
        _row("Crowd: median redraw (s)", float(np.median(redraws))),
        _row("Crowd: 95th percentile of redraws (s)", float(np.percentile(redraws, 95)), 2),
        _row("Crowd: server's peak memory (GB)", max(memory) / 1e9, 1.5),
        _row("Crowd: upload to answer, 200 machines (s)", solving.result()),
    ]


if __name__ == "__main__":
    main()
