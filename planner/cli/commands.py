"""Running a command: find the files, call the workflow, save and tell."""

from argparse import Namespace
from pathlib import Path

from planner import api
from planner.cli.console import SHOWN_PROBLEMS, progress_bar, show_headline, show_problems
from planner.parallel import Progress
from planner.problems import PlannerError
from planner.sheets.files import check_writable, is_workbook, save_sheets
from planner.sheets.report import Report


def run(options: Namespace) -> int:
    if options.command in ("init", "doctor"):
        from planner.cli import workbook

        if options.command == "init":
            return workbook.init(options.book, options.example)
        if options.selftest:
            return workbook.selftest(options.book, options.repair, options.report)
        if options.report:
            raise PlannerError("--report belongs to --selftest. Add that, or leave --report out.")
        return workbook.doctor(options.book, options.repair)
    if options.command == "export":
        from planner.cli.review import export

        return export(options.results, options.out, dict(options.set), options.jobs)

    out = _destination(options)
    with progress_bar() as progress:
        report = _report(options, out, progress)
    notices = save_sheets(report.sheets, out) if out else []
    show_problems(report.problems, None if options.command == "check" else SHOWN_PROBLEMS)
    show_headline(report.headline)
    if out:
        print(*notices, f"Results: {out}", sep="\n")
    return report.exit_code


def _destination(options: Namespace) -> Path | None:
    """Where the results go, once it is clear that they can."""
    source: Path = options.input
    if not source.exists():
        raise PlannerError(
            f"{source} does not exist. Check the name, or make it with planner init."
        )
    out: Path | None = options.out
    if out is None:
        if options.command == "check":
            return None
        source = source.resolve() if source.name in ("", "..") else source
        out = source.parent / f"{source.name if source.is_dir() else source.stem}.results.xlsx"
    for given in (source, options.demand):
        if given and given.exists() and out.exists() and out.samefile(given):
            raise PlannerError(f"{out} is the input, which is never changed. Choose another --out.")
    if not is_workbook(out) and out.suffix.lower() in (".xlsm", ".xls", ".xlsb", ".ods"):
        raise PlannerError(f"Results cannot be written as {out.suffix}. End the name in .xlsx.")
    check_writable(out)
    return out


def _report(options: Namespace, out: Path | None, progress: Progress | None) -> Report:
    settings: dict[str, object] = dict(options.set)
    if options.model:
        settings["Model"] = options.model
    if getattr(options, "split", None):
        settings["Backtest split"] = options.split
    if getattr(options, "every", None):
        settings["Backtest replan (months)"] = options.every
    common: api.Options = {
        "settings": settings,
        "demand": options.demand,
        "jobs": options.jobs,
        "progress": progress,
    }
    if options.command == "explain":
        if len(options.item) > 1:
            raise PlannerError("explain takes one --item at a time.")
        return api.explain(options.input, options.item[0], **common)
    if options.command == "simulate":
        return api.simulate(options.input, items=options.item, current=options.current, **common)
    if options.command == "review":
        accept = {"accept_all": options.accept_all, "accept_below": options.accept_below}
        return api.review(options.input, out, items=options.item, **accept, **common)
    return getattr(api, options.command)(options.input, items=options.item, **common)
