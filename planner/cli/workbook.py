"""The commands that make a workbook, that check and mend one, and the self-test."""

import sys
from argparse import Namespace
from contextlib import suppress
from pathlib import Path

from planner.excel import installation
from planner.excel.doctor import Finding
from planner.excel.process import clear_stale_com_caches
from planner.problems import PlannerError


def run(options: Namespace) -> int:
    if options.command == "init":
        return init(options.book, options.example)
    if options.selftest:
        return selftest(options.book, options.repair, options.report)
    if options.report:
        raise PlannerError("--report belongs to --selftest. Add that, or leave --report out.")
    return doctor(options.book, options.repair)


def init(path: Path, example: bool) -> int:
    suffix = path.suffix.lower()
    if suffix not in (".xlsx", ".xlsm"):
        raise PlannerError(
            f"End the name {path} in .xlsm for a workbook with buttons, or .xlsx for a plain one."
        )
    taken = PlannerError(f"{path} exists already, and is left as it is. Choose another name.")
    if path.exists():
        raise taken
    from planner.example import example_tables
    from planner.excel.building.workbook import build_workbook

    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        build_workbook(path, example_tables() if example else None, formulas=example)
    except OSError as error:
        if isinstance(error, FileExistsError) and path.exists():
            raise taken from error
        raise PlannerError(
            f"Cannot write {path}: {error.strerror or error}. Choose another place."
        ) from error
    print(f"Made {path}.")
    if suffix == ".xlsx":
        name = f'"{path}"' if " " in str(path) else path
        print(f"{'Now run' if example else 'Fill it in, save it, and run'}: planner plan {name}")
        return 0
    if sys.platform == "darwin" and not installation.mac_script().exists():
        _prepare_mac()
    _register_python()
    print("Open it in Excel, enable its macros, and follow the Start sheet.")
    return 0


def doctor(path: Path | None, repair: bool) -> int:
    """0 if all is well, and 1 if a fault was found."""
    from planner.excel.doctor import machine

    if repair:
        _repair_machine()
    findings = list(machine.check_machine())
    if path:
        findings += _book_findings(path, repair)
    for finding in findings:
        print(finding.lines())
    return int(any(finding.remedy for finding in findings))


def _book_findings(path: Path, repair: bool) -> list[Finding]:
    try:
        from planner.excel.doctor import book
        from planner.excel.doctor.repair import repair as mend
    except ImportError:  # `check_machine` names the package
        return [Finding(f"{path} was not checked", "Mend the faults above, and run this again.")]
    book.require_macro_workbook(path)
    if repair:
        backup = mend(path)
        print(f"Repaired {path}. The old file is {backup}." if backup else "Nothing to repair.")
    return list(book.check_book(path))


def _repair_machine() -> None:
    if sys.platform == "darwin":
        _prepare_mac()
    with suppress(ImportError):  # `check_machine` says that pywin32 is missing
        clear_stale_com_caches()
    _register_python()


def _register_python() -> None:
    try:
        installation.register_interpreter()
    except (OSError, UnicodeError) as error:
        print(f"Could not write {installation.user_settings_file()}: {error}.")
        print("Workbooks that a colleague has set up will need planner doctor --repair.")


def selftest(path: Path | None, repair: bool, report: Path | None) -> int:
    """0 if every step passed, and 1 if one failed. With no Excel, it raises a PlannerError."""
    if path or repair:
        raise PlannerError(
            "The self-test makes a workbook of its own. Run it with no workbook and no --repair."
        )
    report = report or Path("planner-selftest.txt")
    if report.suffix.lower() != ".txt":  # so that a slip cannot overwrite a workbook
        raise PlannerError(f"The report is a text file. End the name {report} in .txt.")
    from planner.example import example_tables
    from planner.excel.doctor import machine
    from planner.excel.selftest import programs, run

    excel = programs.find_excel()
    if isinstance(excel, programs.MacExcel) and not installation.mac_script().exists():
        _prepare_mac()
    findings = list(machine.check_machine())
    for finding in findings:
        print(finding.lines())
    print("The self-test takes some minutes. Do not work in the Excel that it opens.", flush=True)
    outcomes = run.selftest(excel, example_tables(), report, findings)
    print(f"Report: {report}")
    return int(any(outcome.fault for outcome in outcomes))


def _prepare_mac() -> None:
    try:
        installation.install_mac_script()
    except OSError as error:
        print(f"Could not write {installation.mac_script()}: {error.strerror}.")
        print("The buttons need it. Run: xlwings runpython install")
    else:
        print(f"Installed {installation.mac_script()}, through which Excel starts Python.")
