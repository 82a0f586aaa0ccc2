"""The command line. Exit code 0: all done; 1: some items skipped; 2: nothing could be done."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence

from planner.cli.arguments import parser
from planner.cli.console import prepare_console, show_problems
from planner.problems import PlannerError, is_debugging, our_fault

INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    prepare_console()
    options = parser().parse_args(arguments)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # small matrices; the cores run workers
    gc.set_threshold(100_000)  # imports and input make many objects, and few are garbage
    atexit.register(gc.freeze)  # nor need they be searched for cycles as the process ends
    try:
        from planner.cli.commands import run

        return run(options)
    except PlannerError as error:
        show_problems(error.problems, limit=None)
        print(f"planner: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("\nplanner: stopped. Earlier results are as they were.", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:  # as in `planner check book.xlsx | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 2
    except Exception as error:
        if is_debugging():
            raise
        print(f"planner: {our_fault(error)}.", file=sys.stderr)
        return 2
