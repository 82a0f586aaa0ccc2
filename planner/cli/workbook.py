"""The commands that make a workbook, that check and mend one, and the self-test."""

import sys
from pathlib import Path

from planner.excel import installation
from planner.problems import PlannerError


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
    print("Open it in Excel, enable its macros, and follow the Start sheet.")
    return 0


def doctor(path: Path | None, repair: bool) -> int:
    """0 if all is well, and 1 if a fault was found."""
    from planner.excel.doctor import book, machine

    if path:
        book.require_macro_workbook(path)
    elif repair and sys.platform != "darwin":
        raise PlannerError("Name the workbook to repair, as in: planner doctor plan.xlsm --repair")
    if repair and sys.platform == "darwin":
        _prepare_mac()
    if repair and path:
        from planner.excel.doctor.repair import repair as mend

        backup = mend(path)
        print(f"Repaired {path}. The old file is {backup}." if backup else "Nothing to repair.")
    findings = [*machine.check_machine(), *(book.check_book(path) if path else ())]
    for finding in findings:
        print(finding.lines())
    return int(any(finding.remedy for finding in findings))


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
