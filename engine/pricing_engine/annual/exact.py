"""Exact layer prices: closed forms without annual terms, else an FFT refined until the price settles."""

import copy
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache, cached_property

import numpy as np

from pricing_engine.annual.extrapolation import limited_means
from pricing_engine.annual.lattice import NOISE, Lattice, grid_step, total_survival
from pricing_engine.arrays import TIE
from pricing_engine.contracts.layer import Layer
from pricing_engine.errors import require
from pricing_engine.laws.protocols import Count, Severity, chance_of_any, count_ceiling
from pricing_engine.laws.scaled import Scaled

TOLERANCE = 5e-7  # on the change between two grids; the error left is about a third of it
_WORST = 1e-3
_FIRST_CELLS = 1 << 9
_MOST_CELLS = 1 << 20
_CHANCE_CELLS = 1 << 15


class YearTotal:
    """Z, the sum of a year's costs to a layer before its annual terms, at one fineness of grid."""

    def __init__(self, frequency: Count, severity: Severity, layer: Layer, cells: int, amounts: Iterable[float]):
        self.frequency, self.severity, self.layer, self.cells = frequency, severity, layer, cells
        self.hit = float(severity.survival(layer.retention))
        self.claim_mean = float(severity.layer_mean(layer.retention, layer.top))
        self.mean = frequency.mean * self.claim_mean if frequency.mean else 0.0
        hits = frequency.mean * self.hit
        spread = hits + (frequency.variance - frequency.mean) * self.hit**2
        self.ceiling = layer.limit * count_ceiling(hits, spread) if hits else 0.0
        self.any_hit = chance_of_any(frequency, self.hit)
        self.sliver = 1e-8 * layer.retention  # too thin to lay a grid across, and filled by any hit
        self._lay_grids(amounts)

    def _lay_grids(self, amounts: Iterable[float]) -> None:
        self._lattices: dict[float, Lattice] = {}
        reach = math.inf
        for amount in sorted({a for a in amounts if self.sliver < a < self.ceiling}, reverse=True):
            if amount < reach / 8:  # an amount far below the last one needs a finer grid of its own
                reach, lattice = amount, self.lattice(amount)
            self._lattices[amount] = lattice

    def lattice(self, reach: float) -> Lattice:
        bottom, limit = self.layer.retention, self.layer.limit
        step = grid_step(limit, reach, self.cells)
        used = math.ceil(min(limit / step - 1e-9, self.cells)) or 1
        edges = bottom + np.minimum(step * np.arange(used + 1), limit)
        claim = self.severity.cell_means(edges) / step

        def rounding() -> float:
            rounded_square = step**2 * float(np.sum(claim * (2 * np.arange(used) + 1)))
            return self.frequency.mean * (rounded_square - self.severity.layer_square(bottom, float(edges[-1])))

        return Lattice(step, total_survival(claim, self.frequency.pgf_minus_one, self.cells), rounding)

    @property
    def needs_grid(self) -> bool:
        return bool(self._lattices)

    def limited_mean(self, amount: float) -> float:
        if amount in self._lattices:
            return self._lattices[amount].limited_mean(amount)
        return self.mean if amount >= self.ceiling else amount * self.any_hit

    def band_mean(self, start: float, stop: float) -> float:
        """The mean part of Z that lies between two amounts; 0 where rounding noise would drown it."""
        low, high = self.limited_mean(start), self.limited_mean(stop)
        return high - low if high - low > NOISE * low else 0.0

    def limited_square(self, amount: float) -> float:
        if amount in self._lattices and not self._lattices[amount].is_beyond_reach(amount):
            return self._lattices[amount].limited_square(amount)
        if self.mean == 0 or amount <= self.sliver:
            return self.mean and amount**2 * self.any_hit
        count, bottom = self.frequency, self.layer.retention
        top = bottom + min(self.layer.limit, amount)
        pairs = (count.variance - count.mean + count.mean**2) * float(self.severity.layer_mean(bottom, top)) ** 2
        return count.mean * self.severity.layer_square(bottom, top) + pairs

    def chance_beyond(self, amount: float, inclusive: bool = False) -> float:
        if amount not in self._lattices:
            return self.any_hit if amount < self.ceiling else 0.0
        fine = self.refined(max(self.cells, _CHANCE_CELLS)).lattice(1.01 * amount)
        past_lump = math.remainder(amount, self.layer.limit)  # whole limits are where the large lumps lie
        if TIE * amount < abs(past_lump) < 8 * fine.step:
            inclusive = past_lump < 0
        return min(fine.chance_beyond(amount, inclusive), self.any_hit)

    def refined(self, cells: int, amounts: Iterable[float] = ()) -> "YearTotal":
        total = copy.copy(self)
        total.cells = cells
        total._lay_grids(amounts)
        return total


