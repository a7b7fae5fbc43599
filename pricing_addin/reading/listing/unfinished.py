"""Claims with no amount or no date, or only a word such as "tbc". They stop a run, unless the user leaves them out."""

import math
from collections.abc import Mapping, Set
from typing import Any

from pricing_addin.errors import InputError
from pricing_addin.reading.cells import UNCALCULATED, column_letters, is_error
from pricing_addin.reading.tables.blocks import shape_of
from pricing_addin.reading.tables.reader import Draft, Problems
from pricing_addin.reading.tables.sums import Rows
from pricing_addin.reading.tables.titles import power_of
from pricing_addin.reading.values.dates import is_year_or_date
from pricing_engine.notes import Notes, amount, counted

_LACKS = {"amounts": "amount", "dates": "year or date"}


def settle_unfinished(
    draft: Draft, rows: Rows, totals: Set[int], problems: Problems, settings: Mapping[str, Any], notes: Notes
) -> None:
    """Those that are left out go among the draft's `unfinished`. One refusal names every setting that is needed."""
    table, cures = draft.table, []
    unknown: dict[str, list[int]] = {"amounts": [], "dates": []}
    for at, (loss, year, date, include) in enumerate(
        zip(rows.amounts, *map(table.column, ("year", "date", "include")), strict=True)
    ):
        if (loss is None or not (year or date)) and at not in totals and include is not False:
            what, names = ("amounts", ("loss", "paid")) if loss is None else ("dates", ("year", "date"))
            told = f"{table.place(at, *names)}: the claim has no {_LACKS[what]}. Type one, or set Include to No."
            figures = {c for c, sort in shape_of(draft.grid, table.rows[at]).items() if sort == "number"}
            problems.setdefault(at, [told])
            if loss is None and (astray := sorted(figures - draft.layout.headers.keys())):
                problems[at][0] += f" Its amount may be in column {column_letters(astray[0])}, which has no header."
            elif _is_unknown(draft, at, what):
                unknown[what].append(at)
    if 2 * len(unknown["dates"]) > len(table):  # the fault is then the column's
        raise InputError(
            f"{problems[unknown['dates'][0]][0]} Most claims have none, too many to leave out: use another column."
        )
    for what, some in unknown.items():
        claims = f"{counted(len(some), 'claim')} with no {_LACKS[what]}"
        if some and settings.get(f"unknown_{what}") == "leave out":
            amounts = table.left_out[f"No {_LACKS[what]}"] = [rows.amounts[at] or 0.0 for at in some]
            size = f" They total {amount(math.fsum(amounts))}." * any(amounts)
            place = table.place(some[0], *(table.spec.summed if what == "amounts" else table.spec.keys))
            notes.warn(f"{place}: {claims} left out, from this one on.{size}", "too low")
            draft.unfinished.update(some)
        elif some:
            cures.append(f'{"all " * (len(some) > 1)}{claims}, add --set "Unknown {what}=leave out"')
    if cures:
        first = min(
            at for at in problems.keys() - totals - draft.unfinished if table.column("include")[at] is not False
        )
        problems[first][0] += f" To leave out {', and '.join(cures)}, or set that on Treaty."


def _is_unknown(draft: Draft, at: int, what: str) -> bool:
    """And not merely written in a way that could be mended: an error, a unit, a mistyped figure, a day in doubt."""
    names = draft.table.spec.summed if what == "amounts" else draft.table.spec.keys
    cells = [str(column[at]) for name, column in draft.body.cells.items() if name.partition("+")[0] in names]
    if any(is_error(cell) or cell == UNCALCULATED or power_of(f"({cell})") for cell in cells):
        return False
    return not any(any(map(str.isdigit, cell)) if what == "amounts" else is_year_or_date(cell) for cell in cells)
