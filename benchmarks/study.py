"""How near each method comes to the true price, for simulated cedants around a known market law.

A cedant's true shape is Normal(0.25, 0.1), kept above 0, and its true ln scale is Normal(ln 250, 0.3), above a
threshold of 1,000. It has one claim a year on average, and is watched until it has had 10, 30 or 100.
"""

from collections import defaultdict

import numpy as np

from benchmarks.measure import report
from pricing_engine import GPD, Layer, Poisson, price_layer
from pricing_engine.arrays import Floats
from pricing_engine.inputs import Settings, TailLaw
from pricing_engine.models.bayes_view import BayesView
from pricing_engine.models.bootstrap import bootstrap
from pricing_engine.models.model import fit_model
from pricing_engine.models.uncertainty import CONFIDENCE
from pricing_engine.notes import Notes
from pricing_engine.tails.intervals import central_interval

CEDANTS = 500
THRESHOLD = 1000.0
LAYERS = {"working": Layer(1000, 1000), "remote": Layer(5000, 5000)}
MARKETS = {"right": GPD(0.25, 250, THRESHOLD), "none": None, "wrong": GPD(0.05, 150, THRESHOLD)}
ROUTES: tuple[TailLaw, ...] = ("thesis", "auto", "mixture")

Outcomes = dict[tuple[str, str], Floats]


def simulate(size: int, market: GPD | None) -> Outcomes:
    """By layer and figure, a value for each cedant. Every market law meets the same cedants."""
    rng = np.random.default_rng(size)
    outcomes: dict[tuple[str, str], list[float]] = defaultdict(list)
    for _ in range(CEDANTS):
        law = GPD(abs(rng.normal(0.25, 0.1)), 250 * np.exp(rng.normal(0, 0.3)), THRESHOLD)
        losses, years = law.inverse_survival(1 - rng.random(size)), rng.gamma(size)
        models = {
            route: fit_model(
                losses,
                years,
                THRESHOLD,
                THRESHOLD,
                Settings(tail_threshold=THRESHOLD, tail_law=route, market_law=market),
                Notes(),
            )
            for route in ROUTES
            if market is not None or route != "mixture"
        }
        auto = models["auto"]
        view, resamples = (
            BayesView(auto.evidence(1), market),
            bootstrap(auto.evidence(1), auto.tail, auto.settings, THRESHOLD),
        )
        for name, layer in LAYERS.items():
            truth, bayes = price_layer(Poisson(1), law, layer).pure_premium, view.price(layer)
            drawn = central_interval(resamples.pure_premiums(layer), CONFIDENCE)
            figures = {
                **{route: price_layer(m.frequency, m.severity, layer).pure_premium for route, m in models.items()},
                "truth": truth,
                "bayes": bayes.mean or 0.0,
                "bayes covers": bayes.interval.lower <= truth <= bayes.interval.upper,
                "bootstrap covers": drawn.lower <= truth <= drawn.upper,
            }
            for figure, value in figures.items():
                outcomes[name, figure].append(value)
    return {key: np.array(values, dtype=float) for key, values in outcomes.items()}


def far_too_low(outcomes: Outcomes, layer: str, method: str) -> float:
    return float(np.mean(outcomes[layer, method] < outcomes[layer, "truth"] / 10))


def error(outcomes: Outcomes, layer: str, method: str) -> float:
    """The mean absolute error, as a multiple of the thesis route's."""
    own, thesis = (np.abs(outcomes[layer, name] - outcomes[layer, "truth"]).mean() for name in (method, "thesis"))
    return float(own / thesis)


def main() -> None:
    print(
        "Each method: the share priced below a tenth of the truth / the mean absolute error against the thesis route's"
    )
    print(
        "| Layer | Market law | Claims | Thesis | Auto | Mixture | Bayesian | Bayesian interval covers | "
        "Bootstrap covers |"
    )
    runs = {(name, size): simulate(size, market) for name, market in MARKETS.items() for size in (10, 30, 100)}
    for layer in LAYERS:
        for (market, size), run in runs.items():
            cells = [
                f"{far_too_low(run, layer, method):.0%} / {error(run, layer, method):.2f}"
                if (layer, method) in run
                else ""
                for method in (*ROUTES, "bayes")
            ]
            cells += [f"{run[layer, f'{interval} covers'].mean():.0%}" for interval in ("bayes", "bootstrap")]
            print(f"| {layer} | {market} | {size} | {' | '.join(cells)} |")
    run, coverage = runs["right", 30], 100 * runs["right", 30]["remote", "bayes covers"].mean()
    report(
        "Remote layer, 30 claims: % Bayesian below a tenth", 100 * far_too_low(run, "remote", "bayes"), "", at_most=2
    )
    report("Its error / the thesis route's", error(run, "remote", "bayes"), "", at_most=0.8)
    report("Its interval's coverage, %", coverage, "", at_least=85, at_most=97)
