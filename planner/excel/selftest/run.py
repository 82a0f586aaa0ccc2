"""Runs the steps, each against the clock, and writes the report."""

import platform
import queue
import tempfile
import threading
import time
import traceback
from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from contextlib import closing, suppress
from datetime import datetime
from functools import partial
from pathlib import Path
from textwrap import indent
from typing import NamedTuple

import pandas as pd

from planner.excel.doctor import Finding
from planner.excel.selftest import StepFailed
from planner.excel.selftest.command_line import run_in_new_process
from planner.excel.selftest.programs import Excel
from planner.excel.selftest.steps import Step, all_steps
from planner.excel.selftest.trial import Trial
from planner.problems import PlannerError
from planner.version import __version__

STEP_SECONDS = 600.0
STOP_SECONDS = 60.0


class Outcome(NamedTuple):
    """How a step ended. The first line of `fault` is printed, and all of it goes in the report."""

    step: str
    seconds: float
    remark: str = ""
    fault: str = ""

    def line(self) -> str:
        remark = f", {self.remark}" if self.remark else ""
        return f"{'FAULT' if self.fault else 'ok':<6}{self.step}{remark} ({self.seconds:.0f} s)"


class _Worker:
    """Makes all calls to Excel from one thread, as COM requires, and can give up on a call.

    xlwings repeats a call for as long as Excel is busy, which it is for ever if a dialog is open.
    """

    def __init__(self) -> None:
        self._tasks: queue.SimpleQueue[Callable[[], None] | None] = queue.SimpleQueue()
        self.is_busy = False
        threading.Thread(target=self._work, daemon=True).start()

    def finishes(self, task: Callable[[], None], seconds: float) -> bool:
        self.is_busy, deadline = True, time.monotonic() + seconds
        self._tasks.put(task)
        while self.is_busy and time.monotonic() < deadline:
            time.sleep(0.02)  # on Windows, Ctrl+C does not interrupt the wait for a lock
        return not self.is_busy

    def close(self) -> None:
        self._tasks.put(None)

    def _work(self) -> None:
        for task in iter(self._tasks.get, None):
            with suppress(Exception):
                task()
            self.is_busy = False


def selftest(
    excel: Excel,
    tables: Mapping[str, pd.DataFrame],
    report: Path,
    findings: Iterable[Finding] = (),
    *,
    steps: Sequence[Step] | None = None,
    run_command: Callable[[Sequence[str]], None] = run_in_new_process,
) -> list[Outcome]:
    """Try a workbook with the input `tables`. Prints a line a step, and keeps `report` up to date.

    `findings` are what the doctor saw on this computer, which the report starts with.
    """
    steps = all_steps(excel) if steps is None else steps
    lines = [
        f"planner {__version__}, self-test of {datetime.now():%Y-%m-%d %H:%M}",
        f"{platform.platform()}, Python {platform.python_version()}",
        "",
        *(finding.lines() for finding in findings),
        "",
    ]
    _write(report, [*lines, "The self-test did not come to its end."])
    outcomes = []
    with tempfile.TemporaryDirectory(
        prefix="planner-", dir=excel.temporary_folder(), ignore_cleanup_errors=True
    ) as folder:
        trial = Trial(excel, Path(folder).resolve(), tables, run_command)
        with closing(_take_steps(trial, steps)) as taken:
            for outcome in taken:
                outcomes.append(outcome)
                print(outcome.line(), flush=True)
                lines.append(outcome.line())
                if outcome.fault:
                    print(f"{'':<6}{outcome.fault.splitlines()[0]}", flush=True)
                    lines.append(indent(outcome.fault.rstrip(), " " * 6))
                _write(report, [*lines, "", "The self-test did not come to its end."])
    verdict = _verdict(outcomes, len(steps))
    _write(report, [*lines, "", verdict])
    print(verdict)
    if excel.is_shared:
        print("Its Excel is left running, because another workbook was opened in it.")
    return outcomes


def _take_steps(trial: Trial, steps: Sequence[Step]) -> Generator[Outcome, None, None]:
    """However it ends, with Ctrl+C too, the Excel that it started is ended."""
    worker = _Worker()
    try:
        for step in steps:
            ended: list[Outcome] = []
            if not worker.finishes(partial(_take, step, trial, ended), STEP_SECONDS):
                fault = (
                    f"It had not ended after {STEP_SECONDS:.0f} seconds. Excel may have been "
                    "waiting for an answer: if you saw a dialog, add its text to the report."
                )
                yield Outcome(step.name, STEP_SECONDS, fault=fault)
                return
            yield ended[0]
            if ended[0].fault and step.vital:
                return
    finally:
        trial.cancelled.set()
        if not worker.is_busy:
            worker.finishes(lambda: trial.excel.stop(trial.book), STOP_SECONDS)
        trial.excel.kill()
        worker.close()


def _take(step: Step, trial: Trial, ended: list[Outcome]) -> None:
    began, remark, fault = time.monotonic(), "", ""
    try:
        if trial.book is not None:
            trial.excel.look_for_other_books()
        remark = step.action(trial=trial) or ""
    except StepFailed as failure:
        fault = str(failure)
    except (Exception, SystemExit) as error:
        fault = f"Excel refused a call, or the self-test has a fault: {error!r}\n"
        fault += traceback.format_exc()
    fault = "\n".join(filter(None, (fault, *trial.blemishes[:1])))
    trial.blemishes.clear()
    ended.append(Outcome(step.name, time.monotonic() - began, remark, fault))


def _verdict(outcomes: Sequence[Outcome], planned: int) -> str:
    failed, left = sum(bool(outcome.fault) for outcome in outcomes), planned - len(outcomes)
    if not failed:
        return f"All {planned} steps passed."
    return f"{failed} of {planned} steps failed" + (f", and {left} did not run." if left else ".")


def _write(report: Path, lines: Sequence[str]) -> None:
    try:
        report.write_text("\n".join(lines) + "\n", encoding="utf-8", errors="replace")
    except OSError as error:
        raise PlannerError(
            f"Cannot write the report {report}: {error.strerror}. Name another file with --report."
        ) from error
