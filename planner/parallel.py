"""Run one function over many items, on all cores or on the caller's executor."""

import gc
import math
import multiprocessing
import os
import signal
import sys
import time
import traceback
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor, as_completed
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from planner.problems import ItemError, PlannerError, Problem, is_debugging, our_fault

Task = TypeVar("Task")
Result = TypeVar("Result")
Progress = Callable[[str, int, int], None]
"""Called with what is being done, the number of items finished, and their total."""

WORTH_WORKERS = 1.5
"""With fewer seconds of work, no worker processes are started: each must import NumPy first."""
CHUNK_SECONDS = 0.25
CHUNK_ITEMS = 400
"""A worker gets tasks in chunks of about this much work, and of at most this many items."""
_WITHOUT_WORKERS = 4  # chunks are this much larger then: more items share each array operation
_THREAD_VARIABLES = ("OMP", "OPENBLAS", "MKL")


@dataclass(frozen=True)
class Failure:
    """Stands in for the result of an item that could not be done.

    It is `ours` if the cause is a bug in planner, and not the item's data.
    """

    message: str
    ours: bool = False

    def problem(self, what: str, item: str = "", sheet: str = "Items") -> Problem:
        """The error for Problems. `what` is such as "Item 848 was not planned".

        A bug of ours points at no sheet, as there is nothing for the user to correct.
        """
        return Problem("error", f"{what}: {self.message}", "" if self.ours else sheet, item=item)


@dataclass(frozen=True)
class Runner:
    """Where work runs: on `executor` if given, else in `jobs` processes (None: all cores)."""

    jobs: int | None = 1
    executor: Executor | None = None
    progress: Progress | None = None

    def map(
        self,
        function: Callable[[Task], Result],
        tasks: Sequence[Task],
        label: str,
        seconds: Callable[[Task], float],
    ) -> list[Result | Failure]:
        """`function` of each task, in their order. A task that raises gives a Failure.

        `seconds` is a rough guess at a task's time: heavy tasks start first, and light work stays
        in this process. Function and tasks are pickled, so workers import the function's module.
        """
        return self.map_batches(partial(_each, function), tasks, label, seconds)

    def map_batches(
        self,
        function: Callable[[Sequence[Task]], Sequence[Result]],
        tasks: Sequence[Task],
        label: str,
        seconds: Callable[[Task], float],
    ) -> list[Result | Failure]:
        """Like `map`, for a function that is faster on a list of tasks than on each alone."""
        costs = [seconds(task) for task in tasks]
        chunks = _chunks(costs)
        results: list[Any] = [None] * len(tasks)
        done = 0
        self._report(label, done, len(tasks))
        with self._executor(sum(costs), len(chunks)) as executor:
            if executor is None:
                chunks = _chunks(costs, _WITHOUT_WORKERS)
            batches = [[tasks[index] for index in chunk] for chunk in chunks]
            for number, values in _run(executor, function, batches):
                for index, value in zip(chunks[number], values, strict=True):
                    results[index] = value
                done += len(values)
                self._report(label, done, len(tasks))
        return results

    def _report(self, label: str, done: int, total: int) -> None:
        if self.progress:
            self.progress(label, done, total)

    @contextmanager
    def _executor(self, seconds: float, chunks: int) -> Iterator[Executor | None]:
        workers = min(self.jobs or available_cores(), chunks, 61)  # 61: Windows' limit
        if self.executor or workers < 2 or seconds < WORTH_WORKERS:
            yield self.executor
        else:
            with _process_pool(workers) as pool:
                yield pool


def available_cores() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _chunks(costs: Sequence[float], scale: int = 1) -> list[list[int]]:
    """The tasks' indices in groups of similar total time, the heaviest tasks first."""
    chunks: list[list[int]] = []
    filled = math.inf
    for index in sorted(range(len(costs)), key=costs.__getitem__, reverse=True):
        if filled >= scale * CHUNK_SECONDS or len(chunks[-1]) >= scale * CHUNK_ITEMS:
            chunks.append([])
            filled = 0.0
        chunks[-1].append(index)
        filled += costs[index]
    return chunks


def _run(
    executor: Executor | None, function: Callable[..., Any], batches: list[list[Any]]
) -> Iterator[tuple[int, list[Any]]]:
    if executor is None:
        for number, batch in enumerate(batches):
            yield number, _guarded(function, batch)
        return
    futures = {executor.submit(_guarded, function, batch): n for n, batch in enumerate(batches)}
    try:
        for future in as_completed(futures):
            yield futures[future], future.result()
    except BrokenExecutor as error:
        raise PlannerError(
            "A worker process stopped, perhaps for lack of memory. Try again with --jobs 1. "
            'A Python script that uses several jobs needs `if __name__ == "__main__":`.'
        ) from error
    finally:
        if not isinstance(executor, ProcessPoolExecutor):  # our own pool is ended as a whole
            for future in futures:
                future.cancel()


def _each(function: Callable[[Task], Result], tasks: Sequence[Task]) -> list[Result | Failure]:
    results: list[Result | Failure] = []
    for task in tasks:
        try:
            results.append(function(task))
        except Exception as error:
            results.append(_failure(error))
    return results


def _guarded(function: Callable[[Sequence[Any]], Sequence[Any]], batch: Sequence[Any]) -> list[Any]:
    """The batch's results. If it fails, it is halved until the failing tasks are isolated."""
    try:
        return list(function(batch))
    except Exception as error:
        if len(batch) == 1:
            return [_failure(error)]
    half = len(batch) // 2
    return _guarded(function, batch[:half]) + _guarded(function, batch[half:])


def _failure(error: Exception) -> Failure:
    if isinstance(error, MemoryError):
        return Failure("it needs more memory than there is; check its quantities and lead times")
    if isinstance(error, ItemError | PlannerError):
        return Failure(str(error))
    if is_debugging():
        traceback.print_exception(error)
    return Failure(our_fault(error), ours=True)


@contextmanager
def _process_pool(workers: int) -> Iterator[ProcessPoolExecutor]:
    """Spawned workers, as on Windows and macOS, that are ended at once if the run is."""
    context = multiprocessing.get_context("spawn")
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(workers, context, _start_worker)
    try:
        yield pool
    except BaseException:
        for process in set(multiprocessing.active_children()) - others:
            process.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker() -> None:
    import threading

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    os.environ.update({f"{name}_NUM_THREADS": "1" for name in _THREAD_VARIABLES})
    gc.set_threshold(100_000)  # a task is many objects, and none of them is garbage yet
    os.environ["VECLIB_MAXIMUM_THREADS"] = "1"
    if "numpy" in sys.modules:  # the caller's script imported it, so the variables come too late
        from threadpoolctl import threadpool_limits

        threadpool_limits(1)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """Leave no orphan behind when Excel, or the user, kills the process that started us."""
    parent = multiprocessing.parent_process()
    while parent and parent.is_alive():
        time.sleep(0.5)
    os._exit(1)
