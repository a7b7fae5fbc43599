"""Native charts, drawn with XlsxWriter from data on the chart's own sheet."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from pricing_addin.reading.cells import Cell
from pricing_addin.reports.drawing import formats
from pricing_addin.reports.drawing.charts import GREY, MARK, NAVY, Axis, Chart, Series
from pricing_engine.arrays import Floats, floats

Store = Callable[[str, Sequence[Cell]], list[Any]]
"""Writes a headed column of chart data, and returns the range of its values."""

_COLUMNS = ("bars", "gap", "whisker")
_FONT = {"name": "Calibri", "size": 9, "color": "#404850"}


def _as_text(title: str) -> str:
    """XlsxWriter takes a title with Sheet!A1 in it for a reference, unless a space of no width breaks that up."""
    return title.replace("!", "!\u200b")


def _bounds(axis: Axis, values: Floats) -> tuple[float, float, float]:
    """Round ends, and the step between labels, which on a log axis is a factor."""
    values = values[np.isfinite(values) & ((values > 0) | (not axis.log))]
    values = values if values.size else np.ones(1)
    low = float(values.min()) if axis.low is None else axis.low
    high = float(values.max()) if axis.high is None else axis.high
    if axis.log:
        powers = range(math.floor(math.log10(low)) - 1, math.ceil(math.log10(high)) + 2)
        # A short span goes up by doubling, or the data would sit in a corner with two labels.
        factor, starts = (2, (1, 2, 5)) if high < 20 * low else (10, (1,))
        bottom = max(end for power in powers for start in starts if (end := start * 10.0**power) <= low * (1 + 1e-9))
        return bottom, bottom * factor ** max(math.ceil(math.log(high / bottom, factor) - 1e-9), 1), factor
    rough = (high - low or abs(high) or 1.0) / 5
    unit = 10.0 ** math.floor(math.log10(rough))
    step = unit * next(multiple for multiple in (1, 2, 5, 10) if multiple * unit >= rough * (1 - 1e-9))
    first = math.floor(low / step + 1e-9)
    return step * first, step * max(math.ceil(high / step - 1e-9), first + 1), step


def _axis(axis: Axis, values: Floats | None) -> dict[str, Any]:
    options: dict[str, Any] = {
        "name": _as_text(axis.title),
        "name_font": {**_FONT, "bold": False},
        "num_font": _FONT,
        "line": {"color": "#B8C0C8"},
        "label_position": "low",
        "major_gridlines": {"visible": values is not None, "line": {"color": "#E6EAEE", "width": 0.5}},
    }
    if values is not None:
        low, high, step = _bounds(axis, values)
        finest = low if axis.log else step
        decimals = max(0, -math.floor(math.log10(finest) + 1e-9))
        plain = (
            '#,##0,,"m";-#,##0,,"m";0'
            if finest >= 1e6
            else formats.WHOLE
            if not decimals
            else f"{formats.WHOLE}.{'0' * decimals}"
        )
        if axis.number_format == "%":
            plain = "0%" if decimals <= 2 else f"0.{'0' * (decimals - 2)}%"
        elif axis.log and decimals:
            plain = "General"
        elif axis.log and step == 10:
            plain = '[>=1000000]#,##0,,"m";#,##0'
        options |= {
            "min": low,
            "max": high,
            "num_format": plain if axis.number_format in (None, "%") else axis.number_format,
        }
        options |= {"major_unit": step, "log_base": step if axis.log else None}
    return options


def _look(series: Series) -> dict[str, Any]:
    colour = {"color": series.colour}
    if series.look == "bars":
        return {"fill": colour, "border": {"none": True}, "gap": 60}
    if series.look in ("gap", "whisker"):
        # An error bar of 100% runs down the whole of an invisible column, and needs no range of its own.
        whisker = {"type": "percentage", "value": 100, "direction": "minus", "end_style": 0, "line": colour}
        bars = {"y_error_bars": whisker} if series.look == "whisker" else {}
        return {"fill": {"none": True}, "border": {"none": True}, "gap": 60, **bars}
    if series.look == "points":
        return {
            "line": {"none": True},
            "marker": {"type": "circle", "size": 3 if series.x is not None else 6, "fill": colour, "border": colour},
        }
    if series.look == "level":
        return {"line": {"none": True}, "marker": {"type": "long_dash", "size": 14, "fill": colour, "border": colour}}
    dashed = series.look == "dashed"
    line = {**colour, "width": 1 if dashed else 1.75, "dash_type": "dash" if dashed else "solid"}
    return {"line": line, "marker": {"type": "none"}}


def _cells(values: Floats, log: bool) -> list[Cell]:
    """A value that cannot be drawn is left blank."""
    return [v if math.isfinite(v) and (v > 0 or not log) else None for v in values.tolist()]


def build_chart(book: Any, chart: Chart, store: Store) -> Any:
    everything = list(chart.series)
    y_axis = _axis(chart.y, np.concatenate([floats(series.y) for series in everything]))
    if chart.categories is None:
        if chart.mark:
            ends = [y_axis["min"], y_axis["max"]]
            everything.append(Series(chart.mark[0], ends, [chart.mark[1]] * 2, "dashed", MARK))
        drawn = lines = book.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
        x_axis = _axis(chart.x, np.concatenate([floats(series.x) for series in everything if series.x is not None]))
        x_axis["crossing"], y_axis["crossing"] = "min", "min"
    else:
        drawn = lines = book.add_chart({"type": "line"})
        if any(series.look in _COLUMNS for series in everything):
            drawn = book.add_chart({"type": "column", **({"subtype": "stacked"} if chart.stacked else {})})
        x_axis, labels = _axis(chart.x, None), store(chart.x.title, chart.categories)
        if chart.y.log:  # or the columns would hang from 1
            x_axis["crossing"], y_axis["crossing"] = "min", "min"

    stored: dict[int, dict[str, Any]] = {}  # series that share their x values share a column
    for series in everything:
        if series.x is not None and id(series.x) not in stored:
            x = _cells(floats(series.x), chart.x.log)
            stored[id(series.x)] = {"categories": store(chart.x.title, x), "categories_data": x}
        across = {"categories": labels} if series.x is None else stored[id(series.x)]
        y = _cells(floats(series.y), chart.y.log)
        values = store(series.name, y)
        # The name is read from its cell, so that text which looks like a formula stays text.
        name = [values[0], values[1] - 1, values[2]]
        target = drawn if series.look in _COLUMNS else lines
        target.add_series({"name": name, **across, "values": values, "values_data": y, **_look(series)})
    if lines is not drawn and lines.series:
        drawn.combine(lines)

    hidden = [position for position, series in enumerate(everything) if not series.in_legend]
    legend = {"position": "bottom", "font": _FONT, "delete_series": hidden}
    drawn.set_legend(legend if len(everything) - len(hidden) > 1 else {"none": True})
    drawn.set_title({"name": _as_text(chart.title), "name_font": {**_FONT, "size": 11, "bold": True, "color": NAVY}})
    drawn.set_x_axis(x_axis)
    drawn.set_y_axis(y_axis)
    drawn.set_chartarea({"border": {"color": GREY, "width": 0.25, "transparency": 60}})
    drawn.show_hidden_data()
    return drawn
