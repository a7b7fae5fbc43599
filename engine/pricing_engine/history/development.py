"""What is still to come on a listing: late claims, which shorten the exposure, and the growth of open ones."""

import dataclasses
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pricing_engine.arrays import Flags, Floats, Ints, above, at_least, floats
from pricing_engine.contracts.layer import Layer
from pricing_engine.errors import require
from pricing_engine.history.ageing import Ages, Histories, months, whole_months, yearly_series
from pricing_engine.history.experience import Experience
from pricing_engine.history.pattern import Curve, Selection, typed_curve
from pricing_engine.inputs import Claim, LossRun, Treaty

_DRAWS = 400
TYPED_ERROR = 0.3  # a judgement: the coefficient of variation of the log of a typed factor or share
_ENOUGH_CLAIMS = 20


@dataclass(frozen=True, eq=False)
class Run:
    """The horizon's claims as-if, those now nil too, in an order that the listing's does not change.

    `rows` are their positions in the loss run, `scale` makes a nominal amount as-if, and `amounts` has a column for
    each valuation.
    """

    claims: list[Claim]
    rows: Ints
    year_of: Ints
    scale: Floats
    amounts: Floats
    is_open: Flags

    @classmethod
    def of(cls, treaty: Treaty, run: LossRun, history: Experience) -> "Run":
        every = [*treaty.claims, *run.nil]
        years = np.array([claim.year for claim in every])
        rows = np.flatnonzero(np.isin(years, history.years))
        rows = rows[np.lexsort((*run.is_open[rows].T, *run.losses[rows].T, years[rows]))]
        claims, year_of = [every[row] for row in rows.tolist()], np.searchsorted(history.years, years[rows])
        scale = floats([history.factors[n] * claim.adjustment for n, claim in zip(year_of, claims, strict=True)])
        return cls(claims, rows, year_of, scale, run.losses[rows] * scale[:, None], run.is_open[rows])


@dataclass(frozen=True, eq=False)
class Development:
    """`year_ages` are in months at the valuation date. `listed` flags the run's claims that have passed the threshold.

    `histories` is None without valuations twelve months apart.
    """

    threshold: float
    share: Selection
    factor: Selection
    year_ages: Floats
    exposures: Floats
    run: Run
    listed: Flags
    histories: Histories | None

    @property
    def ages(self) -> Floats:
        """Those at which the pattern is known."""
        if self.histories is not None:
            return self.histories.ages.ages
        typed = [one.typed.ages for one in (self.share, self.factor) if one.typed]
        return floats(np.unique(np.concatenate(typed or [self.year_ages])))

    @cached_property
    def year_shares(self) -> Floats:
        return self.share.at(self.year_ages)

    @cached_property
    def year_factors(self) -> Floats:
        return self.factor.at(self.year_ages)

    @property
    def is_typed(self) -> bool:
        """Whether a typed pattern has a say."""
        typed = self.share.is_typed(self.year_ages) | self.factor.is_typed(self.year_ages)
        return self.histories is None or bool(typed.any())

    @property
    def grows(self) -> Flags:
        return self.listed & self.run.is_open[:, -1]

    def factors_of(self, claim_of: Ints, with_tail: bool = True) -> Floats:
        """For claims by their position in the treaty."""
        factors, by_year, past = np.ones(int(self.run.rows.max()) + 1), self.year_factors, self.histories
        if past is not None and not with_tail:
            by_age = past.open_factors(1.0, np.ones((1, len(past.amounts))))[0]
            by_year = Curve(past.ages.ages, by_age, False).at(self.year_ages)
        factors[self.run.rows] = np.where(self.grows, by_year[self.run.year_of], 1.0)
        return factors[claim_of]

    @cached_property
    def _draws(self) -> tuple[Floats, Floats, Floats]:
        """Patterns that are as plausible, by year, with the weights of the listed claims that gave them.

        The claims are weighed anew (a Bayesian bootstrap), and what is typed is raised to a random power.
        """
        rng, tail, past = np.random.default_rng(0), self.factor.otherwise, self.histories
        power = rng.lognormal(-(TYPED_ERROR**2) / 2, TYPED_ERROR, (_DRAWS, 1))
        shares, factors = self.year_shares**power, self.year_factors**power
        if past is None:
            return shares, factors, np.ones((1, int(self.listed.sum())))
        weights = rng.standard_exponential((_DRAWS, len(past.amounts)))

        def drawn(selection: Selection, rows: Floats, typed: Floats) -> Floats:
            curves = (Curve(past.ages.ages, row, selection is self.share, row[-1]) for row in rows)
            return np.where(selection.is_typed(self.year_ages), typed, [one.at(self.year_ages) for one in curves])

        return (
            drawn(self.share, past.reported_shares(self.exposures, weights), shares),
            drawn(self.factor, past.open_factors(tail, weights) * tail ** (power - 1), factors),
            weights,
        )

    def doubt(self, terms: Layer) -> float:
        """What the pattern's error adds to the standard deviation of the log of the layer's cost.

        A layer that few claims reach is scaled down to where enough do, since it responds much as that one does.
        """
        shares, factors, weights = self._draws
        run = self.run
        amounts, grows, year_of = run.amounts[self.listed, -1], self.grows[self.listed], run.year_of[self.listed]
        developed = amounts * np.where(grows, self.year_factors[year_of], 1.0)
        if not developed.any():
            return 0.0
        reach = float(np.sort(developed[developed > 0])[-_ENOUGH_CLAIMS:][0]) * (1 - 1e-9)
        scale = reach / max(terms.retention, reach)
        proxy = Layer(scale * terms.limit, scale * terms.retention)
        near = amounts * np.maximum(factors.max(axis=0), 1)[year_of] > min(proxy.retention, reach)
        costs = proxy.cost(amounts[near] * np.where(grows[near], factors[:, year_of[near]], 1.0))
        used, weights = shares @ self.exposures, weights[:, near]

        def variance(values: Floats) -> float:
            return float(np.log(np.maximum(values, 0.01 * values.mean())).var()) if values.any() else 0.0

        # A claim that weighs more raises the count and the pattern together, which the pattern alone would miss.
        added = variance((weights * costs).sum(axis=1) / used) - variance(weights @ proxy.cost(developed[near]))
        spread = float(np.sqrt(max(added, variance(costs.sum(axis=1) / used))))
        return spread if spread > 1e-6 and (np.ptp(used) > 1e-9 or np.ptp(costs, axis=0).max() > 1e-9 * reach) else 0.0


