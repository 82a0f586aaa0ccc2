"""Gives pywin32 the members of the COM server's objects, in a Python that a test starts.

Excel hands pywin32 its type information along with each object. Wine cannot pass that from one
process to another, so it is built here, from what `com_server.py` says of each object. From then
on pywin32 binds late, as it does with Excel: an argument that follows a skipped one is dropped.
"""

import json
import os
import sys
import tempfile

sys.coinit_flags = 0  # as in conftest.py

import pythoncom  # noqa: E402
from win32com import client  # noqa: E402

SIGNATURES = 1  # the member that `com_server.py` has for this
_DISPATCH_INTERFACE, _WIN64, _DISPATCHED_FUNCTION, _STDCALL = 4, 3, 4, 4
_library = pythoncom.CreateTypeLib2(_WIN64, os.path.join(tempfile.gettempdir(), "unsaved.tlb"))  # noqa: PTH118
_types = {}


def _type_information(signatures):
    built = _library.CreateTypeInfo(f"Type{len(_types)}", _DISPATCH_INTERFACE)
    for index, (member_id, name, kind, parameters) in enumerate(json.loads(signatures)):
        function = pythoncom.FUNCDESC()
        function.memid, function.invkind = member_id, kind
        function.funckind, function.callconv = _DISPATCHED_FUNCTION, _STDCALL
        optional = pythoncom.PARAMFLAG_FIN | pythoncom.PARAMFLAG_FOPT
        function.args = tuple((pythoncom.VT_VARIANT, optional, None) for _ in parameters)
        function.cParamsOpt = len(parameters)
        function.rettype = (pythoncom.VT_VARIANT, 0, None)
        built.AddFuncDesc(index, function)
        built.SetFuncAndParamNames(index, [name, *parameters])
    built.LayOut()
    return built.QueryInterface(pythoncom.IID_ITypeInfo)


def _wrap(target, name=None, *_, **__):
    signatures = target.Invoke(SIGNATURES, 0, pythoncom.DISPATCH_PROPERTYGET, True)
    if signatures not in _types:
        _types[signatures] = _type_information(signatures)
    return client.dynamic.Dispatch(target, name, client.CDispatch, _types[signatures])


client.__WrapDispatch = _wrap
