"""Formulas that fit and judge a tail."""

import dataclasses
from typing import Annotated, get_args

import numpy as np

from pricing_addin.formulas.arguments import (
    Amount,
    Amounts,
    Item,
    LossRange,
    Number,
    Numbers,
    OptionalWhole,
    PolicyLimits,
    Positive,
    Range,
    Threshold,
    choice,
)
from pricing_addin.formulas.declaration import formula, headed, items
from pricing_addin.formulas.ranges import Block, beside
from pricing_addin.formulas.results import FormulaError, Value
from pricing_addin.formulas.slips import check_threshold, check_year_count, refuse_pile, require_amount, typical
from pricing_engine.arrays import Floats, floats
from pricing_engine.errors import require
from pricing_engine.laws.text import law_text
from pricing_engine.notes import amount
from pricing_engine.tails import diagnostics, gumbel, indices, quantiles
from pricing_engine.tails.censoring import Censored, among, pile
from pricing_engine.tails.fit import GPDFit, Method, fit_gpd
from pricing_engine.tails.gev import fit_gev
from pricing_engine.tails.intervals import bootstrap_interval, profile_quantile, quantile_multiple
from pricing_engine.tails.threshold import search_threshold

_ROUNDING = 1e-5  # by which a loss and its limit may differ, once each is indexed and rounded


def fitted(losses: Floats, threshold: float | None, method: Method = "mle") -> GPDFit:
    """Censored at a pile, if the losses have one."""
    return _fitted(losses, pile(losses), threshold, method)


def _fitted(losses: Floats, censored: Censored, threshold: float | None, method: Method) -> GPDFit:
    check_threshold(threshold, losses)
    return fit_gpd(losses, _searched(losses, censored) if threshold is None else threshold, method, censored)


def _searched(losses: Floats, censored: Censored) -> float:
    require((losses > 0).any(), "No loss is above 0. Select the cells with the losses.")
    return search_threshold(losses[losses > 0], None, among(censored, losses > 0)).threshold


def _at_their_limits(losses: Block, policy_limits: Block) -> Censored:
    amounts = losses.numbers
    limits = np.broadcast_to(
        policy_limits.numbers
        if policy_limits.flat.size == 1
        else beside(losses, policy_limits, "losses and policy_limits"),
        amounts.shape,
    )
    require(not (limits < 0).any(), "A policy limit is negative. Correct it, or leave it blank for no limit.")
    limited = limits > 0
    if limited.any():
        require_amount("A policy limit", float(limits[limited].min()), typical(amounts))
    if (beyond := np.flatnonzero(limited & (amounts > limits * (1 + _ROUNDING)))).size:
        raise FormulaError(
            "#NUM!",
            f"The loss of {amount(amounts[beyond[0]])} is above its policy limit of {amount(limits[beyond[0]])}. "
            "Check that the ranges cover the same rows, and that the limits are indexed as the losses are.",
        )
    return limited & (amounts >= limits * (1 - _ROUNDING))


@formula
def gpd_quantile(
    losses: Numbers, probability: Number, threshold: Threshold = None, observations: OptionalWhole = None
) -> float:
    """The loss not exceeded with a given probability, from a GPD fitted above the threshold.

    Below the threshold it is the observed quantile: the smallest loss with that share of observations at or below it.

    Args:
        threshold: The amount that the tail starts above, or "auto" (the default).

    Example:
        GPD_QUANTILE(Losses, 0.99, 1000) -> 9256.8
    """
    return quantiles.tail_quantile(losses, fitted(losses, threshold), probability, observations)


@formula
def mean_excess(losses: Numbers, threshold: Amounts) -> Value:
    """The mean amount by which losses exceed a threshold, over those that do.

    Args:
        threshold: One threshold, or a range of them for a range of results.

    Example:
        MEAN_EXCESS(Losses, 2000) -> 1630
    """
    check_threshold(float(threshold.numbers.max()), losses)
    return threshold.like(floats([diagnostics.mean_excess(losses, value) for value in threshold.numbers.tolist()]))


