"""A real dashboard server on loopback: how soon it first answers, how fast it redraws, and how it bears a crowd."""

import argparse
import asyncio
import random
import re
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psutil
from playwright.sync_api import sync_playwright

from benchmarks.client import Client, visit
from benchmarks.measuring import Row, show
from benchmarks.plants import synthetic_plant
from moga_core import example_plant, solve
from moga_core.analyses.comparison import run_rivals
from moga_core.analyses.verdict import decided
from moga_core.designs.units import AIMS
from moga_core.engines.job import Job
from moga_core.examples import EXAMPLES, example_flow, example_rates
from moga_core.render.plant_file import plant_csv
from moga_core.solving.solver import Solver
from moga_core.studies.store import Store
from moga_core.studies.study import Study
from pages.common.navigation import TITLES
from tests.browser.driver import CHROMIUM_FLAGS, Visitor, chromium_path, dashboard

PAGES = {title: page.replace("recommendation", "") for page, title in TITLES.items()}
PAUSE = (10.0, 20.0)  # Seconds between a visitor's redraw and their next move.
CHANGES = 9
_LONGEST_SOLVE = 300
# From a click until the page has the new title, has stopped running, and has been painted.
_STOPWATCH = """title => {
    const isThere = () => document.querySelector("h1")?.textContent === title;
    const isIdle = () => document.querySelector('[data-testid="stApp"]').dataset.testScriptState === "notRunning";
    window.redrawn = new Promise(resolve => addEventListener("click", async ({ timeStamp }) => {
        while (!isThere() || !isIdle()) await new Promise(requestAnimationFrame);
        await new Promise(requestAnimationFrame);
        resolve((performance.now() - timeStamp) / 1000);
    }, { once: true, capture: true }));
}"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", default=["launch", "alone", "chromium", "crowd"])
    parser.add_argument("--studies", nargs="+", default=["pump-shop", "job-shop"], help="examples")
    parser.add_argument("--visitors", type=int, default=100, choices=range(1, 201), metavar="1 to 200")
    parser.add_argument("--seconds", type=int, default=75, choices=range(30, 301), metavar="30 to 300")
    with TemporaryDirectory() as name:
        options, log = parser.parse_args(), Path(name, "server.log")
        try:
            show("dashboard", _measure(Path(name), options))
        finally:
            if log.exists() and "Traceback" in (text := log.read_text(encoding="utf-8")):
                print(text[-5000:])


def _measure(folder: Path, options: argparse.Namespace) -> Iterator[Row]:
    for start in ("first-ever start", "later start") if "launch" in options.parts else ():
        started = time.perf_counter()
        with dashboard(folder, NUMBA_CACHE_DIR=str(folder / "compiled")) as url:
            asyncio.run(_first_answer(url))
            yield _row(f"Launch to first answer, {start} (s)", time.perf_counter() - started)

    store = Store(f"sqlite:///{folder}/studies.db")
    queries = {name: f"study={store.share(_study(name)).study_id}" for name in options.studies}
    for name, query in queries.items():
        with dashboard(folder) as url:  # The crowd is the first to reach this server.
            [server] = [child for child in psutil.Process().children() if "streamlit" in child.cmdline()]
            if "crowd" in options.parts:
                figures = asyncio.run(_crowd(url, query, server, options.visitors, options.seconds))
                yield from (_row(f"{name}: crowd, {measure}", figure) for measure, figure in figures.items())
            for title, page in PAGES.items() if "alone" in options.parts else ():
                seen, reweighed = asyncio.run(_alone(url, page, query))
                yield _row(f"{name}: seen before, {title}, websocket (s)", seen)
                yield _row(f"{name}: weight change, {title}, websocket (s)", reweighed)
            for title, seconds in _in_chromium(url, query).items() if "chromium" in options.parts else ():
                yield _row(f"{name}: seen before, {title}, Chromium (s)", seconds)
    yield _row("Tracebacks in the log", (folder / "server.log").read_text(encoding="utf-8").count("Traceback"))


def _study(name: str) -> Study:
    """As an engineer sends it, with its lead times, floor plan, roll-out and rivals."""
    plant = example_plant(name)
    flow = example_flow(plant)
    result = solve(plant, EXAMPLES[name].rules, flow=flow)
    rivals = run_rivals(result, result.weights, Solver(), Job())
    return decided(Study(result=result, weights=result.weights, rivals=rivals, rates=example_rates(plant), flow=flow))


def _row(measure: str, figure: float) -> Row:
    return {"measure": measure, "figure": round(figure, 3)}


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


async def _alone(url: str, page: str, query: str) -> tuple[float, float]:
    """The median time to redraw a page as it is, and after a change of weights."""
    rng = random.Random(0)
    async with visit(url, page, query) as client:
        await client.wait_for_work()
        seen = [await client.redraw() for _ in range(CHANGES)]
        reweighed = []
        for _ in range(CHANGES):
            reweighed.append(await _reweigh(client, rng))
            await client.wait_for_work()
    if client.errors:
        raise RuntimeError(client.errors[0])
    return float(np.median(seen)), float(np.median(reweighed))


def _in_chromium(url: str, query: str) -> dict[str, float]:
    """The median time from a click in the menu until a page that was seen before is painted."""
    seconds: dict[str, list[float]] = {title: [] for title in PAGES}
    with sync_playwright() as playwright:
        visitor = Visitor(playwright.chromium.launch(executable_path=chromium_path(), args=CHROMIUM_FLAGS), url)
        visitor.open(f"/share?{query}")
        for _ in range(4):
            for title in PAGES:
                visitor.page.evaluate(_STOPWATCH, title)
                visitor.go(title)
                seconds[title].append(visitor.page.wait_for_function("window.redrawn").json_value())
    return {title: float(np.median(times[1:])) for title, times in seconds.items()}


async def _crowd(url: str, query: str, server: psutil.Process, visitors: int, seconds: int) -> dict[str, float]:
    """Visitors arrive over one pause, and then move a slider or change the page. An engineer solves a large plant."""
    routings, pages = plant_csv(synthetic_plant(200, 5000)), list(PAGES.values())
    redraws: list[float] = []
    errors: list[str] = []
    memory, leaving = [server.memory_info().rss], time.perf_counter() + seconds

    async def solve_large() -> float:
        await asyncio.sleep(PAUSE[1])
        async with visit(url, "plant") as engineer:
            started = time.perf_counter()
            await engineer.upload("routings.csv", routings)
            await engineer.wait_for_work(_LONGEST_SOLVE)
            if "200 machines" not in engineer.text() or re.search("last good ones|Provisional", engineer.text()):
                engineer.errors.append("The large plant was not solved.")
        errors.extend(engineer.errors)
        return time.perf_counter() - started

    async def explore(rng: random.Random) -> None:
        await asyncio.sleep(rng.uniform(0, PAUSE[1]))
        started = time.perf_counter()
        async with visit(url, query=query) as client:
            redraws.append(time.perf_counter() - started)
            while (moment := time.perf_counter() + rng.uniform(*PAUSE)) < leaving:
                await client.wait_for_work(moment - time.perf_counter())
                await asyncio.sleep(moment - time.perf_counter())
                redraws.append(await (_reweigh(client, rng) if rng.random() < 0.5 else client.go(rng.choice(pages))))
                memory.append(server.memory_info().rss)
        errors.extend(client.errors)

    solving = asyncio.create_task(solve_large())
    await asyncio.gather(solving, *(explore(random.Random(i)) for i in range(visitors)))
    for error in set(errors):
        print(error)
    return {
        "errors": len(errors),
        "redraws": len(redraws),
        "median redraw (s)": float(np.median(redraws)),
        "95th percentile of redraws (s)": float(np.percentile(redraws, 95)),
        "server's peak memory (GB)": max(memory) / 1e9,
        "upload to answer, 200 machines (s)": solving.result(),
    }


if __name__ == "__main__":
    main()
