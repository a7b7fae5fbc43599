"""The cedant's business as a quota share or surplus leaves it, for layers that stand behind one."""

import dataclasses
import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, TypeVar

from pricing_engine.annual.years import YearTable
from pricing_engine.arrays import floats
from pricing_engine.contracts.occurrences import Losses
from pricing_engine.contracts.proportional import Proportional, surplus_cession
from pricing_engine.credibility.market import as_market
from pricing_engine.errors import require
from pricing_engine.history.horizon import choose_cover_year
from pricing_engine.history.index import Index
from pricing_engine.inputs import Claim, LossRun, Treaty
from pricing_engine.laws.gpd import GPD
from pricing_engine.notes import Notes

_Record = TypeVar("_Record")


def net_treaty(treaty: Treaty, terms: Proportional) -> Treaty:
    """With no proportional treaty. Typed modelling and tail thresholds stay, since they are the fit's own."""
    require(
        terms.cession < 1,
        "The Cession is 100%, so the cedant keeps nothing for the layers to meet. Lower it, or set Inuring to no.",
        "inuring",
    )
    net = (
        _after_quota_share(treaty, 1 - terms.cession) if terms.type == "quota share" else _after_surplus(treaty, terms)
    )
    kept = 1 - terms.cession
    return dataclasses.replace(
        net,
        years=tuple(_times(record, kept, "premium") for record in net.years),
        settings=dataclasses.replace(_times(net.settings, kept, "epi"), inuring=False),
        proportional=None,
        profile=treaty.profile and dataclasses.replace(treaty.profile, net_of=terms),
    )


def _times(record: _Record, share: float, *names: str) -> _Record:
    fields: Any = record
    amounts = {name: share * value for name in names if (value := getattr(record, name)) is not None}
    changed: _Record = dataclasses.replace(fields, **amounts)
    return changed


def _kept(claim: Claim, share: float) -> Claim:
    return _times(claim, share, "loss", "sum_insured", "policy_limit", "alae")


def _run_times(run: LossRun | None, kept: Sequence[float]) -> LossRun | None:
    """`kept` has a share for each of its rows."""
    if run is None:
        return None
    shares = floats(kept)[:, None]
    paid, alae = (None if amounts is None else shares * amounts for amounts in (run.paid, run.alae))
    nil = tuple(map(_kept, run.nil, kept[len(kept) - len(run.nil) :]))
    return dataclasses.replace(run, losses=shares * run.losses, paid=paid, alae=alae, nil=nil)


def _after_quota_share(treaty: Treaty, kept: float) -> Treaty:
    """Every gross amount shrinks alike, the market's too."""
    settings = _times(treaty.settings, kept, "reporting_threshold", "largest_loss")
    if settings.market_law is not None:
        law = as_market(settings.market_law)
        settings = dataclasses.replace(settings, market_law=GPD(law.shape, kept * law.scale, kept * law.threshold))
    return dataclasses.replace(
        treaty,
        claims=tuple(_kept(claim, kept) for claim in treaty.claims),
        years=tuple(_times(record, kept, "reporting_threshold", "total_losses") for record in treaty.years),
        settings=settings,
        market=tuple(_times(row, kept, "loss") for row in treaty.market),
        run=_run_times(treaty.run, [kept] * len(_rows(treaty))),
        table=treaty.table and _table_times(treaty.table, kept),
    )


def _table_times(table: YearTable, kept: float) -> YearTable:
    risks, events = (Losses(one.year, kept * one.amounts, one.event) for one in (table.risks, table.events))
    return YearTable(table.count, risks, events, kept * table.totals)


def _after_surplus(treaty: Treaty, terms: Proportional) -> Treaty:
    """Each claim is ceded by its indexed sum insured, and losses that are not listed at the Cession.

    A small risk is kept whole, so the net listing is complete only from where the gross one is.
    """
    settings, line, capacity = treaty.settings, terms.retention or 0.0, terms.capacity or 0.0
    for is_given, what in (
        (treaty.table is not None, "A year loss table has"),
        (treaty.market or settings.market_law is not None, "The market's losses have"),
    ):
        require(
            not is_given,
            f"{what} no sums insured, so a surplus cannot be taken off. Do without, or set Inuring to no and give "
            "every amount net of the surplus.",
            "inuring",
        )
    # Only a claim that has come to nothing may lack its sum insured.
    sizes = as_if_sums_insured(treaty) if treaty.claims or treaty.profile is None else []
    require(all(sizes[: len(treaty.claims)]), "A claim has no Sum insured, which a surplus needs. Type it.", "claims")
    ceded = surplus_cession([size or 1.0 for size in sizes], line, capacity).tolist()
    shares = [1 - (share if size else terms.cession) for share, size in zip(ceded, sizes, strict=True)]
    listed, kept = defaultdict[int, list[float]](list), defaultdict[int, list[float]](list)
    claims = tuple(map(_kept, treaty.claims, shares))
    for gross, net in zip(treaty.claims, claims, strict=True):
        listed[gross.year].append(gross.loss)
        kept[net.year].append(net.loss)

    def total(year: int, gross: float) -> float:
        return (1 - terms.cession) * (gross - math.fsum(listed[year])) + math.fsum(kept[year])

    years = tuple(
        one if one.total_losses is None else dataclasses.replace(one, total_losses=total(one.year, one.total_losses))
        for one in treaty.years
    )
    if (largest := settings.largest_loss) is not None:
        settings = dataclasses.replace(settings, largest_loss=max(min(largest, line), largest - capacity))
    smallest = min((claim.loss for claim in treaty.claims), default=None)
    run = _run_times(treaty.run, shares)
    return dataclasses.replace(treaty, claims=claims, years=years, settings=settings, run=run, listed_from=smallest)


def _rows(treaty: Treaty) -> tuple[Claim, ...]:
    return (*treaty.claims, *(treaty.run.nil if treaty.run else ()))


def as_if_sums_insured(treaty: Treaty) -> list[float]:
    records = {record.year: record for record in treaty.years}
    require(treaty.claims, "A surplus treaty needs large claims with their sums insured. Add them to Claims.", "claims")
    year = choose_cover_year(treaty.settings, max(claim.year for claim in treaty.claims), records, Notes())
    index = Index({y: r.index for y, r in records.items() if r.index is not None}, treaty.settings.inflation, year)
    return [(claim.sum_insured or 0.0) * index.factor(claim.year) for claim in _rows(treaty)]
