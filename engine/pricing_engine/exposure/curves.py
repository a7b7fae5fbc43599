"""Exposure curves and limit factors: how a risk's expected loss builds up with the size of a claim.

Either kind is E min(X, x) up to a constant. A property curve takes x as a share of the risk's value, and a casualty
curve as an amount.
"""

import dataclasses
import math
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from pricing_engine.arrays import TIE, Floats, floats
from pricing_engine.errors import PricingError, require
from pricing_engine.laws.protocols import Severity
from pricing_engine.laws.text import SEVERITIES, law_text, parse_severity
from pricing_engine.notes import amount

USUAL_CURVES = (
    "For property the usual ones are swissre(c=1.5) for homes, c=2 or c=3 for commerce, and c=4 or c=5 for industry. "
    "For liability use riebesell(z=0.2), a law such as lognormal(mu=9, sigma=2), or the name of a table on Curves."
)
_MOST_C = 40.0
_FAR = 1e-15  # a chance beyond which no claim is drawn


class RowError(PricingError):
    """A refusal of one row of a table, by its position."""

    def __init__(self, message: str, about: str, row: int) -> None:
        super().__init__(message, about)
        self.row = row


class Curve:
    is_property: ClassVar[bool]

    def level(self, x: ArrayLike) -> Floats:
        """For a property curve, G."""
        raise NotImplementedError

    def slope(self, x: ArrayLike) -> Floats:
        """To the right of x, for x short of `end`. It is in proportion to the chance that a claim passes x."""
        raise NotImplementedError

    @property
    def end(self) -> float:
        """The largest claim."""
        return 1.0 if self.is_property else math.inf

    @property
    def known(self) -> tuple[float, float]:
        """Apart from 0, the curve says nothing outside these."""
        return 0.0, math.inf

    @property
    def kinks(self) -> Floats:
        """Where the slope drops at a stroke, short of `end`."""
        return np.empty(0)

    @property
    def text(self) -> str:
        fields: Any = self
        terms = (f"{one.name}={getattr(self, one.name)!r}".removesuffix(".0") for one in dataclasses.fields(fields))
        return f"{type(self).__name__.lower()}({', '.join(terms)})"


class _Bernegger(Curve):
    """G = ln(1 + (gb - 1) q) / ln(gb), with q = (b^x - 1) / (b - 1).

    Written with expm1, this passes through b = 1 and gb = 1 without loss of digits.
    """

    is_property = True

    @property
    def logs(self) -> tuple[float, float]:
        """Of b and of gb."""
        raise NotImplementedError

    def _q(self, x: Floats) -> Floats:
        log_b = self.logs[0]
        return floats(np.expm1(log_b * x) / math.expm1(log_b)) if log_b else x

    def _inner(self, x: Floats) -> Floats:
        """1 + (gb - 1) q, as two terms of one sign."""
        log_b, log_gb = self.logs
        if log_gb > -1:
            return 1 + math.expm1(log_gb) * self._q(x)
        return floats(np.exp(log_b * x) * self._q(1 - x) + math.exp(log_gb) * self._q(x))

    def level(self, x: ArrayLike) -> Floats:
        x, log_gb = np.clip(floats(x), 0, 1), self.logs[1]
        if not log_gb:
            return self._q(x)
        return floats((np.log1p(math.expm1(log_gb) * self._q(x)) if log_gb > -1 else np.log(self._inner(x))) / log_gb)

    def slope(self, x: ArrayLike) -> Floats:
        x, (log_b, log_gb) = np.clip(floats(x), 0, 1), self.logs
        at_zero = (math.expm1(log_gb) / log_gb if log_gb else 1.0) * (log_b / math.expm1(log_b) if log_b else 1.0)
        return floats(at_zero * np.exp(log_b * x) / self._inner(x))


@dataclass(frozen=True)
class MBBEFD(_Bernegger):
    """A claim is a total loss with chance 1 / g."""

    b: float
    g: float

    def __post_init__(self) -> None:
        require(self.b == 0 or 1e-100 <= self.b <= 1e100, f"b is {self.b:g}. It must be 0 or more, such as 3.7.")
        require(1 <= self.g <= 1e100, f"g is {self.g:g}. It is one over the chance of a total loss: type 1 or more.")

    @property
    def logs(self) -> tuple[float, float]:
        return (math.log(self.b), math.log(self.b) + math.log(self.g)) if self.b else (0.0, 0.0)


