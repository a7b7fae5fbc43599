"""Results as JSON. Its keys are a public contract: add to them, never rename them."""

import dataclasses
import math
from collections.abc import Callable
from operator import attrgetter
from typing import Any, get_args

from pricing_addin.reports.context import Priced, Report
from pricing_addin.reports.motor_context import Classed, Counted
from pricing_engine.annual.outcomes import Outcomes
from pricing_engine.arrays import above
from pricing_engine.history.development import Development
from pricing_engine.laws.text import law_text
from pricing_engine.motor.thresholds import Method
from pricing_engine.rating.layer_quote import LayerQuote
from pricing_engine.rating.model_price import ModelPrice
from pricing_engine.rating.options import Option
from pricing_engine.rating.programme import ProgrammePrice
from pricing_engine.rating.proportional_price import ProportionalPrice

SCHEMA = 1


def _premiums(result: ProgrammePrice, **by_prefix: float | None) -> dict[str, float | None]:
    finite = {prefix: None if value == math.inf else value for prefix, value in by_prefix.items()}
    premiums = {f"{prefix}premium": value for prefix, value in finite.items()}
    return premiums | {f"{prefix}rate": result.rate(value) for prefix, value in finite.items()}


def price_json(priced: Priced) -> dict[str, Any]:
    result = priced.result
    outcomes, events = result.outcomes, result.basis.events
    return {
        "schema": SCHEMA,
        "model": _model(result, result.basis.fitted),
        "event_model": events and _model(result, events),
        "layers": [_layer(result, quote) for quote in result.quotes],
        "proportional": result.proportional and _proportional(result.proportional),
        "cedant": outcomes and _cedant(result, outcomes),
        "options": [_option(result, option) for option in result.options] if result.has_options else None,
        "notes": _notes(priced),
    }


def _cedant(result: ProgrammePrice, outcomes: Outcomes) -> dict[str, Any]:
    """The years of layers behind a proportional treaty are net of it, so its mean loss is added back."""
    ahead, terms, price = 0.0, result.inuring, result.proportional
    if terms is not None and terms.type == "quota share":
        ahead = outcomes.gross.aggregate.mean * terms.cession / (1 - terms.cession)
    elif terms is not None and price is not None:
        ahead = price.premium * price.loss_ratio.mean
    return {
        "years": outcomes.gross.aggregate.years,
        "gross": outcomes.gross.aggregate.mean + ahead,
        "ceded": outcomes.programme.aggregate.mean + ahead,
        "net": outcomes.net.aggregate.mean,
    }


def _option(result: ProgrammePrice, option: Option) -> dict[str, Any]:
    quotes, outcomes = [result.quotes[member] for member in option.members], option.outcomes
    modelled = [quote.modelled for quote in quotes if quote.modelled]
    is_modelled = len(modelled) == len(quotes)
    return {
        "name": option.name,
        "layers": [quote.layer.name for quote in quotes],
        "quoted_loss": sum(quote.price.expected_loss for quote in quotes),
        "adjusted_premium": sum(quote.expected_premium for quote in quotes),
        **_premiums(
            result,
            pure_=sum(one.pure_premium for one in modelled) if is_modelled else None,
            selected_=sum(quote.selected_premium for quote in quotes),
            technical_=sum(quote.technical_premium for quote in quotes),
            commercial_=sum(quote.commercial_premium for quote in quotes),
        ),
        "expected_loss": sum(one.expected_loss for one in modelled) if is_modelled else None,
        "cedant": outcomes
        and _cedant(result, outcomes)
        | {f"net_1_in_{period}": outcomes.net.aggregate.value_at_risk.get(period) for period in (10, 100, 200)},
    }


_OF_MODEL: dict[str, Callable[[ModelPrice], object]] = {
    "claims": attrgetter("model.losses.size"),
    "reporting_threshold": attrgetter("model.thresholds.reporting"),
    "modelling_threshold": attrgetter("model.thresholds.modelling"),
    "frequency": attrgetter("model.frequency.mean"),
    "tail_threshold": attrgetter("model.thresholds.tail"),
    "exceedances": attrgetter("model.tail.fit.exceedances"),
    "tail_law": attrgetter("model.tail.name"),
    "gumbel_p_value": attrgetter("model.tail.gumbel.p_value"),
    **{
        name: attrgetter(f"model.tail.{name}")
        for name in ("shape", "scale", "credibility", "max_distortion", "distortion")
    },
    "frequency_law": lambda fitted: law_text(fitted.model.frequency),
    "tail": attrgetter("model.tail.text"),
    "market_law": lambda fitted: fitted.composite.tail.market and law_text(fitted.composite.tail.market),
}


def _model(result: ProgrammePrice, fitted: ModelPrice | None) -> dict[str, Any]:
    history = result.basis.history
    return {
        "cover_year": result.cover_year,
        "first_year": history and history.years[0],
        "last_year": history and history.years[-1],
        "epi": result.basis.epi,
        **{name: fitted and figure(fitted) for name, figure in _OF_MODEL.items()},
        "development": result.basis.development and _development(result.basis.development),
    }


def _development(development: Development) -> dict[str, Any]:
    ages = development.ages
    return {
        "threshold": development.threshold,
        "ages": ages.tolist(),
        "reported_share": development.share.at(ages).tolist(),
        "open_factor": development.factor.at(ages).tolist(),
    }


