"""The refusal that a person sees."""

import errno
from collections.abc import Sequence

SCREENFUL = 20
# How the lack shows when a thread starts or a library loads.
_NO_MEMORY = ("can't start new thread", "failed to map segment", "paging file is too small", "Cannot allocate memory")


class InputError(ValueError):
    """Input that cannot be used. The message names the place, the cause and the cure."""


def refuse_all(problems: Sequence[str]) -> None:
    """Report every problem at once, up to a screenful."""
    if problems:
        more = len(problems) - SCREENFUL
        raise InputError("\n".join([*problems[:SCREENFUL], *[f"... and {more:,} more."] * (more > 0)]))


def shortage(error: BaseException) -> str | None:
    """The message for an error that only means that the computer has run out of memory or disk."""
    number = error.errno if isinstance(error, OSError) else None
    if isinstance(error, MemoryError) or number == errno.ENOMEM or any(sign in str(error) for sign in _NO_MEMORY):
        return (
            "There is not enough memory for this work. Close other programs, or lower Simulated years or "
            "Bootstrap samples, or use a shorter listing."
        )
    if number in (errno.ENOSPC, errno.EDQUOT):
        return "The disk is full. Free some space, in the folder for temporary files too, and try again."
    return None
