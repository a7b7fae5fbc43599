"""The Monte Carlo error of each figure on Quote that is simulated."""

from pricing_addin.reports.context import Priced
from pricing_addin.reports.drawing import formats
from pricing_addin.reports.drawing.page import Page
from pricing_engine.rating.layer_quote import monte_carlo_errors
from pricing_engine.rating.proportional_price import ProportionalPrice


def monte_carlo_lines(page: Page, priced: Priced) -> None:
    result = priced.result

    def shown(premium: float) -> str:
        rate = result.rate(premium)
        return formats.shown(
            *((premium, formats.money([premium])) if rate is None else (rate, formats.percent([rate])))
        )

    parts = [
        f"{quote.layer.name}, modelled pure ±{shown(errors[0])} and technical ±{shown(errors[1])}"
        for quote in result.quotes
        if (errors := monte_carlo_errors(quote, priced.settings))
    ]
    if result.proportional:
        parts.append(_of_treaty(result.proportional))
    if parts:
        page.line(
            f"Monte Carlo error, as one standard error over {result.basis.years.count:,} years: {'; '.join(parts)}."
        )


def _of_treaty(price: ProportionalPrice) -> str:
    errors = {
        "expected loss ratio": price.loss_ratio.standard_error,
        "loss participation": price.participation.standard_error,
        "commission": price.commission.standard_error,
        "profit commission": price.profit_commission.standard_error,
        "result": price.deficit.standard_error,
        **{f"loss ratio 1 in {period}": price.loss_ratio.value_at_risk_error[period] for period in (10, 100)},
        "result 1 in 100": price.deficit.value_at_risk_error[100],
    }
    simulated = ", ".join(f"{name} ±{error:.3%}" for name, error in errors.items() if error)
    exact = " and ".join(name for name in ("expected loss ratio", "result") if not errors[name])
    return ". ".join(
        filter(None, (simulated, exact and f"The treaty's {exact} {'are' if ' and ' in exact else 'is'} exact"))
    )
