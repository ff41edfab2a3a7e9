"""A mesh as a model steps on it, whole or in parts."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _datasets
from ._arguments import FilePath, Ints, byte_array, file_path, ints, whole
from ._errors import InputError, fault
from ._keywords import Keywords
from ._library import bytes_of, call, new
from ._objects import Arrays, Owner, takes
from ._polygons import Frame, Polygons
from ._settings import LONLAT, Settings

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from matplotlib.axes import Axes
    from matplotlib.collections import PolyCollection
    from typing_extensions import Unpack
    from uxarray import UxDataset
    from xarray import Dataset
    from xugrid import UgridDataset


class Grid(Arrays):
    """Cells, edges and vertices in MPAS's conventions. `grid["areaCell"]` is one of its arrays."""

    _kind = "grid"
    _frame: Frame | None = None
    _keywords: Mapping[str, Any] = {}
    """Those of its mesh and its making that bear on writing it."""

    @property
    def sizes(self) -> dict[str, int]:
        """Sizes such as nCells and maxEdges."""
        names = self._names("sizes")
        found = np.zeros((len(names), 1), np.int64)
        for name, size in zip(names, found):
            call("grid_get_size", self, name, size)
        return dict(zip(names, found[:, 0].tolist()))

    @takes(besides=("threads",))
    def partition(self, count: int, weights: ArrayLike | None = None, **keywords: Unpack[Keywords]) -> Ints:
        """Which of `count` parts each cell is in. They are shared out evenly, or by weights such as numbers of layers."""
        owners = np.empty(self.sizes["nCells"], np.int32)
        loads = np.empty(0, np.int32) if weights is None else ints("weights", weights, len(owners))
        call(
            "grid_get_partition_with",
            self,
            whole("count", count),
            len(loads),
            loads,
            0,
            Settings(keywords),
            len(owners),
            owners,
        )
        return owners

    def read_partition(self, path: FilePath) -> Ints:
        """The part of each cell, from a file such as graph.info.part.128."""
        owners = np.empty(self.sizes["nCells"], np.int32)
        call("grid_read_partition", self, file_path("path", path), Settings({}), len(owners), owners)
        return owners

    @takes()
    def parts(self, owners: ArrayLike, halo: int) -> Parts:
        """The grid of each owner's cells, with `halo` layers round them."""
        cells = ints("owners", owners, self.sizes["nCells"])
        made = Parts._adopt(new("parts_create", self, len(cells), cells, whole("halo", halo), 0, Settings({})))
        made._frame = self._frame
        return made

    def to_bytes(self) -> bytes:
        """A part as bytes, which are the same on every machine."""
        return bytes_of("grid_pack", self)

    @staticmethod
    def from_bytes(data: bytes) -> Grid:
        """The part that `to_bytes` gave these bytes for. Damaged ones are refused."""
        array = byte_array("data", data)
        return Grid._adopt(new("grid_unpack", len(array), array, Settings({})))

    def __reduce__(self) -> tuple[Any, ...]:
        return super().__reduce__() if self._recipe else (Grid.from_bytes, (self.to_bytes(),), {"_frame": self._frame})

    @takes("write")
    def write(self, path: FilePath, **keywords: Unpack[Keywords]) -> None:
        """Writes the cells as MPAS NetCDF with its graph, or in another `format` of cells."""
        call("grid_write", self, file_path("path", path), Settings({**self._keywords, **keywords}))

    def to_xarray(self) -> Dataset:
        """What the MPAS file holds, with indices from 1."""
        return _datasets.to_xarray(self, "mpas", self._keywords)

    def to_xugrid(self) -> UgridDataset:
        """The cells as the faces of a UGRID mesh."""
        return _datasets.to_xugrid(self, "ugrid_cells", self._keywords)

    def to_uxarray(self) -> UxDataset:
        """The same for uxarray, which needs longitudes and latitudes."""
        grid = self._recipe(output_crs=LONLAT) if self._recipe and not self._own_frame().is_sphere else self
        return _datasets.to_uxarray(grid, "ugrid_cells", self._keywords)

    def _own_frame(self) -> Frame:
        return self._frame or Frame(is_sphere=bool(self["zVertex"].any()))

    def _polygons(self) -> Polygons:
        sites, crossings, corners = (
            np.column_stack([self[axis + kind] for axis in "xyz"]) for kind in ("Cell", "Edge", "Vertex")
        )
        counts, edges = self["nEdgesOnCell"], self["edgesOnCell"]
        cell, slot = np.nonzero(np.arange(edges.shape[1]) < counts[:, None])
        vertex = self["verticesOnCell"][cell, slot]
        # A closed cell has no vertex where the rim passes, from one crossing through its site to the next.
        on_rim = vertex < 0
        first = np.where(on_rim[:, None], crossings[edges[cell, slot]], corners[vertex])
        points = np.stack([first, sites[cell], crossings[edges[cell, (slot + 1) % counts[cell]]]], axis=1)
        is_used = np.column_stack([np.ones_like(on_rim), on_rim, on_rim])
        if not self._frame and (np.linalg.norm(first - sites[cell], axis=1) > self["dcEdge"].max()).any():
            raise fault(InputError, "data", "a part's bytes lack the periods of its box; pickle the part to draw it")
        lengths = counts + 2 * np.bincount(cell[on_rim], minlength=len(counts))
        return Polygons(points[is_used], lengths, self._own_frame())

    def to_geopandas(self) -> GeoDataFrame:
        """A row for each cell, with its polygon, its area, and its depth if it has one."""
        columns = {name: self[name] for name in ("areaCell", "bottomDepth") if name in self}
        return self._polygons().to_geopandas(columns)

    def plot(self, *, ax: Axes | None = None, values: str | ArrayLike | None = None, **style: Any) -> PolyCollection:
        """Draws the cells with matplotlib, coloured by values or by the array of that name."""
        return self._polygons().plot(ax, self[values] if isinstance(values, str) else values, style)

    def _describe(self) -> str:
        return "of {nCells} cells, {nEdges} edges and {nVertices} vertices".format(**self.sizes)


class Parts(Owner):
    """The parts of a grid, in a sequence. Each is made when it is asked for."""

    _kind = "parts"
    _frame: Frame | None = None

    def __len__(self) -> int:
        count = np.zeros(1, np.int64)
        call("parts_get_count", self, count)
        return int(count[0])

    def __getitem__(self, part: int) -> Grid:
        number = range(len(self))[whole("part", part)]
        made = Grid._adopt(new("grid_create_from_parts", self, number, Settings({})))
        made._frame = self._frame
        return made

    def __iter__(self) -> Iterator[Grid]:
        return (self[part] for part in range(len(self)))

    def _describe(self) -> str:
        return f"of {len(self)} grids"
