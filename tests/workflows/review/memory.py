"""An open workbook made of DataFrames, so that the steps run without a spreadsheet program."""

import pandas as pd

from planner.inputs.raw import RawSheet
from planner.inputs.read import load
from planner.inputs.schema import ITEMS, STOCKING
from planner.parallel import Runner
from planner.workflows.review import steps
from planner.workflows.review.saved import SHEET_NAMES, read_saved
from tests.workflows.review.company import keyed, read_export


class Stopped(BaseException):
    """Python was killed."""


class MemoryBook:
    """`stop_at` names the sheet at which the next step stops, with nothing taken back."""

    def __init__(self, tables, folder=None):
        self.tables, self.folder, self.results = tables, folder, {}
        self.formulas, self.answer, self.stop_at = set(), True, None

    def press(self, *names):
        for name in names:
            raw = {n: RawSheet.from_frame(n, self[n]) for n in SHEET_NAMES if n in self.results}
            path = [self.folder / "erp.csv"] if name == "export" else []
            saved = read_saved(raw, live=True)
            self.finished = getattr(steps, name)(self, load(self.tables), saved, Runner(1), *path)
        return self

    def __getitem__(self, table):
        return self.results[table]

    def type(self, cells, column="Decision"):
        rows = self["Review"]
        for (item, location), value in cells.items():
            rows.loc[(rows["Item"] == item) & (rows["Location"] == location), column] = str(value)

    def column(self, name):
        return keyed(self["Review"], name)

    def exported(self):
        _, *rows = read_export(self.press("export").folder / "erp.csv")
        return {(item, location): tuple(map(int, rest)) for item, location, *rest in rows}

    def problems(self, severity):
        rows = self["Problems"]
        return rows["Message"][rows["Severity"] == severity].tolist()

    def cells(self):
        """Every filled cell of Items and Stocking, by item, location and header."""
        return {
            (row["Item"], row.get("Depot", "Items"), header): value
            for name in ("Items", "Stocking")
            for row in self.tables.get(name, pd.DataFrame()).to_dict("records")
            for header, value in row.items()
            if pd.notna(value)
        }

    # The protocol steps.OpenWorkbook

    def write_sheets(self, sheets):
        for sheet in sheets:
            self._stop_if(sheet.name)
            for table in sheet.tables:
                self.results[table.name] = table.data[[c.name for c in table.columns]].copy()
            self.results[sheet.name] = self.results[sheet.tables[0].name]

    def require_unchanged(self):
        """Nobody else has these tables."""

    def confirm(self, question):
        return self.answer

    def value_at(self, cell):
        table, rows = self._find(cell)
        values = table.loc[rows, _header(cell)].dropna() if _header(cell) in table else []
        return float(values.iloc[0]) if len(values) else None

    def formula_at(self, cell):
        return "D7" if (cell.item, cell.depot, _header(cell)) in self.formulas else None

    def write_cells(self, values):
        for cell, value in sorted(values.items()):
            self._stop_if(cell.sheet)
            table, rows = self._find(cell)
            if not rows.any():
                rows = table.index.max() + 1 if len(table) else 0
                table.loc[rows, ["Item", "Depot"]] = [cell.item, cell.depot]
            table.loc[rows, _header(cell)] = float("nan") if value is None else float(value)

    def reloaded(self):
        return load(self.tables)

    def drop_rows(self, cells):
        for cell in cells:
            table, rows = self._find(cell)
            self.tables[cell.sheet] = table[~rows | (table.notna().sum(axis=1) > 2)].copy()

    def _find(self, cell):
        table = self.tables.setdefault(cell.sheet, pd.DataFrame(columns=["Item", "Depot"]))
        rows = table["Item"] == cell.item
        if cell.depot:
            rows &= table["Depot"] == cell.depot.removesuffix(" (direct)")
        return table, rows

    def _stop_if(self, sheet):
        if sheet == self.stop_at:
            self.stop_at = None
            raise Stopped


def _header(cell):
    return (ITEMS if cell.sheet == "Items" else STOCKING).column(cell.field).header
