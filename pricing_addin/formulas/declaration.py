"""A formula is declared once, as a typed function with a docstring. Hosts and docs are made from that.

The docstring's first paragraph is the wizard's help, and further paragraphs go to the docs. `Args:` has a line for
each argument that `SHARED_HELP` does not cover. `Example:` has a call as typed in a cell, then `->` and its result.
"""

import inspect
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar, get_args

from pricing_addin.formulas.arguments import Reader
from pricing_addin.formulas.results import FormulaError, Value
from pricing_addin.reading.cells import key, quoted
from pricing_engine.arrays import Floats

SHARED_HELP = {
    "losses": "The losses. The range may hold blanks and a header.",
    "probability": "A probability between 0 and 1, such as 0.99.",
    "threshold": "The amount that the tail starts above.",
    "observations": "How many risks were observed, if the range lists only the larger losses.",
    "year_count": "The number of years of history, at today's exposure.",
    "epi": "The estimated premium income of the cover year.",
    "limit": 'The most paid for one loss, or "unlimited".',
    "retention": "The part of each loss that the cedant keeps.",
    "aad": "The annual aggregate deductible.",
    "aal": "The annual aggregate limit.",
    "reinstatements": 'How many, "none" or "unlimited" (the default).',
    "reinstatement_rates": 'One rate for all reinstatements, or one for each, which may be "free". Left out, all are.',
    "tail_threshold": 'Where the fitted tail starts, or "auto" (the default).',
    "market": 'The market law as text, such as "gpd(shape=0.25, scale=250, threshold=1000)".',
    "law": 'A law as text, such as "pareto(alpha=2, threshold=500)" or "poisson(mean=6.54)".',
    "distortion": "ph (proportional hazard, the default) or wang.",
    "policies": "The numbers of policies with 0, 1, 2... claims.",
    "family": "poisson, negbin, gengeometric or mixedpoisson.",
    "method": "mle (likelihood, the default) or moments.",
    "weights": "With weights, the laws are classes that one risk is drawn from. Without, they are a company's "
    "branches.",
    "seed": "The same seed gives the same result.",
}


@dataclass(frozen=True)
class Parameter:
    name: str
    help: str
    reader: Reader
    optional: bool


@dataclass(frozen=True)
class Formula:
    function: Callable[..., Value]
    spills: bool

    @property
    def name(self) -> str:
        return self.function.__name__.upper()

    @cached_property
    def _sections(self) -> list[str]:
        return re.split(r"\n+(?:Args|Example):\n", "\n" + inspect.cleandoc(self.function.__doc__ or ""))

    @property
    def paragraphs(self) -> list[str]:
        return [" ".join(paragraph.split()) for paragraph in self._sections[0].split("\n\n")]

    @property
    def summary(self) -> str:
        return self.paragraphs[0]

    @property
    def example(self) -> tuple[str, str]:
        """The call and its result."""
        call, _, result = " ".join(self._sections[-1].split()).partition(" -> ")
        return call, result

    @cached_property
    def parameters(self) -> tuple[Parameter, ...]:
        lines = re.findall(r"(?m)^    (\w+): (.*(?:\n {8}.*)*)", "".join(self._sections[1:-1]))
        helps = SHARED_HELP | {name: " ".join(text.split()) for name, text in lines}
        return tuple(
            Parameter(p.name, helps[p.name], get_args(p.annotation)[1], p.default is not p.empty)
            for p in inspect.signature(self.function).parameters.values()
        )

    @property
    def signature(self) -> str:
        return f"{self.name}({', '.join(f'[{p.name}]' if p.optional else p.name for p in self.parameters)})"


DECLARED: dict[str, Formula] = {}
_Function = TypeVar("_Function", bound=Callable[..., Value])


def formula(function: _Function) -> _Function:
    """Declare a formula, named after the function. One that is typed to return `Value` may spill."""
    declared = Formula(function, spills=function.__annotations__["return"] not in (float, str))
    DECLARED[declared.name] = declared
    return function


def items(table: Mapping[str, float | str | None], item: str | None, lacking: str = "") -> Value:
    """A labelled table, or one item of it. `lacking` says why an item can be None or infinite."""
    cells = {
        name: "#N/A" if value is None or (isinstance(value, float) and not math.isfinite(value)) else value
        for name, value in table.items()
    }
    if item is None:
        return [[name, value] for name, value in cells.items()]
    found = next((name for name in cells if key(name) == key(item)), None)
    if found is None:
        raise FormulaError("#VALUE!", f"{quoted(item)} is not an item. Use {', '.join(cells)}.")
    if cells[found] == "#N/A":
        raise FormulaError("#N/A", f"There is no {found}. {lacking}".strip())
    return cells[found]


def headed(columns: Mapping[str, Floats]) -> Value:
    """A table under a row of headers, with #N/A for a value that does not exist."""
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return [list(columns), *([value if math.isfinite(value) else "#N/A" for value in row] for row in rows)]
