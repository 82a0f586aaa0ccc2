"""Each row's Reason. It names a change only if that pushes the way the reorder point moves."""

from collections.abc import Iterable

from planner.inputs.names import listing
from planner.network import Network
from planner.workflows.review.causes import Cause, own_causes, shared_causes
from planner.workflows.review.state import Facts, Item, Place

MOST_CAUSES = 2
CLOSE = 0.005
"""A service this near its target may look the same as the target on the sheet."""
NEW_PART = "New part."
NEW_AT_DEPOT = "New at this depot: its first demand."
NEW = "New: no reorder point yet."


def explained(item: Item, network: Network, earlier: Item, is_new: bool, successor: str) -> Item:
    """The item with its reasons. `is_new` says that an earlier review did not have it."""
    seen = {place.location: place for place in earlier}
    item = tuple(p._replace(before=_baseline(p, seen.get(p.location))) for p in item)
    fixed = (network.fixed_reorder_point, *(depot.fixed_reorder_point for depot in network.depots))
    places = []
    for place, point in zip(item, fixed, strict=True):
        if not place.listed:
            reason = ""
        elif place.current is None:
            reason = NEW_PART if is_new else _blank(place, seen)
        elif point is not None:
            reason = "The input fixes this reorder point."
        elif successor:
            reason = f"Replaced by {successor}, so no stock is needed."
        elif place.current < -place.quantity_now:
            reason = "The current reorder point is so low that stock is never held."
        else:
            reason = _at_dc(item) if place is item[0] else _at_depot(place, item[0])
        places.append(place._replace(reason=reason) if reason else place)
    return tuple(places)


def _baseline(place: Place, old: Place | None) -> Facts | None:
    """The last review's facts; but a second run, or a row that is still open, keeps its own."""
    if old is None:
        return None
    if old.facts == place.facts:
        return old.before
    still_open = old.listed and old.current == place.current
    return old.before if still_open and old.before else old.facts


def _blank(place: Place, seen: dict[str, Place]) -> str:
    old = seen.get(place.location)
    if old and old.reason in (NEW_PART, NEW_AT_DEPOT):
        return old.reason
    had_demand = bool(old and old.facts.orders)
    is_depot = place.location != next(iter(seen), place.location)
    return NEW_AT_DEPOT if is_depot and place.facts.orders and not had_demand else NEW


def _at_depot(place: Place, dc: Place) -> str:
    if not place.facts.orders:
        return "No demand here, so no stock is needed."
    way, dc_way = _way(place), _way(dc)
    named, slight = _named(_causes(place), way)
    if way > 0:
        if dc_way < 0 and not place.missed:
            return _joined(named, "The DC holds less, so this depot needs more.")
        if not place.missed:
            return named or slight or _by_model(place, "more, though the target is met")
        is_close = (place.service_now or 0) > place.facts.target - CLOSE
        short = f"{'Just below' if is_close else 'Below'} target with what it holds now."
        return named or slight or short
    if not place.facts.target:
        return named or "The target is 0: not stocked."
    emptied = not place.max_stock(place.proposed)
    if dc_way > 0:
        moved = "The DC now holds it." if emptied else "The DC holds more, so less is needed here."
        return _joined(named, moved)
    if named or slight:
        return named or slight
    if (place.service_proposed or 0) < place.facts.target:
        return _by_model(place, "less, though that misses the target")
    if emptied:
        return "No stock is needed here: the DC delivers in time."
    return "Less stock meets the target."


def _at_dc(item: Item) -> str:
    dc, *depots = item
    if not dc.facts.orders:
        return "No demand, so no stock is needed."
    way = _way(dc)
    against = listing([place.location for place in depots if _way(place) == -way], 3)
    short = listing([place.location for place in depots if place.missed], 3)
    if way < 0 and against:
        return _joined(_named(_causes(dc), way)[0], f"Stock moves from the DC to {against}.")
    causes = _causes(dc)
    for place in sorted(depots, key=lambda place: (not place.missed, -place.facts.orders)):
        causes += [
            cause._replace(text=f"at {place.location}, {cause.text}")
            for cause in (own_causes(place.before, place.facts) if place.before else ())
            if not cause.text.startswith("demand")  # the DC's own row has the sum
        ]
    named, slight = _named(causes, way)
    if named:
        return named
    if way < 0:
        return slight or "The depots meet their targets with less at the DC."
    if short:
        return _joined(f"Below target at {short}.", slight or "More at the DC shortens the wait.")
    if against:
        return f"More at the DC, so that less is needed at {against}."
    return slight or _by_model(dc, "more, though the targets are met")


def _by_model(place: Place, what: str) -> str:
    return f"The {place.facts.model} model asks for {what}."


def _causes(place: Place) -> list[Cause]:
    if place.before is None:
        return []
    return [*own_causes(place.before, place.facts), *shared_causes(place.before, place.facts)]


def _named(causes: Iterable[Cause], way: int) -> tuple[str, str]:
    """A sentence of the clear causes, and one of the first slight cause. Either may be empty."""
    fitting = [cause for cause in causes if cause.push != -way]
    clear = "; ".join([cause.text for cause in fitting if cause.clear][:MOST_CAUSES])
    slight = next((cause.text for cause in fitting if not cause.clear), "")
    return _sentence(clear), _sentence(slight)


def _sentence(text: str) -> str:
    return text and f"{text[0].upper()}{text[1:]}."


def _way(place: Place) -> int:
    return (place.proposed > place.in_force) - (place.proposed < place.in_force)


def _joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))
