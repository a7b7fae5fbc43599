"""One layer priced under many alternative models at once, for an interval."""

import dataclasses
import math
from collections.abc import Callable

import numpy as np

from pricing_engine.annual.lattice import grid_step, total_survival
from pricing_engine.arrays import Floats
from pricing_engine.contracts.layer import Layer
from pricing_engine.laws.protocols import Count

YearlyCosts = Callable[[Floats], Floats]
"""From rising amounts, each model's (a row) yearly expected loss between each amount and the next (a column)."""

_LEAST_CELLS, _MOST_CELLS = 128, 4096


def pure_premiums(costs: YearlyCosts, unit_count: Count, layer: Layer) -> Floats:
    """Each model's pure premium, to about a thousandth. `unit_count` is the models' count law with its mean set to 1.

    That one law serves them all, because a Poisson or negative binomial year depends on its mean and its severity
    only through their product.
    """
    if layer.alae_load:
        return (1 + layer.alae_load) * pure_premiums(costs, unit_count, dataclasses.replace(layer, alae_load=0.0))
    mean = costs(np.array([layer.retention, layer.top]))[:, 0]
    cover = (layer.aad, layer.aad + layer.annual_limit)
    bands = [(layer.aad + start, layer.aad + stop, rate) for start, stop, rate in layer.paid_bands]
    limited = {0.0: np.zeros_like(mean), math.inf: mean}
    reach = math.inf
    for amount in sorted({*cover, *(end for band in bands for end in band[:2])} - limited.keys(), reverse=True):
        if amount < reach / 8:
            reach = amount
            step, survival = _survival(costs, unit_count, layer, reach)
        cell = int(amount / step + 1e-9)
        limited[amount] = step * survival[:, :cell].sum(axis=1) + (amount - cell * step) * survival[:, cell]
    multiple = sum(rate * (limited[stop] - limited[start]) for start, stop, rate in bands) / layer.limit
    bonus = layer.no_claims_bonus and layer.no_claims_bonus * (1 - _chance_of_paying(costs, unit_count, layer))
    return np.maximum(limited[cover[1]] - limited[cover[0]], 0) / (1 + multiple - bonus)


def _chance_of_paying(costs: YearlyCosts, unit_count: Count, layer: Layer) -> Floats:
    if layer.aad:
        step, survival = _survival(costs, unit_count, layer, 1.05 * layer.aad)
        # The grid keeps a year of whole limits on its node, so only the cells past the AAD tell who passes it.
        cell = int(layer.aad / step + 1e-9)
        return survival[:, cell]
    sliver = 1e-6 * min(layer.limit, layer.retention or 1.0)
    hits = costs(layer.retention + np.array([0, sliver]))[:, 0] / sliver
    return -unit_count.pgf_minus_one(-hits.astype(np.complex128)).real


def _survival(costs: YearlyCosts, unit_count: Count, layer: Layer, reach: float) -> tuple[float, Floats]:
    # A step of a sixth of the mean cost of a hit keeps the variance that rounding adds below half a percent.
    width = min(layer.limit, reach)
    slices = np.median(costs(layer.retention + width * np.array([0, 1e-6, 1])), axis=0)
    typical = float(1e-6 * width * slices.sum() / slices[0]) if slices[0] > 0 else width
    cells = min(max(1 << math.ceil(math.log2(6 * reach / typical)), _LEAST_CELLS), _MOST_CELLS)
    step = grid_step(layer.limit, reach, cells)
    used = math.ceil(min(layer.limit / step - 1e-9, cells)) or 1
    claims = costs(layer.retention + np.minimum(step * np.arange(used + 1), layer.limit)) / step
    blocks = np.array_split(claims, max(1, len(claims) * cells >> 15))
    return step, np.concatenate([total_survival(block, unit_count.pgf_minus_one, cells) for block in blocks])
