"""Rounds and periods on pools of threads and of processes, and on a Dask cluster on this machine."""

import itertools
import multiprocessing
import os
import signal
import time
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool

import numpy as np
import pytest
import simavg
from conftest import ROOT, SAMPLE
from distributed import Client, LocalCluster

EXPORT = ROOT / "docs/sample/export/scopus.csv"
ROUNDS = {"bootstrap": 12, "null": 6, "seed": 5, "threads": 1}
WORKERS = 2

pytestmark = pytest.mark.filterwarnings("ignore:.*fork")


class Recording(Executor):
    def __init__(self, inner):
        self.inner, self.loads, self.futures = inner, 0, []

    def submit(self, function, *arguments):
        self.loads += arguments[-1] is not None
        self.futures.append(self.inner.submit(function, *arguments))
        return self.futures[-1]


class InTurn(Executor):
    """Gives each task to the next of some pools, and waits for it, so that no race decides who gets which."""

    def __init__(self, pools):
        self.pools = itertools.cycle(pools)

    def submit(self, function, *arguments):
        future = next(self.pools).submit(function, *arguments)
        future.result()
        return future


class Held:
    """The linear mean. While a file exists, one round passes and the others wait, in whatever process."""

    name, domain = "held", "symmetric"

    def __init__(self, folder):
        self.gate, self.passed = folder / "gate", folder / "passed"

    def mean(self, matrices, weights):
        try:
            if self.gate.exists():
                self.passed.mkdir()
        except FileExistsError:
            while self.gate.exists():
                time.sleep(0.01)
        return np.tensordot(weights, matrices, 1)

    def distance(self, a, b):
        return np.linalg.norm(a - b)

    def after_one_round(self, action):
        """A listener that holds the rounds back, and acts once the first is done."""
        act = once_under_way(action)

        def listen(stage, done):
            if stage == "bootstrap":
                self.gate.touch()
            act(stage, done)

        return listen


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=WORKERS, **options) as cluster, Client(cluster) as client:
        # Workers find this module, and so `Held`, as the tests do.
        client.run(exec, f"import sys; sys.path.append({str(ROOT / 'crates/simavg-python/tests')!r})")
        yield client


@pytest.fixture(params=["threads", "fork", "spawn", "dask"])
def executor(request):
    if request.param == "dask":
        yield request.getfixturevalue("client").get_executor()
    elif request.param == "threads":
        with ThreadPoolExecutor(WORKERS) as pool:
            yield pool
    else:
        with ProcessPoolExecutor(WORKERS, multiprocessing.get_context(request.param)) as pool:
            yield pool


def assert_same(found, wanted):
    assert found.summary == wanted.summary and found._repr_svg_() == wanted._repr_svg_()
    assert np.array_equal(found.confidence, wanted.confidence) and np.array_equal(found.matrix, wanted.matrix)


@pytest.mark.parametrize(
    "options", [{}, {"route": "subspace", "subspace": 4, "threads": 2, "preset": "robust"}]
)
def test_rounds_give_the_local_result(executor, options):
    heard, options = [], {**ROUNDS, **options}
    found = simavg.aggregate(SAMPLE, executor=executor, progress=lambda *it: heard.append(it), **options)
    assert_same(found, simavg.aggregate(SAMPLE, **options))
    shares = [done for stage, done in heard if stage == "bootstrap"]
    assert shares == sorted(shares) and 0 < shares[-1] < 1


def test_periods_give_the_local_result(executor, tmp_path):
    options = {"unit": "papers", "refine": True, "embedding": True, **ROUNDS}
    found, wanted = (simavg.evolve(EXPORT, 3, executor=it, **options) for it in (executor, None))
    assert found.summary == wanted.summary
    found.save(tmp_path / "found")
    for name in wanted.save(tmp_path / "wanted"):
        assert (tmp_path / "found" / name).read_bytes() == (tmp_path / "wanted" / name).read_bytes(), name


def test_the_layers_travel_once_for_each_worker():
    with ProcessPoolExecutor(1) as first, ProcessPoolExecutor(1) as second:
        recording = Recording(InTurn([first, second]))
        simavg.aggregate(SAMPLE, bootstrap=12, executor=recording)
    assert recording.loads == 2


def once_under_way(action):
    def listen(stage, done):
        if stage == "bootstrap" and done > 0 and not listen.has_acted:
            listen.has_acted = True
            action()

    listen.has_acted = False
    return listen


def test_ctrl_c_cancels_the_rounds_that_have_not_begun(executor, ctrl_c, tmp_path):
    recording, held = Recording(executor), Held(tmp_path)
    interrupt = held.after_one_round(lambda: signal.raise_signal(signal.SIGINT))
    try:
        with pytest.raises(KeyboardInterrupt):
            simavg.aggregate(SAMPLE, metric=held, bootstrap=40, executor=recording, progress=interrupt)
        assert sum(not future.done() for future in recording.futures) <= 2 * WORKERS + 1
    finally:
        held.gate.unlink(missing_ok=True)
    assert executor.submit(abs, -1).result(60) == 1


def test_dask_makes_up_for_a_worker_that_is_killed(client):
    victim = min(client.run(os.getpid).values())
    kill = once_under_way(lambda: os.kill(victim, signal.SIGKILL))
    options = {"bootstrap": 60, "null": 20, "threads": 1}
    found = simavg.aggregate(SAMPLE, executor=client.get_executor(), progress=kill, **options)
    assert kill.has_acted
    assert_same(found, simavg.aggregate(SAMPLE, **options))


def test_a_pool_that_loses_a_worker_says_so(tmp_path):
    with ProcessPoolExecutor(1) as pool:
        victim = pool.submit(os.getpid).result()
        held = Held(tmp_path)
        kill = held.after_one_round(lambda: os.kill(victim, signal.SIGKILL))
        with pytest.raises(BrokenProcessPool):
            simavg.aggregate(SAMPLE, metric=held, bootstrap=12, executor=pool, progress=kill)


def test_what_is_no_executor_is_refused(client):
    with pytest.raises(simavg.InputError, match="get_executor"):
        simavg.aggregate(SAMPLE, bootstrap=2, executor=client)
