"""The process that answers the buttons: `python -m pricing_addin.hosts.excel.job FOLDER`.

Each press is a job with a folder. VBA writes `request`, is told in `wanted` which sheets to send, and writes `cells`.
It then watches `progress` until there is a `reply` or a `refusal`. After a reply it may write `question1`, and wait for
`answer1`, and so on. It deletes `request` when it has finished or the user has cancelled. On Windows
it names each later job's folder on standard input, so that the fits are remembered.
Python never calls Excel, so this is the same on Windows and on a Mac, and needs neither COM nor the xlwings DLL.
"""

import contextlib
import dataclasses
import itertools
import os
import shutil
import sys
import threading
import time
import traceback
from collections.abc import Iterable, Sequence
from pathlib import Path

from pricing_addin.buttons import guides, self_test
from pricing_addin.buttons.catalogue import press, wanted_sheets
from pricing_addin.buttons.exchange import CancelledError, OpenWorkbook, Outcome
from pricing_addin.buttons.placing import instead
from pricing_addin.errors import InputError, shortage
from pricing_addin.hosts.checkup import describe, python_checks
from pricing_addin.hosts.excel import delivery, doctor, wire
from pricing_addin.hosts.excel.com_values import error_code
from pricing_addin.hosts.excel.macros import mismatch
from pricing_addin.hosts.excel.places import JOB_PREFIX, MAC_LIMIT, this_computer
from pricing_addin.process import tune
from pricing_addin.saving import WriteError, tidy_on_signals

_TICK = 0.05
_LONGEST_WAIT = 3600  # seconds; by then Excel has gone, or a dialog has been forgotten


class Job:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.stage = "Starting"
        self.outcome = Outcome("")

    def run(self) -> None:
        done = threading.Event()
        pulse = threading.Thread(target=self._beat, args=[done], daemon=True)
        pulse.start()
        try:
            name, records = self._answer()
            self._send(name, records)
            for number in itertools.count(1):
                self._send(f"answer{number}", self._follow_up(self._await(f"question{number}")))
        except (CancelledError, FileNotFoundError):
            pass
        finally:
            done.set()
            pulse.join()
            shutil.rmtree(self.folder, ignore_errors=True)

    def _answer(self) -> tuple[str, list[Sequence[object]]]:
        try:
            return "reply", self._reply(self._await("request"))
        except CancelledError:
            raise
        except InputError as error:
            return "refusal", [("message", error)]
        except Exception as error:  # nobody sees this process's output, so the dialog must say it
            details = traceback.format_exc(limit=-2)
            fault = f"pricing-addin has a fault. Nothing was changed. Report this:\n{details}"
            return "refusal", [("message", shortage(error) or fault)]

    def _follow_up(self, question: list[wire.Record]) -> list[Sequence[object]]:
        self.stage = "Writing"
        try:
            for name, destination, replacing in wire.of_kind(question, "save"):
                return delivery.deliver(self.folder / Path(name).name, destination, replacing == "1")
            return wire.reply(instead(self.outcome, self.folder), OpenWorkbook([], []))
        except Exception as error:
            return [("fault", error.fault if isinstance(error, WriteError) else shortage(error) or repr(error))]

    def _reply(self, request: list[wire.Record]) -> list[Sequence[object]]:
        ((button, stamp),) = wire.of_kind(request, "press")
        if fault := mismatch(stamp):
            raise InputError(fault)
        if button == "self_test":
            return wire.plan(self_test.plan(self.folder, has_formulas=not this_computer().is_mac))
        book = OpenWorkbook([], [])
        if wire.of_kind(request, "workbook"):
            names = [fields[0] for fields in wire.of_kind(request, "sheet")]
            self.stage = "Reading"
            self._send("wanted", [("sheet", name) for name in wanted_sheets(names)])
            book = wire.read_workbook(request, self._await("cells"))
        self.outcome = self._outcome(button, book, request)
        return wire.reply(self.outcome, book)

    def _outcome(self, button: str, book: OpenWorkbook, request: list[wire.Record]) -> Outcome:
        if button == "explain_error":
            ((place, number, reason),) = wire.of_kind(request, "cell")
            code = error_code(int(number)) if int(number) else None
            return Outcome(guides.explain(place, code, reason or None), alert=True)
        if button == "self_test_report":
            self.stage = "Checking"
            return self_test.verdict(wire.findings(request), self.folder, not this_computer().is_mac)[0]
        if button == "doctor":
            self.stage = "Testing"
            checks = [*doctor.in_excel(request), *python_checks(), *doctor.checks(this_computer())]
            return Outcome(describe(sorted(checks, key=lambda check: not check.cure)), alert=True)
        outcome = press(button, book, self.folder, self._progress)
        if outcome.formulas and this_computer().is_mac:
            return dataclasses.replace(outcome, message=f"{outcome.message} {MAC_LIMIT}", alert=True)
        return outcome

    def _progress(self, stage: str, done: float) -> None:
        self.stage = f"{stage} {done:.0%}" if done else stage
        if not (self.folder / "request").exists():
            raise CancelledError

    def _beat(self, done: threading.Event) -> None:
        """The count tells VBA that a long stage is still alive."""
        for count in itertools.count():
            with contextlib.suppress(OSError):  # Windows does not replace a file that VBA is reading
                self._send("progress", [("stage", self.stage, count)])
            if done.wait(4 * _TICK):
                return

    def _send(self, name: str, records: Iterable[Sequence[object]]) -> None:
        draft = self.folder / f"{name}.draft"
        draft.write_bytes(wire.dump(records))
        for _ in range(20):
            with contextlib.suppress(PermissionError):  # a virus scanner holds a new file for a moment
                os.replace(draft, self.folder / name)
                return
            time.sleep(_TICK)
        os.replace(draft, self.folder / name)

    def _await(self, name: str) -> list[wire.Record]:
        """A file from VBA, once it is whole."""
        deadline = time.monotonic() + _LONGEST_WAIT
        while (self.folder / "request").exists() and time.monotonic() < deadline:
            with contextlib.suppress(OSError):
                if (records := wire.load((self.folder / name).read_bytes())) is not None:
                    return records
            time.sleep(_TICK)
        raise CancelledError


def run(first: Path, later: Iterable[str] = ()) -> None:
    """`later` gives the names of further folders, beside the first."""
    for folder in itertools.chain([first], (first.with_name(name.strip()) for name in later)):
        if not folder.name.startswith(JOB_PREFIX):  # the folder is removed afterwards
            raise SystemExit(f"{folder} is not the folder of a job. Only the Excel add-in runs this module.")
        with tidy_on_signals():
            Job(folder).run()


if __name__ == "__main__":
    os.chdir(sys.prefix)  # Excel's current folder is often a workbook's, which must be neither searched nor locked
    tune()
    run(Path(sys.argv[1]), sys.stdin or ())