@dataclass(frozen=True)
class SwissRe(_Bernegger):
    c: float

    def __post_init__(self) -> None:
        require(0 <= self.c <= _MOST_C, f"c is {self.c:g}. It must be from 0 to {_MOST_C:g}; 1.5 to 5 is usual.")

    @property
    def logs(self) -> tuple[float, float]:
        log_b = 3.1 - 0.15 * self.c * (1 + self.c)
        return log_b, log_b + (0.78 + 0.12 * self.c) * self.c


@dataclass(frozen=True)
class Riebesell(Curve):
    """Twice the limit costs 1 + z times as much."""

    is_property = False
    z: float

    def __post_init__(self) -> None:
        require(0 < self.z < 1, f"z is {self.z:g}. It must lie between 0 and 1: for 20% on each doubling type 0.2.")

    def level(self, x: ArrayLike) -> Floats:
        return floats(floats(x) ** math.log2(1 + self.z))

    def slope(self, x: ArrayLike) -> Floats:
        power = math.log2(1 + self.z)
        with np.errstate(divide="ignore"):
            return floats(power * floats(x) ** (power - 1))


@dataclass(frozen=True)
class LawCurve(Curve):
    """The limited mean of a law of claims from the ground up."""

    is_property = False
    law: Severity

    def level(self, x: ArrayLike) -> Floats:
        x = floats(x)
        return self.law.layer_mean(np.zeros(x.size), x.ravel()).reshape(x.shape) if x.size else x

    def slope(self, x: ArrayLike) -> Floats:
        return self.law.survival(floats(x).ravel()).reshape(np.shape(x))

    @cached_property
    def end(self) -> float:
        return min(float(self.law.inverse_survival(_FAR)), 1e30)

    @property
    def text(self) -> str:
        return law_text(self.law)


@dataclass(frozen=True)
class _Table(Curve):
    """Linear between its points, which are in rising order, and from 0 to the first."""

    columns: ClassVar[tuple[str, str]]
    points: tuple[tuple[float, float], ...]
    name: str = "the table"

    def __post_init__(self) -> None:
        (across, up), last, steepest = self.columns, (0.0, 0.0), math.inf
        words = [column.replace("_", " ").capitalize() for column in self.columns]
        for row, (x, y) in enumerate(self.points):
            if (x, y) == (0, 0) and not row:
                continue
            at = f"{words[0]} {self._show(x)}"
            if not x > last[0]:
                cure = "Keep one row for it." if x else f"Its {words[1]} must be 0."
                raise RowError(f"The curve has a step at {at}. {cure}", across, row)
            slope = (y - last[1]) / (x - last[0])
            if not (slope >= 0 and y > 0):
                raise RowError(f"The curve does not rise at {at}. {words[1]} is cumulative: correct it.", up, row)
            if slope > steepest * (1 + 1e-9):
                raise RowError(
                    f"The curve is not concave at {at}: it rises faster than just before, which would take a negative "
                    f"number of claims. Type a {words[1]} of at most {last[1] + steepest * (x - last[0]):.6g} here, or "
                    "correct or clear the row before.",
                    up,
                    row,
                )
            last, steepest = (x, y), slope
        if last == (0, 0):
            raise RowError("The curve has no point above 0. Add its rows.", across, 0)

    def _show(self, x: float) -> str:
        return f"{100 * x:g}%" if self.is_property else amount(x)

    @cached_property
    def _rows(self) -> Floats:
        return floats(sorted({(0.0, 0.0), *self.points})).T

    def level(self, x: ArrayLike) -> Floats:
        return floats(np.interp(floats(x), *self._rows))

    def slope(self, x: ArrayLike) -> Floats:
        across, up = self._rows
        slopes = np.minimum.accumulate(np.diff(up) / np.diff(across))
        return floats(slopes[np.searchsorted(across[1:-1], floats(x) * (1 + TIE), side="right")])

    @property
    def end(self) -> float:
        return self.points[-1][0]

    @property
    def kinks(self) -> Floats:
        return floats(self._rows[0, 1:-1])

    @property
    def text(self) -> str:
        return self.name


