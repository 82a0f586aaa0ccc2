"""CSV files as programs save them."""

import csv

import pytest

from planner.inputs.files.text import read_text
from tests.inputs.company import (
    assert_clean,
    changed,
    csv_text,
    errors,
    messages,
    plan,
    portfolio,
    refusal,
    save_folder,
    save_xlsx,
    tables,
)


@pytest.mark.parametrize(
    "form",
    [
        {},
        {"encoding": "utf-8-sig"},
        {"encoding": "utf-16", "delimiter": "\t", "end": "\r\n"},  # Excel's "Unicode text"
        {"encoding": "utf-16-le"},  # no byte order mark
        {"encoding": "utf-16-be"},
        {"encoding": "utf-32"},
        {"delimiter": ";"},
        {"delimiter": "\t"},
        {"delimiter": "|"},
        {"delimiter": ";", "start": "sep=;\r\n"},
        {"delimiter": "~", "start": "sep=~\n", "encoding": "utf-8-sig"},
        {"delimiter": ";", "start": "Export, made on Monday, by hand, for you\n\n"},
        {"end": "\r"},
        {"end": "\r\n"},
        {"end": "\r\r\n"},
        {"end": ",\n"},
        {"end": "\n\n"},
        {"quoting": csv.QUOTE_ALL},
    ],
    ids=str,
)
def test_form_of_text(form, tmp_path):
    assert_clean(save_folder(tables(), tmp_path, **form))


def test_a_guessed_code_page_is_named(tmp_path):
    save_folder(tables(), tmp_path, "cp1252")
    assert_clean(tmp_path, warns=["if 'Ölfilter' is misspelt, set Text encoding"] * 4)


def test_the_setting_names_the_code_page(tmp_path):
    source = tables()
    source["Items"][1][1] = "Łożysko"
    source["Settings"] += [["Text encoding", "windows-1250"], ["Currency", "zł"]]
    assert_clean(save_folder(source, tmp_path, "cp1250"), like=source)
    assert portfolio(tmp_path).settings.currency == "zł"


def test_two_exports_joined_in_different_encodings(tmp_path):
    rows = tables()["Demand"]
    joined = csv_text(rows[:30]).encode("utf-8-sig") + csv_text(rows[30:]).encode("cp1252")
    (save_folder(tables(), tmp_path) / "demand.csv").write_bytes(joined + b"\x1a")
    assert_clean(tmp_path, warns=["not Unicode"])


def test_sap_list_with_bars_and_rules(tmp_path):
    header, *lines = ["|" + "|".join(f" {c!s:10}" for c in row) + "|" for row in tables()["Demand"]]
    text = ["21.12.2025   Material Document List   1", "-" * 50, header, "|" + "-" * 48 + "|"]
    (tmp_path / "MB51.xls").write_text("\n".join([*text, *lines, "-" * 50]), "utf-8")
    assert_clean(tables(), demand=tmp_path / "MB51.xls")


def test_an_unclosed_quote_costs_no_other_line():
    sheet = read_text(b'Item,Description,Price\nA,"big,1\nB,small,2\nC,"a, b",3\n', "items.csv")
    assert [sheet.row(row) for row in (1, 2, 3)] == [
        ["A", '"big', "1"],
        ["B", "small", "2"],
        ["C", "a, b", "3"],
    ]


def test_stray_quotes_that_swallow_lines_are_named():
    sheet = read_text(b'Item,Description,Price\nA,"big,1\nB,pipe 12",2\n', "items.csv")
    assert "runs over several lines" in sheet.remarks[0]
    assert not read_text(b'Item,Description,Price\nA,"big\nred",1\n', "items.csv").remarks


def test_an_unquoted_decimal_comma_is_not_read_as_shifted_cells(tmp_path):
    items = save_folder(tables(), tmp_path) / "items.csv"
    items.write_bytes(items.read_bytes().replace(b"0.25", b"0,25"))
    assert errors(plan(tmp_path)) == [("Items!A3", "P-2")]


