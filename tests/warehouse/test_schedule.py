"""Tasks run side by side, each after those that it follows, and none outlives its build."""

import sys
import threading
from concurrent.futures import Future

import pytest

from pension_warehouse.warehouse.schedule import Schedule, Task
from tests.support import CITY, ENDLESS

PATIENCE = 60


@pytest.fixture
def schedule():
    schedule = Schedule()
    yield schedule
    schedule.stop(lambda: None)


@pytest.mark.parametrize("second_in_background", [False, True])
def test_two_tasks_run_at_once(schedule, second_in_background):
    both, threads = threading.Barrier(2), {}

    def meet(name):
        threads[name] = threading.current_thread()
        both.wait(PATIENCE)

    schedule.add(Task("first", lambda: meet("first"), rank=0, in_background=True))
    schedule.add(Task("second", lambda: meet("second"), rank=1, in_background=second_in_background))
    schedule.wait_for("second")
    schedule.wait_for("first")
    assert (threads["second"] is threading.current_thread()) != second_in_background


def test_ready_tasks_go_by_rank_except_that_one_which_the_caller_needs_goes_first(schedule):
    order, answer = [], Future()
    schedule.add(Task("awaiting", lambda: order.append("awaiting"), rank=0, awaits=[answer]))
    schedule.add(Task("following", lambda: order.append("following"), rank=1, after={"needed"}))
    schedule.add(Task("answering", lambda: answer.set_exception(OSError()), rank=4))
    schedule.add(Task("needed", lambda: order.append("needed"), rank=3))
    schedule.add(Task("other", lambda: order.append("other"), rank=2))
    schedule.wait_for("awaiting")
    assert order == ["needed", "following", "other", "awaiting"]


@pytest.mark.parametrize("in_background", [False, True])
def test_a_failure_reaches_only_the_tasks_that_follow_it(schedule, in_background):
    done = []
    schedule.add(Task("faulty", lambda: 1 / 0, rank=0, in_background=in_background))
    schedule.add(Task("follower", lambda: done.append("follower"), rank=1, after={"faulty", "never added"}))
    schedule.add(Task("other", lambda: done.append("other"), rank=2))
    schedule.wait_for("other")
    with pytest.raises(ZeroDivisionError):
        schedule.wait_for("follower")
    assert done == ["other"]


def test_ctrl_c_is_not_kept_for_later(schedule):
    def press_ctrl_c():
        raise KeyboardInterrupt

    schedule.add(Task("interrupted", press_ctrl_c, rank=0))
    schedule.add(Task("other", lambda: None, rank=1))
    with pytest.raises(KeyboardInterrupt):
        schedule.wait_for("other")


def test_of_two_faulty_tables_the_earlier_is_named_though_the_later_fails_sooner(lab):
    slow = "select error('slow ' || count(*)) as n from range(50_000_000) as numbers(i) where hash(i) % 7 = 1"
    lab.write("city.csv", CITY).sql("marts/a.sql", slow).sql("marts/b.sql", "select nonsense")
    assert lab.refuses("marts.a", "marts.b").startswith("sql/marts/a.sql")


def test_a_failed_build_ends_the_query_that_runs_beside_it(lab):
    before = set(threading.enumerate())
    lab.write("city.csv", CITY).sql("marts/a.sql", "select nonsense").sql("marts/b.sql", ENDLESS)
    assert lab.refuses("marts.a", "marts.b").startswith("sql/marts/a.sql")
    lab.close()
    assert not [thread for thread in set(threading.enumerate()) - before if thread.daemon]


def test_a_failure_is_passed_on_though_every_background_thread_is_busy(schedule):
    started, finish = threading.Barrier(3), threading.Event()
    for name in "ab":
        schedule.add(Task(name, lambda: (started.wait(PATIENCE), finish.wait(PATIENCE)), rank=0, in_background=True))
    started.wait(PATIENCE)
    schedule.add(Task("faulty", lambda: 1 / 0, rank=1))
    schedule.add(Task("follower", lambda: None, rank=2, after={"faulty"}, in_background=True))
    schedule.add(Task("witness", finish.set, rank=3))
    with pytest.raises(ZeroDivisionError):
        schedule.wait_for("follower")
    assert not finish.is_set()
    finish.set()


def test_python_switches_threads_as_before_once_it_has_stopped(schedule):
    sys.setswitchinterval(0.005)
    schedule.add(Task("a", lambda: None, rank=0, in_background=True))
    schedule.stop(lambda: None)
    assert sys.getswitchinterval() == pytest.approx(0.005, abs=1e-5)
