"""Which law the tail is priced with."""

from dataclasses import dataclass

from pricing_engine.arrays import Floats
from pricing_engine.credibility.distortion import credible_parameter, distort, max_distortion
from pricing_engine.credibility.factor import DEFAULT_SAMPLES, credibility_factor
from pricing_engine.credibility.market import market_for
from pricing_engine.errors import PricingError
from pricing_engine.inputs import Settings
from pricing_engine.laws.gpd import GPD, Exponential, GPDForm
from pricing_engine.laws.protocols import Severity
from pricing_engine.laws.spliced import Mixture
from pricing_engine.laws.text import law_text
from pricing_engine.memo import memo
from pricing_engine.notes import Gravity, Note, Notes, amount, effect_of
from pricing_engine.tails.censoring import Censored
from pricing_engine.tails.fit import GPDFit, fit_exponential, fit_gpd, fit_gpd_with_prior, fit_pareto, fittable_excesses
from pricing_engine.tails.gumbel import GumbelTest, gumbel_test
from pricing_engine.tails.predictive import Rung
from pricing_engine.tails.threshold import LEAST_EXCEEDANCES

FEW_EXCEEDANCES = 30
PRIOR_SHAPE, PRIOR_SPREAD = 0.4, 0.2

Estimator = tuple[str, str]
"""How the cedant's own law is fitted: a family and a method.

Beside a GPD's usual methods, "prior" leans on the prior, and "floored" turns a shape of 0 or less into the exponential.
"""


@dataclass(frozen=True)
class Tail:
    """The tail that is priced. `own` holds its shape and scale: for a mixture, those of the cedant's part.

    A lognormal law has none. `fit` is always the free GPD fit, and `market` the market's law at its threshold.
    A predictive tail has `rungs`, and starts at the lowest.
    """

    name: str
    reason: str
    estimator: Estimator
    law: Severity
    own: GPD | None
    fit: GPDFit
    gumbel: GumbelTest
    notes: tuple[Note, ...]
    market: GPD | None = None
    calculated_credibility: float | None = None
    credibility: float | None = None
    max_distortion: float | None = None
    distortion: float | None = None
    rungs: tuple[Rung, ...] = ()

    @property
    def text(self) -> str:
        """A predictive law has hundreds of numbers, which are rounded to keep it short."""
        return law_text(self.law, 9 if self.rungs else 17)

    @property
    def shape(self) -> float | None:
        return None if self.own is None else self.own.shape

    @property
    def scale(self) -> float | None:
        return None if self.own is None else self.own.scale


@memo
def choose_tail(
    losses: Floats, threshold: float, settings: Settings, samples: int = DEFAULT_SAMPLES, censored: Censored = None
) -> Tail:
    """Fit the losses above the threshold as the `Tail law` setting asks."""
    notes = Notes()
    fit = fit_gpd(losses, threshold, "mle", censored)
    test = gumbel_test(losses, fit)
    name, reason = _route(fit, test, settings, notes)
    if name == "gpd" and settings.tail_law != "auto":
        notes.add(fit.notes)
    elif fit.notes:
        notes.warn(
            f"A free GPD fit gives a shape of {fit.shape:.2f}, at or below -1/2, and is not the law priced. "
            "Few or capped losses do this.",
            None,
        )
    exponential = fit_exponential(losses, threshold, censored)
    estimator = _estimator(name, fit, test, settings)
    own = _own_law(losses, censored, fit, estimator, notes if name == "gpd" else Notes())

    market = (
        None
        if settings.market_law is None
        else market_for(settings.market_law, fittable_excesses(losses, threshold), threshold)
    )
    if market is not None:
        review_market_scale(market, exponential, notes)
    if name not in ("distorted", "mixture"):
        if market is not None or settings.credibility is not None:
            notes.info(f"The market law and the credibility play no part in the price of a {name} tail. {reason}")
        return Tail(name, reason, estimator, own, own.gpd, fit, test, tuple(notes), market)

    if market is None:
        raise PricingError(f"A {name} tail needs a market law. Give Market law, or set Tail law to auto.", "tail_law")
    calculated = credibility_factor(fit.shape, fit.exceedances, market.shape, samples, settings.seed, fit.censored)
    credibility = calculated if settings.credibility is None else settings.credibility
    law: Severity
    most = parameter = None
    if name == "mixture":
        law = Mixture(credibility, own, market)
    else:
        most = max_distortion(exponential, market, settings.distortion, settings.distance)
        parameter = credible_parameter(settings.distortion, most, credibility)
        law = distort(exponential, settings.distortion, parameter)
        own = law if isinstance(law, GPDForm) else exponential
        if abs(most - (settings.distortion == "ph")) < 1e-6:
            notes.warn(
                "The market law changes nothing: the cedant's own exponential is already the nearest to it, so it is "
                "not distorted, whatever the credibility.",
                None,
            )
        notes.warn(
            "The tail is a distorted exponential, which stays thin far out and can underprice a remote layer. "
            "Compare it with Tail law = mixture.",
            "too low",
        )
    return Tail(
        name, reason, estimator, law, own.gpd, fit, test, tuple(notes), market, calculated, credibility, most, parameter
    )


