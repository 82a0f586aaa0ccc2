"""Numbers, dates and codes as they are typed and exported."""

from datetime import date, datetime, time
from decimal import Decimal

import pytest

from planner.inputs.read import load
from planner.problems import PlannerError
from tests.inputs.company import (
    assert_clean,
    changed,
    errors,
    live,
    messages,
    plan,
    portfolio,
    read,
    refusal,
    rows_of,
    save_folder,
    save_xlsx,
    tables,
    with_column,
)

TO_COMMA = str.maketrans(",.", ".,")


@pytest.mark.parametrize(
    "write",
    [
        str,
        lambda price: Decimal(str(price)),  # a cell formatted as currency, in the open workbook
        "{:,.2f}".format,
        " $ {:,.2f} ".format,
        "'{}".format,
        "{:.4E}".format,
        "{:.3f}".format,
        lambda price: f"{price:,.2f} €".translate(TO_COMMA),
        lambda price: f"EUR {price:,.2f}".replace(",", "\u202f").replace(".", ","),
        lambda price: f"CHF {price:,.2f}".replace(",", "’"),
    ],
)
def test_prices(write):
    assert_clean(changed("Items", "Price", write))


@pytest.mark.parametrize(
    "write",
    [
        lambda share: 100 * share,
        "{:.1%}".format,
        lambda share: f"{100 * share:.1f} %".replace(".", ","),
    ],
)
def test_percentages(write):
    assert_clean(changed("Depots", "Fill rate target", write))


def test_a_continental_export(tmp_path):
    def write(cell):
        if isinstance(cell, date):
            return f"{cell:%d.%m.%Y}"
        return f"{cell:,}".translate(TO_COMMA) if isinstance(cell, int | float) else cell

    source = {name: [list(map(write, row)) for row in rows] for name, rows in tables().items()}
    assert_clean(save_folder(source, tmp_path, delimiter=";"))


@pytest.mark.parametrize(("delimiter", "text"), [(",", "1,200"), (";", "1.200")])
def test_thousands_among_whole_quantities(delimiter, text, tmp_path):
    source = changed(
        "Items", "Price", str if delimiter == "," else lambda p: str(p).replace(".", ",")
    )
    source["Demand"][1][3] = text
    data = load(save_folder(source, tmp_path, delimiter=delimiter))
    assert data.demand["quantity"][0] == 1200
    assert f"Demand!D2: '{text}' is read with a thousands separator" in messages(data, "note")[0]


def test_three_decimals_throughout_are_not_guessed(tmp_path):
    """SAP writes 2 as 2,000."""
    save_folder(changed("Demand", "Quantity", "{},000".format), tmp_path, delimiter=";")
    with pytest.raises(PlannerError) as caught:  # here the prices have a point
        load(tmp_path)
    (question,) = messages(caught.value, "error")
    assert "2000 with a decimal point and 2 with a decimal comma; set Decimal mark" in question
    assert "on the Settings sheet" in question
    assert_clean(tmp_path, {"Decimal mark": "comma"})


@pytest.mark.parametrize(
    "write",
    [
        *(
            f"{{:{form}}}".format
            for form in (
                *("%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%m/%d/%y", "%Y/%m/%d", "%Y%m%d", "%d%m%Y"),
                *("%d-%b-%y", "%d%b%Y", "%B %d, %Y", "%A %d %B %Y", "%Y-%m-%dT23:59:59Z"),
                *("%d/%m/%Y 08:15", "%m/%d/%Y 1:05:00 PM", "%Y-%m-%d 00:00:00.000"),
            )
        ),
        lambda day: f"{day.month}/{day.day}/{day.year}",
        lambda day: int(f"{day:%Y%m%d}"),
        lambda day: (day - date(1899, 12, 30)).days + 0.99,
        lambda day: str((day - date(1899, 12, 30)).days),
        lambda day: datetime.combine(day, time(23, 59)),
        lambda day: day if day.day % 2 else f"{day:%d.%m.%Y}",
    ],
)
def test_dates(write):
    source = changed("Demand", "Date", write)
    assert_clean(source)
    assert load(live(source)).demand.equals(load(live(tables())).demand)


def test_an_ambiguous_order_of_dates_is_asked_for():
    like = changed("Demand", "Date", lambda day: day.replace(day=day.day % 12 + 1))
    source = changed("Demand", "Date", lambda day: f"{day.month}/{day.day % 12 + 1}/{day.year}")
    assert "set Date order to 'day first' or 'month first'" in refusal(source)
    assert_clean(source, {"Date order": "month first"}, like=like)


def test_one_order_holds_for_the_whole_column():
    source = changed("Demand", "Date", "{:%d/%m/%Y}".format)
    source["Demand"][9][0] = "03/25/2023"
    assert errors(plan(source)) == [("Demand!A10", source["Demand"][9][1])]


def test_dates_that_excel_converted_only_by_half():
    def opened_in_the_usa(day):
        return date(day.year, day.day, day.month) if day.day <= 12 else f"{day:%d/%m/%Y}"

    assert "swapped day and month" in refusal(changed("Demand", "Date", opened_in_the_usa))


def test_a_lead_time_of_999_is_flagged():
    source = tables()
    source["Items"][2][3] = 999
    (warning,) = messages(portfolio(source), "warning")
    assert warning.startswith("Items!D3:") and "999" in warning and "P-2" in warning


