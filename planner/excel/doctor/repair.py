"""Renews a workbook's macros and configuration inside its zip file.

Every other part keeps its bytes: a library that loads and saves a workbook drops what it does not
know, such as slicers and text boxes.
"""

import posixpath
import re
import shutil
import tempfile
import zipfile
from datetime import datetime
from itertools import count
from pathlib import Path
from xml.etree import ElementTree
from xml.sax.saxutils import escape

from pyopenvba import ExcelFile

from planner.excel import installation
from planner.excel.building import vba
from planner.excel.doctor import book
from planner.excel.installation import CONFIGURATION_SHEET
from planner.problems import PlannerError
from planner.sheets.files import atomic_write, check_file

_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_SHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
_WORKBOOK, _LINKS, _TYPES = "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "[Content_Types].xml"
_PROJECT = "xl/vbaProject.bin"


def repair(path: Path) -> Path | None:
    """Mend the workbook, and return its backup; or None, if there was nothing to mend."""
    found, ours = book.read_configuration(path, past_gaps=True), installation.configuration()
    renewed = (installation.interpreter_key(), *book.REQUIRED_KEYS)
    rows = ours | found | {key: ours[key] for key in renewed}
    booleans = [key for key in installation.SWITCHES if isinstance(rows[key], bool)]
    rows |= {key: int(rows[key]) for key in booleans}
    new_macros = bool(book.stale_modules(path))
    new_rows = bool(booleans) or rows != book.read_configuration(path)
    if not new_macros and not new_rows:
        return None
    try:
        check_file(path)
    except PlannerError as error:
        raise PlannerError(
            f"{path} is open in Excel, or read-only: close it, and try again."
        ) from error
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    if new_macros:
        _renew_macros(path, parts)
    if new_rows:
        part = _configuration_part(parts)
        code_name = re.search(rb'codeName="\w+"', parts.get(part, b""))  # ties it to its VBA module
        parts[part] = _sheet_xml(rows, code_name[0].decode() if code_name else "")
    mark, backup = book.download_mark(path), _back_up(path)
    with atomic_write(path) as temporary:
        with zipfile.ZipFile(temporary, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in parts.items():
                archive.writestr(name, content)
        if mark:  # whether to trust the file stays the user's decision
            book.mark_stream(temporary).write_text(mark)
    return backup


def _renew_macros(path: Path, parts: dict[str, bytes]) -> None:
    if any(name.startswith("xl/vbaProjectSignature") for name in parts):
        raise PlannerError(
            f"The macros of {path} are signed: remove the signature in Excel, and repair it again."
        )
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "copy.xlsm")
        with ExcelFile(path) as file:
            protection = file.vba_project().protection
            if protection is not None and protection.has_password:
                raise PlannerError(
                    f"The macros of {path} have a password: remove it, and repair it again."
                )
            vba.put_modules(file)
            file.save(copy)
        with zipfile.ZipFile(copy) as archive:
            parts[_PROJECT] = archive.read(_PROJECT)


def _configuration_part(parts: dict[str, bytes]) -> str:
    """The name of the configuration sheet's part. The sheet is added if it was deleted."""
    sheets = list(ElementTree.fromstring(parts[_WORKBOOK]).iter(f"{{{_MAIN}}}sheet"))
    links = {
        link.get("Id"): link.attrib["Target"] for link in ElementTree.fromstring(parts[_LINKS])
    }
    for sheet in sheets:
        if sheet.attrib["name"].lower() == CONFIGURATION_SHEET:
            target = links[sheet.get(f"{{{_RELATIONS}}}id")]
            return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")
    number = next(
        n
        for n in count(1 + max(int(sheet.attrib["sheetId"]) for sheet in sheets))
        if f"xl/worksheets/sheet{n}.xml" not in parts and f"rId{n}" not in links
    )
    target, link = f"worksheets/sheet{number}.xml", f"rId{number}"
    sheet_xml = (
        f'<sheet xmlns="{_MAIN}" xmlns:r="{_RELATIONS}" name="{CONFIGURATION_SHEET}" '
        f'sheetId="{number}" state="hidden" r:id="{link}"/>'
    )
    link_xml = f'<Relationship Id="{link}" Type="{_RELATIONS}/worksheet" Target="{target}"/>'
    type_xml = f'<Override PartName="/xl/{target}" ContentType="{_SHEET_TYPE}"/>'
    for name, parent, child in (
        (_WORKBOOK, "sheets", sheet_xml),
        (_LINKS, "Relationships", link_xml),
        (_TYPES, "Types", type_xml),
    ):
        end = rf"(?=</(?:\w+:)?{parent}>)"
        parts[name] = re.sub(end, child, parts[name].decode(), count=1).encode()
    return f"xl/{target}"


def _sheet_xml(rows: dict[str, str | int], code_name: str) -> bytes:
    body = "".join(
        f'<row r="{row}">{_cell(f"A{row}", key)}{_cell(f"B{row}", value)}</row>'
        for row, (key, value) in enumerate(rows.items(), 1)
    )
    return (
        '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
        f'<worksheet xmlns="{_MAIN}"><sheetPr {code_name}/>'
        '<cols><col min="1" max="2" width="40" customWidth="1"/></cols>'
        f"<sheetData>{body}</sheetData></worksheet>"
    ).encode()


def _cell(address: str, text: str | int) -> str:
    if isinstance(text, bool):
        return f'<c r="{address}" t="b"><v>{text:d}</v></c>'
    if isinstance(text, int):
        return f'<c r="{address}"><v>{text}</v></c>'
    return f'<c r="{address}" t="inlineStr"><is><t>{escape(text)}</t></is></c>' if text else ""


def _back_up(path: Path) -> Path:
    stem = f"{path.stem}.backup-{datetime.now():%Y-%m-%d}"
    names = (path.with_stem(f"{stem}-{number}" if number > 1 else stem) for number in count(1))
    backup = next(name for name in names if not name.exists())
    with atomic_write(backup) as temporary:
        shutil.copy2(path, temporary)
        if mark := book.download_mark(path):
            book.mark_stream(temporary).write_text(mark)
    return backup
