"""Running a command: find the files, call the API, save and tell."""

from argparse import Namespace
from pathlib import Path

from planner import api
from planner.cli.console import SHOWN_PROBLEMS, progress_bar, show_headline, show_problems
from planner.inputs.log import InputRefused
from planner.inputs.names import counted
from planner.parallel import Progress
from planner.problems import PlannerError
from planner.sheets.report import Report
from planner.sheets.saving import check_destination

_OWN_FLAGS = ("current", "split", "every", "accept_all", "accept_below")
"""Flags of single commands. Each is a keyword of that command's function in the API."""


def run(options: Namespace) -> int:
    """Run a workflow, or the export."""
    if options.command == "export":
        return _export(options)
    out = _destination(options)
    try:
        with progress_bar() as progress:
            report = _report(options, out, progress)
    except InputRefused as refusal:
        if options.command == "check" and out:
            _save_refusal(refusal, options, out)
        raise
    notices = report.saver(report.sheets, out) if out else []
    show_problems(report.problems, None if options.command == "check" else SHOWN_PROBLEMS)
    show_headline(report.headline)
    if out:
        print(*notices, f"Results: {out}", sep="\n")
    return report.exit_code


def _save_refusal(refusal: InputRefused, options: Namespace, out: Path) -> None:
    """Check shows how far it came, and lists the codes for an empty Items or Depots."""
    from planner.workflows.check import code_list_sheets, refusal_sheets
    from planner.workflows.saving import save_results

    sheets = refusal_sheets(refusal) + code_list_sheets(refusal.code_lists)
    notices = save_results(sheets, out, [path for path in (options.input, options.demand) if path])
    for listed in refusal.code_lists:
        wanted = "lead times and prices" if listed.sheet == "Items" else "lead times"
        codes = counted(len(listed.codes), "code")
        notices.append(f"{listed.sheet} now lists {codes} from Demand: add their {wanted}.")
    print(*notices, f"Results: {out}", sep="\n")


def _export(options: Namespace) -> int:
    out = options.out or _beside(options.results, ".export.csv", without=".results")
    with progress_bar() as progress:
        report = api.export(
            options.results, out, settings=dict(options.set), jobs=options.jobs, progress=progress
        )
    show_problems(report.problems, limit=None)  # there is no Problems sheet to hold the rest
    show_headline(report.headline)
    print(f"Export: {out}")
    return report.exit_code


def _destination(options: Namespace) -> Path | None:
    """Where the results go, once it is clear that they can."""
    source: Path = options.input
    if not source.exists():
        raise PlannerError(
            f"{source} does not exist. Check the name, or make it with planner init."
        )
    if options.out is None and options.command == "check":
        return None
    out: Path = options.out or _beside(source, ".results.xlsx")
    check_destination(out, [path for path in (source, options.demand) if path])
    return out


def _beside(path: Path, ending: str, without: str = "") -> Path:
    """A file beside a workbook or folder, with the same name and another ending."""
    path = path.resolve() if path.name in ("", "..") else path
    name = path.name if path.is_dir() else path.stem
    return path.parent / f"{name.removesuffix(without)}{ending}"


def _report(options: Namespace, out: Path | None, progress: Progress | None) -> Report:
    keywords = {name: getattr(options, name) for name in _OWN_FLAGS if name in options}
    if options.command == "explain":
        if len(options.item) > 1:
            raise PlannerError("explain takes one --item at a time.")
        keywords["item"] = options.item[0]
    elif "item" in options:
        keywords["items"] = options.item
    if options.command == "compare":
        keywords["what_if"] = dict(options.what_if)
    if options.command == "review":
        keywords["results"] = out
    return getattr(api, options.command)(
        options.input,
        settings=dict(options.set),
        model=options.model or None,
        demand=options.demand,
        jobs=options.jobs,
        progress=progress,
        **keywords,
    )
