"""Dates and years as people write them."""

import datetime
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Literal, get_args

from pricing_addin.reading.cells import Cell, UnreadableError, quoted, words
from pricing_addin.reading.values.numbers import AmbiguousError

DateOrder = Literal["day first", "month first", "year first"]
FIRST_YEAR, LAST_YEAR = 1900, 2200
_A_BLANK = datetime.date(FIRST_YEAR, 1, 1)  # as a database writes one

_MONTH_NAMES = (
    "january janvier januar janner enero gennaio",
    "february fevrier februar febrero febbraio",
    "march mars marz maerz mrz marzo",
    "april avril abril aprile",
    "may mai mayo maggio",
    "june juin juni junio giugno",
    "july juillet juli julio luglio",
    "august aout agosto",
    "september septembre septiembre settembre",
    "october octobre oktober octubre ottobre",
    "november novembre noviembre",
    "december decembre dezember diciembre dicembre",
)
_FILLERS = frozenset(
    "st nd rd th er de del of monday tuesday wednesday thursday friday saturday sunday mon tue wed thu fri sat sun "
    "lundi mardi mercredi jeudi vendredi samedi dimanche montag dienstag mittwoch donnerstag freitag samstag sonntag "
    "lunes martes miercoles jueves viernes sabado domingo lunedi martedi mercoledi giovedi venerdi sabato "
    "domenica".split()
)
_YEAR_REMARK = re.compile(r" ?(\*+|\(?(e|est|estimated?|estime|prov|budget|forecast|plan)\.?\)?)$")
_DAYS = re.compile(r"\b[0-9]{1,2}( [^\W0-9]+)? ?[-\u2013] ?([^\W0-9]+ )?[0-9]{1,2}\b")  # as in 12-14 March 2019
_TIME = re.compile(r"[ t,]+[0-9]{1,2}:[0-9]{2}(:[0-9]{2}([.,][0-9]+)?)? ?([ap]m)? ?(z|utc|[-+][0-9]{2}(:?[0-9]{2})?)?$")


def month_named(word: str) -> int | None:
    found = [n for n, names in enumerate(_MONTH_NAMES, 1) if any(name.startswith(word) for name in names.split())]
    return found[0] if len(word) >= 3 and len(found) == 1 else None


def _full_year(digits: str) -> int:
    """Two digits mean the latest such year up to five years from now."""
    if len(digits) != 2:
        return int(digits)
    latest = datetime.date.today().year + 5
    return latest - (latest - int(digits)) % 100


def read_year(cell: Cell) -> int:
    """A year such as 2019, "19" or "2019/20", which is named after its start."""
    if isinstance(cell, int | float) and not isinstance(cell, bool) and abs(cell) < 1e6 and cell == int(cell):
        cell = f"{int(cell):02d}"
    pattern = r"(?:[ufa]w?y ?|')?([0-9]{4}|[0-9]{2})(?:[.,]0+)?(?: ?[-/\u2013] ?([0-9]{4}|[0-9]{2}))?"
    text = re.sub(r"^([12])[,.' \xa0\u202f]([0-9]{3})\b", r"\1\2", cell.lower()) if isinstance(cell, str) else ""
    if match := re.fullmatch(pattern, _YEAR_REMARK.sub("", text[:40])):
        year = _full_year(match[1])
        if FIRST_YEAR <= year <= LAST_YEAR and (not match[2] or int(match[2]) in (year + 1, (year + 1) % 100)):
            return year
    raise UnreadableError(f"{quoted(cell)} is not a year. Type it like 2019 or 2019/20.")


def _date(year: str, month: int | str, day: int | str) -> datetime.date | None:
    try:
        date = datetime.date(_full_year(year), int(month), int(day))
    except (ValueError, OverflowError):
        return None
    return date if date > _A_BLANK and date.year <= LAST_YEAR and len(year) in (2, 4) else None


@lru_cache(maxsize=32_768)
def _readings(text: str) -> dict[DateOrder, datetime.date]:
    """The date under each order that the text allows."""
    pieces = re.findall(r"[0-9]+|[^\W0-9]+", " ".join(words(_TIME.sub("", text.lower())))) if len(text) < 60 else []
    names = [piece for piece in pieces if not piece.isdigit() and piece not in _FILLERS]
    parts = [piece for piece in pieces if piece.isascii() and piece.isdigit()]
    sure = None
    if len(names) == 1 and (month := month_named(names[0])) and len(parts) in (1, 2):
        parts = sorted(parts, key=lambda part: len(part) == 4)
        sure = (
            _date(parts[-1], month, parts[0] if len(parts) == 2 else 1)
            if len(parts) == 2 or len(parts[0]) == 4 or re.fullmatch(r"[^0-9]+-[0-9]{2}", text)  # as in Jan-16
            else None
        )
    elif len(names) in (1, 2) and len(parts) == 3 and _DAYS.search(text):
        *days, year = sorted(parts, key=lambda part: len(part) == 4)
        start, end = (_date(year, month_named(names[at]) or 0, days[at]) for at in (0, -1))
        sure = start if start and end and start <= end and len(year) == 4 else None
    elif not names:
        if len(parts) == 1 and len(parts[0]) in (7, 8):
            digits = parts[0].zfill(8)
            sure = _date(digits[:4], digits[4:6], digits[6:])
            parts = [digits[:2], digits[2:4], digits[4:]]
        elif len(parts) == 3 and len(parts[0]) == 4:
            sure = _date(*parts)
        elif len(parts) == 2 and sorted(map(len, parts))[1] == 4:  # a month, such as 03/2019
            sure = _date(max(parts, key=len), min(parts, key=len), 1)
        if sure is None and len(parts) == 3 and len(parts[0]) <= 2:
            first, second, year = parts
            both: dict[DateOrder, datetime.date | None]
            both = {"day first": _date(year, second, first), "month first": _date(year, first, second)}
            if len(first) == len(year) == 2:
                both["year first"] = _date(*parts)
            return {order: date for order, date in both.items() if date}
    return dict.fromkeys(get_args(DateOrder), sure) if sure else {}


