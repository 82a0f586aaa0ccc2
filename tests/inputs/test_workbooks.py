"""Workbooks of each format, with broken cells, and files that are no usable workbook."""

import io
import re
import zipfile
from datetime import date
from random import Random

import openpyxl
import pandas as pd
import pytest
from msoffcrypto.format.ooxml import OOXMLFile

import planner
from planner.inputs import limits
from planner.inputs.files import xlsx
from planner.inputs.raw import CellError
from planner.inputs.read import load, read_sheets
from tests.inputs.company import (
    OBSERVED,
    assert_clean,
    changed,
    errors,
    messages,
    plan,
    refusal,
    rows_of,
    save_folder,
    save_xlsx,
    tables,
)
from tests.inputs.formats import rewrite, save_ods, save_xls, save_xlsb

ITEMS_PART = "xl/worksheets/sheet1.xml"


def in_folder_as_xlsb(source, path):
    others = {name: rows for name, rows in source.items() if name not in ("Items", "Demand")}
    save_folder(others, path.parent)
    save_xlsb(source["Items"], path.parent / "items.xlsb")
    save_xlsb(source["Demand"], path.parent / "demand.xlsb")
    return path.parent


def with_openpyxl(source, path):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in source.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([str(cell) if isinstance(cell, CellError) else cell for cell in row])
    book.save(path)
    return path


FORMATS = {"xlsx": with_openpyxl, "xls": save_xls, "ods": save_ods, "xlsb": in_folder_as_xlsb}


@pytest.mark.parametrize("suffix", FORMATS)
def test_format(suffix, tmp_path):
    assert_clean(FORMATS[suffix](tables(), tmp_path / f"book.{suffix}"))


def test_the_content_counts_and_not_the_ending(tmp_path):
    assert_clean(save_xlsx(tables(), tmp_path / "book.xls"))
    assert_clean(save_xls(tables(), tmp_path / "book.xlsx"))


@pytest.mark.parametrize("dtype", [None, "string", "category"])
def test_data_frames(dtype):
    frames = {name: pd.DataFrame(rows[1:], columns=rows[0]) for name, rows in tables().items()}
    moments = pd.to_datetime(frames["Demand"]["Date"]) + pd.Timedelta(hours=23.5)
    frames["Demand"]["Date"] = moments.dt.tz_localize("America/Chicago")
    if dtype:
        frames = {name: frame.convert_dtypes().astype(dtype) for name, frame in frames.items()}
    frames["Items"] = frames["Items"].set_index("Item")
    assert rows_of(planner.plan(frames, settings=OBSERVED)).equals(rows_of(plan(tables())))


@pytest.mark.parametrize("suffix", FORMATS)
def test_an_error_cell_is_named_and_never_a_blank(suffix, tmp_path):
    source = tables()
    source["Items"] = [[], *([None, *row] for row in source["Items"])]
    source["Items"][3][5] = CellError("#N/A")
    report = plan(FORMATS[suffix](source, tmp_path / f"book.{suffix}"))
    (message,) = messages(report, "error")
    assert message.startswith("Items!F4: Order quantity of P-2 is the error #N/A")
    assert set(rows_of(report)["Item"]) == {"000123", "Ölfilter"}


def test_an_error_in_a_csv_file_or_the_open_workbook(tmp_path):
    source = tables()
    source["Items"][1][4] = CellError("#DIV/0!")
    for form in (source, save_folder(source, tmp_path)):
        assert errors(plan(form)) == [("Items!E2", "000123")]


def test_a_broken_description_stops_no_plan():
    source = tables()
    source["Items"][2][1] = CellError("#N/A")
    report = plan(source)
    assert not errors(report)
    assert messages(report, "warning")[0].startswith("Items!B3: Description of P-2 is the error")


def formula(text, value=0):
    return lambda sheet, row, column: sheet.write_formula(row, column, text, None, value)


def test_formulas_with_saved_values(tmp_path):
    source = tables()
    source["Items"][1][4] = formula("=2+2", 4)
    source["Stocking"][2][2] = formula('=""', " ")
    assert_clean(save_xlsx(source, tmp_path / "book.xlsx"))


def test_formulas_with_no_saved_value(tmp_path):
    source = tables()
    source["Items"][1][2] = "=1000+234.5"
    without_value = with_openpyxl(source, tmp_path / "a.xlsx")
    source["Items"][1][2] = formula("=1000+234.5")
    with_placeholder = save_xlsx(source, tmp_path / "b.xlsx")
    for path in (without_value, with_placeholder):
        (message,) = messages(plan(path), "error")
        assert message.startswith("Items!C2: Price of item 000123 is a formula with no saved")


def test_a_calculated_zero_is_a_value(tmp_path):
    source = tables()
    source["Items"][1][2] = formula("=1-1")
    path = save_xlsx(source, tmp_path / "book.xlsx")
    rewrite(path, "xl/workbook.xml", lambda xml: xml.replace(b' fullCalcOnLoad="1"', b""))
    assert load(path).items["price"][0] == 0


@pytest.mark.parametrize(
    "dialect",
    [
        lambda xml: re.sub(rb"<dimension[^>]*>| r=\"\w+\"", b"", xml),
        lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
        lambda xml: re.sub(rb'dimension ref="[^"]*"', b'dimension ref="A1:XFD1048576"', xml),
    ],
    ids=["no addresses", "prefixes", "inflated dimension"],
)
def test_errors_are_found_in_other_writers_xml(dialect, tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx, "_BLOCK", 300)
    source = tables()
    source["Items"][3][4] = CellError("#REF!")
    path = rewrite(with_openpyxl(source, tmp_path / "book.xlsx"), ITEMS_PART, dialect)
    assert errors(plan(path)) == [("Items!E4", "Ölfilter")]


