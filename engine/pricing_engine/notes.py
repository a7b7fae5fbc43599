"""Remarks that travel with a result, and the wording of figures in them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from typing import Literal

Effect = Literal["too low", "too high", "either way"]


class Gravity(IntEnum):
    """Warnings are shown from the gravest down."""

    DOUBT = 0  # the limits of a model that was soundly fitted
    PLAIN = 1
    SLIP = 2  # an input that looks mistyped, or a price that is unfit to quote
    REFUTED = 3  # the history contradicts the price


@dataclass(frozen=True)
class Note:
    """A warning says that something may be wrong; an info records a default or a choice.

    `effect` is which way the quoted price may be off. A warning with none cannot move it, and stays off the quote.
    """

    level: Literal["info", "warning"]
    message: str
    effect: Effect | None = "either way"
    gravity: Gravity = Gravity.PLAIN

    @property
    def moves_price(self) -> bool:
        return self.level == "warning" and self.effect is not None


class Notes(list[Note]):
    """Notes being collected, each kept once."""

    def info(self, message: str) -> None:
        self.add([Note("info", message)])

    def warn(self, message: str, effect: Effect | None = "either way", gravity: Gravity = Gravity.PLAIN) -> None:
        self.add([Note("warning", message, effect, gravity)])

    def add(self, notes: Iterable[Note]) -> None:
        self.extend(note for note in notes if note not in self)


def effect_of(price: float, better: float) -> Effect:
    """Which way a price is off, if the other figure is right."""
    return "too low" if price < better else "too high"


def amount(value: float) -> str:
    """An amount for a sentence: 2,580,026 or 12.35, whatever the money unit."""
    if math.isinf(value):
        return "unlimited"
    return f"{value:,.0f}" if 999.95 <= abs(value) < 1e21 else f"{value:.4g}"


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {plural or noun + 's'}"


def year_list(years: Iterable[int]) -> str:
    """Years with runs joined: "2001, 2004 to 2007"."""
    runs: list[list[int]] = []
    for year in sorted(set(years)):
        if runs and year == runs[-1][1] + 1:
            runs[-1][1] = year
        else:
            runs.append([year, year])
    return ", ".join(str(first) if first == last else f"{first} to {last}" for first, last in runs)
