"""When a claim was valued, as a cell, a header or a sheet's name gives it; and whether it was still open."""

import calendar
import contextlib
import datetime
import re
from functools import lru_cache

from pricing_addin.reading.cells import Cell, UnreadableError, quoted, words
from pricing_addin.reading.values.dates import month_named, read_date
from pricing_addin.reading.values.kinds import DATE, Conventions, Kind

Valued = datetime.date | int
"""A date, a year, or an age."""

OLDEST_AGE = 900
_YEAR = r"((?:19|20)[0-9]{2})"
_DAY = re.compile(r"(?<![0-9])[0-9]{1,4}([-/._ ])[0-9]{1,2}\1[0-9]{2,4}(?![0-9])|(?<![0-9])20[0-9]{6}(?![0-9])")
_NAMED = re.compile(
    r"(?:([0-9]{1,2})\w{0,2}[-. ]*)?([^\W\d_]{3,})\.?[-_' ]*(?:([0-9]{1,2}),? )?((?:19|20)?[0-9]{2})(?![0-9])"
)
_QUARTER = re.compile(rf"(?i)q([1-4])[-_ ]*{_YEAR}|{_YEAR}[-_ ]*q([1-4])")
_MONTH = re.compile(rf"(?<![0-9])(0?[1-9]|1[0-2])[-/.]{_YEAR}|{_YEAR}[-/.](0[1-9]|1[0-2])(?![0-9])")
_A_YEAR = re.compile(rf"(?<![0-9.,/-]){_YEAR}(?:[-/_](?:20)?[0-9]{{2}})?(?![0-9]|[.,/-][0-9])")
_AGE = re.compile(r"(?<![0-9.,'])[1-9]?[0-9]{1,2}(?![0-9.,'%])(?<!00)")
_OPEN = frozenset(
    "open opened o op reopen reopened ro pending outstanding active ouvert ouverte rouvert cours offen abierto "
    "pendiente reabierto aperto riaperto".split()
)
_CLOSED = frozenset(
    "closed close c cl reclosed settled final finalised finalized incident withdrawn denied declined rejected cwp void "
    "clos cloture ferme termine regle geschlossen abgeschlossen erledigt cerrado terminado chiuso".split()
)


def month_end(year: int, month: int) -> datetime.date:
    """The month may run past 12."""
    year, month = divmod(12 * year + month - 1, 12)
    return datetime.date(year, month + 1, calendar.monthrange(year, month + 1)[1])


def _day(text: str) -> datetime.date | None:
    """Valuations fall at the end of a month or the start of one, which settles the order."""
    readings = []
    for order in ("day first", "month first", "year first"):
        with contextlib.suppress(UnreadableError):
            readings.append(read_date(re.sub("[_ ]", "-", text), order))
    return next((date for date in readings if date.day >= 28 or date.day == 1), next(iter(readings), None))


def _within(text: str) -> tuple[Valued, re.Match[str]] | None:
    if (found := _DAY.search(text)) and (date := _day(found[0])):
        return date, found
    for found in _NAMED.finditer(text):
        if month := month_named(words(found[2])[0]):
            end = month_end(int(found[4]) + 2000 * (len(found[4]) == 2), month)
            return end.replace(day=min(int(found[1] or found[3] or 31) or 1, end.day)), found
    if found := _QUARTER.search(text):
        return month_end(int(found[2] or found[3]), 3 * int(found[1] or found[4])), found
    if (found := _MONTH.search(text)) and not (found[3] and int(found[4]) == (int(found[3]) + 1) % 100):
        return month_end(int(found[2] or found[3]), int(found[1] or found[4])), found
    for pattern, group in ((_A_YEAR, 1), (_AGE, 0)):
        if len(every := list(pattern.finditer(text))) == 1:
            return int(every[0][group]), every[0]
    return None


def valuation_in(cell: Cell, date1904: bool = False) -> tuple[Valued, str] | None:
    """The valuation that a header or a name holds, and the rest of its text."""
    if isinstance(cell, datetime.date) or (isinstance(cell, int | float) and 30_000 < cell < 80_000):
        return read_date(cell, None, date1904), ""
    text = "" if cell is None else str(cell).removesuffix(".0")[:200]
    found = _within(text)
    return found and (found[0], f"{text[: found[1].start()]} {text[found[1].end() :]}".strip())


def sheet_valuation(name: str) -> Valued | None:
    found = valuation_in(name)
    return None if found is None or (isinstance(found[0], int) and found[0] <= OLDEST_AGE) else found[0]


def in_time(valued: Valued) -> datetime.date:
    """For sorting years among dates."""
    return datetime.date(valued, 12, 31) if isinstance(valued, int) else valued


def _valuation(cell: Cell, conventions: Conventions) -> Valued:
    if re.fullmatch(r"[0-9]{1,4}(\.0)?", str(cell)) and not OLDEST_AGE < float(str(cell)) < 1900:
        return int(float(str(cell)))
    if isinstance(cell, str) and not _DAY.search(cell) and (found := valuation_in(cell)):
        return found[0]
    try:
        date: datetime.date = DATE.parse(cell, conventions)
    except UnreadableError:
        raise UnreadableError(f"{quoted(cell)} is not a valuation. Type a date like 2019-12-31.") from None
    return date


VALUATION = Kind(_valuation, "date")


@lru_cache(maxsize=1024)
def is_open(status: str) -> bool | None:
    said = set(words(status))
    opened, closed = bool(said & _OPEN), bool(said & _CLOSED)
    return None if opened == closed or said & {"not", "non", "nicht", "no", "partly", "partially"} else opened
