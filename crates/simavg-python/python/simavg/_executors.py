"""Rounds and periods on a `concurrent.futures.Executor`.

An executor cannot be told to give every worker the layers. So a task goes without them, a worker that lacks
them says so, and for each such worker one task goes again with them. That worker is idle, and so the one to
get it.
"""

import itertools
import math
import os
import time
import uuid
import zlib
from collections import Counter
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from dataclasses import dataclass
from typing import NamedTuple

from . import _native
from ._metric import Adapter, Metric

# Tasks that found no layers go again after this many seconds. Ctrl-C is heard as often.
PAUSE = 0.2
# A worker keeps the layers of this many runs, since it is not told when one ends.
KEPT_RUNS = 2

_workers: dict[str, _native.Worker] = {}
_MACHINE = uuid.uuid4().hex


class Load(NamedTuple):
    """What the tasks of a run share."""

    packed: bytes
    metrics: list[Metric]


class Answer(NamedTuple):
    """A worker's name, and a result unless it lacks the load."""

    worker: str
    result: str | None


def perform(run: str, attempt: int, task: str, load: Load | None) -> Answer:
    """Runs on a worker. `attempt` keeps an executor that remembers calls from repeating an old answer."""
    name, worker = f"{_MACHINE}-{os.getpid()}", _workers.get(run)
    if worker is None and load is not None:
        for old in list(_workers)[: 1 - KEPT_RUNS or None]:
            _workers.pop(old, None)
        options = _native.Options("{}", [Adapter(metric) for metric in load.metrics], None, None)
        worker = _workers[run] = _native.Worker(zlib.decompress(load.packed).decode(), options)
    return Answer(name, None if worker is None else worker.perform(task))


class _Attempt(NamedTuple):
    number: int
    task: int
    # The worker that its load is meant for.
    loads: str | None


class _Batch:
    def __init__(self, executor: Executor, load: Load, tasks: list[str]) -> None:
        self.executor, self.load, self.tasks = executor, load, tasks
        self.run, self.numbers = uuid.uuid4().hex, itertools.count()
        self.pending: dict[Future[Answer], _Attempt] = {}
        self.results: dict[int, str] = {}
        self.waiting = list(range(len(tasks)))
        self.last_sent = -math.inf
        # For each worker, the attempts up to this number may have reached it before the load did.
        self.excused: dict[str, float] = {}

    def submit(self, task: int, loads: str | None = None) -> None:
        attempt = _Attempt(next(self.numbers), task, loads)
        # A period brings its own layers, and the little that is shared goes with each.
        is_loaded = loads is not None or len(self.load.packed) < len(self.tasks[task])
        load = self.load if is_loaded else None
        self.pending[self.executor.submit(perform, self.run, attempt.number, self.tasks[task], load)] = (
            attempt
        )

    def advance(self) -> None:
        if not self.pending or time.monotonic() > self.last_sent + PAUSE:
            while self.waiting:
                self.submit(self.waiting.pop(0))
            self.last_sent = time.monotonic()
        wait(self.pending, PAUSE, FIRST_COMPLETED)
        # `wait` never reports a task that was cancelled when its executor was shut down.
        done = [future for future in self.pending if future.done()]
        for future in sorted(done, key=self.pending.__getitem__):
            self.hear(self.pending.pop(future), future.result())

    def hear(self, attempt: _Attempt, answer: Answer) -> None:
        if attempt.loads is not None:
            self.excused[attempt.loads] = next(self.numbers)
        if answer.result is not None:
            self.results[attempt.task] = answer.result
            if self.excused.get(answer.worker) != math.inf:
                self.excused[answer.worker] = next(self.numbers)
        elif attempt.number > self.excused.get(answer.worker, -1):
            self.excused[answer.worker] = math.inf
            self.submit(attempt.task, answer.worker)
        else:
            self.waiting.append(attempt.task)

    def close(self) -> None:
        for future in self.pending:
            future.cancel()
        # Threads of this process may have been the workers.
        _workers.pop(self.run, None)


@dataclass(frozen=True)
class HandOut:
    """What the native module calls with each batch of tasks."""

    executor: Executor
    metrics: list[Metric]
    progress: Callable[[str, float], object] | None

    def __call__(self, shared: str, tasks: list[tuple[str, str]]) -> list[str]:
        load = Load(zlib.compress(shared.encode(), 1), self.metrics)
        batch = _Batch(self.executor, load, [task for _, task in tasks])
        totals = Counter(stage for stage, _ in tasks)
        try:
            while len(batch.results) < len(tasks):
                if self.progress is not None:
                    done = Counter(tasks[task][0] for task in batch.results)
                    stage = next(stage for stage in totals if done[stage] < totals[stage])
                    self.progress(stage, done[stage] / totals[stage])
                batch.advance()
        finally:
            batch.close()
        return [batch.results[task] for task in range(len(tasks))]
