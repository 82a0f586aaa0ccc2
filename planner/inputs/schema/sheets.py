"""The input sheets and their columns."""

from dataclasses import replace

from planner.inputs.limits import MAX_DAYS, MAX_MONEY, MAX_ORDERS_A_YEAR, MAX_QUANTITY
from planner.inputs.schema import aliases
from planner.inputs.schema.definitions import InputColumn, InputSheet

MEASURES = ("fill rate", "wait time")
STATUSES = ("active", "phase out", "obsolete")
AMOUNTS = (
    *("quantity", "base_quantity", "quantity_in"),
    *("on_hand", "on_order", "reserved", "backorders", "in_transit"),
)
"""The fields that count units, and so add up over rows."""


def _item(help: str, *other_names: str) -> InputColumn:
    names = aliases.ITEM + other_names
    return InputColumn("Item", "item", "code", help, required=True, width=16, aliases=names)


def _depot(help: str, *other_names: str) -> InputColumn:
    names = aliases.DEPOT + other_names
    return InputColumn("Depot", "depot", "code", help, required=True, width=16, aliases=names)


def _days(
    header: str, field: str, help: str, *other_names: str, required: bool = False
) -> InputColumn:
    return InputColumn(
        header, field, "days", help, required=required, maximum=MAX_DAYS, aliases=other_names
    )


def _units(header: str, field: str, help: str, minimum: int, *other_names: str) -> InputColumn:
    return InputColumn(
        header, field, "whole", help, minimum=minimum, maximum=MAX_QUANTITY, aliases=other_names
    )


def _lot(header: str, help: str, other_names: tuple[str, ...]) -> InputColumn:
    field = header.lower().replace(" ", "_")
    return replace(_units(header, field, help, 1, *other_names), zero_is_blank=True)


def _wait(source: str) -> InputColumn:
    help = f"Days that a customer may wait, or 'lead time + N'. Blank: as on {source}."
    return InputColumn("Wait time (days)", "wait_time", "wait", help, maximum=MAX_DAYS)


def _policy(place: str) -> tuple[InputColumn, ...]:
    """The columns that the DC and the depots share."""
    current = f"The reorder point that {place} uses today. The plan is compared with it."
    fixed = f"A reorder point that {place} must keep. The other locations are planned round it."
    on_hand = f"Units in stock at {place} today. The review uses it to find excess stock."
    least = -MAX_QUANTITY
    return (
        _units(
            "Current reorder point", "current_reorder_point", current, least, *aliases.REORDER_POINT
        ),
        _units("Fixed reorder point", "fixed_reorder_point", fixed, least),
        InputColumn(
            "On hand",
            "on_hand",
            "number",
            on_hand,
            minimum=least,
            maximum=MAX_QUANTITY,
            width=10,
            aliases=aliases.ON_HAND,
        ),
    )


def _ordering(place: str) -> tuple[InputColumn, ...]:
    """More columns that the DC and the depots share."""
    return (
        _units(
            "Current min",
            "current_min",
            f"Today's Min, instead of Current reorder point: {place} orders when it has less.",
            -MAX_QUANTITY,
            *aliases.MIN,
        ),
        _units(
            "Current max",
            "current_max",
            f"Today's Max: {place} orders up to this many units.",
            -MAX_QUANTITY,
            *aliases.MAX,
        ),
        _lot("Minimum order", f"The fewest units that {place} may order.", aliases.MINIMUM_ORDER),
        _lot(
            "Order multiple", "An order is a multiple of this many units.", aliases.ORDER_MULTIPLE
        ),
        _min_stock(f"The plan's max stock at {place} is at least this, whatever the demand."),
        InputColumn(
            "On order",
            "on_order",
            "number",
            f"Units that {place} has ordered and not yet received. They count as stock.",
            minimum=-MAX_QUANTITY,
            maximum=MAX_QUANTITY,
            width=10,
            aliases=aliases.ON_ORDER,
        ),
        InputColumn(
            "Reserved",
            "reserved",
            "number",
            f"Units that {place} has promised to customers, backorders included. They come off "
            "its position.",
            minimum=-MAX_QUANTITY,
            maximum=MAX_QUANTITY,
            width=10,
            aliases=aliases.RESERVED,
            vital=False,
        ),
    )


