"""Self-test: what a host must do in a scratch workbook, and the verdict on what it then shows.

What each cell should hold comes from the catalogue of formulas and from the engine, without the host. So the test is of
the way between the two, and follows whatever is added to either.
"""

import dataclasses
import datetime
import functools
import math
import platform
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypedDict

from pricing_addin import __version__, actions
from pricing_addin.buttons.exchange import Address, CellFormula, Outcome
from pricing_addin.examples import workbook_pages
from pricing_addin.formulas import FormulaError, evaluate
from pricing_addin.formulas.catalogue import FORMULAS
from pricing_addin.formulas.manual import EXAMPLE_RANGES, example_arguments
from pricing_addin.reading.cells import ERROR_CODES, Cell, column_letters
from pricing_addin.reading.formats.files import grids_of
from pricing_addin.reading.schema import LAYERS
from pricing_addin.reading.sheets.sources import Sources
from pricing_addin.reports.drawing.page import Box, Page
from pricing_addin.reports.drawing.xlsx import render
from pricing_engine.notes import counted

SHEET = "Self-test"
PRICINGS = {"first": "Price", "second": "Price again"}
_TOP = 3  # the first row below the title
_CLOSE = 1e-9
_PATH = re.compile(r"""(?:\b[A-Za-z]:[\\/]|\\\\|\b(?:https?|file):|(?<![\w#.])/(?=\w))[^\n"]*""")

Shown = Cell | dict[str, str]
"""What a cell shows. An error is {"error": code}, so that it cannot be taken for text."""


class Pricing(TypedDict):
    """After Price. A sheet has its number of charts, how many draw on this workbook, and its status line."""

    figures: dict[str, Shown]
    sheets: dict[str, tuple[int, int, Shown]]
    links: int


class Findings(TypedDict):
    """`cells` is by a formula's place in the plan. `faults` is by that too, by "open", or by a key of PRICINGS."""

    host: str
    faults: dict[str, str]
    cells: dict[str, list[Shown]]
    pricings: dict[str, Pricing]
    left_open: int


@dataclass(frozen=True)
class Plan:
    """Open `workbook` untitled, enter `formulas`, price, type `edit_value` at `edit`, price again, and close it."""

    workbook: Path
    formulas: tuple[CellFormula, ...]
    edit: Address
    edit_value: int


@dataclass(frozen=True)
class _Trial:
    step: str
    name: str
    call: str
    rows: list[list[Shown]]


def plan(folder: Path, has_formulas: bool = True) -> Plan:
    page, ranges = _data_page()
    formulas, row = [], _TOP
    for trial in _trials() if has_formulas else ():
        call = re.sub(r'"[^"]*"|\b\w+\b(?!\()', lambda word: ranges.get(word[0], word[0]), trial.call)
        formulas.append(
            CellFormula(Address(SHEET, row, len(page.widths)), f"={call}", len(trial.rows), len(trial.rows[0]))
        )
        row += len(trial.rows) + 1
    path, pages = folder / f"{SHEET}.xlsx", _example()
    path.write_bytes(render([page, *pages], is_output=False))
    return Plan(path, tuple(formulas), *_edit(pages))


def _example() -> list[Page]:
    return workbook_pages("treaty")


def _data_page() -> tuple[Page, dict[str, str]]:
    """The examples' data side by side, and the address that stands for each name."""
    page, ranges = Page(SHEET, []), {}
    for name, values in EXAMPLE_RANGES.items():
        rows, left = [row if isinstance(row, list) else [row] for row in values], len(page.widths)
        page.widths += [12] * max(map(len, rows))
        page.boxes |= {(_TOP + r, left + c): Box(cell) for r, row in enumerate(rows) for c, cell in enumerate(row)}
        page.row = max(page.row, _TOP + len(rows))
        first, last = column_letters(left), column_letters(len(page.widths) - 1)
        ranges[name] = f"${first}${_TOP + 1}:${last}${_TOP + len(rows)}"
        ranges[f"All{name}"] = f"${first}:${last}"
    return page, ranges


