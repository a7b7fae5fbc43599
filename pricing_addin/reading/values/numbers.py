"""Numbers as people write them: 1 234,50 or (1,234.50), EUR 5m or 12%."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from pricing_addin.reading.cells import Cell, UnreadableError, quoted

MULTIPLIERS = {
    **dict.fromkeys("k tsd thousand thousands tausend mila".split(), 3),
    **dict.fromkeys("m mm mn mio mln million millions millionen millones milione milioni".split(), 6),
    **dict.fromkeys(["bn", "mrd", "md", "billion", "billions"], 9),
}
_CODES = (
    "aed ars aud bgn brl cad chf clp cny cop czk dem dkk dzd egp eur frf gbp hkd huf idr ils inr isk jpy kes krw kwd "
    "mad mxn myr ngn nok nzd pen php pkr pln qar ron rub sar sek sgd thb tnd try twd uah usd vnd xaf xof zar"
)
CURRENCIES = {
    **{code: code.upper() for code in _CODES.split()},
    **{"€": "EUR", "euro": "EUR", "euros": "EUR", "£": "GBP", "us$": "USD", "a$": "AUD", "c$": "CAD", "r$": "BRL"},
    **{"₹": "INR", "zł": "PLN", "fr": "CHF", "sfr": "CHF", "$": "$", "¥": "¥", "kr": "kr"},
}
_SHARED_SIGNS = {"$": "USD AUD CAD NZD SGD HKD MXN ARS CLP COP TWD", "¥": "JPY CNY", "kr": "DKK NOK SEK ISK"}

_PLAIN = re.compile(r"-?[0-9]+(\.([0-9]{1,2}|[0-9]{4,}))?")
_PARTS = re.compile(r"([^0-9]*?)([.,]?[0-9](?:[0-9.,' ]*[0-9])?)(?:e([-+]?[0-9]{1,3}))?([^0-9]*)")
_GROUPED = r"[1-9][0-9]{0,2}(?:M[0-9]{3})+|[1-9][0-9]?(?:M[0-9]{2})+M[0-9]{3}"  # 1,234,567 or 12,34,567
_FORMS = {
    decimal: re.compile(
        "(?:[0-9]*|" + "|".join(_GROUPED.replace("M", f"[{mark}]") for mark in thousands) + f")(?:[{decimal}][0-9]+)?"
    )
    for decimal, thousands in ((".", ",' "), (",", ".' "))
}
_DASHES = str.maketrans({"\u2212": "-", "\u2013": "-", "\u2019": "'", "\u02bc": "'", "`": "'"})


@dataclass(frozen=True)
class Written:
    """A number's text, taken apart. `readings` holds its value under each decimal mark that it allows."""

    digits: str
    readings: dict[str, float]
    currency: str | None
    percent: bool
    scaled: bool

    @property
    def ambiguous(self) -> bool:
        return len(set(self.readings.values())) > 1


def is_plain(text: str) -> bool:
    """Whether it is a number as a program writes it, which needs no judgement."""
    return len(text) < 60 and _PLAIN.fullmatch(text) is not None


@lru_cache(maxsize=8192)
def unit_word(word: str) -> tuple[int, str | None] | None:
    """The power of ten and the currency in a word such as "k", "eur", "keur" or "m€"."""
    if word in CURRENCIES:
        return 0, CURRENCIES[word]
    for prefix, power in (*MULTIPLIERS.items(), ("t", 3)):
        rest = word.removeprefix(prefix) if word.startswith(prefix) else word.removesuffix(prefix)
        if rest != word and (rest in CURRENCIES or (not rest and prefix != "t")):
            return power, CURRENCIES.get(rest)
    return None


def same_currency(one: str, other: str) -> bool:
    return one == other or other in _SHARED_SIGNS.get(one, "").split() or one in _SHARED_SIGNS.get(other, "").split()


