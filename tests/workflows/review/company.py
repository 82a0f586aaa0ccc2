"""A company small enough to reason about, and a results file to type in."""

import csv
from contextlib import closing
from pathlib import Path

import openpyxl
import pandas as pd

import planner
from tests.workflows.proposals import proposed

CURRENT = "Current reorder point"
EXPORTED = ["Item", "Location", "Reorder point", "Order quantity"]
_PLANS = {}


def small(codes=("PUMP", "SEAL", "007")):
    """Three parts at two depots, with 24 and 12 orders of one unit in 2025, and no stock."""
    days = {"North": pd.date_range("2025-01-05", periods=24, freq="15D")}
    days["South"] = days["North"][::2]
    return {
        "Items": pd.DataFrame(
            {"Item": codes, "Price": [500.0, 2.0, 40.0], "Lead time (days)": 30.0, CURRENT: -1.0}
        ),
        "Depots": pd.DataFrame({"Depot": list(days), "Lead time (days)": [5.0, 8.0]}),
        "Stocking": pd.DataFrame(
            [(code, depot, -1.0) for code in codes for depot in days],
            columns=["Item", "Depot", CURRENT],
        ),
        "Demand": pd.DataFrame(
            [(day, code, depot, 1) for code in codes for depot in days for day in days[depot]],
            columns=["Date", "Item", "Depot", "Quantity"],
        ),
        "Settings": pd.DataFrame(
            [
                ("History start", "2025-01-01"),
                ("History end", "2025-12-31"),
                ("Demand estimate", "observed"),
            ],
            columns=["Setting", "Value"],
        ),
    }


def warehouse():
    """The same parts and orders, in a company with no depots."""
    tables = small()
    del tables["Depots"], tables["Stocking"], tables["Demand"]["Depot"]
    return tables


def add_item(tables, code, **cells):
    """A part with no demand, at 100 apiece."""
    row = pd.DataFrame([{"Item": code, "Price": 100.0, "Lead time (days)": 30.0, **cells}])
    tables["Items"] = pd.concat([tables["Items"], row], ignore_index=True)


def put(tables, item, location, column, value):
    """Set a cell of Items or Stocking, adding the Stocking row if there is none."""
    frame = tables["Items" if location == "DC" else "Stocking"]
    rows = frame["Item"] == item
    if location != "DC":
        depot = "DC" if location == "DC (direct)" else location
        rows &= frame["Depot"] == depot
        if not rows.any():
            frame.loc[len(frame), ["Item", "Depot", column]] = [item, depot, value]
            return
    frame.loc[rows, column] = value


def setting(tables, name, value):
    frame = tables["Settings"]
    others = frame[frame["Setting"] != name].astype(object)
    new = pd.DataFrame({"Setting": [name], "Value": [value]})
    tables["Settings"] = pd.concat([others, new], ignore_index=True)


def order(tables, item, depot, quantity=1, times=1):
    lines = pd.DataFrame([(pd.Timestamp("2025-12-20"), item, depot, quantity)] * times)
    lines.columns = tables["Demand"].columns
    tables["Demand"] = pd.concat([tables["Demand"], lines], ignore_index=True)


def planned(tables, column="Reorder point"):
    """A column of the plan. Many tests ask for that of the same tables, so it is made once."""
    content = tuple((name, table.to_csv()) for name, table in tables.items())
    if content not in _PLANS:
        _PLANS[content] = proposed(tables)["Reorder points"]
    return keyed(_PLANS[content], column)


def in_force(tables):
    """The tables, with their plan as the current reorder points."""
    for key, point in planned(tables).items():
        put(tables, *key, CURRENT, point)
    return tables


def keyed(rows, column):
    return dict(zip(zip(rows["Item"], rows["Location"], strict=True), rows[column], strict=True))


def read_export(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


class Results:
    """A results workbook or folder, edited as a person would: with another program."""

    def __init__(self, path):
        self.path = path

    def review(self, tables, **options):
        report = planner.review(tables, self.path, **options)
        report.save(self.path)
        return report

    def export(self, **settings):
        return planner.export(self.path, self.path.with_name("erp.csv"), settings=settings)

    def exported(self):
        return keyed(self.export()["Export"], "Reorder point")

    def file(self, sheet):
        return self.path / f"{sheet.lower().replace(' ', '_')}.csv"

    def read(self, sheet="Review"):
        """Its rows as lists, the header first."""
        if self.path.is_dir():
            with self.file(sheet).open(encoding="utf-8-sig", newline="") as file:
                return [[cell or None for cell in row] for row in csv.reader(file)]
        with closing(openpyxl.load_workbook(self.path, read_only=True)) as book:
            return [list(row) for row in book[sheet].values if any(row)]

    def frame(self, sheet="Review"):
        header, *rows = self.read(sheet)
        return pd.DataFrame(rows, columns=header, dtype=object)

    def write(self, rows, sheet="Review", **dialect):
        if self.path.is_dir():
            with self.file(sheet).open("w", encoding="utf-8-sig", newline="") as file:
                csv.writer(file, **dialect).writerows(rows)
            return
        book = openpyxl.load_workbook(self.path)
        page = book[sheet]
        page.tables.clear()
        page.delete_rows(1, page.max_row)
        for number, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                cell = page.cell(number, column, value)
                if isinstance(value, str):
                    cell.data_type = "s"
        book.save(self.path)

    def type(self, cells, column="Decision"):
        """Type `cells`, by item and location, under a header that is added if need be."""
        header, *rows = self.read()
        if column not in header:
            header, rows = [*header, column], [[*row, None] for row in rows]
        item, location = header.index("Item"), header.index("Location")
        by_key = {(row[item], row[location]): row for row in rows}
        for key, value in cells.items():
            by_key[key][header.index(column)] = value
        self.write([header, *rows])

    def sort(self):
        header, *rows = self.read()
        self.write([header, *sorted(rows, key=lambda row: (row[2], row[0]), reverse=True)])


def history(report):
    """Item, Location, Action, Old, New and Comment of each row."""
    rows = report if isinstance(report, pd.DataFrame) else report["History"]
    rows = rows[["Item", "Location", "Action", "Old", "New", "Comment"]]
    return [tuple(None if pd.isna(cell) or cell == "" else cell for cell in r) for r in rows.values]


def totals(report):
    return report["ReviewTotals"].set_index("Figure")["Value"]


def messages(report, severity):
    return [str(problem) for problem in report.problems if problem.severity == severity]
