"""Hands the library a grid, such as a DataArray, with what that states about its numbers."""

from __future__ import annotations

from typing import Any

import numpy as np

from ._arguments import Reals, reals
from ._errors import InputError, fault
from ._settings import LONLAT, Settings, system_text

DEGREES = {
    "x": ("lon", "longitude", "degrees_east", "degree_east"),
    "y": ("lat", "latitude", "degrees_north", "degree_north"),
}
LENGTHS = {"x": ("x", "easting", "projection_x_coordinate"), "y": ("y", "northing", "projection_y_coordinate")}


def as_data_array(name: str, grid: Any, settings: Settings) -> Any:
    """A Dataset's chosen or only grid, or the DataArray in (x, y, z). Other tuples stay as they are."""
    if isinstance(grid, tuple) and hasattr(grid[2], "dims"):
        if not all(hasattr(axis, "dims") for axis in grid[:2]):
            raise fault(
                InputError, name, f"the values of {name} are a DataArray, so give that alone, with its coordinates"
            )
        return grid[2].assign_coords({axis.name: axis for axis in grid[:2]})
    if not hasattr(grid, "data_vars"):
        return grid
    chosen = settings.keywords.get("spacing_variable" if name == "spacing" else "variable")
    grids = [key for key, values in grid.items() if values.ndim > 1]
    if chosen not in grids and (chosen or len(grids) != 1):
        raise fault(InputError, name, f"{name} is a Dataset with the grids {grids}; choose one, as in dataset['z']")
    return grid.set_coords([key for key, values in grid.items() if not values.ndim])[chosen or grids[0]]


def axis_of(name: str, array: Any, axis: str) -> tuple[Any, bool]:
    """The coordinate along x or y, and whether it is in degrees."""
    found = []
    for key, nodes in array.coords.items():
        signs = [key, *(nodes.attrs.get(sign) for sign in ("units", "standard_name", "axis"))]
        words = {str(sign).lower() for sign in signs}
        if nodes.ndim == 1 and words & {*DEGREES[axis]} and words & {"radians", "radian", "rad"}:
            raise fault(InputError, name, f"the coordinate {key} of {name} is in radians; give degrees")
        if nodes.ndim == 1 and words & {*DEGREES[axis], *LENGTHS[axis]}:
            found.append((nodes, bool(words & {*DEGREES[axis]})))
    if not found:
        called = f"{axis} or {DEGREES[axis][0]}"
        raise fault(
            InputError,
            name,
            f"{name} has the dimensions {array.dims}, but no coordinate of one dimension called {called}",
        )
    return max(found, key=lambda candidate: candidate[0].name in array.dims)


def system_of(name: str, grid: Any, settings: Settings) -> str | None:
    array = as_data_array(name, grid, settings)
    if isinstance(array, tuple):
        return LONLAT if getattr(array[0], "units", "") in DEGREES["x"] else None
    is_lonlat = axis_of(name, array, "x")[1]
    is_known = is_lonlat or bool({"crs", "input_crs"} & settings.keywords.keys())
    mapping = array.attrs.get("grid_mapping") or array.encoding.get("grid_mapping")
    for key in [mapping, "spatial_ref", "crs"]:
        stated = array.coords[key].attrs if key in array.coords else {}
        if text := stated.get("crs_wkt") or stated.get("spatial_ref"):
            return system_text(text)
        if "grid_mapping_name" in stated and not is_known:
            import pyproj

            return system_text(pyproj.CRS.from_cf(stated))
    if "crs" in array.attrs:
        return system_text(array.attrs["crs"])
    if mapping and not is_known:
        remedy = "open its file with decode_coords='all', or give input_crs"
        raise fault(InputError, name, f"{name} lacks its grid mapping {mapping}; {remedy}")
    return LONLAT if is_lonlat else None


def unpacked(name: str, array: Any) -> Reals:
    """rioxarray leaves the missing values and the packing to its caller, and so may xarray."""
    values, stated = reals(name, array.values), array.attrs
    for sign in ("_FillValue", "missing_value"):
        if sign in stated:
            is_missing = np.isin(array.values, np.asarray(stated[sign]).astype(array.dtype))
            values = np.where(is_missing, np.nan, values)
    low, high = stated.get("valid_range", [stated.get("valid_min", -np.inf), stated.get("valid_max", np.inf)])
    # The range is of the packed values, and xarray may have unpacked those.
    undone = {} if "scale_factor" in stated or "add_offset" in stated else array.encoding
    ends = sorted(np.array([low, high]) * undone.get("scale_factor", 1) + undone.get("add_offset", 0))
    values = np.where((values < ends[0]) | (values > ends[1]), np.nan, values)
    return values * float(stated.get("scale_factor", 1)) + float(stated.get("add_offset", 0))


def parts_of(name: str, grid: Any, settings: Settings) -> tuple[Reals, Reals, Reals, dict[str, object]]:
    """Its x, its y, its values with a row for each y, and their attributes."""
    array, system = as_data_array(name, grid, settings), system_of(name, grid, settings)
    if isinstance(array, tuple):
        x, y = reals(name, array[0][:]), reals(name, array[1][:])
        # netCDF4's variables have these.
        stated = {"unit": getattr(array[2], "units", None), "positive": getattr(array[2], "positive", None)}
        return x, y, reals(name, array[2][:], len(y), len(x)), {"crs": system, **stated}
    array = array.squeeze()
    (east, is_lonlat), (north, _) = axis_of(name, array, "x"), axis_of(name, array, "y")
    if array.ndim != 2 or east.dims == north.dims:
        raise fault(
            InputError, name, f"{name} has the dimensions {array.dims}, but must have one along x and one along y"
        )
    is_depth = "depth" in array.attrs.get("standard_name", "")
    attributes = {
        "crs": system,
        "axis_unit": None if is_lonlat else east.attrs.get("units"),
        "unit": array.attrs.get("units"),
        "positive": array.attrs.get("positive", "down" if is_depth else "").lower(),
        "variable": array.name,
    }
    values = unpacked(name, array.transpose(*north.dims, *east.dims))
    return reals(name, east.values), reals(name, north.values), reals(name, values), attributes
