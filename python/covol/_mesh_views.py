"""The half of the class Mesh that reads from it, and hands it to other packages."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _datasets
from ._arguments import FilePath, Ints, Reals, depth_of, file_path, flags, reals
from ._errors import InputError, fault
from ._grid import Grid
from ._inputs import Input, SpacingInputs, read_domain, share_system
from ._keywords import Keywords
from ._library import bytes_of, call, new, text_of
from ._objects import Arrays, takes
from ._polygons import Frame, Polygons
from ._quality import Checklist, Report
from ._settings import LONLAT, Settings, names_for, system_text
from ._spacing import read_spacing

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from matplotlib.axes import Axes
    from matplotlib.collections import PolyCollection
    from typing_extensions import Unpack
    from uxarray import UxDataset
    from xarray import Dataset
    from xugrid import UgridDataset

NOTEBOOK_WIDTH = 800
COLUMNS = {
    "triangles": ["triangle_areas", "triangle_tags", "qt", "qd"],
    "cells": ["cell_areas", "vertex_tags", "weights", "depths"],
}


class Locations(NamedTuple):
    triangles: Ints
    """The triangle that holds each point, or -1."""
    shares: Reals
    """The weights of that triangle's three corners."""
    cells: Ints
    """The vertex whose cell holds the point, or -1."""


