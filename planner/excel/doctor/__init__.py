"""Finds out why buttons or cell formulas would not work, and mends a workbook."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Finding:
    """What was seen. With a `remedy`, it is a fault."""

    text: str
    remedy: str = ""

    def lines(self) -> str:
        return f"FAULT {self.text}\n      {self.remedy}" if self.remedy else f"ok    {self.text}"
