import threading

from moga_core.hosting.queue import WorkQueue
from moga_core.hosting.work import Visitor, Work

PATIENCE = 60


def until_stopped(job):
    while not job.stopped():
        threading.Event().wait(0.01)
    return "stopped"


def test_unasked_work_waits_outside_a_full_queue_and_leaves_room_for_what_is_asked():
    queue = WorkQueue(running=1, waiting=1, seconds=PATIENCE)
    running = Work(queue, Visitor(), until_stopped)
    unasked = Work(queue, Visitor(), lambda job: "unasked", waits_for_room=True)
    asked, refused = (Work(queue, Visitor(), lambda job: "asked") for _ in range(2))
    assert unasked.state.is_running and unasked.task is None and "queue is full" in refused.state.failure
    running.stop()
    asked.wait_once(PATIENCE)
    while unasked.state.is_running:
        threading.Event().wait(0.01)
    assert [work.state.found for work in (running, asked, unasked)] == ["stopped", "asked", "unasked"]
    assert [work.state.is_complete for work in (running, asked, unasked)] == [False, True, True]


def test_shared_work_ends_with_its_last_visitor_and_a_stopped_answer_is_not_shared():
    queue, among = WorkQueue(running=2, waiting=0, seconds=PATIENCE), {}
    first, second = (Work(queue, Visitor(), until_stopped, among, "floor") for _ in range(2))
    task = first.task
    first.leave()
    assert second.task is task and not task.stop.is_set()
    second.leave()
    assert task.done.wait(PATIENCE)
    later = Work(queue, Visitor(), lambda job: "whole", among, "floor")
    later.wait_once(PATIENCE)
    assert later.state.found == "whole"
