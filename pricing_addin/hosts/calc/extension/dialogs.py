"""What the user sees while a button works: progress with Cancel, messages, and the choice of a file."""

from __future__ import annotations

import threading
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Iterator

import uno
import unohelper
from com.sun.star.awt import XActionListener
from com.sun.star.awt.MessageBoxButtons import BUTTONS_YES_NO, DEFAULT_BUTTON_NO
from com.sun.star.awt.MessageBoxResults import YES

from .failures import CancelledError
from .office import path_of, service

_OK = 1
_OPEN = 0  # com.sun.star.ui.dialogs.TemplateDescription.FILEOPEN_SIMPLE
_SAVE_WITH_EXTENSION = 10  # com.sun.star.ui.dialogs.TemplateDescription.FILESAVE_AUTOEXTENSION
_MESSAGE_SECONDS = 8.0


class Progress(unohelper.Base, XActionListener):
    """Call it with a stage and the fraction done, or with nothing to keep the window alive. It raises on Cancel."""

    def __init__(self, window: Any, title: str) -> None:
        model = service("awt.UnoControlDialogModel")
        model.Title, model.Width, model.Height, model.Closeable = title, 180, 56, False
        self._stage = _control(model, "FixedText", (8, 7, 164, 10))
        self._bar = _control(model, "ProgressBar", (8, 20, 164, 9))
        _control(model, "Button", (122, 36, 50, 14)).Label = "Cancel"
        self._cancelled = False
        self._toolkit = service("awt.Toolkit")
        self.dialog = service("awt.UnoControlDialog")
        self.dialog.setModel(model)
        self.dialog.setVisible(False)
        self.dialog.createPeer(self._toolkit, window)
        self.dialog.getControl("Button").addActionListener(self)
        outer, inner = window.PosSize, self.dialog.PosSize
        self.dialog.setPosSize((outer.Width - inner.Width) // 2, (outer.Height - inner.Height) // 2, 0, 0, 3)

    def __call__(self, stage: str = "", done: float = 0.0) -> None:
        if stage:
            self._stage.Label, self._bar.ProgressValue = stage, round(100 * done)
        self._toolkit.reschedule()
        if self._cancelled:
            raise CancelledError

    def actionPerformed(self, event: Any) -> None:
        self._cancelled = True

    def disposing(self, event: Any) -> None:
        pass


def _control(dialog: Any, kind: str, place: tuple[int, int, int, int]) -> Any:
    control = dialog.createInstance(f"com.sun.star.awt.UnoControl{kind}Model")
    control.PositionX, control.PositionY, control.Width, control.Height = place
    dialog.insertByName(kind, control)
    return control


@contextmanager
def _disabled(window: Any) -> Iterator[None]:
    """The workbook takes no input meanwhile, so that it stays as it was read."""
    window.setEnable(False)
    try:
        yield
    finally:
        window.setEnable(True)


@contextmanager
def showing_progress(frame: Any, title: str) -> Iterator[Progress]:
    progress = Progress(frame.ContainerWindow, title)
    try:
        with _disabled(frame.ContainerWindow):
            progress.dialog.setEnable(True)
            progress.dialog.setVisible(True)
            yield progress
    finally:
        progress.dialog.dispose()


def alert(frame: Any, title: str, text: str, is_fault: bool) -> None:
    kind = uno.Enum("com.sun.star.awt.MessageBoxType", "WARNINGBOX" if is_fault else "INFOBOX")
    box = service("awt.Toolkit").createMessageBox(frame.ContainerWindow, kind, _OK, title, text)
    box.execute()
    box.dispose()


def agrees(window: Any, title: str, question: str) -> bool:
    kind = uno.Enum("com.sun.star.awt.MessageBoxType", "QUERYBOX")
    box = service("awt.Toolkit").createMessageBox(window, kind, BUTTONS_YES_NO | DEFAULT_BUTTON_NO, title, question)
    answer = box.execute()
    box.dispose()
    return bool(answer == YES)


def show_status(frame: Any, text: str) -> None:
    """The text hides the status bar's own fields, so it goes after a while."""
    indicator = frame.createStatusIndicator()
    indicator.start(text, 0)
    timer = threading.Timer(_MESSAGE_SECONDS, indicator.end)
    timer.daemon = True
    timer.start()


def ask_what_to_open(document: Any, title: str) -> Path | None:
    picker = service("ui.dialogs.FilePicker")
    uno.invoke(picker, "initialize", ((uno.Any("short", _OPEN),),))
    picker.setTitle(title)
    return _picked(picker, document)


def ask_where_to_save(document: Any, name: str) -> Path | None:
    picker, suffix = service("ui.dialogs.FilePicker"), Path(name).suffix
    uno.invoke(picker, "initialize", ((uno.Any("short", _SAVE_WITH_EXTENSION),),))
    picker.appendFilter(f"{suffix[1:].upper()} file", f"*{suffix}")
    picker.setDefaultName(name)
    return _picked(picker, document)


def _picked(picker: Any, document: Any) -> Path | None:
    if document.URL.startswith("file:"):
        picker.setDisplayDirectory(document.URL.rpartition("/")[0])
    with _disabled(document.CurrentController.Frame.ContainerWindow):
        return path_of(picker.getSelectedFiles()[0]) if picker.execute() == _OK else None
