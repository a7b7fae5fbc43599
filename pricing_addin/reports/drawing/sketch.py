"""A page as it would be drawn, in two parts: its cells and the scales of its charts, and a digest of all the rest.

A host can turn one page into another of the same digest by writing cells and scales. That spares it from building the
charts again, which is most of the time that placing a sheet takes.
"""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal

from pricing_addin.reports.drawing.page import Page
from pricing_addin.reports.drawing.xlsx import draw

Kind = Literal["number", "text", "formula", "array"]
Scale = tuple[int, str, float, float, float]
_SCALE = ("min", "max", "major_unit")


@dataclass(frozen=True)
class Sketch:
    """A cell is its column, row, kind and content, with a formula in English Excel syntax.

    A scale is a chart's place in the order of drawing, "X" or "Y", and the two ends and the step of that linear axis.
    """

    layout: str
    cells: list[tuple[int, int, Kind, float | str]]
    scales: list[Scale]


def sketch(page: Page) -> Sketch:
    log = _Log()
    draw(_Recorder("book", log), [page])
    layout = hashlib.sha256("\n".join(log.calls).encode()).hexdigest()
    return Sketch(layout, [(*at, *held) for at, held in sorted(log.cells.items())], log.scales)


@dataclass
class _Log:
    calls: list[str] = field(default_factory=list)
    cells: dict[tuple[int, int], tuple[Kind, float | str]] = field(default_factory=dict)
    scales: list[Scale] = field(default_factory=list)
    charts: int = 0


class _Recorder:
    """Stands in for every object of XlsxWriter. Any call that it does not know counts as layout, arguments and all."""

    def __init__(self, name: str, log: _Log) -> None:
        self.name, self.log = name, log

    def __repr__(self) -> str:
        return self.name

    def __getattr__(self, method: str) -> Callable[..., "_Recorder"]:
        def call(*arguments: Any, **options: Any) -> _Recorder:
            self.log.calls.append(f"{self.name}.{method}{arguments!r}{options!r}")
            self.log.charts += method == "insert_chart"
            return _Recorder(f"#{len(self.log.calls)}", self.log)

        return call

    def _hold(self, row: int, column: int, kind: Kind, content: float | str, style: "_Recorder") -> None:
        self.log.calls.append(f"{row} {column} {kind} {style.name}")
        self.log.cells[column, row] = kind, content

    def write_number(self, row: int, column: int, value: float, style: "_Recorder") -> None:
        self._hold(row, column, "number", float(value), style)

    def write_string(self, row: int, column: int, text: str, style: "_Recorder") -> None:
        self._hold(row, column, "text", text, style)

    def write_formula(self, row: int, column: int, formula: str, style: "_Recorder", stored: object) -> None:
        self._hold(row, column, "formula", formula, style)

    def write_array_formula(
        self, row: int, column: int, last_row: int, last_column: int, formula: str, style: "_Recorder", stored: object
    ) -> None:
        self._hold(row, column, "array", formula, style)

    def add_series(self, options: dict[str, Any]) -> None:
        """A series' data is a copy of its cells."""
        self.log.calls.append(f"{self.name} {[pair for pair in options.items() if not pair[0].endswith('_data')]!r}")

    def _axis(self, which: str, options: dict[str, Any]) -> None:
        if "min" in options and not options["log_base"]:
            low, high, step = (float(options[key]) for key in _SCALE)
            self.log.scales.append((self.log.charts, which, low, high, step))
            options = options | dict.fromkeys(_SCALE)
        self.log.calls.append(f"{self.name} {which} {options!r}")

    def set_x_axis(self, options: dict[str, Any]) -> None:
        self._axis("X", options)

    def set_y_axis(self, options: dict[str, Any]) -> None:
        self._axis("Y", options)
