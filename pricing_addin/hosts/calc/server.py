"""The child process of the extension. It answers each line of JSON on standard input with one on standard output."""

import dataclasses
import json
import os
import sys
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pricing_addin.buttons import guides, self_test
from pricing_addin.buttons.catalogue import press, wanted_sheets
from pricing_addin.buttons.exchange import OpenWorkbook, Outcome
from pricing_addin.buttons.placing import instead
from pricing_addin.errors import InputError, shortage
from pricing_addin.formulas import FormulaError, evaluate
from pricing_addin.formulas.catalogue import FORMULAS
from pricing_addin.hosts.calc.identity import INSTALL, build
from pricing_addin.hosts.calc.probe import probe
from pricing_addin.hosts.calc.ranges import KeptRanges
from pricing_addin.hosts.checkup import Check, describe, python_checks
from pricing_addin.process import tune
from pricing_addin.reading.cells import ERROR_CODES, Grid
from pricing_addin.reading.sheets.roles import input_sheet_names
from pricing_addin.reports.drawing.page import STATUS_ROW

Message = dict[str, Any]
_REPORT_SECONDS = 0.05


class Server:
    """A request's "do" names the method that answers it, and its other keys are the arguments."""

    def __init__(self, send: Callable[[Message], None]) -> None:
        self._send = send
        self._ranges = KeptRanges()
        self._reported = ("", 0.0)
        self._outcome = Outcome("")

    def answer(self, request: Message) -> Message:
        try:
            reply: Message = getattr(self, f"do_{request.pop('do')}")(**request)
        except FormulaError as error:
            return {"code": error.code, "reason": error.reason}
        except InputError as error:
            return {"reason": str(error)}
        except Exception as error:  # the process must live to answer the next cell
            fault = f"pricing-addin met a fault. Please report it.\n\n{traceback.format_exc(-3)}"
            return {"reason": shortage(error) or fault}
        return reply

    def do_formula(self, name: str, arguments: list[Any]) -> Message:
        parameters = FORMULAS[name].parameters
        arguments = [self._ranges.resolve(given, p.reader) for p, given in zip(parameters, arguments, strict=True)]
        for parameter, argument in zip(parameters, arguments, strict=True):
            if parameter.optional and parameter.reader.words and argument in (0, [[0]]):
                cause = f"{parameter.name} is 0 or a blank cell, which Calc cannot tell apart."
                raise FormulaError("#VALUE!", f"{cause} Type another number, {parameter.reader.words}.")
        value = evaluate(name, *arguments)
        if isinstance(value, list):
            return {"value": [[{"code": cell} if cell in ERROR_CODES else cell for cell in row] for row in value]}
        return {"value": value}

    def do_wanted(self, names: list[str]) -> Message:
        """Of a result sheet that holds nothing typed, only the first row is needed, which marks it as ours."""
        wanted = wanted_sheets(names)
        return {"names": wanted, "whole": input_sheet_names(wanted)}

    def do_press(self, button: str, book: Message | None, folder: str, picked: str = "") -> Message:
        open_book = dataclasses.replace(_workbook(book), picked=Path(picked) if picked else None)
        self._outcome = press(button, open_book, Path(folder), self._progress)
        return vars(self._outcome) | {"stand_in": None}

    def do_stand_in(self, folder: str) -> Message:
        return vars(instead(self._outcome, Path(folder)))

    def do_self_test(self, folder: str) -> Message:
        return vars(self_test.plan(Path(folder))) | {"status_row": STATUS_ROW}

    def do_self_test_report(self, findings: self_test.Findings, folder: str) -> Message:
        outcome, passed = self_test.verdict(findings, Path(folder))
        return vars(outcome) | {"passed": passed}

    def _progress(self, stage: str, done: float) -> None:
        if stage != self._reported[0] or time.monotonic() > self._reported[1] + _REPORT_SECONDS:
            self._reported = (stage, time.monotonic())
            self._send({"stage": stage, "done": float(done)})

    def do_explain(self, place: str, code: str | None, reason: str | None) -> Message:
        return {"text": guides.explain(place, code, reason)}

    def do_example(self) -> Message:
        return {"name": probe().name, "arguments": probe().arguments}

    def do_doctor(self, python: str, value: object) -> Message:
        """`value` is what the example gave when Calc called it."""
        example = probe()
        checks = [
            Check("Extension", f"runs in LibreOffice's Python {python}, and matches the installed pricing-addin"),
            *python_checks(),
            Check("Formulas", f"{example.name} calculates rightly in Calc")
            if value == example.value
            else Check("Formulas", f"{example.name} gives: {value}", INSTALL),
        ]
        return {"text": describe(checks), "failed": any(check.cure for check in checks)}


def _workbook(book: Message | None) -> OpenWorkbook:
    if book is None:
        return OpenWorkbook((), ())
    grids = [Grid(name, rows, date1904=book["date1904"]) for name, rows in book["grids"].items()]
    protected = frozenset(book["protected"])
    return OpenWorkbook(
        book["sheet_names"], grids, protected, book["structure_protected"], book["names"], book["layouts"]
    )


def _plain(value: object) -> object:
    """What JSON takes for a path or a dataclass."""
    return os.fspath(value) if isinstance(value, Path) else vars(value)


def main() -> None:
    # Whatever a library prints goes to standard error, where it cannot be taken for an answer.
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())

    def send(message: Message) -> None:
        replies.write(json.dumps(message, default=_plain).encode() + b"\n")
        replies.flush()

    server = Server(send)
    send({"build": build()})
    for line in sys.stdin.buffer:
        send(server.answer(json.loads(line)))


if __name__ == "__main__":
    tune()
    main()
