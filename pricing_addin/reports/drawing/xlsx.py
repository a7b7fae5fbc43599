"""The one renderer: pages to the bytes of an .xlsx file."""

import datetime
import io
import itertools
import math
from collections.abc import Sequence
from typing import Any

from xlsxwriter.utility import quote_sheetname, xl_rowcol_to_cell

from pricing_addin.reading.cells import Cell
from pricing_addin.reports.drawing import formats, text_size
from pricing_addin.reports.drawing.charts import NAVY
from pricing_addin.reports.drawing.long_rows import with_long_rows
from pricing_addin.reports.drawing.looks import FLUSH, LINE, LINE_PIXELS, ROLES, indent_of, type_size
from pricing_addin.reports.drawing.page import CHART_ROWS, Box, LongRows, Page
from pricing_addin.reports.drawing.quick_writer import Workbook
from pricing_addin.reports.drawing.widths import fitted_widths, pixels
from pricing_addin.reports.drawing.xlsx_charts import build_chart
from pricing_addin.saving.marks import OUTPUT_PROPERTY, SEALED_PROPERTY, sealed

_GAP = 7.5  # an empty row, on a sheet that must fit one page
_INDENT = 16  # pixels between a table and the chart beside it
_EDGE = 2  # Calc may not copy a chart whose border touches the sheet's edge
_MOAT = 80  # an empty column, wide enough to keep the workings beyond it off the screen
_LAST_ROW = 1_048_575
_PRINT_WIDTH, _PRINT_HEIGHT = 520, 750  # points of an A4 page inside its margins


class _Exact(float):
    """XlsxWriter keeps 16 digits of a number, and a workbook only prices again exactly with all 17."""

    def __format__(self, spec: str) -> str:
        return float.__repr__(self).removesuffix(".0").upper()


def render(pages: Sequence[Page], is_output: bool) -> bytes:
    """`is_output` marks the file as one that a later run may replace."""
    stream = io.BytesIO()
    book = Workbook(stream, {"in_memory": True})
    book.set_properties({"created": datetime.datetime(2026, 1, 1), "author": "pricing-addin"})
    if is_output:
        book.set_custom_property(OUTPUT_PROPERTY, True)
        book.set_custom_property(SEALED_PROPERTY, True)
    sheets = draw(book, pages)
    book.close()
    long = {at: (rows, sheet.style_numbers(rows)) for at, sheet in enumerate(sheets) if (rows := sheet.page.long_rows)}
    made = with_long_rows(stream.getvalue(), long) if long else stream.getvalue()
    return sealed(made) if is_output else made


def draw(book: Any, pages: Sequence[Page]) -> list["_Sheet"]:
    styles: dict[tuple[str, str, str, bool], Any] = {}
    sheets = []
    for page in pages:
        sheets.append(_Sheet(book, page, styles))
        sheets[-1].draw()
    return sheets


