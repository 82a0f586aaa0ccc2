"""Writes rows as .xls, .ods and .xlsb. A cell that is a `CellError` becomes #N/A."""

import struct
import zipfile
from datetime import date
from importlib.resources import files

import xlwt
from odf import opendocument, table, text

from planner.inputs.raw import CellError

_NOT_AVAILABLE = 0x2A


def save_xls(source, path):
    book, day = xlwt.Workbook(), xlwt.easyxf(num_format_str="yyyy-mm-dd")
    for name, rows in source.items():
        sheet = book.add_sheet(name)
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                if isinstance(cell, CellError):
                    sheet.row(row).set_cell_error(column, _NOT_AVAILABLE)
                else:
                    sheet.write(row, column, cell, *[day] * isinstance(cell, date))
    book.save(str(path))
    return path


def save_ods(source, path):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in source.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for cells in rows:
            sheet.addElement(row := table.TableRow())
            for cell in cells:
                row.addElement(_ods_cell(cell))
    book.save(str(path))
    return path


def _ods_cell(cell):
    if cell is None:
        return table.TableCell()
    if isinstance(cell, date):
        return table.TableCell(valuetype="date", datevalue=cell.isoformat())
    if isinstance(cell, int | float):
        return table.TableCell(valuetype="float", value=cell)
    if isinstance(cell, CellError):  # as LibreOffice saves it
        element = table.TableCell(valuetype="string", stringvalue="", formula="of:=NA()")
        space = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"
        element.setAttrNS(space, "value-type", "error")
    else:
        element = table.TableCell(valuetype="string")
    element.addElement(text.P(text=str(cell)))
    return element


def save_xlsb(rows, path):
    """One sheet, put into a blank workbook that Excel saved. Dates become serial numbers."""
    body = _record(129) + _record(148, struct.pack("<4I", 0, len(rows) - 1, 0, 9)) + _record(145)
    for row, cells in enumerate(rows):
        body += _record(0, struct.pack("<I", row) + bytes(13))
        for column, cell in enumerate(cells):
            place = struct.pack("<II", column, 0)
            if isinstance(cell, CellError):
                body += _record(3, place + bytes([_NOT_AVAILABLE]))
            elif isinstance(cell, str):
                body += _record(6, place + struct.pack("<I", len(cell)) + cell.encode("utf-16-le"))
            elif cell is not None:
                number = (cell - date(1899, 12, 30)).days if isinstance(cell, date) else cell
                body += _record(5, place + struct.pack("<d", number))
    blank = files("pyopenvba") / "_templates/blank_files/blank_workbook.xlsb"
    with blank.open("rb") as data, zipfile.ZipFile(data) as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            is_sheet = name == "xl/worksheets/sheet1.bin"
            new.writestr(name, body + _record(146) + _record(130) if is_sheet else old.read(name))
    return path


def _record(kind, body=b""):
    def varying(number):
        return bytes([number] if number < 128 else [number & 127 | 128, number >> 7])

    return varying(kind) + varying(len(body)) + body


def rewrite(path, part, change):
    """Applies a function to the bytes of one part of a zipped workbook."""
    with zipfile.ZipFile(path) as old:
        parts = {name: old.read(name) for name in old.namelist()}
    before, parts[part] = parts[part], change(parts[part])
    assert parts[part] != before
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as new:
        for name, data in parts.items():
            new.writestr(name, data)
    return path
