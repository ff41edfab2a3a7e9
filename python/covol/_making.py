"""The calls that make a mesh from something else."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from numpy.typing import ArrayLike

from . import _jobs
from ._arguments import FilePath, file_path, real, sites, whole
from ._inputs import Input, Inputs, SpacingInputs
from ._keywords import Keywords
from ._library import new
from ._mesh import DELIVERY, Mesh
from ._objects import takes
from ._settings import Settings
from ._spacing import Spacing

if TYPE_CHECKING:
    from typing_extensions import Unpack


@takes("mesh", "read", "bathymetry", "depths", *DELIVERY)
def mesh(
    *,
    outline: Input | None = None,
    bathymetry: Inputs | None = None,
    spacing: SpacingInputs | None = None,
    region: ArrayLike | None = None,
    land: Inputs | None = None,
    lines: Inputs | None = None,
    passage: ArrayLike | None = None,
    sphere: float | str | None = None,
    box: ArrayLike | None = None,
    periodic: Literal["x", "y", "xy"] | None = None,
    output: FilePath | None = None,
    plot: FilePath | None = None,
    report: FilePath | None = None,
    changes: FilePath | None = None,
    **keywords: Unpack[Keywords],
) -> Mesh:
    """Does what `covol mesh` does: cleans a coast, meshes the sea and optimises the mesh.

    Parameters
    ----------
    outline
        The sea: a path, a shapely geometry, a GeoDataFrame, one or more rings of x and y, a Domain or a Mesh.
    bathymetry
        Elevation, for the spacing, the depths and, without an outline, the coast: a path, a DataArray,
        the tuple (x, y, z) of a grid, rows of x, y and z, or a Mesh. It may be a list of those.
    spacing
        The wanted edge length: a length, a path, a function of arrays x and y, a DataArray, the tuple
        (x, y, values) of a grid, or a GeoDataFrame with the column spacing. Of a list, the least holds.
    region
        The box to mesh: west, east, south, north.
    land, lines
        Polygons to take out of the sea, and features with the column role. Each may be a list.
    passage
        One or more paths to keep open.
    sphere, box, periodic
        The radius of a whole sphere, or the width and height of a box and the axes along which it repeats.
    output, plot, report, changes
        Files to write: the mesh, a picture, the report, and what cleaning did to the coast.
    """
    settings = Settings(keywords)
    inputs = {
        "outline": outline,
        "bathymetry": bathymetry,
        "spacing": spacing,
        "region": region,
        "land": land,
        "lines": lines,
        "passage": passage,
        "sphere": sphere,
        "box": box,
        "periodic": periodic,
        "output": output,
        "plot": plot,
        "report": report,
        "changes": changes,
    }
    return Mesh._made(_jobs.run("mesh", inputs, settings), settings)


@takes("read", *DELIVERY)
def read(path: FilePath, **keywords: Unpack[Keywords]) -> Mesh:
    """Reads a mesh in any format, which is recognised by its content."""
    settings = Settings(keywords)
    return Mesh._made(new("mesh_read", file_path("path", path), settings), settings)


@takes("create", "read", *DELIVERY)
def triangulate(points: ArrayLike, weights: ArrayLike | None = None, **keywords: Unpack[Keywords]) -> Mesh:
    """The regular triangulation of points in a plane or on a sphere."""
    settings = Settings(keywords)
    return Mesh._made(new("mesh_triangulate", *sites(points, weights), 0, settings), settings)


@takes(*DELIVERY)
def icosahedron(sphere: float, divisions: int, **keywords: Unpack[Keywords]) -> Mesh:
    """An icosahedron on a sphere of this radius, with each side divided into equal parts."""
    settings = Settings(keywords)
    return Mesh._made(
        new("mesh_create_icosahedron", real("sphere", sphere), whole("divisions", divisions), settings), settings
    )


@takes("all")
def run_jigsaw(path: FilePath, **keywords: Unpack[Keywords]) -> Mesh:
    """Does what the jigsaw program does with a .jig file."""
    settings = Settings(keywords)
    return Mesh._made(new("mesh_run_jigsaw", file_path("path", path), settings), settings)


@takes("optimise")
def run_marche(path: FilePath, **keywords: Unpack[Keywords]) -> Spacing:
    """Does what JIGSAW's marche does with a .jig file."""
    return Spacing._adopt(new("spacing_run_marche", file_path("path", path), Settings(keywords)))