def has_pattern(treaty: Treaty) -> bool:
    is_typed = any(row.reported_share or row.open_factor for row in treaty.pattern) or treaty.settings.tail_factor
    return treaty.settings.development != "none" and bool(is_typed or _series(treaty))


def develops_counts(treaty: Treaty) -> bool:
    return has_pattern(treaty) and bool(_series(treaty) or any(row.reported_share for row in treaty.pattern))


def share_on_listing(treaty: Treaty, year: int) -> float:
    """A rough reported share, for judging a year with no claim before there is a horizon to find the pattern on.

    Unless it is typed, it is the share of the older years' claims that the listing had at the same age.
    """
    settings, run, typed = treaty.settings, treaty.run, typed_curve(treaty.pattern, "reported_share")
    if typed is not None and settings.valuation_date is not None:
        age = months(settings.valuation_date) - (12 * year + settings.inception_month - 1)
        return float(typed.at(floats([age]))[0])
    if run is None or not run.dates:
        return 1.0
    valued, younger_by = np.array(whole_months(run.dates)), year - np.array([claim.year for claim in treaty.claims])
    then = np.searchsorted(valued, valued[-1] - 12 * younger_by)  # the first valuation at that age or more
    rows = np.flatnonzero((younger_by > 0) & (valued[-1] - 12 * younger_by >= valued[0]))
    return float(np.mean(run.losses[rows, then[rows]] > 0)) if rows.size else 1.0


def _series(treaty: Treaty) -> list[int]:
    return yearly_series(treaty.run.dates) if treaty.run else []


def develop(treaty: Treaty, history: Experience, threshold: float, is_stated: bool) -> Development:
    """A claim is listed once it passes a stated threshold, or reaches one that is itself a claim's amount."""
    settings, series = treaty.settings, _series(treaty)
    valued, tail = settings.valuation_date, settings.tail_factor or 1.0
    require(
        valued,
        "A development pattern needs each year's age, and there is no valuation date. Set Valuation date to the date "
        "of the listing.",
        "valuation_date",
    )
    assert valued is not None
    losses = floats([[claim.loss] for claim in treaty.claims])
    given = treaty.run or LossRun((), losses, losses > 0)
    run, starts = Run.of(treaty, given, history), 12 * floats(history.years) + settings.inception_month - 1
    passes = (above if is_stated else at_least)(run.amounts, threshold)
    listed, histories = np.asarray(passes[:, [*series, -1]].any(axis=1)), None
    share = Selection(None, typed_curve(treaty.pattern, "reported_share"))
    factor = Selection(None, typed_curve(treaty.pattern, "open_factor", tail), tail)
    if series and months(given.dates[series[-2]]) > starts[0]:
        ages, year_of = Ages.of(given.dates, series, starts), run.year_of[listed]
        amounts, is_open, past = (ages.turn(one[listed], year_of) for one in (run.amounts, run.is_open, passes))
        histories = Histories(ages, year_of, amounts, is_open > 0, np.logical_or.accumulate(past > 0, axis=1))
        ones = np.ones((1, year_of.size))
        shares, factors = histories.reported_shares(history.listed, ones)[0], histories.open_factors(tail, ones)[0]
        share = dataclasses.replace(share, calculated=Curve(ages.ages, shares, True))
        factor = dataclasses.replace(factor, calculated=Curve(ages.ages, factors, False, tail))
    now = round(months(valued)) if histories else months(valued)
    return Development(threshold, share, factor, now - starts, history.listed, run, listed, histories)
