"""How far the claims can be trusted against the profile.

The true number of claims is the profile's times a gamma factor of mean 1, whose coefficient of variation is the
exposure error. The count that is seen is then negative binomial.
"""

import math

from pricing_engine.errors import require

DEFAULT_ERROR = 0.5
MOST_ERROR = 5.0


def experience_weight(expected_claims: float, error: float = DEFAULT_ERROR) -> float:
    """Z = m / (m + 1 / error^2)."""
    require(expected_claims >= 0, f"The expected number of claims is {expected_claims:g}. It must be 0 or more.")
    require(0 <= error <= MOST_ERROR, f"The exposure error is {error:.0%}. Type it like 50% or 0.5.", "exposure_error")
    odds = expected_claims * error**2 if error else 0.0
    return 1.0 if math.isinf(odds) else odds / (1 + odds)


def likely_counts(expected_claims: float, error: float, confidence: float = 0.99) -> tuple[float, float]:
    """The central range of the count that is seen."""
    from scipy.special import betainc, pdtr

    if not 0 < expected_claims < math.inf:
        return expected_claims, expected_claims

    def at_most(count: int) -> float:
        if error < 1e-4:
            return float(pdtr(count, expected_claims))
        return float(betainc(error**-2, count + 1, 1 / (1 + expected_claims * error**2)))

    def quantile(chance: float) -> float:
        low, high = -1, 1
        while at_most(high) < chance:
            low, high = high, 2 * high
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if at_most(middle) < chance else (low, middle)
        return float(high)

    return quantile((1 - confidence) / 2), quantile((1 + confidence) / 2)


def error_factors(error: float, confidence: float = 0.9) -> tuple[float, float]:
    """The central range of the gamma factor."""
    from scipy.special import gammaincinv

    if not error:
        return 1.0, 1.0
    low, high = gammaincinv(error**-2, [(1 - confidence) / 2, (1 + confidence) / 2]) * error**2
    return float(low), float(high)
