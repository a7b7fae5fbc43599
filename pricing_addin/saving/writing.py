"""Writing a run's files: all of them whole, or none."""

import errno
import os
import re
import secrets
import shutil
import signal
import stat
import sys
import threading
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from pricing_addin.errors import InputError

Content = bytes | Iterable[bytes]
_DRAFTS = f".{'[0-9a-f]' * 12}.pricing.tmp"
_ABANDONED = 24 * 3600  # seconds after which a draft can only be that of a run that was killed
_ENDING_SIGNALS = ("SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK", "SIGXCPU")
_WINDOWS_FORBIDS = re.compile(r'[<>:"|?*\x00-\x1f]|^(?:con|prn|aux|nul|com\d|lpt\d) *(?:\.|$)', re.IGNORECASE)


class WriteError(InputError):
    """`fault` is the message without the assurance, for a run that has written other files already."""

    def __init__(self, fault: str) -> None:
        super().__init__(f"{fault} Nothing was changed.")
        self.fault = fault


@contextmanager
def worded(path: Path) -> Iterator[None]:
    """The system's refusals, in words."""
    try:
        yield
    except OSError as error:
        if isinstance(error, PermissionError):
            cure = "Close it if it is open in Excel, or choose another folder"
        elif error.errno in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT):
            cure = "Free some space, or choose another folder"
        elif error.errno == errno.ENAMETOOLONG or (sys.platform == "win32" and len(os.path.abspath(path)) > 230):
            cure = "Choose a shorter name or path"
        else:
            cure = "Choose another name or folder"
        raise WriteError(f"{path}: the file cannot be written ({error.strerror}). {cure}.") from None


def check_writable(path: Path) -> None:
    """A rename would replace a read-only file, and so would any write by root, so its mode is asked."""
    if sys.platform == "win32" and (bad := _WINDOWS_FORBIDS.search(path.name)):
        raise WriteError(f"{path}: Windows does not allow {bad[0].rstrip('.')!r} in a file's name. Change the name.")
    try:
        mode = path.stat().st_mode
    except FileNotFoundError:
        mode = None
    if mode is not None and not stat.S_ISREG(mode):
        raise WriteError(f"{path}: this is not an ordinary file. Choose another name.")
    if mode is not None and not (mode & 0o222 and os.access(path, os.W_OK)):
        raise WriteError(
            f"{path}: the file is read-only, so it is not replaced. Choose another name, or make it writable."
        )
    if not os.access(os.path.dirname(os.path.realpath(path)), os.W_OK):
        raise WriteError(f"{path}: the file cannot be written, as its folder is read-only. Choose another folder.")
    if mode is not None and sys.platform == "win32":
        path.open("r+b").close()  # it fails while Excel has the file open


class _Signalled(BaseException):
    pass


@contextmanager
def tidy_on_signals() -> Iterator[None]:
    """A signal that ends the process first lets each `finally` inside run. One that is ignored stays so."""
    known = [getattr(signal, name) for name in _ENDING_SIGNALS if hasattr(signal, name)]
    is_main = threading.current_thread() is threading.main_thread()
    caught = [number for number in known if is_main and signal.getsignal(number) == signal.SIG_DFL]
    heard: list[int] = []

    def hear(number: int, frame: object) -> None:
        heard.append(number)
        if len(heard) == 1:  # another must not cut the tidying short
            raise _Signalled

    try:
        for number in caught:
            signal.signal(number, hear)
        yield
    finally:
        for number in caught:
            signal.signal(number, signal.SIG_DFL)
        if heard:
            signal.raise_signal(heard[0])


class _Replacement:
    """A draft beside its file, and a spare copy of the old file for as long as another may still fail."""

    def __init__(self, path: Path) -> None:
        self.path, self.target = path, Path(os.path.realpath(path))
        self.draft, self.spare = (self.target.with_name(f".{secrets.token_hex(6)}.pricing.tmp") for _ in range(2))
        self.size, self.was_tried = 0, False

    def write(self, content: Content) -> None:
        with worded(self.path):
            check_writable(self.path)
            with self.draft.open("xb") as stream:
                if self.target.exists():
                    with suppress(OSError):  # some network drives have no modes
                        shutil.copymode(self.target, self.draft)
                stream.writelines([content] if isinstance(content, bytes) else content)
                stream.flush()
                os.fsync(stream.fileno())
            self.size = self.target.stat().st_size if self.target.exists() else 0

    def keep_spare(self) -> None:
        with worded(self.path):
            if self.target.exists():
                shutil.copyfile(self.target, self.spare)
                with suppress(OSError):
                    shutil.copymode(self.target, self.spare)

    def commit(self) -> None:
        self.was_tried = True
        with worded(self.path):
            for _ in range(10 * (sys.platform == "win32")):
                with suppress(PermissionError):  # a virus scanner holds a new file for a moment
                    return os.replace(self.draft, self.target)
                time.sleep(0.1)
            os.replace(self.draft, self.target)

    @property
    def is_in_place(self) -> bool:
        return self.was_tried and not self.draft.exists()

    def taken_back(self) -> bool:
        try:
            if self.spare.exists():
                os.replace(self.spare, self.target)
            else:
                self.target.unlink()
        except OSError:
            return False
        return True

    def tidy(self) -> None:
        for litter in (self.draft, self.spare):
            with suppress(OSError):
                litter.unlink()


def save_all(files: Mapping[Path, Content]) -> None:
    """No file is touched until every draft is whole. If one then cannot take its place, the others are put back."""
    steps = [_Replacement(path) for path in files]
    with tidy_on_signals():
        try:
            for step in steps:
                step.write(files[step.path])
            steps.sort(key=lambda step: step.size)  # the last needs no spare, so the largest is never copied
            for step in steps[:-1]:
                step.keep_spare()
            for step in steps:
                step.commit()
        except BaseException as error:
            placed = [step for step in steps if step.is_in_place]
            stuck = [str(step.path) for step in placed if len(placed) < len(steps) and not step.taken_back()]
            if stuck and isinstance(error, WriteError):
                raise InputError(f"{error.fault} Only these were written: {', '.join(stuck)}.") from None
            raise
        finally:
            for step in steps:
                step.tidy()
    for folder in {step.target.parent for step in steps}:
        _sweep(folder)


def _sweep(folder: Path) -> None:
    """A run that is killed outright, or loses power, cannot remove its drafts."""
    with suppress(OSError):
        for draft in folder.glob(_DRAFTS):
            if time.time() - draft.stat().st_mtime > _ABANDONED:
                draft.unlink()


def save(path: Path, content: Content) -> None:
    save_all({path: content})


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: the folder cannot be made ({error.strerror}). Choose another.") from None