def _change(old: float | None, new: float | None) -> float | None:
    return new / old - 1 if old and new is not None else None


def _layer(result: ProgrammePrice, quote: LayerQuote) -> dict[str, Any]:
    layer, burning, interval, bayes = quote.layer, quote.burning, quote.interval, quote.bayes
    modelled, exposure, blended = quote.modelled, quote.on_profile, quote.blended
    return {
        "name": layer.name,
        "type": layer.type,
        "limit": None if math.isinf(layer.terms.limit) else layer.terms.limit,
        "retention": layer.terms.retention,
        "share": layer.share,
        "option": layer.option,
        "burning_cost": burning and burning.loss,
        **_premiums(result, burning_cost_=None if burning is None else burning.premium),
        "developed_burning_cost": quote.developed and quote.developed.cost,
        "clause_factor": quote.clause_factor,
        "discount_factor": quote.discount_factor,
        "expected_loss": modelled and modelled.expected_loss,
        **_premiums(result, pure_=modelled.pure_premium if modelled else None, selected_=quote.selected_premium),
        "exposure_loss": exposure and exposure.expected_loss,
        **_premiums(result, exposure_=exposure.pure_premium if exposure else None),
        "blended_loss": blended and blended.expected_loss,
        **_premiums(result, blended_=blended.pure_premium if blended else None),
        "experience_weight": quote.exposure and quote.exposure.weight,
        **_premiums(result, technical_=quote.technical_premium, commercial_=quote.commercial_premium),
        "expiring_rate": layer.expiring_rate,
        "change_on_expiring": _change(layer.expiring_rate, result.rate(quote.commercial_premium)),
        "quoted_loss": quote.price.expected_loss,
        "adjusted_premium": quote.expected_premium,
        "minimum_premium": quote.minimum_premium,
        **_premiums(result, swing_=quote.swing.expected if quote.swing else None),
        "burning_cost_swing_rate": result.rate(quote.swing.burning if quote.swing else None),
        "simulated_loss": quote.simulated and quote.simulated.aggregate.mean,
        "simulated_se": quote.standard_error,
        "range": interval and _premiums(result, lower_=interval.lower, upper_=interval.upper),
        "bootstrap": (own := quote.bootstrap) and _premiums(result, lower_=own.lower, upper_=own.upper),
        "bayes": bayes
        and _premiums(result, **{"": bayes.mean}, lower_=bayes.interval.lower, upper_=bayes.interval.upper),
    }


def _proportional(price: ProportionalPrice) -> dict[str, Any]:
    past = price.history
    return {
        "type": price.terms.type,
        "share": price.terms.share,
        "premium": price.premium,
        "past_loss_ratio": past and float(past.losses.sum() / past.premium.sum()),
        "loss_ratio": price.loss_ratio.mean,
        "loss_ratio_se": price.loss_ratio.standard_error,
        "loss_participation": price.participation.mean,
        "commission": price.commission.mean,
        "profit_commission": price.profit_commission.mean,
        "result": -price.deficit.mean,
        "result_se": price.deficit.standard_error,
        "loss_ratio_range": price.loss_ratio_range and dataclasses.asdict(price.loss_ratio_range),
        "result_range": price.result_range and dataclasses.asdict(price.result_range),
    }


def _notes(report: Report) -> list[dict[str, str]]:
    return [{"level": note.level, "message": note.message} for note in report.notes]


def classes_json(report: Classed) -> dict[str, Any]:
    study, methods = report.study, get_args(Method)
    indices, capped_indices = study.indices(study.premiums), study.indices(study.capped.premiums)
    return {
        "schema": SCHEMA,
        "classes": [
            {
                "name": one.name,
                "policies": one.costs.size,
                "exposure": one.exposure,
                "claims": one.claims,
                "cost": one.cost,
                "pure_premium": one.per_exposure(one.cost),
                "index": indices[n],
                "thresholds": {method: found and found.by(method) for method in methods},
                "claims_above": {method: found and int(above(one.costs, found.by(method)).sum()) for method in methods},
                "gpd_interval": found and dataclasses.asdict(found.interval),
                "alpha": found and found.blend.alpha,
                "cap": None if math.isinf(study.capped.caps[n]) else study.capped.caps[n],
                "capped_cost": study.capped.costs[n],
                "capped_premium": study.capped.premiums[n],
                "capped_index": capped_indices[n],
            }
            for n, (one, found) in enumerate(zip(study.classes, study.thresholds, strict=True))
        ],
        "notes": _notes(report),
    }


def counts_json(report: Counted) -> dict[str, Any]:
    study = report.study
    return {
        "schema": SCHEMA,
        "observed": study.observed.policies,
        "mean": study.observed.mean,
        "variance": study.observed.variance,
        "fits": [
            {
                "name": name,
                "family": fit.law.family,
                "method": fit.method,
                "law": law_text(fit.law),
                "expected": fit.expected.tolist(),
                **{figure: getattr(fit, figure) for figure in ("loglik", "aic", "chi2", "df", "p_value")},
            }
            for name, fit in study.fits.items()
        ],
        "best": study.best,
        "notes": _notes(report),
    }
