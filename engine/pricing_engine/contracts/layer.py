"""An excess-of-loss layer and its annual terms."""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pricing_engine.arrays import Floats, floats
from pricing_engine.errors import require
from pricing_engine.notes import amount, counted

MAX_REINSTATEMENT_RATE = 10.0


def _between(fresh: Floats, most: float) -> Floats:
    """Clipped to 0 and `most`, in place where it is an array."""
    return np.clip(fresh, 0.0, most, out=fresh if fresh.ndim else None)


@dataclass(frozen=True)
class Layer:
    """`limit` xs `retention` for each loss. The limit may be `math.inf`.

    The year's sum is cut by the annual aggregate deductible `aad`, then capped by the annual aggregate limit `aal`
    and by `reinstatements` + 1 limits; None means no cap. One reinstatement rate serves all; None means free.
    `no_claims_bonus` is the share of the premium that is paid back after a year with no recovery.
    `alae_load` is pro rata ALAE: a share of each recovery that is paid on top of it, and uses up no limit.
    """

    limit: float
    retention: float
    aad: float = 0.0
    aal: float | None = None
    reinstatements: int | None = None
    reinstatement_rates: float | Sequence[float] | None = None
    no_claims_bonus: float = 0.0
    alae_load: float = 0.0

    def __post_init__(self) -> None:
        require(self.limit > 0, f'The limit is {self.limit:g}. Type an amount above 0, or "unlimited".', "limit")
        require(0 <= self.retention < math.inf, f"The retention is {self.retention:g}. Type 0 or more.", "retention")
        require(0 <= self.aad < math.inf, f"The AAD is {self.aad:g}. Type 0 or more.", "aad")
        require(
            self.aal is None or self.aal > 0,
            "An AAL of 0 or less would pay nothing. Type an amount above 0, or leave it blank for no annual limit.",
            "aal",
        )
        for name in ("limit", "retention", "aad", "aal"):
            huge = 1e30 < (getattr(self, name) or 0) < math.inf
            require(not huge, f"The {name} is over 1e30. Type a real amount.", name)
        if isinstance(self.reinstatement_rates, Sequence | np.ndarray):
            object.__setattr__(self, "reinstatement_rates", tuple(map(float, self.reinstatement_rates)) or None)
        self._check_reinstatements()
        require(
            0 <= self.no_claims_bonus < 1,
            f"The no claims bonus is {self.no_claims_bonus:.0%} of the premium. Type a share under 100%, like 20%.",
            "no_claims_bonus",
        )

    def _check_reinstatements(self) -> None:
        count, rates = self.reinstatements, self.rates
        require(
            count is None or (0 <= count < math.inf and count == int(count)),
            f'Reinstatements is {count}. Type a whole number, "none" or "unlimited".',
            "reinstatements",
        )
        require(
            all(0 <= rate <= MAX_REINSTATEMENT_RATE for rate in rates),
            f"A reinstatement rate is outside 0% to {MAX_REINSTATEMENT_RATE:.0%}. For 100% type 100% or 1.",
            "reinstatement_rates",
        )
        require(
            len(rates) <= 1 or len(rates) == count,
            f"There are {len(rates)} reinstatement rates for "
            f"{'unlimited reinstatements' if count is None else counted(int(count), 'reinstatement')}. "
            "Give one rate for all, or one for each.",
            "reinstatement_rates",
        )
        require(
            math.isfinite(self.limit) or not (count or any(rates)),
            "An unlimited layer has nothing to reinstate. Clear the reinstatements and their rates.",
            "reinstatements",
        )

    @property
    def label(self) -> str:
        return f"{amount(self.limit)} xs {amount(self.retention)}"

    @property
    def top(self) -> float:
        return self.retention + self.limit

    @property
    def rates(self) -> tuple[float, ...]:
        given = self.reinstatement_rates
        return () if given is None else tuple(given) if isinstance(given, Sequence) else (float(given),)

    @property
    def annual_limit(self) -> float:
        by_count = math.inf if self.reinstatements is None else (self.reinstatements + 1) * self.limit
        return min(by_count, math.inf if self.aal is None else self.aal)

    @property
    def has_limit(self) -> bool:
        """Of either kind."""
        return math.isfinite(min(self.limit, self.annual_limit))

    @property
    def paid_bands(self) -> list[tuple[float, float, float]]:
        """The bands (from, to, rate) of a year's recovery that are reinstated for a premium.

        Cover that could never be used is not bought, so they end one limit short of the annual limit.
        """
        if not any(self.rates):
            return []
        end = self.annual_limit - self.limit
        width = self.limit if len(self.rates) > 1 else math.inf
        bands = [(k * self.limit, min(k * self.limit + width, end), rate) for k, rate in enumerate(self.rates)]
        return [(start, stop, rate) for start, stop, rate in bands if rate > 0 and stop > start]

    def cost(self, losses: ArrayLike) -> Floats:
        """What each loss costs the layer, before the annual terms."""
        return _between(floats(losses) - self.retention, self.limit)

    def recovery(self, year_costs: ArrayLike) -> Floats:
        """What the layer pays in years whose costs add up to these amounts."""
        paid = _between(floats(year_costs) - self.aad, self.annual_limit)
        return paid * (1 + self.alae_load) if self.alae_load else paid

    @property
    def loaded(self) -> "Layer":
        """The layer with no load that pays the same, on losses that each bear the load."""
        scale = 1 + self.alae_load
        limit, retention, aad, aal = (
            scale * self.limit,
            scale * self.retention,
            scale * self.aad,
            self.aal and scale * self.aal,
        )
        return dataclasses.replace(self, limit=limit, retention=retention, aad=aad, aal=aal, alae_load=0.0)

    def band(self, start: float, stop: float) -> "Layer | None":
        """The layer that pays the part of this one's yearly recovery between two amounts, if there can be any."""
        width = min(stop, self.annual_limit) - start
        return Layer(self.limit, self.retention, self.aad + start, width) if width > 0 else None

    def reinstatement_multiple(self, recoveries: ArrayLike) -> Floats:
        """The reinstatement premium of years with these recoveries, as a multiple of the premium."""
        recoveries = floats(recoveries) / (1 + self.alae_load)
        multiple = np.zeros_like(recoveries)
        for start, stop, rate in self.paid_bands:
            multiple += rate * (np.clip(recoveries, start, stop) - start) / self.limit
        return multiple