@lru_cache(maxsize=4096)
def take_apart(text: str) -> Written | None:
    """None if the text is not a number in any convention."""
    plain = unicodedata.normalize("NFKC", text[:100].translate(_DASHES)).casefold().strip().lstrip("'")
    plain = re.sub(r"^([^0-9]*)-([^0-9]*)$", r"\g<1>0\2", plain)  # accountants write nil as a dash
    plain = re.sub(r"(?<=[0-9])[.,](-{1,2}|$)", "", plain) if len(plain) <= 60 else ""  # 1'200.- is a whole amount
    match = _PARTS.fullmatch(plain)
    if not match:
        return None
    before, digits, exponent, after = match.groups()
    signs = re.sub(r"[^-+()%]", "", f"{before}|{after}".replace("%", ""))
    if signs not in ("", "+", "-", "()") or "%" in before or (signs == "()" and not ("(" in before and ")" in after)):
        return None
    power, currency, percent = 0, None, "%" in after
    for side in (before, after):
        for word in re.findall(r"[^-+()%\s.]+", side):
            unit = unit_word(word)
            if (
                unit is None
                or percent
                or (unit[0] and (power or (side is before and not unit[1])))
                or (unit[1] and currency)
            ):
                return None
            power, currency = power or unit[0], currency or unit[1]
    if (
        after.count("%") > 1
        or before.rstrip().endswith("..")
        or (before.strip() == "." or after.strip(" .") == "" != after.strip())
    ):
        return None
    shift = power + int(exponent or 0) - 2 * percent
    readings = {}
    for mark, form in _FORMS.items():
        if form.fullmatch(digits):
            whole, _, fraction = digits.partition(mark)
            size = float(f"{re.sub('[^0-9]', '', whole) or 0}.{fraction or 0}e{shift}")
            readings[mark] = -size if signs in ("-", "()") else size
    if len(readings) == 2 and (exponent or percent) and (marks := set(digits) & set(".,")):
        readings = {mark: readings[mark] for mark in marks}  # nobody groups thousands in 1.234e5 or 2,125%
    if not readings or not all(map(math.isfinite, readings.values())):
        return None
    return Written(digits, readings, currency, percent, bool(power))


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that these cells prove. Two means that they contradict each other."""
    marks: set[str] = set()
    doubtful, bare = [], False
    for cell in cells:
        if not isinstance(cell, str):
            continue
        if plain := _PLAIN.fullmatch(cell):
            marks.update("." if plain[1] else "")
            bare = bare or (not plain[1] and 0 < len(cell.lstrip("-0")) <= 3)
        elif written := take_apart(cell):
            if len(written.readings) == 1:
                marks.update(written.readings)
            elif written.ambiguous and not written.scaled:
                doubtful.append(written.digits)
    # A format that pads 12,500 to three decimals would have written 750 as 750,000: so the mark groups thousands.
    if not marks and bare and (padded := {digits[-4] for digits in doubtful if digits.endswith("00")}):
        return {"," if mark == "." else "." for mark in padded}
    return marks


def read_number(cell: Cell, decimal: str | None, wanted: str = "a number") -> float:
    """The number in a cell. Without a decimal mark, text that could be read two ways is refused."""
    if isinstance(cell, int | float) and not isinstance(cell, bool) and abs(cell) < 1e300:
        return float(cell)
    if isinstance(cell, str):
        if is_plain(cell) and (decimal != "," or "." not in cell):
            return float(cell)
        if written := take_apart(cell):
            if decimal in written.readings:
                return written.readings[decimal]
            if decimal is not None:
                raise UnreadableError(
                    f"{quoted(cell)} does not use the decimal {'point' if decimal == '.' else 'comma'} of the other "
                    "numbers. Write them all the same way."
                )
            if written.ambiguous:
                low, high = sorted(written.readings.values(), key=abs)
                raise AmbiguousError(f"{quoted(cell)} could be {low:.15g} or {high:.15g}.")
            return next(iter(written.readings.values()))
    raise UnreadableError(f"{quoted(cell)} is not {wanted}. Type a number.")


class AmbiguousError(UnreadableError):
    """The cell can be read two ways. The caller knows how that can be settled, and adds the cure."""


def typed_mark(cell: Cell) -> str | None:
    """The decimal mark of a value typed on its own: English, unless it shows otherwise or looks like 50.000."""
    written = take_apart(cell) if isinstance(cell, str) else None
    if written is None or not written.ambiguous:
        return None
    doubtful = "," in written.digits if written.scaled else written.digits[-4] == "." and written.digits.endswith("00")
    return None if doubtful else "."
