"""Carries values between meshes or grids."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Reals, reals, whole
from ._errors import InputError, fault
from ._grid import Grid
from ._keywords import Keywords
from ._library import call, new
from ._mesh import Mesh
from ._objects import Arrays, takes
from ._settings import Settings

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Remap(Arrays):
    """Carries values from one mesh or grid to another. Values have a row for each element, and any further axes."""

    _kind = "remap"

    @takes("remap")
    def __init__(self, source: Mesh | Grid, target: Mesh | Grid, **keywords: Unpack[Keywords]) -> None:
        """Between two meshes or two whole grids. It is conservative unless `remap` says otherwise."""
        kind, between = (Mesh, "meshes") if isinstance(source, Mesh) else (Grid, "grids")
        ends = kind._checked("source", source), kind._checked("target", target)
        self._handle = new(f"remap_create_for_{between}", *ends, Settings(keywords))
        rows = (
            {"cells": "points", "triangles": "triangles"} if kind is Mesh else {"cells": "areaCell", "edges": "dcEdge"}
        )
        self._counts = {elements: source._shape(name)[0] for elements, name in rows.items()}
        self._threads = {"threads": keywords.get("threads")}

    def _carried(self, elements: str, values: ArrayLike) -> Reals:
        old = reals("values", values)
        if elements in self._counts and old.shape[:1] != (self._counts[elements],):
            wanted = f"its first axis must be the {self._counts[elements]} {elements}"
            raise fault(InputError, "values", f"values has shape {old.shape}, but {wanted}")
        layers = whole("the number of layers", math.prod(old.shape[1:]))
        found = np.empty((self._shape(f"kept_{elements}")[0], *old.shape[1:]))
        call("remap_apply", self, elements, layers, old.size, old, Settings(self._threads), found.size, found)
        return found

    def cells(self, values: ArrayLike) -> Reals:
        """Values on the cells, which for a mesh are its vertices."""
        return self._carried("cells", values)

    def triangles(self, values: ArrayLike) -> Reals:
        """Values on the triangles of a mesh."""
        return self._carried("triangles", values)

    def edges(self, normal_velocity: ArrayLike) -> Reals:
        """Normal velocities on the edges of a grid. Their new divergence is the remapped old one."""
        return self._carried("edges", normal_velocity)

    def _describe(self) -> str:
        kept = self["kept_cells"]
        return f"onto {len(kept)} cells, {np.count_nonzero(kept >= 0)} of them unchanged"
