"""A proportional treaty on Quote: its terms, and its past and expected results."""

from pricing_addin.reading.sheets.quote_cells import HEADERS, TREATY_SHARE
from pricing_addin.reports.drawing import formats
from pricing_addin.reports.drawing.page import ABSENT, Box, Role
from pricing_addin.reports.quote.parts import QuoteCells, header_row
from pricing_engine.contracts.proportional import Proportional
from pricing_engine.notes import amount
from pricing_engine.rating.proportional_price import ProportionalPrice


def _percent(rate: float) -> str:
    return f"{100 * rate:.4g}%"


def _terms(terms: Proportional) -> dict[str, str]:
    cover = f"{_percent(terms.cession)} of every risk"
    if terms.type == "surplus":
        cover = f"Up to {amount(terms.capacity or 0)} of each sum insured above {amount(terms.retention or 0)}"
        cover += f", for {_percent(terms.cession)} of the premium"
    commission = _percent(terms.commission or 0)
    if terms.scale is not None:
        commission = "Sliding: " + ", ".join(
            f"{_percent(c)} at a loss ratio of {_percent(r)}" for r, c in sorted(terms.scale.points)
        )
    carried = {None: "until cleared", 0: ""}.get(terms.carry_forward, f"for {terms.carry_forward} years")
    profit = f"{_percent(terms.profit_commission)}, after management expenses of {_percent(terms.management_expenses)}"
    profit += f"; losses carried forward {carried}" if carried else "; no loss carried forward"
    profit += f"; {amount(terms.loss_brought_forward)} brought forward" if terms.loss_brought_forward else ""
    upper = "up" if terms.participation_to is None else f"to {_percent(terms.participation_to)}"
    start = _percent(terms.participation_from or 0)
    participation = f"{_percent(terms.loss_participation)} of the losses from a loss ratio of {start} {upper}"
    return {
        terms.type.capitalize(): cover,
        "Commission": commission,
        "Profit commission": profit if terms.profit_commission else "none",
        "Loss participation": participation if terms.loss_participation else "none",
    }


def ranges_in_words(price: ProportionalPrice) -> str:
    ratio, result = price.loss_ratio_range, price.result_range
    if ratio is None or result is None:
        return ""
    return (
        f"The 90% range for the doubt about the fit: an expected loss ratio of {ratio.lower:.1%} to "
        f"{ratio.upper:.1%}, and an expected result of {result.lower:.1%} to {result.upper:.1%}."
    )


def proportional_tables(cells: QuoteCells, price: ProportionalPrice) -> None:
    page, at, terms = cells.page, cells.at, price.terms
    page.heading(cells.priced.in_money("Terms of the proportional treaty"))
    for label, text in _terms(terms).items():
        page.put(Box(label, "label"), Box(text, span=15))
    page.heading("Its result, as a share of the ceded premium")
    headers = (
        "Loss ratio",
        "Loss participation",
        "Commission",
        "Profit commission",
        "Brokerage and expenses",
        "Reinsurer's result",
    )
    header_row(page, ("Basis", 4), *((header, 2) for header in headers))
    costs = f"={cells.loadings['brokerage']}+{cells.loadings['expenses']}"

    def account(label: str, ratios: list[float], prefix: str, role: Role) -> None:
        names = ("LossRatio", "Participation", "Commission", "ProfitCommission")
        result = 1 - ratios[0] + ratios[1] - ratios[2] - ratios[3] - price.costs
        page.put(
            Box(label, role, span=4),
            *(
                Box(v, role, formats.PERCENT, "right", 2, f"Proportional_{prefix}{n}")
                for n, v in zip(names, ratios, strict=True)
            ),
            Box(price.costs, role, formats.PERCENT, "right", 2, formula=costs),
            Box(
                result,
                role,
                formats.PERCENT,
                "right",
                2,
                f"Proportional_{prefix}Result",
                f"=1-{at(4)}+{at(6)}-{at(8)}-{at(10)}-{at(12)}",
            ),
        )

    if (past := price.history) is not None:
        amounts = (past.losses, past.participation, past.commission, past.profit_commission)
        account("As-if history", [float(one.sum() / past.premium.sum()) for one in amounts], "Past", "body")
    expected = at(14)
    account(
        "Expected in the cover year",
        [s.mean for s in (price.loss_ratio, price.participation, price.commission, price.profit_commission)],
        "",
        "strong",
    )
    if ranges := ranges_in_words(price):
        page.line(ranges, "body")

    page.heading(cells.priced.in_money("At our share"))
    headers = (
        HEADERS["share"],
        "Our premium",
        "Our expected result",
        "Loss ratio, 1 in 10",
        "Loss ratio, 1 in 100",
        "Our result, 1 in 100",
    )
    header_row(page, ("Ceded premium for 100%", 4), *((header, 2) for header in headers))
    ours, look, bad = price.premium * terms.share, formats.money([price.premium]), price.deficit.value_at_risk[100]
    look = formats.money([ours * price.deficit.mean, ours]) if ours < 1e4 else formats.WHOLE
    cells.key(TREATY_SHARE, "share")
    page.put(
        Box(price.premium, "body", look, span=4, name="Proportional_Premium"),
        cells.typed(4, "share", terms.share, "Proportional_Share", span=2),
        Box(ours, "strong", look, "right", 2, "Proportional_OurPremium", f'={at(0)}*IF({at(4)}="",1,{at(4)})'),
        Box(-ours * price.deficit.mean, "strong", look, "right", 2, "Proportional_OurResult", f"={at(6)}*{expected}"),
        *(
            Box(price.loss_ratio.value_at_risk.get(period, ABSENT), "body", formats.PERCENT, "right", 2)
            for period in (10, 100)
        ),
        Box(-ours * bad, "body", look, "right", 2, formula=f"=-{at(6)}*({bad - price.costs!r}+{costs[1:]})"),
    )
