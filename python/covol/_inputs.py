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
WANTED_OF_SHAPES = "a path, rows of x and y, a shapely geometry, a GeoDataFrame, a Domain or a Mesh"


def attributes(stated: Mapping[str, Any]) -> str:
    texts = {name: ",".join(map(str, np.ravel(value))) for name, value in stated.items() if value is not None}
    return "; ".join(f"{name}={text.replace(';', ',')}" for name, text in texts.items() if text)


def axes_of_parts(value: Any) -> list[int | None]:
    """For a tuple such as (x, y, z), the number of axes that each part has."""
    return [getattr(part, "ndim", depth_of(part)) for part in value] if isinstance(value, tuple) else []


def is_grid(value: Any) -> bool:
    return axes_of_parts(value) == [1, 1, 2]


def is_shapes(value: Any) -> bool:
    return hasattr(type(value), "__geo_interface__")


def system_of(name: str, value: Any, settings: Settings) -> str | None:
    """The system that an input in memory names."""
    if isinstance(value, Owner):
        return value._system()
    if is_grid(value) or hasattr(value, "dims"):
        return _rasters.system_of(name, value, settings)
    return _shapes.crs_of(value) if is_shapes(value) else None


def share_system(inputs: Mapping[str, Any], settings: Settings) -> None:
    """An object that names no system is in that of the first input that does, unless a keyword says otherwise."""
    if not {"crs", "coordinates"} & settings.keywords.keys():
        given = ((name, item) for name, value in inputs.items() for item in several(name, value))
        settings.system = next(filter(None, (system_of(name, item, settings) for name, item in given)), None)


def function_spacing(function: SpacingFunction, kept: list[object]) -> Any:
    def evaluate(count: int, points: Any, values: Any) -> None:
        # The function gets copies, which it may keep.
        x, y = np.frombuffer(ffi.buffer(points, 16 * count)).reshape(count, 2).T.copy()
        found = reals("the spacing function's result", function(x, y))
        if found.shape not in [(), (count,)]:
            raise fault(InputError, "spacing", f"the spacing function gave shape {found.shape} for {count} points")
        np.frombuffer(ffi.buffer(values, 8 * count))[:] = found

    kept.append(Callee(evaluate))
    return new("spacing_create_batch_callback", SPACING, kept[-1], None)


def hold_rings(name: str, rings: Any, label: str, settings: Settings) -> None:
    """The sea is what lies inside an odd number of rings."""
    domain = new("domain_create", Settings({"crs": settings.system}) if settings.system else settings)
    for ring in rings:
        points = reals(name, ring, None, 2)
        call("domain_add_ring", domain, len(points), points, None, 0)
    call("options_hold_domain", settings, label, domain)


def hold_grid(name: str, grid: Any, label: str, settings: Settings) -> None:
    x, y, values, stated = _rasters.parts_of(name, grid, settings)
    stated["crs"] = stated["crs"] or settings.system
    call("options_hold_grid", settings, label, len(x), x, len(y), y, values, attributes(stated))


def hold_soundings(name: str, soundings: Any, label: str, settings: Settings) -> None:
    if is_shapes(soundings):
        rows, stated = _shapes.soundings_of(name, soundings)
    elif isinstance(soundings, tuple) and axes_of_parts(soundings) == [1, 1, 1] and hasattr(soundings[0], "ndim"):
        rows, stated = reals(name, reals(name, soundings, 3, None).T), {}
    else:
        rows, stated = reals(name, soundings, None, 3), {}
    stated["crs"] = stated.get("crs") or settings.system
    call("options_hold_soundings", settings, label, len(rows), rows, attributes(stated))


def hold_shapes(name: str, shapes: Any, label: str, settings: Settings) -> None:
    if is_shapes(shapes):
        system, paths = _shapes.crs_of(shapes), list(_shapes.shapes_of(name, shapes))
    else:
        system, paths = None, [("line" if name == "lines" else "polygon", reals(name, shapes, None, 2), {})]
    if not paths:
        raise fault(InputError, name, f"{name} holds no geometry")
    # The first shape gives its system to all.
    paths[0][2]["crs"] = system or settings.system
    for kind, points, stated in paths:
        call("options_hold_shape", settings, label, kind, len(points), points, attributes(stated))


def source(name: str, value: Any, settings: Settings, label: str | None = None) -> str:
    """What stands for one input, given as the argument `name`."""
    value = _shapes.gathered(value)
    label, depth = label or f"<{name}>", depth_of(value)
    is_field = name in ("bathymetry", "spacing")
    if isinstance(value, (str, os.PathLike)):
        return file_path(name, value)
    if name == "spacing" and depth == 0:
        return repr(real(name, np.asarray(value).item()))
    if isinstance(value, Owner) and value._kind in ("mesh", "domain", "spacing"):
        settings.kept.append(value)
        call(f"options_hold_{value._kind}", settings, label, value)
    elif name == "spacing" and callable(value):
        call("options_hold_spacing", settings, label, function_spacing(value, settings.kept))
    elif is_field and (is_grid(value) or hasattr(value, "dims")):
        hold_grid(name, value, label, settings)
    elif name == "bathymetry" and (is_shapes(value) or depth):
        hold_soundings(name, value, label, settings)
    elif depth == 3 and name in ("outline", "within"):
        hold_rings(name, value, label, settings)
    elif name != "mesh" and (is_shapes(value) or (depth and not is_field)):
        hold_shapes(name, value, label, settings)
    else:
        raise wrong_type(name, value, WANTED.get(name, WANTED_OF_SHAPES))
    return label


def several(name: str, value: Any) -> list[Any]:
    """The inputs in an argument that takes one or a list of them."""
    is_list = (isinstance(value, (list, tuple)) and not is_grid(value)) or depth_of(value) == 3
    is_one = not is_list or (name != "spacing" and depth_of(value) in (1, 2))
    return [] if value is None else [value] if is_one else list(value)


def sources(name: str, value: Any, settings: Settings) -> list[str]:
    given = several(name, value)
    if len(given) == 1:
        return [source(name, given[0], settings)]
    return [source(name, item, settings, f"<{name} {k}>") for k, item in enumerate(given)]


def bathymetry_paths(bathymetry: Any, settings: Settings) -> str:
    return "\n".join(sources("bathymetry", bathymetry, settings))


def read_bathymetry(bathymetry: Any, region: ArrayLike | None, settings: Settings) -> Any:
    box = None if region is None else reals("region", region, 4)
    return new("bathymetry_read_several", bathymetry_paths(bathymetry, settings), box, settings)


def read_domain(name: str, value: Any, settings: Settings) -> Any:
    """Four numbers are a box: west, east, south, north."""
    if depth_of(value) == 1:
        west, east, south, north = reals(name, value, 4)
        value = [(west, south), (east, south), (east, north), (west, north)]
    # As a ring, it takes later rings for islands.
    value = [value] if depth_of(value) == 2 else value
    return new("domain_read", source(name, value, settings), settings)
