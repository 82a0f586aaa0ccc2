import math
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from planner import PlannerError
from planner.parallel import Failure, Runner
from planner.problems import ItemError


def test_results_keep_their_order_and_heavy_tasks_start_first():
    started, steps = [], []
    runner = Runner(progress=lambda *step: steps.append(step))
    results = runner.map(lambda task: started.append(task) or -task, [1, 3, 2], "Work", float)
    assert (results, started) == ([-1, -3, -2], [3, 2, 1])
    assert steps == [("Work", done, 3) for done in range(4)]


@pytest.mark.parametrize("runner", [Runner(), Runner(2), Runner(executor=ThreadPoolExecutor(2))])
def test_one_bad_task_does_not_stop_the_others(runner):
    results = runner.map(math.sqrt, [4, -1, 9, "x"], "Work", lambda task: 1)
    assert results[0::2] == [2, 3]
    assert isinstance(results[1], Failure) and "internal error" in results[3].message


def test_a_failing_batch_is_narrowed_down_to_its_bad_task():
    results = Runner().map_batches(lambda b: [*map(int, b)], "12x45", "Work", lambda task: 0)
    assert [result for result in results if not isinstance(result, Failure)] == [1, 2, 4, 5]


def test_a_worker_that_dies_is_a_clear_message():
    with pytest.raises(PlannerError, match="--jobs 1"):
        Runner(2).map(os._exit, [1, 1], "Work", lambda task: 1)


SLEEPER = """
import time
from planner.parallel import Runner
try:
    Runner(2, progress=lambda _, done, total: done and print("busy", flush=True)).map(
        time.sleep, [0, 600, 600, 600], "Work", lambda task: 1 if task else 2
    )
except KeyboardInterrupt:
    print("stopped")
"""


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize("how", ["SIGINT", "SIGKILL"])
def test_no_worker_outlives_an_interrupted_run(how):
    with subprocess.Popen(
        [sys.executable, "-c", SLEEPER],
        stdout=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        assert run.stdout.readline() == "busy\n"
        workers = psutil.Process(run.pid).children()
        run.send_signal(getattr(signal, how))
        said, _ = run.communicate(timeout=60)  # returns once no process holds the pipe open
    assert len(workers) >= 2
    assert said == ("stopped\n" if how == "SIGINT" else "")


@pytest.mark.parametrize(
    ("error", "ours"),
    [(ItemError("too large"), False), (MemoryError(), False), (ValueError("shapes"), True)],
)
def test_only_a_refused_item_is_the_users_to_correct(error, ours):
    def fail(task):
        raise error

    (failure,) = Runner().map(fail, [1], "Work", float)
    problem = failure.problem("Item 848 was not planned", "848")
    assert ("bug in planner" in problem.message, problem.sheet) == (ours, "" if ours else "Items")
