"""Remembering slow results, so that many cells or runs that need one fit compute it once."""

import dataclasses
import functools
import hashlib
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import ParamSpec, TypeVar, cast

import numpy as np

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
_KEPT = 512
_MEMORIES: list[OrderedDict[Hashable, object]] = []
_LOCK = threading.Lock()


class _Key(tuple[Hashable, ...]):
    """A tuple that works out its hash once."""

    @functools.cached_property
    def _hash(self) -> int:
        return tuple.__hash__(self)

    def __hash__(self) -> int:
        return self._hash


def fingerprint(value: object) -> Hashable:
    """Equal for values of equal content, arrays included."""
    if value is None or isinstance(value, float | int | str):
        return value
    if isinstance(value, np.ndarray | list):
        array = np.ascontiguousarray(value)
        array = array.astype(np.float64) if array.dtype.kind == "O" else array
        return array.shape, array.dtype.str, hashlib.sha1(array.tobytes(), usedforsecurity=False).digest()
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        kept = getattr(value, "__dict__", {})  # they are all frozen, so a fingerprint holds for good
        if "_fingerprint" not in kept:
            parts = (fingerprint(getattr(value, field.name)) for field in dataclasses.fields(value))
            kept["_fingerprint"] = _Key((type(value), *parts))
        return cast(Hashable, kept["_fingerprint"])
    if isinstance(value, tuple):
        return tuple(map(fingerprint, value))
    return value if isinstance(value, Hashable) else fingerprint(np.asarray(value))


def memo(function: Callable[_Arguments, _Result], kept: int = _KEPT) -> Callable[_Arguments, _Result]:
    """Keep a pure function's latest results, by the content of its arguments. Callers must not change them.

    A `progress` keyword is no part of the content.
    """
    memory: OrderedDict[Hashable, _Result] = OrderedDict()
    _MEMORIES.append(memory)  # type: ignore[arg-type]

    @functools.wraps(function)
    def remembered(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        key = (
            *map(fingerprint, args),
            *((name, fingerprint(value)) for name, value in kwargs.items() if name != "progress"),
        )
        with _LOCK:
            if key in memory:
                memory.move_to_end(key)
                return memory[key]
        result = function(*args, **kwargs)
        with _LOCK:
            memory[key] = result
            if len(memory) > kept:
                memory.popitem(last=False)
        return result

    return remembered


def forget() -> None:
    """Drop everything remembered, to measure or test a first run."""
    with _LOCK:
        for memory in _MEMORIES:
            memory.clear()
