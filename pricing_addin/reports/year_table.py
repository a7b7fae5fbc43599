"""The simulated years as a CSV file in the Open Results Data sample period-loss layout.

The layout has no room for a note, so an export is known by its last row's weight. There a checksum of the rest of the
file follows the 17 digits that a number holds. It changes no figure.
"""

import re
import zlib
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from pricing_addin.errors import InputError
from pricing_addin.reading.sheets.period_losses import BY_EVENT, BY_RISK, YEAR_TOTAL
from pricing_addin.reports.context import Priced
from pricing_engine.annual.years import SimulatedYears, YearBlock, Years
from pricing_engine.contracts.occurrences import Losses
from pricing_engine.errors import PricingError
from pricing_engine.progress import Progress, silent

HEADER = "Period,PeriodWeight,EventId,Year,Month,Day,Hour,Minute,SummaryId,SampleId,Loss,ImpactedExposure"
_SEALED = re.compile(rb"(?s)(.*\n\d+,\d\.\d{16})000(\d{10})(E[^\n]*\n)")
_FIRST_RELEASE_ROW = re.compile(rb"(\d+),\d\.\d{16}e[-+]\d\d,\d+,\1,1,1,0,0,[123],1,[-+.e\d]+,0(?:,[123])?\n")
_BLOCK = 1 << 20


def is_our_table(path: Path) -> bool:
    """Whether this file is an export of ours, with not a byte changed."""
    try:
        with path.open("rb") as stream:
            header = stream.readline(400)
            if header not in (f"{HEADER}\n".encode(), f"{HEADER},LossBasis\n".encode()):
                return False
            if all(map(_FIRST_RELEASE_ROW.fullmatch, stream)):  # it wrote no checksum, but rows of this one form
                return True
            stream.seek(0)
            checksum, end = 0, b""
            while block := stream.read(_BLOCK):
                end += block
                checksum, end = zlib.crc32(end[:-400], checksum), end[-400:]
    except OSError:
        return False
    found = _SEALED.fullmatch(end)
    return found is not None and zlib.crc32(found[1] + found[3], checksum) == int(found[2])


def years_to_export(priced: Priced) -> Years:
    if terms := priced.result.inuring:
        raise InputError(
            f"{priced.inputs.reader.setting_place('inuring')}: the simulated years are net of the {terms.type}, and "
            "a year loss table would be taken as gross. Set Inuring to No to export the gross years."
        )
    try:
        return priced.result.shared_years
    except PricingError as error:
        raise priced.inputs.locate(error) from None


def _bases(years: Years) -> list[int]:
    if isinstance(years, SimulatedYears):
        bases = [basis for basis, source in ((BY_RISK, years.risks), (BY_EVENT, years.events)) if source]
        return bases + [YEAR_TOTAL] * (len(bases) != 1 or years.whole is not None)
    return [BY_EVENT] if all(_has_one_basis(years.block(n)) for n in years.starts) else [BY_RISK, BY_EVENT, YEAR_TOTAL]


def _has_one_basis(block: YearBlock) -> bool:
    return (
        block.risks is not None
        and block.events is not None
        and np.array_equal(block.risks.amounts, block.events.amounts)
        and np.allclose(block.events.by_year(block.totals.size), block.totals, rtol=1e-12, atol=0)
    )


def year_table(years: Years, progress: Progress = silent) -> Iterator[bytes]:
    """Pieces of the file."""
    checksum, last = 0, b""
    for piece in filter(None, _pieces(years, progress)):
        checksum = zlib.crc32(piece, checksum)
        yield last
        last = piece
    before, mark, after = last.rpartition(b"E") if not last.startswith(b"Period") else (last, b"", b"")
    yield before + (b"000%010d" % checksum if mark else b"") + mark + after


def _pieces(years: Years, progress: Progress) -> Iterator[bytes]:
    """Claims, events and year totals are separate summaries, where a run has more than one."""
    bases, is_capped = _bases(years), isinstance(years, SimulatedYears) and years.totals_are_met_capped
    yield f"{HEADER}{',LossBasis' * (len(bases) > 1)}\n".encode()
    weight, events = f"{1 / years.count:.16E}", 0
    for first in years.starts:
        progress("Exporting the years", first / years.count)
        block = years.block(first)
        parts = {
            BY_RISK: block.risks,
            BY_EVENT: block.events,
            YEAR_TOTAL: Losses(np.arange(block.totals.size), block.totals if is_capped else block.uncapped),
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
