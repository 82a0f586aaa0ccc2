"""Steps for the cell formulas, on the example's Formulas sheet. They need Excel for Windows."""

import re
from itertools import chain
from typing import NamedTuple

import openpyxl
from openpyxl.utils import range_boundaries

from planner.excel import udfs  # noqa: F401  (it fills FORMULAS)
from planner.excel.formulas.calling import FORMULAS
from planner.excel.live.area import Area
from planner.excel.selftest import StepFailed, expect
from planner.excel.selftest.command_line import Rows
from planner.excel.selftest.comparing import is_same
from planner.excel.selftest.trial import Trial, restored, type_in
from planner.inputs.raw import CellError

SHEET, REASON = "Formulas", "PLAN_WHY"
CHANGED_INPUTS = ("Lead time (days)", "Units a year", "DC lead time (days)")
"""The file holds each formula's result. Tripling these shows that Excel calculates it anew."""


class Call(NamedTuple):
    """A formula on the sheet: the cells that it fills, and the addresses of its arguments."""

    function: str
    address: str
    arguments: list[str]


def every_formula(trial: Trial) -> None:
    calls = [call for call in _calls(trial) if call.function != REASON]
    missing = FORMULAS.keys() - {call.function for call in calls}
    expect(not missing, f"The sheet {SHEET} does not use {', '.join(sorted(missing))}.")
    before = [_in_python(trial, call) for call in calls]
    for label in CHANGED_INPUTS:
        cell = _beside(trial, label)
        type_in(cell, 3 * cell.values()[0][0])
    trial.book.app.calculate()
    for call, former in zip(calls, before, strict=True):
        found, wanted = _cells(trial, call.address), _in_python(trial, call)
        expect(wanted != former, f"The self-test changes no argument of {call.function}.")
        cells = zip(chain(*found), chain(*wanted), strict=True)
        if not all(is_same(*pair) for pair in cells):
            raise StepFailed(
                f"{call.function} in {SHEET}!{call.address} gives {found}, and Python {wanted}."
            )


def formula_error(trial: Trial) -> None:
    """A target of 100% must give a real error value, and PLAN_WHY the reason for it."""
    calls = _calls(trial)
    why = next(call for call in calls if call.function == REASON)
    failing = next(call for call in calls if call.address == why.arguments[0])
    with restored(_beside(trial, "Target")) as target:
        type_in(target, 1)
        trial.book.app.calculate()
        code, _, wanted = _in_python(trial, failing)[0][0].partition(" ")
        value, reason = (_cells(trial, call.address)[0][0] for call in (failing, why))
    expect(
        isinstance(value, CellError) and value.text == code,
        f"{failing.function} gives {value!r} for a target of 100%, and not the error {code}.",
    )
    expect(reason == wanted, f"{REASON} says {reason!r}, and not {wanted!r}.")


def _calls(trial: Trial) -> list[Call]:
    calls = []
    for row in openpyxl.load_workbook(trial.command_line.source)[SHEET].rows:
        for cell in row:
            text = getattr(cell.value, "text", cell.value)  # a table's formula is an object
            if cell.data_type == "f" and (call := re.fullmatch(r"=?(PLAN_\w+)\((.*)\)", text)):
                address = getattr(cell.value, "ref", cell.coordinate)
                calls.append(Call(call[1], address, call[2].replace(" ", "").split(",")))
    return calls


def _in_python(trial: Trial, call: Call) -> Rows:
    result = FORMULAS[call.function](*(_cells(trial, address) for address in call.arguments))
    return result if isinstance(result, list) else [[result]]


def _cells(trial: Trial, address: str) -> Rows:
    left, top, right, bottom = range_boundaries(address)
    return Area(trial.book.sheets[SHEET], top, left, bottom - top + 1, right - left + 1).values()


def _beside(trial: Trial, label: str) -> Area:
    """The input cell to the right of a label in column A."""
    used = trial.input_area(SHEET)
    labels = [row[0] for row in Area(used.sheet, 1, 1, used.last_row).values()]
    return Area(used.sheet, labels.index(label) + 1, 2)
