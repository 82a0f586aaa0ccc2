"""What each button asks of Excel: COM calls, and cells read and written.

    python -m benchmarks.buttons [--items N] [BUTTON ...]

The buttons run through xlwings' Windows code on the tests' model of Excel, so the counts are those
that Excel would get, and no time is measured. Needs the `test` extra.
"""

import argparse
import math
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any
from unittest import mock

import xlwings as xw

from benchmarks import portfolio
from planner import models
from planner.excel.building.workbook import build_workbook
from planner.excel.button_list import BUTTONS
from tests.excel.windows import com
from tests.excel.windows.computer import windows_computer

MONTH = ("Check data", "Review", "Accept all", "Apply", "Export", "Undo apply")
COLUMNS = ("COM calls", "Cells read", "Cells written", "Rows fitted", "Items optimised")
_CONTENTS = ("Value", "Value2", "Formula")


def _cells(value: Any) -> int:
    return sum(map(_cells, value)) if isinstance(value, list | tuple) else 1


@contextmanager
def counting() -> Iterator[Counter[str]]:
    counts: Counter[str] = Counter()
    get, put, optimise = com.Interface.get, com.Dispatch.__setattr__, models.optimise_many

    def counted_get(interface: Any, name: str, *arguments: Any) -> Any:
        answer, target = get(interface, name, *arguments), interface.target
        counts["COM calls"] += 1
        counts["Cells read"] += _cells(answer) if name in _CONTENTS else 0
        if name == "ClearContents":
            counts["Cells written"] += int(target.vba_get("Count"))
        if name == "AutoFit":
            counts["Rows fitted"] += int(target.vba_get("Count"))
        return answer

    def counted_put(dispatch: Any, name: str, value: Any) -> None:
        counts["COM calls"] += 1
        counts["Cells written"] += _cells(value) if name in _CONTENTS else 0
        put(dispatch, name, value)

    def counted_optimise(networks: Any, *arguments: Any, **named: Any) -> Any:
        counts["Items optimised"] += len(networks)
        return optimise(networks, *arguments, **named)

    with (
        mock.patch.object(com.Interface, "get", counted_get),
        mock.patch.object(com.Dispatch, "__setattr__", counted_put),
        mock.patch.object(models, "optimise_many", counted_optimise),
        mock.patch("planner.parallel.WORTH_WORKERS", math.inf),
    ):
        yield counts


def main() -> None:
    buttons = {button.caption: button for button in BUTTONS}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "buttons", nargs="*", default=[*dict.fromkeys([*MONTH, *buttons])], help=", ".join(buttons)
    )
    parser.add_argument("--items", type=int, default=500)
    options = parser.parse_args()
    print(f"| Button | {' | '.join(COLUMNS)} |\n|---|{'--:|' * len(COLUMNS)}")
    with tempfile.TemporaryDirectory() as folder, windows_computer():
        path = Path(folder, "plan.xlsm")
        tables = portfolio.make(options.items)
        for name in ("Items", "Stocking"):
            tables[name] = tables[name].assign(**{"Current reorder point": 1, "On hand": 2})
        build_workbook(path, tables, unattended=True)
        book = xw.App(add_book=False).books.open(path)
        book.names["PlannerItems"].refers_to_range.value = "'" + tables["Items"]["Item"][0]
        for caption in options.buttons:
            press = getattr(import_module(buttons[caption].module), buttons[caption].function)
            with counting() as counts:
                succeeded = press(book)
            if not succeeded:
                raise SystemExit(book.names["PlannerStatus"].refers_to_range.value)
            cells = " | ".join(f"{counts[name]:,}" for name in COLUMNS)
            print(f"| {caption} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
