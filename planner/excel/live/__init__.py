"""Reading and writing a workbook that is open in Excel. Rows and columns count from 1."""
