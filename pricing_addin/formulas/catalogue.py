"""Every declared formula, and the one way to call it."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from pricing_addin.formulas import exposure, laws, long_tail, market, motor, pricing, tails, treaties
from pricing_addin.formulas.declaration import DECLARED, Formula, Parameter
from pricing_addin.formulas.ranges import as_rows, first_error
from pricing_addin.formulas.results import FormulaError, Value
from pricing_addin.reading.cells import UnreadableError, quoted, tidy
from pricing_addin.reading.values.numbers import AmbiguousError
from pricing_engine.errors import PricingError

TOPICS = {
    "Pricing": pricing,
    "Treaty terms": treaties,
    "Exposure rating": exposure,
    "Long-tail business": long_tail,
    "Tails": tails,
    "The market": market,
    "Laws": laws,
    "Motor and the largest claim": motor,
}
FORMULAS: Mapping[str, Formula] = {
    name: one
    for topic in TOPICS.values()
    for name, one in DECLARED.items()
    if one.function.__module__ == topic.__name__
}


def evaluate(name: str, *args: Any) -> Value:
    """Call a formula by name. Arguments are numbers, text, None (left out), flat lists or lists of rows.

    A blank cell is None or "" inside a list, and an error cell is its code, such as "#N/A". The result is a number,
    text or a list of rows. Any failure raises `FormulaError`.
    """
    formula = FORMULAS.get(name.upper())
    if formula is None:
        raise FormulaError("#NAME?", f"{quoted(name)} is not a pricing formula. Check its spelling.")
    if len(args) > len(formula.parameters):
        raise FormulaError("#VALUE!", f"There are too many arguments. Use {formula.signature}.")
    padded = (*args, *[None] * (len(formula.parameters) - len(args)))
    given = [(p, None if arg is None else as_rows(arg)) for p, arg in zip(formula.parameters, padded, strict=True)]
    for parameter, rows in given:
        if rows and (code := first_error(rows)):
            raise FormulaError(code, f"{parameter.name} holds the error {code}. Correct the cell that it comes from.")
    values = {p.name: value for p, rows in given if (value := _read(formula, p, rows)) is not None}
    try:
        with np.errstate(all="ignore"):
            return _checked(formula.function(**values))
    except PricingError as error:
        raise FormulaError("#NUM!", str(error)) from None
    except UnreadableError as error:
        raise FormulaError("#VALUE!", str(error)) from None
    except ArithmeticError:
        raise FormulaError("#NUM!", "The numbers are too large or too small to work with. Check their unit.") from None


def _read(formula: Formula, parameter: Parameter, rows: list[list[Any]] | None) -> Any:
    reader, name = parameter.reader, parameter.name
    if rows is not None and len(rows) == len(rows[0]) == 1 and parameter.optional:
        cell = tidy(rows[0][0])
        if reader.words and cell is None:
            raise FormulaError("#VALUE!", f"{name} is a blank cell. Type a number, {reader.words}.")
        if not reader.words and not isinstance(cell, bool) and cell in (None, 0, "0"):
            return None
    try:
        value = None if rows is None else reader.read(rows)
    except (UnreadableError, PricingError) as error:
        cure = " Give it as a number." if isinstance(error, AmbiguousError) else ""
        raise FormulaError("#VALUE!", f"{name}: {error}{cure}") from None
    except FormulaError as error:
        raise FormulaError(error.code, f"{name}: {error.reason}") from None
    if value is None and not parameter.optional:
        raise FormulaError("#VALUE!", f"{name} is missing or blank. Use {formula.signature}.")
    return value


def _checked(result: Any) -> Value:
    """The result in plain Python types, and never NaN or infinite."""
    if isinstance(result, list):
        return [[_checked(cell) for cell in row] for row in result]
    if not isinstance(result, str) and not math.isfinite(result):
        raise FormulaError("#NUM!", "The result is not a finite number. Check the arguments and their unit.")
    return result if isinstance(result, str) else float(result)
