"""Workers, clusters and Ctrl-C."""

import os
import signal
import threading
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor

import pytest
import solvers
from support import four_bar

import kincheck
from kincheck.checks.campaign.workers import Workers
from kincheck.checks.status import Status

PROBLEMS = [four_bar("90/30/60/45", k, answers={"theta4": "114.83"}) for k in range(60, 70)]
CAMPAIGNS = {
    "fuzz": lambda **keys: kincheck.fuzz(types="four-bar", cases=30, seed=7, **keys),
    "test": lambda **keys: kincheck.test(solvers.nan, types="slider-crank", cases=50, **keys),
    "check": lambda **keys: kincheck.check(*PROBLEMS, **keys),
}


@pytest.mark.long
@pytest.mark.parametrize("name", CAMPAIGNS)
def test_any_count_of_workers_finds_the_same(name):
    alone = kincheck.to_json(CAMPAIGNS[name]())
    assert kincheck.to_json(CAMPAIGNS[name](jobs=2)) == alone


@pytest.mark.parametrize("name", CAMPAIGNS)
def test_ctrl_c_keeps_what_was_found_and_is_no_pass(name):
    seen = []

    def interrupt(done, total):
        seen.append((done, total))
        signal.raise_signal(signal.SIGINT)

    result = CAMPAIGNS[name](progress=interrupt)
    ((done, total),) = seen
    assert 0 < done == (len(result.problems) if name == "check" else result.cases) < total
    assert result.status is (Status.UNDECIDED if name == "fuzz" else Status.FAIL)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_ctrl_c_keeps_an_executors_batches_that_came_out_of_turn():
    taken, over = [], threading.Event()

    def work(item):
        if item == "last":
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        if item != "quick":
            over.wait()
        yield item

    with ThreadPoolExecutor(2) as executor:
        finished = Workers(executor=executor).run(work, ["slow", "quick", "last"], taken.append)
        over.set()
    assert (finished, taken) == (False, ["quick"])


def test_a_workers_error_or_death_is_raised():
    with pytest.raises(kincheck.InputError, match="cannot be loaded"):
        kincheck.test("no_such_module:solve", cases=1, types="four-bar", jobs=2)
    with pytest.raises(BrokenExecutor):
        Workers(2).run(os._exit, [1], print)


def test_ever_new_words_from_a_solver_do_not_grow_the_tally():
    def wordy(request):
        return {f"name{request['id']}x{k}": 0 for k in range(20)}

    result = kincheck.test(wordy, types="scotch-yoke", regimes="ordinary", cases=15)
    assert len(result.named("unknown")) == 50


def test_ctrl_c_keeps_the_poses_of_a_sweep():
    def interrupt(done, _):
        if done == 5:
            signal.raise_signal(signal.SIGINT)

    result = kincheck.sweep(four_bar("90/30/80/60"), progress=interrupt)
    assert (len(result.positions), result.status) == (5, Status.UNDECIDED)


@pytest.mark.long
def test_a_dask_cluster_loses_no_case_when_a_worker_is_ended(cli):
    from distributed import Client, LocalCluster

    settings = {"types": "scotch-yoke", "cases": 150, "seed": 7}
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        Client(cluster) as client,
    ):
        workers = client.run(os.getpid)
        doomed = [next(iter(workers.values()))]

        def end_a_worker(*_):
            if doomed:
                os.kill(doomed.pop(), signal.SIGTERM)

        shared = kincheck.fuzz(
            executor=client.get_executor(pure=False), progress=end_a_worker, **settings
        )
        assert client.run(os.getpid) != workers
        ran = cli("fuzz", "--cases", 5, "--scheduler", cluster.scheduler_address, "--json")
    assert kincheck.to_json(shared) == kincheck.to_json(kincheck.fuzz(**settings))
    assert (ran.status, ran.json["cases"]) == (0, 5)
