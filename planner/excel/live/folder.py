"""The folder of the open workbook. On OneDrive and SharePoint, Excel gives only a web address."""

import os
from collections.abc import Mapping
from pathlib import Path
from urllib.parse import unquote

import xlwings as xw
from xlwings.utils import get_url_to_mount

from planner.excel.live import native
from planner.problems import PlannerError


def local_folder(book: xw.Book) -> Path | None:
    """None if the workbook was never saved, or is on the web and not synced to this computer."""
    if not native.ON_MAC and "://" in (address := book.api.FullName):
        synced = synced_copy(address, get_url_to_mount())
        if synced:
            return synced.parent
    try:
        path = Path(book.fullname)  # for a web address, this may search a whole library
    except Exception:
        return None
    return path.parent if path.is_absolute() else None


def synced_copy(address: str, folders: Mapping[str, str]) -> Path | None:
    """The local file of a web address. `folders` has each synced library's folder, by its address.

    A user may sync just one subfolder of a library, and the local path then lacks the first parts.
    """
    for library, folder in folders.items():
        library = unquote(library).rstrip("/") + "/"
        if unquote(address).lower().startswith(library.lower()):
            parts = unquote(address)[len(library) :].split("/")
            for skipped in range(len(parts)):
                is_that_folder = not skipped or Path(folder).name.endswith(parts[skipped - 1])
                if is_that_folder and (file := Path(folder, *parts[skipped:])).is_file():
                    return file
    return None


class BookFolder(os.PathLike[str]):
    """The workbook's folder as a path that is looked for only when it is used."""

    def __init__(self, book: xw.Book) -> None:
        self._book = book

    def __fspath__(self) -> str:
        if folder := local_folder(self._book):
            return str(folder)
        raise PlannerError(
            "This workbook is not in a folder on this computer: give the full path in the setting "
            "Demand file."
        )
