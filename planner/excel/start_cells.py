"""The defined names by which the buttons find their cells on the Start sheet."""

SHEET = "Start"
ITEMS = "PlannerItems"
STATUS = "PlannerStatus"
HEADLINE = "PlannerHeadline"
SHEETS = "PlannerSheets"
FORMATS = "PlannerFormats"
"""Hidden cells: each holds a number format as text, and is formatted with it."""
UNATTENDED = "PlannerUnattended"
"""In a workbook with this name, nobody sees a dialog: each question is answered with yes."""

FAILED = "Failed"
"""The first word of the status after a failure, which turns the cell red."""