@dataclass(frozen=True)
class LayerPrice:
    """A layer's year, for 100% of it. `error` is the relative change in the last refinement of the grid."""

    expected_loss: float
    reinstatement_multiple: float
    error: float
    _make_total: Callable[[], YearTotal] = field(repr=False, compare=False)
    no_claims_bonus: float = 0.0

    @cached_property
    def _total(self) -> YearTotal:
        return self._make_total()

    @property
    def pure_premium(self) -> float:
        """The premium that, with its reinstatement premiums and less any bonus, pays for the expected loss."""
        return self.expected_loss / self.income_multiple

    @property
    def income_multiple(self) -> float:
        """The mean premium kept in a year, over the premium quoted."""
        bonus = self.no_claims_bonus and self.no_claims_bonus * (1 - self.attach_probability)
        return 1 + self.reinstatement_multiple - bonus

    def band_mean(self, start: float, stop: float) -> float:
        """The mean part of the year's recovery that lies between two amounts."""
        total = self._total
        return band_mean(total.frequency, total.severity, total.layer, start, stop)

    @cached_property
    def sd(self) -> float:
        """The standard deviation of the year's recovery; infinite for an unlimited layer on a heavy tail."""
        if self.expected_loss == 0:
            return 0.0
        total, layer = self._total, self._total.layer
        square = total.limited_square(layer.aad + layer.annual_limit) - total.limited_square(layer.aad)
        mean = total.band_mean(layer.aad, layer.aad + layer.annual_limit)  # from the same grid, since the two cancel
        return math.sqrt(max(square - mean * (2 * layer.aad + mean), 0.0))

    @cached_property
    def attach_probability(self) -> float:
        """The chance that the layer pays something in a year."""
        return self._total.chance_beyond(self._total.layer.aad) if self.expected_loss else 0.0

    @cached_property
    def exhaust_probability(self) -> float:
        """The chance that the annual limit is used up; 0 where there is none."""
        layer = self._total.layer
        return min(self._total.chance_beyond(layer.aad + layer.annual_limit, inclusive=True), self.attach_probability)

    @cached_property
    def tail_value_at_risk(self) -> Callable[[float], float]:
        """For a level, the mean recovery in the worst 1 - level of years."""
        return cache(self._tail_value_at_risk)

    def _tail_value_at_risk(self, level: float) -> float:
        total, layer, chance = self._total, self._total.layer, 1 - level
        if self.attach_probability <= chance:
            return self.expected_loss / chance
        if self.exhaust_probability >= chance:
            return layer.annual_limit
        top, cells, last = layer.aad + layer.annual_limit, 1 << 11, math.inf
        typical = float(total.severity.inverse_survival(total.hit / 2)) - layer.retention
        reach = layer.aad + min(total.mean, layer.annual_limit) + min(typical, layer.limit)
        while True:
            while (lattice := total.refined(cells).lattice(reach)).survival[-1] > chance:
                reach *= 3
            worst_from = min(max(lattice.step * int(np.argmax(lattice.survival <= chance)), layer.aad), top)
            beyond = max(total.limited_mean(top) - lattice.limited_mean(worst_from), 0.0)
            value = min(worst_from - layer.aad + beyond / chance, layer.annual_limit)
            if abs(value - last) <= 1e-4 * (value - self.expected_loss) or cells >= _MOST_CELLS:
                return value
            cells, last = 2 * cells, value


def price_layer(frequency: Count, severity: Severity, layer: Layer, tolerance: float = TOLERANCE) -> LayerPrice:
    """Price a layer. `frequency` counts the losses that `severity` describes."""
    if layer.alae_load:
        return price_layer(frequency, Scaled(1 + layer.alae_load, severity), layer.loaded, tolerance)
    bands = [(layer.aad + start, layer.aad + stop, rate) for start, stop, rate in layer.paid_bands]
    cover = (layer.aad, layer.aad + layer.annual_limit)
    amounts = [*cover, *(amount for band in bands for amount in band[:2])]

    def refined() -> LayerPrice:
        return _refined(frequency, severity, layer, cover, bands, tolerance)

    if estimates := limited_means(frequency, severity, layer, amounts):
        (loss, multiple), (other_loss, other_multiple) = (
            (
                means[cover[1]] - means[cover[0]],
                sum(rate * (means[stop] - means[start]) for start, stop, rate in bands) / layer.limit,
            )
            for means in estimates
        )
        if loss > 1e-3 * estimates[0][cover[0]] >= 0 and loss > 0:  # else rounding may have eaten its digits
            error = max(abs(other_loss / loss - 1), abs(other_multiple - multiple) / (1 + multiple))
            if error <= tolerance:
                loss = min(loss, layer.annual_limit)
                return LayerPrice(loss, multiple, error, lambda: refined()._total, layer.no_claims_bonus)
    return refined()


def band_mean(frequency: Count, severity: Severity, layer: Layer, start: float, stop: float) -> float:
    """The mean part of a layer's yearly recovery that lies between two amounts."""
    band = layer.band(start, stop)
    return 0.0 if band is None else price_layer(frequency, severity, band).expected_loss


def _refined(
    frequency: Count,
    severity: Severity,
    layer: Layer,
    cover: tuple[float, float],
    bands: list[tuple[float, float, float]],
    tolerance: float,
) -> LayerPrice:
    amounts = [*cover, *(amount for band in bands for amount in band[:2])]

    def priced(total: YearTotal) -> tuple[YearTotal, float, float]:
        multiple = sum(rate * total.band_mean(start, stop) for start, stop, rate in bands) / layer.limit
        return total, total.band_mean(*cover), multiple

    total, loss, multiple = priced(YearTotal(frequency, severity, layer, _FIRST_CELLS, amounts))
    require(
        math.isfinite(loss),
        "The tail has no finite mean (its shape is 1 or more), so an unlimited layer has no price. "
        "Give the layer a limit.",
        "limit",
    )
    error = math.inf if total.needs_grid else 0.0
    while error > tolerance and total.cells < _MOST_CELLS:
        coarse_loss, coarse_multiple = loss, multiple
        total, loss, multiple = priced(total.refined(2 * total.cells, amounts))
        change = max(abs(loss - coarse_loss) - 2 * NOISE * total.limited_mean(layer.aad), 0.0)
        error = max(change and change / max(loss, coarse_loss), abs(multiple - coarse_multiple) / (1 + multiple))
    require(
        error <= _WORST,
        "The price does not settle on the finest grid, because the annual terms span too many losses. "
        "Check the AAD and AAL, or raise the retention.",
        "aad",
    )
    return LayerPrice(loss, multiple, error, lambda: total, layer.no_claims_bonus)
