"""Workbooks of any format, told apart by their content and not by their name."""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum

from planner.inputs import limits
from planner.inputs.files import ods, xls, xlsb, xlsx
from planner.inputs.files.survey import Survey, related_parts, stray_remark
from planner.inputs.raw import RawSheet, cell_address
from planner.problems import PlannerError

_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


class Workbook:
    """A workbook in memory, so that no file stays open. Each sheet is read when it is asked for."""

    def __init__(self, data: bytes, name: str) -> None:
        self.name, self._data = name, data
        with self._reading():
            self._survey = self._open_zip() if data.startswith(b"PK") else self._open_compound()
            sheets = self._book.sheets_metadata
        self.sheet_names = [one.name for one in sheets if one.typ == SheetTypeEnum.WorkSheet]

    def read(self, sheet: str) -> RawSheet:
        with self._reading():
            found = self._survey(sheet)
            self._check_size(sheet, found)
            book = self._book
            remarks: tuple[str, ...] = ()
            if found.trimmed:
                book = CalamineWorkbook.from_filelike(io.BytesIO(found.trimmed))
                remarks = (stray_remark([cell_address(*place) for place in found.strays]),)
            cells = book.get_sheet_by_name(sheet)
            if cells.start is None:
                raw = RawSheet(sheet, ())
            else:  # iter_rows starts at the first row, but at the first column that is in use
                rows = cells.iter_rows()
                raw = RawSheet.from_rows(sheet, rows, 1, cells.start[1] + 1, found.date1904)
            merged = tuple(
                (left + 1, top + 1, bottom + 1)
                for (top, left), (bottom, _) in cells.merged_cell_ranges or ()
                if bottom > top
            )
        return replace(raw.with_cells(found.broken), merged=merged, remarks=remarks)

    @cached_property
    def _book(self) -> CalamineWorkbook:
        return CalamineWorkbook.from_filelike(io.BytesIO(self._data))

    def _open_compound(self) -> Callable[[str], Survey]:
        if _ENCRYPTED in self._data:
            raise self._locked()
        if (stream := xls.book_stream(self._data)) is None:
            raise self._foreign()
        if xls.is_encrypted(stream):
            raise self._locked()
        return lambda sheet: xls.survey(stream, self._book.sheet_names.index(sheet))

    def _open_zip(self) -> Callable[[str], Survey]:
        archive = ZipFile(io.BytesIO(self._data))
        if (size := sum(member.file_size for member in archive.infolist())) > limits.MAX_BYTES:
            raise PlannerError(
                f"{self.name} unpacks to {size / 2**20:,.0f} MB, and the limit is "
                f"{limits.MAX_BYTES / 2**20:,.0f} MB. Keep the history in a CSV file, and name "
                "that in the setting Demand file."
            )
        members = archive.namelist()
        if "content.xml" in members:
            return self._open_ods(archive)
        has_parts = any(name.lower().replace("\\", "/") == "_rels/.rels" for name in members)
        for part in related_parts(archive, "").values() if has_parts else ():
            if part.lower().endswith(("workbook.xml", "workbook.bin")):
                survey = xlsx.survey if part.lower().endswith("xml") else xlsb.survey
                return lambda sheet: survey(archive, part, sheet)
        raise self._foreign()

    def _open_ods(self, archive: ZipFile) -> Callable[[str], Survey]:
        manifest = archive.read("META-INF/manifest.xml")
        if b"encryption-data" in manifest:
            raise self._locked()
        if b"opendocument.spreadsheet" not in manifest:
            raise self._foreign()
        surveys = ods.surveys(archive)
        for sheet, found in surveys.items():  # python-calamine reads them all on opening
            self._check_size(sheet, found)
        return surveys.__getitem__

    def _check_size(self, sheet: str, found: Survey) -> None:
        if found.height * found.width > limits.MAX_SHEET_CELLS:
            raise PlannerError(
                f"The sheet {sheet} of {self.name} reaches as far as "
                f"{cell_address(found.height, found.width)}, and the limit is "
                f"{limits.MAX_SHEET_CELLS:,} cells. Delete the rows and columns beyond its data."
            )

    def _locked(self) -> PlannerError:
        return PlannerError(
            f"{self.name} is protected by a password. Open it in Excel, and save a copy without."
        )

    def _foreign(self) -> PlannerError:
        return PlannerError(
            f"{self.name} is not a workbook, but an archive or another kind of document. "
            "Give an .xlsx file, or a folder of CSV files."
        )

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (PlannerError, KeyboardInterrupt, SystemExit, MemoryError):
            raise
        except BaseException as fault:  # a panic in python-calamine is no Exception
            raise PlannerError(
                f"{self.name} is cut off or damaged. Copy it again, or open it in Excel and "
                "save it anew."
            ) from fault
