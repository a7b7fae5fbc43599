"""The simulated years as a CSV file in the Open Results Data sample period-loss layout."""

from collections.abc import Iterator

import numpy as np

from pricing_addin.reading.sheets.period_losses import BY_EVENT, BY_RISK, YEAR_TOTAL
from pricing_engine.annual.years import SimulatedYears, YearBlock, Years
from pricing_engine.contracts.occurrences import Losses
from pricing_engine.progress import Progress, silent

HEADER = "Period,PeriodWeight,EventId,Year,Month,Day,Hour,Minute,SummaryId,SampleId,Loss,ImpactedExposure"


def is_year_table(start: bytes) -> bool:
    """Whether a file that starts so was written here: a catastrophe model writes its weight to six decimals."""
    rows = start.decode(errors="replace").splitlines()
    return len(rows) > 1 and rows[0].startswith(HEADER) and "e" in rows[1].partition(",")[2].partition(",")[0]


def _bases(years: Years) -> list[int]:
    if isinstance(years, SimulatedYears):
        bases = [basis for basis, source in ((BY_RISK, years.risks), (BY_EVENT, years.events)) if source]
        return bases + [YEAR_TOTAL] * (len(bases) != 1 or years.remaining is not None)
    return [BY_EVENT] if all(_has_one_basis(years.block(n)) for n in years.starts) else [BY_RISK, BY_EVENT, YEAR_TOTAL]


def _has_one_basis(block: YearBlock) -> bool:
    return (
        block.risks is not None
        and block.events is not None
        and np.array_equal(block.risks.amounts, block.events.amounts)
        and np.allclose(block.events.by_year(block.totals.size), block.totals, rtol=1e-12, atol=0)
    )


def year_table(years: Years, progress: Progress = silent) -> Iterator[bytes]:
    """Pieces of the file. Claims, events and year totals are separate summaries, where a run has more than one."""
    bases = _bases(years)
    yield f"{HEADER}{',LossBasis' * (len(bases) > 1)}\n".encode()
    weight, events = f"{1 / years.count:.16e}", 0
    for first in years.starts:
        progress("Exporting the years", first / years.count)
        block = years.block(first)
        parts = {
            BY_RISK: block.risks,
            BY_EVENT: block.events,
            YEAR_TOTAL: Losses(np.arange(block.totals.size), block.totals),
        }
        for summary, basis in enumerate(bases, 1):
            losses = parts[basis]
            if losses is None or not losses.amounts.size:
                continue
            numbers = events + 1 + (np.arange(losses.amounts.size) if losses.event is None else losses.event)
            events, end = int(numbers.max()), f",0,{basis}\n" if len(bases) > 1 else ",0\n"
            order = np.argsort(losses.year, kind="stable")
            rows = zip(
                (first + 1 + losses.year[order]).tolist(),
                numbers[order].tolist(),
                losses.amounts[order].tolist(),
                strict=True,
            )
            yield "".join(
                [
                    f"{year},{weight},{event},{year},1,1,0,0,{summary},1,{loss!r}{end}"
                    for year, event, loss in rows
                    if loss
                ]
            ).encode()
