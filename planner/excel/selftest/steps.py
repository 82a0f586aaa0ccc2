"""The steps of the self-test, in their order."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from planner.excel.button_list import BUTTONS
from planner.excel.selftest import expect, formula_steps, trap_steps
from planner.excel.selftest.button_steps import BUTTON_STEPS, expect_the_plan
from planner.excel.selftest.programs import Excel, WindowsExcel
from planner.excel.selftest.trial import Trial


class Step(NamedTuple):
    """`action` may return a remark for the step's line. If a `vital` step fails, the test ends."""

    name: str
    action: Callable[..., str | None]
    vital: bool = False


def all_steps(excel: Excel) -> list[Step]:
    steps = [
        Step("Build the example", _build, vital=True),
        Step("Start Excel", _start, vital=True),
        Step("Open the workbook and run its first macro", _open, vital=True),
        *(
            Step(f"Press {caption}", partial(BUTTON_STEPS[macro], macro=macro))
            for caption, macro, *_ in BUTTONS
        ),
        Step("The Decision list, and a decision of your own", trap_steps.decision_list),
        Step("The help on a header", trap_steps.header_help),
        Step("Result sheets that were deleted", trap_steps.deleted_sheets),
        Step("A code with leading zeros", trap_steps.leading_zeros),
        Step("A cell with #N/A", trap_steps.error_cell),
        Step("A date typed like 20240131", trap_steps.date_as_digits),
        Step("Filtered tables", trap_steps.filtered_tables),
    ]
    if isinstance(excel, WindowsExcel):
        steps += [
            Step("Every cell formula", formula_steps.every_formula),
            Step("A cell formula with a bad argument", formula_steps.formula_error),
            Step("Another program's Excel is left running", partial(_bystander, excel)),
        ]
    return [*steps, Step("Save, close, open again and review", _reopen)]


def _build(trial: Trial) -> None:
    trial.build()


def _start(trial: Trial) -> str:
    trial.excel.start()
    return f"version {trial.excel.app.version}"


def _open(trial: Trial) -> None:
    trial.open()


def _bystander(excel: WindowsExcel, trial: Trial) -> None:
    expect(excel.bystander_is_alive(), "A button or a formula ended an Excel that had no window.")


def _reopen(trial: Trial) -> None:
    trial.book.save()
    trial.book.close()
    trial.book = None
    trial.open()
    expect_the_plan(trial)
    trial.press("PlannerReview")
