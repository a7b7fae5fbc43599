"""One layer's quote: its burning cost and modelled price, and the rate built on them."""

import math
from dataclasses import dataclass

from pricing_engine.annual.exact import LayerPrice
from pricing_engine.annual.outcomes import CoverOutcome
from pricing_engine.contracts.layer import Layer
from pricing_engine.errors import require
from pricing_engine.history.burning_cost import BurningCost
from pricing_engine.history.developed_cost import DevelopedCost
from pricing_engine.inputs import LayerInput, Settings
from pricing_engine.models.bayes_view import BayesPrice
from pricing_engine.rating.exposure_rating import LayerExposure
from pricing_engine.rating.swing_price import SwingPrice, swing_price
from pricing_engine.rating.technical import CAPITAL_LEVEL, technical_rate
from pricing_engine.tails.intervals import Interval


@dataclass(frozen=True)
class SimulatedPrice:
    """The price of a layer that has no exact one, with the Monte Carlo error of its expected loss."""

    outcome: CoverOutcome
    expected_loss: float
    standard_error: float
    no_claims_bonus: float = 0.0
    swing_premium: float | None = None

    @property
    def reinstatement_multiple(self) -> float:
        return self.outcome.reinstatement_multiple

    @property
    def pure_premium(self) -> float:
        return self.expected_loss / self.income_multiple

    @property
    def income_multiple(self) -> float:
        years = self.outcome.aggregate
        return 1 + self.reinstatement_multiple - self.no_claims_bonus * (1 - years.years_above_zero / years.years)

    def tail_value_at_risk(self, level: float) -> float:
        """With too few years for that level, the worst of them."""
        years = self.outcome.aggregate
        return years.tail_value_at_risk.get(round(1 / (1 - level)), years.largest)


@dataclass(frozen=True)
class LayerQuote:
    """Amounts are a year's, for 100% of the layer. `terms` are in money, and `capital` is the TVaR less the mean.

    `interval` is the quoted model's 90% range for the pure premium. `burning` is as listed, and `final_burning` with
    the development and the index clause. `met` are the terms with that clause and any pro rata ALAE.
    With a profile, `price` and `interval` are on the law that the Basis selects, and `exposure` has each source's.
    """

    layer: LayerInput
    terms: Layer
    burning: BurningCost | None
    price: LayerPrice | SimulatedPrice
    selected_premium: float
    capital: float
    capital_cost: float
    technical_premium: float
    commercial_premium: float
    interval: Interval | None = None
    bayes: BayesPrice | None = None
    simulated: CoverOutcome | None = None
    met: Layer | None = None
    final_burning: BurningCost | None = None
    developed: DevelopedCost | None = None
    clause_factor: float | None = None
    discount_factor: float | None = None
    swing: SwingPrice | None = None
    exposure: LayerExposure | None = None

    @property
    def modelled(self) -> LayerPrice | SimulatedPrice | None:
        """On the claims' model, if there is one."""
        return self.price if self.exposure is None else self.exposure.claims.price if self.exposure.claims else None

    @property
    def on_profile(self) -> LayerPrice | None:
        return self.exposure.profile.price if self.exposure else None

    @property
    def blended(self) -> LayerPrice | None:
        return self.exposure.blended.price if self.exposure and self.exposure.blended else None

    @property
    def rests_on_profile(self) -> bool:
        """Whether the profile has any weight in `price`."""
        if self.exposure is None or self.layer.basis not in ("exposure", "blend"):
            return False
        return self.layer.basis == "exposure" or self.exposure.weight != 1

    @property
    def expected_premium(self) -> float:
        """With reinstatement premiums, and less any bonus."""
        return self.commercial_premium * self.price.income_multiple

    @property
    def minimum_premium(self) -> float | None:
        share = self.layer.minimum_premium
        return None if share is None else share * self.commercial_premium

    @property
    def past(self) -> BurningCost | None:
        """The burning cost to compare with the model, or to select."""
        return self.final_burning or self.burning

    @property
    def most_in_a_year(self) -> float:
        return (self.met or self.terms).loaded.annual_limit

    @property
    def bootstrap(self) -> Interval | None:
        """The range of the claims' model, for an exact price."""
        if self.exposure is not None:
            return self.exposure.claims.interval if self.exposure.claims else None
        return self.interval if isinstance(self.price, LayerPrice) else None

    @property
    def standard_error(self) -> float | None:
        """Of the simulated mean. The exact deviation serves even if few years reach the layer."""
        if self.simulated is None:
            return None
        if isinstance(self.price, SimulatedPrice):
            return self.price.standard_error
        if math.isinf(self.price.sd):
            return self.simulated.aggregate.standard_error
        return max(self.price.sd / math.sqrt(self.simulated.aggregate.years), 1e-9 * self.price.expected_loss)

    @property
    def gap(self) -> float | None:
        """From the exact mean to the simulated one, in standard errors, where that is a fair check."""
        price, years = self.price, self.simulated
        if years is None or isinstance(price, SimulatedPrice) or math.isinf(price.sd):
            return None
        if price.attach_probability * years.aggregate.years < 30:
            return None
        return (years.aggregate.mean - price.expected_loss) / (self.standard_error or 1.0)


