"""The generalised Pareto law, and the Pareto and exponential laws that are cases of it."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from pricing_engine.arrays import Floats, floats
from pricing_engine.errors import require
from pricing_engine.laws.protocols import Severity

# Every formula below is continuous through a rate of 0, and this is 0 to double precision.
_NEAR_ZERO = 1e-100


def _off_zero(rate: ArrayLike) -> Floats | float:
    if isinstance(rate, float):
        return _NEAR_ZERO if abs(rate) < _NEAR_ZERO else rate
    return np.where(np.abs(rate) < _NEAR_ZERO, _NEAR_ZERO, floats(rate))


def growth(rate: ArrayLike, time: ArrayLike) -> Floats:
    """(exp(rate * time) - 1) / rate: the excess, in scales, at a cumulative hazard of `time`."""
    rate = _off_zero(rate)
    with np.errstate(over="ignore"):
        return floats(np.expm1(rate * floats(time)) / rate)


def hazard(shape: ArrayLike, scaled_excess: ArrayLike) -> Floats:
    """-ln survival, the inverse of `growth`. It is infinite past the end of a bounded law."""
    shape = _off_zero(shape)
    with np.errstate(divide="ignore", over="ignore"):
        return floats(np.log1p(np.maximum(shape * floats(scaled_excess), -1.0)) / shape)


def excess_layer_mean(shape: ArrayLike, scale: ArrayLike, bottom: ArrayLike, top: ArrayLike) -> Floats:
    """The integral of a GPD excess's survival from `bottom` to `top`, for arrays of laws or of layers."""
    shape, scale, bottom = floats(shape), floats(scale), floats(bottom)
    reach = np.exp(-hazard(shape, bottom / scale))
    local_scale = np.where(reach > 0, scale + shape * bottom, 1.0)
    with np.errstate(invalid="ignore", divide="ignore"):
        width = hazard(shape, (floats(top) - bottom) / local_scale)
        return np.where(reach > 0, reach * local_scale * growth(shape - 1, width), 0.0)


