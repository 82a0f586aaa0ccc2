"""The command line. Exit code 0: all done; 1: some items skipped; 2: nothing could be done."""

import atexit
import gc
import os
import sys
from argparse import Namespace
from collections.abc import Sequence

from planner.cli.arguments import parser
from planner.cli.console import is_closed_pipe, prepare_console, show_problems
from planner.problems import PlannerError, is_debugging, our_fault

INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    prepare_console()
    options = parser().parse_args(arguments)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # small matrices; the cores run workers
    gc.set_threshold(100_000)  # imports and input make many objects, and few are garbage
    atexit.register(gc.freeze)  # nor need they be searched for cycles as the process ends
    try:
        code = _run(options)
        if sys.stdout:
            sys.stdout.flush()  # so that a closed pipe is met here, and not as Python ends
        return code
    except PlannerError as error:
        show_problems(error.problems, limit=None)
        print(f"planner: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("\nplanner: stopped. Earlier results are as they were.", file=sys.stderr)
        return INTERRUPTED
    except Exception as error:
        if is_closed_pipe(error):  # as in `planner check book.xlsx | head`
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 2
        if is_debugging():
            raise
        print(f"planner: {our_fault(error)}.", file=sys.stderr)
        return 2


def _run(options: Namespace) -> int:
    """Each command imports only what it needs, so doctor runs even if a package is broken."""
    if options.command in ("init", "doctor"):
        from planner.cli import workbook

        return workbook.run(options)
    if options.command == "press":
        from planner.cli.press import press

        return press(options.button, options.book, options.yes)
    from planner.cli.commands import run

    return run(options)
