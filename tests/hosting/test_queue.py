import os
import sys
import threading
import time

import pytest

from moga_core.engines.job import Job
from moga_core.engines.threads import Workers
from moga_core.errors import InputError, TooLarge
from moga_core.hosting.queue import UNEXPECTED, WorkQueue
from moga_core.model.rules import Rules
from moga_core.solving.solver import Solver
from tests.support import obeys, random_plant

PATIENCE = 120


def until_stopped(job):
    deadline = time.monotonic() + PATIENCE
    while not job.stopped() and time.monotonic() < deadline:
        time.sleep(0.002)
    return "the best so far"


def finished(task):
    assert task.done.wait(PATIENCE)
    return task


def test_tasks_wait_their_turn_and_know_their_place():
    queue, order = WorkQueue(running=1, waiting=3, seconds=PATIENCE), []
    first = queue.submit(until_stopped)
    line = [queue.submit(lambda job, name=name: order.append(name)) for name in "abc"]
    assert [queue.place(task) for task in (first, *line)] == [0, 1, 2, 3]
    with pytest.raises(InputError, match="queue is full"):
        queue.submit(until_stopped)
    line[0].stop.set()
    assert [queue.place(task) for task in line] == [0, 1, 2]
    last = queue.submit(lambda job: order.append("d"))
    assert order == []
    first.stop.set()
    finished(last)
    assert order == ["b", "c", "d"]
    assert (first.result, first.timed_out, first.error) == ("the best so far", False, "")


def test_a_crowd_never_runs_more_than_the_bound():
    queue, release = WorkQueue(running=3, waiting=10, seconds=PATIENCE), threading.Event()
    three_began, inside, seen, tasks, refused = threading.Event(), [], [], [], []

    def work(job):
        inside.append(job)
        seen.append(len(inside))
        if len(inside) == 3:
            three_began.set()
        release.wait(PATIENCE)
        inside.pop()
        return "done"

    def visit():
        try:
            tasks.append(queue.submit(work))
        except InputError as error:
            refused.append(error)

    crowd = [threading.Thread(target=visit) for _ in range(40)]
    for thread in crowd:
        thread.start()
    for thread in crowd:
        thread.join()
    assert three_began.wait(PATIENCE)
    release.set()
    assert [finished(task).result for task in tasks] == ["done"] * 13
    assert (max(seen), len(refused)) == (3, 27)


def test_work_is_dropped_when_its_visitor_leaves():
    queue, here = WorkQueue(running=1, waiting=2, seconds=PATIENCE), {"running", "waiting"}
    running = queue.submit(until_stopped, lambda: "running" in here)
    waiting = queue.submit(lambda job: "ran", lambda: "waiting" in here)
    staying = queue.submit(lambda job: "ran")
    here.remove("waiting")
    assert finished(waiting).result is None
    assert not running.done.is_set()
    here.remove("running")
    assert finished(staying).result == "ran"
    assert not running.timed_out


def test_the_time_cap_stops_a_real_search_which_still_answers():
    plant, rules = random_plant(0, machines=30, parts=60), Rules(4)
    solver = Solver(method="search", seconds=3600)
    task = finished(WorkQueue(1, 0, seconds=0.3).submit(lambda job: solver.solve(plant, rules, None, job)))
    assert task.timed_out
    assert task.result.stopped
    assert obeys(plant, rules, task.result.best().labels)


def test_time_in_line_does_not_count_towards_the_cap(monkeypatch):
    now, release = [0.0], threading.Event()
    monkeypatch.setattr("moga_core.hosting.queue.time", type("Clock", (), {"monotonic": lambda: now[0]}))
    queue = WorkQueue(running=1, waiting=1, seconds=10)
    queue.submit(lambda job: release.wait(PATIENCE))
    second = queue.submit(lambda job: job.stopped())
    now[0] = 100.0
    release.set()
    assert finished(second).result is False


