"""XlsxWriter with short cuts through its inner loops, which take half of its time.

It writes the same bytes, and a test holds it to that.
"""

from functools import partial
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell_fast


class _Worksheet(xlsxwriter.worksheet.Worksheet):  # type: ignore[misc]
    def write_array_formula(self, *arguments: Any) -> None:
        """Ours use no function that spills, so none is searched for."""
        self._write_array_formula(*arguments)

    def _write_cell(self, row: int, column: int, cell: Any) -> None:
        kind, style = type(cell).__name__, cell.format
        if style is None or not style.xf_index:  # a style gets its number when it is first written
            super()._write_cell(row, column, cell)
            return
        start = f'<c r="{xl_rowcol_to_cell_fast(row, column)}" s="{style.xf_index}"'
        if kind == "Number":
            self.fh.write(f"{start}><v>{cell.number:.16G}</v></c>")
        elif kind == "String":
            self.fh.write(f'{start} t="s"><v>{cell.string}</v></c>')
        elif kind == "Blank":
            self.fh.write(f"{start}/>")
        else:
            super()._write_cell(row, column, cell)


def _write_numbers(chart: Any, values: list[Any] | None) -> None:
    """A chart's own copy of a series, which is what a previewer draws."""
    if not values or not all(value is None or type(value) is float for value in values):
        type(chart)._write_num_cache(chart, values)
        return
    points = (f'<c:pt idx="{at}"><c:v>{value}</c:v></c:pt>' for at, value in enumerate(values) if value is not None)
    chart.fh.write(f'<c:numCache><c:formatCode>General</c:formatCode><c:ptCount val="{len(values)}"/>')
    chart.fh.write(f"{''.join(points)}</c:numCache>")


class Workbook(xlsxwriter.Workbook):  # type: ignore[misc]
    worksheet_class = _Worksheet

    def add_chart(self, options: dict[str, Any]) -> Any:
        chart = super().add_chart(options)
        chart._write_num_cache = partial(_write_numbers, chart)
        return chart
