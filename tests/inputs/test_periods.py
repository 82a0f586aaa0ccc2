"""Demand by the week, month or quarter."""

from datetime import date, timedelta
from itertools import groupby

import pytest

from tests.inputs.company import (
    assert_clean,
    csv_text,
    errors,
    messages,
    portfolio,
    read,
    refusal,
    save_folder,
    tables,
    with_column,
)

MONTHS = [date(year, month, 1) for year in (2023, 2024) for month in range(1, 13)]
ONE_ORDER = "read 24 months, from 2023-01-01 to 2024-12-31; a month's total counts as one order"


def totals():
    sums = {}
    for day, item, depot, quantity in tables()["Demand"][1:]:
        sums.setdefault((item, depot), dict.fromkeys(MONTHS, 0))[day.replace(day=1)] += quantity
    return sums


def as_lines():
    source = tables()
    source["Demand"][1:] = [
        [month, *pair, total] for pair, row in totals().items() for month, total in row.items()
    ]
    source["Settings"].append(["History end", date(2024, 12, 31)])
    return source


def wide(write=lambda month: month, months=MONTHS, zero=0):
    rows = [[*pair, *(row[month] or zero for month in months)] for pair, row in totals().items()]
    return tables() | {"Demand": [["Item", "Depot", *map(write, months)], *rows]}


@pytest.mark.parametrize(
    "write",
    [
        lambda month: month,
        lambda month: f"{month:%b%y}".upper(),
        lambda month: (month - date(1899, 12, 30)).days,
        lambda month: (month + timedelta(31)).replace(day=1) - timedelta(1),
        lambda month: month.year * 100 + month.month,
        lambda month: date(2026, month.month, month.year - 2000),  # Excel's idea of Jan-23
        *(f"{{:{form}}}".format for form in ("%Y-%m", "%m.%Y", "%B %Y", "%b-%y", "%YM%m")),
        *(
            f"{{:{form}}}".format
            for form in (
                "%b %d %Y",
                "%y%m",
                "%Y %b %d",
                "%d/%m/%Y",
                "%m/%d/%Y",
                "%d/%m/%y",
                "Qty %b %Y",
            )
        ),
    ],
)
def test_headers_of_months(write):
    assert_clean(wide(write), like=as_lines(), says=[ONE_ORDER])


def test_newest_first_with_blanks_and_totals(tmp_path):
    source = wide("{:%b%y}".format, MONTHS[::-1], zero=None)
    for row in source["Demand"]:
        row.append("Total" if row[0] == "Item" else sum(filter(None, row[2:])))
    source["Demand"] += [["P-2", "Total", *[3] * 25], [None, None, *[9] * 25], ["Total", None, 9]]
    source["Demand"].insert(0, ["Usage by month"])
    assert_clean(save_folder(source, tmp_path), like=as_lines())


def test_months_to_come_are_no_history():
    source = wide()
    source["Demand"][0] += [date(2025, 1, 1), date(2025, 2, 1)]
    assert_clean(source, like=as_lines(), says=["left out: the empty column for 2025-02-01"])


def test_a_row_for_each_month():
    source = as_lines() | {"Settings": tables()["Settings"]}
    source["Demand"] = [[f"{row[0]:%Y-%m}", *row[1:]] for row in source["Demand"][1:]]
    source["Demand"].insert(0, ["Month", "Item", "Depot", "Qty"])
    assert_clean(source, like=as_lines(), says=["the dates are months"])


def test_a_column_a_week():
    mondays = [date(2024, 1, 1) + timedelta(7 * week) for week in range(52)]
    source = tables() | {"Demand": [["Item", "Depot", *mondays], ["P-2", "North", *[2, 0] * 26]]}
    result = portfolio(source)
    assert (result.start, result.end) == (date(2024, 1, 1), date(2024, 12, 29))
    assert result.networks[1].depots[0].orders_per_day == 26 / 364


def test_a_bad_cell_is_named_where_it_stands():
    source = wide()
    source["Demand"][2][7], source["Demand"][3][1] = "n/a", "Nord"
    expected = [("Demand!B4", source["Demand"][3][0]), ("Demand!H3", source["Demand"][2][0])]
    assert errors(portfolio(source)) == expected


