"""What the command line prints."""

import errno
import io
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from planner.parallel import Progress
from planner.problems import SEVERITIES, Problem

SHOWN_PROBLEMS = 15


def prepare_console() -> None:
    """Let any item code be printed.

    Windows gives redirected output its narrow code page, so that goes out as UTF-8, unless
    PYTHONIOENCODING asks for another. What an encoding lacks is escaped.
    """
    is_free = sys.platform == "win32" and not os.environ.get("PYTHONIOENCODING")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8" if is_free else None, errors="backslashreplace")


def is_closed_pipe(error: Exception) -> bool:
    """Windows reports a write to a pipe that nobody reads as an invalid argument."""
    if sys.platform == "win32" and isinstance(error, OSError) and error.errno == errno.EINVAL:
        return error.filename is None and bool(sys.stdout) and not sys.stdout.isatty()
    return isinstance(error, BrokenPipeError)


def show_problems(problems: Sequence[Problem], limit: int | None = SHOWN_PROBLEMS) -> None:
    ranked = sorted(problems, key=lambda problem: SEVERITIES.index(problem.severity))
    for problem in ranked[:limit]:
        print(f"{problem.severity}: {problem}")
    if limit is not None and len(ranked) > limit:
        print(f"... and {len(ranked) - limit:,} more, all on the sheet Problems of the results.")


def show_headline(headline: Sequence[tuple[str, str]]) -> None:
    width = max((len(label) for label, _ in headline), default=0)
    for label, text in headline:
        print(f"{label:<{width}}  {text}")


@contextmanager
def progress_bar() -> Iterator[Progress | None]:
    """A bar for each step, if a person is watching."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    bars: list[Any] = []

    def show(label: str, done: int, total: int) -> None:
        if not done or not bars:
            if bars:
                bars.pop().close()
            # The heavy items come first, so a guess at the time left would be far too long.
            look = "{desc} {bar} {n_fmt}/{total_fmt} [{elapsed}]"
            bars.append(tqdm(desc=label, total=total, leave=False, bar_format=look, miniters=1))
        bars[0].update(done - bars[0].n)

    try:
        yield show
    finally:
        for bar in bars:
            bar.close()
