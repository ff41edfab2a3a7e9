"""Hands the library shapely's geometries and GeoPandas' frames, with their system and their columns."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ._arguments import Reals, reals
from ._errors import InputError, fault
from ._settings import system_text

COLUMNS = ("role", "tag", "tags", "spacing", "depth", "height")


def gathered(value: Any) -> Any:
    """A list or an array of shapely's geometries becomes one geometry. Anything else stays as it is."""
    is_row = isinstance(value, (list, tuple)) or (isinstance(value, np.ndarray) and value.ndim == 1)
    if not (is_row and len(value) and all(isinstance(getattr(item, "geom_type", None), str) for item in value)):
        return value
    import shapely

    return shapely.GeometryCollection(list(value))


def paths_of(geometry: Any) -> Iterator[tuple[str, Any]]:
    """The kind and the coordinates of each ring, line and point."""
    if geometry is None or geometry.is_empty:
        return
    if hasattr(geometry, "geoms"):
        for part in geometry.geoms:
            yield from paths_of(part)
    elif hasattr(geometry, "exterior"):
        yield "polygon", geometry.exterior.coords
        yield from (("hole", ring.coords) for ring in geometry.interiors)
    else:
        yield "points" if geometry.geom_type == "Point" else "line", geometry.coords


def crs_of(shapes: Any) -> str | None:
    crs = getattr(shapes, "crs", None)
    return None if crs is None else system_text(crs)


def features_of(shapes: Any) -> Iterator[tuple[Any, Mapping[str, object]]]:
    if not hasattr(shapes, "geometry"):
        yield shapes, {}
        return
    keys = [key for key in getattr(shapes, "columns", []) if str(key).lower() in COLUMNS]
    columns = {key.lower(): shapes[key].to_numpy(object, na_value=None) for key in keys}
    for row, geometry in enumerate(shapes.geometry):
        yield geometry, {key: values[row] for key, values in columns.items()}


def shapes_of(name: str, shapes: Any) -> Iterator[tuple[str, Reals, dict[str, object]]]:
    """The kind, the points and the attributes of each shape."""
    for row, (geometry, columns) in enumerate(features_of(shapes)):
        for kind, points in paths_of(geometry):
            yield kind, reals(name, np.asarray(points)[:, :2]), {**columns, "feature": row}


def soundings_of(name: str, frame: Any) -> tuple[Reals, dict[str, object]]:
    """From a frame of points that have the column depth, or else a z."""
    if not hasattr(frame, "geometry") or not (frame.geom_type == "Point").all():
        raise fault(InputError, name, f"as a {name}, shapes must be a GeoDataFrame of points")
    rows = frame.get_coordinates(include_z=True).to_numpy(copy=True)
    depth = next((key for key in getattr(frame, "columns", []) if str(key).lower() == "depth"), None)
    if depth is not None:
        rows[:, 2] = reals("depth", frame[depth], len(rows))
    elif not frame.has_z.all():
        raise fault(InputError, name, f"the points of {name} need a z, or the column depth")
    return reals(name, rows), {"crs": crs_of(frame), "positive": None if depth is None else "down"}
