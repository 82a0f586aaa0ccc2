"""How much input is accepted. Past a limit, the input or the one item is refused at once."""

MAX_ITEMS = 200_000
MAX_DEPOTS = 500
MAX_LINES = 10_000_000
"""Lines of Demand, or of any one CSV file."""
MAX_BYTES = 2 * 1024**3
"""The size of a CSV file, or of a workbook once unpacked."""
MAX_SHEET_CELLS = 50_000_000
"""Rows times columns of one sheet, counting the empty cells between filled ones."""
MAX_TEXT_CELLS = 300_000_000
"""Rows times columns of one CSV file."""
MAX_COLUMNS = 16_384
MAX_QUANTITY = 100_000_000
MAX_DAYS = 3650
MAX_MONEY = 1e12
MAX_ORDERS_A_YEAR = 1_000_000
MAX_CODE_LENGTH = 255
FIRST_YEAR, LAST_YEAR = 1950, 2100
UNKNOWN_LEAD_TIME = 999
"""What many systems hold where the lead time is not known."""