def test_an_unquoted_decimal_comma_in_a_setting(tmp_path):
    (save_folder(tables(), tmp_path) / "settings.csv").write_text("Setting,Value\nOrder cost,2,5")
    assert "Settings!B2: Order cost has more fields than the header" in refusal(tmp_path)


@pytest.mark.parametrize("last", ["", "x,y\n", "x,y\na,b,c,d\n", "\n a,NA,\n"])
def test_long_and_short_files_are_read_alike(last):
    """A long file without quotes takes a quicker way."""
    rows = [["Item", "n", "m"]] + [[f"{n:06}", "NA", "1E5" * (n % 2)] for n in range(12_000)]
    text = csv_text(rows) + last
    quick, plain = (read_text(one.encode(), "a") for one in (text, '"Item"' + text[4:]))
    assert quick.row(124)[:3] == ["000123", "NA", "1E5"]
    assert [c.spread(c.values).tolist() for c in quick.columns] == [
        c.spread(c.values).tolist() for c in plain.columns
    ]


def test_names_and_kinds_of_files_in_a_folder(tmp_path):
    save_folder(tables(), tmp_path)
    (tmp_path / "items.csv").rename(tmp_path / "Item master.TXT")
    (tmp_path / "demand.csv").unlink()
    save_xlsx({"Sheet1": tables()["Demand"], "Sheet2": []}, tmp_path / "DEMAND.xlsx")
    for litter in ("~$DEMAND.xlsx", "._depots.csv", "notes.txt"):
        (tmp_path / litter).write_bytes(b"\x00\x05\x16\x07")
    assert_clean(tmp_path)


def test_two_files_for_one_sheet(tmp_path):
    save_xlsx({"Items": tables()["Items"]}, save_folder(tables(), tmp_path) / "items.xlsx")
    assert "'items.csv' and 'items.xlsx' both hold this sheet" in refusal(tmp_path)


def test_demand_file_takes_the_place_of_the_sheet(tmp_path):
    (tmp_path / "exports").mkdir()
    (tmp_path / "exports" / "mb51.csv").write_text(csv_text(tables()["Demand"]), "utf-8")
    stale = changed("Demand", "Quantity", lambda quantity: 9)
    assert_clean(stale, demand=tmp_path / "exports" / "mb51.csv")
    stale["Settings"].append(["Demand file", '"exports\\mb51.csv"'])
    assert_clean(save_xlsx(stale, tmp_path / "book.xlsx"))
    assert "Demand file is 'gone.csv'" in refusal(stale, {"Demand file": "gone.csv"})
    assert "gone.csv does not exist" in refusal(stale, demand=tmp_path / "gone.csv")


def test_demand_file_with_several_sheets(tmp_path):
    rows = tables()["Demand"]
    export = save_xlsx({"Cover": [["Made by the ERP"]], "Data": rows}, tmp_path / "one.xlsx")
    assert_clean(tables(), demand=export)
    export = save_xlsx({"2023": rows[:30], "2024": rows[:1] + rows[30:]}, tmp_path / "two.xlsx")
    assert "has demand on '2023', '2024'" in refusal(tables(), demand=export)


def test_a_fault_in_the_demand_file_names_that_file(tmp_path):
    rows = tables()["Demand"]
    rows[5][3] = "many"
    (tmp_path / "mb51.csv").write_text(csv_text(rows), "utf-8")
    (message,) = messages(plan(tables(), demand=tmp_path / "mb51.csv"), "error")
    assert message == f"mb51.csv!D6: Quantity of item {rows[5][1]} is 'many'; enter a number"


def test_one_csv_file_is_not_a_whole_input(tmp_path):
    assert "Give a workbook, or a folder" in refusal(save_folder(tables(), tmp_path) / "items.csv")
    (tmp_path / "depots.csv").unlink()
    assert "There is no file depots.csv" in refusal(tmp_path)
