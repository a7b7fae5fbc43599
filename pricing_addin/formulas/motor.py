"""Formulas for motor portfolios and the largest claim."""

from typing import Annotated, get_args

import numpy as np

from pricing_addin.formulas.arguments import (
    Amount,
    CountLaws,
    Item,
    Number,
    Numbers,
    OptionalNumbers,
    Policies,
    Range,
    SeverityLaws,
    Whole,
    choice,
)
from pricing_addin.formulas.declaration import formula, items
from pricing_addin.formulas.ranges import Block
from pricing_addin.formulas.results import FormulaError, Value
from pricing_addin.formulas.slips import refuse_pile
from pricing_addin.reading.cells import key
from pricing_engine.annual.largest import LargestClaim
from pricing_engine.arrays import Floats
from pricing_engine.errors import require
from pricing_engine.laws.protocols import Count, Severity
from pricing_engine.laws.text import law_text
from pricing_engine.motor import rules
from pricing_engine.motor import weights as weighing
from pricing_engine.motor.count_fits import FAMILIES, CountFit, fit_counts, observed_counts
from pricing_engine.motor.thresholds import DEFAULT_PROBABILITY, Method, class_thresholds

Family = Annotated[str, choice(*FAMILIES)]
FitMethod = Annotated[str, choice("mle", "moments")]


@formula
def record_count(n: Whole, item: Item = None) -> Value:
    """The number of records (a value above all before it) expected among n rows.

    Args:
        n: The number of rows.
        item: mean or variance. Left out: both.

    Example:
        RECORD_COUNT(4, "mean") -> 2.0833
    """
    return items(dict(zip(("mean", "variance"), rules.record_moments(n), strict=True)), item)


@formula
def class_threshold(
    costs: Numbers,
    method: Annotated[Method, choice(*get_args(Method))] = "convex",
    probability: Number = DEFAULT_PROBABILITY,
    samples: Whole = 1000,
    seed: Whole = 0,
) -> float:
    """The large-claim threshold of one risk class.

    Every method but record needs 30 costs above 0.

    Args:
        costs: The cost of every policy of the class, with 0 (not a blank) for those without a claim.
        method: record, mean_excess, gpd or convex (the default).
        probability: The quantile of cost that the gpd method takes. The default is 0.999.
        samples: How many resamples weigh the convex threshold. The default is 1,000.

    Example:
        CLASS_THRESHOLD(Losses, "record") -> 2810
    """
    require(costs.min() >= 0, "A cost is negative. Correct it, or make it 0.")
    if method != "record":
        found = class_thresholds(np.sort(costs), probability, samples, seed, "plain")
        refuse_pile(costs, "Give the costs before the cap, or use the record method.")
        free = float(np.mean(costs == 0))
        require(
            probability > free,
            f"The {probability:g} quantile is 0, because {free:.2%} of the policies have no cost. "
            "Use a higher probability.",
        )
        return found.by(method)
    threshold = rules.record_threshold(np.sort(costs))
    require(threshold > 0, "There are no more costs above 0 than records expected. Use the portfolio's threshold.")
    return threshold


@formula
def min_variance_weights(covariance: Range) -> Value:
    """The weights, from 0 to 1 and adding up to 1, that make a blend of estimates vary least.

    Args:
        covariance: The square matrix of the estimates' variances and covariances.

    Example:
        MIN_VARIANCE_WEIGHTS({4, 1; 1, 2}) -> {0.25; 0.75}
    """
    matrix = covariance.values[~np.isnan(covariance.values).all(axis=1)]
    if np.isnan(matrix).any():
        raise FormulaError("#VALUE!", "covariance has a blank cell. Fill in the whole matrix.")
    return [[weight] for weight in weighing.min_variance_weights(matrix).tolist()]


def _fitted(policies: Block, family: str, method: str) -> CountFit:
    filled = np.flatnonzero(~np.isnan(policies.flat))
    if min(policies.values.shape) > 1 or filled.size != filled[-1] - (
        -1 if policies.header is None else policies.header
    ):
        raise FormulaError("#VALUE!", "policies must be one row or column without a gap. Type 0 where there are none.")
    return fit_counts(observed_counts(policies.numbers), family, method)


@formula
def count_fit(policies: Policies, family: Family, method: FitMethod = "mle", item: Item = None) -> Value:
    """Fits a law to the numbers of policies with 0, 1, 2... claims.

    chi2 pools the upper classes until each expects five policies, and df allows for the fitted parameters.

    Args:
        item: law, loglik, aic, chi2, df or p_value. Left out: all.

    Example:
        COUNT_FIT({900; 80; 15; 5}, "poisson", "mle", "law") -> "poisson(mean=0.125)"
    """
    fit, counts = _fitted(policies, family, method), policies.numbers
    are_shares = (counts % 1).any() and np.isclose(counts.sum(), [1, 100], rtol=0.002).any()
    require(
        not are_shares or key(item) == "law",
        'policies holds shares, and a test needs their numbers. Give those, or ask only for the item "law".',
    )
    figures = {name: getattr(fit, name) for name in ("loglik", "aic", "chi2", "df", "p_value")}
    return items({"law": law_text(fit.law), **figures}, item, "The fit leaves no degree of freedom.")


@formula
def count_expected(policies: Policies, family: Family, method: FitMethod = "mle") -> Value:
    """The numbers of policies with 0, 1, 2... claims that a fitted law expects, as a column.

    Example:
        COUNT_EXPECTED({900; 80; 15; 5}, "poisson") -> {882.5; 110.31; 6.8945; 0.28727}
    """
    return [[count] for count in _fitted(policies, family, method).expected.tolist()]


def _largest(counts: list[Count], severities: list[Severity], weights: Floats | None) -> LargestClaim:
    size = max(len(counts), len(severities))
    if {len(counts), len(severities)} - {1, size}:
        raise FormulaError("#VALUE!", "frequency and severity differ in length. Give one law, or one for each class.")
    parts = list(zip(counts * (size // len(counts)), severities * (size // len(severities)), strict=True))
    return LargestClaim(parts, None if weights is None else weights.tolist())


@formula
def largest_cdf(frequency: CountLaws, severity: SeverityLaws, amount: Amount, weights: OptionalNumbers = None) -> float:
    """The chance that a year's largest claim is at most a given amount. A year without claims has a largest claim of 0.

    For the largest claim net of a layer, or ceded to it, wrap the severity: net(limit=4000, retention=1000,
    law=pareto(alpha=2, threshold=500)), or ceded(...) alike.

    Args:
        frequency: A law of the yearly count, or a range of them.
        severity: A law of one loss, or a range of them.
        amount: The amount.

    Example:
        LARGEST_CDF("poisson(mean=2)", "pareto(alpha=2, threshold=500)", 1000) -> 0.60653
    """
    return 1 - float(_largest(frequency, severity, weights).survival(amount))


@formula
def largest_quantile(
    frequency: CountLaws, severity: SeverityLaws, probability: Number, weights: OptionalNumbers = None
) -> float:
    """The amount that a year's largest claim stays at or under with a given probability.

    With RAND() as the probability, it draws the largest claim directly.

    Args:
        frequency: A law of the yearly count, or a range of them.
        severity: A law of one loss, or a range of them.

    Example:
        LARGEST_QUANTILE("poisson(mean=2)", "pareto(alpha=2, threshold=500)", 0.99) -> 7053.3
    """
    return _largest(frequency, severity, weights).quantile(probability)
