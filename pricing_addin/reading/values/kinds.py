"""The kinds of value that a column or a setting holds: how each is read, and how it is written back."""

import dataclasses
import datetime
import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from pricing_addin.reading.cells import UNCALCULATED, Cell, UnreadableError, is_error, key, quoted
from pricing_addin.reading.values.dates import DateOrder, month_named, read_date, read_year
from pricing_addin.reading.values.numbers import read_number, take_apart, typed_mark
from pricing_engine.errors import PricingError
from pricing_engine.laws.text import law_text, parse_severity

UNLIMITED_WORDS = frozenset(
    ["unlimited", "unl", "inf", "illimite", "illimitee", "unbegrenzt", "ilimitado", "illimitato"]
)
_YES = frozenset(["yes", "y", "true", "1", "oui", "vrai", "ja", "wahr", "si", "x"])
_NO = frozenset(["no", "n", "false", "0", "non", "faux", "nein", "falsch"])


@dataclass(frozen=True)
class Conventions:
    """How a column writes things. `alone` marks a value typed by hand, with no column to judge it by."""

    decimal: str | None = None
    date_order: DateOrder | None = None
    date1904: bool = False
    alone: bool = False

    def number(self, cell: Cell, wanted: str = "a number") -> float:
        return read_number(cell, self.decimal or (typed_mark(cell) if self.alone else None), wanted)


@dataclass(frozen=True)
class Kind:
    parse: Callable[[Cell, Conventions], Any]
    look: Literal["text", "amount", "number", "plain", "whole", "year", "rate", "date"] = "text"
    choices: tuple[str, ...] = ()
    show: Callable[[Any], Cell] = lambda value: value

    def read(self, cell: Cell, conventions: Conventions) -> Any:
        """The value of a cell that is not blank."""
        if cell == UNCALCULATED:
            raise UnreadableError("The formula has no stored value. Open the file in a spreadsheet and save it.")
        if is_error(cell):
            raise UnreadableError(f"The cell holds the error {cell}. Correct its formula, or type the value.")
        try:
            return self.parse(cell, conventions)
        except PricingError as error:
            raise UnreadableError(str(error)) from None


def _is_percent(cell: Cell) -> bool:
    return isinstance(cell, str) and ("%" in cell or "％" in cell)


def _quantity(wanted: str, accept: Callable[[float], bool], cure: str) -> Callable[[Cell, Conventions], float]:
    def parse(cell: Cell, conventions: Conventions) -> float:
        value = conventions.number(cell, wanted)
        if _is_percent(cell):
            raise UnreadableError(f"{quoted(cell)} is a percentage, not {wanted}. Type a number.")
        if not accept(value):
            raise UnreadableError(f"{quoted(cell)} cannot be used here. {cure}")
        return value

    return parse


def rate(low: float, high: float, zero: bool = True) -> Kind:
    def parse(cell: Cell, conventions: Conventions) -> float:
        written = take_apart(cell) if isinstance(cell, str) else None
        if written and written.ambiguous:  # no rate runs into thousands
            value = min(written.readings.values(), key=abs)
        else:
            value = read_number(cell, None, "a rate")
        if not low <= value <= high or (value == 0 and not zero):
            raise UnreadableError(
                f"{quoted(cell)} is {100 * value:,.6g}%, and this must be {'from' if zero else 'above'} {low:.0%} "
                f"{'to' if zero else 'and at most'} {high:.0%}. Type a rate like 5% or 0.05."
            )
        return value

    return Kind(parse, "rate")


def between(low: float, high: float) -> Kind:
    """A factor."""
    return Kind(_quantity("a factor", lambda value: low <= value <= high, "For growth of a half, type 1.5."), "number")


def whole(low: int, high: int) -> Kind:
    def parse(cell: Cell, conventions: Conventions) -> int:
        written = take_apart(cell) if isinstance(cell, str) else None
        value = max(written.readings.values(), key=abs) if written else conventions.number(cell, "a whole number")
        if not (low <= value <= high and value == int(value)):
            raise UnreadableError(f"{quoted(cell)} cannot be used here. Type a whole number from {low:,} to {high:,}.")
        return int(value)

    return Kind(parse, "whole")


class Percentage(float):
    """A figure typed with a percent sign where amounts are usual. A stop loss and an index take one."""


def or_percentage(kind: Kind) -> Kind:
    def parse(cell: Cell, conventions: Conventions) -> Any:
        return Percentage(rate(-1, 10).parse(cell, conventions)) if _is_percent(cell) else kind.parse(cell, conventions)

    return dataclasses.replace(kind, parse=parse)


def or_all(kind: Kind) -> Kind:
    return dataclasses.replace(kind, parse=lambda cell, known: "all" if key(cell) == "all" else kind.parse(cell, known))