def _amount(header: str, help: str, other_names: tuple[str, ...]) -> InputColumn:
    return replace(
        _text(header, help, other_names), kind="number", minimum=-MAX_QUANTITY, maximum=MAX_QUANTITY
    )


def _order_interval(place: str) -> InputColumn:
    help = f"{place} orders only every so many days. Blank: at any time."
    return replace(_days("Order interval (days)", "order_interval", help), vital=False)


def _date(header: str, field: str, help: str, *other_names: str) -> InputColumn:
    return InputColumn(header, field, "date", help, width=12, aliases=other_names, vital=False)


def _quantity(help: str, *other_names: str) -> InputColumn:
    return InputColumn(
        "Quantity",
        "quantity",
        "number",
        help,
        required=True,
        maximum=MAX_QUANTITY,
        width=11,
        aliases=other_names,
    )


def _comment(help: str) -> InputColumn:
    return replace(_text("Comment", help, ("Comments", "Reason", "Note", "Remark")), width=36)


def _min_stock(help: str) -> InputColumn:
    return _units("Min stock", "min_stock", help, 0, *aliases.MIN_STOCK)


def _target(help: str) -> InputColumn:
    names = ("Service target", "Service level", "Service level target", "Target service level")
    return InputColumn("Target", "target", "target", help, width=10, aliases=names)


def _order_quantity(help: str) -> InputColumn:
    return _lot("Order quantity", help, aliases.ORDER_QUANTITY)


def _text(header: str, help: str, other_names: tuple[str, ...]) -> InputColumn:
    field = header.lower().replace(" ", "_")
    return InputColumn(header, field, "text", help, aliases=other_names)


_ADDED = "Added to Extra lead time. Under SAP's headers, these are working days."
_TIME_UNIT = _text("Lead time unit", "The row's unit of time, such as weeks.", aliases.TIME_UNIT)
_STOCK_LIST = (
    _text("Bin", "Rows for a part's bins, batches or storage locations add up.", aliases.BIN),
    _amount("Backorders", "Units that customers wait for. Added to Reserved.", aliases.BACKORDERS),
    _amount("In transit", "Units on their way. Added to On order.", aliases.IN_TRANSIT),
)
_CANCELLED = replace(_text("Cancelled", "yes: the line is left out.", ()), several=True)

