"""The development pattern at any age: calculated from the valuations, typed, or typed over the calculated."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pricing_engine.arrays import Flags, Floats, floats
from pricing_engine.inputs import PatternRow


@dataclass(frozen=True, eq=False)
class Curve:
    """Linear between its ages, and `end` past the last. Before the first, a share falls to 0 and a factor is flat."""

    ages: Floats
    values: Floats
    is_share: bool
    end: float = 1.0

    def at(self, ages: Floats) -> Floats:
        start = 0.0 if self.is_share else self.values[0]
        return floats(np.interp(ages, np.append(0.0, self.ages), np.append(start, self.values), right=self.end))


def typed_curve(rows: Sequence[PatternRow], name: str, end: float = 1.0) -> Curve | None:
    points = sorted((row.age, getattr(row, name)) for row in rows if getattr(row, name) is not None)
    return Curve(floats(points)[:, 0], floats(points)[:, 1], name.endswith("share"), end) if points else None


@dataclass(frozen=True, eq=False)
class Selection:
    """`otherwise` serves where there is neither curve."""

    calculated: Curve | None
    typed: Curve | None
    otherwise: float = 1.0

    def is_typed(self, ages: Floats) -> Flags:
        """Values typed at the valuations' own ages replace those alone. Any others replace all up to their last."""
        if self.typed is None or self.calculated is None:
            return np.full(ages.size, self.typed is not None)
        is_in_step = not np.any((np.append(self.typed.ages, ages) - self.calculated.ages[0]) % 12)
        return np.isin(ages, self.typed.ages) if is_in_step else ages <= self.typed.ages[-1]

    def at(self, ages: Floats) -> Floats:
        calculated = np.full(ages.size, self.otherwise) if self.calculated is None else self.calculated.at(ages)
        if (typed := self.typed) is None:
            return calculated
        if typed.is_share:  # which cannot fall, so a calculated one stays between its typed neighbours
            bounds, after = np.concatenate([[0.0], typed.values, [1.0]]), np.searchsorted(typed.ages, ages)
            calculated = np.clip(calculated, bounds[after], bounds[after + 1])
        return np.where(self.is_typed(ages), typed.at(ages), calculated)