def choice(*names: str, **aliases: str) -> Kind:
    by_key = {key(name): name for name in names} | aliases

    def parse(cell: Cell, _: Conventions) -> str:
        if key(cell) not in by_key:
            raise UnreadableError(f"{quoted(cell)} is not a choice here. Use {', '.join(names)}.")
        return by_key[key(cell)]

    return Kind(parse, choices=names)


def or_unlimited(kind: Kind, meaning: float | None, **words: float) -> Kind:
    meanings = {**dict.fromkeys(UNLIMITED_WORDS, meaning), **words}

    def parse(cell: Cell, conventions: Conventions) -> Any:
        if isinstance(cell, str) and cell.strip() == "∞":
            return meaning
        return meanings[key(cell)] if key(cell) in meanings and "-" not in str(cell) else kind.parse(cell, conventions)

    return dataclasses.replace(kind, parse=parse, show=lambda value: "unlimited" if value == math.inf else value)


def _text(cell: Cell, _: Conventions) -> str:
    if isinstance(cell, datetime.date):
        return f"{cell:%Y-%m-%d}"
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def _yes_no(cell: Cell, conventions: Conventions) -> bool:
    word = _text(cell, conventions)
    if "-" in word or key(word) not in _YES | _NO:
        raise UnreadableError(f"{quoted(cell)} is neither Yes nor No. Type one of them.")
    return key(word) in _YES


def _month(cell: Cell, conventions: Conventions) -> int:
    return month_named(key(cell)) or int(whole(1, 12).parse(cell, conventions))


def _rates(cell: Cell, conventions: Conventions) -> tuple[float, ...]:
    if "@" in str(cell):
        raise UnreadableError(f"{quoted(cell)} holds a count too. Type only the rates here, like 100%; 50%.")
    pieces: list[Cell] = [cell]
    if isinstance(cell, str):  # a comma parts two rates, unless it is the decimal mark of "37,5%" or "0,5"
        pieces = [*re.split(r"\s*[;/]\s*|,\s+|(?<=%)\s*,|(?<=%)\s+", cell.strip())]
        if re.fullmatch(r"[1-9][0-9]*,[0-9]+", cell):
            raise UnreadableError(f"{quoted(cell)} could be one rate or two. Type them like 100%; 50%.")
    return tuple(0.0 if key(piece) == "free" else rate(0, 10).parse(piece, conventions) for piece in pieces)


def _loading(cell: Cell, conventions: Conventions) -> float:
    """Slips write a loading as a fraction, such as 100/75 or 100/70ths."""
    if parts := re.fullmatch(r"([0-9.,]+) ?/ ?([0-9.,]+) ?(?:ths?|e|èmes?)?", str(cell).strip()):
        over, under = (POSITIVE_NUMBER.parse(part, conventions) for part in parts.groups())
        return float(over / under)
    return float(rate(0, 1000).parse(cell, conventions))


def _show_rates(rates: tuple[float, ...]) -> Cell:
    from decimal import Decimal

    return rates[0] if len(rates) == 1 else "; ".join(f"{Decimal(repr(one)).scaleb(2):f}%" for one in rates)


def _named_amounts(cell: Cell, conventions: Conventions) -> dict[str, float]:
    pairs = [piece.rpartition("=") for piece in re.split(r"[;\n]", str(cell)) if piece.strip()]
    if not all(name.strip() for name, _, _ in pairs):
        raise UnreadableError(f"{quoted(cell)} does not name a class for each amount. Type it like A=20000; B=35000.")
    return {name.strip(): POSITIVE_AMOUNT.read(value.strip(), conventions) for name, _, value in pairs}


TEXT = Kind(_text)
SIGNED_AMOUNT = Kind(_quantity("an amount", math.isfinite, ""), "amount")
AMOUNT = Kind(_quantity("an amount", lambda value: value >= 0, "Type an amount of 0 or more."), "amount")
POSITIVE_AMOUNT = Kind(_quantity("an amount", lambda value: value > 0, "Type an amount above 0."), "amount")
SIGNED_NUMBER = Kind(_quantity("a number", math.isfinite, ""), "plain")
NUMBER = Kind(_quantity("a number", lambda value: value >= 0, "Type a number of 0 or more."), "number")
POSITIVE_NUMBER = Kind(_quantity("a number", lambda value: value > 0, "Type a number above 0."), "number")
YEAR = Kind(lambda cell, _: read_year(cell), "year")
DATE = Kind(lambda cell, known: read_date(cell, known.date_order, known.date1904, strict=not known.alone), "date")
MONTH = Kind(_month, "whole")
YES_NO = Kind(_yes_no, choices=("Yes", "No"), show=lambda value: "Yes" if value else "No")
RATES = Kind(_rates, "rate", show=_show_rates)
LOADING = Kind(_loading, "rate")
NAMED_AMOUNTS = Kind(_named_amounts, show=lambda pairs: "; ".join(f"{name}={v!r}" for name, v in pairs.items()))
LAW = Kind(lambda cell, _: parse_severity(str(cell)), show=law_text)
