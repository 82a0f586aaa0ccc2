"""Ranges of the UNO engine. Where LibreOffice is kinder than Excel, these do as Excel does."""

import re
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import accumulate
from types import SimpleNamespace

from xlwings import base_classes

from tests.excel.office import mac
from tests.excel.office.calls import ExcelError, counted
from tests.excel.office.process import enum, properties, struct

MOST_CELLS = 250_000  # more in one call "times out" (xlwings #2300)
LONGEST_FORMULA = 8_221  # a longer text fails `Formula` (xlwings #887), and a block that is written
LAST_DAY = 2_958_465  # a larger number in a date format fails `Value` (xlwings #2003)
LONGEST_ADDRESS = 255
VALUE, DATETIME, STRING, NOTE, FORMULA, HARD_ATTRIBUTES, STYLES = 1, 2, 4, 8, 16, 32, 64
CONTENTS = VALUE | DATETIME | STRING | FORMULA
ERRORS = {532: 2007, 32767: 2042, 525: 2029, 503: 2036, 524: 2023}  # to Excel's numbers
ERROR_TEXTS = {2007: "#DIV/0!", 2042: "#N/A", 2029: "#NAME?", 2036: "#NUM!", 2023: "#REF!"}
FIRST_ERROR = -2146828288
DATE_TYPE, CURRENCY_TYPE = 2, 8


def colour(value):
    return int(value[1:], 16) if isinstance(value, str) else int.from_bytes(bytes(value), "big")


def rgb(value):
    return tuple(value.to_bytes(3, "big"))


def uno_property(name, read=lambda value: value, write=lambda value: value):
    return property(
        lambda self: read(self.uno.getPropertyValue(name)),
        lambda self, value: self.uno.setPropertyValue(name, write(value)),
    )


