"""Triangles and cells as polygons on a map, for GeoPandas and matplotlib."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arguments import Reals, reals
from ._errors import wrong_type
from ._settings import LONLAT

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from matplotlib.axes import Axes
    from matplotlib.collections import PolyCollection

TURN = 360.0
AT_POLE = 1e-9


@dataclass(frozen=True)
class Frame:
    """What the coordinates of a mesh mean."""

    is_sphere: bool = False
    crs: str | None = None
    periods: tuple[float, ...] = (0.0, 0.0)
    middle: float = 0.0
    """The longitude round which a map of it is drawn."""


def lonlats(points: Reals) -> Reals:
    x, y, z = points.T
    lon, lat = np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))
    return np.column_stack([np.degrees(lon), np.degrees(lat)])


class Polygons:
    """One ring for each element. Each stays whole across the date line and the seams of a periodic box."""

    def __init__(self, corners: Reals, counts: NDArray[Any], frame: Frame) -> None:
        self.frame, self.counts = frame, counts.copy()
        self.corners = lonlats(corners) if frame.is_sphere else corners[:, :2].copy()
        if frame.is_sphere:
            self.open_corners_at_poles()
        firsts = np.repeat(np.cumsum(self.counts) - self.counts, self.counts)
        for axis, period in enumerate((TURN, 0.0) if frame.is_sphere else frame.periods):
            if period:
                shift = np.unwrap(self.corners[:, axis], period=period) - self.corners[:, axis]
                self.corners[:, axis] += period * np.round((shift - shift[firsts]) / period)
        if frame.is_sphere:
            self.close_at_poles(np.cumsum(self.counts))
            rings = self.rings()
            means = np.bincount(rings, self.corners[:, 0])[rings] / self.counts[rings]
            self.corners[:, 0] -= TURN * np.round((means - frame.middle) / TURN)

    def rings(self) -> NDArray[Any]:
        """The ring that each corner is in."""
        return np.repeat(np.arange(len(self.counts)), self.counts)

    def open_corners_at_poles(self) -> None:
        """On a map, a corner at a pole is a side from one neighbour's longitude to the other's."""
        rings, starts = self.rings(), np.cumsum(self.counts) - self.counts
        for corner in np.flatnonzero(abs(self.corners[:, 1]) > 90 - AT_POLE)[::-1]:
            ring = rings[corner]
            before, after = starts[ring] + (corner - starts[ring] + np.array([-1, 1])) % self.counts[ring]
            self.corners[corner, 0], lon = self.corners[[after, before], 0]
            self.corners = np.insert(self.corners, corner, (lon, self.corners[corner, 1]), axis=0)
            self.counts[ring] += 1

    def close_at_poles(self, ends: NDArray[Any]) -> None:
        """A ring round a pole ends a turn from its start, and so is closed along the edge of the map."""
        present = np.flatnonzero(self.counts)
        gaps = self.corners[ends[present] - 1, 0] - self.corners[(ends - self.counts)[present], 0]
        for ring, gap in list(zip(present[abs(gaps) > TURN / 2], gaps[abs(gaps) > TURN / 2]))[::-1]:
            lon, lat = self.corners[ends[ring] - self.counts[ring]]
            beyond, pole = lon + np.copysign(TURN, gap), np.copysign(90, lat)
            self.corners = np.insert(self.corners, ends[ring], [(beyond, lat), (beyond, pole), (lon, pole)], axis=0)
            self.counts[ring] += 3

    def to_geopandas(self, columns: Mapping[str, NDArray[Any]]) -> GeoDataFrame:
        import geopandas
        import shapely

        rings = np.full(len(self.counts), None, object)
        shapely.linearrings(self.corners, indices=self.rings(), out=rings)
        crs = LONLAT if self.frame.is_sphere else self.frame.crs
        return geopandas.GeoDataFrame(columns, geometry=shapely.polygons(rings), crs=crs)

    def plot(
        self,
        ax: Axes | None,
        values: ArrayLike | None,
        style: Mapping[str, Any],
        ring_counts: NDArray[Any] | None = None,
    ) -> PolyCollection:
        """An element has one ring, or else as many as `ring_counts` says, with its holes clockwise."""
        from matplotlib import cbook, pyplot
        from matplotlib.collections import PolyCollection
        from matplotlib.path import Path

        ax = pyplot.gca() if ax is None else ax
        if not hasattr(ax, "add_collection"):
            raise wrong_type("ax", ax, "matplotlib's Axes")
        usual: dict[str, Any] = {"edgecolor": "black", "linewidth": 0.2}
        if values is None:
            usual["facecolor"] = "none"
        else:
            usual["array"] = reals(
                "values", np.asanyarray(values) * 1, len(self.counts if ring_counts is None else ring_counts)
            )
        style = {"clim": (style.get("vmin"), style.get("vmax")), **style}
        style = {name: value for name, value in style.items() if name not in ("vmin", "vmax")}
        rings = np.split(self.corners, np.cumsum(self.counts)[:-1])
        drawn = PolyCollection(rings, **usual | cbook.normalize_kwargs(dict(style), PolyCollection))
        if ring_counts is not None:
            paths, ends = drawn.get_paths(), np.cumsum(ring_counts)
            joined: list[Any] = [
                Path.make_compound_path(*paths[start:end]) for start, end in zip(ends - ring_counts, ends)
            ]
            drawn.set_verts_and_codes([path.vertices for path in joined], [path.codes for path in joined])
        ax.add_collection(drawn)
        ax.autoscale_view()
        ax.set_aspect("equal")
        return drawn
