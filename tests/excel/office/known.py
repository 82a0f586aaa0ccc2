"""The UNO objects of a document that were already fetched. Each new one takes many round trips."""


class Known:
    def __init__(self, document):
        self.all_sheets, self.all_formats = document.Sheets, document.NumberFormats
        self._all_tables = document.DatabaseRanges
        self._sheets, self._tables, self._cells, self._formats = {}, {}, {}, {}
        self._table_names = None

    def sheets(self):
        if (names := self.all_sheets.getElementNames()) != tuple(self._sheets):
            self._sheets = {name: self.all_sheets.getByName(name) for name in names}
            self._table_names = None
            self._cells.clear()
        return list(self._sheets.values())

    def tables(self, sheet):
        self.sheets()
        if (names := self._all_tables.getElementNames()) != self._table_names:
            tables = map(self._all_tables.getByName, names)
            self._tables, self._table_names = [(t.getDataArea().Sheet, t) for t in tables], names
        index = sheet.getRangeAddress().Sheet
        return [table for place, table in self._tables if place == index]

    def cells(self, sheet, corners):
        """A range moves when rows or columns are inserted, and is then fetched anew."""
        key = (sheet.getRangeAddress().Sheet, *corners)
        if key not in self._cells or _key(self._cells[key].getRangeAddress()) != key:
            self._cells[key] = sheet.getCellRangeByPosition(*corners)
        return self._cells[key]

    def number_format(self, key):
        if key not in self._formats:
            found = self.all_formats.getByKey(key)
            self._formats[key] = found.Type, found.FormatString
        return self._formats[key]


def _key(at):
    return at.Sheet, at.StartColumn, at.StartRow, at.EndColumn, at.EndRow
