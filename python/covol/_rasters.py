"""Hands the library one of xarray's DataArrays, with what that states about its numbers."""

from __future__ import annotations

from typing import Any

import numpy as np

from ._arguments import Reals, reals
from ._errors import InputError, fault
from ._settings import Settings, system_text

DEGREES = {
    "x": ("lon", "longitude", "degrees_east", "degree_east"),
    "y": ("lat", "latitude", "degrees_north", "degree_north"),
}
LENGTHS = {
    "x": ("x", "easting", "projection_x_coordinate"),
    "y": ("y", "northing", "projection_y_coordinate"),
}


def only_variable(name: str, dataset: Any, chosen: str | None) -> Any:
    grids = (
        [chosen]
        if chosen in dataset
        else [key for key, values in dataset.items() if values.ndim > 1]
    )
    if len(grids) != 1:
        raise fault(
            InputError,
            name,
            f"{name} is a Dataset with the grids {grids}; choose one, as in dataset['z']",
        )
    return dataset.set_coords(
        [key for key, values in dataset.items() if not values.ndim]
    )[grids[0]]


def axis_of(name: str, array: Any, axis: str) -> tuple[Any, bool]:
    """The coordinate along x or y, and whether it is in degrees."""
    found = []
    for key, nodes in array.coords.items():
        signs = [
            key,
            *(nodes.attrs.get(sign) for sign in ("units", "standard_name", "axis")),
        ]
        words = {str(sign).lower() for sign in signs}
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


def system_of(name: str, array: Any, is_known: bool) -> str | None:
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
        raise fault(
            InputError, name, f"{name} lacks its grid mapping {mapping}; {remedy}"
        )
    return None


def unpacked(name: str, array: Any) -> Reals:
    """rioxarray leaves the missing values and the packing to its caller, and so may xarray."""
    values, stated = reals(name, array.values), array.attrs
    for sign in ("_FillValue", "missing_value"):
        if sign in stated:
            is_missing = np.isin(
                array.values, np.asarray(stated[sign]).astype(array.dtype)
            )
            values = np.where(is_missing, np.nan, values)
    return values * float(stated.get("scale_factor", 1)) + float(
        stated.get("add_offset", 0)
    )


def parts_of(
    name: str, array: Any, settings: Settings
) -> tuple[Reals, Reals, Reals, dict[str, object]]:
    """Its x, its y, its values with a row for each y, and their attributes."""
    if hasattr(array, "data_vars"):
        array = only_variable(
            name,
            array,
            settings.keywords.get(
                "spacing_variable" if name == "spacing" else "variable"
            ),
        )
    array = array.squeeze()
    (x, is_lonlat), (y, _) = axis_of(name, array, "x"), axis_of(name, array, "y")
    if array.ndim != 2 or x.dims == y.dims:
        raise fault(
            InputError,
            name,
            f"{name} has the dimensions {array.dims}, but must have one along x and one along y",
        )
    is_known = is_lonlat or bool({"crs", "input_crs"} & settings.keywords.keys())
    is_depth = "depth" in array.attrs.get("standard_name", "")
    attributes = {
        "crs": system_of(name, array, is_known) or ("EPSG:4326" if is_lonlat else None),
        "axis_unit": None if is_lonlat else x.attrs.get("units"),
        "unit": array.attrs.get("units"),
        "positive": array.attrs.get("positive", "down" if is_depth else "").lower(),
        "variable": array.name,
    }
    values = unpacked(name, array.transpose(*y.dims, *x.dims))
    return reals(name, x.values), reals(name, y.values), reals(name, values), attributes