ITEMS = InputSheet(
    "Items",
    "a part, at the DC",
    (
        _item("The part number. It is text, so leading zeros count.", "No.", "Code"),
        InputColumn(
            "Description",
            "description",
            "text",
            "The part's name, shown in the results.",
            width=36,
            aliases=aliases.DESCRIPTION,
        ),
        InputColumn(
            "Price",
            "price",
            "number",
            "The cost of one unit. It gives the stock value.",
            maximum=MAX_MONEY,
            width=11,
            aliases=aliases.PRICE,
        ),
        _days(
            "Lead time (days)",
            "lead_time",
            "The supplier's contractual lead time to the DC, in calendar days.",
            *aliases.SUPPLIER_LEAD_TIME,
            required=True,
        ),
        _order_quantity(
            "The DC orders this many units from the supplier, or a multiple. Blank: 1."
        ),
        _days(
            "Actual lead time (days)",
            "actual_lead_time",
            "The supplier's mean lead time in practice. Blank: from Receipts, or else the "
            "contractual one.",
        ),
        _days(
            "Lead time SD (days)",
            "lead_time_sd",
            "How much the supplier's lead time varies: its standard deviation. Blank: from "
            "Receipts, or else 0.",
            "Lead time standard deviation",
        ),
        *_policy("the DC"),
        InputColumn(
            "Replaced by",
            "replaced_by",
            "code",
            "The item that succeeds this one, and takes over its demand history.",
            width=16,
            aliases=("Superseded by", "Successor", "Follow-up material", "Nachfolgematerial"),
        ),
        InputColumn(
            "Status",
            "status",
            "choice",
            "phase out: its stock is never raised. obsolete: it is not stocked. Blank: active.",
            choices=STATUSES,
            aliases=aliases.STATUS,
            several=True,
            width=11,
        ),
        InputColumn(
            "Class",
            "item_class",
            "code",
            "A group of parts, such as critical. Classes gives it a target.",
            width=11,
            aliases=aliases.CLASS,
            vital=False,
        ),
        _target("The part's service target at every depot. Blank: as on Classes, or on Depots."),
        InputColumn(
            "Unit",
            "unit",
            "code",
            "The unit that the part is stocked and priced in.",
            width=8,
            aliases=(*aliases.BASE_UNIT, "Issue unit", *aliases.UNIT),
            vital=False,
        ),
        _days(
            "Extra lead time (days)",
            "extra_lead_time",
            "Calendar days for ordering and receiving, added to the supplier's lead time.",
            "Additional lead time",
            "Internal lead time",
            "Safety Lead Time",
        ),
        *_ordering("the DC"),
        _text(
            "Supplier",
            "Who delivers the part, shown with its purchases. A part may have a row for each of "
            "its suppliers.",
            aliases.SUPPLIER,
        ),
        _order_interval("The DC"),
        _date("Last buy by", "last_buy_by", "The last day on which the supplier takes an order."),
        _date(
            "Needed until", "needed_until", "With Last buy by: we serve the part until this day."
        ),
    ),
    required=True,
    aliases=("Item", "Parts", "Materials", "Products", "Item master"),
    export_columns=(
        _days("Ordering time (days)", "ordering_time", _ADDED, *aliases.ORDERING_TIME),
        _days("Receiving time (days)", "receiving_time", _ADDED, *aliases.RECEIVING_TIME),
        _days("Inspection time (days)", "inspection_time", _ADDED, "Inspection days"),
        _TIME_UNIT,
        InputColumn(
            "Price unit",
            "price_unit",
            "whole",
            "The number of units that Price is for.",
            maximum=MAX_QUANTITY,
            aliases=aliases.PRICE_UNIT,
        ),
        _text("Currency", "Prices in several currencies get a warning.", aliases.CURRENCY),
        _text(
            "Preferred",
            "Marks the supplier to plan with: yes, its name, or the lowest rank.",
            aliases.PREFERRED,
        ),
        replace(
            _text(
                "Stock item",
                "no, or a type such as Service: the item is not stocked, as if it were obsolete.",
                aliases.STOCK_ITEM + aliases.NON_STOCK,
            ),
            several=True,
        ),
        *_STOCK_LIST,
        InputColumn(
            "Depot",
            "depot",
            "code",
            "With a row for each plant, the DC's row is the part, and the others are Stocking.",
            aliases=tuple(name for name in aliases.DEPOT if name != "From"),
        ),
        _text("Order unit", "The unit that the supplier sells in.", aliases.ORDER_UNIT),
        InputColumn(
            "Order unit factor",
            "order_factor",
            "number",
            "With Order unit: how many of the part's own units it holds. An order quantity that "
            "is no multiple of it is read as a number of order units.",
            maximum=MAX_QUANTITY,
            aliases=aliases.ORDER_FACTOR,
        ),
    ),
)