@counted
class Range(base_classes.Range):
    def __init__(self, sheet, uno, areas=(), at=None):
        self._sheet, self.uno, self.calls, self._areas = sheet, uno, sheet.calls, areas
        self._at = at = at or uno.RangeAddress
        self._shape = (at.EndRow - at.StartRow + 1, at.EndColumn - at.StartColumn + 1)
        self._document, self._known = sheet.document, sheet.book.known

    sheet = property(lambda self: self._sheet)
    row = property(lambda self: self._at.StartRow + 1)
    column = property(lambda self: self._at.StartColumn + 1)
    shape = property(lambda self: self._shape)
    address = property(lambda self: self.uno.AbsoluteName.rpartition(".")[2])
    left = property(lambda self: self.uno.Position.X * 72 / 2540)
    top = property(lambda self: self.uno.Position.Y * 72 / 2540)
    api = property(lambda self: mac.api(self._sheet.book, self))
    Areas = property(lambda self: [Range(self._sheet, one) for one in self._areas or [self.uno]])
    row_hidden = property(
        lambda self: not self.uno.Rows.IsVisible,
        lambda self, hidden: setattr(self.uno.Rows, "IsVisible", not hidden),
    )
    Validation = property(lambda self: Validation(self))
    data_validation = property(lambda self: Validation(self))
    conditional_formats = property(lambda self: ConditionalFormats(self))
    font = property(lambda self: Font(self))
    color = uno_property("CellBackColor", lambda value: None if value < 0 else rgb(value), colour)
    IndentLevel = uno_property("ParaIndent", write=lambda level: 250 * level)
    wrap_text = uno_property("IsTextWrapped")
    vertical_alignment = uno_property("VertJustify", write={"top": 1}.get)
    horizontal_alignment = uno_property(
        "HoriJustify", write=lambda side: enum("table.CellHoriJustify", side.upper())
    )
    row_height = property(
        lambda self: self.uno.Rows.getByIndex(0).Height * 72 / 2540,
        lambda self, points: setattr(self.uno.Rows, "Height", round(points * 2540 / 72)),
    )

    @property
    def column_width(self):
        return self.uno.Columns.Width / 196 if self.uno.Columns.IsVisible else 0

    @column_width.setter
    def column_width(self, width):
        self.uno.Columns.IsVisible = bool(width)
        if width:
            self.uno.Columns.Width = round(width * 196)

    def __len__(self):
        count = self._shape[0] * self._shape[1]
        if count >= 2**31 and not self._sheet.book.mac:
            raise ExcelError("Overflow")  # of Range.Count
        return count

    @property
    def Address(self):
        """Whole rows are $3:$5, and whole columns $A:$C. A long list of areas is cut short."""
        sheet, parts = self._sheet.uno, []
        for area in self.Areas:
            text = area.address
            if area.shape[1] == sheet.Columns.Count:
                text = re.sub(r"\$[A-Z]+", "", text)
            elif area.shape[0] == sheet.Rows.Count:
                text = re.sub(r"\$\d+", "", text)
            parts.append(text)
        return ",".join(_fitting(parts, str))

    def autofit(self, axis):
        assert axis == "r"
        self.uno.Rows.OptimalHeight = True

    def __call__(self, row, column):
        return self._sheet.range((self.row + row - 1, self.column + column - 1))

    @property
    def raw_value(self):
        """As COM gives it: a scalar or rows, errors as integers, and currency as Decimal.

        A Mac gives "" for a blank and a float for currency, and drops errors (xlwings #1924).
        """
        rows, on_mac, origin = self._numbers(), self._sheet.book.mac, None
        has_numbers = any(type(cell) is float for row in rows for cell in row)
        for (kind, _), group in self._date_and_currency_formats() if has_numbers else ():
            for row, column in self._positions(group) if kind & (DATE_TYPE | CURRENCY_TYPE) else ():
                if not isinstance(value := rows[row][column], float):
                    continue
                if not kind & DATE_TYPE:
                    rows[row][column] = value if on_mac else round(Decimal(value), 4)
                elif value <= LAST_DAY:
                    origin = origin or self._origin()
                    rows[row][column] = origin + timedelta(value)
                elif not on_mac:
                    raise ExcelError("Out of present range.")
        if not on_mac:
            return self._shaped(rows)
        rows = [["" if c is None else c for c in row if type(c) is not int] for row in rows]
        if self._shape == (1, 1):
            return rows[0][0] if rows[0] else mac.k.missing_value
        return rows[0] if len(rows) == 1 else [row for row in rows if row]

    def _break_page(self, kind):
        self.uno.Rows.getByIndex(0).IsStartOfNewPage = kind == -4135

    PageBreak = property(None, _break_page)

    @property
    def Value2(self):
        return self._shaped(self._numbers())

    @property
    def Texts(self):
        """What the cells show, as only a Mac tells for a block. Numbers are not formatted here."""
        texts = ERROR_TEXTS | self._sheet.book.error_texts

        def shown(cell):
            return (
                texts.get(cell - FIRST_ERROR, "#VALUE!") if type(cell) is int else str(cell or "")
            )

        return self._shaped([list(map(shown, row)) for row in self._numbers()])

    def _numbers(self):
        self._check_size()
        cells = self.uno.getDataArray()
        rows = [[None if cell == "" else cell for cell in row] for row in cells]
        for r, row in enumerate(cells):
            for c, cell in enumerate(row) if None in row else ():
                if cell is None:
                    code = self.uno.getCellByPosition(c, r).getError()
                    rows[r][c] = FIRST_ERROR + ERRORS.get(code, 2015)
        return rows

    def _shaped(self, rows):
        return rows[0][0] if self._shape == (1, 1) else tuple(map(tuple, rows))

    @raw_value.setter
    def raw_value(self, value):
        """Text is read as if typed, unless the cell is text (#2322); filters misplace (#679)."""
        self._check_size()
        self._check_unprotected()
        height, width = self._shape
        rows = value if isinstance(value, list) else [[value] * width] * height
        assert (len(rows), len(rows[0])) == self._shape, "Excel would fill the rest with #N/A"
        if isinstance(value, list):
            _check_lengths(rows)
        if self._sheet.is_filtered(self._at):
            rows = [rows[0]] * height
        text_cells = set()
        has_text = any(isinstance(cell, str) for row in rows for cell in row)
        for (_, text), group in self._formats() if has_text else ():
            if text == "@":
                text_cells.update(self._positions(group))
        typed = {}
        has_dates = any(isinstance(cell, datetime) for row in rows for cell in row)
        origin = self._origin() if has_dates else None
        rows = [list(row) for row in rows]
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                if cell is None:
                    row[c] = ""
                elif isinstance(cell, datetime):
                    row[c] = (cell.replace(tzinfo=None) - origin) / timedelta(1)
                elif not isinstance(cell, str):
                    assert type(cell) in (float, int, bool), f"COM takes no {type(cell)}"
                    row[c] = float(cell)
                elif cell.startswith("'"):
                    row[c] = cell[1:]
                elif cell and (r, c) not in text_cells:
                    typed[r, c], row[c] = cell, ""
        self.uno.setDataArray(tuple(map(tuple, rows)))
        for (r, c), text in typed.items():
            self._type(self.uno.getCellByPosition(c, r), text)

    @staticmethod
    def _type(cell, text):
        if match := re.fullmatch(r"(\d{1,2})-(\d{1,2})", text):
            text = f"2024-{match[1]}-{match[2]}"
        cell.FormulaLocal = "=NA()" if text == "#N/A" else text

    @property
    def formula(self):
        self._check_size()
        texts, values = self.uno.getFormulaArray(), self.uno.getDataArray()
        if not self._sheet.book.mac:
            _check_lengths(texts)
        rows = tuple(
            tuple(value if text == f"'{value}" else text for text, value in zip(*pair, strict=True))
            for pair in zip(texts, values, strict=True)
        )
        return rows[0][0] if self._shape == (1, 1) else rows

    @formula.setter
    def formula(self, text):
        self.raw_value = text

    @property
    def number_format(self):
        formats = {text for (_, text), _ in self._formats()}
        if len(formats) > 1:
            return None
        text = formats.pop().replace("\\", "")
        return self._dialect(text.lower() if "YY" in text else text)

    @number_format.setter
    def number_format(self, text):
        self._check_unprotected()
        formats, locale = self._known.all_formats, struct("lang.Locale", Language="en")
        locale.Country = "US"
        text = self._dialect(text)
        text = text.upper() if "yy" in text else text
        key = 0 if text == "General" else formats.queryKey(text, locale, False)
        self.uno.NumberFormat = key = key if key >= 0 else formats.addNew(text, locale)
        self._known.has_currency |= bool(self._known.number_format(key)[0] & CURRENCY_TYPE)

    def _dialect(self, text):
        """Where the decimal mark is a comma, so it is in number formats (xlwings #638)."""
        return text.translate(str.maketrans(".,", ",.")) if self._sheet.book.comma else text

    def clear_contents(self):
        self._check_unprotected()
        self.uno.clearContents(CONTENTS)

    def clear_formats(self):
        self.uno.clearContents(HARD_ATTRIBUTES | STYLES)

    def clear(self):
        """A table stays: nothing says that Excel drops it."""
        self.uno.clearContents(CONTENTS | NOTE | HARD_ATTRIBUTES | STYLES)

    def insert(self, shift, copy_origin):
        lines, start, count = self._lines()
        lines.insertByIndex(start, count)

    def delete(self, shift):
        lines, start, count = self._lines()
        lines.removeByIndex(start, count)

    def select(self):
        chosen = self.uno
        if self._areas:
            chosen = self._document.createInstance("com.sun.star.sheet.SheetCellRanges")
            chosen.addRangeAddresses([area.RangeAddress for area in self._areas], False)
        self._document.CurrentController.select(chosen)

    def get_special_cells(self, cell_type, value_type):
        assert cell_type == "visible"
        found = (area.queryVisibleCells() for area in self._areas or [self.uno])
        areas = [Range(self._sheet, cells) for ranges in found for cells in ranges]
        if self._sheet.book.mac:  # xlwings goes by the address there
            return [self] if self._shape == (1, 1) else _fitting(areas, lambda area: area.address)
        return areas

    def _lines(self):
        self._check_unprotected()
        sheet = self._sheet.uno
        if self._shape[1] == sheet.Columns.Count:
            return sheet.Rows, self._at.StartRow, self._shape[0]
        assert self._shape[0] == sheet.Rows.Count, "Excel shifts no part of a table"
        return sheet.Columns, self._at.StartColumn, self._shape[1]

    def _origin(self):
        null = self._document.NullDate
        return datetime(null.Year, null.Month, null.Day)

    def _formats(self):
        """Each number format's type and text, with the addresses that have it."""
        if self.uno.getPropertyState("NumberFormat").value != "AMBIGUOUS_VALUE":
            return [(self._known.number_format(self.uno.NumberFormat), [self._at])]
        groups = self.uno.getUniqueCellFormatRanges()
        return [(self._known.number_format(one.NumberFormat), one.RangeAddresses) for one in groups]

    def _date_and_currency_formats(self):
        """Some of `_formats`, found quickly. A currency format counts once a test has set one."""
        if self._known.has_currency or self._shape == (1, 1):
            return self._formats()
        found = self.uno.queryContentCells(DATETIME | FORMULA).getRangeAddresses()
        return [one for at in found for one in self._sheet.cells_at(at)._formats()]

    def _positions(self, addresses):
        for at in addresses:
            for row in range(at.StartRow, at.EndRow + 1):
                for column in range(at.StartColumn, at.EndColumn + 1):
                    yield row - self._at.StartRow, column - self._at.StartColumn

    def _check_size(self):
        if self._shape[0] * self._shape[1] > MOST_CELLS:
            raise ExcelError("timed out")

    def _check_unprotected(self):
        if self._sheet.uno.isProtected():
            raise ExcelError("The cell or chart you're trying to change is on a protected sheet.")


