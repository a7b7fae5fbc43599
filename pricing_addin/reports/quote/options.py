"""The options on Quote: their totals, and what each means for the cedant, side by side."""

from pricing_addin.reports.context import Priced
from pricing_addin.reports.drawing import formats
from pricing_addin.reports.drawing.page import ABSENT, Box
from pricing_addin.reports.quote.parts import QuoteCells, header_row
from pricing_addin.reports.quote.tables import Group, Line

_PERIODS = (10, 200)


def groups_of(priced: Priced) -> list[Group]:
    """The layers that are in every option stand first, once. The first option's total has the plain names."""
    layers, options = priced.result.treaty.layers, priced.result.options
    if not priced.result.has_options:
        return [Group(range(len(layers)))]
    shared = [n for n, layer in enumerate(layers) if layer.option is None]
    return [
        Group(
            [n for n in one.members if n not in shared],
            f"{one.title}, in all",
            f"Total{number + 1 if number else ''}",
            shared,
        )
        for number, one in enumerate(options)
    ]


def options_table(cells: QuoteCells, totals: list[Line]) -> None:
    page, priced = cells.page, cells.priced
    result = priced.result
    page.heading(priced.in_money("What each option means for the cedant, for 100%"))
    headers = ["Premium", "Adjusted premium", "Expected recovery", "Expected cost", "Net loss, mean"]
    headers += [f"Net loss, 1 in {period}" for period in _PERIODS]
    span = (len(page.widths) - 1) // len(headers)
    first = len(page.widths) - span * len(headers)
    header_row(page, ("Option", first), *((header, span) for header in headers))
    look = formats.money(quote.commercial_premium for quote in result.quotes)
    for number, (option, line) in enumerate(zip(result.options, totals, strict=True), 1):
        premium = sum(quote.commercial_premium for quote in line.quotes)
        paid = sum(quote.expected_premium for quote in line.quotes)
        recovered = sum(quote.price.expected_loss for quote in line.quotes)
        net = option.outcomes.net.aggregate if option.outcomes else None
        figures = [
            ("Premium", premium, f"={line.at('premium')}"),
            ("ExpectedPremium", paid, f"={line.adjusted('premium')}"),
            ("Recovery", recovered, ""),
            ("Cost", paid - recovered, f"={cells.at(first + span)}-{cells.at(first + 2 * span)}"),
            ("Net", net.mean if net else None, ""),
            *((f"Net{period}", net.value_at_risk.get(period) if net else None, "") for period in _PERIODS),
        ]
        page.put(
            Box(option.title, span=first, name=f"Option{number}_Name"),
            *(
                Box(ABSENT if value is None else value, "body", look, "right", span, f"Option{number}_{name}", formula)
                for name, value, formula in figures
            ),
        )
    shared = any(layer.option is None for layer in result.treaty.layers)
    scope = "all its" if result.basis.totals or result.basis.history is None else "its large"
    page.line(
        "Each option's total includes the layers listed before the first option. "
        * shared
        + "Adjustments are reinstatement premiums and bonuses. The cost is the adjusted premium less the recovery. "
        f"The net loss is what the cedant keeps of {scope} losses, before premiums."
    )