class MeshViews(Arrays):
    _kind = "mesh"
    _keywords: Mapping[str, Any] = {}
    """Those of its making that bear on what is done with it later."""

    def _with(self, keywords: Mapping[str, Any], *kinds: str) -> dict[str, Any]:
        """Some keywords, over those that it remembers for these kinds of call."""
        known = names_for(*kinds)
        return {name: value for name, value in self._keywords.items() if name in known} | dict(keywords)

    def _all_names(self) -> list[str]:
        return super()._all_names() + self._names("fields")

    @property
    def crs(self) -> str | None:
        """Its coordinate system, if that is known."""
        return text_of("mesh_get_crs", self) or None

    @property
    def region(self) -> Reals:
        """Its west, east, south and north, in degrees if it has them."""
        found = np.empty(4)
        call("mesh_get_region", self, found)
        return found

    def validate(self) -> None:
        """Raises an error unless, in exact arithmetic, it is a valid regular triangulation."""
        call("mesh_check", self)

    def locate(self, points: ArrayLike) -> Locations:
        """The triangle, the shares of its corners and the cell at each point. On a sphere, points are degrees."""
        rows = reals("points", points, None, 2)
        found = Locations(np.empty(len(rows), np.int32), np.empty((len(rows), 3)), np.empty(len(rows), np.int32))
        call("mesh_locate", self, len(rows), rows, 0, *found)
        return found

    def _mapped(self, verb: str, rows: Reals) -> Reals:
        found = np.empty_like(rows)
        call(verb, self, len(rows), rows, found)
        return found

    def to_lonlat(self, points: ArrayLike) -> Reals:
        """Points of its plane, in degrees."""
        return self._mapped("mesh_to_lonlat", reals("points", points, None, 2))

    def to_plane(self, lonlats: ArrayLike) -> Reals:
        """The reverse of `to_lonlat`."""
        return self._mapped("mesh_to_plane", reals("lonlats", lonlats, None, 2))

    @takes("read")
    def within(self, region: Input, **keywords: Unpack[Keywords]) -> NDArray[np.bool_]:
        """Whether each vertex is in an outline, or in a box: west, east, south, north."""
        settings, found = (Settings(keywords), np.empty(self._shape("points")[0], np.int32))
        if depth_of(region) == 1:
            call("mesh_get_within_box", self, reals("region", region, 4), settings, len(found), found)
        else:
            share_system({"mesh": self}, settings)
            call("mesh_get_within", self, read_domain("within", region, settings), settings, len(found), found)
        return found.astype(bool)

    @takes("read")
    def relative_lengths(self, spacing: SpacingInputs, **keywords: Unpack[Keywords]) -> Reals:
        """Each edge's length over the spacing at its midpoint."""
        settings, found = Settings(keywords), np.empty(self._shape("edges")[0])
        call("mesh_get_relative_lengths", self, read_spacing(spacing, settings), len(found), found)
        return found

    @takes("optimise", "read")
    def report(
        self, spacing: SpacingInputs | None = None, before: Report | None = None, **keywords: Unpack[Keywords]
    ) -> Report:
        """Its quality, beside an earlier report if one is given. The figures on hr need a spacing."""
        settings = Settings(keywords)
        made = Report._adopt(new("report_create_with", self, read_spacing(spacing, settings), settings))
        made._mesh = self
        if before is not None:
            call("report_set_before", made, Report._checked("before", before))
        return made

    @takes("check")
    def check(self, **keywords: Unpack[Keywords]) -> Checklist:
        """Holds it against the requirements of `model`."""
        return Checklist._adopt(new("checklist_create", self, Settings(self._with(keywords, "check"))))

    @takes("grid")
    def grid(self, without: ArrayLike | None = None, **keywords: Unpack[Keywords]) -> Grid:
        """The grid that a model steps on, less the cells of the vertices that `without` marks."""
        mask = np.empty(0, np.int32) if without is None else flags("without", without, self._shape("points")[0])
        settings = Settings(self._with(keywords, "grid"))
        made = Grid._adopt(new("grid_create", self, len(mask), mask, settings))
        system = settings.keywords.get("output_crs")
        is_sphere = bool(made["zVertex"].any())
        made._frame = Frame(is_sphere, system_text(system)) if system not in (None, "auto") else self._frame()
        made._keywords = {name: self._keywords.get(name) for name in ("graph", "parts")} | {
            "model": settings.keywords.get("model")
        }
        return made

    @takes("write")
    def write(self, path: FilePath, **keywords: Unpack[Keywords]) -> None:
        """Writes it in the format that `format`, `model` or the path's ending names."""
        call("mesh_write", self, file_path("path", path), Settings(self._with(keywords, "write")))

    def to_bytes(self) -> bytes:
        """All of it as bytes, which are the same on every machine."""
        return bytes_of("mesh_pack", self, Settings({}))

    @takes("write")
    def to_xarray(self, **keywords: Unpack[Keywords]) -> Dataset:
        """What its MPAS file holds, with indices from 1."""
        return _datasets.to_xarray(self, "mpas", self._with(keywords, "write"))

    @takes("write")
    def to_xugrid(self, **keywords: Unpack[Keywords]) -> UgridDataset:
        """The triangles as the faces of a UGRID mesh, with the depths and the fields."""
        return _datasets.to_xugrid(self, "ugrid_triangles", self._with(keywords, "write"))

    @takes("write")
    def to_uxarray(self, **keywords: Unpack[Keywords]) -> UxDataset:
        """The same for uxarray, which needs longitudes and latitudes."""
        in_degrees = {"output_crs": None if self._frame().is_sphere else LONLAT}
        return _datasets.to_uxarray(self, "ugrid_triangles", self._with(keywords, "write") | in_degrees)

    def _frame(self) -> Frame:
        middle = float(self.region[:2].mean())
        return Frame(bool(self["radius"][0]), self.crs, tuple(self["periods"]), middle)

    def _system(self) -> str | None:
        return self.crs or (LONLAT if self["radius"][0] else None)

    def _polygons(self, elements: str) -> Polygons:
        if elements == "cells":
            return Polygons(self["cell_points"], np.diff(self["cell_offsets"]), self._frame())
        if elements != "triangles":
            raise fault(InputError, "elements", f"elements is {elements!r}; it must be triangles or cells")
        corners = self["triangles"]
        return Polygons(self["points"][corners.ravel()], np.full(len(corners), 3), self._frame())

    def to_geopandas(self, elements: Literal["triangles", "cells"] = "triangles") -> GeoDataFrame:
        """A row for each triangle or each cell, with its polygon, its area, its tag and its fields."""
        polygons = self._polygons(elements)
        names = [
            name for name in COLUMNS[elements] + self._names("fields") if self._shape(name)[0] == len(polygons.counts)
        ]
        return polygons.to_geopandas({name: self[name] for name in names})

    def plot(
        self,
        *,
        ax: Axes | None = None,
        values: str | ArrayLike | None = None,
        elements: Literal["triangles", "cells"] | None = None,
        **style: Any,
    ) -> PolyCollection:
        """Draws the triangles or the cells with matplotlib, coloured by values or by the array of that name."""
        colours = self[values] if isinstance(values, str) else values
        is_on_cells = colours is not None and np.shape(colours)[:1] == self._shape("points")[:1]
        return self._polygons(elements or ("cells" if is_on_cells else "triangles")).plot(ax, colours, style)

    @takes("plot")
    def draw(self, path: FilePath, **keywords: Unpack[Keywords]) -> None:
        """Writes covol's own picture of it: .png, .svg, or .vtu for ParaView."""
        call("mesh_plot", self, file_path("path", path), Settings(self._with(keywords, "plot")))

    def _repr_png_(self) -> bytes:
        return bytes(_datasets.written(self, "plot", "mesh.png", {"width": NOTEBOOK_WIDTH} | self._with({}, "plot")))

    def _describe(self) -> str:
        radius = self["radius"][0]
        place = f"on a sphere of radius {radius:.10g}" if radius else f"in {self.crs or 'a plane'}"
        return f"of {self._shape('points')[0]} vertices and {self._shape('triangles')[0]} triangles {place}"
