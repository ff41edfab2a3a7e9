"""Turns any input into a path, or into the name under which the options hold it."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _rasters, _shapes
from ._arguments import FilePath, Reals, depth_of, file_path, real, reals
from ._errors import InputError, fault, wrong_type
from ._library import SPACING, Callee, call, ffi, new
from ._objects import Owner
from ._settings import Settings


class Shapes(Protocol):
    """A geometry of shapely, or a GeoSeries or a GeoDataFrame."""

    @property
    def __geo_interface__(self) -> Any: ...


class Raster(Protocol):
    """A DataArray or a Dataset."""

    @property
    def coords(self) -> Any: ...


SpacingFunction: TypeAlias = Callable[[Reals, Reals], ArrayLike]
Input: TypeAlias = FilePath | ArrayLike | Shapes | Raster | Owner
Inputs: TypeAlias = Input | Sequence[Input]
SpacingInputs: TypeAlias = Input | SpacingFunction | Sequence[Input | SpacingFunction]

WANTED = {
    "mesh": "a path or a Mesh",
    "bathymetry": "a path, a DataArray, (x, y, z) of a grid, rows of x, y and z, a GeoDataFrame or a Mesh",
    "spacing": "a length, a path, a function of x and y, a DataArray, (x, y, values) of a grid, a GeoDataFrame, a Spacing or a Mesh",
}
WANTED_OF_SHAPES = (
    "a path, rows of x and y, a shapely geometry, a GeoDataFrame, a Domain or a Mesh"
)


def attributes(stated: Mapping[str, object]) -> str:
    given = (
        (name, str(value)) for name, value in stated.items() if value not in (None, "")
    )
    return "; ".join(f"{name}={text.replace(';', ',')}" for name, text in given)


def is_grid(value: Any) -> bool:
    return isinstance(value, tuple) and [
        getattr(part, "ndim", depth_of(part)) for part in value
    ] == [1, 1, 2]


def function_spacing(function: SpacingFunction, kept: list[object]) -> Any:
    def evaluate(count: int, points: Any, values: Any) -> None:
        # The function gets copies, which it may keep.
        x, y = np.frombuffer(ffi.buffer(points, 16 * count)).reshape(count, 2).T.copy()
        found = reals("the spacing function's result", function(x, y))
        if found.shape not in [(), (count,)]:
            raise fault(
                InputError,
                "spacing",
                f"the spacing function gave shape {found.shape} for {count} points",
            )
        np.frombuffer(ffi.buffer(values, 8 * count))[:] = found

    kept.append(Callee(evaluate))
    return new("spacing_create_batch_callback", SPACING, kept[-1], None)


def rings_domain(name: str, rings: Any, settings: Settings) -> Any:
    """The sea is what lies inside an odd number of rings."""
    domain = new("domain_create", settings)
    for ring in rings if depth_of(rings) == 3 else [rings]:
        points = reals(name, ring, None, 2)
        call("domain_add_ring", domain, len(points), points, None, 0)
    return domain


def hold_grid(
    label: str, parts: tuple[Reals, Reals, Reals, dict[str, object]], settings: Settings
) -> None:
    x, y, values, stated = parts
    call(
        "options_hold_grid",
        settings,
        label,
        len(x),
        x,
        len(y),
        y,
        values,
        attributes(stated),
    )


def source(name: str, value: Any, settings: Settings, label: str | None = None) -> str:
    """What stands for one input, given as the argument `name`."""
    label, depth = label or f"<{name}>", depth_of(value)
    is_field, is_shapes = (
        name in ("bathymetry", "spacing"),
        hasattr(type(value), "__geo_interface__"),
    )
    if isinstance(value, (str, os.PathLike)):
        return file_path(name, value)
    if name == "spacing" and depth == 0:
        return repr(real(name, np.asarray(value).item()))
    if isinstance(value, Owner) and value._kind in ("mesh", "domain", "spacing"):
        settings.kept.append(value)
        call(f"options_hold_{value._kind}", settings, label, value)
    elif name == "spacing" and callable(value):
        call(
            "options_hold_spacing",
            settings,
            label,
            function_spacing(value, settings.kept),
        )
    elif is_field and hasattr(value, "dims"):
        hold_grid(label, _rasters.parts_of(name, value, settings), settings)
    elif is_field and is_grid(value):
        x, y = reals(name, value[0]), reals(name, value[1])
        hold_grid(label, (x, y, reals(name, value[2], len(y), len(x)), {}), settings)
    elif name == "bathymetry" and (is_shapes or depth):
        rows, stated = (
            _shapes.soundings_of(name, value)
            if is_shapes
            else (reals(name, value, None, 3), {})
        )
        call(
            "options_hold_soundings",
            settings,
            label,
            len(rows),
            rows,
            attributes(stated),
        )
    elif is_shapes and name != "mesh":
        for kind, points, stated in _shapes.shapes_of(name, value):
            call(
                "options_hold_shape",
                settings,
                label,
                kind,
                len(points),
                points,
                attributes(stated),
            )
    elif depth and name in ("outline", "within"):
        call(
            "options_hold_domain", settings, label, rings_domain(name, value, settings)
        )
    elif depth and name in ("land", "lines"):
        points = reals(name, value, None, 2)
        call(
            "options_hold_shape",
            settings,
            label,
            "polygon" if name == "land" else "line",
            len(points),
            points,
            "",
        )
    else:
        raise wrong_type(name, value, WANTED.get(name, WANTED_OF_SHAPES))
    return label


def several(name: str, value: Any) -> list[Any]:
    """The inputs in an argument that takes one or a list of them."""
    is_list = isinstance(value, (list, tuple)) and not is_grid(value)
    is_one = not is_list or (name != "spacing" and depth_of(value) in (1, 2))
    return [] if value is None else [value] if is_one else list(value)


def sources(name: str, value: Any, settings: Settings) -> list[str]:
    given = several(name, value)
    if len(given) == 1:
        return [source(name, given[0], settings)]
    return [
        source(name, item, settings, f"<{name} {k}>") for k, item in enumerate(given)
    ]


def bathymetry_paths(bathymetry: Any, settings: Settings) -> str:
    return "\n".join(sources("bathymetry", bathymetry, settings))


def read_bathymetry(
    bathymetry: Any, region: ArrayLike | None, settings: Settings
) -> Any:
    box = None if region is None else reals("region", region, 4)
    return new(
        "bathymetry_read_several", bathymetry_paths(bathymetry, settings), box, settings
    )


def read_domain(name: str, value: Any, settings: Settings) -> Any:
    """Four numbers are a box: west, east, south, north."""
    if depth_of(value) == 1:
        west, east, south, north = reals(name, value, 4)
        value = [(west, south), (east, south), (east, north), (west, north)]
    return new("domain_read", source(name, value, settings), settings)
