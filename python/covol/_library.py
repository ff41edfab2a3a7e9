"""Calls the C library, and turns its statuses, warnings and callbacks into Python's."""

from __future__ import annotations

import importlib
import os
import threading
import weakref
from collections.abc import Callable
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from ._errors import CovolWarning, Error, FileError, InputError, Kind, OutOfMemoryError, UnknownNameError, fault, warn

ffi: Any = importlib.import_module("covol._abi").ffi
lib: Any = ffi.dlopen(str(next(Path(__file__).parent.glob("libcovol.*"))))

KINDS: dict[int, type[Error]] = {
    lib.COVOL_ERROR_IO: FileError,
    lib.COVOL_ERROR_OUT_OF_MEMORY: OutOfMemoryError,
    lib.COVOL_ERROR_CANCELLED: Error,
    lib.COVOL_ERROR_INTERNAL: Error,
}
C_TYPES = {"float64": "double[]", "int32": "int32_t[]", "int64": "int64_t[]", "uint8": "char[]"}


class Waiting(threading.local):
    """A callback's exception cannot cross the library, so it waits here for the call to return."""

    exception: BaseException | None = None


waiting = Waiting()


def decoded(text: Any) -> str:
    return os.fsdecode(ffi.string(text))


def last(kind: type[Kind], which: int) -> Kind:
    found = kind(decoded(lib.covol_last_message(which)))
    found.code = decoded(lib.covol_last_code(which))
    found.name = decoded(lib.covol_last_name(which)) or None
    found.file = decoded(lib.covol_last_file(which)) or None
    found.line = lib.covol_last_line(which) or None
    if position := lib.covol_last_position(which):
        found.position = (position[0], position[1])
    return found


def for_c(value: Any) -> Any:
    if value is None:
        return ffi.NULL
    if isinstance(value, np.ndarray):
        return ffi.from_buffer(C_TYPES[value.dtype.name], value) if value.size else ffi.NULL
    if isinstance(value, str):
        if "\0" in value:
            raise fault(InputError, value, f"{value!r} holds a NUL character")
        return os.fsencode(value)
    return getattr(value, "_handle", value)


def call(name: str, *arguments: Any, unheeded: str = "") -> None:
    """Calls covol_<name>, while other threads run. A warning about the name `unheeded` is dropped."""
    status = getattr(lib, f"covol_{name}")(*map(for_c, arguments))
    thrown, waiting.exception = waiting.exception, None
    if status and not thrown:
        is_name = decoded(lib.covol_last_code(lib.COVOL_THE_ERROR)) == "unknown_name"
        kind = UnknownNameError if is_name else KINDS.get(status, InputError)
        thrown = last(kind, lib.COVOL_THE_ERROR)
    warnings = [last(CovolWarning, k) for k in range(lib.covol_last_warning_count())]
    if warnings:
        # A call that only fetches values would leave them standing.
        new("options_create")
    for warning in warnings:
        if warning.name != unheeded:
            warn(warning)
    if thrown:
        raise thrown


def new(name: str, *arguments: Any) -> Any:
    """The handle that a call makes, which frees itself."""
    kind = name.partition("_")[0]
    made, free = ffi.new(f"covol_{kind} **"), getattr(lib, f"covol_{kind}_free")
    try:
        call(name, *arguments, made)
    except BaseException:
        free(made[0])
        raise
    return ffi.gc(made[0], free)


def bytes_of(name: str, *arguments: Any) -> bytes:
    """What a call gives that is asked once for the length, and again for the bytes."""
    needed = np.zeros(1, np.int64)
    call(name, *arguments, needed, 0, None)
    found = np.empty(needed[0], np.uint8)
    call(name, *arguments, needed, found.size, found)
    return found.tobytes()


def text_of(name: str, *arguments: Any) -> str:
    return os.fsdecode(bytes_of(name, *arguments)[:-1])


class Callee:
    """What a callback calls. C holds only its number, so that nothing can dangle."""

    alive: ClassVar[weakref.WeakValueDictionary[int, Callee]] = weakref.WeakValueDictionary()

    def __init__(self, function: Callable[..., object]) -> None:
        self.function = function
        self._handle = ffi.cast("void *", id(self))
        Callee.alive[id(self)] = self


def relay(c_type: str) -> Any:
    """A C function that calls the Callee which its last argument stands for."""

    def keep(_: object, exception: BaseException, trace: Any) -> None:
        waiting.exception = waiting.exception or exception.with_traceback(trace)

    def run(*arguments: Any) -> int:
        if waiting.exception:
            return 1
        Callee.alive[int(ffi.cast("uintptr_t", arguments[-1]))].function(*arguments[:-1])
        return 0

    return ffi.callback(c_type, run, error=1, onerror=keep)


PROGRESS = relay("covol_progress_fn")
SPACING = relay("covol_spacing_batch_fn")
WRITER = relay("covol_write_fn")
