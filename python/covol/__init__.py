"""Orthogonal primal-dual grids for unstructured ocean models.

Keywords are the program's flags, and an input is a path or an object in memory.
Indices count from 0, and -1 is none. No object changes once it is made.
"""

from . import _library
from ._diagram import Diagram, power_diagram
from ._domain import Domain
from ._errors import CovolWarning, Error, FileError, InputError, KeywordError, OutOfMemoryError, UnknownNameError
from ._grid import Grid, Parts
from ._keywords import Keywords
from ._making import icosahedron, mesh, read, run_jigsaw, run_marche, triangulate
from ._mesh import Mesh
from ._program import jigsaw_folder
from ._quality import Checklist, Report
from ._remap import Remap
from ._settings import defaults
from ._spacing import Spacing

__version__: str = _library.decoded(_library.lib.covol_version())

# As functions, these take the path of a mesh too.
optimise = Mesh.optimise
refine = Mesh.refine
cut = Mesh.cut
convert = Mesh.convert

__all__ = [
    "Checklist",
    "CovolWarning",
    "Diagram",
    "Domain",
    "Error",
    "FileError",
    "Grid",
    "InputError",
    "KeywordError",
    "Keywords",
    "Mesh",
    "OutOfMemoryError",
    "Parts",
    "Remap",
    "Report",
    "Spacing",
    "UnknownNameError",
    "convert",
    "cut",
    "defaults",
    "icosahedron",
    "jigsaw_folder",
    "mesh",
    "optimise",
    "power_diagram",
    "read",
    "refine",
    "run_jigsaw",
    "run_marche",
    "triangulate",
]
