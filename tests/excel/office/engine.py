"""An xlwings engine over LibreOffice's UNO, so that the real xlwings drives a real spreadsheet.

Its `api` objects have the members of COM that the Windows branches of the product use. With
`book.mac` set they speak AppleScript instead (see `mac.py`), and the engine has a Mac's habits.
"""

import re
from collections import defaultdict
from functools import partial
from types import SimpleNamespace
from urllib.parse import unquote

import xlwings as xw
from openpyxl.utils import range_boundaries
from xlwings import base_classes

from tests.excel.office import mac
from tests.excel.office.calls import Calls, Collection, ExcelError, counted
from tests.excel.office.cells import Range
from tests.excel.office.charts import Chart, add_chart
from tests.excel.office.known import Known
from tests.excel.office.printing import PageSetup, SheetPageSetup
from tests.excel.office.process import enum, struct


class Engine:
    name, type = "uno", "desktop"

    @staticmethod
    def prepare_xl_data_element(value, options):
        return "" if value is None else value

    @staticmethod
    def clean_value_data(rows, datetime_builder, empty_as, number_builder, err_to_str):
        """As on Windows, an error is a blank (xlwings #61)."""
        blanks = (None, "", mac.k.missing_value)
        return [[empty_as if c in blanks or type(c) is int else c for c in row] for row in rows]


def wrap(document, context):
    """The xlwings Book of a LibreOffice document."""
    return xw.Book(impl=Book(document, context))


@counted
class App:
    """Settings that LibreOffice lacks are only remembered; so are alerts, which would block."""

    engine, seconds_to_answer = Engine(), 1

    def __init__(self, book):
        self._book, self.calls, self.document = book, book.calls, book.document
        self.ActiveWindow = Window(self.document)
        self.screen_updating = self.enable_events = self.interactive = True
        self.alerts, self.statuses, self.answer = [], [False], "yes"

    pid = property(id)
    api = property(lambda self: mac.api(self._book, self))
    Selection = property(lambda self: self.selection)
    status_bar = property(lambda self: self.statuses[-1], lambda self, v: self.statuses.append(v))
    calculation = property(
        lambda self: "automatic" if self.document.isAutomaticCalculationEnabled() else "manual",
        lambda self, mode: self.document.enableAutomaticCalculation(mode == "automatic"),
    )

    @property
    def International(self):
        """The first of Excel's regional settings, as the tuple that pywin32 makes of them."""
        return (49, 49, ",", ".", ";", "Z") if self._book.comma else (1, 1, ".", ",", ",", "R")

    def alert(self, prompt, *_):
        if self._book.mac and self.seconds_to_answer > mac.PATIENCE:
            raise ExcelError("Apple event timed out.")
        self.alerts.append(prompt)
        return self.answer

    @property
    def selection(self):
        chosen = self.document.CurrentController.Selection
        areas = list(chosen) if hasattr(chosen, "RangeAddresses") else [chosen]
        return Range(Sheet(self._book, areas[0].Spreadsheet), areas[0], areas)


class Window:
    def __init__(self, document):
        self._view = document.CurrentController

    def _freeze(self, _):
        self._view.freezeAtPosition(self.SplitColumn, self.SplitRow)

    FreezePanes = property(None, _freeze)


@counted
class Book(base_classes.Book):
    def __init__(self, document, context):
        self.document, self._context, self.calls = document, context, Calls()
        self.comma = self.mac = False
        self.page_setups = defaultdict(PageSetup)
        self.error_texts = {}  # by their numbers, in a language other than English
        self._app = App(self)
        self.create = lambda name: context.ServiceManager.createInstance(f"com.sun.star.{name}")
        self.known = Known(document)

    app = property(lambda self: self._app)
    name = property(lambda self: self.document.URL.rpartition("/")[2])
    api = property(lambda self: mac.api(self, self))
    FullName = property(lambda self: self.fullname)
    Date1904 = property(lambda self: self.document.NullDate.Year == 1904)

    @property
    def fullname(self):
        return unquote(self.document.URL.removeprefix("file://"))

    @property
    def sheets(self):
        return Sheets(self)

    @property
    def names(self):
        return Names(self)