def test_missing_and_doubled_months():
    (warning,) = messages(portfolio(wide(months=MONTHS[:5] + MONTHS[7:])), "warning")
    assert "no column is found for 2 months, the first of them 2023-06" in warning
    assert "Demand!AA1: there are two columns" in refusal(wide(months=[*MONTHS, MONTHS[3]]))


def test_months_without_a_year():
    assert "give each month its year" in refusal(wide("{:%b}".format, MONTHS[:12]))


def test_one_table_with_items_and_months_is_a_whole_input(tmp_path):
    months = [f"{month}{year}" for year in (96, 97) for month in ("JAN", "FEB", "MAR")]
    rows = [
        ["Item Ref no", "DESCRIPTION", "Lead Time (months)", "PRICE (£)", *months],
        [2, "Chisel", 11, 7.5, 6, 1, 0, 0, 1, 0],
        [4, "Anvil", 0, 3.25, 0, 0, 0, 0, 0, 0],
    ]
    (tmp_path / "usage.csv").write_text(csv_text(rows), "utf-8")
    result = portfolio(tmp_path / "usage.csv")
    (direct,) = result.networks[0].depots
    assert [(one.name, one.lead_time) for one in result.networks] == [("2", 330), ("4", 0)]
    assert (direct.name, direct.sizes, direct.orders_per_day) == ("DC (direct)", (1, 6), 3 / 456)
    assert result.locations["price"].tolist() == [7.5, 7.5, 3.25]


WEEKS = [date(2023, 1, 2) + timedelta(7 * week) for week in range(104)]


def weekly(write, weeks=WEEKS):
    rows = [["P-2", "North", *(at % 3 for at in range(len(weeks)))]]
    return tables() | {"Demand": [["Item", "Depot", *map(write, weeks)], *rows]}


@pytest.mark.parametrize(
    "write",
    [
        lambda day: int(f"{day:%G%V}"),
        lambda day: float(f"{day:%V.%G}"),
        lambda day: float(f"{day:%G.%V}"),
        lambda day: f"{day:%d.%m.%Y} - {day + timedelta(6):%d.%m.%Y}",
        *(f"{{:{form}}}".format for form in ("%g%V", "%g-%V", "%G年第%V周", "Tydz. %V/%G")),
        *(f"{{:{form}}}".format for form in ("%G-W%V-1", "W%V (%d.%m.%Y)")),
        lambda day: f"Week {day.isocalendar().week}, {day:%G}",
        lambda day: f"{day:%G}-{day.isocalendar().week}",
        *(f"{{:{form}}}".format for form in ("%G%V", "%G-%V", "%G-W%V", "%GW%V", "%G/%V", "%V%G")),
        *(f"{{:{form}}}".format for form in ("KW %V/%G", "%V.%G", "W%V-%g", "%gW%V", "Wk%g%V")),
        *(f"{{:{form}}}".format for form in ("S%V %G", "Semana %V de %G", "CW%V'%g", "FY%G WK%V")),
        *(f"{{:{form}}}".format for form in ("W/C %d/%m/%Y", "Week of %b %d, %Y", "%G_wk_%V")),
    ],
)
def test_headers_of_weeks(write):
    data = assert_clean(weekly(write), like=weekly(str), says=["read 104 weeks, from 2023-01-02"])
    assert data.period_days == 7


def test_weeks_without_a_year_run_on_from_history_start():
    source = weekly(lambda day: f"W{WEEKS.index(day) % 52 + 1}")
    assert "give each week its year" in refusal(source)
    assert_clean(source, {"History start": "2023-01-02"}, like=weekly(str))


def test_a_missing_week_and_a_mistyped_one_are_named():
    source = weekly("{:%G-W%V}".format)
    source["Demand"][0][12] = "2023-W1!"
    missing, mistyped = messages(read(source), "warning")
    assert "no column is found for 1 week, the first of them 2023-W11" in missing
    assert mistyped.startswith("Demand!M1: 1 column with numbers cannot be placed in time")