@dataclass(frozen=True)
class FirstLossTable(_Table):
    """Shares of value and of loss. It may run past the whole value, as business interruption does."""

    is_property = True
    columns = ("share_of_value", "share_of_loss")

    def __post_init__(self) -> None:
        super().__post_init__()
        if abs(self.points[-1][1] - 1) > 1e-9:
            raise RowError(
                f"The curve ends at {100 * self.points[-1][1]:g}% of the loss. Its last row must have 100%, typed as "
                "100% or 1.",
                "share_of_loss",
                len(self.points) - 1,
            )
        if self.end > 10:
            raise RowError(
                f"The curve runs to {self.end:g} times the value. Type each Share of value like 25% or 0.25.",
                "share_of_value",
                len(self.points) - 1,
            )


@dataclass(frozen=True)
class FactorTable(_Table):
    """Limits and their increased limit factors, on any base. It is never extrapolated."""

    is_property = False
    columns = ("limit", "factor")

    @property
    def known(self) -> tuple[float, float]:
        return self.points[0][0], self.end


def is_unknown(curve: Curve, x: ArrayLike) -> Any:
    least, most = curve.known
    return (floats(x) > most * (1 + TIE)) | ((floats(x) > 0) & (floats(x) < least * (1 - TIE)))


def beyond_table(curve: Curve, what: str, x: float) -> str:
    least, most = curve.known
    return (
        f"{what}, {amount(x)}, is {'beyond' if x > most else 'below'} the factors of {curve.text}, which run from "
        f"{amount(least)} to {amount(most)}. A table is not extrapolated: add a row that reaches that far."
    )


def limit_factor(curve: Curve, limit: float, base_limit: float) -> float:
    require(not curve.is_property, "That is a property curve, which has no limit factors. Use EXPOSURE_CURVE.")
    require(limit >= 0 and base_limit > 0, "The limit must be 0 or more, and the base limit above 0.")
    for what, x in (("The limit", limit), ("The base limit", base_limit)):
        require(not is_unknown(curve, x), beyond_table(curve, what, x))
    factor = float(curve.level(limit) / curve.level(base_limit))
    require(math.isfinite(factor), "The curve has no finite mean, so there is no factor for no limit. Give a limit.")
    return factor


_FAMILIES: dict[str, Any] = {"swissre": SwissRe, "mbbefd": MBBEFD, "riebesell": Riebesell}
_GASSER = {"y1": 1.5, "y2": 2.0, "y3": 3.0, "y4": 4.0}  # Swiss Re's own names for its curves
_NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?"


def parse_curve(text: str) -> Curve:
    """Also a Swiss Re curve by its c alone, or by its name, Y1 to Y4."""
    plain = re.sub(r"\s", "", text.lower())
    if (short := plain.removeprefix("swissre")) in _GASSER:
        return SwissRe(_GASSER[short])
    if match := re.fullmatch(r"(?:(?:swissre)?c=?)?([0-9]+(?:[.,][0-9]+)?)", plain):
        return SwissRe(float(match[1].replace(",", ".")))
    family, _, rest = plain.partition("(")
    if any(family == law.family for law in SEVERITIES):
        return LawCurve(parse_severity(text))
    require(family in _FAMILIES, f'"{text[:40]}" is not a curve. {USUAL_CURVES}')
    names = [field.name for field in dataclasses.fields(_FAMILIES[family])]
    terms = [re.fullmatch(rf"([a-z])=({_NUMBER})(%?)", term) for term in re.split("[,;]", rest.removesuffix(")"))]
    values = {term[1]: float(term[2]) / (100 if term[3] else 1) for term in terms if term}
    require(
        rest.endswith(")") and len(terms) == len(names) and values.keys() == set(names),
        f"Write this curve like {family}({', '.join(f'{name}=...' for name in names)}), with decimal points.",
    )
    curve: Curve = _FAMILIES[family](**values)
    return curve
