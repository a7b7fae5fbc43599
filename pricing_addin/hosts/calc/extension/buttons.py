"""Carrying out a button of the Pricing menu."""

from __future__ import annotations

import shutil
import sys
import tempfile
import threading
import traceback
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple

from . import dialogs, formulas, self_test
from .child import Child, Message, time_limit
from .explaining import selected_error
from .failures import CancelledError, PlacingError, RefusalError
from .files import ReadOnlyError, draft_of
from .links import tie_formulas
from .names import FUNCTIONS
from .office import load, path_of, run_command, service
from .placing import placed
from .printing import export_pdf
from .reading import read_workbook
from .settings import settings

_PATIENCE = 10  # a button may be silent this many times longer than a formula, since it can be cancelled
_ASKS_FOR = {
    "import_listing": "The cedant's listing",
    "renew": "The new listing, or Cancel to renew without one",
    "compare": "Last year's workbook",
}

# Not the formulas' child: cells may be calculated while a button waits, and Cancel ends the process.
_child = Child(settings().command, settings().build)
_busy = threading.Lock()


class Result(NamedTuple):
    message: str
    alert: bool = True
    failed: bool = False


def press(frame: Any, button: str, silent: bool = False, target: str = "") -> Result:
    """For scripts, `silent` shows no message and `target` says where to save or what to open."""
    label = settings().buttons[button][0]
    if not _busy.acquire(blocking=False):
        result = Result("Another pricing button is still at work. Wait for it, or cancel it.", failed=True)
    else:
        try:
            result = _Press(frame, label, target, silent).run(button)
        except CancelledError:
            result = Result("Cancelled. Nothing was changed.", alert=False, failed=True)
        except RefusalError as error:
            result = Result(str(error), failed=True)
        except Exception:  # LibreOffice would show nothing at all
            result = Result(f"{label} met a fault. Please report it.\n\n{traceback.format_exc(-3)}", failed=True)
        finally:
            _busy.release()
    if result.alert and not silent:
        dialogs.alert(frame, label, result.message, result.failed)
    elif not silent:
        dialogs.show_status(frame, result.message)
    return result


