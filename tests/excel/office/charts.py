"""Charts of the UNO engine, with the few COM members that `planner.excel.live.native` uses."""

from functools import cached_property
from types import SimpleNamespace

from tests.excel.office import mac
from tests.excel.office.calls import Collection, counted
from tests.excel.office.cells import colour
from tests.excel.office.process import import_uno, struct

DIAGRAMS = {"column": "Bar", "bar": "Bar", "line": "Line", "xy": "XY"}


def add_chart(sheet, left, top, width, height, name=None, **_):
    x, y, w, h = (round(points * 2540 / 72) for points in (left, top, width, height))
    box = struct("awt.Rectangle", X=x, Y=y, Width=w, Height=h)
    key = f"{name} on {sheet.name}"  # LibreOffice wants a name that is unique in the workbook
    sheet.uno.Charts.addNewByName(key, box, (sheet.range("A1:A2").uno.RangeAddress,), False, False)
    return Chart(sheet, key)


@counted
class Chart:
    def __init__(self, sheet, key):
        self._sheet, self._key, self.calls, self._new = sheet, key, sheet.calls, []

    name = property(lambda self: self._key.split(" on ")[0])
    api = property(lambda self: [mac.api(self.book, one) for one in (SimpleNamespace(), self)])
    book = property(lambda self: self._sheet.book)
    series = property(lambda self: Collection(lambda: self._new))
    legend = property(lambda self: Legend(self))
    category_axis = property(lambda self: Axis(self, "X"))
    value_axis = property(lambda self: Axis(self, "Y"))

    @cached_property
    def model(self):
        return self._sheet.uno.Charts[self._key].EmbeddedObject

    ChartTitle = Font = property(lambda self: self)
    Size = property(None, lambda self, points: setattr(self.model.Title, "CharHeight", points))

    def SeriesCollection(self):
        return self

    def NewSeries(self):
        self._new.append(Series(self, len(self._new)))
        return self._new[-1]

    def delete(self):
        self._sheet.uno.Charts.removeByName(self._key)

    @property
    def title(self):
        return self.model.Title.String

    @title.setter
    def title(self, text):
        self.model.HasMainTitle = True
        self.model.Title.String = text

    @property
    def chart_type(self):
        return self.model.Diagram.DiagramType

    @chart_type.setter
    def chart_type(self, kind):
        """LibreOffice needs the kind of chart first, so the series are drawn here."""
        model, family = self.model, kind.split("_")[0]
        model.Diagram = model.createInstance(f"com.sun.star.chart.{DIAGRAMS[family]}Diagram")
        diagram = model.Diagram
        diagram.Wall.FillColor = 0xFFFFFF
        if family == "bar":
            diagram.Vertical = True
        system = model.FirstDiagram.CoordinateSystems[0]
        drawn = [self._draw(series, family == "xy") for series in self._new]
        system.ChartTypes[0].setDataSeries(tuple(drawn))
        if family == "xy":
            diagram.Lines, diagram.SymbolType = kind != "xy_scatter", -3
            return
        axis = system.getAxisByDimension(0, 0)
        scale = axis.ScaleData
        scale.Categories, scale.AutoDateAxis = (
            self._numbers(self._new[0].XValues, "categories"),
            False,
        )
        axis.ScaleData = scale

    def _draw(self, series, with_x):
        """Each range gets its role. Given ranges alone, LibreOffice takes the leftmost for x."""
        drawn, y = self.book.create("chart2.DataSeries"), self._numbers(series.Values, "values-y")
        y.Label = self._sequence(series.Values(0, 1), "label")
        drawn.LineWidth = 70
        drawn.setData((self._numbers(series.XValues, "values-x"), y) if with_x else (y,))
        return drawn

    def _numbers(self, cells, role):
        labelled = self.book.create("chart2.data.LabeledDataSequence")
        labelled.Values = self._sequence(cells, role)
        return labelled

    def _sequence(self, cells, role):
        provider = self.model.DataProvider
        sequence = provider.createDataSequenceByRangeRepresentation(cells.uno.AbsoluteName)
        sequence.Role = role
        return sequence

    def drawn(self):
        """LibreOffice's own series."""
        system = self.model.FirstDiagram.CoordinateSystems[0]
        return system.ChartTypes[0].DataSeries

    def axes(self):
        """The title and the numbers along each axis of a scatter chart: across, and then up."""
        diagram, sequences = self.model.Diagram, self.drawn()[0].DataSequences
        numbers = {one.Values.Role: list(one.Values.Data) for one in sequences}
        across, up = diagram.XAxisTitle.String, diagram.YAxisTitle.String
        return (across, numbers["values-x"]), (up, numbers["values-y"])

    def plotted(self):
        """The numbers that each series shows, by its name."""
        last = (series.DataSequences[-1] for series in self.drawn())
        return {one.Label.Data[0]: list(one.Values.Data) for one in last}