class _Sheet:
    def __init__(self, book: Any, page: Page, styles: dict[tuple[str, str, str, bool], Any]) -> None:
        self.book, self.page, self.styles = book, page, styles
        self.sheet = book.add_worksheet(page.name)
        self.widths = fitted_widths(page)
        self.heights: dict[int, float] = {}
        self.column_styles: dict[int, Any] = {}
        self.data_column = len(self.widths) + 1 + max((len(boxes) + 1 for boxes in page.margin), default=0)
        self.data_column = max([self.data_column, *(column + 2 for _, column in page.side)])

    def draw(self) -> None:
        page, sheet = self.page, self.sheet
        sheet.hide_gridlines(2)
        sheet.set_default_row(LINE)
        sheet.set_tab_color("#E0B84C" if page.is_input else NAVY)
        for column, width in enumerate(self.widths):
            sheet.set_column(column, column, width)
        if page.margin:
            sheet.set_column(len(self.widths), len(self.widths), _MOAT)
        for (row, column), box in page.boxes.items():
            self._box(row, column, box)
        if page.one_page and not page.is_input:
            self.heights |= dict.fromkeys(set(range(page.row)) - {row for row, _ in page.boxes}, _GAP)
        for row, height in self.heights.items():
            sheet.set_row(row, height)
        for row, boxes in enumerate(page.margin):
            for column, box in enumerate(boxes, len(self.widths) + 1):
                self._fill(row, column, box, self._style(box.role))
        for (row, column), box in page.side.items():
            self._fill(row, column, box, self._style("help"))
        self._entries()
        self._fold()
        self._charts()
        if page.frozen_rows:
            sheet.freeze_panes(page.frozen_rows, 0)
        self._print_setup()

    def style_numbers(self, rows: LongRows) -> dict[int, int]:
        """Those of the boxes above. They are known once the book is closed."""
        boxes = {column: self.page.boxes[rows.first - 1, column] for column in rows.columns}
        return {column: self._box_style(box).xf_index for column, box in boxes.items()}

    def _box_style(self, box: Box) -> Any:
        return self._style(box.role, box.number_format, box.align, isinstance(box.value, str))

    def _style(self, role: str, number_format: str = "General", align: str = "left", wrap: bool = False) -> Any:
        key = (role, number_format, align, wrap)
        if key not in self.styles:
            options = {"num_format": number_format, "align": align, "text_wrap": wrap, "valign": "vcenter"}
            options["indent"] = int(align == "left" and role not in FLUSH)
            self.styles[key] = self.book.add_format(options | ROLES[role])
        return self.styles[key]

    def _write(self, row: int, column: int, value: Cell, style: Any) -> None:
        """Each type by its own method, so that text is never taken for a formula or a link."""
        if type(value) is float and math.isfinite(value):
            self.sheet.write_number(row, column, _Exact(value), style)
        elif isinstance(value, str) and value:
            # XlsxWriter would pass text of this form through as its own rich-text XML.
            marked_up = value.startswith("<r>") and value.endswith("</r>")
            self.sheet.write_string(row, column, value[:32_766] + " " * marked_up, style)
        elif isinstance(value, datetime.date):
            self.sheet.write_datetime(row, column, value, style)
        elif isinstance(value, int | float) and math.isinf(value):
            self.sheet.write_string(row, column, "unlimited", style)
        elif isinstance(value, int | float):
            self.sheet.write_number(row, column, _Exact(value), style)
        else:
            self.sheet.write_blank(row, column, None, style)

    def _box(self, row: int, column: int, box: Box) -> None:
        lines = 1
        if isinstance(box.value, str):
            room = sum(self.widths[column : column + box.span]) + 0.7 * (box.span - 1) - indent_of(box)
            lines = min(text_size.lines(box.value, room / type_size(box.role)), 20)
        height = 1.5 + lines * {"signature": 30, "title": 24, "heading": 18, "help": 13.5}.get(box.role, 15)
        if height > self.heights.get(row, LINE):
            self.heights[row] = height
        style = self._box_style(box)
        if box.span > 1:
            self.sheet.merge_range(row, column, row, column + box.span - 1, "", style)
        self._fill(row, column, box, style)

    def _fill(self, row: int, column: int, box: Box, style: Any) -> None:
        if box.is_array:
            self.sheet.write_array_formula(row, column, row, column, box.formula, style, box.value)
        elif box.formula:
            stored = _Exact(box.value) if isinstance(box.value, float) else box.value
            self.sheet.write_formula(row, column, box.formula, style, stored)
        else:
            self._write(row, column, box.value, style)
        if box.name:
            self.book.define_name(
                box.name, f"={quote_sheetname(self.page.name)}!{xl_rowcol_to_cell(row, column, True, True)}"
            )

    def _entries(self) -> None:
        for entry in self.page.entries:
            if entry.last_row is None:
                style = self._style(
                    "plain", entry.number_format, "left" if entry.number_format == formats.TEXT else "right"
                )
                self.column_styles[entry.column] = style
                self.sheet.set_column(entry.column, entry.column, self.widths[entry.column], style)
            rule: dict[str, Any] = (
                {"validate": "list", "source": list(entry.choices)} if entry.choices else {"validate": "any"}
            )
            if entry.bounds:
                rule = {
                    "validate": "decimal",
                    "criteria": "between",
                    "minimum": entry.bounds[0],
                    "maximum": entry.bounds[1],
                    "error_title": entry.title,
                    "error_message": f"Type a rate from {entry.bounds[0]:.0%} to {entry.bounds[1]:.0%}.",
                }
            area = (entry.first_row, entry.column, entry.last_row or _LAST_ROW, entry.column)
            self.sheet.data_validation(*area, {**rule, "input_title": entry.title, "input_message": entry.help})

    def _fold(self) -> None:
        """The button that opens a group is on the row above it, or the column before it."""
        rows, columns = self.page.folded_rows, self.page.folded_columns
        if rows or columns:
            self.sheet.outline_settings(True, False, False)
        for row in sorted({*rows, *(row - 1 for row in rows)}):
            self.sheet.set_row(row, self.heights.get(row, LINE), None, _outline(rows, row))
        for column in sorted({*columns, *(column - 1 for column in columns)}):
            style = self.column_styles.get(column)
            self.sheet.set_column(column, column, self.widths[column], style, _outline(columns, column))

    def _store(self, header: str, values: Sequence[Cell]) -> list[Any]:
        """Chart data stands to the right of what is printed, so that a sheet can move to another workbook whole."""
        column, top = self.data_column, max(self.page.frozen_rows, 3)
        self.data_column += 1
        style = self._style("help")
        for row, value in enumerate([header, *values], top):
            self._write(row, column, value, style)
        return [self.page.name, top + 1, column, top + len(values), column]

    def _charts(self) -> None:
        first = self.data_column
        starts = sorted({0, *(column for _, column, _ in self.page.charts), len(self.widths)})
        for row, column, chart in self.page.charts:
            self._write(0, first, "Data of the charts", self._style("help"))
            drawn = build_chart(self.book, chart, self._store)
            widths = self.widths[column : starts[starts.index(column) + 1]]
            width, height, indent = min(pixels(widths), 640), CHART_ROWS * LINE_PIXELS, _EDGE
            if chart.rows:
                points = sum(self.heights.get(beside, LINE) for beside in range(row, row + chart.rows))
                width, indent = pixels(widths) - _INDENT + 6, _INDENT
                height = min(int(points * LINE_PIXELS / LINE), width)
            drawn.set_size({"width": width - 8, "height": height - 10})
            options = {"x_offset": indent, "y_offset": 6, "description": chart.title, "object_position": 2}
            self.sheet.insert_chart(row, column, drawn, options)
        if self.data_column > first:
            self.sheet.set_column(first, self.data_column - 1, 14)

    def _print_setup(self) -> None:
        page, sheet = self.page, self.sheet
        sheet.set_paper(9)
        sheet.set_margins(0.5, 0.5, 0.5, 0.7)
        sheet.fit_to_pages(1, int(page.one_page))
        if page.one_page:
            sheet.center_horizontally()
        else:
            sheet.set_footer("&L&8&A&R&8Page &P of &N")
        is_tall = page.one_page and page.row * LINE_PIXELS > pixels(self.widths)
        if page.landscape or (page.is_input and not is_tall):
            sheet.set_landscape()
        # A sheet has one row to repeat, and it heads every later page. So a long table goes last.
        if not page.one_page and (header := page.closing_header()) is not None:
            sheet.repeat_rows(header)
        if page.is_input:
            return
        sheet.print_area(0, 0, page.row - 1, len(self.widths) - 1)
        if not page.one_page:
            room = 0.97 * _PRINT_HEIGHT * max(0.75 * pixels(self.widths) / _PRINT_WIDTH, 1)
            breaks, used = [], 0.0
            for start, end in itertools.pairwise([0, *page.sections, page.row]):
                height = sum(self.heights.get(row, LINE) for row in range(start, end))
                if used + height > room and start:
                    breaks.append(start)
                    used = 0.0
                used = (used + height) % room
            sheet.set_h_pagebreaks(breaks)


def _outline(folded: dict[int, bool], at: int) -> dict[str, int]:
    """Calc takes a collapsed mark to be that of the group before it, so none is put after an open group."""
    if at in folded:
        return {"level": 1, "hidden": folded[at]}
    return {"collapsed": folded[at + 1] and folded.get(at - 1, True)}
