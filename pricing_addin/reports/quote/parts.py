"""What the parts of the Quote sheet share: cell addresses, and the cells that the underwriter types in."""

from dataclasses import dataclass, field

from pricing_addin.reading.cells import column_letters
from pricing_addin.reading.sheets.quote_cells import HEADERS, row_key
from pricing_addin.reports.context import Priced
from pricing_addin.reports.drawing.page import Box, Entry, Page


@dataclass
class QuoteCells:
    """`epi` and `loadings` are addresses. Without an EPI, `epi` is 1 and the rates are amounts."""

    page: Page
    priced: Priced
    epi: str = "1"
    loadings: dict[str, str] = field(default_factory=dict)

    @property
    def side(self) -> int:
        """The column of the keys. The figures that are named but not printed follow it."""
        return len(self.page.widths) + 8

    def at(self, column: int, row: int | None = None) -> str:
        """By default in the row being written."""
        return f"${column_letters(column)}${1 + (self.page.row if row is None else row)}"

    def typed(
        self, column: int, field_id: str, value: float | None, name: str = "", span: int = 1, look: str = "0.0#%"
    ) -> Box:
        bounds = {"share": (1e-9, 1.0), "safety_loading": (0.0, 5.0), "brokerage": (0.0, 0.99), "expenses": (0.0, 0.99)}
        row, tip = self.page.row, "Type a rate such as 5%. The quote follows it, and a new run keeps it."
        self.page.entries.append(
            Entry(column, row, row, look, HEADERS[field_id], tip, bounds=bounds.get(field_id, (0.0, 1.0)))
        )
        return Box(value, "input", look, "right", span, name)

    def key(self, subject: str, *field_ids: str) -> None:
        """Record, beside the row being written, what the input sheets gave for its typed cells."""
        inputs = self.priced.inputs
        given = {name: inputs.given[subject][name] for name in field_ids}
        self.page.side[self.page.row, self.side] = Box(row_key(subject, given, inputs.covers.get(subject)), "help")


def header_row(page: Page, *headers: str | tuple[str, int], left: tuple[int, ...] = (0,)) -> None:
    spans = [(header, 1) if isinstance(header, str) else header for header in headers]
    page.put(
        *(
            Box(text, "header", align="left" if n in left else "right", span=span)
            for n, (text, span) in enumerate(spans)
        )
    )