class Sheets(Collection):
    def __init__(self, book):
        self._book, self._uno = book, book.known.all_sheets
        super().__init__(self._all, self._add)

    def _all(self):
        book, sheets = self._book, self._book.known.sheets()
        if book.mac:
            return [SheetAtPosition(book, at) for at in range(len(sheets))]
        return [Sheet(book, uno, name) for name, uno in sheets.items()]

    def __call__(self, key):
        found = super().__call__(key)
        return found if isinstance(key, int) else Sheet(self._book, found.uno, found.name)

    @property
    def active(self):
        return Sheet(self._book, self._book.document.CurrentController.ActiveSheet)

    def _add(self, before, after, name):
        index = self._uno.ElementNames.index(after.name) + 1 if after else self._uno.Count
        if name.lower() == "history" or self._book.document.isProtected():
            raise ExcelError("Excel refuses this sheet.")
        self._uno.insertNewByName(name, index)
        self._book.known.forget_sheets(added=True)
        sheet = Sheet(self._book, self._uno.getByName(name))
        sheet.activate()
        return sheet


class Names:
    def __init__(self, book):
        self._book, self._uno = book, book.document.NamedRanges

    def contains(self, name):
        return self._uno.hasByName(name)

    def __call__(self, name):
        cells = self._uno.getByName(name).ReferredCells
        if cells is None:
            raise ExcelError(f"{name} refers to #REF!")
        return SimpleNamespace(refers_to_range=Range(Sheet(self._book, cells.Spreadsheet), cells))


@counted
class Sheet(base_classes.Sheet):
    FilterMode = False

    def __init__(self, book, uno, name=None):
        self._book, self.uno, self.calls, self.document = book, uno, book.calls, book.document
        self._name = name or uno.Name

    book = property(lambda self: self._book)
    api = property(lambda self: mac.api(self._book, self))
    ProtectContents = property(lambda self: self.uno.isProtected())
    cells = property(lambda self: self.range(f"1:{self.uno.Rows.Count}"))
    visible = property(
        lambda self: self.uno.IsVisible, lambda self, on: setattr(self.uno, "IsVisible", on)
    )
    show_gridlines = property(
        None, lambda self, on: setattr(self.document.CurrentController, "ShowGrid", on)
    )

    @property
    def page_setup(self):
        setup = self._book.page_setups[self._name]
        return SheetPageSetup(setup, mac.api(self._book, setup))

    @property
    def name(self):
        return self._name

    @name.setter
    def name(self, name):
        self._book.known.forget_sheets(renamed=self._name)
        self.uno.Name = self._name = name

    def range(self, first, last=None):
        if isinstance(first, str) and "," in first:
            areas = [self.range(part).uno for part in first.split(",")]
            return Range(self, areas[0], areas)
        if isinstance(first, str):
            if match := re.fullmatch(r"(\d+):(\d+)", first):
                rows = int(match[1]) - 1, int(match[2]) - 1
                return self._block(0, rows[0], self.uno.Columns.Count - 1, rows[1])
            if match := re.fullmatch(r"([A-Z]+):([A-Z]+)", first):
                first = f"{match[1]}1:{match[2]}{self.uno.Rows.Count}"
            left, top, right, bottom = range_boundaries(first)
            first, last = (top, left), (bottom, right)
        elif isinstance(first, Range):
            first = first.row, first.column
            last = last.row + last.shape[0] - 1, last.column + last.shape[1] - 1
        elif len(first) == 4:
            first, last = first[:2], (first[0] + first[2] - 1, first[1] + first[3] - 1)
        last = last or first
        return self._block(first[1] - 1, first[0] - 1, last[1] - 1, last[0] - 1)

    def _block(self, *corners):
        uno, at = self._book.known.cells(self._name, corners)
        return Range(self, uno, at=at)

    @property
    def used_range(self):
        cursor = self.uno.createCursor()
        cursor.gotoStartOfUsedArea(False)
        cursor.gotoEndOfUsedArea(True)
        return self.cells_at(cursor.RangeAddress)

    def cells_at(self, at):
        return self._block(at.StartColumn, at.StartRow, at.EndColumn, at.EndRow)

    @property
    def tables(self):
        return Collection(self._tables, self._add_table)

    def _tables(self):
        return [Table(self, one) for one in self._book.known.tables(self._name)]

    def _add_table(self, source, **_):
        ranges = self.document.DatabaseRanges
        name = f"Table{ranges.Count + 100}"
        ranges.addNewByName(name, source.impl.uno.RangeAddress)
        return Table(self, ranges.getByName(name))

    @property
    def charts(self):
        names = lambda: self.uno.Charts.ElementNames  # noqa: E731
        return Collection(lambda: [Chart(self, key) for key in names()], partial(add_chart, self))

    def is_filtered(self, at):
        hidden = (table.uno.DataArea for table in self._tables() if table.is_filtered())
        return any(at.StartRow <= area.EndRow and area.StartRow < at.EndRow for area in hidden)

    def activate(self):
        self.document.CurrentController.setActiveSheet(self.uno)

    def delete(self):
        """LibreOffice can lose other sheets' tables with a sheet, so those are put back."""
        name, at, ranges = self.name, self.uno.RangeAddress.Sheet, self.document.DatabaseRanges
        for table in self._tables():
            ranges.removeByName(table.name)
        others = {key: ranges.getByName(key).DataArea for key in ranges.ElementNames}
        self.document.Sheets.removeByName(name)
        self._book.known.forget_sheets()
        for key, area in others.items():
            area.Sheet -= area.Sheet > at
            if not ranges.hasByName(key):
                ranges.addNewByName(key, area)


