"""Customers who order at the DC itself. They share its stock and its reorder point."""

from dataclasses import replace

import numpy as np

from planner.inputs.dataset import Dataset
from planner.network import NO_STOCK
from planner.portfolio.networks import look_up

_POINTS = ("current_reorder_point", "fixed_reorder_point")
_UNITS = ("on_hand", "on_order", "reserved", "min_stock")
_QUANTITIES = ("order_quantity", "current_order_quantity", "minimum_order", "order_multiple")


def is_one_warehouse(data: Dataset) -> bool:
    """Whether there are no depots, so that all customers order at the DC."""
    return bool((data.depots["depot"] == data.settings.direct_depot).all())


def with_one_shelf_at_the_dc(data: Dataset) -> Dataset:
    """The tables with the stock that Stocking gives the direct customers added to that on Items.

    A reorder point of R keeps R + 1 units, so two of them add up to R + R' + 1. Where there are
    depots, a point that is fixed for the direct customers alone becomes the DC's Min stock.
    """
    direct = data.stocking["depot"] == data.settings.direct_depot
    if not direct.any():
        return data
    items, stocking = data.items.copy(), data.stocking.copy()
    own = look_up(stocking[direct], "item", items["item"]).set_axis(items.index)
    if is_one_warehouse(data):
        for name in _QUANTITIES:
            items[name] = items[name].fillna(own[name])
    else:
        alone = own["fixed_reorder_point"].where(items["fixed_reorder_point"].isna())
        own["min_stock"] = np.fmax(own["min_stock"], alone + 1)
        own["fixed_reorder_point"] = own["fixed_reorder_point"].where(alone.isna())
    for name in _POINTS:
        items[name] = (items[name].fillna(NO_STOCK) + own[name] + 1).fillna(items[name])
    for name in _UNITS:
        items[name] = items[name].add(own[name], fill_value=0)
    stocking.loc[direct, [*_POINTS, *_UNITS, *_QUANTITIES]] = np.nan
    return replace(data, items=items, stocking=stocking)
