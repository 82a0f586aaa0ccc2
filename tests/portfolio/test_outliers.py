"""Outliers are found by what they add to the plan's value."""

import re
from datetime import date

import pytest

from planner.portfolio.build import build_portfolio
from planner.portfolio.outliers import outlier_warnings
from tests.inputs.company import read, tables
from tests.workflows.proposals import plan


def with_orders(item, *sizes):
    source = tables()
    source["Demand"] += [[date(2024, 3, day), item, "North", n] for day, n in enumerate(sizes, 1)]
    return source


def warnings_of(source, **settings):
    data = read(source, settings)
    return [str(problem) for problem in outlier_warnings(data, build_portfolio(data))]


def value_of(source):
    return plan(source).totals["Stock value"]


def test_a_second_large_order_does_not_hide_the_first():
    source = with_orders("000123", 500, 60)
    (warning,) = warnings_of(source)
    assert warning.startswith("Demand!D62: item 000123 had orders for 500 on 2024-03-01 and 60 on")
    added = float(re.search(r"adds about ([\d,]+)", warning)[1].replace(",", ""))
    assert added == pytest.approx(value_of(source) - value_of(tables()), rel=0.05)
    assert warning.endswith("Quantity from 60")
    source["Exclusions"] = [["Item", "Quantity from"], ["000123", 60]]
    assert warnings_of(source) == []


def test_the_same_order_matters_for_an_expensive_part_and_not_for_a_cheap_one():
    assert len(warnings_of(with_orders("000123", 40))) == 1
    assert warnings_of(with_orders("P-2", 40)) == []


def test_an_extreme_order_of_a_cheap_part_is_named_unless_it_was_returned():
    (warning,) = warnings_of(with_orders("P-2", 500))
    assert "item P-2 (500 against 5)" in warning
    assert warnings_of(with_orders("P-2", 500, -500)) == []


def test_they_are_found_under_a_goal_over_all_parts():
    source = with_orders("000123", 500)
    (warning,) = warnings_of(source, **{"Goal": "overall", "Demand estimate": "pooled"})
    assert "adds about" in warning


def test_orders_that_rise_in_steps():
    (warning,) = warnings_of(with_orders("000123", 45, 15))
    assert warning.endswith("Quantity from 15")


def test_the_only_order_of_an_item_must_weigh_on_the_whole_plan():
    source = with_orders("New", 400)
    source["Items"].append(["New", None, 500, 30])
    assert "400 on 2024-03-01, and no other" in warnings_of(source)[0]
    source["Items"][-1][2] = 1
    assert warnings_of(source) == []
