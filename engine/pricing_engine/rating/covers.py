"""What each type of layer meets, and how its burning cost and price are found."""

import dataclasses
import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from pricing_engine.annual.outcomes import CoverOutcome, Outcomes
from pricing_engine.arrays import Floats
from pricing_engine.contracts.layer import Layer
from pricing_engine.contracts.occurrences import Losses, occurrence_costs
from pricing_engine.contracts.stop_loss import stop_loss_layer
from pricing_engine.errors import require
from pricing_engine.history.burning_cost import BurningCost, burning_cost_of
from pricing_engine.history.developed_cost import DevelopedCost
from pricing_engine.history.experience import Experience
from pricing_engine.history.totals import Totals
from pricing_engine.inputs import LayerInput
from pricing_engine.rating.basis import Basis
from pricing_engine.rating.layer_quote import SimulatedPrice

Subject = Literal["claims", "events", "totals"]
NO_MEAN = "The tail has no finite mean (its shape is 1 or more), so a cover without a limit has no price."


@dataclass(frozen=True)
class Cover:
    layer: LayerInput

    @property
    def meets(self) -> Subject:
        raise NotImplementedError

    @property
    def is_exact(self) -> bool:
        """Whether a fitted model of what it meets prices it, burning cost and all."""
        return True

    def terms(self, basis: Basis) -> Layer:
        """In money."""
        return self.layer.terms

    def met(self, basis: Basis) -> Layer:
        """With the index clause and any pro rata ALAE."""
        fitted = basis.risks if self.meets == "claims" else basis.events
        load = fitted.alae_load if fitted else basis.alae_load
        return dataclasses.replace(basis.timing.on(self.layer.terms), alae_load=load)

    def played(self, basis: Basis) -> Layer:
        """The terms that the simulated years meet."""
        return self.met(basis)

    def burning_cost(self, basis: Basis) -> BurningCost | None:
        """Where it has no exact price."""
        return None

    def simulated_price(self, basis: Basis, played: CoverOutcome, outcomes: Outcomes) -> SimulatedPrice:
        return SimulatedPrice(played, played.aggregate.mean, played.aggregate.standard_error)


class PerRisk(Cover):
    @property
    def meets(self) -> Subject:
        return "claims"

    def played(self, basis: Basis) -> Layer:
        return basis.largest.within(self.met(basis))


class PerEvent(Cover):
    @property
    def meets(self) -> Subject:
        return "events"


class RiskAndEvent(PerEvent):
    @property
    def is_exact(self) -> bool:
        """With no limit, an event always recovers more as one loss than claim by claim."""
        return math.isinf(self.layer.terms.limit)

    def burning_cost(self, basis: Basis) -> BurningCost | None:
        if basis.history is None or basis.claims_in_events is None:
            return None
        terms = self.layer.terms
        costs = occurrence_costs(terms, self.layer.type, basis.claims_in_events)
        return burning_cost_of(terms, costs, basis.history.listed)


class StopLoss(Cover):
    @property
    def meets(self) -> Subject:
        return "totals"

    @property
    def is_exact(self) -> bool:
        return False

    def terms(self, basis: Basis) -> Layer:
        require(basis.epi, "A stop loss is on the loss ratio, and there is no EPI. Set EPI.", "type")
        return stop_loss_layer(self.layer.terms, basis.epi or 0.0)

    def met(self, basis: Basis) -> Layer:
        return self.terms(basis)

    def burning_cost(self, basis: Basis) -> BurningCost | None:
        history, totals = basis.history, basis.totals
        return None if history is None or totals is None else self._on(history, totals, totals.as_listed(history))

    def developed_cost(self, history: Experience, totals: Totals) -> DevelopedCost:
        """On years whose open claims have grown, and whose late ones have come."""
        known, whole = (self._on(history, totals, totals.losses + late) for late in (0.0, totals.late(history)))
        return DevelopedCost(whole.loss, known.costs, history.used / history.exposures, whole)

    def _on(self, history: Experience, totals: Totals, losses: Floats) -> BurningCost:
        paid = self.layer.terms.cost(losses / totals.premiums) * totals.premiums
        years = Losses(np.arange(paid.size), paid * (paid > 1e-12 * totals.premiums))
        return burning_cost_of(Layer(math.inf, 0, no_claims_bonus=self.layer.no_claims_bonus), years, history.exposures)

    def simulated_price(self, basis: Basis, played: CoverOutcome, outcomes: Outcomes) -> SimulatedPrice:
        """With no limit it pays the whole loss, whose mean is exact, less what the cedant keeps, which is bounded."""
        mean = None if self.layer.terms.has_limit else basis.mean_total()
        require(mean != math.inf, f"{NO_MEAN} Give it a limit, or type a Largest loss.", "limit")
        if mean is None or not basis.is_wild or played.kept is None:
            return super().simulated_price(basis, played, outcomes)
        return SimulatedPrice(played, max(mean - played.kept.mean, 0.0), played.kept.standard_error)


_BY_TYPE = {"per risk": PerRisk, "per event": PerEvent, "risk and event": RiskAndEvent, "stop loss": StopLoss}


def cover_of(layer: LayerInput) -> Cover:
    return _BY_TYPE[layer.type](layer)
