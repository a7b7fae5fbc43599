"""The interpreter's VBA calling a real COM object, with VARIANTs laid out as VBA lays them out.

pywin32 would not do on this side: it can neither send an error value nor choose an array's bounds.
"""

import ctypes
import struct
from ctypes import byref, c_long, c_uint, c_void_p

from pyopenvba.interpreter._objects import VBAObject, method
from pyopenvba.interpreter._values import EMPTY, VBAArray, VBAErrorValue, VBAInt, error

LONG, DOUBLE, TEXT, ERROR, BOOLEAN, VARIANT, ARRAY = 3, 5, 8, 10, 11, 12, 0x2000
SIZE = 8 + 2 * ctypes.sizeof(c_void_p)
ole = ctypes.WinDLL("oleaut32")
ole.SafeArrayCreate.restype = ole.SysAllocStringLen.restype = c_void_p


def variant(kind=0, layout="", *value):
    return struct.pack(f"H6x{layout}", kind, *value).ljust(SIZE, b"\0")


def buffer(content):
    return ctypes.create_string_buffer(content, len(content))


def _cells(array, use):
    start = c_void_p()
    ole.SafeArrayAccessData(array, byref(start))
    try:
        return use(start)
    finally:
        ole.SafeArrayUnaccessData(array)


def packed(value):
    if isinstance(value, VBAArray):  # the interpreter keeps its items in COM's order
        bounds = b"".join(struct.pack("Ll", high - low + 1, low) for low, high in value.bounds)
        array, items = (
            c_void_p(ole.SafeArrayCreate(VARIANT, len(value.bounds), bounds)),
            b"".join(map(packed, value.items)),
        )
        _cells(array, lambda start: ctypes.memmove(start, items, len(items)))
        return variant(ARRAY | VARIANT, "P", array.value)
    if isinstance(value, str):
        units = value.encode("utf-16-le")
        return variant(TEXT, "P", ole.SysAllocStringLen(units, len(units) // 2))
    if isinstance(value, VBAErrorValue):
        return variant(ERROR, "L", 0x800A0000 + int(value.number))
    if isinstance(value, bool):
        return variant(BOOLEAN, "h", -value)
    return variant() if value is EMPTY else variant(DOUBLE, "d", float(value))


def unpacked(content):
    """Only what the add-in expects back: text, or a flat array of Long, Double and String."""
    kind, pointer = struct.unpack_from("H6xP", content)
    if kind == ARRAY | VARIANT:
        array, last = c_void_p(pointer), c_long()
        assert ole.SafeArrayGetDim(array) == 1
        ole.SafeArrayGetUBound(array, 1, byref(last))
        data = _cells(array, lambda start: ctypes.string_at(start, (last.value + 1) * SIZE))
        return VBAArray([(0, last.value)], items=[unpacked(data[at : at + SIZE]) for at in range(0, len(data), SIZE)])
    if kind == TEXT:
        return ctypes.wstring_at(pointer) if pointer else ""
    (number,) = struct.unpack_from({LONG: "8xl", DOUBLE: "8xd"}[kind], content)
    return VBAInt(number, "Long") if kind == LONG else number


class ComServer(VBAObject):
    """An IDispatch, from the VARIANT that holds it."""

    def __init__(self, holder):
        self.holder, self.this = holder, c_void_p(*struct.unpack_from("8xP", holder))

    def _call(self, slot, *arguments):
        kinds = [c_void_p if not isinstance(argument, int) else c_long for argument in arguments]
        return ctypes.WINFUNCTYPE(c_long, *kinds)(slot, "")(self.this, *arguments)

    @method
    def CallUDF(self, module, function, arguments):
        member, no_interface, name = c_long(), bytes(16), ctypes.c_wchar_p("CallUDF")
        given, result = buffer(b"".join(map(packed, (arguments, function, module)))), buffer(variant())
        parameters, failure = struct.pack("PPII", ctypes.addressof(given), 0, 3, 0), buffer(bytes(64))
        try:
            status = self._call(5, no_interface, byref(name), 1, 0, byref(member))  # GetIDsOfNames, and then Invoke
            status = status or self._call(
                6, member.value, no_interface, 0, 3, parameters, result, failure, byref(c_uint())
            )
            if status:
                raise error(440, f"Automation error {status & 0xFFFFFFFF:#x}")
            return unpacked(result.raw)
        finally:
            for one in (result, *(byref(given, at) for at in range(0, len(given), SIZE))):
                ole.VariantClear(one)

    def release(self):
        ole.VariantClear(self.holder)
