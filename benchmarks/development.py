"""Simulated long-tail cedants with a known truth, priced as listed and developed.

A cedant has eight equal years, valued at each year end. Final costs are GPD(0.4, 60) above 100, which is also the
reporting threshold. A claim is known after a delay and settled one to four years later, always by age eight. It is
first reserved at a lognormal share of its final cost, and each year closes an equal part of that gap in logs.
"""

import datetime

import numpy as np

from pricing_engine import GPD, Layer
from pricing_engine.inputs import Claim, LayerInput, LossRun, Settings, Treaty
from pricing_engine.rating.programme import ProgrammePrice, price_programme

CEDANTS, YEARS, FIRST = 100, 8, 2010
LAW = GPD(0.4, 60, 100)
LAYERS = (Layer(150, 150), Layer(500, 500))


def cedant(rng: np.random.Generator, frequency: float, development: str) -> Treaty:
    year = np.repeat(np.arange(YEARS), rng.poisson(frequency, YEARS))
    final = LAW.inverse_survival(1 - rng.random(year.size))[:, None]
    known = rng.choice(4, (year.size, 1), p=[0.55, 0.25, 0.12, 0.08])
    age = np.arange(YEARS) - year[:, None] - known
    done = np.clip(age / rng.integers(1, 5, (year.size, 1)), 0, 1)
    losses = final * rng.lognormal(-0.5, 0.5, (year.size, 1)) ** (1 - done) * (age >= 0)
    seen = losses[:, -1] > 0
    dates = tuple(datetime.date(FIRST + n, 12, 31) for n in range(YEARS))
    claims = tuple(Claim(FIRST + int(n), float(loss)) for n, loss in zip(year[seen], losses[seen, -1], strict=True))
    settings = Settings(
        valuation_date=dates[-1],
        first_year=FIRST,
        last_year=dates[-1].year,
        reporting_threshold=100,
        tail_law="predictive",
        development=development,
    )
    layers = tuple(LayerInput(terms.label, terms) for terms in LAYERS)
    return Treaty(claims, (), layers, settings, run=LossRun(dates, losses[seen], (done < 1)[seen], True))


def unfitted(price: ProgrammePrice, terms: Layer) -> float:
    """The cost of the claims that the model is fitted to, over their used exposure. Its bias is the method's."""
    history = price.basis.history
    return float(terms.cost(history.losses).sum()) / history.exposure


def main() -> None:
    print(
        "| Claims a year | Layer | Claims taken | Bias | Root mean square error | Range covers | Bayesian covers |"
        " Burning cost's bias | Bias before the fit |"
    )
    for frequency in (10, 30):
        truths = [frequency * float(LAW.layer_mean(terms.retention, terms.top)) for terms in LAYERS]
        rows = []
        for name, development in (("as listed", "none"), ("developed", "auto")):
            treaties = (cedant(np.random.default_rng([frequency, n]), frequency, development) for n in range(CEDANTS))
            priced = [price_programme(treaty, simulate=False) for treaty in treaties]
            for n, truth in enumerate(truths):
                quotes = [one.quotes[n] for one in priced]
                errors = np.array([quote.price.expected_loss / truth - 1 for quote in quotes])
                covers = [
                    np.mean([one.lower <= truth <= one.upper for one in intervals])
                    for intervals in ([q.interval for q in quotes], [q.bayes.interval for q in quotes])
                ]
                figures = (
                    f"{errors.mean():+.0%} | {np.sqrt(np.mean(errors**2)):.0%} | {covers[0]:.0%} | {covers[1]:.0%}"
                )
                burning = np.mean([q.developed.cost if q.developed else q.burning.loss for q in quotes]) / truth - 1
                own = np.mean([unfitted(one, LAYERS[n]) for one in priced]) / truth - 1
                figures += f" | {burning:+.0%} | {own:+.0%}"
                rows.append((n, f"| {frequency} | {LAYERS[n].label} | {name} | {figures} |"))
        print("\n".join(row for _, row in sorted(rows)), flush=True)
