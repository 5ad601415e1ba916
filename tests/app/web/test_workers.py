"""Work that is too slow, or given up, is really ended, and holds up no other."""

import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial

import psutil
import pytest

from kincheck.web.workers import Lane, NotDone, Pool

ENDLESS = partial(time.sleep, 600)


def waiting():
    return False


@pytest.fixture
def pool():
    with closing(Pool(os.getpid)) as own:
        yield own


def test_the_time_limit_ends_the_process(pool):
    worker = pool.run(os.getpid, Lane(1, 60), waiting)
    with pytest.raises(NotDone, match=r"Stopped after 0\.2 s, with nothing judged"):
        pool.run(ENDLESS, Lane(1, 0.2), waiting)
    assert not psutil.pid_exists(worker)
    assert pool.run(os.getpid, Lane(1, 60), waiting) != worker


def test_a_full_lane_holds_up_no_other_and_work_that_is_given_up_ends(pool):
    slow, started, given_up = Lane(1, 600), threading.Event(), threading.Event()
    worker = pool.run(os.getpid, slow, waiting)
    with ThreadPoolExecutor() as threads:
        endless = threads.submit(
            pool.run, ENDLESS, slow, lambda: started.set() or given_up.is_set()
        )
        try:
            assert started.wait(60)
            assert pool.run(partial(pow, 2, 3), Lane(1, 60), waiting) == 8
            with pytest.raises(NotDone, match="still running"):
                pool.run(os.getpid, slow, waiting)
        finally:
            given_up.set()
        assert endless.exception().status == 408
    assert not psutil.pid_exists(worker)


@pytest.mark.parametrize("job", [partial(os._exit, 1), partial(divmod, 1, 0)])
def test_a_fault_is_said_and_the_next_request_is_served(pool, job):
    with pytest.raises(NotDone, match="nothing"):
        pool.run(job, Lane(1, 60), waiting)
    assert pool.run(partial(pow, 2, 3), Lane(1, 60), waiting) == 8
