"""The steps from last year's treaty to this year's, and the treaty as it stands after each."""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from pricing_engine.arrays import Floats, floats
from pricing_engine.errors import require
from pricing_engine.exposure.profile import Profile
from pricing_engine.inputs import LayerInput, PatternRow, Settings, Treaty, YearRecord
from pricing_engine.memo import fingerprint
from pricing_engine.rating.change_claims import (
    first_year,
    fixed_pattern,
    halfway,
    new_claims_have_come,
    old_claims_have_moved,
)
from pricing_engine.rating.claim_moves import ClaimMove
from pricing_engine.rating.programme import ProgrammePrice, price_programme

TERMS, VOLUME, INDEX, MOVEMENT, NEW_CLAIMS, PROFILE, METHOD, LOADINGS = STEPS = (
    "terms",
    "volume and EPI",
    "index",
    "movement of old claims",
    "new claims and years",
    "profile",
    "method",
    "loadings",
)

# Each field of the inputs changes in one step. Those of Treaty in `PARTS` are shared out further.
PARTS = ("claims", "run", "years", "layers", "settings")
FIELDS: dict[type, dict[str, str]] = {
    Treaty: {TERMS: "proportional", NEW_CLAIMS: "table listed_from", PROFILE: "profile", METHOD: "market pattern"},
    Settings: {
        TERMS: "cedant treaty_name currency alae index_clause clause_margin inuring",
        VOLUME: "epi",
        INDEX: "cover_year inflation clause_inflation",
        NEW_CLAIMS: "inception_month valuation_date first_year last_year reporting_threshold",
        PROFILE: "largest_loss profile_alae",
        METHOD: "modelling_threshold tail_threshold frequency_law severity_law tail_law tail_prior market_law "
        "distortion distance credibility development tail_factor simulated_years bootstrap_samples seed "
        "exposure_error",
        LOADINGS: "discount_rate safety_loading capital_return brokerage expenses",
    },
    YearRecord: {
        VOLUME: "premium contracts rate_change",
        INDEX: "index premium_index",
        MOVEMENT: "total_losses",
        NEW_CLAIMS: "year reporting_threshold include",
    },
    LayerInput: {
        TERMS: "name terms type share option minimum_premium swing_loading swing_minimum swing_maximum "
        "commercial_rate expiring_rate",
        METHOD: "basis selected_rate experience_weight",
        LOADINGS: "capital_cost",
    },
}
_STEP_OF = {
    (kind, name): step for kind, steps in FIELDS.items() for step, names in steps.items() for name in names.split()
}
_Inputs = TypeVar("_Inputs", Treaty, Settings, YearRecord, LayerInput)


def priced(treaty: Treaty) -> ProgrammePrice:
    return price_programme(treaty, resample=False, simulate=False)


def mixed(old: _Inputs, new: _Inputs, done: Sequence[str]) -> _Inputs:
    """`old`, with the fields of those steps from `new`."""
    names = [one.name for one in dataclasses.fields(old) if not (isinstance(old, Treaty) and one.name in PARTS)]
    taken = {name: getattr(new, name) for name in names if _STEP_OF.get((type(old), name), METHOD) in done}
    return dataclasses.replace(old, **taken)


