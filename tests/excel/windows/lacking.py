"""What pyOpenVBA's model lacks: charts, conditional formats, page set-up and a few members.

These objects draw nothing. They remember what is set, refuse a member that Excel's type library
does not have, and refuse a part that is switched off, such as the title of a chart without one.
"""

from pyopenvba.apps.excel import Application, Range, Workbook, Worksheet
from pyopenvba.apps.excel._autofilter import AutoFilter
from pyopenvba.apps.excel._model import RowsOf
from pyopenvba.apps.excel._tables import ListObject
from pyopenvba.interpreter._inventory import member_exists, type_known
from pyopenvba.interpreter._objects import (
    MemberSpec,
    VBACollection,
    VBAObject,
    member,
    method,
    setter,
)
from pyopenvba.interpreter._values import EMPTY, MISSING, VBAInt, error

PARTS = {
    **{name: name for name in ("ChartTitle", "AxisTitle", "Legend", "DataLabel", "TickLabels")},
    **{name: name for name in ("Font", "Interior", "ChartArea", "PlotArea", "Border")},
    "Format": "ChartFormat",
    "Line": "LineFormat",
    "Fill": "FillFormat",
    "ForeColor": "ColorFormat",
}
"""The type of each member that is an object."""
HIDDEN_MEMBERS = {("ChartTitle", "Font"), ("AxisTitle", "Font")}
"""The type library marks these as hidden, and pyOpenVBA's copy of it leaves them out."""
SWITCHES = {
    "ChartTitle": "HasTitle",
    "AxisTitle": "HasTitle",
    "Legend": "HasLegend",
    "DataLabel": "HasDataLabel",
}


class Recorder(VBAObject):
    """An object of the type `kind`. `owner` is the list that it leaves when it is deleted."""

    def __init__(self, kind, owner=None, **values):
        self.vba_type_name, self.owner, self.values = kind, owner, values

    def vba_member(self, name):
        if found := super().vba_member(name):
            return found
        kind = self.vba_type_name
        exists = member_exists(kind, name, "excel") or (kind, name) in HIDDEN_MEMBERS
        return MemberSpec(name, "property") if exists or not type_known(kind, "excel") else None

    def vba_get(self, name, args=(), named=None):
        if super().vba_member(name):
            return super().vba_get(name, args, named)
        if name in SWITCHES and not self.values.get(SWITCHES[name]):
            raise error(1004, f"This {self.vba_type_name} has no {name}.")
        if name in PARTS:
            return self.values.setdefault(name, Recorder(PARTS[name]))
        return self.values.get(name, EMPTY)

    def vba_set(self, name, value, *_, **__):
        self.values[name] = value

    @method
    def Delete(self):
        self.owner.remove(self)

    @method
    def Solid(self):
        pass

    @method
    def SetFirstPriority(self):
        self.owner.sort(key=lambda rule: rule is not self)


class Members(VBACollection):
    def __init__(self, members):
        self.members = members

    def vba_items(self):
        return list(self.members)

    def vba_lookup(self, index, items):
        if isinstance(index, str):
            names = [one.values["Name"] for one in items]
            index = names.index(index) + 1 if index in names else 0
        return super().vba_lookup(index, items)


class ChartObjects(Members):
    @method
    def Add(self, Left, Top, Width, Height):
        place = {"Left": Left, "Top": Top, "Width": Width, "Height": Height}
        name = f"Chart {len(self.members) + 1}"
        self.members.append(
            Recorder("ChartObject", self.members, Name=name, Chart=Chart(), **place)
        )
        return self.members[-1]


class Chart(Recorder):
    def __init__(self):
        super().__init__("Chart", HasLegend=True)
        self.series, self.axes = [], {}

    @method
    def SeriesCollection(self, Index=MISSING):
        every = SeriesCollection(self.series)
        return every if Index is MISSING else every.Item(Index)

    @method
    def HasAxis(self, Index1, Index2):
        return bool(self.series)

    @method
    def Axes(self, Type, AxisGroup=MISSING):
        if not self.series:
            raise error(1004, "A chart with no series has no axes.")
        return self.axes.setdefault(int(Type), Recorder("Axis"))


class SeriesCollection(Members):
    @method
    def NewSeries(self):
        self.members.append(Series("Series", self.members))
        return self.members[-1]


class Series(Recorder):
    @method
    def Points(self, Index):
        if not 1 <= Index <= self.values["Values"].vba_get("Count"):
            raise error(1004, "The series has no such point.")
        return self.values.setdefault(int(Index), Recorder("Point"))


class FormatConditions(Members):
    """The rules that were added to exactly this range."""

    @method
    def Add(self, Type, Operator=MISSING, Formula1=MISSING, Formula2=MISSING):
        rule = {"Type": Type, "Operator": Operator, "Formula1": Formula1, "Formula2": Formula2}
        self.members.append(Recorder("FormatCondition", self.members, **rule))
        return self.members[-1]

    @method
    def Delete(self):
        self.members.clear()


def _kept(owner, key, first):
    return vars(owner).setdefault("stand_ins", {}).setdefault(key, first)


class WorkbookAdditions(VBAObject):
    @member
    def Date1904(self):
        return False


class SheetAdditions(VBAObject):
    @method
    def ChartObjects(self):
        return ChartObjects(_kept(self, "charts", []))

    @member
    def PageSetup(self):
        return _kept(self, "page", Recorder("PageSetup"))


class TableAdditions(VBAObject):
    @member
    def AutoFilter(self):
        """The model keeps a table's filter as its sheet's."""
        if self.sheet.auto_filter is None:
            return Recorder("AutoFilter", FilterMode=False)
        return AutoFilter(self.sheet)


class RangeAdditions(VBAObject):
    @member
    def FormatConditions(self):
        return FormatConditions(_kept(self.sheet, self.vba_get("Address"), []))

    @setter("PageBreak")
    def _break_page(self, kind):
        _kept(self.sheet, "page breaks", {})[self.first.top] = kind


class RowsAdditions(VBAObject):
    @method
    def AutoFit(self):
        return self.target.vba_get("EntireRow").vba_get("AutoFit")


class ApplicationAdditions(VBAObject):
    @member
    def Hwnd(self):
        return VBAInt(self.hwnd, "Long")

    @method
    def MacroOptions(
        self,
        Macro,
        Description=MISSING,
        HasShortcutKey=MISSING,
        ShortcutKey=MISSING,
        Category=MISSING,
        ArgumentDescriptions=MISSING,
    ):
        pass


def _setting(name):
    def store(application, value):
        application.__dict__.setdefault("settings", {})[name] = value

    def fetch(application):
        return application.__dict__.get("settings", {}).get(name, True)

    return MemberSpec(name, "property", fetch, store)


for _name in ("Interactive", "PrintCommunication", "EnableCancelKey"):
    Application.vba_add_member(_setting(_name))

for _model, _additions in (
    (Workbook, WorkbookAdditions),
    (Worksheet, SheetAdditions),
    (ListObject, TableAdditions),
    (Range, RangeAdditions),
    (RowsOf, RowsAdditions),
    (Application, ApplicationAdditions),
):
    for _spec in _additions._vba_members.values():
        _model.vba_add_member(_spec)
