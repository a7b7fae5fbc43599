"""The prices that a quoted one is judged beside: those of single rungs, and of other tail laws."""

import dataclasses
from collections.abc import Callable, Sequence

from pricing_engine.annual.exact import price_layer
from pricing_engine.contracts.layer import Layer
from pricing_engine.errors import PricingError
from pricing_engine.inputs import TailLaw
from pricing_engine.memo import memo
from pricing_engine.models.model import Model

_price = memo(price_layer)


def pure_premium(model: Model, layer: Layer) -> float | None:
    """For comparison, so to four digits. None if the model cannot price the layer."""
    try:
        return _price(model.frequency, model.severity, layer, 1e-4).pure_premium
    except PricingError:
        return None


def premiums(model: Model | None, layers: Sequence[Layer]) -> list[float | None]:
    return [pure_premium(model, layer) if model else None for layer in layers]


def refitted(model: Model, fit: Callable[[TailLaw], Model], tail_law: TailLaw) -> Model | None:
    """The model with the severity that another Tail law gives, or None if that law refuses the claims."""
    try:
        other = fit(tail_law)
    except PricingError:
        return None
    fitted = ("thresholds", "losses", "tail", "settings", "censored")
    return dataclasses.replace(model, **{name: getattr(other, name) for name in fitted})
