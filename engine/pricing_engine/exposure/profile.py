"""A risk profile or a limits profile, as the cedant gives it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pricing_engine.arrays import Flags, Floats, Ints, floats
from pricing_engine.contracts.proportional import Proportional
from pricing_engine.exposure.curves import Curve


@dataclass(frozen=True, eq=False)
class Profile:
    """A row is a band or a single policy, and NaN is "not given". `curve_of` is a row's position in `curves`.

    `sums_insured` are averages. The row's `counts` risks lie from `lows` to `highs`, which is infinite for an open
    band. A policy limit is what is paid above the deductible. Only the part of each risk that `net_of` leaves counts.
    """

    premiums: Floats
    loss_ratios: Floats
    sums_insured: Floats
    policy_limits: Floats
    deductibles: Floats
    lows: Floats
    highs: Floats
    counts: Floats
    curves: tuple[Curve, ...]
    curve_of: Ints
    net_of: Proportional | None = None

    @classmethod
    def on_one_curve(
        cls, curve: Curve, premiums: ArrayLike, loss_ratios: ArrayLike, sums_insured: ArrayLike, **more: ArrayLike
    ) -> "Profile":
        """One value may serve every row."""
        size = np.size(premiums)
        given = {
            **dict.fromkeys(("policy_limits", "lows", "highs", "counts"), np.nan),
            **{"premiums": premiums, "loss_ratios": loss_ratios, "sums_insured": sums_insured, "deductibles": 0.0},
            **more,
        }
        columns = {name: np.broadcast_to(floats(values), size) for name, values in given.items()}
        return cls(curves=(curve,), curve_of=np.zeros(size, dtype=np.int64), net_of=None, **columns)

    @property
    def premium(self) -> float:
        return float(np.sort(self.premiums).sum()) * (1 - self.net_of.cession if self.net_of else 1)

    @property
    def content(self) -> bytes:
        """All that it says, whatever the order of its rows."""
        names = sorted({repr(curve) for curve in self.curves})
        curves = floats([names.index(repr(curve)) for curve in self.curves])[self.curve_of]
        figures = [self.premiums, self.loss_ratios, self.sums_insured, self.policy_limits, self.deductibles]
        columns = np.nan_to_num(np.vstack([*figures, self.lows, self.highs, self.counts, curves]), nan=-1.0)
        return repr(names).encode() + bytes(columns[:, np.lexsort(columns)].tobytes())

    @property
    def is_property(self) -> Flags:
        """For each row."""
        return np.array([curve.is_property for curve in self.curves])[self.curve_of]

    @property
    def stated_sizes(self) -> Floats:
        """What each row's risks are measured by: sums insured under a property curve, and else policy limits."""
        of_property = np.where(np.isnan(self.sums_insured), self.policy_limits + self.deductibles, self.sums_insured)
        of_casualty = np.where(np.isnan(self.policy_limits), self.sums_insured, self.policy_limits)
        return np.where(self.is_property, of_property, of_casualty)

    @property
    def sizes(self) -> Floats:
        """With the middle of its band for a row that states none."""
        return np.where(np.isnan(self.stated_sizes), (self.lows + self.highs) / 2, self.stated_sizes)
