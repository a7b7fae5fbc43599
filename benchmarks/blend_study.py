"""How near experience, exposure and their blend come to the true price, for simulated cedants.

Each cedant has the same profile. Its true claims follow a Swiss Re curve, at a level that is the profile's times a
gamma factor with a coefficient of variation of 50%: the default Exposure error. It lists eight years of claims above
250,000, about eight a year.
"""

import numpy as np

from benchmarks.measure import report
from pricing_engine import Layer, PricingError
from pricing_engine.arrays import Floats
from pricing_engine.exposure.claim_law import tabulate
from pricing_engine.exposure.curves import SwissRe
from pricing_engine.exposure.profile import Profile
from pricing_engine.exposure.risks import risks_of
from pricing_engine.inputs import Claim, LayerInput, Settings, Treaty, YearRecord
from pricing_engine.rating.programme import price_programme

CEDANTS, YEARS, ERROR, LISTED, EPI = 200, range(2018, 2026), 0.5, 250e3, 20e6
LAYERS = {"500k xs 500k": Layer(5e5, 5e5), "3m xs 2m": Layer(3e6, 2e6), "10m xs 10m": Layer(1e7, 1e7)}
CASES = {
    "The curve is right": (3, 3),
    "c = 2 is typed, and the truth is 5": (2, 5),
    "c = 5 is typed, and the truth is 2": (5, 2),
}
RANGED = 100  # of the cedants are given a range, which takes most of the time
METHODS = ("burning cost", "model", "exposure", "blend")


def profile(c: float) -> Profile:
    edges = np.array([0, 0.5, 1, 2.5, 5, 10, 25]) * 1e6
    means, shares = np.array([0.2, 0.7, 1.5, 3.4, 6.8, 15]) * 1e6, np.array([0.25, 0.15, 0.18, 0.15, 0.14, 0.13])
    return Profile.on_one_curve(SwissRe(c), EPI * shares, 0.55, means, lows=edges[:-1], highs=edges[1:])


def study(typed: float, true: float, cedants: int = CEDANTS, ranged: int = RANGED) -> tuple[Floats, Floats, float]:
    """Each method's error by cedant and layer, as a share of the mean true price; whether the blend's range holds the
    truth; and the share of cedants that are warned of the curve.
    """
    rng, risks = np.random.default_rng(1), risks_of(profile(true))
    count, severity = tabulate(risks, LISTED).laws(LISTED)
    costs = np.array([risks.costs(layer.retention, layer.top).sum() for layer in LAYERS.values()])
    layers = tuple(LayerInput(name, terms, basis="blend") for name, terms in LAYERS.items())
    years, given = tuple(YearRecord(year, EPI) for year in YEARS), profile(typed)
    settings = Settings(
        cover_year=2026,
        epi=EPI,
        inflation=0.0,
        reporting_threshold=LISTED,
        first_year=2018,
        last_year=2025,
        tail_law="predictive",
        bootstrap_samples=200,
    )
    errors, covered, warned = [], [], 0
    while len(errors) < cedants:
        level = rng.gamma(ERROR**-2, ERROR**2)
        sizes = (severity.draw(1 - rng.random(rng.poisson(level * count.mean)), LISTED) for _ in YEARS)
        claims = tuple(Claim(year, loss) for year, some in zip(YEARS, sizes, strict=True) for loss in some.tolist())
        try:
            result = price_programme(
                Treaty(claims, years, layers, settings, profile=given), resample=len(errors) < ranged, simulate=False
            )
        except PricingError:
            continue
        if result.basis.risks is None:  # too few claims for a model, and so nothing to blend
            continue
        views = [
            (
                q.burning.loss,
                *(v.price.expected_loss for v in (q.exposure.claims, q.exposure.profile, q.exposure.blended)),
            )
            for q in result.quotes
        ]
        errors.append(np.transpose(views) / costs - level)
        if len(errors) <= ranged:
            ranges = zip((quote.interval for quote in result.quotes), level * costs, strict=True)
            covered.append([one.lower <= truth <= one.upper for one, truth in ranges])
        warned += any("curve does not fit" in note.message for note in result.notes)
    return np.array(errors), np.array(covered), warned / cedants


def main() -> None:
    for title, (typed, true) in CASES.items():
        errors, covered, warned = study(typed, true, ranged=RANGED * (typed == true))
        print(f"{title}: {warned:.0%} are warned of the curve. Root mean square error (bias), in % of the true price:")
        rms, bias = np.sqrt(np.mean(errors**2, axis=0)), errors.mean(axis=0)
        for n, name in enumerate(LAYERS):
            figures = (f"{method} {100 * rms[m, n]:.0f} ({100 * bias[m, n]:+.0f})" for m, method in enumerate(METHODS))
            detail = ", ".join(figures) + (f", range holds {covered[:, n].mean():.0%}" if covered.size else "")
            report(
                f"  {name}, blend / better side",
                rms[3, n] / rms[1:3, n].min(),
                detail,
                at_most=1 if typed == true else None,
            )
