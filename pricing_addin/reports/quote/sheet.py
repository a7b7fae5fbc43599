"""The Quote sheet: the one page that is signed.

The underwriter's cells drive plain formulas, so the quote follows them without the add-in.
"""

import itertools

from pricing_addin import __version__
from pricing_addin.reading.sheets.quote_cells import HEADERS, LOADINGS
from pricing_addin.reading.sheets.treaty import LOADING_NAMES
from pricing_addin.reports.context import Priced
from pricing_addin.reports.drawing import formats, text_size
from pricing_addin.reports.drawing.page import Box, Page
from pricing_addin.reports.quote.columns import Columns, type_in_words
from pricing_addin.reports.quote.errors import monte_carlo_lines
from pricing_addin.reports.quote.layers import LayerTables
from pricing_addin.reports.quote.options import groups_of
from pricing_addin.reports.quote.parts import QuoteCells, header_row
from pricing_addin.reports.quote.proportional import proportional_tables
from pricing_addin.reports.quote.warnings import EFFECTS, warning_lines
from pricing_engine.notes import amount, counted, year_list

_PROPORTIONAL_COLUMNS = 16
_LANDSCAPE_ROWS = 52  # a longer quote prints larger upright


def quote_page(priced: Priced) -> Page:
    result = priced.result
    layers = LayerTables(Columns(priced)) if result.quotes else None
    columns = max(layers.width if layers else 0, _PROPORTIONAL_COLUMNS * bool(result.proportional or not layers))
    page = Page("Quote", _widths(priced, columns), one_page=True, landscape=True)
    kinds = ["Excess of loss"] * bool(result.quotes) + ([result.proportional.terms.type] if result.proportional else [])
    behind = f". The layers meet what the {result.inuring.type} leaves" if result.inuring else ""
    page.title(f"{' and '.join(kinds).capitalize()} quote", priced.subject + behind, "subtitle")
    cells = _treaty(page, priced)
    if layers:
        layers.put(cells)
    if result.proportional:
        proportional_tables(cells, result.proportional)
    monte_carlo_lines(page, priced)
    warning_lines(page, priced)
    gap = Box(None, "plain")
    page.put(
        Box("Underwriter", "signature", span=4),
        gap,
        Box("Actuary", "signature", span=4),
        gap,
        Box("Date", "signature", span=columns - 10),
    )
    settings, fingerprint = priced.settings, priced.inputs.fingerprint
    page.line(
        f"The yellow cells are the underwriter's. "
        f"pricing-addin {__version__}, seed {settings.seed}, inputs {fingerprint}."
    )
    page.landscape = page.row <= _LANDSCAPE_ROWS
    page.side[0, columns + 6] = Box("Workings of the quote. They are not printed: leave them as they are.", "help")
    texts = {
        "Cedant": settings.cedant,
        "TreatyName": settings.treaty_name,
        "Currency": settings.currency,
        "Version": __version__,
        "Seed": settings.seed,
        "Fingerprint": fingerprint,
        "Warnings": "\n".join(f"{EFFECTS[note.effect]}: {note.message}" for note in priced.price_warnings) or "None.",
    }
    for row, (name, value) in enumerate(texts.items(), 1):
        page.side[row, columns + 6] = Box(" " if value is None else value, "help", name=f"Quote_{name}")
    return page


def _widths(priced: Priced, columns: int) -> list[float]:
    """As narrow as they can be, since the print shrinks to fit. The renderer widens them for their figures."""
    names = [text_size.width(quote.layer.name) + 1.5 for quote in priced.result.quotes]
    names += [1.1 * text_size.width(group.title) + 1.5 for group in groups_of(priced)]
    first = min(max([13.0, *names, 18.0 * bool(priced.result.proportional)]), 55)
    widths = [first, *[10.0 if priced.result.quotes else 11.0] * (columns - 1)]
    if priced.result.quotes:
        widths[1] = max(10.0, *(text_size.width(type_in_words(quote.layer)) + 1.5 for quote in priced.result.quotes))
    return widths


def basis_in_words(priced: Priced) -> str:
    basis = priced.result.basis
    if basis.exposure is None:
        return _history_in_words(priced)
    profile = f"profile of {counted(basis.exposure.profile.premiums.size, 'row')}"
    return f"{_history_in_words(priced)}; a {profile}" if basis.fitted or basis.totals else f"A risk {profile}"


def _history_in_words(priced: Priced) -> str:
    basis = priced.result.basis
    if basis.history is None:
        return f"A year loss table of {counted(basis.years.count, 'year')}"
    if basis.fitted is None:
        return f"Loss ratios of {year_list(basis.history.years)}"
    tail = basis.fitted.model.tail
    source = "market" if basis.fitted.model.settings.market_law else priced.settings.tail_prior
    return (
        f"{year_list(basis.history.years)}, {counted(basis.history.losses.size, 'claim')}; "
        f"{tail.name.replace('gpd', 'GPD')} tail from the {tail.fit.exceedances:,} above {amount(tail.fit.threshold)}"
        + f", {source} prior"
        * bool(tail.rungs)
    )


def _treaty(page: Page, priced: Priced) -> QuoteCells:
    epi, cells = priced.epi, QuoteCells(page, priced)
    names = LOADING_NAMES if priced.result.quotes else LOADING_NAMES[2:]
    spans = {name: 1 + (" " in HEADERS[name]) for name in names}
    first = len(page.widths) - sum(spans.values())
    headers = [(HEADERS[name], span) for name, span in spans.items()]
    header_row(
        page,
        "Cover year",
        (priced.in_money("Net EPI" if priced.result.inuring else "EPI"), 2),
        ("Priced from", first - 3),
        *headers,
        left=(0, 2),
    )
    cells.epi = cells.at(1) if epi else "1"
    columns = dict(zip(names, itertools.accumulate(spans.values(), initial=first), strict=False))
    cells.loadings = {name: cells.at(column) for name, column in columns.items()}
    loadings = [
        cells.typed(
            column, name, getattr(priced.settings, name) or 0.0, f"Quote_{name.title().replace('_', '')}", spans[name]
        )
        for name, column in columns.items()
    ]
    cells.key(LOADINGS, *names)
    page.put(
        Box(priced.result.cover_year or "not given", "body", formats.YEAR, name="Quote_CoverYear"),
        Box(epi or "not given", "body", formats.money([epi]), "right", 2, "Quote_EPI"),
        Box(basis_in_words(priced), span=first - 3),
        *loadings,
    )
    return cells