@dataclass(frozen=True)
class Route:
    """`pairs` are the layers that both years have, and `moves` the claims of both listings."""

    old: ProgrammePrice
    new: ProgrammePrice
    pairs: Sequence[tuple[LayerInput, LayerInput]]
    moves: Sequence[ClaimMove]

    def changes(self, step: str) -> bool:
        """Whether any input of that step differs."""
        old, new = self.old.treaty, self.new.treaty
        done = STEPS[: STEPS.index(step)]
        records = zip(self._records(done), self._records((*done, step)), strict=False)
        parts: list[tuple[Any, Any]] = [(old, new), (old.settings, new.settings), *self.pairs]
        return (
            any(_differ(before, after, step) for before, after in parts)
            or any(before != after for before, after in records)
            or (step == MOVEMENT and old_claims_have_moved(old, self.new, self.moves))
            or (step == NEW_CLAIMS and new_claims_have_come(old, self.new, self.moves))
            or (step == TERMS and not len(old.layers) == len(self.pairs) == len(new.layers))
            or (step == NEW_CLAIMS and {one.year for one in old.years} != {one.year for one in new.years})
        )

    def after(self, done: Sequence[str]) -> Treaty:
        """With those steps taken, and the layers in common alone."""
        old, new = self.old.treaty, self.new.treaty
        settings, records = mixed(old.settings, new.settings, done), self._records(done)
        if NEW_CLAIMS not in done and (history := self.old.basis.history):
            # Or a year whose premium has come, but not yet its claims, would count as free of claims.
            settings = dataclasses.replace(settings, first_year=history.years[0], last_year=history.years[-1])
        if self.old.cover_year != self.new.cover_year:
            now = self.new if INDEX in done else self.old
            epi = (self.new if VOLUME in done else self.old).gross_epi
            settings = dataclasses.replace(settings, cover_year=now.cover_year, epi=epi)
            if VOLUME in done and INDEX not in done:
                records = self._with_new_volume(records)
        listed = new if NEW_CLAIMS in done else old
        layers = tuple(mixed(before, after, done) for before, after in self.pairs)
        if PROFILE in done and (old.profile is None) != (new.profile is None):  # a blank Basis follows the profile
            layers = tuple(
                dataclasses.replace(one, basis=now.basis) for one, (_, now) in zip(layers, self.pairs, strict=True)
            )
        if old.profile and not listed.claims:
            layers = tuple(
                dataclasses.replace(one, basis="exposure") if one.type == "per risk" else one for one in layers
            )
        treaty = dataclasses.replace(
            mixed(old, new, done), claims=listed.claims, run=listed.run, years=records, layers=layers, settings=settings
        )
        treaty = self._with_timing(treaty)
        return self._halfway(treaty) if self._is_halfway(done) else treaty

    def _with_timing(self, treaty: Treaty) -> Treaty:
        """A clause or a discount that only one year has takes along what it needs, whatever the step of that."""
        settings, years = treaty.settings, (self.old.treaty, self.new.treaty)
        owners = [one.settings for one in years if one.settings.index_clause != "none"]
        if settings.index_clause != "none" and len(owners) == 1:
            inflation = owners[0].inflation if owners[0].clause_inflation is None else owners[0].clause_inflation
            treaty = dataclasses.replace(treaty, settings=dataclasses.replace(settings, clause_inflation=inflation))
        if any(row.paid_share is not None for row in treaty.pattern):
            return treaty
        rows = (row for one in years for row in one.pattern if row.paid_share is not None)
        return dataclasses.replace(
            treaty, pattern=(*treaty.pattern, *(PatternRow(row.age, paid_share=row.paid_share) for row in rows))
        )

    def rates_after(self, done: Sequence[str]) -> Floats:
        """Technical rates. Fixing the pattern can itself move a developed burning cost, and that is undone."""
        rates = _technical_rates(self.after(done))
        if self._is_halfway(done) and self.old.basis.development is not None:
            before = self.after(STEPS[: STEPS.index(MOVEMENT)])
            fixed = dataclasses.replace(before, pattern=fixed_pattern(before, priced(before)))
            rates += _technical_rates(before) - _technical_rates(fixed)
        return rates

    def _is_halfway(self, done: Sequence[str]) -> bool:
        is_between = MOVEMENT in done and NEW_CLAIMS not in done
        return is_between and old_claims_have_moved(self.old.treaty, self.new, self.moves)

    def expiring(self) -> Treaty:
        """Last year's terms, portfolio and money, on this year's claims and method."""
        treaty, history = self.after([step for step in STEPS if step != TERMS]), self.new.basis.history
        if treaty.table is not None:  # which is the model and the portfolio in one
            return treaty
        year = self.old.cover_year or self.new.cover_year
        settings = dataclasses.replace(treaty.settings, cover_year=year, epi=self.old.gross_epi)
        if history is not None:
            settings = dataclasses.replace(settings, first_year=history.years[0], last_year=history.years[-1])
        profile = _expiring_profile(self.old.treaty.profile, treaty.profile)
        return dataclasses.replace(treaty, settings=settings, profile=profile)

    def _halfway(self, treaty: Treaty) -> Treaty:
        developed = None
        if self.old.basis.development is not None:
            before, after = (self.after(STEPS[: STEPS.index(step)]) for step in (MOVEMENT, PROFILE))
            developed = priced(before), priced(after)
        return halfway(treaty, self.moves, first_year(self.new), developed)

    def _records(self, done: Sequence[str]) -> tuple[YearRecord, ...]:
        old, new = ({one.year: one for one in price.treaty.years} for price in (self.old, self.new))
        history = self.old.basis.history
        records = []
        for year in sorted(old.keys() | new.keys()):
            before, after = old.get(year, YearRecord(year)), new.get(year)
            if after is None and NEW_CLAIMS not in done and history and year in history.years:
                after = _rebased(before, old, new)
            record = mixed(before, after or YearRecord(year), done)
            if NEW_CLAIMS not in done and history and year not in history.years:
                record = dataclasses.replace(record, total_losses=before.total_losses)
            records.append(record)
        return tuple(records)

    def _with_new_volume(self, records: Sequence[YearRecord]) -> tuple[YearRecord, ...]:
        """The cover year moves with the index, so for now the old one stands in for the new."""
        then, now, history = self.old.cover_year, self.new.cover_year, self.old.basis.history
        if then is None or now is None or history is None or then in history.years:
            return tuple(records)
        by_year = {one.year: one for one in records}
        counts = [one.contracts for one in records if one.contracts and one.year <= now]
        changes = [one.rate_change for one in records if one.rate_change is not None and then <= one.year <= now]
        stand_in = dataclasses.replace(
            by_year.get(then, YearRecord(then)),
            contracts=counts[-1] if counts else None,
            rate_change=math.prod(1 + change for change in changes) - 1 if changes else None,
        )
        return tuple((by_year | {then: stand_in}).values())


