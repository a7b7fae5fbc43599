"""Summaries for the terminal."""

from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.measure import Measurement
from rich.table import Table
from rich.text import Text

from pricing_addin.reading.cells import printable
from pricing_addin.reports.context import Priced
from pricing_addin.reports.drawing import formats
from pricing_addin.reports.drawing.page import ABSENT, Column
from pricing_addin.reports.motor_context import Classed, Counted
from pricing_addin.reports.quote.proportional import ranges_in_words
from pricing_addin.reports.quote.sheet import basis_in_words
from pricing_addin.reports.sheets.classes import premium_columns
from pricing_addin.reports.sheets.count_fits import fit_columns
from pricing_engine.laws.text import law_text
from pricing_engine.notes import Note


def say(text: str, style: str = "") -> None:
    """Print one line exactly as it is, so that users' text is never taken for markup."""
    Console().print(Text(printable(text), style), soft_wrap=True)


def print_table(columns: Sequence[Column]) -> None:
    table = Table(box=box.SIMPLE_HEAD)
    cells = []
    for position, column in enumerate(columns):
        table.add_column(Text(printable(column.header)), justify="right" if position else "left")
        look = column.number_format if isinstance(column.number_format, str) else column.number_format(column.values)
        texts = (formats.shown(v, look) if isinstance(v, int | float) else str(v or ABSENT) for v in column.values)
        cells.append([Text(printable(text)) for text in texts])
    for row in zip(*cells, strict=True):
        table.add_row(*row)
    # A narrow terminal wraps the lines, which is better than cutting a figure short.
    console = Console()
    console.width = Measurement.get(console, console.options.update_width(10_000), table).maximum
    console.print(table)


def print_notes(notes: Iterable[Note]) -> None:
    for note in notes:
        is_unsaid = note.effect in ("too low", "too high") and note.effect not in note.message
        way = f" The price may be {note.effect}." if is_unsaid else ""
        say(
            *(
                (f"Warning: {note.message}{way}", "yellow")
                if note.level == "warning"
                else (f"Note: {note.message}", "dim")
            )
        )


def print_price(priced: Priced) -> None:
    result, quotes = priced.result, priced.result.quotes
    say(priced.subject, "bold")
    say(basis_in_words(priced))
    premiums: dict[str, Sequence[float | None]] = {
        priced.burning_name: [None if quote.past is None else quote.past.premium for quote in quotes],
        "Selected" if result.basis.rated else "Pure": [
            quote.selected_premium if result.basis.rated else quote.price.pure_premium for quote in quotes
        ],
        "Technical": [quote.technical_premium for quote in quotes],
    }
    names = Column("Layer", [quote.layer.name for quote in quotes])
    columns = [priced.prices(f"{name} {'rate' if priced.epi else 'premium'}", v) for name, v in premiums.items()]
    if priced.epi is not None:
        columns.append(
            Column(priced.in_money("Technical premium"), [q.technical_premium for q in quotes], formats.money)
        )
    if any(quote.swing for quote in quotes):
        columns.append(priced.prices("Swing rate", [quote.swing.expected if quote.swing else None for quote in quotes]))
    if quotes:
        print_table([names, *columns])
    if result.basis.rated:
        print_table([names, *priced.sources_of_price()])
    if result.has_options:
        _print_options(priced)
    if not result.basis.rated and any(quote.interval or quote.bayes for quote in quotes):
        print_table([names, *priced.uncertainty()])
    if (price := result.proportional) is not None:
        ratios = {
            "Loss ratio": price.loss_ratio.mean,
            "Commission": price.commission.mean,
            "Profit commission": price.profit_commission.mean,
            "Result": -price.deficit.mean,
        }
        lead = [
            Column("Treaty", [price.terms.type]),
            Column(priced.in_money("Ceded premium"), [price.premium], formats.money),
        ]
        print_table([*lead, *(Column(header, [ratio], formats.PERCENT) for header, ratio in ratios.items())])
        if ranges := ranges_in_words(price):
            say(ranges)
    print_notes(priced.notes)


def _print_options(priced: Priced) -> None:
    quotes, options = priced.result.quotes, priced.result.options
    nets = [option.outcomes.net.aggregate if option.outcomes else None for option in options]
    premiums = [sum(quotes[member].technical_premium for member in option.members) for option in options]
    print_table(
        [
            Column("Option", [option.name for option in options]),
            priced.prices(f"Technical {'rate' if priced.epi else 'premium'}", premiums),
            Column(priced.in_money("Cedant's net loss"), [net.mean if net else None for net in nets], formats.money),
            Column("1 in 200", [net.value_at_risk.get(200) if net else None for net in nets], formats.money),
        ]
    )


def print_classes(report: Classed) -> None:
    say(report.subject, "bold")
    print_table(premium_columns(report))
    print_notes(report.notes)


def print_counts(report: Counted) -> None:
    say(report.subject, "bold")
    print_table(fit_columns(report))
    for name, fit in report.study.fits.items():
        say(f"{name}: {law_text(fit.law, 6)}")
    say(report.verdict, "bold")
    print_notes(report.notes)
