"""Headers that ERP systems and planners use. In each list, an earlier name wins over a later."""

ITEM = (
    *("Item No.", "Item number", "Item code", "Item ID", "Item ref", "Item ref no"),
    *("Material", "Material number", "Material no", "Material code", "MATNR"),
    *("Part number", "Part no", "Part code", "SKU", "Stock code", "Internal reference"),
    *("Product code", "Product number", "Product no", "Product ID", "Article number"),
    *("Article no", "Part", "Product", "Article", "Product variant", "Row labels"),
)
DEPOT = (
    *("Depot code", "Plant", "Plnt", "WERKS", "Location Code", "Warehouse code", "Warehouse"),
    *("Branch code", "Branch", "From", "Source location", "Site", "Location", "Store"),
)
DATE = (
    *("Order date", "Demand date", "Posting Date", "Pstng Date", "BUDAT", "Transaction date"),
    *("Movement date", "Issue date", "Document date", "Invoice date", "Month", "Period"),
)
QUANTITY = (
    *("Qty", "Qty in Un. of Entry", "Qty in unit of entry", "Quantity in UnE", "MENGE"),
    *("Quantity ordered", "Qty ordered", "Order quantity", "Order qty", "Quantity done"),
    *("Qty done", "Done", "Demand", "Units"),
)
MOVEMENT_TYPE = (
    *("MvT", "BWART", "Mvmt type", "Entry Type", "Transaction type", "Operation type"),
    *("Movement", "To", "Destination location"),
)
DESCRIPTION = ("Material description", "Item description", "Part description", "Item name", "Name")
PRICE = (
    *("Unit cost", "Standard price", "Standard cost", "Moving average price", "Cost price"),
    *("Cost", "Unit price"),
)
SUPPLIER_LEAD_TIME = (
    *("Contractual lead time", "Supplier lead time", "Vendor lead time", "Planned delivery time"),
    *("Planned deliv. time", "Lead Time Calculation", "Delivery lead time"),
)
ORDER_QUANTITY = ("Order qty", "Reorder quantity", "Reorder qty", "Lot size", "Fixed lot size")
REORDER_POINT = ("Reorder point", "Current ROP", "ROP")
ON_HAND = ("Stock on hand", "Quantity on hand", "Qty on hand", "Unrestricted", "Inventory")
