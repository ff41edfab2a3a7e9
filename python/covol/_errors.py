"""Exceptions and warnings, each with its code and its place."""

from __future__ import annotations

import inspect
import warnings
from pathlib import Path
from typing import TypeVar

Kind = TypeVar("Kind", bound="Diagnostic")


class Diagnostic(Exception):
    code: str = "argument"
    """What it is about, such as "outline_crosses". It is the same in every release."""
    name: str | None = None
    """The keyword, array, variable or requirement."""
    file: str | None = None
    line: int | None = None
    position: tuple[float, float] | None = None
    """On a sphere these are degrees."""

    def __str__(self) -> str:
        # A KeyError would put its message in quotes.
        return str(self.args[0])


class Error(Diagnostic):
    """A call failed. It has a code, and where they apply a name, a file, a line and a position."""


class InputError(Error, ValueError):
    """An array, an option or a file's content cannot be used."""


class KeywordError(Error, TypeError):
    """A keyword is unknown, or an argument has the wrong type."""


class UnknownNameError(Error, KeyError):
    """There is no array, figure or requirement of that name."""


class FileError(Error, OSError):
    """A file could not be read or written."""


class OutOfMemoryError(Error, MemoryError):
    """The system would not give the memory that the job may need."""


class CovolWarning(Diagnostic, UserWarning):
    """Something was changed, assumed or left out. It has the same attributes as an Error."""


def fault(kind: type[Kind], name: str, message: str, code: str = "argument") -> Kind:
    """A fault that the package finds itself, in the argument `name`."""
    found = kind(message)
    found.name, found.code = name, code
    return found


def wrong_type(name: str, value: object, wanted: str) -> KeywordError:
    return fault(KeywordError, name, f"{name} is of type {type(value).__name__}; give {wanted}")


def warn(warning: CovolWarning) -> None:
    """Blames the first line outside the package."""
    frame, level = inspect.currentframe(), 1
    while frame and Path(frame.f_code.co_filename).parent == Path(__file__).parent:
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)
