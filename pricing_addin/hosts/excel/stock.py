"""The formulas as functions that the stock xlwings add-in can import."""

import inspect
import sys
from collections.abc import Callable
from typing import Any

import xlwings

from pricing_addin.formulas import evaluate
from pricing_addin.formulas.declaration import Formula
from pricing_addin.hosts.excel.com_values import argument_from_com, from_com, vba_name


class _LeftOut:
    """The default of an optional argument. xlwings passes None for a blank cell, which is not the same."""


def _for_excel(formula: Formula, args: tuple[Any, ...]) -> list[list[Any]]:
    """A failure is an array with no cells, which Excel shows as #VALUE!.

    The stock wrapper shows an exception as text, which SUM skips, and pywin32 cannot send an error value: it turns
    every VT_ERROR into a missing argument. For the same reason, an item that a table lacks stays the text "#N/A".
    """
    try:
        given = (None if arg is _LeftOut else [[None]] if arg is None else argument_from_com(arg) for arg in args)
        result = evaluate(formula.name, *given)
    except Exception:
        return []
    return result if isinstance(result, list) else [[result]]


def stock_function(formula: Formula) -> Callable[..., Any]:
    """Called from Python, it is `evaluate` for that formula. Called from Excel, it also speaks COM."""
    signature = inspect.Signature(
        [
            inspect.Parameter(
                vba_name(formula, parameter.name),
                inspect.Parameter.POSITIONAL_OR_KEYWORD,
                default=_LeftOut if parameter.optional else inspect.Parameter.empty,
            )
            for parameter in formula.parameters
        ]
    )

    def call(*args: Any, **kwargs: Any) -> Any:
        bound = signature.bind(*args, **kwargs)
        bound.apply_defaults()
        if sys._getframe(1).f_globals.get("__name__") != "xlwings.udfs":
            return evaluate(formula.name, *(None if arg is _LeftOut else from_com(arg) for arg in bound.args))
        return _for_excel(formula, bound.args)

    call.__name__ = call.__qualname__ = formula.name
    call.__doc__ = formula.summary
    call.__dict__["__signature__"] = signature
    call.__annotations__ = {}
    # The default converters turn an error cell into a blank, so values pass raw.
    function: Callable[..., Any] = xlwings.ret("raw")(call)
    for name, parameter in zip(signature.parameters, formula.parameters, strict=True):
        function = xlwings.arg(name, "raw", doc=parameter.help)(function)
    # Last, as `ret` and `arg` reset its options. call_in_wizard stays on: its guard also trips while a workbook
    # opens, and the cell then shows 0.
    function = xlwings.func(category="Pricing")(function)
    return function
