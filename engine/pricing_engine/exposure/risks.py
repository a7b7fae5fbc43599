"""A profile's risks, each on its curve: the yearly claims that they send above any amount, and their cost."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pricing_engine.arrays import Floats, Ints, floats
from pricing_engine.contracts.proportional import Proportional, surplus_cession
from pricing_engine.errors import require
from pricing_engine.exposure.curves import Curve, RowError, beyond_table, is_unknown
from pricing_engine.exposure.profile import Profile
from pricing_engine.exposure.spreading import spread
from pricing_engine.notes import amount

_AT_ONCE = 1 << 14


@dataclass(frozen=True, eq=False)
class OnCurve:
    """A risk's yearly cost below x is weight * (level((deductible + x) / scale) - level(deductible / scale)).

    That holds up to its `reach`, the largest claim that it can have. The risks are in falling order of reach.
    """

    curve: Curve
    rows: Ints
    sizes: Floats
    premiums: Floats
    scales: Floats
    deductibles: Floats
    reaches: Floats
    weights: Floats

    def level(self, claim: Floats | float) -> Floats:
        return self.curve.level((self.deductibles + np.minimum(claim, self.reaches)) / self.scales)

    @cached_property
    def _merged(self) -> Floats:
        """Reach, scale, deductible, weight and top level, with like risks taken together."""
        terms = np.vstack([self.reaches, self.scales, self.deductibles])
        starts = np.flatnonzero(np.append(True, np.diff(terms, axis=1).any(axis=0)))
        reaches, scales, deductibles = terms[:, starts]
        tops = self.curve.level((deductibles + reaches) / scales)
        return np.vstack([reaches, scales, deductibles, np.add.reduceat(self.weights, starts), tops])

    def above(self, rising: Floats) -> Floats:
        """Two rows: the yearly number of claims above each amount, and their cost in excess of it."""
        found, first = np.zeros((2, rising.size)), 0
        reached = np.searchsorted(-self._merged[0], -rising).tolist()
        while first < rising.size and reached[first]:
            reaches, scales, deductibles, weights, tops = self._merged[:, : reached[first]]
            some = slice(first, first + max(_AT_ONCE // reaches.size, 1))
            x, passes = (deductibles + rising[some, None]) / scales, reaches > rising[some, None]
            found[0, some] = np.sum(self.curve.slope(x) * (weights / scales), axis=1, where=passes)
            found[1, some] = np.sum((tops - self.curve.level(x)) * weights, axis=1, where=passes)
            first = some.stop
        return found

    def reaching(self, claim: float) -> Floats:
        """Two rows, for the risks that can pass that amount: their reach, and their yearly claims above it."""
        reaches, scales, deductibles, weights, _ = self._merged[:, self._merged[0] > claim]
        return np.vstack([reaches, weights / scales * self.curve.slope((deductibles + claim) / scales)])

    def atoms(self) -> tuple[Floats, Floats]:
        """The amounts that claims can equal exactly, and the yearly number of such claims."""
        reaches, scales, deductibles, weights, _ = self._merged
        kinks, slope = self.curve.kinks, self.curve.slope
        at_kinks = kinks[:, None] * scales - deductibles
        drops = (slope(kinks * (1 - 1e-9)) - slope(kinks))[:, None] * weights / scales
        is_met = (at_kinks > 0) & (at_kinks < reaches)
        at_reach = weights / scales * slope((deductibles + reaches) / scales * (1 - 1e-9))
        return np.append(reaches, at_kinks[is_met]), np.append(at_reach, drops[is_met])


@dataclass(frozen=True, eq=False)
class Risks:
    """`largest_uncapped` is the largest claim that the policies allow, whatever cap the price has."""

    parts: tuple[OnCurve, ...]
    rows: int
    largest_uncapped: float

    @property
    def largest_claim(self) -> float:
        return max(float(part.reaches[0]) for part in self.parts)

    @property
    def expected_loss(self) -> float:
        return float(self.above(np.zeros(1))[1, 0])

    def above(self, rising: Floats) -> Floats:
        """Two rows: the yearly number of claims above each amount, and their cost in excess of it."""
        return floats(np.sum([part.above(rising) for part in self.parts], axis=0))

    def count_above(self, claim: float) -> float:
        return float(self.above(floats([claim]))[0, 0])

    def check_layer(self, bottom: float, top: float) -> None:
        for part in self.parts:
            for what, claim in (("The retention", bottom), ("The top of the layer", top)):
                gross = ((part.deductibles + claim) / part.scales)[part.reaches > claim]
                for x in gross[is_unknown(part.curve, gross)][:1].tolist():
                    require(False, beyond_table(part.curve, what, x), "retention" if claim == bottom else "limit")

    def costs(self, bottom: float, top: float) -> Floats:
        """What each row of the profile costs a layer in a year, before annual terms."""
        self.check_layer(bottom, top)
        each = (np.bincount(p.rows, p.weights * (p.level(top) - p.level(bottom)), self.rows) for p in self.parts)
        return floats(sum(each))

    def surplus(self, retention: float, capacity: float) -> tuple[float, float]:
        """The share of the premium that a surplus takes, and its yearly expected loss."""
        premium = ceded = loss = 0.0
        for part in self.parts:
            shares = surplus_cession(part.sizes, retention, capacity)
            premium, ceded = premium + float(part.premiums.sum()), ceded + float(shares @ part.premiums)
            loss += float(shares @ (part.weights * (part.level(math.inf) - part.level(0.0))))
        return ceded / premium, loss


def _ceded(terms: Proportional | None, sizes: Floats) -> Floats:
    """The share of each risk."""
    if terms is None or terms.type == "quota share":
        return np.full(sizes.size, terms.cession if terms else 0.0)
    return surplus_cession(sizes, terms.retention or 0.0, terms.capacity or 0.0)


def risks_of(
    profile: Profile,
    volume: float = 1.0,
    cap: float = math.inf,
    load: float = 1.0,
    ceded_to: Proportional | None = None,
) -> Risks:
    """With `volume` times the premiums. Each claim stops at `cap`, and is then multiplied by `load`.

    With `ceded_to`, they are the parts of the risks that this treaty takes.
    """
    points, parts, largest = spread(profile), [], 0.0
    for number, curve in sorted(enumerate(profile.curves), key=lambda one: one[1].text):
        mine = np.flatnonzero(profile.curve_of[points.rows] == number)
        if not mine.size:
            continue
        rows, sizes = points.rows[mine], points.sizes[mine]
        deductibles = profile.deductibles[rows]
        scales = sizes if curve.is_property else np.ones(rows.size)
        limits = np.fmin(profile.policy_limits[rows], math.inf) if curve.is_property else sizes
        _check_terms(curve, rows, sizes, deductibles, limits)
        paid = curve.level((deductibles + limits) / scales) - curve.level(deductibles / scales)
        # Within a band every risk is as likely to have a loss, so its premium follows its mean claim.
        means = points.shares[mine] * scales * paid
        of_row = floats(np.bincount(rows, means)[rows])
        _check_means(rows, of_row, deductibles)
        premiums = volume * profile.premiums[rows] * means / of_row
        kept = 1 - _ceded(profile.net_of, sizes)
        factors = load * (_ceded(ceded_to, sizes) if ceded_to else kept)
        weights = factors * premiums * profile.loss_ratios[rows] / np.where(paid > 0, paid, 1.0)
        reaches = np.minimum(limits, curve.end * scales - deductibles)
        largest = max(largest, float((factors * reaches).max()))
        reaches = factors * np.minimum(reaches, cap / np.where(kept > 0, kept, 1.0))
        scales, deductibles = factors * scales, factors * deductibles
        order = np.lexsort((weights, deductibles, scales, -reaches))
        order = order[(reaches[order] > 0) & (weights[order] > 0)]
        columns = (sizes, premiums, scales, deductibles, reaches, weights)
        parts += [OnCurve(curve, rows[order], *(column[order] for column in columns))] * bool(order.size)
    require(parts or not ceded_to, "No risk of the profile is above the surplus's Retention. Lower it.", "profile")
    require(parts, "No row of the profile expects a loss. Give premiums and a loss ratio above 0.", "profile")
    return Risks(tuple(parts), profile.premiums.size, largest)


def _check_terms(curve: Curve, rows: Ints, sizes: Floats, deductibles: Floats, limits: Floats) -> None:
    for at in np.flatnonzero(np.isinf(sizes) & curve.is_property)[:1].tolist():
        raise RowError("A property curve needs the risk's value. Give its Average sum insured.", "size", int(rows[at]))
    tops = "The policy limit" + " with its deductible" * bool(deductibles.any())
    for what, about, amounts in ((tops, "size", deductibles + limits), ("The deductible", "deductible", deductibles)):
        for at in np.flatnonzero(is_unknown(curve, amounts))[-1:].tolist():
            raise RowError(beyond_table(curve, what, float(amounts[at])), about, int(rows[at]))


def _check_means(rows: Ints, means: Floats, deductibles: Floats) -> None:
    for at in np.flatnonzero(~np.isfinite(means))[:1].tolist():
        raise RowError(
            "The curve has no finite mean, so it cannot share out a policy with no limit. Type the largest claim that "
            "the policy could pay.",
            "size",
            int(rows[at]),
        )
    for at in np.flatnonzero(means <= 0)[:1].tolist():
        raise RowError(
            f"No claim on this row's curve passes its deductible of {amount(deductibles[at])}. Correct the deductible "
            "or the sum insured, which is the value from the ground up.",
            "deductible",
            int(rows[at]),
        )
