"""What the prices rest on."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from pricing_engine.annual.whole_year import WholeYear
from pricing_engine.annual.years import SimulatedYears, Years
from pricing_engine.contracts.occurrences import Losses
from pricing_engine.contracts.proportional import Account
from pricing_engine.history.development import Development
from pricing_engine.history.experience import Experience
from pricing_engine.history.totals import Totals
from pricing_engine.inputs import LayerInput
from pricing_engine.rating.exposure_rating import ExposureRating, LayerExposure
from pricing_engine.rating.largest_loss import LargestLoss
from pricing_engine.rating.model_price import ModelPrice
from pricing_engine.rating.timing import Timing


@dataclass(frozen=True)
class Basis:
    """A part that the programme does not need is None, and a table has only its years.

    `rated` has each per-risk layer as the profile prices it. `alae_load` is the pro rata ALAE of the profile's claims.
    """

    years: Years
    epi: float | None
    history: Experience | None = None
    risks: ModelPrice | None = None
    events: ModelPrice | None = None
    claims_in_events: Losses | None = None
    totals: Totals | None = None
    account: Account | None = None
    largest: LargestLoss = field(default_factory=LargestLoss)
    development: Development | None = None
    timing: Timing = field(default_factory=Timing)
    exposure: ExposureRating | None = None
    rated: Mapping[LayerInput, LayerExposure] = field(default_factory=dict)
    alae_load: float = 0.0

    @property
    def fitted(self) -> ModelPrice | None:
        """The model of claims, or else of events."""
        return self.risks or self.events

    @property
    def is_predictive(self) -> bool:
        return bool(self.fitted and self.fitted.model.tail.rungs)

    @property
    def _whole(self) -> WholeYear | None:
        return self.years.whole if isinstance(self.years, SimulatedYears) else None

    def mean_total(self, cap: float | None = None) -> float | None:
        """The exact mean of the whole loss that a cover with no limit meets, or would meet under another cap."""
        return None if self._whole is None else self._whole.mean(self.largest.assumed if cap is None else cap)

    @property
    def is_wild(self) -> bool:
        """Whether that loss has a mean but no variance, so that no number of simulated years would settle it."""
        whole = self._whole
        return whole is not None and not whole.has_variance(self.largest.assumed) and self.mean_total() != math.inf
