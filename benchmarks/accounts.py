"""A stop loss and a quota share on simulated accounts, against their true prices."""

import numpy as np

from pricing_engine.arrays import Floats
from pricing_engine.contracts.layer import Layer
from pricing_engine.contracts.proportional import Proportional, SlidingScale
from pricing_engine.inputs import Claim, LayerInput, Settings, Treaty, YearRecord
from pricing_engine.rating.programme import price_programme

ACCOUNTS, YEARS, EPI, LISTED_FROM, LARGEST = 200, 12, 1000.0, 5.0, 150.0
STOP_LOSS = Layer(0.3, 0.65)
QUOTA_SHARE = Proportional("quota share", 0.5, scale=SlidingScale(((0.5, 0.38), (0.7, 0.26))))
CASES = {  # storms a year, whether they are named, yearly growth
    "No storms": (0.0, True, 1.0),
    "No storms, growing 15% a year": (0.0, True, 1.15),
    "Storms": (0.2, True, 1.0),
    "Storms, growing 15% a year": (0.2, True, 1.15),
    "Storms, not named": (0.2, False, 1.0),
}


def one_year(rng: np.random.Generator, size: float, storms: float) -> tuple[list[Floats], float]:
    """The listed claims, those that stand alone first and then each storm's; and the whole loss."""
    singles = np.minimum(LISTED_FROM + 20 * rng.pareto(3, rng.poisson(8 * size)), LARGEST)
    strengths = rng.lognormal(3.1, 0.5, rng.poisson(storms))
    clusters = [LISTED_FROM + rng.exponential(4, rng.poisson(strength * size)) for strength in strengths]
    small = size * EPI * rng.lognormal(np.log(0.44), 0.1)
    # A storm's unlisted claims cost a third as much as its listed ones.
    return [singles, *clusters], small + singles.sum() + 4 / 3 * sum(claims.sum() for claims in clusters)


def truth(storms: float) -> tuple[float, float]:
    rng = np.random.default_rng(0)
    ratios = np.array([one_year(rng, 1, storms)[1] for _ in range(200_000)]) / EPI
    return STOP_LOSS.cost(ratios).mean(), QUOTA_SHARE.account(np.ones(ratios.size), ratios).result.mean()


def quoted(rng: np.random.Generator, storms: float, named: bool, growth: float) -> list[float]:
    claims, years = [], []
    for year in range(2020 - YEARS, 2020):
        size = growth ** (year - 2020)
        groups, total = one_year(rng, size, storms)
        for number, losses in enumerate(groups):
            claims += [Claim(year, loss, event=f"{year}-{number}" if number and named else None) for loss in losses]
        years.append(YearRecord(year, size * EPI, total_losses=total))
    settings = Settings(
        epi=EPI,
        first_year=2020 - YEARS,
        last_year=2019,
        inflation=0,
        reporting_threshold=LISTED_FROM,
        tail_threshold=2 * LISTED_FROM,
        largest_loss=LARGEST,
        simulated_years=10_000,
    )
    layers = (LayerInput("Stop loss", STOP_LOSS, type="stop loss"),)
    price = price_programme(
        Treaty(tuple(claims), tuple(years), layers, settings, proportional=QUOTA_SHARE), resample=False
    )
    (quote,), doubted = price.quotes, any(note.gravity == note.gravity.REFUTED for note in price.notes)
    return [quote.price.expected_loss / EPI, quote.burning.loss / EPI, -price.proportional.deficit.mean, doubted]


def main() -> None:
    truths = {storms: truth(storms) for storms in {case[0] for case in CASES.values()}}
    print("| Account | Stop loss: true | quoted | burning cost | Quota share result: true | quoted | History warning |")
    for name, case in CASES.items():
        rng = np.random.default_rng(1)
        rows = np.array([quoted(rng, *case) for _ in range(ACCOUNTS)])
        (stop, burning, result, doubted), errors = rows.mean(axis=0), rows.std(axis=0) / ACCOUNTS**0.5
        true_stop, true_result = truths[case[0]]
        print(
            f"| {name} | {true_stop:.2%} | {stop:.2%} ± {errors[0]:.2%} | {burning:.2%} | {true_result:.2%} | "
            f"{result:.2%} ± {errors[2]:.2%} | {doubted:.0%} |"
        )
