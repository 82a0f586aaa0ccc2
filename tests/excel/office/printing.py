"""A sheet's print set-up, with COM's members, and the sheet as a PDF file."""

import re
import subprocess
from dataclasses import dataclass

from tests.excel.office.process import import_uno, properties, struct

A4, LETTER = (21_000, 29_700), (21_590, 27_940)  # in hundredths of a millimetre


@dataclass(slots=True)
class PageSetup:
    """With Excel's defaults. LibreOffice is slow to take these, and gets them only to print."""

    Orientation: int = 1
    Zoom: float = 100
    FitToPagesWide: int = 1
    FitToPagesTall: int = 1
    PrintTitleRows: str = ""
    PrintArea: str = ""
    CenterHorizontally: bool = False
    LeftMargin: float = 50
    RightMargin: float = 50
    TopMargin: float = 54
    BottomMargin: float = 54
    LeftFooter: str = ""
    RightFooter: str = ""


class SheetPageSetup:
    """What xlwings' PageSetup asks of an engine."""

    def __init__(self, setup, api):
        self._setup, self.api = setup, api

    print_area = property(None, lambda self, address: setattr(self._setup, "PrintArea", address))


def printed_pages(book, name, path, paper=A4):
    """Print a sheet as a button set it up, to a PDF file. Returns each page's text.

    Needs pdftotext (poppler).
    """
    document, sheet = book.impl.document, book.sheets[name].impl
    _set_up(sheet, book.impl.page_setups[name], paper)
    chosen = import_uno().Any("[]com.sun.star.beans.PropertyValue", properties(Selection=sheet.uno))
    document.storeToURL(path.as_uri(), properties(FilterName="calc_pdf_Export", FilterData=chosen))
    text = subprocess.run(["pdftotext", "-layout", path, "-"], capture_output=True, check=True)
    return [re.sub(" +", " ", page) for page in text.stdout.decode().split("\f")[:-1]]


def _set_up(sheet, setup, paper):
    """LibreOffice keeps the set-up in a page style, so the sheet gets one of its own."""
    styles = sheet.document.StyleFamilies["PageStyles"]
    name, style = (
        f"Page {styles.Count}",
        sheet.document.createInstance("com.sun.star.style.PageStyle"),
    )
    styles.insertByName(name, style)
    style.HeaderIsOn = style.FooterIsOn = False
    style.IsLandscape = {1: False, 2: True}[setup.Orientation]
    width, height = reversed(paper) if style.IsLandscape else paper
    style.Size = struct("awt.Size", Width=width, Height=height)
    style.CenterHorizontally = setup.CenterHorizontally
    for margin in ("LeftMargin", "RightMargin", "TopMargin", "BottomMargin"):
        setattr(style, margin, round(getattr(setup, margin) * 2540 / 72))
    if setup.Zoom is False:  # or Excel ignores these
        style.ScaleToPagesX = int(setup.FitToPagesWide)
        style.ScaleToPagesY = min(int(setup.FitToPagesTall), 1000)
    sheet.uno.PageStyle = name
    if setup.PrintArea:
        sheet.uno.setPrintAreas((sheet.range(setup.PrintArea.replace("$", "")).uno.RangeAddress,))
    if setup.PrintTitleRows:
        sheet.uno.setTitleRows(sheet.range(setup.PrintTitleRows.replace("$", "")).uno.RangeAddress)
        sheet.uno.setPrintTitleRows(True)
