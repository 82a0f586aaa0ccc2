"""Makes the files in `stored/second/`: what users of the second release have on their disks.

    git archive e3be849 --prefix release/ | tar -x
    python tests/release/make_second.py release

See `make.py`. This review is in format 2. It has a goal over all parts, a part that has never been
ordered but has an order quantity, and a column of the planner's own.
"""

import importlib
import shutil
import sys
import tempfile
import zipfile
from pathlib import Path

import pandas as pd
from make import CURRENT, STORED, company

SECOND = STORED / "second"


def tables():
    made = company(8, ["North", "South"])
    made["Stocking"] = made["Stocking"][made["Stocking"]["Depot"] != "DC"]
    unsold = {"Item": "NEW", "Price": 9000.0, "Lead time (days)": 30, "Order quantity": 50}
    made["Items"] = pd.concat([made["Items"], pd.DataFrame([unsold])], ignore_index=True)
    made["Settings"] = pd.DataFrame({"Setting": ["Goal"], "Value": ["overall"]})
    return made


def first_month(rows):
    keys = list(zip(rows["Item"], rows["Location"], strict=True))
    return {key: "accept" for key in keys if key[0] in ("007", "P-101", "P-102")}, {}


def second_month(rows):
    keys = list(zip(rows["Item"], rows["Location"], strict=True))
    decisions = {key: "accept" for key in keys if key[0] == "P-103"}
    decisions |= {("P-104", "DC"): 7, ("P-105", "DC"): "keep"}
    return decisions, {("P-104", "DC"): "Trade fair"}


def make_workbook(office, scratch):
    from planner.excel import review_buttons
    from planner.excel.building.workbook import build_workbook
    from tests.excel.looking import parts, press
    from tests.excel.office.engine import wrap

    live = importlib.import_module("tests.workflows.review.live")
    path = scratch / "network.xlsm"
    build_workbook(path, tables(), portable=True)
    macros = parts(path)["xl/vbaProject.bin"]
    book = wrap(office.open(path), office.context)
    book.set_mock_caller()
    book.app.impl.answer = "yes"
    press(book, review_buttons.review)
    live.type_in(book, first_month(live.table(book, "Review"))[0])
    press(book, review_buttons.apply)
    decisions, comments = second_month(live.table(book, "Review"))
    live.type_in(book, decisions)
    live.type_in(book, comments, "Comment")
    book.impl.document.store()
    with zipfile.ZipFile(SECOND / path.name, "w", zipfile.ZIP_DEFLATED) as archive:
        for part, content in parts(path).items():  # Excel keeps the macros; LibreOffice rewrites
            archive.writestr(part, macros if part == "xl/vbaProject.bin" else content)
    press(book, review_buttons.export)
    shutil.copy(scratch / "network.export.csv", SECOND / "network.workbook-export.csv")
    book.impl.document.close(True)


def make_results(scratch):
    helpers = importlib.import_module("tests.workflows.review.company")
    for suffix in (".results.xlsx", ".results"):
        given, results = tables(), helpers.Results(scratch / f"network{suffix}")
        results.review(given)
        results.type(first_month(results.frame())[0])
        for key, point in results.exported().items():
            helpers.put(given, *key, CURRENT, point)
        results.review(given)
        decisions, comments = second_month(results.frame())
        results.type(decisions)
        results.type(comments, "Comment")
        results.type({("P-104", "DC"): "gold"}, "Class")
        results.export()
        copy = shutil.copytree if results.path.is_dir() else shutil.copy
        copy(results.path, SECOND / results.path.name)
    shutil.copy(scratch / "erp.csv", SECOND / "network.results-export.csv")
    (SECOND / "network.input").mkdir()
    for sheet, rows in given.items():
        file = SECOND / "network.input" / f"{sheet.lower()}.csv"
        rows.to_csv(file, index=False, lineterminator="\n")


def main(release):
    sys.path.insert(0, str(release))
    import planner
    from tests.excel.office.process import Office

    assert Path(planner.__file__).is_relative_to(release)
    shutil.rmtree(SECOND, ignore_errors=True)
    SECOND.mkdir()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        scratch, office = Path(folder), Office(Path(folder, "profile"))
        make_results(scratch)
        try:
            with office.watchdog(600):
                make_workbook(office, scratch)
        finally:
            office.stop()


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
