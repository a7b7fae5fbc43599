"""Replacing a file whole, or not at all."""

from __future__ import annotations

import errno
import os
import secrets
import shutil
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Iterator


class ReadOnlyError(PermissionError):
    """Someone has marked the file as not to be changed."""


@contextmanager
def draft_of(path: Path) -> Iterator[Path]:
    """A file to write, which then takes the place of `path`."""
    target = path.resolve()
    # A rename would replace a read-only file, and so would any write by root, so its mode is asked.
    if target.exists() and not (target.stat().st_mode & 0o222 and os.access(target, os.W_OK)):
        raise ReadOnlyError(errno.EACCES, "it is read-only")
    draft = target.with_name(f".{secrets.token_hex(6)}.pricing.tmp")
    try:
        yield draft
        with draft.open("r+b") as stream:
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    finally:
        with suppress(OSError):
            draft.unlink()