def monte_carlo_errors(quote: LayerQuote, settings: Settings) -> tuple[float, float] | None:
    """A standard error of a simulated pure premium, and a bound for that of the technical premium."""
    price, layer = quote.price, quote.layer
    if not isinstance(price, SimulatedPrice):
        return None
    pure = price.standard_error / price.income_multiple
    capital = 0.0 if layer.capital_cost is not None else price.outcome.aggregate.capital_error + price.standard_error
    selected = pure * (quote.discount_factor or 1.0) if layer.selected_rate is None and layer.basis == "model" else 0.0
    loadings = (settings.safety_loading or 0, (settings.capital_return or 0) * capital)
    return pure, technical_rate(selected, *loadings, settings.brokerage or 0, settings.expenses or 0)


def quote_layer(
    layer: LayerInput,
    terms: Layer,
    burning: BurningCost | None,
    price: LayerPrice | SimulatedPrice,
    epi: float | None,
    settings: Settings,
    discount: float | None = None,
) -> LayerQuote:
    def of_epi(rate: float | None, name: str) -> float | None:
        require(
            rate is None or epi is not None,
            f"The {name.replace('_', ' ')} is a rate on EPI, and there is no EPI. Set EPI, or clear the rate.",
            name,
        )
        return None if rate is None or epi is None else rate * epi

    require(
        layer.basis != "burning cost" or burning, "A year loss table has no burning cost. Set Basis to model.", "basis"
    )
    selected = of_epi(layer.selected_rate, "selected_rate")
    if selected is None:
        selected = burning.premium if burning and layer.basis == "burning cost" else price.pure_premium
    capital = max(price.tail_value_at_risk(CAPITAL_LEVEL) - price.expected_loss, 0.0)
    cost = of_epi(layer.capital_cost, "capital_cost")
    if cost is None:
        cost = (settings.capital_return or 0.0) * capital
    technical = technical_rate(
        selected * (discount or 1.0),
        settings.safety_loading or 0,
        cost,
        settings.brokerage or 0,
        settings.expenses or 0,
    )
    commercial = of_epi(layer.commercial_rate, "commercial_rate")
    swing = None
    if layer.swing is not None:
        in_money = layer.swing.on(of_epi(1.0, "swing_maximum") or 0.0)
        expected = in_money.mean(price.band_mean) if isinstance(price, LayerPrice) else price.swing_premium
        swing = swing_price(in_money, expected or 0.0, burning)
        commercial = swing.burning if layer.basis == "burning cost" else swing.expected
    return LayerQuote(
        layer,
        terms,
        burning,
        price,
        selected,
        capital,
        cost,
        technical,
        technical if commercial is None else commercial,
        discount_factor=discount,
        swing=swing,
    )