class SheetAtPosition(Sheet):
    """On a Mac, a sheet from a loop is whichever sheet has that position now."""

    def __init__(self, book, position):
        self._book, self.calls, self.document = book, book.calls, book.document
        self._position = position

    _name = property(lambda self: list(self._book.known.sheets())[self._position])
    uno = property(lambda self: self._book.known.sheets()[self._name])


@counted
class Table(base_classes.Table):
    show_headers = True

    def __init__(self, sheet, uno):
        self._sheet, self.uno, self.calls = sheet, uno, sheet.calls

    range = property(lambda self: self._sheet.cells_at(self.uno.DataArea))
    api = property(lambda self: mac.api(self._sheet.book, self))
    autofilter = property(
        lambda self: SimpleNamespace(clear=self._clear_filter, apply_values=self._filter)
    )
    show_autofilter = property(lambda self: True, lambda self, on: None)

    @property
    def name(self):
        return self.uno.Name

    @name.setter
    def name(self, name):
        if name.lower() in map(str.lower, self._sheet.document.DatabaseRanges.ElementNames):
            raise ExcelError("The name entered already exists.")
        self.uno.Name = name

    @property
    def show_totals(self):
        return self.uno.TotalsRow

    @show_totals.setter
    def show_totals(self, on):
        at = self.uno.DataArea
        if not on:
            self._sheet.uno.Rows.removeByIndex(at.EndRow, 1)
        else:
            self._sheet.uno.Rows.insertByIndex(at.EndRow + 1, 1)
            self._sheet.uno.getCellByPosition(at.StartColumn, at.EndRow + 1).String = "Total"
        at.EndRow += 1 if on else -1
        self.uno.DataArea, self.uno.TotalsRow = at, on

    def resize(self, cells):
        old, new = self.uno.DataArea, cells.impl.uno.RangeAddress
        if new.StartRow != old.StartRow or new.EndRow == new.StartRow:
            raise ExcelError("The headers must remain in the same row, above at least one row.")
        for other in self._sheet.tables:
            at = other.uno.DataArea
            if at != old and at.StartRow <= new.EndRow and new.StartRow <= at.EndRow:
                raise ExcelError("A table cannot overlap another table.")
        self.uno.DataArea = new

    @property
    def AutoFilter(self):
        """It hands out no filter's criteria, as Excel does for a filter by date."""
        return SimpleNamespace(FilterMode=self.is_filtered(), Filters=SimpleNamespace(Count=0))

    def Unlist(self):
        self._sheet.document.DatabaseRanges.removeByName(self.name)

    def _filter(self, field, values):
        (value,), equal = values, enum("sheet.FilterOperator", "EQUAL")
        rule = struct("sheet.TableFilterField", Field=field - 1, Operator=equal, StringValue=value)
        self.uno.FilterDescriptor.FilterFields = (rule,)
        self.uno.refresh()

    def is_filtered(self):
        return bool(self.uno.FilterDescriptor.FilterFields)

    def _clear_filter(self, field):
        if self.is_filtered():
            self.uno.FilterDescriptor.FilterFields = ()
            self.uno.refresh()