def review_market_scale(market: GPD, exponential: Exponential, notes: Notes) -> None:
    if not 0.1 < market.scale / exponential.scale < 10:
        notes.warn(
            f"Above the tail threshold the market law's scale is {amount(market.scale)}, against the cedant's mean "
            f"excess of {amount(exponential.scale)}. Check that both are in the same money unit.",
            effect_of(market.scale, exponential.scale),
            Gravity.SLIP,
        )


def _route(fit: GPDFit, test: GumbelTest, settings: Settings, notes: Notes) -> tuple[str, str]:
    """The law's name and the reason for it: the first case that applies."""
    if settings.tail_law not in ("auto", "thesis"):
        return settings.tail_law, "Tail law selects it."
    if fit.exact_exceedances < LEAST_EXCEEDANCES:
        notes.warn(
            f"With under {LEAST_EXCEEDANCES} exceedances the tail is a Pareto law, fitted by its one parameter.",
            gravity=Gravity.DOUBT,
        )
        return "pareto", f"There are fewer than {LEAST_EXCEEDANCES} exceedances."
    if test.domain == "Frechet":
        return "gpd", "The Gumbel test finds a heavy tail."
    unproven = "The Gumbel test finds no proof of a heavy tail"
    if settings.market_law is not None:
        mixed = fit.shape > 0 and settings.tail_law == "auto"
        return "mixture" if mixed else "distorted", f"{unproven}, so the market law is weighed in."
    name = "gpd" if settings.tail_law == "auto" else "exponential"
    notes.warn(
        f"The claims do not prove a heavy tail (fitted shape {fit.shape:.2f}, Gumbel p-value {test.p_value:.2g}) and "
        f"no market law is given. The {'GPD' if name == 'gpd' else name} tail may be too thin for high layers: "
        "give a Market law.",
        "too low",
        Gravity.DOUBT,
    )
    return name, f"{unproven}, and there is no market law."


def _estimator(name: str, fit: GPDFit, test: GumbelTest, settings: Settings) -> Estimator:
    if name != "gpd":
        return ("gpd", "floored") if name == "mixture" else ("pareto" if name == "pareto" else "exponential", "mle")
    if settings.tail_law == "gpd":
        return "gpd", "mle"
    return "gpd", "prior" if test.domain != "Frechet" and fit.exact_exceedances < FEW_EXCEEDANCES else "floored"


def _own_law(losses: Floats, censored: Censored, fit: GPDFit, estimator: Estimator, notes: Notes) -> GPDForm:
    family, method = estimator
    if family == "pareto":
        return fit_pareto(losses, fit.threshold, censored)
    if method == "prior":
        law = fit_gpd_with_prior(losses, fit.threshold, PRIOR_SHAPE, PRIOR_SPREAD, censored)
        notes.warn(
            f"With under {FEW_EXCEEDANCES} exceedances the shape leans on a prior, Normal({PRIOR_SHAPE}, "
            f"{PRIOR_SPREAD}): it is {law.shape:.2f}, where the claims alone give {fit.shape:.2f}.",
            effect_of(law.shape, fit.shape),
            Gravity.DOUBT,
        )
        return law
    if family == "gpd" and (method == "mle" or fit.shape > 0):
        return fit.law
    notes.info(f"The fitted shape of {fit.shape:.2f} would put a ceiling on losses, so it is raised to 0.")
    return fit_exponential(losses, fit.threshold, censored)