DEPOTS = InputSheet(
    "Depots",
    "a depot. With one warehouse, leave the sheet empty",
    (
        _depot("The depot's name or code, as in Demand.", "Code"),
        _days(
            "Lead time (days)",
            "lead_time",
            "Calendar days from the DC to this depot, when the DC has stock.",
            "Transit time",
            required=True,
        ),
        InputColumn(
            "Fill rate target",
            "fill_rate_target",
            "target",
            "The share of orders to be complete from the shelf. Blank: as on Settings.",
        ),
        _wait("Settings"),
        InputColumn(
            "Wait time target",
            "wait_time_target",
            "target",
            "The share of orders to be complete within the wait time. Blank: as on Settings.",
        ),
        InputColumn(
            "Overall target",
            "overall_target",
            "target",
            "For the goal each depot: the share of all this depot's orders to be complete in "
            "time. Blank: as on Settings.",
        ),
        _order_interval("The depot"),
        InputColumn(
            "Like",
            "like",
            "code",
            "For a new depot: the depot whose demand it is expected to have, until its own "
            "history takes over.",
            vital=False,
        ),
        InputColumn(
            "Size",
            "size",
            "ratio",
            "With Like: this depot's demand as a share of that depot's, such as 0.5. Blank: 1.",
            maximum=100,
            width=10,
            vital=False,
        ),
    ),
    required=True,
    aliases=("Depot", "Warehouses", "Branches", "Plants", "Locations"),
    export_columns=(_TIME_UNIT,),
)

STOCKING = InputSheet(
    "Stocking",
    "a part at a depot",
    (
        _item("A part number from Items."),
        _depot("A depot from Depots, or the DC's name for customers who order at the DC."),
        _order_quantity("The depot orders this many units from the DC, or a multiple. Blank: 1."),
        InputColumn(
            "Service measure",
            "measure",
            "choice",
            "fill rate: complete from the shelf. wait time: complete within the wait time. "
            "Blank: wait time for slow movers, fill rate for the rest.",
            choices=MEASURES,
            aliases=("Measure",),
        ),
        _target(
            "The share of orders to be complete in time. 0: not stocked. "
            "Blank: as on Items, Classes or Depots."
        ),
        _wait("Depots"),
        _days("Lead time (days)", "lead_time", "Calendar days from the DC. Blank: as on Depots."),
        *_policy("the depot"),
        InputColumn(
            "Orders a year",
            "orders_a_year",
            "number",
            "An estimate for a new part, used instead of its history at this depot.",
            maximum=MAX_ORDERS_A_YEAR,
            aliases=("Orders per year",),
        ),
        InputColumn(
            "Order sizes",
            "order_sizes",
            "sizes",
            "Typical order sizes, all equally likely, as in 1; 1; 2. They are used instead of "
            "the history. Blank: the past sizes, or 1 for a new part.",
            minimum=1,
            maximum=MAX_QUANTITY,
            aliases=("Order size",),
        ),
        *_ordering("the depot"),
    ),
    export_columns=(_TIME_UNIT, *_STOCK_LIST),
)