@formula
def gpd_fit(
    losses: LossRange,
    threshold: Threshold = None,
    method: Annotated[Method, choice(*get_args(Method))] = "mle",
    item: Item = None,
    policy_limits: PolicyLimits = None,
) -> Value:
    """Fits a generalised Pareto law to the losses above a threshold.

    Standard errors exist only for mle with a shape above -1/2. A shape of exactly -1 is the boundary of the
    likelihood, which few losses often reach.

    A loss at its policy limit counts as at least that large, so the law is that of the losses before any limit. That
    needs mle. Without policy_limits, three or more equal largest losses are taken to be at a limit.

    Args:
        threshold: The amount that the tail starts above, or "auto" (the default).
        method: mle (likelihood, the default), moments or pwm (weighted moments).
        item: shape, scale, threshold, exceedances, shape_se, scale_se, loglik, aic, bic or law. Left out: all.
        policy_limits: One limit for all, or each loss's limit in a range that covers the same rows. A blank, 0 or
            "unlimited" is no limit.

    Example:
        GPD_FIT(Losses, 1000, "mle", "shape") -> 0.28736
    """
    censored = pile(losses.numbers) if policy_limits is None else _at_their_limits(losses, policy_limits)
    fit = _fitted(losses.numbers, censored, threshold, method)
    names = ("shape", "scale", "threshold", "exceedances", "shape_se", "scale_se", "loglik", "aic", "bic")
    return items(
        {**{name: getattr(fit, name) for name in names}, "law": law_text(fit.law)},
        item,
        "Standard errors need mle and a shape above -1/2, and a likelihood needs a law that reaches every loss.",
    )


@formula
def tail_threshold(losses: Numbers) -> float:
    """The automatic tail threshold: the one whose GPD fit best matches the losses above it.

    Only losses above 0 count. With under 30 of them there is no search, and it is the smallest.

    Example:
        TAIL_THRESHOLD(Losses) -> 620
    """
    return _searched(losses, pile(losses))


def _index_cells(k: Block, estimates: indices.Estimates) -> Value:
    tied = k.numbers[np.isnan(estimates.values)]
    require(
        not tied.size,
        f"Tied or capped losses leave the estimate undefined at k = {tied.max(initial=0):g}. Use another k.",
    )
    return k.like(estimates.values)


@formula
def hill(losses: Numbers, k: Range) -> Value:
    """Hill's estimate of the shape (1 / alpha) of a heavy tail, from the k largest losses.

    Args:
        k: How many of the largest losses to use, or a range of such numbers.

    Example:
        HILL(Losses, 10) -> 0.61014
    """
    return _index_cells(k, indices.hill(losses, k.numbers, pile(losses)))


@formula
def pickands(losses: Numbers, k: Range) -> Value:
    """Pickands' estimate of the shape of any tail, from the 4k + 1 largest losses.

    Args:
        k: A whole number under a quarter of the losses, or a range of them.

    Example:
        PICKANDS(Losses, 4) -> 0.37551
    """
    return _index_cells(k, indices.pickands(losses, k.numbers, pile(losses)))


@formula
def gumbel_test(losses: Numbers, threshold: Amount, item: Item = None) -> Value:
    """Tests an exponential tail against a GPD, by likelihood ratio.

    The domain is Gumbel unless p_value is under 5%; then it is Frechet (heavy) or Weibull (bounded). With few losses,
    trust the simulated p-value more.

    Args:
        item: statistic, p_value, simulated_p_value or domain. Left out: all.

    Example:
        GUMBEL_TEST(Losses, 1000, "p_value") -> 0.31538
    """
    fit = fitted(losses, threshold)
    test = gumbel.gumbel_test(losses, fit)
    simulated = gumbel.simulated_p_value(test, fit.exceedances, fit.censored)
    table = {"statistic": test.statistic, "p_value": test.p_value, "simulated_p_value": simulated}
    return items({**table, "domain": test.domain}, item)


