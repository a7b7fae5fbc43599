"""Tables of layers on Quote, laid out from descriptions of their columns.

A column that is not printed keeps its cells, names and formulas among the workings, to the right of the page.
"""

import dataclasses
import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from pricing_addin.reading.sheets.quote_cells import subject_of
from pricing_addin.reports.drawing.page import Box
from pricing_addin.reports.quote.parts import QuoteCells
from pricing_engine.rating.layer_quote import LayerQuote

Places = dict[tuple[str, str], tuple[int, int]]
"""The row and column of each cell, by its column's id and its line's label."""


@dataclass(frozen=True)
class Group:
    """Layers that add up, by their places in the programme. The names of their total start with Layer and `label`.

    The total also holds the `shared` layers, which stand once, above all the groups.
    """

    members: Sequence[int]
    title: str = "Total"
    label: str = "Total"
    shared: Sequence[int] = ()


@dataclass(frozen=True)
class Line:
    """A layer's row, or a total's. A formula finds any cell of the line, in any table, by its column's id."""

    cells: QuoteCells
    places: Places
    title: str
    label: str
    members: Sequence[int]

    @property
    def quotes(self) -> list[LayerQuote]:
        return [self.cells.priced.result.quotes[member] for member in self.members]

    @property
    def quote(self) -> LayerQuote:
        return self.quotes[0]

    def name(self, ending: str) -> str:
        return ending and f"Layer{self.label}_{ending}"

    def at(self, column_id: str) -> str:
        return self._address(column_id, self.label)

    def over(self, column_id: str) -> list[str]:
        """The ranges of a total's layers."""
        rows = [self.places[column_id, str(member + 1)] for member in self.members]
        runs = ([at for _, at in run] for _, run in itertools.groupby(enumerate(rows), lambda one: one[1][0] - one[0]))
        return [":".join(self.cells.at(column, row) for row, column in (run[0], run[-1])) for run in runs]

    def adjusted(self, column_id: str) -> str:
        """The sum of a total's figures, each with its reinstatement premiums and less its bonus."""
        pairs = zip(self.over(column_id), self.over("multiple"), strict=True)
        return "+".join(f"SUMPRODUCT({figures}*(1+{multiples}))" for figures, multiples in pairs)

    def _address(self, column_id: str, label: str) -> str:
        row, column = self.places[column_id, label]
        return self.cells.at(column, row)


@dataclass(frozen=True)
class QuoteColumn:
    """`typed` is the field that the underwriter types in it. One that `stretches` takes up the table's spare room."""

    id: str
    header: str
    cell: Callable[[Line], Box]
    total: Callable[[Line], Box] | None = None
    printed: bool = True
    span: int = 1
    left: bool = False
    stretches: bool = False
    typed: str = ""


@dataclass(frozen=True)
class Table:
    heading: str
    columns: Sequence[QuoteColumn]

    @property
    def width(self) -> int:
        return sum(column.span for column in self.columns if column.printed)

    def stretched(self, width: int) -> "Table":
        takers = itertools.cycle([column.id for column in self.columns if column.printed and column.stretches])
        extra = list(itertools.islice(takers, width - self.width))
        return Table(self.heading, [dataclasses.replace(c, span=c.span + extra.count(c.id)) for c in self.columns])


def put_tables(cells: QuoteCells, tables: Sequence[Table], groups: Sequence[Group]) -> tuple[list[int], list[Line]]:
    """Write them one under another, and give the row of each heading and the line of each total.

    The total of a programme of one layer is not printed.
    """
    page, quotes = cells.page, cells.priced.result.quotes
    places: Places = {}
    spare: list[Line] = []

    def layers(members: Sequence[int]) -> list[tuple[Line, bool]]:
        return [(Line(cells, places, quotes[n].layer.name, str(n + 1), [n]), False) for n in members]

    printed = layers(groups[0].shared)
    totals = [Line(cells, places, one.title, one.label, [*one.shared, *one.members]) for one in groups]
    for group, total in zip(groups, totals, strict=True):
        printed += layers(group.members)
        if len(quotes) > 1:
            printed.append((total, True))
        else:
            spare.append(total)
    tops = [page.row + 1 + number * (len(printed) + 3) for number in range(len(tables))]
    aside = itertools.count(cells.side + 1)
    for top, table in zip(tops, tables, strict=True):
        start = 0
        for column in table.columns:
            place = start if column.printed else next(aside)
            start += column.span * column.printed
            places |= {(column.id, line.label): (row, place) for row, (line, _) in enumerate(printed, top + 2)}
            for line in spare if column.total else ():
                places[column.id, line.label] = places[column.id, str(line.members[0] + 1)][0], next(aside)
    for top, table in zip(tops, tables, strict=True):
        page.row = top
        page.put(Box(table.heading, "heading", span=table.width))
        _put_table(cells, table, printed, spare)
    return tops, totals


def _put_table(cells: QuoteCells, table: Table, printed: Sequence[tuple[Line, bool]], spare: Sequence[Line]) -> None:
    page, shown = cells.page, [column for column in table.columns if column.printed]
    page.put(*(Box(c.header, "header", align="left" if c.left else "right", span=c.span) for c in shown))
    for line, is_total in printed:
        if not is_total and (typed := [column.typed for column in shown if column.typed]):
            cells.key(subject_of(line.title), *typed)
        for column in table.columns:
            make, place = column.total if is_total else column.cell, line.places[column.id, line.label]
            if column.printed:
                box = make(line) if make else Box(None)
                page.boxes[place] = dataclasses.replace(box, span=column.span, role="total" if is_total else box.role)
            elif make:
                page.side[place] = make(line)
        page.row += 1
    for line, column in itertools.product(spare, table.columns):
        if column.total:
            page.side[line.places[column.id, line.label]] = column.total(line)
