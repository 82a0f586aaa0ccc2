"""The version of the program, and of the workbooks it writes."""

__version__ = "1.1.0"

FORMAT_VERSION = 1
"""Goes up when stored sheets change in a way that needs a migration."""