@formula
def gpd_quantile_ci(
    losses: Numbers,
    probability: Number,
    threshold: Threshold = None,
    confidence: Number = 0.95,
    method: Annotated[str, choice("profile", "bootstrap")] = "profile",
    observations: OptionalWhole = None,
    item: Item = None,
) -> Value:
    """A confidence interval for a quantile in the tail.

    The share of losses above the threshold is held fixed. The bootstrap takes 1,000 samples with a fixed seed.

    Args:
        threshold: The amount that the tail starts above, or "auto" (the default).
        confidence: The interval's level. The default is 0.95.
        method: profile (likelihood, the default) or bootstrap.
        item: lower, estimate or upper. Left out: all.

    Example:
        GPD_QUANTILE_CI(Losses, 0.95, 1000, 0.9, "profile", , "upper") -> 12688
    """
    require(not 0 < confidence < 0.2, f"The confidence is {confidence:g}. For a 95% interval give 0.95, not 0.05.")
    fit = fitted(losses, threshold)
    count = quantiles.expected_above(losses.size, probability, observations)
    require(
        count < fit.exceedances * (1 - 1e-9),
        "That quantile is not above the threshold, so the tail says nothing of it. Raise the probability, or "
        "lower the threshold.",
    )
    multiple = quantile_multiple(count / fit.exceedances)
    if method == "profile":
        interval = profile_quantile(losses, fit, count / fit.exceedances, confidence)
    else:
        interval = bootstrap_interval(losses, fit, multiple, confidence)
    estimate = quantiles.level_exceeded(losses, fit, count)
    return items({"lower": interval.lower, "estimate": estimate, "upper": interval.upper}, item)


@formula
def gpd_shortfall(
    losses: Numbers, probability: Number, threshold: Threshold = None, observations: OptionalWhole = None
) -> float:
    """The expected shortfall: the mean loss beyond the quantile at a given probability.

    Args:
        threshold: The amount that the tail starts above, or "auto" (the default).

    Example:
        GPD_SHORTFALL(Losses, 0.99, 1000) -> 13934
    """
    return quantiles.shortfall(losses, fitted(losses, threshold), probability, observations)


@formula
def return_level(losses: Numbers, year_count: Positive, period: Positive, threshold: Threshold = None) -> float:
    """The loss exceeded once in a given number of years, on average.

    Args:
        period: The return period, in years.
        threshold: The amount that the tail starts above, or "auto" (the default).

    Example:
        RETURN_LEVEL(Losses, 5, 50, 1000) -> 12750
    """
    check_year_count(year_count, losses)
    require(not 0.9 <= period < 1, f"period is {period:g}, which looks like a probability. Give years, such as 100.")
    return quantiles.return_level(losses, fitted(losses, threshold), year_count, period)


@formula
def stability_table(losses: Numbers) -> Value:
    """A table to chart: the GPD fit and the mean excess at up to 30 thresholds, with 95% bands.

    Its columns are threshold, exceedances, then shape, modified_scale (scale - shape x threshold) and mean_excess,
    each followed by its lower and upper bound. A bound that does not exist is #N/A, which charts skip.

    Example:
        STABILITY_TABLE(Losses) -> {"threshold", "exceedances", "shape", ...; 620, 24, 0.11553, ...; ...}
    """
    table = diagnostics.stability(losses, censored=pile(losses))
    columns = {"threshold": table.thresholds, "exceedances": table.exceedances}
    for name in ("shape", "modified_scale", "mean_excess"):
        value, margin = getattr(table, name), 1.96 * getattr(table, f"{name}_error")
        columns |= {name: value, f"{name}_lower": value - margin, f"{name}_upper": value + margin}
    return headed(columns)


@formula
def qq_table(losses: Numbers, threshold: Amount, shape: Number = 0.0) -> Value:
    """A table to chart: the quantiles of a GPD with scale 1, beside the rising excesses.

    If the shape suits, the points lie on a line through 0 whose slope is the scale.

    Args:
        shape: The GPD's shape. Left out, it is 0: the exponential.

    Example:
        QQ_TABLE(Losses, 3500) -> {"model_quantile", "excess"; 0.28768, 400; 0.69315, 1450; 1.3863, 3900}
    """
    check_threshold(threshold, losses)
    points = diagnostics.qq_points(losses, threshold, shape, pile(losses))
    return headed(dict(zip(("model_quantile", "excess"), points, strict=True)))


@formula
def gev_fit(maxima: Numbers, item: Item = None) -> Value:
    """Fits a generalised extreme value law to block maxima, by likelihood. A shape above 0 is a heavy tail.

    Args:
        maxima: The largest loss of each year or other block: at least five.
        item: shape, scale, location or loglik. Left out: all.

    Example:
        GEV_FIT({3900; 2480; 7400; 2810; 4950; 3250; 2230; 3600}, "location") -> 2944.2
    """
    refuse_pile(maxima, "Give the maxima before the cap, or use GPD_FIT on all the losses.")
    return items(dataclasses.asdict(fit_gev(maxima)), item)
