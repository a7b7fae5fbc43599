"""The layers on Quote: what is quoted, what each should cost, and the steps from that to its rate."""

from pricing_addin.reports.drawing.page import Box
from pricing_addin.reports.quote.chart import rates_chart
from pricing_addin.reports.quote.columns import Columns
from pricing_addin.reports.quote.options import groups_of, options_table
from pricing_addin.reports.quote.parts import QuoteCells
from pricing_addin.reports.quote.tables import Table, put_tables

_CHART_COLUMNS, _LEAST_CHART_ROWS = 6, 11


class LayerTables:
    """The first table runs across the page, and the other two have the chart beside them."""

    def __init__(self, columns: Columns) -> None:
        priced = self.priced = columns.priced
        what = "rate on EPI" if priced.epi else "premium"

        def in_unit(heading: str) -> str:
            return heading if priced.epi else priced.in_money(heading)

        self.terms = Table(priced.in_money("Terms and price"), columns.terms_and_price())
        self.beside = [
            Table(in_unit(f"The pure {what}"), columns.evidence()),
            Table(in_unit(f"From the pure to the commercial {what.removesuffix(' on EPI')}"), columns.steps()),
        ]
        self.left = max(table.width for table in self.beside)

    @property
    def width(self) -> int:
        return max(self.terms.width, self.left + _CHART_COLUMNS)

    def put(self, cells: QuoteCells) -> None:
        page, quotes = cells.page, self.priced.result.quotes
        tables = [self.terms.stretched(len(page.widths)), *(table.stretched(self.left) for table in self.beside)]
        (_, top, *_), totals = put_tables(cells, tables, groups_of(self.priced))
        doubt = " The range is the doubt about the modelled figure, not about one year's loss."
        if any(quote.exposure for quote in quotes):
            doubt = " The range is the doubt about the figure of the layer's Basis, not about one year's loss."
        key = (
            "Burning cost and pure figures are net of reinstatement premiums."
            f"{doubt * any(quote.interval for quote in quotes)} The expected loss ratio is selected over commercial."
        )
        if any(quote.layer.no_claims_bonus for quote in quotes):
            key += " Pure figures also pay for the no claims bonus."
        if any(quote.swing for quote in quotes):
            key += " A swing's commercial rate is its expected one."
        timing = self.priced.result.basis.timing
        key += f" The index clause moves limits and retentions by {timing.clause:.3f}." if timing.clause else ""
        key += f" The discount multiplies the selected figure by {timing.discount:.3f}." if timing.discount else ""
        page.put(Box(key, "help", span=self.left))
        while page.row - top < _LEAST_CHART_ROWS:
            page.put(Box(None, "plain"))
        page.charts.append((top, self.left, rates_chart(self.priced, page.row - top)))
        if self.priced.result.has_options:
            options_table(cells, totals)
