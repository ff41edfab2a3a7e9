"""Checks the caller's arrays, numbers and paths, and lays them out as C needs them."""

from __future__ import annotations

import numbers
import os
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError, KeywordError, fault, wrong_type

Reals: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int32]
FilePath: TypeAlias = str | os.PathLike[str]
Extent: TypeAlias = int | tuple[int, ...] | None
"""The length of an axis: that one, one of those, or any."""
INT32 = np.iinfo(np.int32)


def shaped(name: str, value: object, kinds: str, wanted: str, shape: tuple[Extent, ...]) -> NDArray[Any]:
    try:
        array = np.asanyarray(value)
    except ValueError as error:
        raise fault(InputError, name, f"{name} is not an array: {error}") from None
    if array.dtype.kind not in kinds and array.size:
        found = type(value).__name__ if array.dtype == object else array.dtype
        raise fault(KeywordError, name, f"{name} is of type {found}; give {wanted}")
    allowed = [(extent,) if isinstance(extent, int) else extent for extent in shape]
    fits = (not lengths or length in lengths for length, lengths in zip(array.shape, allowed))
    if shape and (array.ndim != len(shape) or not all(fits)):
        axes = ", ".join(" or ".join(map(str, lengths or "n")) for lengths in allowed)
        raise fault(InputError, name, f"{name} has shape {array.shape}, but must have shape ({axes})")
    return array


def reals(name: str, value: object, *shape: Extent) -> Reals:
    """Masked values become NaN. Without a shape, any will do."""
    array = shaped(name, value, "iuf", "real numbers", shape).astype(np.float64, copy=False)
    return np.require(np.ma.filled(array, np.nan), np.float64, ["C", "A", "E"])


def ints(name: str, value: object, *shape: Extent) -> Ints:
    array = shaped(name, value, "iu", "whole numbers", shape)
    if np.ma.is_masked(array):
        raise fault(InputError, name, f"{name} has masked values")
    if array.size and (int(array.min()) < INT32.min or int(array.max()) > INT32.max):
        raise fault(InputError, name, f"{name} has a value that does not fit in 32 bits")
    return np.require(array, np.int32, ["C", "A", "E"])


def flags(name: str, value: object, *shape: Extent) -> Ints:
    return ints(name, shaped(name, value, "b", "booleans", shape).astype(np.int32))


def byte_array(name: str, value: Any) -> NDArray[np.uint8]:
    try:
        return np.frombuffer(value, np.uint8)
    except (TypeError, ValueError, BufferError):
        raise wrong_type(name, value, "bytes") from None


def sites(points: object, weights: object) -> tuple[int, int, Reals, Reals | None]:
    """The count, the dimensions, the points and their weights."""
    rows = reals("points", points, None, (2, 3))
    return (len(rows), rows.shape[1], rows, None if weights is None else reals("weights", weights, len(rows)))


def whole(name: str, value: object) -> int:
    if not isinstance(value, numbers.Integral):
        raise wrong_type(name, value, "a whole number")
    if not INT32.min <= int(value) <= INT32.max:
        raise fault(InputError, name, f"{name} is {value}, which does not fit in 32 bits")
    return int(value)


def real(name: str, value: object) -> float:
    if not isinstance(value, numbers.Real) or isinstance(value, bool):
        raise wrong_type(name, value, "a number")
    return float(value)


def word(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise wrong_type(name, value, "a string")
    return value


def file_path(name: str, value: object) -> str:
    if not isinstance(value, (str, os.PathLike)):
        raise wrong_type(name, value, "a path")
    path = os.fsdecode(value)
    if "\n" in path or "\r" in path:
        raise fault(InputError, name, f"{name} is {path!r}; covol takes no line break in a path")
    return path


def listed(name: str, value: object, *shape: Extent) -> str:
    """Numbers between commas, as a flag has them."""
    if isinstance(value, str):
        return file_path(name, value)
    return ",".join(map(repr, reals(name, value, *shape).ravel().tolist()))


def depth_of(value: object) -> int | None:
    """The number of axes of what looks like an array of numbers."""
    if isinstance(value, (list, tuple)):
        inner = depth_of(value[0]) if value else None
        return None if inner is None else inner + 1
    if isinstance(value, np.ndarray) and value.dtype != object:
        return value.ndim
    return 0 if isinstance(value, (numbers.Real, np.bool_)) else None
