"""From Excel's call to a typed Python function, and back."""

import inspect
import sys
from collections.abc import Callable
from functools import wraps
from typing import Any

from planner.excel.formulas.arguments import ARGUMENTS, BadArgument
from planner.excel.process import clear_stale_com_caches, spare_other_excels

FORMULAS: dict[str, Callable[..., Any]] = {}
"""Every cell formula, by its name."""


def formula(function: Callable[..., Any]) -> Callable[..., Any]:
    """Make `function` a cell formula. Its parameters are named as in ARGUMENTS.

    It never raises: a fault comes back as text such as "#VALUE! target is ...", of which the VBA
    makes a real error value. No other result is a single text.
    """
    signature = inspect.signature(function)

    @wraps(function)
    def call(*args: object, **kwargs: object) -> Any:
        given = signature.bind(*args, **kwargs).arguments
        try:
            return function(**_read(signature, given))
        except BadArgument as error:
            return f"{error.code} {error}"
        except ValueError as error:
            reason = str(error).removesuffix(".")
            return f"#NUM! {reason[:1].upper()}{reason[1:]}."
        except MemoryError:
            return "#NUM! This needs more memory than there is; check the quantities."

    call.__annotations__ = {}  # xlwings would take them for converters
    FORMULAS[function.__name__] = call
    if xlwings := sys.modules.get("xlwings"):  # only its server needs these, and has imported it
        spare_other_excels()
        clear_stale_com_caches()
        xlwings.func(call, category="planner")
        for name in signature.parameters:
            xlwings.arg(name, ndim=2, err_to_str=True, doc=ARGUMENTS[name].help)(call)
    return call


def _read(signature: inspect.Signature, given: dict[str, object]) -> dict[str, Any]:
    from planner.excel.formulas.reading import read_argument

    values = {}
    for name, cells in given.items():
        value = read_argument(ARGUMENTS[name], cells)
        if value is not None and value != []:
            values[name] = value
        elif signature.parameters[name].default is inspect.Parameter.empty:
            raise BadArgument(f"{name} is blank. {ARGUMENTS[name].help}")
    return values
