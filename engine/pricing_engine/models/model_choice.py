"""The alternatives to the composite Poisson model, and the one that the settings select."""

import dataclasses
from dataclasses import dataclass

from pricing_engine.errors import PricingError
from pricing_engine.history.experience import Experience
from pricing_engine.laws.dispersion import dispersion_test, negative_binomial_size
from pricing_engine.laws.gpd import GPDForm
from pricing_engine.models.model import Model
from pricing_engine.models.tail_law import Tail
from pricing_engine.notes import Notes, amount
from pricing_engine.tails.fit import fit_gpd
from pricing_engine.tails.gumbel import gumbel_test
from pricing_engine.tails.single_laws import SingleFit, fit_single

SINGLE_LAWS = {
    "pareto": ("pareto", "mle"),
    "pareto moments": ("pareto", "moments"),
    "exponential": ("exponential", "mle"),
    "gpd": ("gpd", "mle"),
    "lognormal": ("lognormal", "mle"),
}
KS_LEVEL = 0.05


@dataclass(frozen=True)
class CountChoice:
    """`size` is the negative binomial's, and None if the counts are not over-dispersed."""

    dispersion: float | None
    p_value: float | None
    size: float | None


@dataclass(frozen=True)
class SeverityChoice:
    """The single laws above the modelling threshold: those that could be fitted, and why the others could not."""

    fits: dict[str, SingleFit]
    failures: dict[str, str]

    @property
    def best(self) -> str | None:
        """The lowest AIC among those that pass the Kolmogorov-Smirnov test."""
        by_aic = sorted(self.fits, key=lambda name: self.fits[name].aic)
        return next((name for name in by_aic if self.fits[name].ks_p_value >= KS_LEVEL), None)


def compare_counts(history: Experience, model: Model) -> CountChoice:
    """Thinning leaves the size alone, so it is fitted at a threshold that no retention moves."""
    _, counts, sizes = history.counted_years(model.thresholds.counting)
    if counts.size < 2:
        return CountChoice(None, None, None)
    size = negative_binomial_size(counts, sizes * counts.sum() / history.exposure)
    return CountChoice(*dispersion_test(counts, sizes), size)


def select_count(model: Model, choice: CountChoice, notes: Notes) -> Model:
    if model.settings.frequency_law == "negbin":
        if choice.size is None:
            notes.warn(
                "The yearly counts vary no more than a Poisson law allows, so it is used in place of negbin.", None
            )
        return dataclasses.replace(model, size=choice.size)
    return model


def compare_severities(model: Model) -> SeverityChoice:
    fits, failures = {}, {}
    for name, (family, method) in SINGLE_LAWS.items():
        try:
            fits[name] = fit_single(model.losses, model.thresholds.modelling, family, method, model.censored)
        except PricingError as error:
            failures[name] = str(error)
    return SeverityChoice(fits, failures)


def with_single_law(model: Model, name: str, single: SingleFit) -> Model:
    """A single law is a tail that starts at the modelling threshold."""
    fit = fit_gpd(model.losses, single.threshold, "mle", model.censored)
    own = single.law.gpd if isinstance(single.law, GPDForm) else None
    doubts = fit.notes if name == "gpd" else ()
    test = gumbel_test(model.losses, fit)
    return model.with_tail(
        Tail(name, "Severity law selects it.", SINGLE_LAWS[name], single.law, own, fit, test, doubts)
    )


def select_severity(composite: Model, choice: SeverityChoice, notes: Notes) -> Model:
    settings = composite.settings
    name = choice.best if settings.severity_law == "best" else settings.severity_law
    if name is None:
        notes.warn("No single law passes the Kolmogorov-Smirnov test, so the composite severity is used.")
    if name is None or name == "composite":
        return composite
    if name in choice.failures:
        raise PricingError(choice.failures[name], "severity_law")
    single = choice.fits[name]
    notes.info(
        f"One {name} law describes every loss above {amount(single.threshold)}. The tail threshold, tail law and "
        "market law bear only on the Tail sheet and the Bayesian view."
    )
    if single.ks_p_value < KS_LEVEL:
        notes.warn(
            f"The selected {name} law fails the Kolmogorov-Smirnov test (p-value {single.ks_p_value:.3f}). Raise the "
            "Modelling threshold toward the retention, or use the composite severity."
        )
    return with_single_law(composite, name, single)
