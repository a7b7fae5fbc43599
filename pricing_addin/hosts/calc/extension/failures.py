"""The ways in which a button or a formula stops, and Calc's error values."""

from __future__ import annotations

import struct

_NUMBERS = {"#NUM!": 503, "#VALUE!": 519, "#NULL!": 521, "#REF!": 524, "#NAME?": 525, "#DIV/0!": 532, "#N/A": 32767}
_CODES = {number: code for code, number in _NUMBERS.items()}
_QUIET_NAN = 0x7FF8 << 48


class RefusalError(Exception):
    """Its message, for the user, gives the cause and the cure."""


class PlacingError(RefusalError):
    """LibreOffice failed while the sheets were being placed."""


class CancelledError(Exception):
    """The user pressed Cancel."""


def error_value(code: str) -> float:
    """Calc reads an error's number from the low bits of a NaN."""
    return float(struct.unpack("d", struct.pack("Q", _QUIET_NAN | _NUMBERS.get(code, _NUMBERS["#VALUE!"])))[0])


def error_code(number: int, otherwise: str = "#VALUE!") -> str:
    """Calc has errors of its own, such as Err:502, which have no code."""
    return _CODES.get(number, otherwise)