class GPDForm(Severity):
    """A law that is a GPD under some choice of parameters."""

    @property
    def gpd(self) -> "GPD":
        raise NotImplementedError

    def survival(self, loss: ArrayLike) -> Floats:
        law = self.gpd
        return np.exp(-hazard(law.shape, np.maximum(floats(loss) - law.threshold, 0) / law.scale))

    def inverse_survival(self, chance: ArrayLike) -> Floats:
        law = self.gpd
        with np.errstate(divide="ignore"):
            return law.threshold + law.scale * growth(law.shape, -np.log(floats(chance)))

    def log_density(self, loss: ArrayLike) -> Floats:
        """ln of the density, for losses that the law can produce."""
        law = self.gpd
        time = hazard(law.shape, (floats(loss) - law.threshold) / law.scale)
        return -math.log(law.scale) - (np.zeros_like(time) if law.shape == -1 else (1 + law.shape) * time)

    def loglik(self, losses: Floats) -> float:
        law = self.gpd
        possible = law.shape * (losses.max() - law.threshold) >= -law.scale
        return float(self.log_density(losses).sum()) if possible else -math.inf

    def layer_mean(self, bottom: ArrayLike, top: ArrayLike) -> Floats:
        law = self.gpd
        low, high = floats(bottom) - law.threshold, floats(top) - law.threshold
        certain = np.minimum(top, law.threshold) - np.minimum(bottom, law.threshold)
        return floats(certain + excess_layer_mean(law.shape, law.scale, np.maximum(low, 0), np.maximum(high, 0)))

    def is_smooth(self, bottom: float, top: float) -> bool:
        law = self.gpd
        return bottom >= law.threshold and law.scale + law.shape * (2 * top - bottom - law.threshold) > 0

    def cell_means(self, edges: Floats) -> Floats:
        law, bottom = self.gpd, float(edges[0])
        if bottom < law.threshold:
            certain = np.minimum(edges, law.threshold)
            return floats(certain[1:] - certain[:-1] + self.cell_means(np.maximum(edges, law.threshold)))
        if law.shape == -1:
            left = np.maximum(law.threshold + law.scale - edges, 0) ** 2
            return floats((left[:-1] - left[1:]) / (2 * law.scale))
        if min(abs(law.shape), abs(law.shape - 1)) < 1e-3 or not self.is_smooth(bottom, float(edges[-1])):
            return super().cell_means(edges)
        # The same integral with none of the general form's guards, which cost more than the sum on a small grid.
        scale = law.scale + law.shape * (bottom - law.threshold)
        reach = math.exp(-math.log(scale / law.scale) / law.shape)
        left = np.expm1(np.log1p((edges - bottom) * (law.shape / scale)) * (1 - 1 / law.shape))
        return floats((left[1:] - left[:-1]) * (reach * scale / (law.shape - 1)))

    def draw(self, uniforms: Floats, floor: float) -> Floats:
        """Above any floor a GPD is a GPD again. This works in one array, since it is most of a simulation's time."""
        law = self.gpd
        start, shape = max(floor, law.threshold), law.shape or _NEAR_ZERO
        losses = np.log(uniforms)
        losses *= -shape
        with np.errstate(over="ignore"):
            np.expm1(losses, out=losses)
            losses *= (law.scale + shape * (start - law.threshold)) / shape
        losses += start
        return losses

    def layer_square(self, bottom: float, top: float) -> float:
        law = self.gpd
        start = min(max(bottom, law.threshold), top)
        certain, reach, shape = start - bottom, float(self.survival(start)), law.shape
        if start == top or reach == 0:
            return certain**2
        if math.isinf(top) and shape >= 0.5:
            return math.inf
        scale = law.scale + shape * (start - law.threshold)
        time = float(hazard(shape, (top - start) / scale))
        first, second = float(growth(shape - 1, time)), float(growth(2 * shape - 1, time))
        # Two forms of one integral: the first cancels near a shape of 0, the second near 1.
        if shape >= 0.5:
            half_square = (second - first) / shape
        else:
            at_top = 0.0 if math.isinf(time) else math.exp((shape - 1) * time) * (top - start) / scale
            half_square = (second - at_top) / (1 - shape)
        return certain**2 + 2 * reach * scale * (certain * first + scale * max(half_square, 0.0))


@dataclass(frozen=True)
class GPD(GPDForm):
    """Survival (1 + shape * (x - threshold) / scale) ^ (-1 / shape) above the threshold."""

    family: ClassVar[str] = "gpd"
    shape: float
    scale: float
    threshold: float = 0.0

    def __post_init__(self) -> None:
        require(math.isfinite(self.shape), "The shape must be a finite number.")
        require(0 < self.scale < math.inf, f"The scale is {self.scale:g}. It must be above 0.")
        require(math.isfinite(self.threshold), "The threshold must be a finite number.")

    @property
    def gpd(self) -> "GPD":
        return self


@dataclass(frozen=True)
class Pareto(GPDForm):
    """Survival (threshold / x) ^ alpha above the threshold."""

    family: ClassVar[str] = "pareto"
    alpha: float
    threshold: float

    def __post_init__(self) -> None:
        require(0 < self.alpha < math.inf, f"Alpha is {self.alpha:g}. It must be above 0.")
        require(0 < self.threshold < math.inf, "A Pareto law needs a threshold above 0. Give one.")

    @property
    def gpd(self) -> GPD:
        return GPD(1 / self.alpha, self.threshold / self.alpha, self.threshold)


@dataclass(frozen=True)
class Exponential(GPDForm):
    """Excesses over the threshold are exponential with mean `scale`."""

    family: ClassVar[str] = "exponential"
    scale: float
    threshold: float = 0.0

    def __post_init__(self) -> None:
        _ = self.gpd  # which checks the parameters

    @property
    def gpd(self) -> GPD:
        return GPD(0.0, self.scale, self.threshold)
