"""pyOpenVBA's model of Excel's objects, as pywin32 would hand them to Python."""

from datetime import UTC, datetime, timedelta
from decimal import Decimal
from types import MethodType, SimpleNamespace

from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter._inventory import member_exists
from pyopenvba.interpreter._objects import VBAObject
from pyopenvba.interpreter._values import (
    EMPTY,
    MISSING,
    NOTHING,
    NULL,
    VBAArray,
    VBADate,
    VBAErrorValue,
    VBAInt,
)

EXCEPTION, UNKNOWN_NAME, SERVER_GONE = -2147352567, -2147352570, -2147023174
ERROR_BASE = -2146828288  # 0x800A0000, to which Excel adds its own error number
MISSING_ARGUMENT = -2147352572
RANGE_INTERFACE = "{00020846-0000-0000-C000-000000000046}"
LOCAL_ZONE = timedelta(hours=1)
NEED_ARGUMENTS = {"Range", "Item", "End"}
"""pywin32 makes a method of a property that needs an argument."""


class com_error(Exception):
    """pywintypes.com_error."""

    def __init__(self, hresult, text, number=None):
        self.hresult = hresult
        self.excepinfo = number and (0, "Microsoft Excel", text, None, 0, ERROR_BASE + number)
        super().__init__(hresult, text, self.excepinfo, None)


class Dispatch:
    """win32com.client.CDispatch, for the object `target` of the Excel process `excel`."""

    def __init__(self, target, excel):
        vars(self)["_oleobj_"] = Interface(target, excel)

    def __getattr__(self, name):
        interface = self._oleobj_
        member = "Address" if name == "GetAddress" else name
        spec = interface.find(member)
        if spec and (spec.kind == "method" or (name in NEED_ARGUMENTS and spec.parameters)):
            member = spec.name
        elif member == name:
            return interface.get(name)
        return MethodType(lambda _, *args, **named: interface.get(member, args, named), self)

    def __setattr__(self, name, value):
        interface = self._oleobj_
        interface.find(name)
        interface.guarded(lambda: interface.target.vba_set(name, to_vba(value)))

    def __call__(self, *args):
        return self._oleobj_.get("Item", args)

    def __iter__(self):
        interface = self._oleobj_
        return (to_python(one, interface.excel) for one in interface.target.vba_iterate())


class Interface:
    """The IDispatch under a Dispatch."""

    def __init__(self, target, excel):
        self.target, self.excel = target, excel

    def find(self, name):
        """pywin32 reads Excel's type library, so a member must exist and be spelled as there."""
        spec = self.target.vba_member(name)
        if (
            spec.name != name
            if spec
            else not member_exists(self.target.vba_type_name, name, "excel")
        ):
            raise AttributeError(name)
        return spec

    def get(self, name, args=(), named=None):
        args = [MISSING if one is None else to_vba(one) for one in args]
        named = {key: to_vba(one) for key, one in (named or {}).items() if one is not None}
        correct = self.excel.corrections.get((self.target.vba_type_name, name))
        if correct:
            answer = self.guarded(lambda: correct(self.excel, self.target, *args, **named))
        else:
            answer = self.guarded(lambda: self.target.vba_get(name, args, named))
        return to_python(answer, self.excel)

    def guarded(self, call):
        if not self.excel.is_running:
            raise com_error(SERVER_GONE, "The RPC server is unavailable.")
        self.excel.before_call()
        try:
            return call()
        except VBARuntimeError as error:
            raise com_error(EXCEPTION, error.description, error.number) from error
        except AttributeError as error:  # xlwings would take it for a busy Excel, and try forever
            raise RuntimeError("The stand-in for Excel has a fault.") from error

    def GetIDsOfNames(self, _, name):
        if not member_exists(self.target.vba_type_name, name, "excel") or name != "HasAxis":
            raise com_error(UNKNOWN_NAME, f"{self.target.vba_type_name} has no member {name}.")
        return name

    def Invoke(self, name, _locale, _kind, returns, *args):
        """xlwings reaches only Chart.HasAxis in this way."""
        return self.get(name, args) if returns else None

    def GetTypeInfo(self):
        iid = RANGE_INTERFACE if self.target.vba_type_name == "Range" else ""
        return SimpleNamespace(GetTypeAttr=lambda: SimpleNamespace(iid=iid))


def to_python(value, excel):
    if type(value) in (str, float, bool):
        return value
    if value is EMPTY or value is NULL or value is NOTHING or value is None:
        return None
    if value is MISSING:
        return MISSING_ARGUMENT
    if isinstance(value, VBAObject):
        return Dispatch(value, excel)
    if isinstance(value, VBAArray):
        cells = tuple(to_python(one, excel) for one in value.items)
        if value.dimensions == 1:
            return cells
        height = value.bounds[0][1] - value.bounds[0][0] + 1  # VBA stores column after column
        return tuple(cells[row::height] for row in range(height))
    if isinstance(value, VBADate):
        return value.to_datetime().replace(tzinfo=UTC)
    if isinstance(value, VBAErrorValue):
        return ERROR_BASE + value.number
    return next(kind(value) for kind in (int, float, Decimal) if isinstance(value, kind))


def to_vba(value):
    if value is None:
        return EMPTY
    if isinstance(value, str | bool):
        return value
    if isinstance(value, float):
        return float(value)
    if isinstance(value, int):
        return VBAInt(value, "Long")
    if isinstance(value, datetime):  # pywin32 takes a time with no zone as local, and sends UTC
        when = value.astimezone(UTC) if value.tzinfo else value - LOCAL_ZONE
        return VBADate.from_datetime(when.replace(tzinfo=None))
    if isinstance(value, list | tuple):
        if not value or not isinstance(value[0], list | tuple):
            return VBAArray([(0, len(value) - 1)], items=list(map(to_vba, value)))
        cells = [to_vba(cell) for column in zip(*value, strict=True) for cell in column]
        return VBAArray([(1, len(value)), (1, len(value[0]))], items=cells)
    if hasattr(value, "_oleobj_"):
        return value._oleobj_.target
    raise TypeError(f"Objects of type {type(value).__name__!r} can not be converted to a VARIANT")
