"""The UNO objects of a document that were already fetched. Each new one takes many round trips."""


class Known:
    def __init__(self, document):
        self.all_sheets, self.all_formats = document.Sheets, document.NumberFormats
        self._all_tables = document.DatabaseRanges
        self._sheets, self._tables, self._cells, self._formats = {}, {}, {}, {}
        self._table_names, self.has_currency = None, False

    def forget_sheets(self):
        """To be called when a sheet was added, renamed or deleted, also by another process."""
        self._sheets, self._table_names = {}, None
        self._cells.clear()

    def sheets(self):
        """By their names, in their order."""
        if not self._sheets:
            names = self.all_sheets.getElementNames()
            self._sheets = {name: self.all_sheets.getByName(name) for name in names}
        return self._sheets

    def tables(self, sheet):
        sheets = list(self.sheets())
        if (names := self._all_tables.getElementNames()) != self._table_names:
            tables = map(self._all_tables.getByName, names)
            self._tables, self._table_names = [(t.getDataArea().Sheet, t) for t in tables], names
        return [table for place, table in self._tables if sheets[place] == sheet]

    def cells(self, sheet, corners):
        """A range and its address. It moves when rows or columns are inserted, and is then new."""
        cells = self._cells.get((sheet, corners))
        if cells is None or _corners(at := cells.getRangeAddress()) != corners:
            found = self.sheets()[sheet]
            cells = self._cells[sheet, corners] = found.getCellRangeByPosition(*corners)
            at = cells.getRangeAddress()
        return cells, at

    def number_format(self, key):
        if key not in self._formats:
            found = self.all_formats.getByKey(key)
            self._formats[key] = found.Type, found.FormatString
        return self._formats[key]


def _corners(at):
    return at.StartColumn, at.StartRow, at.EndColumn, at.EndRow