@counted
class Series:
    def __init__(self, chart, index):
        self._chart, self._index, self.calls = chart, index, chart.calls

    api = property(lambda self: mac.api(self._chart.book, self))

    def Points(self, number):
        return Point(self._chart.drawn()[self._index].getDataPointByIndex(number - 1), self._chart)

    def set(self, **values):
        given = {name: value for name, value in values.items() if type(value) is not object}
        series = self._chart.drawn()[self._index]
        for name in ("fill_color", "line_color", "marker_background_color"):
            if isinstance(given.get(name), tuple):
                series.Color = colour(given[name])
        if isinstance(given.get("fill_color"), tuple):
            series.BorderColor = series.Color
        if given.get("chart_type") == "xy_scatter":
            series.LineStyle = import_uno().Enum("com.sun.star.drawing.LineStyle", "NONE")
        if isinstance(given.get("marker_size"), int):
            symbol, size = series.Symbol, given["marker_size"] * 35
            symbol.Style = import_uno().Enum("com.sun.star.chart2.SymbolStyle", "STANDARD")
            symbol.StandardSymbol, symbol.Size = 8, struct("awt.Size", Width=size, Height=size)
            series.Symbol = symbol


class Point:
    def __init__(self, uno, chart):
        self._uno, self._chart, self.DataLabel = uno, chart, self

    def _set_text(self, text):
        field = self._chart._sheet.book.create("chart2.DataPointCustomLabelField")
        field.String = text
        self._uno.Label = struct("chart2.DataPointLabel", ShowNumber=True)
        self._uno.CustomLabelFields = (field,)

    Text = property(None, _set_text)


class Legend:
    def __init__(self, chart):
        self._model = chart.model

    def _place(self, side):
        self._model.Legend.FillColor = self._model.Legend.LineColor = 0xFFFFFF
        position = import_uno().Enum("com.sun.star.chart.ChartLegendPosition", side.upper())
        self._model.Legend.Alignment = position

    visible = property(None, lambda self, on: setattr(self._model, "HasLegend", on))
    position = property(None, _place)


class Axis:
    def __init__(self, chart, letter):
        self._diagram, self._letter = chart.model.Diagram, letter
        self.api = mac.api(chart.book, self)

    def set(self, title=None, reverse_order=None, maximum_scale=None, number_format=None, **more):
        if isinstance(title, str):
            setattr(self._diagram, f"Has{self._letter}AxisTitle", True)
            getattr(self._diagram, f"{self._letter}AxisTitle").String = title
        axis = getattr(self._diagram, f"{self._letter}Axis")
        if isinstance(maximum_scale, int | float):
            axis.Max = maximum_scale
        for name, member in (("minimum_scale", "Min"), ("major_unit", "StepMain")):
            if isinstance(more.get(name), int | float):
                setattr(axis, member, more[name])
        if isinstance(number_format, str):
            axis.LinkNumberFormatToSource, axis.NumberFormat = False, 3  # the built-in #,##0
        if reverse_order is True:
            axis.ReverseDirection = True

    def _place_labels(self, position):
        assert position == -4134  # xlTickLabelPositionLow
        place = import_uno().Enum("com.sun.star.chart.ChartAxisLabelPosition", "OUTSIDE_START")
        getattr(self._diagram, f"{self._letter}Axis").LabelPosition = place

    TickLabelPosition = property(None, _place_labels)
    title = property(None, lambda self, text: self.set(title=text))
    reverse_order = property(None, lambda self, on: self.set(reverse_order=on))