def test_an_error_is_found_in_any_block(tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx, "_BLOCK", 500)
    source = tables()
    source["Demand"][40][3], source["Demand"][55][3] = CellError("#N/A"), "=1+1"
    quantities = read_sheets(with_openpyxl(source, tmp_path / "book.xlsx"))["Demand"].columns[3]
    assert [row for row in range(61) if isinstance(quantities[row], CellError)] == [40, 55]


def test_the_1904_system(tmp_path):
    assert_clean(save_xlsx(tables(), tmp_path / "dates.xlsx", date_1904=True))
    serials = changed("Demand", "Date", lambda day: (day - date(1904, 1, 1)).days)
    path = save_xlsx(serials, tmp_path / "serials.xlsx", date_1904=True)
    assert load(path).span == (date(2023, 1, 1), date(2024, 12, 31))


def test_ninety_thousand_empty_rows(tmp_path):
    path = save_xlsx(tables(), tmp_path / "book.xlsx")
    empty = "".join(f'<row r="{n}"><c r="A{n}" s="0"/></row>' for n in range(5, 90_005))
    end = b"</sheetData>"
    assert_clean(rewrite(path, ITEMS_PART, lambda xml: xml.replace(end, empty.encode() + end)))
    source = tables()
    source["Demand"] += [[None] * 4] * 90_000
    assert_clean(save_folder(source, tmp_path / "csv"))


def encrypted(data):
    locked = io.BytesIO()
    OOXMLFile(io.BytesIO(data)).encrypt("secret", locked)
    return locked.getvalue()


def zipped(data):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as files:
        files.writestr("book.xlsx", data)
    return archive.getvalue()


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (encrypted, "is protected by a password"),
        (lambda data: data[: len(data) // 2], "is cut off or damaged"),
        (lambda data: b"", "is empty"),
        (zipped, "is not a workbook"),
        (lambda data: b"%PDF-1.7\n" + data, "is really a PDF file"),
        (lambda data: b"\xef\xbb\xbf<html><table>", "is really a web page"),
        (lambda data: b"\x89PNG" + Random(1).randbytes(3000), "is neither a workbook nor a CSV"),
    ],
)
def test_an_unusable_file_gets_one_sentence(spoil, cause, tmp_path):
    path = save_xlsx(tables(), tmp_path / "book.xlsx")
    path.write_bytes(spoil(path.read_bytes()))
    assert refusal(path).startswith(f"book.xlsx {cause}")


@pytest.mark.parametrize("save", [save_xlsx, save_xls, save_ods])
def test_damage_anywhere_gives_no_traceback(save, tmp_path):
    path, random, refused = save(tables(), tmp_path / "book.xls"), Random(3), 0
    data = path.read_bytes()
    for _ in range(12):
        at = random.randrange(len(data))
        path.write_bytes(random.choice([data[:at], data[:at] + bytes(40) + data[at + 40 :]]))
        try:
            load(path)
        except planner.PlannerError:
            refused += 1
    assert refused


@pytest.mark.parametrize("cell", ["XFD3000", "XFD1048576", "B1048576", "XFD2"])
def test_a_stray_cell_far_away_costs_no_memory(cell, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_SHEET_CELLS", 1000)
    source = tables()
    source["Demand"].append([lambda sheet, *_: sheet.write(cell, "oops")])
    assert_clean(save_xlsx(source, tmp_path / "book.xlsx"), warns=[f"what stands in {cell}; clear"])


def test_a_stray_cell_in_a_csv_file(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_TEXT_CELLS", 1000)
    source = tables()
    source["Items"] = [row + [None] * 16_379 for row in source["Items"]]
    source["Items"].append([None] * 16_383 + ["oops"])
    assert_clean(save_folder(source, tmp_path), warns=["what stands in XFD5; clear"])


def test_a_sheet_with_many_far_cells_is_refused_before_memory_is_reserved(tmp_path):
    source = tables()
    source["Items"].append([lambda sheet, *_: sheet.write_column("XFD1000001", ["oops"] * 200)])
    assert "reaches as far as XFD1000200" in refusal(save_xlsx(source, tmp_path / "book.xlsx"))


@pytest.mark.parametrize(
    ("limit", "value", "as_csv", "message"),
    [
        ("MAX_ITEMS", 2, False, "there are 3 items, and the limit is 2"),
        ("MAX_DEPOTS", 1, False, "there are 2 depots, and the limit is 1"),
        ("MAX_LINES", 50, False, "Demand has 60 lines, and the limit is 50"),
        ("MAX_LINES", 50, True, "demand.csv has 61 lines, and the limit is 50"),
        ("MAX_BYTES", 15_000, False, "book.xlsx unpacks to"),
        ("MAX_BYTES", 1000, True, "demand.csv holds"),
        ("MAX_TEXT_CELLS", 200, True, "demand.csv has 61 lines of up to 4 fields"),
    ],
)
def test_limits(limit, value, as_csv, message, tmp_path, monkeypatch):
    path = (save_folder if as_csv else save_xlsx)(tables(), tmp_path / "book.xlsx")
    monkeypatch.setattr(limits, limit, value)
    assert message in refusal(path)
