"""A sheet's print set-up, with COM's members, and the sheet as a PDF file."""

import re
import subprocess

from tests.excel.office.process import import_uno, properties, struct

A4, LETTER = (21_000, 29_700), (21_590, 27_940)  # in hundredths of a millimetre


def _margin(name):
    return property(
        None, lambda self, points: setattr(self._style, name, round(points * 2540 / 72))
    )


class PageSetup:
    """LibreOffice keeps these in a page style, so the sheet gets one of its own."""

    Zoom = 100

    def __init__(self, sheet):
        self._sheet, name = sheet, f"Page of {sheet.name}"
        styles = sheet.document.StyleFamilies["PageStyles"]
        if not styles.hasByName(name):
            styles.insertByName(name, sheet.document.createInstance("com.sun.star.style.PageStyle"))
            styles[name].HeaderIsOn = styles[name].FooterIsOn = False
            sheet.uno.PageStyle = name
        self._style = styles[name]

    def _turn(self, orientation):
        self._style.IsLandscape = {1: False, 2: True}[orientation]
        _set_paper(self._style, A4)

    def _fit(self, name, pages):
        if self.Zoom is False:  # as in Excel
            setattr(self._style, name, min(int(pages), 1000))

    def _repeat(self, address):
        self._sheet.uno.setPrintTitleRows(bool(address))
        if address:
            rows = self._sheet.range(address.replace("$", ""))
            self._sheet.uno.setTitleRows(rows.uno.RangeAddress)

    Orientation = property(None, _turn)
    FitToPagesWide = property(None, lambda self, pages: self._fit("ScaleToPagesX", pages))
    FitToPagesTall = property(None, lambda self, pages: self._fit("ScaleToPagesY", pages))
    PrintTitleRows = property(None, _repeat)
    CenterHorizontally = property(
        None, lambda self, on: setattr(self._style, "CenterHorizontally", on)
    )
    LeftMargin, RightMargin = _margin("LeftMargin"), _margin("RightMargin")
    TopMargin, BottomMargin = _margin("TopMargin"), _margin("BottomMargin")


def _set_paper(style, paper):
    width, height = reversed(paper) if style.IsLandscape else paper
    style.Size = struct("awt.Size", Width=width, Height=height)


def printed_pages(book, name, path, paper=A4):
    """Print a sheet as it is set up, to a PDF file. Returns each page's text; needs pdftotext."""
    document = book.impl.document
    sheet = document.Sheets.getByName(name)
    _set_paper(document.StyleFamilies["PageStyles"][sheet.PageStyle], paper)
    chosen = import_uno().Any("[]com.sun.star.beans.PropertyValue", properties(Selection=sheet))
    document.storeToURL(path.as_uri(), properties(FilterName="calc_pdf_Export", FilterData=chosen))
    text = subprocess.run(["pdftotext", "-layout", path, "-"], capture_output=True, check=True)
    return [re.sub(" +", " ", page) for page in text.stdout.decode().split("\f")[:-1]]