def _technical_rates(treaty: Treaty) -> Floats:
    price = priced(treaty)
    require(price.basis.epi, "There is no EPI.")
    return floats([quote.technical_premium for quote in price.quotes]) / (price.basis.epi or 1)


def _expiring_profile(old: Profile | None, new: Profile | None) -> Profile | None:
    """The risks are last year's, but a curve is part of the model, and so is a new view of the same risks."""
    if old is None or new is None:
        return new
    view = {name: getattr(new, name) for name in ("curves", "curve_of", "loss_ratios")}
    if fingerprint(dataclasses.replace(old, **view)) == fingerprint(new):
        return new
    if len(new.curves) == 1 or np.array_equal(old.curve_of, new.curve_of):
        return dataclasses.replace(old, curves=new.curves, curve_of=old.curve_of * (len(new.curves) > 1))
    return old


def _names(kind: type, step: str) -> list[str]:
    return FIELDS[kind].get(step, "").split()


def _differ(old: Any, new: Any, step: str) -> bool:
    names = (one.name for one in dataclasses.fields(old) if not (isinstance(old, Treaty) and one.name in PARTS))
    return any(
        fingerprint(getattr(old, name)) != fingerprint(getattr(new, name))
        for name in names
        if _STEP_OF.get((type(old), name), METHOD) == step
    )


def _rebased(record: YearRecord, old: dict[int, YearRecord], new: dict[int, YearRecord]) -> YearRecord:
    """A year that the new table has dropped, on the base of the new indices."""
    levels: dict[str, Any] = {}
    for name in (name for name in _names(YearRecord, INDEX) if getattr(record, name)):
        shared = [year for year in old.keys() & new.keys() if getattr(old[year], name) and getattr(new[year], name)]
        nearest = min(shared, key=lambda year: (abs(year - record.year), year), default=None)
        ratio = None if nearest is None else getattr(new[nearest], name) / getattr(old[nearest], name)
        levels[name] = ratio and ratio * getattr(record, name)
    return dataclasses.replace(record, **levels)