DEMAND = InputSheet(
    "Demand",
    "a customer's order line",
    (
        InputColumn(
            "Date",
            "date",
            "date",
            "The day on which the customer ordered.",
            required=True,
            width=12,
            aliases=aliases.DATE + aliases.WEEK,
        ),
        _item("A part number from Items."),
        _depot("The depot where the customer ordered, or the DC's name."),
        InputColumn(
            "Quantity",
            "quantity",
            "number",
            "Units ordered. A negative line is a return, which reduces or cancels its order.",
            required=True,
            minimum=-MAX_QUANTITY,
            maximum=MAX_QUANTITY,
            width=11,
            aliases=aliases.QUANTITY,
        ),
        InputColumn(
            "Movement type",
            "movement_type",
            "code",
            "Only for an export that mixes demand with receipts and transfers. The setting "
            "Demand movement types says which types are demand.",
            aliases=aliases.MOVEMENT_TYPE,
        ),
        InputColumn(
            "Unit",
            "unit",
            "code",
            "The line's unit, as on Units. Blank: the part's own.",
            width=8,
            aliases=aliases.UNIT,
        ),
    ),
    required=True,
    aliases=("Demand history", "Order lines"),
    export_columns=(
        _text("Year", "The year, where Date holds only a month or a week.", aliases.YEAR),
        _text("Day", "The day of the month, beside Year and Month.", aliases.DAY),
        InputColumn(
            "Base quantity",
            "base_quantity",
            "number",
            "The quantity in the part's own unit. It is read instead of Quantity.",
            minimum=-MAX_QUANTITY,
            maximum=MAX_QUANTITY,
            aliases=aliases.BASE_QUANTITY,
        ),
        _amount(
            "Quantity in",
            "On a stock card: a receipt, or a return if its movement type is one of demand.",
            aliases.QUANTITY_IN,
        ),
        _text("Base unit", "The part's own unit.", aliases.BASE_UNIT),
        _text("Entry unit", "The unit of SAP's quantity in the unit of entry.", aliases.ENTRY_UNIT),
        InputColumn(
            "Unit factor",
            "factor",
            "number",
            "How many of the part's own units the line's unit holds.",
            maximum=MAX_QUANTITY,
            aliases=aliases.FACTOR,
        ),
        _text("Document", "Tells copied lines from further orders.", aliases.DOCUMENT),
        _text(
            "Document line",
            "The deliveries of one line of a document are one order.",
            aliases.DOCUMENT_LINE,
        ),
        _text("Serial number", "A document's lines for one part are one order.", aliases.SERIAL),
        _CANCELLED,
        _text(
            "Drop shipment",
            "yes: the supplier delivered straight to the customer, so the line is left out.",
            aliases.DROP_SHIPMENT,
        ),
    ),
)

RECEIPTS = InputSheet(
    "Receipts",
    "a delivery to the DC",
    (
        _item("A part number from Items."),
        InputColumn(
            "Order date",
            "order_date",
            "date",
            "The day on which the DC ordered from the supplier.",
            required=True,
            aliases=("PO date", "Purchase order date", "Ordered", "Document date"),
        ),
        InputColumn(
            "Receipt date",
            "receipt_date",
            "date",
            "The day on which the delivery came in.",
            required=True,
            aliases=("Goods receipt date", "GR date", "Received", "Posting Date", "Delivery date"),
        ),
    ),
    aliases=("Receipt", "Goods receipts"),
    export_columns=(_CANCELLED,),
)

OPEN_ORDERS = InputSheet(
    "Open orders",
    "an order that has not yet come in. With this sheet, On order is their sum",
    (
        _item("A part number from Items."),
        replace(
            _depot("The depot that ordered from the DC. Blank: the DC."),
            required=False,
            costs_row=True,
        ),
        _quantity("Units that are still to come.", *aliases.OPEN_QUANTITY),
        _date("Due date", "due_date", "The day on which they are expected.", *aliases.DUE_DATE),
        _text("Document", "The order's number, shown in the results.", aliases.PURCHASE_DOCUMENT),
    ),
    aliases=("Open order", "Open purchase orders", "Open POs"),
    export_columns=(_CANCELLED,),
)

PLANNED_DEMAND = InputSheet(
    "Planned demand",
    "known work to come, on top of the forecast. It changes no reorder point",
    (
        replace(
            _date("Date", "date", "The day on which the parts are needed.", *aliases.NEED_DATE),
            required=True,
        ),
        _item("A part number from Items."),
        replace(
            _depot("The depot where they are needed. Blank: the DC."),
            required=False,
            costs_row=True,
        ),
        _quantity("Units needed.", "Qty", "Required quantity", "Requirement quantity"),
        _comment("What the work is."),
    ),
    aliases=("Planned work",),
    export_columns=(_CANCELLED,),
)

