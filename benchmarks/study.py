"""Simulated cedants where a method might fail: thin tails, capped claims, and right and wrong market laws.

Claims start at 1,000, and a cedant has one a year. In the market cases its true shape is Normal(0.25, 0.1), kept above
0, and its true ln scale is Normal(ln 250, 0.3).
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from benchmarks.methods import Score, by_method
from pricing_engine import GPD, Layer
from pricing_engine.tails.censoring import pile

CEDANTS, THRESHOLD = 100, 1000.0
METHODS = ("`thesis`", "`auto`", "Bayesian view", "`predictive`")


class Case(NamedTuple):
    """The layer is r xs r, where `reached` is the share of claims that pass r. `capped` is the share at a cap."""

    law: Callable[[np.random.Generator], GPD]
    claims: int
    market: GPD | None = None
    reached: float = 0.01
    capped: float = 0.0


def of_market(rng: np.random.Generator) -> GPD:
    return GPD(abs(rng.normal(0.25, 0.1)), 250 * np.exp(rng.normal(0, 0.3)), THRESHOLD)


def of_shape(shape: float) -> Callable[[np.random.Generator], GPD]:
    return lambda _: GPD(shape, 250, THRESHOLD)


MARKETS = {
    "No market law": None,
    "Right market law": GPD(0.25, 250, THRESHOLD),
    "Market law too mild": GPD(0.05, 150, THRESHOLD),
    "Market law too heavy": GPD(0.6, 400, THRESHOLD),
}
CASES = {
    **{f"Exponential, {n} claims": Case(of_shape(0), n) for n in (40, 150)},
    "Bounded (shape -0.2), 40 claims": Case(of_shape(-0.2), 40),
    "Shape 0.5, 100 claims": Case(of_shape(0.5), 100),
    "The same, a tenth of them capped": Case(of_shape(0.5), 100, capped=0.1),
    **{f"{name}, {n} claims": Case(of_market, n, market) for n in (30, 100) for name, market in MARKETS.items()},
}


def score(case: Case) -> Score:
    """Cases with as many claims meet the same cedants. The truth is the cost before any cap."""
    rng, scored = np.random.default_rng(case.claims), Score()
    for _ in range(CEDANTS):
        law = case.law(rng)
        retention = float(law.inverse_survival(case.reached))
        losses = np.minimum(law.inverse_survival(1 - rng.random(case.claims)), law.inverse_survival(case.capped))
        layers, years = [Layer(retention, retention)], rng.gamma(case.claims)
        (prices,) = by_method(losses, years, THRESHOLD, layers, case.market, pile(losses))
        scored.add(prices, float(law.layer_mean(retention, 2 * retention)))
    return scored


def main() -> None:
    print("Price over truth: median / share under a tenth / share that the 90% range covers")
    print(f"| Case | {' | '.join(METHODS)} | Its mean |")
    for name, case in CASES.items():
        scored = score(case)
        cells = " | ".join(map(scored.in_short, METHODS))
        print(f"| {name} | {cells} | {scored.ratios(METHODS[-1]).mean():.2f} |", flush=True)