class _Press:
    def __init__(self, frame: Any, label: str, target: str, silent: bool = False) -> None:
        self.silent = silent
        self.frame, self.document, self.label, self.target = frame, frame.Controller.Model, label, target

    def run(self, button: str) -> Result:
        for child in (_child, formulas.child):
            child.forget_failure()
        run_command(self.document, "AcceptFormula")  # a cell may still be in the middle of an edit
        own = {"explain_error": self._explain_error, "repair_links": self._repair_links, "doctor": self._doctor}
        if button in own:
            return own[button]()
        with tempfile.TemporaryDirectory(prefix="pricing-") as folder:
            if button == "self_test":
                return self._self_test(Path(folder))
            try:
                return self._act(button, Path(folder))[0]
            except PlacingError as error:
                raise RefusalError(f"{error}\n\n{self._open_instead(folder)}".strip()) from None

    def _open_instead(self, folder: str) -> str:
        try:
            outcome = self._ask({"do": "stand_in", "folder": folder})
            if outcome["new_workbook"]:
                load(outcome["new_workbook"], AsTemplate=True)
        except Exception as error:
            return (
                f"Nor could they be opened apart ({error}). "
                "Save the workbook, and run this in a terminal: pricing-addin price FILE"
            )
        return str(outcome["message"])

    def _self_test(self, folder: Path) -> Result:
        def price(scratch: Any) -> Message:
            return _Press(scratch.CurrentController.Frame, self.label, "")._act("price", folder)[1]

        with dialogs.showing_progress(self.frame, self.label) as progress:
            progress("Starting")
            plan = self._ask({"do": "self_test", "folder": str(folder)}, progress)
        findings = self_test.carry_out(plan, price)
        with dialogs.showing_progress(self.frame, self.label) as progress:
            progress("Checking")
            outcome = self._ask({"do": "self_test_report", "findings": findings, "folder": str(folder)}, progress)
        try:
            saved = self._save_files(outcome, folder)
        except RefusalError as error:
            saved = f"\n{error}"
        return Result(outcome["message"] + saved, failed=not outcome["passed"])

    def _ask(self, request: Message, progress: dialogs.Progress | None = None) -> Message:
        def watch(report: Message) -> None:
            if progress is not None:
                progress(**report)

        _child.start(watch)
        reply = _child.ask(request, _PATIENCE * time_limit(), watch)
        if "reason" in reply:
            raise RefusalError(reply["reason"])
        return reply

    def _act(self, button: str, folder: Path) -> tuple[Result, Message]:
        picked = self._file(button) if button in _ASKS_FOR else ""
        with ExitStack() as changes:
            with dialogs.showing_progress(self.frame, self.label) as progress:
                progress("Starting")
                book = None
                if settings().buttons[button][1]:
                    wanted = self._ask({"do": "wanted", "names": self.document.Sheets.ElementNames}, progress)
                    book = read_workbook(self.document, wanted["names"], wanted["whole"])
                request = {"do": "press", "button": button, "book": book, "folder": str(folder), "picked": picked}
                outcome = self._ask(request, progress)
                self._confirm(outcome["question"], progress)
                changes.enter_context(placed(self.document, outcome, progress))
            message = outcome["message"] + self._save_files(outcome, folder)
            if outcome["new_workbook"]:
                load(outcome["new_workbook"], AsTemplate=True)
        return Result(message, outcome["alert"]), outcome

    def _file(self, button: str) -> str:
        if button == "renew" and self.silent:
            return self.target
        path = self.target or dialogs.ask_what_to_open(self.document, _ASKS_FOR[button])
        if not path and button != "renew":
            raise CancelledError
        return str(path or "")

    def _confirm(self, question: str, progress: dialogs.Progress) -> None:
        if question and self.target:
            raise RefusalError(f"{question}\nA script cannot answer that. Clear the claims first.")
        if question and not dialogs.agrees(progress.dialog.getPeer(), self.label, question):
            raise CancelledError

    def _save_files(self, outcome: Message, folder: Path) -> str:
        files = [Path(outcome["offer"])] if outcome["offer"] else []
        if outcome["pdf_sheet"]:
            stem = f"{path_of(self.document.URL).stem} " if self.document.URL.startswith("file:") else ""
            files.append(folder / f"{stem}{outcome['pdf_sheet']}.pdf")
            export_pdf(self.document, outcome["pdf_sheet"], files[-1])
        return "".join(map(self._save, files))

    def _save(self, file: Path) -> str:
        path = Path(self.target) if self.target else dialogs.ask_where_to_save(self.document, file.name)
        if path is None:
            return " No file was saved."
        if path.is_dir():
            path /= file.name
        if path.suffix.lower() != file.suffix.lower():
            raise RefusalError(f"{path}: the name must end in {file.suffix}. Change it. Nothing was changed.")
        try:
            with draft_of(path) as draft:
                shutil.copyfile(file, draft)
        except ReadOnlyError:
            raise RefusalError(
                f"{path}: the file is read-only, so it is not replaced. Choose another name. Nothing was changed."
            ) from None
        except OSError as error:
            raise RefusalError(
                f"{path}: the file cannot be written ({error.strerror}). "
                "Close it if it is open, or choose another folder. Nothing was changed."
            ) from None
        return f" Saved {path}."

    def _explain_error(self) -> Result:
        return Result(self._ask({"do": "explain", **selected_error(self.document)})["text"])

    def _repair_links(self) -> Result:
        count = tie_formulas(self.document)
        if not count:
            return Result("This workbook holds no pricing formula, so there is nothing to repair.")
        return Result(f"Tied {count:,} pricing formula{'s' * (count != 1)} to the add-in on this computer.")

    def _doctor(self) -> Result:
        example = self._ask({"do": "example"})
        with formulas.recorded_failures() as failures:
            try:
                function = f"{FUNCTIONS}.{example['name']}".upper()
                arguments = tuple(map(float, example["arguments"]))
                value = service("sheet.FunctionAccess").callFunction(function, arguments)
            except Exception:  # how FunctionAccess reports an error value or an unknown name
                value = failures[0]["reason"] if failures else "Calc does not know the formula."
        reply = self._ask({"do": "doctor", "python": sys.version.split()[0], "value": value})
        return Result(reply["text"], failed=reply["failed"])
