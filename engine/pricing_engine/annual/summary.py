"""What a report shows of many years."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pricing_engine.arrays import Floats, floats

RETURN_PERIODS = (2, 5, 10, 20, 50, 100, 200, 500, 1000)
CAPITAL_PERIOD = 200  # `capital_error` is that of its tail value at risk
_CURVE_CHANCES = np.concatenate([np.linspace(0.99, 0.1, 40), np.geomspace(0.095, 1e-4, 50)])


@dataclass(frozen=True, eq=False)
class YearlySummary:
    """A yearly amount over many years.

    For a return period T, the value at risk is the smallest amount exceeded in at most 1 / T of the years, and the
    tail value at risk is the mean of the worst 1 / T of them. A T longer than the years has neither.
    Each `_error` is a standard error of sampling. `mean_error` replaces the mean's, if the mean is not the plain one.
    """

    years: int
    mean: float
    sd: float
    largest: float
    years_above_zero: int
    value_at_risk: dict[int, float]
    value_at_risk_error: dict[int, float]
    tail_value_at_risk: dict[int, float]
    curve_chances: Floats
    curve_amounts: Floats
    capital_error: float
    mean_error: float | None = None

    @property
    def standard_error(self) -> float:
        return self.sd / math.sqrt(self.years) if self.mean_error is None else self.mean_error

    def chance_of_reaching(self, amounts: Floats) -> Floats:
        """An upper bound, from the curve."""
        below = np.searchsorted(self.curve_amounts, amounts * (1 - 1e-6))
        return floats(np.append(1.0, self.curve_chances)[below])

    def chance_of_staying_under(self, amounts: Floats) -> Floats:
        """An upper bound, from the curve."""
        above = np.searchsorted(self.curve_amounts, amounts * (1 + 1e-6), side="right")
        return floats(1 - np.append(self.curve_chances, 0.0)[above])


def summarise(amounts: NDArray[np.floating[Any]], mean: float | None = None) -> YearlySummary:
    """It sorts `amounts` in place. `mean` is theirs, if it is known to more digits than they hold."""
    amounts.sort()
    falling, years = amounts[::-1], amounts.size
    mean = float(amounts.mean(dtype=np.float64)) if mean is None else mean

    def exceeded(count: float) -> float:
        return float(falling[min(max(math.floor(count + 1e-9), 0), years - 1)])

    def worst_mean(count: float) -> float:
        whole = math.floor(count + 1e-9)
        return (float(falling[:whole].sum(dtype=np.float64)) + (count - whole) * exceeded(count)) / count

    counts = {period: years / period for period in RETURN_PERIODS if period <= years}
    spread = {period: math.sqrt(count * (1 - 1 / period)) for period, count in counts.items()}
    chances = _CURVE_CHANCES[_CURVE_CHANCES * years >= min(10, max(years / 100, 1))]
    squares = sum(float(np.sum((floats(part) - mean) ** 2)) for part in np.array_split(amounts, 1 + (years >> 20)))
    worst = floats(falling[: max(years // CAPITAL_PERIOD, 1)]) - exceeded(years / CAPITAL_PERIOD)
    return YearlySummary(
        years=years,
        mean=mean,
        sd=math.sqrt(squares / max(years - 1, 1)),
        largest=float(falling[0]),
        years_above_zero=years - int(np.searchsorted(amounts, amounts.dtype.type(0), side="right")),
        value_at_risk={period: exceeded(count) for period, count in counts.items()},
        value_at_risk_error={p: (exceeded(n - spread[p]) - exceeded(n + spread[p])) / 2 for p, n in counts.items()},
        tail_value_at_risk={period: worst_mean(count) for period, count in counts.items()},
        curve_chances=chances,
        curve_amounts=floats([exceeded(chance * years) for chance in chances.tolist()]),
        capital_error=math.sqrt(max(float(np.sum(worst**2) - worst.sum() ** 2 / years), 0.0)) / worst.size,
    )


def box_plot(amounts: Floats) -> Floats:
    """The 1%, 25%, 50%, 75% and 99% points, and the mean."""
    return np.append(np.quantile(amounts, [0.01, 0.25, 0.5, 0.75, 0.99], method="inverted_cdf"), amounts.mean())