def _as_text(cell: Cell) -> Cell:
    """Compact digits, such as 20190314, that a spreadsheet holds as a number."""
    compact = isinstance(cell, int | float) and 1e6 <= cell < 1e8 and cell == int(cell)
    return str(int(cell)) if compact and isinstance(cell, int | float) else cell


def with_six_digits_parted(cells: Sequence[Cell]) -> list[Cell]:
    """A column such as 140319 or 201903. Only the whole column tells 90820, short of its zero, from a serial number."""
    texts = {cell: str(cell).removesuffix(".0") for cell in set(cells) if isinstance(cell, str | int | float)}
    digits = {cell: text for cell, text in texts.items() if re.fullmatch("[0-9]{5,6}", text)}
    if all(len(text) == 5 for text in digits.values()):
        return list(cells)
    months = all(re.fullmatch("(19|20)[0-9]{2}(0[1-9]|1[0-2])", text) for text in digits.values())
    parted: dict[Cell, str] = {
        cell: f"{text[:4]}-{text[4:]}" if months else f"{text[:-4]:0>2}/{text[-4:-2]}/{text[-2:]}"
        for cell, text in digits.items()
    }
    return [parted.get(cell, cell) for cell in cells] if all(map(_readings, parted.values())) else list(cells)


def is_year_or_date(text: str) -> bool:
    try:
        return bool(_readings(text) or read_year(text))
    except UnreadableError:
        return False


def date_order(cells: Iterable[Cell]) -> tuple[DateOrder | None, bool | None]:
    """The order that the column proves. If it proves none, whether the orders that are left agree on every year.

    That second answer is None where the order makes no difference at all.
    """
    every = [found for text in set(map(_as_text, cells)) if isinstance(text, str) and (found := _readings(text))]
    doubtful = [found for found in every if len(found) < 3 or len(set(found.values())) > 1]
    if not doubtful:
        return None, None
    dates = {order: [found[order] for found in doubtful if order in found] for order in get_args(DateOrder)}
    orders = [order for order, some in dates.items() if len(some) == max(map(len, dates.values()))]
    # 14/03/19 could also be a day of 2014. Read the wrong way, days turn into years: many, and some still to come.
    this_year = datetime.date.today().year
    orders = [order for order in orders if max(dates[order]).year <= this_year] or orders
    spans = {order: max(dates[order]).year - min(dates[order]).year for order in orders}
    if "year first" in orders and len(orders) > 1 and spans["year first"] >= spans[orders[0]]:
        orders.remove("year first")
    return (orders[0], None) if len(orders) == 1 else (None, "year first" not in orders)


def read_date(cell: Cell, order: DateOrder | None, date1904: bool = False, strict: bool = True) -> datetime.date:
    cell = _as_text(cell)
    if isinstance(cell, str) and re.fullmatch(r"[0-9]{5}([.,][0-9]+)?", cell):
        cell = int(cell[:5])
    if isinstance(cell, datetime.date) and FIRST_YEAR < cell.year <= LAST_YEAR:
        return datetime.date(cell.year, cell.month, cell.day)
    if isinstance(cell, int | float) and 10_000 <= cell < 100_000:
        epoch = datetime.date(1904, 1, 1) if date1904 else datetime.date(1899, 12, 30)
        return epoch + datetime.timedelta(days=int(cell))
    readings = _readings(cell) if isinstance(cell, str) else {}
    if order is None and len(readings) > 1:  # on its own, a date does not start with a two-digit year
        readings = {one: date for one, date in readings.items() if one != "year first" or strict}
    if order in readings:
        return readings[order]
    if readings and order:
        raise UnreadableError(f"{quoted(cell)} is not written {order}, as the other dates are. Write them all alike.")
    if len(set(readings.values())) > 1:
        raise AmbiguousError(f"{quoted(cell)} could be {' or '.join(f'{d.day} {d:%B %Y}' for d in readings.values())}.")
    if not readings:
        raise UnreadableError(f"{quoted(cell)} is not a date. Type it like 2019-03-14.")
    return next(iter(readings.values()))
