"""Laws as readable text, such as `gpd(shape=0.25, scale=250, threshold=1000)`. Parsed, never evaluated.

A law listed in `SEVERITIES` or `COUNTS` gets its text from its dataclass fields.
"""

import dataclasses
import re
from collections.abc import Sequence
from typing import Any, cast

import numpy as np

from pricing_engine.errors import PricingError, require
from pricing_engine.laws.counts import (
    Binomial,
    GeneralisedGeometric,
    MixedPoisson,
    NegativeBinomial,
    ObservedCounts,
    Poisson,
)
from pricing_engine.laws.distorted import Wang
from pricing_engine.laws.gpd import GPD, Exponential, GPDForm, Pareto
from pricing_engine.laws.lognormal import Lognormal
from pricing_engine.laws.mixed_exponential import MixedExponential
from pricing_engine.laws.observed import Weighted
from pricing_engine.laws.piecewise import Piecewise
from pricing_engine.laws.protocols import Count, Severity
from pricing_engine.laws.reinsured import Ceded, Net
from pricing_engine.laws.spliced import Composite, Mixture

SEVERITIES: tuple[Any, ...] = (
    GPD,
    Pareto,
    Exponential,
    Lognormal,
    MixedExponential,
    Piecewise,
    Weighted,
    Mixture,
    Composite,
    Wang,
    Net,
    Ceded,
)
COUNTS: tuple[Any, ...] = (Poisson, NegativeBinomial, Binomial, GeneralisedGeometric, MixedPoisson, ObservedCounts)
MAX_LAW_TEXT = 32_767  # what a cell holds

Law = Severity | Count

_FAMILIES = {law.family: law for law in SEVERITIES + COUNTS}
_TOKEN = r"[a-z_]+|[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?|\S"
_MAX_DEPTH = 8
_FORM = "Write it like gpd(shape=0.25, scale=250, threshold=1000), with decimal points, or build it with LAW."


def law_text(law: Law, digits: int = 17) -> str:
    """The law's text. With all 17 digits it reads back as exactly the same law."""

    def show(value: Any) -> str:
        if dataclasses.is_dataclass(value):
            return law_text(cast(Law, value), digits)
        if np.ndim(value):
            return f"[{', '.join(map(number, value))}]"
        return number(value)

    def number(value: float) -> str:
        return repr(float(f"{value:.{digits}g}") + 0.0).removesuffix(".0")

    terms = (f"{field.name}={show(getattr(law, field.name))}" for field in dataclasses.fields(cast(Any, law)))
    return f"{law.family}({', '.join(terms)})"


def make_law(family: str, numbers: Sequence[float | None]) -> Law:
    """A law from its parameters in the order of its text. None leaves one out."""
    fields = dataclasses.fields(_family(family))
    names = [field.name for field in fields]
    require(
        all(field.type is float for field in fields), f"A {family} law is not made of numbers alone. Type its text."
    )
    surplus = any(number is not None for number in numbers[len(names) :])
    require(not surplus, f"A {family} law takes only {', '.join(names)}. Leave the other numbers out.")
    return _build(family, {n: v for n, v in zip(names, numbers, strict=False) if v is not None})


def parse_law(text: str) -> Law:
    require(len(text) <= MAX_LAW_TEXT, f"The law's text is over {MAX_LAW_TEXT:,} characters long. {_FORM}")
    tokens = ["", *reversed(re.findall(_TOKEN, text.lower().replace(";", ",")))]
    law = _read_law(tokens, 0)
    _expect(tokens, "")
    return law


def parse_severity(text: str) -> Severity:
    law = parse_law(text)
    require(isinstance(law, SEVERITIES), f"{law.family} is a law of counts. Give a law of losses, such as gpd.")
    return cast(Severity, law)


def parse_count(text: str) -> Count:
    law = parse_law(text)
    require(isinstance(law, COUNTS), f"{law.family} is a law of losses. Give a law of counts, such as poisson.")
    return cast(Count, law)


def _family(name: str) -> Any:
    law = _FAMILIES.get(name.strip().lower())
    require(law, f'"{name[:40]}" is not a law. Use one of {", ".join(_FAMILIES)}.')
    return law


def _build(family: str, values: dict[str, Any]) -> Law:
    law = _family(family)
    fields = {field.name: field for field in dataclasses.fields(law)}
    for name, value in values.items():
        require(name in fields, f'A {family} law has no "{name[:40]}". It takes {", ".join(fields)}.')
        kinds: dict[Any, tuple[Any, str]] = {
            float: (float | int, "a number"),
            Severity: (SEVERITIES, "a law of losses"),
            GPDForm: (GPDForm, "a gpd, pareto or exponential law"),
        }
        wanted, words = kinds.get(fields[name].type, (tuple, "a list of numbers in square brackets"))
        require(isinstance(value, wanted), f"In a {family} law, {name} must be {words}.")
    missing = [n for n, field in fields.items() if n not in values and field.default is dataclasses.MISSING]
    require(not missing, f"The {family} law lacks its {' and '.join(missing)}. It takes {', '.join(fields)}.")
    return cast(Law, law(**values))


def _unexpected(token: str, wanted: str) -> PricingError:
    found = f'"{token[:40]}"' if token else "nothing more"
    return PricingError(f"The law's text has {found} where it needs {wanted}. {_FORM}")


def _expect(tokens: list[str], wanted: str) -> None:
    if tokens[-1] != wanted:
        raise _unexpected(tokens[-1], f'"{wanted}"' if wanted else "to end")
    tokens.pop()


def _read_law(tokens: list[str], depth: int) -> Law:
    require(depth < _MAX_DEPTH, f"The laws are nested more than {_MAX_DEPTH} deep. Use a simpler law.")
    if not tokens[-1].isidentifier():
        raise _unexpected(tokens[-1], "the name of a law")
    family = _family(tokens.pop()).family
    _expect(tokens, "(")
    values: dict[str, Any] = {}
    while tokens[-1] != ")":
        if values:
            _expect(tokens, ",")
        if not tokens[-1].isidentifier():
            raise _unexpected(tokens[-1], "the name of a parameter")
        name = tokens.pop()
        require(name not in values, f"The law gives its {name} twice. Keep one.")
        _expect(tokens, "=")
        values[name] = _read_value(tokens, depth)
    tokens.pop()
    return _build(family, values)


def _read_value(tokens: list[str], depth: int) -> Any:
    if tokens[-1] in _FAMILIES:
        return _read_law(tokens, depth + 1)
    if tokens[-1] != "[":
        return _read_number(tokens)
    numbers: list[float] = []
    while tokens[-1] != "]":
        _expect(tokens, "," if numbers else "[")
        numbers.append(_read_number(tokens))
    tokens.pop()
    return tuple(numbers)


def _read_number(tokens: list[str]) -> float:
    if not re.match(r"[-+]?\.?[0-9]", tokens[-1]):
        raise _unexpected(tokens[-1], "a number")
    return float(tokens.pop())
