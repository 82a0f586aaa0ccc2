"""Makes the files in `stored/`: what users of the first release have on their disks.

    git archive dcb8a97 --prefix release/ | tar -x
    python tests/release/make.py release

It runs that release's code and test helpers only, and needs LibreOffice. The files are frozen:
make them again only to add one.
"""

import importlib
import shutil
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd

STORED = Path(__file__).resolve().parent / "stored"
CURRENT, DIRECT = "Current reorder point", "DC (direct)"


def company(items, depots):
    """Input tables. The DC has customers of its own; with no depots, they are the only ones."""
    random = np.random.default_rng(12)
    codes = ["007", *(f"P-{number}" for number in range(101, 100 + items))]
    master = pd.DataFrame({"Item": codes, "Description": [f"Part {code}" for code in codes]})
    master["Price"] = random.integers(5, 400, items) + 0.5
    master["Lead time (days)"] = random.integers(20, 90, items)
    master[CURRENT], master["On hand"] = 0, random.integers(0, 12, items)
    days = pd.date_range("2024-01-01", "2025-12-31")
    lines = [
        (day, code, place, int(random.choice([1, 1, 2, 5])))
        for index, code in enumerate(codes)
        for place in ("DC", *depots)
        for day in random.choice(days, 30 if index < 6 else random.integers(1, 5))
    ]
    demand = pd.DataFrame(lines, columns=["Date", "Item", "Depot", "Quantity"])
    tables = {"Items": master, "Demand": demand.sort_values(["Date", "Item", "Depot"])}
    tables["Depots"] = pd.DataFrame({"Depot": depots, "Lead time (days)": [3, 6][: len(depots)]})
    rows = [(code, depot, 0) for code in codes for depot in depots]
    rows += [(code, "DC", 25) for code in codes[1:6]]
    tables["Stocking"] = pd.DataFrame(rows, columns=["Item", "Depot", CURRENT])
    return tables


def first_month(listed):
    """Decisions and comments, by item and location. Each kind occurs at the DC's own customers."""
    decisions = {key: "accept" for key in listed if key[0] in ("007", "P-101", "P-102")}
    decisions |= {("P-101", DIRECT): 9, ("P-102", DIRECT): "keep"}
    comments = {("P-101", DIRECT): "Counter sales contract", ("P-102", DIRECT): "Ask Zoë first"}
    return decisions, comments | {("007", "DC"): "Agreed with Finance"}


def second_month(listed):
    """What is typed afterwards, and is not yet applied."""
    decisions = {key: "accept" for key in listed if key[0] == "P-103"}
    decisions |= {("P-104", DIRECT): 7, ("P-105", "DC"): "keep"}
    return decisions, {("P-104", DIRECT): "Trade fair", ("P-105", DIRECT): "No decision yet"}


def make_workbook(name, tables, office, scratch):
    """After Review, decisions and Apply, with more decisions typed since."""
    from planner.excel import review_buttons
    from planner.excel.building.workbook import build_workbook
    from tests.excel.looking import parts, press
    from tests.excel.office.engine import wrap

    live = importlib.import_module("tests.review.live")

    def decide(month):
        rows = live.table(book, "Review")
        decisions, comments = month(list(zip(rows["Item"], rows["Location"], strict=True)))
        live.type_in(book, decisions)
        live.type_in(book, comments, "Comment")

    path = scratch / f"{name}.xlsm"
    build_workbook(path, tables, portable=True)
    macros = parts(path)["xl/vbaProject.bin"]
    book = wrap(office.open(path), office.context)
    book.set_mock_caller()
    press(book, review_buttons.review)
    decide(first_month)
    press(book, review_buttons.apply)
    decide(second_month)
    book.impl.document.store()
    with zipfile.ZipFile(STORED / path.name, "w", zipfile.ZIP_DEFLATED) as archive:
        for part, content in parts(path).items():  # Excel keeps the macros; LibreOffice rewrites
            archive.writestr(part, macros if part == "xl/vbaProject.bin" else content)
    press(book, review_buttons.export)
    shutil.copy(scratch / f"{name}.export.csv", STORED / f"{name}.workbook-export.csv")
    book.impl.document.close(True)


def make_results(name, tables, scratch):
    """After a review whose decisions the ERP has loaded, with more decisions typed since."""
    helpers = importlib.import_module("tests.review.company")

    def decide(results, month):
        rows = results.frame()
        decisions, comments = month(list(zip(rows["Item"], rows["Location"], strict=True)))
        results.type(decisions)
        results.type(comments, "Comment")

    for suffix in (".results.xlsx", ".results"):
        given = {sheet: rows.copy() for sheet, rows in tables.items()}
        results = helpers.Results(scratch / f"{name}{suffix}")
        results.review(given)
        decide(results, first_month)
        for key, point in results.exported().items():
            helpers.put(given, *key, CURRENT, point)
        results.review(given)
        decide(results, second_month)
        results.export()
        copy = shutil.copytree if results.path.is_dir() else shutil.copy
        copy(results.path, STORED / results.path.name)
    shutil.copy(scratch / "erp.csv", STORED / f"{name}.results-export.csv")
    (STORED / f"{name}.input").mkdir()
    for sheet, rows in given.items():
        file = STORED / f"{name}.input" / f"{sheet.lower()}.csv"
        rows.to_csv(file, index=False, lineterminator="\n")


def main(release):
    sys.path.insert(0, str(release))
    import planner
    from tests.excel.office.process import Office

    assert Path(planner.__file__).is_relative_to(release)
    for old in STORED.glob("*.*"):
        shutil.rmtree(old) if old.is_dir() else old.unlink()
    STORED.mkdir(exist_ok=True)
    depots = ["North", "South"]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        scratch, office = Path(folder), Office(Path(folder, "profile"))
        make_results("network", company(8, depots), scratch)
        make_results("warehouse", company(8, []), scratch)
        try:
            with office.watchdog():
                make_workbook("network", company(85, depots), office, scratch)
                make_workbook("warehouse", company(8, []), office, scratch)
        finally:
            office.stop()


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