def _edit(pages: Sequence[Page]) -> tuple[Address, int]:
    """The first layer's retention, and one that is a quarter higher."""
    page = next(page for page in pages if page.name == LAYERS.name)
    row, column = next(at for at, box in page.boxes.items() if (box.value, box.role) == ("Retention", "header"))
    retention = page.boxes[row + 1, column].value
    assert isinstance(retention, int | float)
    return Address(page.name, row + 1, column), round(1.25 * retention)


def _result(name: str, *arguments: Any) -> list[list[Shown]]:
    try:
        result = evaluate(name, *arguments)
    except FormulaError as error:
        result = error.code
    rows: list[list[Any]] = result if isinstance(result, list) else [[result]]
    return [[{"error": cell} if cell in ERROR_CODES else cell for cell in row] for row in rows]


@functools.cache
def _trials() -> list[_Trial]:
    trials = []
    for name, formula in FORMULAS.items():
        rows = _result(name, *example_arguments(formula))
        trials.append(_Trial("Formulas" if len(rows) * len(rows[0]) == 1 else "Tables", name, formula.example[0], rows))
    laws, losses = ("poisson(mean=2)", "pareto(alpha=2, threshold=500)"), EXAMPLE_RANGES["Losses"]
    others: list[tuple[str, str, str, list[Any]]] = [
        ("Tables", "a labelled table", 'LAYER_PRICE("{}", "{}", 4000, 1000)'.format(*laws), [*laws, 4000, 1000]),
        ("Formulas", "a whole column", "MEAN_EXCESS(AllLosses, 1000)", [losses, 1000]),
        ("Errors", "text for a number", 'MEAN_EXCESS({20;"tbc"}, 10)', [[20, "tbc"], 10]),
        ("Errors", "no answer", "MEAN_EXCESS({20;60}, 100)", [[20, 60], 100]),
        (
            "Errors",
            "a missing year",
            "AS_IF({9}, {2019}, {2020;2021}, {1;2}, 2021)",
            [[9], [2019], [2020, 2021], [1, 2], 2021],
        ),
        ("Errors", "an error passed on", "TECHNICAL_RATE(1/0)", ["#DIV/0!"]),
    ]
    return trials + [
        _Trial(step, name, call, _result(call.partition("(")[0], *given)) for step, name, call, given in others
    ]


def _expected_results(edited: bool) -> tuple[dict[str, Cell], dict[str, int]]:
    """Each defined name's figure and each sheet's number of charts, as the command line would write them."""
    inputs = _example()
    if edited:
        at, value = _edit(inputs)
        boxes = next(page for page in inputs if page.name == at.sheet).boxes
        boxes[at.row, at.column] = dataclasses.replace(boxes[at.row, at.column], value=value)
    priced = actions.price(Sources(grids_of(f"{SHEET}.xlsx", render(inputs, is_output=False))))
    pages = actions.result_pages(priced)
    figures = {name: box.value for page in pages for name, _, box in page.named()}
    return figures, {page.name: len(page.charts) for page in pages}


def _same(shown: Shown, expected: Shown) -> bool:
    if isinstance(expected, datetime.date):
        expected = expected.toordinal() - datetime.date(1899, 12, 30).toordinal()
    if isinstance(expected, float) and math.isinf(expected):
        expected = "unlimited"
    if isinstance(shown, int | float) and isinstance(expected, int | float):
        return math.isclose(shown, expected, rel_tol=_CLOSE, abs_tol=1e-12)
    shown, expected = (cell.strip() or None if isinstance(cell, str) else cell for cell in (shown, expected))
    return shown == expected


def _differing(name: str, shown: Shown, expected: Shown) -> str:
    def text(cell: Shown) -> str:
        return cell["error"] if isinstance(cell, dict) else "a blank" if cell in (None, "") else repr(cell)

    return f"{name} shows {text(shown)}, not {text(expected)}"


def _line(step: str, done: str, faults: Sequence[str]) -> tuple[str, str, list[str]]:
    return step, done, [_PATH.sub("(a path)", fault).replace("\n", " ") for fault in faults]


