"""Formulas that make and query laws."""

import math
from typing import Annotated

from pricing_addin.formulas.arguments import Amount, AnyLaw, Item, Number, Numbers, OptionalNumber, Text, choice
from pricing_addin.formulas.declaration import formula, items
from pricing_addin.formulas.results import Value
from pricing_addin.formulas.slips import check_threshold
from pricing_engine.errors import require
from pricing_engine.laws import queries
from pricing_engine.laws.text import law_text, make_law
from pricing_engine.tails.censoring import pile
from pricing_engine.tails.single_laws import ESTIMATORS, fit_single

_MOST_FIRST = {"gpd": 10, "pareto": 100, "lognormal": 70}  # shape, alpha and mu, beyond which it is an amount


@formula
def law(family: Text, first: Number, second: OptionalNumber = None, third: OptionalNumber = None) -> str:
    """A law's text, built from cells, whatever the decimal mark of your spreadsheet.

    The parameters come in the order of the text: gpd (shape, scale, threshold), pareto (alpha, threshold),
    exponential (scale, threshold), lognormal (mu, sigma, threshold), poisson (mean), negbin (mean, size), binomial
    (trials, p), gengeometric (a, theta), mixedpoisson (weight, first_mean, second_mean).

    Args:
        family: gpd, pareto, exponential, lognormal, poisson, negbin, binomial, gengeometric or mixedpoisson.
        first: The first parameter, such as shape, alpha or mean.
        second: The second parameter, if the law has one.
        third: The third parameter, if the law has one.

    Example:
        LAW("gpd", 0.25, 250, 1000) -> "gpd(shape=0.25, scale=250, threshold=1000)"
    """
    made = make_law(family, [first, second, third])
    require(
        abs(first) <= _MOST_FIRST.get(made.family, math.inf),
        f"first is {first:g}, which is far too large for this law. Check the order: the scale and threshold follow it.",
    )
    return law_text(made)


@formula
def severity_fit(
    losses: Numbers,
    threshold: Amount,
    family: Annotated[str, choice(*ESTIMATORS)],
    method: Annotated[str, choice("mle", "moments", "pwm")] = "mle",
    item: Item = None,
) -> Value:
    """Fits one law to the losses above a threshold, and measures the fit.

    ks is the Kolmogorov-Smirnov distance. Its p-value is simulated, because the parameters were fitted.

    Args:
        family: pareto, exponential, gpd or lognormal (truncated at the threshold).
        method: mle (the default); moments, for all but lognormal; pwm, for gpd.
        item: law, loglik, aic, bic, ks or ks_p_value. Left out: all.

    Example:
        SEVERITY_FIT(Losses, 1000, "pareto", "mle", "aic") -> 312.83
    """
    check_threshold(threshold, losses)
    fit = fit_single(losses, threshold, family, method, pile(losses))
    figures = {name: getattr(fit, name) for name in ("loglik", "aic", "bic", "ks", "ks_p_value")}
    return items({"law": law_text(fit.law), **figures}, item, "The fitted law ends below the largest loss.")


@formula
def law_cdf(law: AnyLaw, amount: Amount) -> float:
    """The chance that a loss, or a count, is at most a given amount.

    Args:
        amount: The amount or count.

    Example:
        LAW_CDF("pareto(alpha=2, threshold=500)", 1000) -> 0.75
    """
    return queries.cdf(law, amount)


@formula
def law_quantile(law: AnyLaw, probability: Number) -> float:
    """The smallest loss, or count, not exceeded with a given probability.

    Example:
        LAW_QUANTILE("pareto(alpha=2, threshold=500)", 0.99) -> 5000
    """
    return queries.quantile(law, probability)


@formula
def law_mean(law: AnyLaw) -> float:
    """The mean of a law of losses or of counts.

    Example:
        LAW_MEAN("gpd(shape=0.5, scale=250, threshold=1000)") -> 1500
    """
    return queries.mean(law)
