"""A band's risks, spread between its bounds so that they keep their mean.

The spread is the one that assumes least: its density is exponential in the size, and even if the mean is the middle.
"""

from dataclasses import dataclass

import numpy as np

from pricing_engine.arrays import Floats, Ints
from pricing_engine.exposure.curves import RowError
from pricing_engine.exposure.profile import Profile
from pricing_engine.notes import amount

OPEN_REACH = 10  # an open band ends this many times as far above its start as its mean is
_SLICES = 24
_ROUNDING = 0.005  # by which a mean worked out from rounded totals may miss its band


@dataclass(frozen=True, eq=False)
class Spread:
    """Each of `sizes` stands for that share of the risks of its row."""

    rows: Ints
    sizes: Floats
    shares: Floats


def _unit_mean(rate: Floats) -> Floats:
    """Of the density exp(-rate x) on 0 to 1, for a rate of 0 or more."""
    safe = np.clip(rate, 1e-2, None)
    return np.where(rate < 1e-2, 0.5 - rate / 12 + rate**3 / 720, 1 / safe - 1 / np.expm1(np.minimum(safe, 700)))


def _slices(means: Floats) -> tuple[Floats, Floats]:
    """For each mean between 0 and 1, a row of points and a row of their shares."""
    near = np.minimum(means, 1 - means)[:, None]
    low, high = np.zeros_like(near), 1 / near
    for _ in range(70):
        middle = (low + high) / 2
        is_gentle = _unit_mean(middle) > near
        low, high = np.where(is_gentle, middle, low), np.where(is_gentle, high, middle)
    rate, even = np.maximum(high, 1e-12), np.linspace(0, 1, _SLICES + 1)
    # Cut both by width and by number of risks, so that neither a crowded end nor a thin one is a single slice.
    by_number = -np.log1p((even[1:] - 0.5 / _SLICES) * np.expm1(-rate)) / rate
    edges = np.sort(np.hstack([np.broadcast_to(even, (near.size, even.size)), by_number]), axis=1)
    starts, widths = edges[:, :-1], np.diff(edges, axis=1)
    points = starts + widths * _unit_mean(rate * widths)
    shares = np.exp(-rate * starts) * np.expm1(-rate * widths) / np.expm1(-rate)
    return np.where(means[:, None] > 0.5, 1 - points, points), shares


def _check(profile: Profile) -> None:
    sizes, lows, highs = profile.sizes, profile.lows, profile.highs
    is_open = np.isinf(highs) & np.isnan(profile.stated_sizes)
    for row in np.flatnonzero(is_open)[:1].tolist():
        raise RowError(
            f"The band over {amount(lows[row])} has no top and no total, so its risks could be of any size. Give its "
            "Risks and Total sum insured, or its largest risk under To.",
            "to",
            row,
        )
    for row in np.flatnonzero(lows > highs)[:1].tolist():
        raise RowError(f"The band runs down from {amount(lows[row])} to {amount(highs[row])}. Correct it.", "to", row)
    for row in np.flatnonzero(~(sizes > 0))[:1].tolist():
        raise RowError(
            "The row has a premium, but no size of risk. Give its Average sum insured, or Risks and Total sum insured, "
            "or Policy limit.",
            "size",
            row,
        )
    means = _banded(profile)
    for row in np.flatnonzero((means < lows * (1 - _ROUNDING)) | (means > highs * (1 + _ROUNDING)))[:1].tolist():
        raise RowError(
            f"The average risk, {amount(means[row])}, is outside its band, {amount(lows[row])} to "
            f"{amount(highs[row])}. Correct the row, and check that the bands and the sums insured are in one unit.",
            "size",
            row,
        )


def _banded(profile: Profile) -> Floats:
    """The figure that a row's bounds are of."""
    return np.where(np.isnan(profile.sums_insured), np.fmin(profile.policy_limits, profile.sizes), profile.sums_insured)


def bounds(profile: Profile) -> tuple[Floats, Floats]:
    """The smallest and largest risk that each row can have. A band of one risk is that risk."""
    sizes = profile.sizes
    rows = np.flatnonzero((profile.highs > profile.lows) & (_banded(profile) == sizes) & np.isfinite(sizes))
    lows, highs, means = profile.lows[rows], profile.highs[rows], sizes[rows]
    # Like rows are one band, so that splitting a row changes nothing.
    like = np.unique(np.column_stack([lows, highs, means]), axis=0, return_inverse=True)[1].ravel()
    counts = np.where(np.isnan(profile.stated_sizes), np.nan, profile.counts)[rows]
    others = np.maximum(np.bincount(like, counts)[like] - 1, 0)
    means = np.clip(means, lows, highs)
    highs = np.where(np.isinf(highs), lows + OPEN_REACH * (means - lows), highs)
    least, most = sizes.copy(), sizes.copy()
    least[rows] = np.fmax(lows, means - others * (highs - means))
    most[rows] = np.fmin(highs, means + others * (means - lows))
    return least, most


def spread(profile: Profile) -> Spread:
    _check(profile)
    sizes, (least, most) = profile.sizes, bounds(profile)
    is_spread = (sizes > least * (1 + 1e-9)) & (sizes < most * (1 - 1e-9))
    single, bands = np.flatnonzero(~is_spread), np.flatnonzero(is_spread)
    widths = most[bands] - least[bands]
    points, shares = _slices((sizes[bands] - least[bands]) / widths)
    kept = (shares > 1e-14).ravel()
    return Spread(
        np.append(single, np.repeat(bands, points.shape[1])[kept]),
        np.append(sizes[single], (least[bands, None] + widths[:, None] * points).ravel()[kept]),
        np.append(np.ones(single.size), shares.ravel()[kept]),
    )