def renamed(code, sheets=("Items", "Stocking", "Demand"), old="P-2", source=None):
    source = source or tables()
    for sheet in sheets:
        changed(sheet, "Item", lambda item: code if item == old else item, source)
    return source


@pytest.mark.parametrize("code", ["90.750", "1E5", "NA", "TRUE", "nan", "1-2", "=1+1", "@x", "007"])
def test_codes_stay_as_typed(code, tmp_path):
    source = renamed(code)
    for form in (save_folder(source, tmp_path), save_xlsx(source, tmp_path / "book.xlsx")):
        assert [one.name for one in portfolio(form).networks] == ["000123", code, "Ölfilter"]


@pytest.mark.parametrize(
    ("old", "typed"),
    [
        ("000123", 123),
        ("000123", "123"),
        ("000123", "000000000000000123"),  # SAP's inner form
        ("000123", '="000123"'),
        ("000123", "123.0"),  # passed through a program that took it for a number
        ("P-2", " p-2\xa0"),
        ("P-2", "P–2"),
        ("P-2", "\u200bP-2_x000D_\n"),
        ("Ölfilter", "O\u0308LFILTER"),
    ],
)
def test_codes_are_matched_forgivingly(old, typed):
    assert_clean(renamed(typed, ["Stocking", "Demand"], old))


@pytest.mark.parametrize(
    ("text", "cell"), [("456", 456), ("90.750", 90.75), ("1E5", 1e5), ("TRUE", True)]
)
def test_a_code_that_excel_converted(text, cell):
    source = renamed(cell, ["Stocking", "Demand"], source=renamed(text, ["Items"]))
    assert_clean(source, like=renamed(text))


def test_a_code_that_fits_two_items_skips_both():
    source = renamed(123, ["Demand"], "000123")
    source["Items"].append(["0123", "Other", 1, 10, 1])
    report = plan(source)
    assert {item for _, item in errors(report)} == {"000123", "0123"}
    assert set(rows_of(report)["Item"]) == {"P-2", "Ölfilter"}


def test_codes_that_differ_only_in_case_are_two_items():
    source = tables()
    source["Items"].append(["p-2", "Other", 1, 10, 1])
    source["Demand"].append([date(2024, 1, 5), "p-2", "North", 1])
    assert portfolio(source, items=["p-2"]).locations["past_orders"].tolist() == [1, 1]


def test_unknown_codes_get_a_suggestion():
    source = tables()
    source["Demand"] += [[date(2024, 1, 5), "Ölfliter", "North", 1]] * 2
    source["Stocking"][2][1] = "Nroth"
    (depot,), (item,) = (messages(read(source), severity) for severity in ("warning", "error"))
    assert depot.startswith(
        "Stocking!B3: Depot of P-2 is 'Nroth', which is not on Depots (did you mean 'North'?)"
    )
    assert item.startswith(
        "Demand!B62: Item is 'Ölfliter', which is not on Items (did you mean 'Ölfilter'?)"
    )
    assert item.endswith("(2 rows left out)")


def test_equal_rows_are_merged_and_conflicting_rows_are_errors():
    source = tables()
    for sheet in ("Items", "Depots", "Stocking"):
        source[sheet].append(list(source[sheet][2]))
    assert_clean(source, says=["Items!A5: left out: 1 row repeating an earlier one"])
    source["Items"][4][3] = 7
    source["Stocking"].append(["123", "north", 4])
    assert messages(plan(source), "error") == [
        "Items!D5: P-2 is also in row 3, with another Lead time (days); keep one of the two rows",
        "Stocking!C5: 000123 at North is also in row 2, with another Order quantity; "
        "keep one of the two rows",
    ]


def with_chain(*successors):
    source = tables()
    source["Items"] += [["P-0", None, None, None, None], ["P-1", None, None, 5, None]]
    for row, code in zip(
        [row for row in source["Demand"] if row[1] == "P-2"], ["P-0", "P-1"] * 2, strict=False
    ):
        row[1] = code
    return with_column(source, "Items", "Replaced by", None, *successors)


def test_history_moves_along_a_chain():
    rows = rows_of(plan(with_chain(None, None, "p-1", "P-2")))
    assert rows[:-2].equals(rows_of(plan(tables())))
    assert rows["Max stock"][-2:].tolist() == [0, 0]
    assert rows["Note"].iat[-2].startswith("Replaced by P-2, which has its history.")


def test_a_loop_of_replacements_is_an_error():
    report = plan(with_chain("P-1", None, "P-1", "P-2"))
    assert errors(report) == [("Items!F3", "P-2"), ("Items!F5", "P-0"), ("Items!F6", "P-1")]
    assert "(P-2 → P-1 → P-2)" in messages(report, "error")[0]


def test_a_successor_is_not_planned_on_half_a_history():
    source = with_chain(None, None, "P-1", "P-2")
    next(row for row in source["Demand"] if row[1] == "P-0")[3] = "?"
    assert [item for _, item in errors(plan(source))] == ["P-0", "P-2"]


def test_an_exponent_rules_out_a_thousands_separator():
    assert_clean(changed("Items", "Order quantity", "{:.3E}".format))
