"""A picture of a sheet of a live workbook. Needs pdftoppm (poppler)."""

import subprocess
import tempfile
from pathlib import Path

from tests.excel.office.process import import_uno, properties, struct


def picture(book, name, path, rows=None, columns=None, width=1200):
    """Save the first `rows` and `columns` of a sheet as a PNG; by default all, with charts.

    It changes the sheet's print set-up.
    """
    document = book.impl.document
    sheet = document.Sheets.getByName(name)
    cursor = sheet.createCursor()
    cursor.gotoEndOfUsedArea(False)
    last_row, last_column = cursor.RangeAddress.EndRow, cursor.RangeAddress.EndColumn
    for shape in sheet.DrawPage:
        if shape.ShapeType.endswith("ControlShape"):
            shape.Control.Printable = True
        elif not shape.ShapeType.endswith("OLE2Shape"):
            continue
        while (
            shape.Position.Y + shape.Size.Height > sheet.getCellByPosition(0, last_row).Position.Y
        ):
            last_row += 1
        while (
            shape.Position.X + shape.Size.Width > sheet.getCellByPosition(last_column, 0).Position.X
        ):
            last_column += 1
    last_row = min(last_row, rows - 1) if rows else last_row
    cells = sheet.getCellRangeByPosition(0, 0, columns - 1 if columns else last_column, last_row)

    style = document.StyleFamilies["PageStyles"][sheet.PageStyle]
    style.HeaderIsOn = style.FooterIsOn = False
    style.ScaleToPagesX = style.ScaleToPagesY = 1
    style.LeftMargin = style.RightMargin = style.TopMargin = style.BottomMargin = 200
    style.Size = struct("awt.Size", Width=cells.Size.Width + 600, Height=cells.Size.Height + 600)
    style.IsLandscape = cells.Size.Width > cells.Size.Height
    chosen = properties(Selection=cells, ExportFormFields=False)
    data = import_uno().Any("[]com.sun.star.beans.PropertyValue", chosen)
    with tempfile.TemporaryDirectory() as folder:
        pdf = Path(folder, "sheet.pdf")
        document.storeToURL(pdf.as_uri(), properties(FilterName="calc_pdf_Export", FilterData=data))
        dots_an_inch = min(130, int(width * 2540 / style.Size.Width))
        options = ["-q", "-hide-annotations", "-png", "-singlefile", "-r", str(dots_an_inch)]
        subprocess.run(["pdftoppm", *options, pdf, Path(path).with_suffix("")], check=True)
