"""The class Mesh, and the calls that make one mesh from another."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _jobs
from ._arguments import FilePath, byte_array, file_path, ints, reals, sites, word
from ._inputs import Input, Inputs, SpacingInputs
from ._keywords import Keywords
from ._library import call, new
from ._mesh_views import MeshViews
from ._objects import takes
from ._settings import Settings, names_for

if TYPE_CHECKING:
    from typing_extensions import Unpack

DELIVERY = ("write", "grid", "check", "plot")
"""The kinds of call for which a mesh remembers its keywords."""


def derived(command: str, mesh: Mesh | FilePath, inputs: Mapping[str, Any], keywords: Mapping[str, Any]) -> Mesh:
    settings = Settings(mesh._with(keywords, *DELIVERY) if isinstance(mesh, Mesh) else keywords)
    return Mesh._made(_jobs.run(command, {"mesh": mesh, **inputs}, settings), settings)


class Mesh(MeshViews):
    """A regular triangulation of weighted points, and with it their power diagram. `mesh["points"]` is one of its arrays.

    It remembers the keywords of its making that bear on writing, checking and drawing it, such as `model`.
    """

    @takes("create", "read", *DELIVERY)
    def __init__(
        self,
        points: ArrayLike,
        triangles: ArrayLike,
        weights: ArrayLike | None = None,
        *,
        triangle_tags: ArrayLike | None = None,
        constraints: ArrayLike | None = None,
        constraint_tags: ArrayLike | None = None,
        **keywords: Unpack[Keywords],
    ) -> None:
        """A mesh from arrays, whose edges are flipped until it is regular."""
        settings, corners = Settings(keywords), ints("triangles", triangles, None, 3)
        pairs = np.empty((0, 2), np.int32) if constraints is None else ints("constraints", constraints, None, 2)
        tags = None if triangle_tags is None else ints("triangle_tags", triangle_tags, len(corners))
        pair_tags = None if constraint_tags is None else ints("constraint_tags", constraint_tags, len(pairs))
        handle = new(
            "mesh_create",
            *sites(points, weights),
            len(corners),
            corners,
            tags,
            len(pairs),
            pairs,
            pair_tags,
            0,
            settings,
        )
        vars(self).update(vars(Mesh._made(handle, settings)))

    @staticmethod
    def _made(handle: Any, settings: Settings) -> Mesh:
        made, lasting = Mesh._adopt(handle), names_for(*DELIVERY)
        made._keywords = {name: value for name, value in settings.keywords.items() if name in lasting}
        return made

    @staticmethod
    def from_bytes(data: bytes) -> Mesh:
        """The mesh that `to_bytes` gave these bytes for. Damaged ones are refused."""
        array = byte_array("data", data)
        return Mesh._adopt(new("mesh_unpack", len(array), array, Settings({})))

    def __reduce__(self) -> tuple[Any, ...]:
        return Mesh.from_bytes, (self.to_bytes(),), {"_keywords": self._keywords}

    @takes("optimise", "read", "bathymetry", "depths", "remap", *DELIVERY)
    def optimise(
        self: Mesh | FilePath,
        *,
        spacing: SpacingInputs | None = None,
        bathymetry: Inputs | None = None,
        within: Input | None = None,
        output: FilePath | None = None,
        plot: FilePath | None = None,
        report: FilePath | None = None,
        map: FilePath | None = None,
        **keywords: Unpack[Keywords],
    ) -> Mesh:
        """Does what `covol optimise` does. `within` is an outline, a box, or a boolean for each vertex."""
        inputs = {"spacing": spacing, "bathymetry": bathymetry, "within": within}
        return derived(
            "optimise", self, inputs | {"output": output, "plot": plot, "report": report, "map": map}, keywords
        )

    @takes("optimise", "read", "bathymetry", "depths", "remap", *DELIVERY)
    def refine(
        self: Mesh | FilePath,
        spacing: SpacingInputs,
        *,
        within: Input | None = None,
        outline: Input | None = None,
        bathymetry: Inputs | None = None,
        output: FilePath | None = None,
        plot: FilePath | None = None,
        report: FilePath | None = None,
        map: FilePath | None = None,
        **keywords: Unpack[Keywords],
    ) -> Mesh:
        """Does what `covol refine` does: makes it finer where the spacing asks for that, and keeps the rest bit for bit."""
        inputs = {"spacing": spacing, "within": within, "outline": outline, "bathymetry": bathymetry}
        return derived(
            "refine", self, inputs | {"output": output, "plot": plot, "report": report, "map": map}, keywords
        )

    @takes("cut", "read", *DELIVERY)
    def cut(
        self: Mesh | FilePath,
        within: Input,
        *,
        output: FilePath | None = None,
        plot: FilePath | None = None,
        report: FilePath | None = None,
        map: FilePath | None = None,
        **keywords: Unpack[Keywords],
    ) -> Mesh:
        """Does what `covol cut` does: keeps the triangles that have a corner within a region."""
        return derived(
            "cut", self, {"within": within, "output": output, "plot": plot, "report": report, "map": map}, keywords
        )

    @takes("read", "bathymetry", "depths", *DELIVERY)
    def convert(
        self: Mesh | FilePath,
        *,
        bathymetry: Inputs | None = None,
        land: Inputs | None = None,
        lines: Inputs | None = None,
        output: FilePath | None = None,
        **keywords: Unpack[Keywords],
    ) -> Mesh:
        """Does what `covol convert` does: gives it depths from a bathymetry, marks its land, and writes it."""
        return derived(
            "convert", self, {"bathymetry": bathymetry, "land": land, "lines": lines, "output": output}, keywords
        )

    def _changed(self, verb: str, *arguments: Any) -> Mesh:
        copy = Mesh._adopt(new("mesh_copy", self))
        copy._keywords = self._keywords
        call(f"mesh_set_{verb}", copy, *arguments)
        return copy

    def with_depths(self, depths: ArrayLike) -> Mesh:
        """A copy with a depth for each vertex, in metres and positive down."""
        values = reals("depths", depths, None)
        return self._changed("depths", len(values), values)

    @takes("weights")
    def with_weights(self, weights: ArrayLike, **keywords: Unpack[Keywords]) -> Mesh:
        """A copy with a new weight for each vertex."""
        values = reals("weights", weights, None)
        return self._changed("weights", len(values), values, 0, Settings(keywords))

    def with_vertex_tags(self, tags: ArrayLike) -> Mesh:
        """A copy with a tag for each vertex."""
        values = ints("tags", tags, None)
        return self._changed("vertex_tags", len(values), values)

    def with_pinned(self, vertices: ArrayLike) -> Mesh:
        """A copy in which the optimiser keeps the vertices with these indices in place."""
        values = ints("vertices", vertices, None)
        return self._changed("pinned", len(values), values, 0)

    def with_field(self, name: str, values: ArrayLike, elements: Literal["vertices", "triangles"] = "vertices") -> Mesh:
        """A copy with a field, which optimising, refining and cutting carry along."""
        field = reals("values", values, None)
        return self._changed("field", word("name", name), word("elements", elements), len(field), field)

    @takes("remap", "read")
    def remap_file(self, to: Mesh, values: FilePath, output: FilePath, **keywords: Unpack[Keywords]) -> None:
        """Rewrites a fort.13, a property gr3 or an MPAS file of fields for another mesh."""
        paths = file_path("values", values), file_path("output", output)
        call("mesh_remap_file", self, Mesh._checked("to", to), *paths, Settings(keywords))