def _formula_lines(found: Findings) -> Iterator[tuple[str, str, list[str]]]:
    for step, done in (
        ("Formulas", "give the right value"),
        ("Tables", "fill their cells"),
        ("Errors", "show as true errors"),
    ):
        trials, faults = [(str(n), trial) for n, trial in enumerate(_trials()) if trial.step == step], []
        for number, trial in trials:
            expected, shown = [cell for row in trial.rows for cell in row], found["cells"].get(number, [])
            if number in found["faults"] or len(shown) != len(expected):
                faults.append(f"{trial.name}: {found['faults'].get(number, 'its cells could not be read')}")
            else:
                pairs = zip(shown, expected, strict=True)
                faults += [_differing(trial.name, one, right) for one, right in pairs if not _same(one, right)][:1]
        yield _line(step, f"all {len(trials)} {done}", faults)


def _pricing_lines(found: Findings, key: str) -> Iterator[tuple[str, str, list[str]]]:
    step = PRICINGS[key]
    if key in found["faults"]:
        yield _line(step, "", [found["faults"][key]])
        return
    (figures, charts), seen = _expected_results(edited=key == "second"), found["pricings"][key]
    sheets, shown = seen["sheets"], seen["figures"]
    faults = [f"{name} is missing" for name in charts if name not in sheets]
    faults += [
        _differing(f"the status line of {name}", line, None)
        for name, (*_, line) in sheets.items()
        if not _same(line, None)
    ]
    faults += ["a link to the file of results is left"] * bool(seen["links"])
    yield _line(step, f"{counted(len(charts), 'sheet')} placed" + " after a change" * (key == "second"), faults)
    yield _line(
        f"{step}, names",
        f"all {len(figures)} are defined",
        [f"{name} is missing" for name in figures if name not in shown],
    )
    faults = [
        _differing(name, shown[name], right)
        for name, right in figures.items()
        if name in shown and not _same(shown[name], right)
    ]
    yield _line(f"{step}, figures", "they are the engine's", faults)
    faults = [
        f"{name} has {counted(count, 'chart')}, {fed} with data, and should have {charts.get(name, 0)}"
        for name, (count, fed, _) in sheets.items()
        if not count == fed == charts.get(name, 0)
    ]
    yield _line(f"{step}, charts", f"all {sum(charts.values())} are there once, with data", faults)


def verdict(found: Findings, folder: Path, has_formulas: bool = True) -> tuple[Outcome, bool]:
    """The lines to show and the report to save, and whether all passed. No path goes into either."""
    opening = [found["faults"]["open"]] if "open" in found["faults"] else []
    lines = [_line("Scratch workbook", "opens", opening)]
    if not opening:
        lines += _formula_lines(found) if has_formulas else [_line("Formulas", "not tested: a Mac has none", [])]
        lines += [line for key in PRICINGS for line in _pricing_lines(found, key)]
    left = found["left_open"]
    lines.append(_line("Closing", "nothing is left open", [f"{counted(left, 'workbook')} left open"] * (left > 0)))
    failed = [step for step, _, faults in lines if faults]
    summary = (
        f"Self-test FAILED at: {'; '.join(failed)}. Press Doctor, and send us the report."
        if failed
        else "Self-test passed."
    )

    def worded(most: int) -> str:
        return "\n".join(
            f"FAULT  {step}: {'; '.join(faults[:most])}" + f"; and {len(faults) - most} more" * (len(faults) > most)
            if faults
            else f"ok     {step}: {done}"
            for step, done, faults in lines
        )

    system = f"{platform.system()} {platform.release()}, Python {platform.python_version()}"
    path = folder / "Pricing self-test.txt"
    heading = f"pricing-addin {__version__} in {found['host']}, on {system}, {datetime.date.today()}"
    path.write_text(f"{heading}\n\n{worded(1000)}\n\n{summary}\n", encoding="utf-8")
    return Outcome(f"{worded(2)}\n\n{summary}", alert=True, offer=path), not failed
