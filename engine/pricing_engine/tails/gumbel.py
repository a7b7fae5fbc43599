"""The Gumbel test: is an exponential tail enough, or do the excesses need a GPD?"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pricing_engine.arrays import Floats, floats
from pricing_engine.memo import memo
from pricing_engine.tails.censoring import Censored, censored_alike, exact_count, per_exact, thinned
from pricing_engine.tails.fit import GPDFit, fittable_excesses
from pricing_engine.tails.likelihood import fit_batch

LEVEL = 0.05
_SAMPLES = 1_999
_OUT_OF_REACH = 32.0  # at any size, the largest statistic of the samples is under 26
_LARGE_SAMPLE = 500  # beyond this size, the statistic's law has settled


@dataclass(frozen=True)
class GumbelTest:
    """Twice the GPD's gain in log-likelihood over the exponential, against chi-square with one degree."""

    statistic: float
    shape: float

    @property
    def p_value(self) -> float:
        return math.erfc(math.sqrt(self.statistic / 2))

    @property
    def domain(self) -> str:
        """Gumbel (exponential) unless rejected at 5%; then Frechet (heavy) or Weibull (bounded)."""
        return "Gumbel" if self.p_value >= LEVEL else "Frechet" if self.shape > 0 else "Weibull"


def gumbel_test(losses: ArrayLike, fit: GPDFit) -> GumbelTest:
    """Test a likelihood fit of these losses."""
    excesses = fittable_excesses(losses, fit.threshold)
    exponential = -int(exact_count(excesses, fit.censored)) * (math.log(per_exact(excesses, fit.censored)) + 1)
    return GumbelTest(max(2 * (fit.loglik - exponential), 0.0), fit.shape)


def simulated_p_value(test: GumbelTest, exceedances: int, censored: Censored = None) -> float:
    """The share of exponential samples of that size with as large a statistic. Chi-square flatters small samples."""
    if test.statistic > _OUT_OF_REACH:
        return 1 / (1 + _SAMPLES)
    size = min(exceedances, _LARGE_SAMPLE)
    null = _null_statistics(size, thinned(censored, size))
    return float(1 + np.count_nonzero(null >= test.statistic)) / (1 + null.size)


@memo
def _null_statistics(size: int, censored: Censored) -> Floats:
    samples = censored_alike(np.random.default_rng(size).standard_exponential((_SAMPLES, size)), censored)
    exponential = -exact_count(samples, censored) * (np.log(per_exact(samples, censored)) + 1)
    return floats(2 * (fit_batch(samples, censored).loglik - exponential))
