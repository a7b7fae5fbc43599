"""Laws made of other laws: the mixture, and observed losses joined to a fitted tail."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from pricing_engine.arrays import Floats, above, at_least, floats, sorted_losses
from pricing_engine.errors import require
from pricing_engine.laws.gpd import GPD
from pricing_engine.laws.protocols import Severity


class _Observed(Severity):
    """Equal weight on each of some losses, given in rising order."""

    family: ClassVar[str] = "body"

    def __init__(self, losses: Floats) -> None:
        self.losses = losses
        self.sums = np.concatenate([[0.0], np.cumsum(losses)])

    def survival(self, loss: ArrayLike) -> Floats:
        return floats(1 - np.searchsorted(self.losses, floats(loss), side="right") / self.losses.size)

    def inverse_survival(self, chance: ArrayLike) -> Floats:
        size = self.losses.size
        rank = size - 1 - np.floor(floats(chance) * size + 1e-9).astype(np.int64)
        return self.losses[np.clip(rank, 0, size - 1)]

    def layer_mean(self, bottom: ArrayLike, top: ArrayLike) -> Floats:
        low, high = np.minimum(bottom, self.losses[-1]), np.minimum(top, self.losses[-1])
        first, last = np.searchsorted(self.losses, low, "right"), np.searchsorted(self.losses, high, "right")
        inside = self.sums[last] - self.sums[first] - (last - first) * low
        return floats((inside + (self.losses.size - last) * (high - low)) / self.losses.size)

    def layer_square(self, bottom: float, top: float) -> float:
        return float(np.mean(np.clip(self.losses - bottom, 0, top - bottom) ** 2))

    def draw(self, uniforms: Floats, floor: float) -> Floats:
        pool = self.losses[self.losses > floor]
        return pool[np.minimum((uniforms * pool.size).astype(np.int64), pool.size - 1)]


def _end(law: Severity) -> float:
    if isinstance(law, GPD) and law.shape < 0:
        return law.threshold - law.scale / law.shape
    return float(law.losses[-1]) if isinstance(law, _Observed) else math.inf


class Averaged(Severity):
    """A weighted average of laws."""

    @property
    def parts(self) -> list[tuple[float, Severity]]:
        """Each law with its weight, which is above 0."""
        raise NotImplementedError

    def survival(self, loss: ArrayLike) -> Floats:
        return floats(np.minimum(sum(weight * law.survival(loss) for weight, law in self.parts), 1.0))

    def layer_mean(self, bottom: ArrayLike, top: ArrayLike) -> Floats:
        return floats(sum(weight * law.layer_mean(bottom, top) for weight, law in self.parts))

    def cell_means(self, edges: Floats) -> Floats:
        reached = (part for part, end in zip(self.parts, self._ends, strict=True) if end > edges[0])
        return sum((weight * law.cell_means(edges) for weight, law in reached), np.zeros(edges.size - 1))

    @cached_property
    def _ends(self) -> list[float]:
        """The largest loss of each part, where that is quick to tell."""
        return [_end(law) for _, law in self.parts]

    def layer_square(self, bottom: float, top: float) -> float:
        return sum(weight * law.layer_square(bottom, top) for weight, law in self.parts)

    def is_smooth(self, bottom: float, top: float) -> bool:
        return all(law.is_smooth(bottom, top) or not law.survival(bottom) for _, law in self.parts)

    def draw(self, uniforms: Floats, floor: float) -> Floats:
        reached = [(share, law) for weight, law in self.parts if (share := weight * float(law.survival(floor)))]
        if len(reached) == 1:
            return reached[0][1].draw(uniforms, floor)
        edges = np.cumsum([0.0, *(share for share, _ in reached)])
        edges /= edges[-1]
        losses = np.empty_like(uniforms)
        for (_, law), low, high in zip(reached, edges[:-1], edges[1:], strict=True):
            mine = np.flatnonzero((uniforms > low) & (uniforms <= high))
            losses[mine] = law.draw((uniforms[mine] - low) / (high - low), floor)
        return losses


@dataclass(frozen=True)
class Mixture(Averaged):
    """Survival weight * first + (1 - weight) * second."""

    family: ClassVar[str] = "mixture"
    weight: float
    first: Severity
    second: Severity

    def __post_init__(self) -> None:
        require(0 <= self.weight <= 1, f"The weight is {self.weight:g}. It must lie between 0 and 1.")

    @property
    def parts(self) -> list[tuple[float, Severity]]:
        return [part for part in ((self.weight, self.first), (1 - self.weight, self.second)) if part[0] > 0]

    def inverse_survival(self, chance: ArrayLike) -> Floats:
        chance = floats(chance)
        ends = [law.inverse_survival(chance) for _, law in self.parts]
        low, high = np.min(ends, axis=0), np.max(ends, axis=0)
        for _ in range(0 if (chance >= 1).all() else 120):
            middle = np.where(low > 0, np.sqrt(np.abs(low)) * np.sqrt(np.abs(high)), (low + high) / 2)
            short = self.survival(middle) > chance
            is_settled = (middle == np.where(short, low, high)).all()
            low, high = np.where(short, middle, low), np.where(short, high, middle)
            if is_settled:
                break
        return floats(np.where(chance >= 1, np.min(ends, axis=0), high))


def evenly_mixed(laws: Sequence[Severity]) -> Severity:
    return laws[0] if len(laws) == 1 else Mixture(1 / len(laws), laws[0], evenly_mixed(laws[1:]))


@dataclass(frozen=True, eq=False)
class Composite(Averaged):
    """The observed losses up to the tail's threshold, and the tail law above it.

    The largest losses not above the threshold are spread evenly up to it, so that the law has no gap there.
    """

    family: ClassVar[str] = "composite"
    losses: ArrayLike
    tail: Severity

    def __post_init__(self) -> None:
        _ = self.parts  # which checks the losses

    @cached_property
    def parts(self) -> list[tuple[float, Severity]]:
        losses = sorted_losses(self.losses)
        threshold = float(self.tail.inverse_survival(1.0))
        body = losses[~above(losses, threshold)]
        require(body.size < losses.size, "No loss is above the tail's threshold. Lower the threshold.")
        pieces: list[tuple[int, Severity]] = []
        if body.size and at_least(body, threshold)[-1]:
            pieces.append((body.size, _Observed(np.where(at_least(body, threshold), threshold, body))))
        elif body.size:
            last = float(body[-1])
            lower = body[~at_least(body, last)]
            even = GPD(shape=-1.0, scale=threshold - last, threshold=last)
            pieces += [(lower.size, _Observed(lower)), (body.size - lower.size, even)]
        pieces.append((losses.size - body.size, self.tail))
        return [(count / losses.size, law) for count, law in pieces if count]

    def inverse_survival(self, chance: ArrayLike) -> Floats:
        chance = floats(chance)
        losses, beyond = np.zeros_like(chance), 0.0
        for weight, law in reversed(self.parts):
            within = law.inverse_survival(np.clip((chance - beyond) / weight, 0, 1))
            losses = np.where(chance >= beyond, within, losses)
            beyond += weight
        return losses
