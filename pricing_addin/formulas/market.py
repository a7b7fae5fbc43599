"""Formulas that weigh a cedant's tail against the market's."""

from typing import Annotated, get_args

from pricing_addin.formulas.arguments import Amount, DatedLosses, Labels, Number, Numbers, SeverityLaw, Whole, choice
from pricing_addin.formulas.declaration import formula
from pricing_addin.formulas.ranges import labelled
from pricing_addin.formulas.tails import fitted
from pricing_engine.credibility import distortion as distorting
from pricing_engine.credibility.factor import DEFAULT_SAMPLES, DEFAULT_SEED, credibility_factor
from pricing_engine.credibility.market import fit_market
from pricing_engine.laws.text import law_text
from pricing_engine.tails.censoring import pile

Distortion = Annotated[distorting.Distortion, choice(*get_args(distorting.Distortion))]
Distance = Annotated[distorting.Distance, choice(*get_args(distorting.Distance))]


@formula
def credibility_c(
    losses: Numbers,
    threshold: Amount,
    market_shape: Number,
    samples: Whole = DEFAULT_SAMPLES,
    seed: Whole = DEFAULT_SEED,
) -> float:
    """The credibility factor c: the chance that a market sample as large as the cedant's looks as thin-tailed.

    It is a plausibility, not a classical credibility: for the same fitted shape, below the market's, it falls as
    claims grow in number.

    Args:
        market_shape: The GPD shape of the market's losses, 0 or more.
        samples: How many market samples to simulate. The default is 10,000.

    Example:
        CREDIBILITY_C(Losses, 1000, 0.4) -> 0.5227
    """
    fit = fitted(losses, threshold)
    return credibility_factor(fit.shape, fit.exceedances, market_shape, samples, seed, fit.censored)


@formula
def max_distortion(
    law: SeverityLaw, market: SeverityLaw, distortion: Distortion = "ph", distance: Distance = "kl"
) -> float:
    """The distortion that brings a cedant's law closest to the market's: a power up to 1 for ph, a shift for wang.

    Args:
        law: The cedant's exponential, gpd or pareto law, as text.
        distance: kl (Kullback-Leibler, the default), l2 (squared, of densities) or l2_cdf (of distribution functions).

    Example:
        MAX_DISTORTION("exponential(scale=111.1111, threshold=1000)", "gpd(shape=0.25, scale=250, threshold=1000)")
        -> 0.36722
    """
    return distorting.max_distortion(law, market, distortion, distance)


@formula
def distorted_law(law: SeverityLaw, market: SeverityLaw, credibility: Number, distortion: Distortion = "ph") -> str:
    """A cedant's law distorted toward the market's, as text. The distance is Kullback-Leibler.

    Args:
        law: The cedant's exponential, gpd or pareto law, as text.
        credibility: c, from 0 (the whole distortion) to 1 (none).

    Example:
        DISTORTED_LAW("exponential(scale=111, threshold=1000)", "gpd(shape=0.25, scale=250, threshold=1000)", 0.5)
        -> "exponential(scale=162.42, threshold=1000)"
    """
    most = distorting.max_distortion(law, market, distortion)
    return law_text(distorting.distort(law, distortion, distorting.credible_parameter(distortion, most, credibility)))


@formula
def market_law(losses: DatedLosses, cedants: Labels, threshold: Amount) -> str:
    """The market's GPD, as text, from several cedants' as-if losses: one shape for all, and their median scale.

    Args:
        cedants: The cedant of each loss, in a range that covers the same rows.

    Example:
        MARKET_LAW(Losses, Cedants, 1000) -> "gpd(shape=0.28736, scale=960.17, threshold=1000)"
    """
    amounts, names = labelled(losses, cedants, "cedant")
    return law_text(fit_market(amounts, names, threshold, pile(amounts)))
