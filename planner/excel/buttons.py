"""The functions that the workbook's buttons call. Stored workbooks depend on their names."""

from collections.abc import Sequence
from dataclasses import replace

from planner.excel.frame import ButtonRun, Done, button
from planner.excel.live import native
from planner.excel.live.code_lists import write_codes
from planner.excel.live.ledger import find_result, find_result_table
from planner.excel.live.reading import read_area
from planner.excel.live.selection import chosen_items
from planner.excel.live.user_columns import text_of
from planner.excel.live.writer import emptied_sheet
from planner.inputs.log import InputRefused
from planner.inputs.names import counted, listing
from planner.inputs.readings import CodeList
from planner.problems import SEVERITIES, PlannerError, Problem
from planner.sheets.problems import COLUMNS, problems_sheet
from planner.sheets.report import Report
from planner.workflows.plan import reorder_points
from planner.workflows.review.state_sheet import STATE_SHEET
from planner.workflows.review.trend import with_stored_trend

PROBLEMS = "Problems"
DAILY_CHECKS = "Simulation checks"


@button("Check data")
def check(run: ButtonRun) -> Done:
    from planner.workflows.check import check

    try:
        data = run.load()
    except InputRefused as refusal:
        if listed := _list_codes(run, refusal.code_lists):
            return listed
        raise
    if listed := _list_codes(run, data.code_lists):
        return listed
    report = check(data)
    run.write(report.sheets)
    faults = _count_problems(report)
    return Done(faults or "The data is fine.", report.headline, PROBLEMS if faults else "")


def _list_codes(run: ButtonRun, lists: Sequence[CodeList]) -> Done | None:
    """Offers to fill an empty Items or Depots with the codes that Demand holds."""
    what = " and ".join(f"{counted(len(one.codes), 'code')} on {one.sheet}" for one in lists)
    if not lists or not run.confirm(f"Demand holds codes that are not listed yet. List {what}?"):
        return None
    for one in lists:
        write_codes(run.book, one, run.journal)
    return Done(f"Listed {what}: add the lead times and prices, and press Check data again.")


@button("Plan")
def plan(run: ButtonRun) -> Done:
    from planner.workflows.planning import plan

    return _publish(run, plan(run.load(), runner=run.runner), "Overview")


@button("Plan selected")
def plan_selected(run: ButtonRun) -> Done:
    from planner.workflows.planning import plan

    data = run.load()
    items = chosen_items(run.book, data)
    previous = run.read_result(reorder_points.NAME)
    report = plan(data, items=items, runner=run.runner, previous=previous)
    sentence = f"Planned {listing(items, 5)}; the other rows are as they were."
    return _publish(run, _with_other_problems(run, report, items), reorder_points.NAME, sentence)


@button("Explain item")
def explain(run: ButtonRun) -> Done:
    from planner.workflows.explain.run import explain

    data = run.load()
    items = chosen_items(run.book, data)
    if len(items) > 1:
        raise PlannerError(f"{counted(len(items), 'item')} are selected: choose one to explain.")
    report = explain(data, items[0], runner=run.runner)
    return _publish(run, _with_other_problems(run, report, items), report.sheets[0].name)


@button("Simulate")
def simulate(run: ButtonRun) -> Done:
    return _simulate(run, current=False)


@button("Simulate current")
def simulate_current(run: ButtonRun) -> Done:
    return _simulate(run, current=True)


@button("Compare")
def compare(run: ButtonRun) -> Done:
    from planner.workflows.compare.run import compare

    return _publish(run, compare(run.load(), runner=run.runner), "Comparison")


@button("Backtest")
def backtest(run: ButtonRun) -> Done:
    from planner.workflows.backtest.run import backtest

    return _publish(run, backtest(run.load(), runner=run.runner), "Backtest")


@button("Budget")
def budget(run: ButtonRun) -> Done:
    from planner.workflows.budget.run import budget

    return _publish(run, budget(run.load(), runner=run.runner), "Budget curve")


def _simulate(run: ButtonRun, current: bool) -> Done:
    from planner.workflows.simulate.run import simulate

    report = simulate(run.load(), current=current, runner=run.runner)
    if all(sheet.name != DAILY_CHECKS for sheet in report.sheets):
        report = replace(report, sheets=(*report.sheets, *emptied_sheet(run.book, DAILY_CHECKS)))
    return _publish(run, report, "Simulation")


def _publish(run: ButtonRun, report: Report, show: str, sentence: str = "Done.") -> Done:
    state = find_result_table(run.book, STATE_SHEET)  # it holds the trend that Summary shows
    run.write(with_stored_trend(report.sheets, read_area(state)) if state else report.sheets)
    for name in (sheet.name for sheet in report.sheets if not sheet.hidden):
        if (sheet := find_result(run.book, name)) and not native.is_visible(sheet):
            sheet.visible = True  # a review had put it away among the details
    sentence = f"{sentence} {_count_problems(report)}".strip()
    return Done(sentence, report.headline, PROBLEMS if report.exit_code else show)


def _count_problems(report: Report) -> str:
    severities = [problem.severity for problem in report.problems]
    counts = [counted(n, name) for name in SEVERITIES[:2] if (n := severities.count(name))]
    return f"The Problems sheet lists {' and '.join(counts)}." if counts else ""


def _with_other_problems(run: ButtonRun, report: Report, items: Sequence[str]) -> Report:
    """A run of a few items leaves what the Problems sheet says about the others."""
    listed = run.read_result(PROBLEMS)
    if listed is None:
        return report
    cells = listed.reindex(columns=[column.name for column in COLUMNS]).astype(object).fillna("")
    redone = {"", *(item.casefold() for item in items)}
    kept = [
        Problem(severity, *map(text_of, (message, sheet, cell, item)))
        for severity, sheet, cell, item, message in cells.itertuples(index=False)
        if severity in SEVERITIES and text_of(item).casefold() not in redone
    ]
    merged = problems_sheet(dict.fromkeys((*report.problems, *kept)))
    sheets = tuple(merged if sheet.name == PROBLEMS else sheet for sheet in report.sheets)
    return replace(report, sheets=sheets)
