"""What the estimate needs to know of each item besides its orders."""

import zlib
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtri

from planner.demand.gaps import CountedDays, counted_days
from planner.demand.history import History
from planner.demand.past import Floats, Ints, Mask
from planner.inputs.dataset import Dataset

LEAST_WINDOW = 7
LEAST_PRICES = 25
"""With fewer prices than this, the rank of a price says nothing."""
PRICE_CLASSES = 5
TURNS = 6
_SAMPLE = 4000


class LeadTimes(NamedTuple):
    """For each row of `Dataset.items`, with any what-if:

    supplier:         the supplier's lead time in days, and `usual_supplier` without the what-if
    transport_scale:  the factor on the lead times to the depots
    """

    supplier: ArrayLike
    usual_supplier: ArrayLike
    transport_scale: ArrayLike = 1.0


class Parts(NamedTuple):
    """For each item, in order of name.

    window:       the days of demand that its stock must cover: the supplier's and a usual depot's
    usual_window: the same without the what-if settings
    price_score:  the normal score of its price's rank, within ±2; 0 without a price
    price_class:  the fifth of the prices that it is in, from 0
    in_use:       whether it is neither obsolete nor replaced
    sampled:      whether sizes and depots are learnt from it. This goes by its code alone
    turn:         hash bucket 0 to 5 of its code, which staggers updates over six months
    counted_days: the days that are not left out for it at all depots
    """

    window: Floats
    usual_window: Floats
    price: Floats
    price_score: Floats
    price_class: Ints
    order_quantity: Floats
    in_use: Mask
    sampled: Mask
    turn: Ints
    counted_days: CountedDays


def parts_of(data: Dataset, history: History, lead_times: LeadTimes, numbers: Ints) -> Parts:
    """`numbers` holds each item's place in order of name."""
    order = np.argsort(numbers)
    items, settings = data.items.iloc[order], data.settings
    transport = data.depots["lead_time"][data.depots["depot"] != settings.direct_depot]
    supplier, usual, scale = (np.asarray(one, float) for one in lead_times)
    onward = transport.median() if len(transport) else 0
    rank = items["price"].where(items["price"] > 0).rank()
    below = np.nan_to_num((rank.to_numpy(float) - 0.5) / max(rank.count(), 1), nan=0.5)
    if rank.count() < LEAST_PRICES:
        below[:] = 0.5
    stride = 2 ** (len(items) // _SAMPLE).bit_length()
    checksums = np.array([zlib.crc32(code.encode()) for code in items["item"].tolist()])
    everywhere = pd.DataFrame({"item": items["item"], "depot": ""})
    return Parts(
        (supplier + onward * scale)[order].clip(LEAST_WINDOW),
        (usual + onward)[order].clip(LEAST_WINDOW),
        items["price"].to_numpy(float),
        ndtri(below).clip(-2, 2),
        (below * PRICE_CLASSES).astype(np.int64),
        items["order_quantity"].fillna(1).to_numpy(float),
        ((items["replaced_by"] == "") & (items["status"] != "obsolete")).to_numpy(),
        checksums % stride == 0,
        checksums // 4096 % TURNS,
        counted_days(data.gaps, everywhere, history.start, history.end),
    )
