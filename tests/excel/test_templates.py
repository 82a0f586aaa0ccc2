"""The shipped workbooks, and those that init makes."""

import re
import shutil

import openpyxl
import pandas as pd
import pytest

from planner.cli import main
from planner.excel import installation
from planner.excel.building import vba
from planner.excel.building.workbook import build_workbook
from planner.excel.button_list import BUTTONS
from planner.excel.doctor.book import read_configuration
from planner.excel.formulas.calling import FORMULAS
from planner.inputs.schema import ITEMS, SHEETS
from tests.excel.fixtures import LIVE
from tests.excel.looking import parts
from tests.excel.twin.workbook import buttons_of
from workbook_templates import build


def test_the_templates_and_wrappers_are_up_to_date(tmp_path):
    advice = "run: python workbook_templates/build.py"
    assert build.WRAPPERS.read_text("ascii") == build.wrappers(), advice
    build.build_templates(tmp_path)
    for name in ("blank.xlsm", "example.xlsm"):
        shipped, fresh = parts(build.FOLDER / name), parts(tmp_path / name)
        assert [key for key in shipped | fresh if shipped.get(key) != fresh.get(key)] == [], advice


@LIVE
def test_the_example_opens_with_its_macros_buttons_and_formulas(open_book, tmp_path):
    shutil.copy(build.FOLDER / "example.xlsm", tmp_path)
    book = open_book(tmp_path / "example.xlsm")
    libraries = book.impl.document.BasicLibraries
    modules = {name for key in libraries.ElementNames for name in libraries[key].ElementNames}
    assert modules >= set(vba.modules())
    bound = buttons_of(book)
    for button in BUTTONS:
        assert f".PlannerButtons.{button.macro}?" in bound[button.caption]
    shown = str(book.sheets["Formulas"].used_range.formula).upper()
    assert [name for name in FORMULAS if f"={name}(" not in shown] == []


def test_init_writes_this_interpreter_and_never_overwrites(tmp_path, capsys):
    path = tmp_path / "Plän 1.xlsm"
    assert main(["init", str(path)]) == 0
    assert read_configuration(path)[installation.interpreter_key()] == str(
        installation.interpreter()
    )
    made = path.read_bytes()
    assert main(["init", str(path), "--example"]) == 2
    assert "exists already" in capsys.readouterr().err
    assert path.read_bytes() == made


@pytest.mark.parametrize("name", ["plan.xlsx", "plan.xlsm"])
def test_every_header_has_help_and_entries_are_checked(tmp_path, name):
    assert main(["init", str(tmp_path / name)]) == 0
    book = openpyxl.load_workbook(tmp_path / name)
    for sheet in SHEETS:
        rules = book[sheet.name].data_validations.dataValidation
        for header, _ in zip(book[sheet.name][1], sheet.columns, strict=False):
            assert any(header.coordinate in rule.sqref and rule.prompt for rule in rules)
    cell = book["Items"].cell(5000, ITEMS.headers.index("Order quantity") + 1).coordinate
    (rule,) = (r for r in book["Items"].data_validations.dataValidation if cell in r.sqref)
    assert (rule.type, rule.formula1) == ("whole", "1")


def test_every_column_is_there_and_rare_ones_are_folded_away_while_empty(tmp_path):
    build_workbook(tmp_path / "plan.xlsx", {"Items": pd.DataFrame({"Item": ["A"], "Unit": ["m"]})})
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    for sheet in SHEETS:
        assert {cell.value for cell in book[sheet.name][1]} >= set(sheet.headers)
    folded = [one for one in book["Items"].column_dimensions.values() if one.hidden]
    assert all(one.outlineLevel == 1 for one in folded)
    headers = [cell.value for cell in book["Items"][1]]
    first = min(one.min for one in folded)
    assert sum(one.max - one.min + 1 for one in folded) == len(headers) - first + 1
    assert "Minimum order" in headers[first - 1 :]
    assert {"Unit", "Status", "Current min"} <= set(headers[: first - 1])


def test_a_new_workbook_shows_six_tabs_five_buttons_and_eight_settings(tmp_path):
    build_workbook(tmp_path / "plan.xlsm")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsm")
    shown = [page.title for page in book if page.sheet_state == "visible"]
    assert shown == ["Start", "Demand", "Items", "Depots", "Stocking", "Settings"]
    headings = ("Each month", "Your data", "More")
    assert tuple(cell.value for cell in book["Start"]["B"] if cell.value in headings) == headings
    drawing = parts(tmp_path / "plan.xlsm")["xl/drawings/vmlDrawing1.vml"].decode()
    monthly = ["Check", "Review", "AcceptAll", "Apply", "Export"]
    assert re.findall(r"!Planner(\w+)<", drawing)[:5] == monthly
    page = book["Settings"]
    names = [c.value for c in page["A"][1:] if c.value and not page.row_dimensions[c.row].hidden]
    assert len(names) == 8 and names[0] == "Goal"
