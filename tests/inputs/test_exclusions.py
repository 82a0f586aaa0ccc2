"""The Exclusions sheet."""

from datetime import date

import pytest

from tests.inputs.company import assert_clean, changed, messages, read, tables, with_column

HEADER = ["Item", "Depot", "From", "To", "Quantity from", "Comment"]
MARCH, JUNE = date(2024, 3, 1), date(2024, 6, 30)


def excluding(*rows, source=None):
    return (source or tables()) | {"Exclusions": [HEADER, *rows]}


def lines_of(data):
    return [
        [line.date.date(), line.item, line.depot, line.quantity]
        for line in data.demand.itertuples()
    ]


@pytest.mark.parametrize(
    ("row", "fits", "gaps"),
    [
        (["p-2"], lambda day, item, depot, size: item == "P-2", 0),
        ([123, "süd"], lambda day, item, depot, size: (item, depot) == ("000123", "Süd"), 0),
        ([None, None, MARCH, JUNE], lambda day, *_: MARCH <= day <= JUNE, 1),
        ([None, None, "2024-03", "Jun 2024"], lambda day, *_: MARCH <= day <= JUNE, 1),
        (
            [None, "North", None, 2023],
            lambda day, _, depot, size: (depot, day.year) == ("North", 2023),
            1,
        ),
        (
            ["000123", None, MARCH, None, 3],
            lambda day, item, _, size: item == "000123" and day >= MARCH and size >= 3,
            0,
        ),
        ([None, None, None, None, 5], lambda day, item, depot, size: size >= 5, 0),
    ],
)
def test_a_line_is_left_out_if_it_fits_every_filled_cell(row, fits, gaps):
    lines, data = tables()["Demand"][1:], read(excluding(row, [None] * 5 + ["a comment alone"]))
    assert lines_of(data) == [line for line in lines if not fits(*line)] != lines
    assert len(data.gaps) == gaps
    assert messages(data, "warning") == []


def test_a_period_becomes_a_gap():
    (gap,) = read(excluding(["p-2", "DC", MARCH, JUNE])).gaps.itertuples(index=False)
    assert (gap.item, gap.depot, gap.start.date(), gap.end.date()) == (
        "P-2",
        "DC (direct)",
        MARCH,
        JUNE,
    )


def test_places_and_items_that_are_on_no_other_sheet():
    source = excluding([None, "VAN7"], ["Postage"])
    source["Demand"] += [[date(2022, 1, 1), "P-2", "Van7", 2], [MARCH, "POSTAGE", "North", 1]]
    source["Stocking"].append(["P-2", "Van7", 2])
    assert_clean(source, says=["Exclusions: left out: 2 lines of Demand"])


def test_a_line_of_demand_can_be_pasted_there():
    source = tables()
    source["Demand"].append([MARCH, "P-2", "North", 500])
    assert_clean(source | {"Exclusions": [source["Demand"][0], source["Demand"][-1]]})


def test_a_row_for_a_successor_holds_for_the_part_it_replaces():
    source = with_column(tables(), "Items", "Replaced by", "P-2")
    assert set(read(excluding(["P-2"], source=source)).demand["item"]) == {"Ölfilter"}


def test_slips_are_named():
    assert_clean(excluding(["P-22"]), warns=["Exclusions!A2: this row leaves out nothing"])
    assert_clean(excluding(["P-2", None, JUNE, MARCH]), warns=["Exclusions!C2: From is after To"])
    assert_clean(excluding(["P-2", None, "soon"]), warns=["The row is left out"])
    source = with_column(excluding(["P-2", *[None] * 5]), "Exclusions", "Customer", "Ajax")
    assert "'Customer' is not read" in messages(read(source), "warning")[0]


def with_channel(*exclusions):
    """The clean input, with ten more lines that an unread column marks."""
    source = with_column(tables(), "Demand", "Channel", *["Shop"] * 60)
    source["Demand"] += [[date(2024, 3, day), "P-2", "North", 50, "Rig"] for day in range(1, 11)]
    header = ["Column", "Value", "From", "Quantity from"]
    return source | {"Exclusions": [header, *map(list, exclusions)]}


def test_a_column_with_few_values_gets_a_warning_with_the_row_to_type():
    (warning,) = messages(read(with_channel()), "warning")
    assert "Column = Channel, Value = Rig." in warning and "10 lines" in warning
    assert_clean(with_channel(["Channel", "Rig"]))
    assert_clean(with_channel([" channel", "RIG", date(2024, 1, 1)]))  # and it leaves no gap
    assert_clean(with_channel(["Channel", "Rig", None, 2]))
    assert_clean(with_channel(["Quantity", 50], ["Channel", "Web"]), says=["fits no line"])


def test_a_value_may_be_a_flag_or_a_blank():
    source = with_channel(["Channel", "yes"])
    assert_clean(changed("Demand", "Channel", lambda name: name == "Rig", source))
    source = with_channel(["Channel", "(blank)"])
    assert_clean(changed("Demand", "Channel", {"Shop": "Shop"}.get, source))


def test_a_row_with_half_a_condition_or_a_wrong_header_leaves_out_nothing():
    for row, warning in [
        (["Channel", None, date(2023, 1, 1)], "Column and Value go together"),
        ([None, "Rig", date(2023, 1, 1)], "Column and Value go together"),
        (["Chanel", "Rig"], "no column 'Chanel' (did you mean 'Channel'?)"),
    ]:
        data = read(with_channel(row))
        assert len(data.demand) == 70 and warning in "".join(messages(data, "warning"))