CLASSES = InputSheet(
    "Classes",
    "a group of parts",
    (
        InputColumn(
            "Class",
            "item_class",
            "code",
            "A class that Items names.",
            required=True,
            aliases=aliases.CLASS,
        ),
        _target("The service target of these parts. Blank: as on Depots."),
        _wait("Depots"),
        _min_stock("The plan's max stock of each of these parts at the DC is at least this."),
    ),
    aliases=("Class", "Item classes"),
)

UNITS = InputSheet(
    "Units",
    "a unit other than a part's own",
    (
        InputColumn(
            "Unit",
            "unit",
            "code",
            "A unit in Demand, such as Box.",
            required=True,
            aliases=(*aliases.UNIT, "Alternative unit", "Code"),
        ),
        InputColumn(
            "Factor",
            "factor",
            "number",
            "How many of the part's own units it holds: 10 for a box of 10.",
            required=True,
            minimum=1e-6,
            aliases=aliases.FACTOR,
            maximum=MAX_QUANTITY,
        ),
        replace(_item("The part that the factor is for. Blank: any."), required=False),
    ),
    aliases=("Units of measure", "UoM", "Unit conversions"),
)

EXCLUSIONS = InputSheet(
    "Exclusions",
    "demand to leave out: the lines that fit all of its filled cells",
    (
        replace(_item("A part number from Items. Blank: any."), required=False),
        InputColumn(
            "Depot",
            "depot",
            "code",
            "A depot, or a place in Demand that is outside the network. Blank: any.",
            width=16,
            aliases=tuple(name for name in aliases.DEPOT if name != "From"),
        ),
        InputColumn(
            "From",
            "start",
            "date",
            "The first day to leave out. Blank: from the start.",
            aliases=("From date", "Date from", "Start", "Start date"),
        ),
        InputColumn(
            "To",
            "end",
            "date",
            "The last day to leave out. Blank: to the end.",
            aliases=("To date", "Date to", "Until", "End", "End date"),
        ),
        InputColumn(
            "Quantity from",
            "least_quantity",
            "number",
            "Only orders of at least this many units are left out. Blank: all orders, and the "
            "days do not count as days without demand.",
            maximum=MAX_QUANTITY,
            aliases=("Qty from", "From quantity", "Quantity", "Qty"),
        ),
        _comment("Why, for your own record."),
        _text("Column", "The header of any column of Demand, whether it is read or not.", ()),
        _text(
            "Value",
            "Only lines with this value in that column are left out. For an empty cell: (blank).",
            (),
        ),
    ),
    aliases=("Exclusion", "Exclude"),
    export_columns=(
        InputColumn("Date", "date", "date", "One day, in place of From and To.", costs_row=True),
    ),
)
EXCLUSIONS = replace(
    EXCLUSIONS,
    columns=tuple(replace(one, costs_row=one.field != "comment") for one in EXCLUSIONS.columns),
)

_SETTING = InputColumn("Setting", "setting", "text", "The setting's name.", required=True, width=34)
_VALUE = InputColumn(
    "Value", "value", "any", "Its value. Blank: the default.", required=True, width=18
)

SETTINGS_SHEET = InputSheet("Settings", "a setting", (_SETTING, _VALUE), aliases=("Setting",))

SCENARIOS = InputSheet(
    "Scenarios",
    "one change in a what-if",
    (
        InputColumn(
            "Scenario",
            "scenario",
            "code",
            "The what-if's name. Rows with the same name make one scenario.",
            required=True,
            width=30,
            aliases=("Name", "Scenario name"),
        ),
        InputColumn("Setting", "setting", "text", "The setting that it changes.", width=34),
        InputColumn("Value", "value", "any", "The setting's value in this scenario.", width=18),
    ),
    aliases=("Scenario",),
)

SHEETS = (
    *(ITEMS, DEPOTS, STOCKING, DEMAND, RECEIPTS, OPEN_ORDERS, PLANNED_DEMAND),
    *(CLASSES, UNITS, EXCLUSIONS, SETTINGS_SHEET, SCENARIOS),
)