def test_a_thirteenth_period_is_not_dropped_silently():
    source = wide("{:%Y%m}".format)
    with_column(source, "Demand", "202413", 5)
    assert_clean(source, like=as_lines(), warns=["is not read: '202413'"])


def test_subtotals_by_quarter_and_year_are_no_further_demand():
    source = wide("{:%b %Y}".format)
    for header in ("Q1 2023", 2023, "Total 2024"):
        with_column(source, "Demand", header, 5)
    assert_clean(source, like=as_lines())


def test_quarters():
    header = ["Item", "Depot", "Q3 2023", "2023-Q4", "2024Q1"]
    data = read(tables() | {"Demand": [header, ["P-2", "North", 1, 0, 4]]})
    assert data.span == (date(2023, 7, 1), date(2024, 3, 31))
    assert data.demand["quantity"].tolist() == [1, 4]


@pytest.mark.parametrize("write", ["{:%b}".format, lambda month: month.month])
def test_the_years_in_a_row_above(write):
    source = wide(write)
    source["Demand"][0][:2] = None, None
    source["Demand"].insert(0, ["Item", "Depot", 2023, *[None] * 11, 2024])
    assert_clean(source, like=as_lines())


def test_a_row_for_each_year():
    source = wide("{:%b}".format)
    header, *rows = source["Demand"]
    source["Demand"] = [["Year", *header[:14]]]
    for row in rows:
        source["Demand"] += [[2023, *row[:14]], [2024, *row[:2], *row[14:]]]
    assert assert_clean(source, like=as_lines()).period_days == pytest.approx(30.4, abs=0.1)


def test_a_pivot_table_in_outline_form():
    source = wide()
    header, *rows = source["Demand"]
    source["Demand"] = [header]
    for item, group in groupby(sorted(rows), lambda row: row[0]):
        source["Demand"] += [[item, None, *[9] * 24], *([None, *row[1:]] for row in group)]
    assert_clean(source, like=as_lines())


@pytest.mark.parametrize(
    ("headers", "write"),
    [
        (["year", "month"], lambda day: [day.year, day.month]),
        (["Monat", "Jahr"], lambda day: [f"{day:%B}", str(day.year)]),
        (["Fiscal year", "Period"], lambda day: [f"FY{day.year}", f"P{day:%m}"]),
        (["Año", "Mes"], lambda day: [f"{day:%y}", f"{day:%m}"]),
    ],
)
def test_year_and_month_in_two_columns(headers, write):
    source = as_lines() | {"Settings": tables()["Settings"]}
    rows = [[*write(row[0]), *row[1:]] for row in source["Demand"][1:]]
    source["Demand"] = [[*headers, "Item", "Depot", "Quantity"], *rows]
    assert_clean(source, like=as_lines())


def test_year_month_and_day_in_three_columns():
    source = tables()
    rows = [[day.day, day.month, day.year, *rest] for day, *rest in source["Demand"][1:]]
    source["Demand"] = [["Day", "Month", "Year", "Item", "Depot", "Quantity"], *rows]
    assert assert_clean(source).period_days == 1


@pytest.mark.parametrize(
    ("headers", "write"),
    [
        (["Year", "Week"], lambda day: day.isocalendar()[:2]),
        (["Week"], lambda day: [f"{day:%G%V}"]),
        (["KW"], lambda day: [f"{day:%g%V}"]),
        (["Date"], lambda day: [f"{day:%G-W%V}"]),
        (["Period"], lambda day: [f"{day:%G-%V}"]),
    ],
)
def test_a_row_for_each_week(headers, write):
    rows = [[*write(day), "P-2", "North", at % 3] for at, day in enumerate(WEEKS)]
    source = tables() | {"Demand": [[*headers, "Item", "Depot", "Quantity"], *rows]}
    assert assert_clean(source, like=weekly(str)).period_days == 7


def test_a_pivot_table_with_a_total_under_each_item():
    source = wide()
    header, *rows = source["Demand"]
    source["Demand"] = [header]
    for item, group in groupby(sorted(rows), lambda row: row[0]):
        first, *others = group
        source["Demand"] += [
            first,
            *([None, *row[1:]] for row in others),
            [f"{item} Total", None, 9],
        ]
    assert_clean(source, like=as_lines())
