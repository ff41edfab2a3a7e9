"""The cells of the caller's own points."""

from __future__ import annotations

import functools
import json
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _datasets
from ._arguments import FilePath, file_path, reals, sites
from ._errors import InputError, fault
from ._inputs import Input, Shapes, read_domain
from ._keywords import Keywords
from ._library import call, new
from ._mesh_views import NOTEBOOK_WIDTH
from ._objects import Arrays, snapshot, takes
from ._polygons import Frame, Polygons
from ._settings import LONLAT, Settings
from ._shapes import crs_of, gathered

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from matplotlib.axes import Axes
    from matplotlib.collections import PolyCollection
    from typing_extensions import Unpack


class Diagram(Arrays):
    """The power diagram of weighted points, clipped to a domain. `cells["cell_areas"]` is one of its arrays."""

    _kind = "diagram"

    @takes("areas")
    def with_areas(self, areas: ArrayLike | None = None, **keywords: Unpack[Keywords]) -> Diagram:
        """The diagram whose weights give the cells these areas, or else equal ones."""
        values = np.empty(0) if areas is None else reals("areas", areas, self._shape("points")[0])
        made = Diagram._adopt(new("diagram_create_with_areas", self, len(values), values, Settings(keywords)))
        # Its points and weights say all, so it need not keep the diagrams that came before.
        own = self._recipe.keywords if self._recipe else {}
        made._recipe = functools.partial(power_diagram, made["points"], made["weights"], **own)
        return made

    def write(self, path: FilePath) -> None:
        """Writes the cells as GeoJSON."""
        call("diagram_write", self, file_path("path", path), Settings({}))

    def to_geopandas(self) -> GeoDataFrame:
        """A row for each point, with its cell, its weight and its area."""
        import geopandas

        content = json.loads(_datasets.written(self, "write", "cells.geojson", {}))
        named = content.get("crs", {}).get("properties", {}).get("name")
        return geopandas.GeoDataFrame.from_features(content, LONLAT if self._is_on_sphere() else named)

    def _is_on_sphere(self) -> bool:
        return self._shape("points")[1] == 3

    def plot(self, *, ax: Axes | None = None, values: str | ArrayLike | None = None, **style: Any) -> PolyCollection:
        """Draws the cells with matplotlib, coloured by values or by the array of that name."""
        first_rings = self["ring_offsets"][self["polygon_offsets"]]
        first_corners = self["corner_offsets"]
        rings = Polygons(self["corners"], np.diff(first_corners), Frame(self._is_on_sphere()))
        return rings.plot(ax, self[values] if isinstance(values, str) else values, style, np.diff(first_rings))

    @takes("plot")
    def draw(self, path: FilePath, **keywords: Unpack[Keywords]) -> None:
        """Writes covol's own picture of it: .png or .svg."""
        call("diagram_plot", self, file_path("path", path), Settings(keywords))

    def _repr_png_(self) -> bytes:
        return bytes(_datasets.written(self, "plot", "cells.png", {"width": NOTEBOOK_WIDTH}))

    def _describe(self) -> str:
        return f"of {self._shape('points')[0]} cells, {self._shape('empty_cells')[0]} of them empty"


def coordinates(points: Any, system: object) -> Any:
    """Those of shapely's points, or of a GeoSeries, which is put in a system if it names its own."""
    points = gathered(points)
    is_frame = hasattr(points, "get_coordinates")
    if not (is_frame or hasattr(points, "geoms")):
        return points
    import shapely

    rows = (points.to_crs(system) if points.crs else points).geometry if is_frame else shapely.get_parts(points)
    if (shapely.get_type_id(rows) != shapely.GeometryType.POINT).any() or shapely.is_empty(rows).any():
        raise fault(InputError, "points", "every row of points must be one point")
    return shapely.get_coordinates(rows)


@takes("diagram", "read")
def power_diagram(
    points: ArrayLike | Shapes, weights: ArrayLike | None = None, *, within: Input, **keywords: Unpack[Keywords]
) -> Diagram:
    """Gives each point its cell within an outline, a Domain or a box: west, east, south, north.

    A frame's column `weight` serves for the weights. Points that name a system are converted to that of `within`, if
    that is a frame; any other outline is converted to theirs."""
    frame: Any = points
    if system := crs_of(points):
        keywords["crs"] = keywords.get("crs") or crs_of(within) or system
    if weights is None and "weight" in getattr(points, "columns", []):
        weights = frame["weight"]
    settings = Settings(keywords)
    given, domain = sites(coordinates(points, keywords.get("crs")), weights), read_domain("within", within, settings)
    made = Diagram._adopt(new("diagram_create", domain, *given, 0, settings))
    made._recipe = functools.partial(
        power_diagram, made["points"], made["weights"], within=snapshot(within), **settings.keywords
    )
    return made
