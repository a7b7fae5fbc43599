"""The formulas' examples as data, and the page docs/formulas.md.

Write the page with `python -m pricing_addin.formulas.manual docs/formulas.md`.
"""

import json
import re
import sys
from pathlib import Path
from typing import Any

from pricing_addin.formulas.catalogue import FORMULAS, TOPICS
from pricing_addin.formulas.declaration import Formula

EXAMPLE_RANGES: dict[str, list[Any]] = {
    "Losses": [
        *(620, 680, 750, 810, 890, 940, 1020, 1060, 1110, 1170, 1240, 1310, 1390, 1480, 1590),
        *(1710, 1850, 2020, 2230, 2480, 2810, 3250, 3900, 4950, 7400),
    ],
    "Cedants": [*"ABCAB" * 5],
}
"""Synthetic data for the examples, by the name that they call it."""

_INTRODUCTION = """\
# Formulas

Type these in any cell. From Python, call `pricing_addin.formulas.evaluate("GPD_QUANTILE", losses, 0.99)`.

- An argument in [brackets] may be left out. For most of them, 0 or a blank cell also means left out.
- For an optional threshold, `reinstatements` and `error`, 0 and left out differ. Type "auto", "unlimited", or "none"
  for 0. A blank cell there is an error, and so is a 0 in Calc, which cannot tell it from a blank. For the same reason,
  Calc reads a blank cell in a required argument as 0.
- A range may hold blanks and one header. A number stored as text is read, and other text is an error. An error cell
  gives the same error; in Calc, one inside a range gives `Err:504`.
- A failure is an error value: `#VALUE!` for an argument that cannot be read, `#NUM!` where no sound answer exists,
  `#N/A` for something missing. In Python it is `FormulaError`, with `code` and `reason`.
- A formula with `[item]` gives a labelled table, or just that item. An item that does not exist is `#N/A`.
- A law is text, such as `gpd(shape=0.25, scale=250, threshold=1000)` or `poisson(mean=6.54)`, always with decimal
  points. Laws can hold laws: `mixture(weight=0.6, first=exponential(scale=111, threshold=1000), second=gpd(...))`.

A formula cannot warn, so it refuses what looks like a slip, and says which:

| Slip | Example |
| --- | --- |
| A total or subtotals among losses or counts | The first or last figure is the sum of the others |
| A neighbouring column in the range | Years, dates, row numbers, Paid beside Incurred, as-if beside listed |
| A percentage for an amount | Expenses of 0.3 on a premium of 1,000; a threshold of 0.9; a capacity in lines |
| Ranges a row out of step | The header Event beside the first loss |
| An index that is not levels on one base | 100, 0.04, 0.06; or 1.03, 1.05, 1.02; or 103, 106, 100, 103 |
| A triangle with more than its amounts | A row of ages, totals or factors; ages not yet reached that are filled in |
| A layer well below the listing | A retention of 50 on losses that start at 100 |

Three or more equal largest losses are taken as cut by a cap. A fit reads each as at least that large, and gives the
law before the cap, which limits no price. A fit that cannot do so, such as one by moments, is an error. Indexing
spreads such a pile, and a formula then cannot see it: give `GPD_FIT` the indexed `policy_limits`, or use the Price
button.

The examples use this synthetic data, and their results are rounded:
"""


def example_arguments(formula: Formula) -> list[Any]:
    """The example's arguments: numbers, text, None where left out, lists for ranges."""
    inside = formula.example[0].removeprefix(f"{formula.name}(").removesuffix(")")
    pieces = re.findall(r'\s*("[^"]*"|\{[^}]*\}|[^,]*),', inside + ",")
    return [EXAMPLE_RANGES.get(piece) or _literal(piece) for piece in pieces]


def _literal(text: str) -> Any:
    if text.startswith("{"):
        return json.loads(f"[[{text[1:-1].replace(';', '], [')}]]")
    return json.loads(text) if text else None


def page() -> str:
    lines = [_INTRODUCTION]
    lines += [f"- `{name}`: {', '.join(map(str, values))}" for name, values in EXAMPLE_RANGES.items()]
    for topic, module in TOPICS.items():
        lines += ["", f"## {topic}"]
        for formula in (f for f in FORMULAS.values() if f.function.__module__ == module.__name__):
            lines += ["", f"### {formula.name}", "", f"`{formula.signature}`"]
            lines += [line for paragraph in formula.paragraphs for line in ("", paragraph)]
            lines += ["", "| Argument | Meaning |", "| --- | --- |"]
            lines += [f"| `{parameter.name}` | {parameter.help} |" for parameter in formula.parameters]
            lines += ["", "`={}` gives `{}`".format(*formula.example)]
    lines += ["", "<!-- Generated from the declarations in pricing_addin/formulas by manual.py. -->", ""]
    return "\n".join(lines)


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(page(), encoding="utf-8", newline="\n")