def _check_lengths(rows):
    if any(isinstance(cell, str) and len(cell) > LONGEST_FORMULA for row in rows for cell in row):
        raise ExcelError("Exception occurred.")


def _fitting(areas, address):
    """As many of the first areas as fit in one address."""
    lengths = accumulate(len(address(area)) + 1 for area in areas)
    return [area for area, length in zip(areas, lengths, strict=True) if length <= LONGEST_ADDRESS]


class Part:
    def __init__(self, cells):
        self.cells, self.uno, self.calls = cells, cells.uno, cells.calls


@counted
class Font(Part):
    bold = uno_property(
        "CharWeight", lambda weight: weight > 100, lambda on: 150.0 if on else 100.0
    )
    size = uno_property("CharHeight", write=float)
    color = uno_property("CharColor", lambda value: rgb(max(value, 0)), colour)


@counted
class Validation(Part):
    def _change(self, formula=None, **values):
        rule = self.uno.Validation
        for name, value in values.items():
            setattr(rule, name, value)
        if formula:
            rule.setFormula1(formula)
        self.uno.Validation = rule

    def delete(self):
        self._change(Type=enum("sheet.ValidationType", "ANY"), ShowInputMessage=False)

    def set_list(self, source, in_cell_dropdown):
        """On Windows, xlwings takes the setting after the list separator for it."""
        book = self.cells.sheet.book
        self.Add(3, 1, 1, book.app.International[4 if book.mac else 5].join(source))

    def Add(self, Type, AlertStyle=1, Operator=1, Formula1=None):
        rule = self.uno.Validation
        if rule.ShowInputMessage or rule.Type.value != "ANY":
            raise ExcelError("These cells have a rule already.")
        if Type == 0:
            return self._change(ShowInputMessage=True)
        assert Type == 3
        choices = Formula1.split(self.cells.sheet.book.app.International[4])
        formula = ";".join(f'"{choice}"' for choice in choices)
        self._change(formula, Type=enum("sheet.ValidationType", "LIST"), ShowErrorMessage=True)

    def _set_text(self, most, **text):
        if len(*text.values()) > most:
            raise ExcelError("Exception occurred.")
        self._change(**text)

    @property
    def choices(self):
        return [text.strip('"') for text in self.uno.Validation.getFormula1().split(";")]

    source = property(lambda self: self.cells.sheet.book.app.International[4].join(self.choices))
    input_message = property(lambda self: self.uno.Validation.InputMessage or None)
    InputTitle = property(None, lambda self, text: self._set_text(32, InputTitle=text))
    InputMessage = property(None, lambda self, text: self._set_text(255, InputMessage=text))
    ShowError = property(
        lambda self: self.uno.Validation.ShowErrorMessage,
        lambda self, show: self._change(ShowErrorMessage=show),
    )


@counted
class ConditionalFormats(Part):
    def clear(self):
        rules = self.uno.ConditionalFormat
        rules.clear()
        self.uno.ConditionalFormat = rules

    def add_cell_value(self, spec):
        document = self.cells.sheet.document
        styles, name = document.StyleFamilies["CellStyles"], f"Tone {colour(spec['fill_color'])}"
        if not styles.hasByName(name):
            style = document.createInstance("com.sun.star.style.CellStyle")
            styles.insertByName(name, style)
            style.CellBackColor = colour(spec["fill_color"])
            style.VertJustify = 1  # or the style would move the text down
            style.CharColor = colour(spec["font_color"])
        rules = self.uno.ConditionalFormat
        equal, formula = enum("sheet.ConditionOperator", "EQUAL"), spec["formula1"].lstrip("=")
        rules.addNew(properties(Operator=equal, Formula1=formula, StyleName=name))
        self.uno.ConditionalFormat = rules
        return SimpleNamespace()