def test_progress_reaches_the_task():
    task = WorkQueue(1, 0, PATIENCE).submit(lambda job: job.report(0.25, "Searching"))
    assert finished(task).progress == (0.25, "Searching")


@pytest.mark.parametrize("fault", [ZeroDivisionError, MemoryError, SystemExit, InputError])
def test_only_the_log_gets_a_traceback_and_the_queue_goes_on(fault, caplog):
    def fail(job):
        raise fault("the cause")

    queue = WorkQueue(running=1, waiting=0, seconds=PATIENCE)
    assert finished(queue.submit(fail)).error == ("the cause" if fault is InputError else UNEXPECTED)
    assert ("Traceback" in caplog.text and "the cause" in caplog.text) is (fault is not InputError)
    assert finished(queue.submit(lambda job: 7)).result == 7


def test_a_faulty_test_of_presence_harms_only_its_own_task():
    queue = WorkQueue(running=1, waiting=2, seconds=PATIENCE)
    first = queue.submit(until_stopped)
    assert finished(queue.submit(lambda job: "ran", lambda: 1 / 0)).error == UNEXPECTED
    first.stop.set()
    assert (finished(first).result, first.error) == ("the best so far", "")


def test_a_thread_that_cannot_start_takes_no_turn(monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    queue = WorkQueue(running=1, waiting=0, seconds=PATIENCE)
    with monkeypatch.context() as patch, pytest.raises(RuntimeError):
        patch.setattr(threading.Thread, "start", refuse)
        queue.submit(lambda job: 7)
    assert finished(queue.submit(lambda job: 7)).result == 7


def test_people_take_turns_however_much_one_of_them_asks():
    queue, order = WorkQueue(running=1, waiting=12, seconds=PATIENCE), []
    first = queue.submit(until_stopped, person="Ann")
    line = [
        queue.submit(lambda job, name=name: order.append(name), person=name[:3])
        for name in ("Ann 2", "Ann 3", "Ann 4", "Bob 1", "Bob 2", "Cyd 1")
    ]
    with pytest.raises(InputError, match="allows one person"):
        queue.submit(until_stopped, person="Ann")
    assert [queue.place(task) for task in line] == [3, 5, 6, 1, 4, 2]
    first.stop.set()
    finished(line[2])
    assert order == ["Bob 1", "Cyd 1", "Ann 2", "Bob 2", "Ann 3", "Ann 4"]


def test_one_person_leaves_a_place_to_run_for_others():
    queue = WorkQueue(running=3, waiting=4, seconds=PATIENCE)
    greedy = [queue.submit(until_stopped, person="Ann") for _ in range(3)]
    assert queue.submit(lambda job: 7, person="Bob").answer() == 7
    assert [queue.place(task) for task in greedy] == [0, 0, 1]
    greedy[0].stop.set()
    finished(greedy[0])
    assert queue.place(greedy[2]) == 0
    for task in greedy:
        task.stop.set()
    assert [task.answer() for task in greedy] == ["the best so far"] * 3


def test_waiting_for_an_answer_raises_the_works_own_refusal_or_says_that_it_was_dropped():
    def refuse(job):
        raise TooLarge("the cause")

    queue = WorkQueue(running=1, waiting=1, seconds=PATIENCE)
    with pytest.raises(TooLarge, match="the cause"):
        queue.submit(refuse).answer()
    first = queue.submit(until_stopped)
    with pytest.raises(InputError, match="stopped before"):
        queue.submit(lambda job: 7, lambda: False).answer()
    first.stop.set()


@pytest.mark.skipif(sys.platform != "linux", reason="Only there does a thread have a priority of its own")
def test_kernels_give_way_to_pages_but_the_thread_that_runs_python_does_not():
    def niceness(job):
        with Workers(job, "") as workers:
            return os.nice(0), workers.call(lambda: os.nice(0))

    own = os.nice(0)
    assert WorkQueue(1, 0, 60).submit(niceness).answer() == (own, min(own + 10, 19))
    assert niceness(Job()) == (own, own)
