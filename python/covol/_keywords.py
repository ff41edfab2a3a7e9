"""The options as keywords. The marked part is generated from their table."""

# fmt: off

from collections.abc import Callable
from typing import Any, Literal, TypedDict


class Keywords(TypedDict, total=False):
    """Every keyword that is an option. None stands for the default."""

    progress: bool | Callable[[str, float], object] | None
    # generated
    model: Literal["none", "mpas", "adcirc", "schism", "dflowfm", "compas", "suntans", "mpas_atmosphere", "omega"] | None
    mode: Literal["coupled", "primal", "dual"] | None
    method: Literal["energy", "ascent"] | None
    boundary: Literal["slide", "fixed"] | None
    open_boundary: Literal["slide", "fixed"] | None
    boundary_tolerance: float | None
    corner_angle: float | None
    split: bool | None
    merge: bool | None
    flip: bool | None
    move_sites: bool | None
    h_min: float | str | None
    h_max: float | str | None
    gradient: float | str | None
    spacing_cover: Literal["whole", "any"] | None
    beta: float | str | None
    h_land: float | str | None
    cells_per_slope: float | str | None
    time_step: float | str | None
    h_coast: float | str | None
    cells_across: float | str | None
    spacing_variable: Any
    sea_level: float | str | None
    floodplain: float | str | None
    variable: Any
    depth_min: float | str | None
    pieces: Literal["auto", "all", "largest"] | None
    small_features: Literal["auto", "keep", "drop"] | None
    coordinates: Literal["auto", "plane", "lonlat"] | None
    crs: Any
    input_crs: Any
    input_positive: Any
    surface: Literal["sphere", "stereographic"] | None
    radius: float | str | None
    period_x: float | str | None
    period_y: float | str | None
    format: Literal["auto", "msh", "mpas", "ugrid_triangles", "ugrid_cells", "fort14", "gr3", "vtk_triangles", "vtk_cells", "gmsh", "2dm", "suntans", "scrip"] | None
    cells: Literal["auto", "whole", "closed"] | None
    sea_ice_latitude: float | str | None
    cull: Literal["auto", "land", "sea", "none"] | None
    numbering: Literal["auto", "curve", "file"] | None
    graph: Any
    parts: int | None
    open_tag: int | None
    output_coordinates: Literal["cartesian", "lonlat"] | None
    output_crs: Any
    effort: int | None
    centre_cells: bool | None
    first_mesh: Literal["auto", "front"] | None
    ascent_rounds: int | None
    ascent_sweeps: int | None
    ascent_beta_face: float | None
    ascent_beta_edge: float | None
    seed: int | None
    max_vertices: int | None
    threads: int | None
    remap: Literal["auto", "linear", "nearest", "conservative"] | None
    keep: Literal["auto", "sum", "constant"] | None
    show: Literal["both", "primal", "dual"] | None
    colour: Literal["power", "spacing", "quality", "none", "depth"] | None
    coast: Any
    window: Any
    width: int | None
    title: Any


HELP = {
    "model": "The ocean model that the result is for. It chooses the mode, the cells, the format, the least depth and the companion files, unless you set those, and writing then checks the result for it. Values: none or mpas or adcirc or schism or dflowfm or compas or suntans or mpas_atmosphere or omega. Default: none.",
    "mode": "What may change. coupled: positions, weights and connectivity. primal: the same with all weights zero, for a true Voronoi grid. dual: weights and flips only. Values: coupled or primal or dual. Default: coupled.",
    "method": "The optimiser. energy: the faster and better. ascent: the published algorithm. Values: energy or ascent. Default: energy.",
    "boundary": "slide: vertices move along the rim and the constraints, whose edges may split and merge. fixed: those vertices and edges come back bit for bit. Values: slide or fixed. Default: slide.",
    "open_boundary": "fixed: the nodes of open boundaries, and of those with a given flux, stay as they are while the coast slides, so that their forcing files still fit. Values: slide or fixed. Default: slide.",
    "boundary_tolerance": "How far the new rim or constraint may pass from a vertex of the old one, in local spacings. Values: a number from 0 to 1. Default: 0.25.",
    "corner_angle": "Keep every vertex at which the rim or a constraint turns by at least this many degrees. Right angles and corners between straight stretches are always kept. Values: a number from 0 to 180. Default: 180.",
    "split": "Whether the optimiser may add vertices. Values: yes or no. Default: yes.",
    "merge": "Whether the optimiser may remove vertices. Values: yes or no. Default: yes.",
    "flip": "Whether edges may be flipped with mode=dual, or for new weights. no: the triangles stay as they are. Values: yes or no. Default: yes.",
    "move_sites": "Whether a diagram's sites also move to the centroids of their cells, as those get their areas. Values: yes or no. Default: no.",
    "h_min": "The least spacing. auto: for spacing from depth, the size of the grid's cells; else none. Values: a positive length, such as 0.5 or 5km. Default: auto.",
    "h_max": "The greatest spacing. auto: for spacing from depth, ten times h_min; else none. Values: a positive length, such as 0.5 or 5km. Default: auto.",
    "gradient": "The most that the spacing may change in unit distance. auto: for spacing from depth, the coast or shapes, 0.1; else no limit. Values: a number from 0. Default: auto.",
    "spacing_cover": "How much of the region a spacing's grid or mesh must cover. any: beyond it, the nearest value holds. Values: whole or any. Default: whole.",
    "beta": "Spacing from depth D is beta·√(g·D): the seconds that a long wave takes to cross a cell. none: the depth does not count. Values: a number from 0, or none. Default: 200.",
    "h_land": "With spacing from depth, the spacing on dry land. auto: on a floodplain it grows from the shore by gradient, up to h_max. Values: a positive length, such as 0.5 or 5km. Default: auto.",
    "cells_per_slope": "Spacing from depth D is at most 2π·D / (this · the bed's slope). auto: the slope does not count. Values: a number from 0.001 to 1000000. Default: auto.",
    "time_step": "With spacing from depth D, no spacing is below this many seconds times √(g·D), whatever else asks for less. auto: no such floor. Values: a number from 0 to 1000000000. Default: auto.",
    "h_coast": "The spacing at the coast, from which it grows by gradient. auto: the distance from the coast does not count. Values: a positive length, such as 0.5 or 5km. Default: auto.",
    "cells_across": "Every channel gets this many edges across it, as far as h_min allows. auto: the width of channels does not count. Values: a number from 0.1 to 1000. Default: auto.",
    "spacing_variable": "The variable of a NetCDF file that holds a spacing. Values: text. Default: auto.",
    "sea_level": "The elevation of the water's surface, as of a lake. The coast is drawn there, and depths are measured from it. Values: metres, such as 5 or -2.5. Default: 0.",
    "floodplain": "A coast from bathymetry or land is drawn this far above sea_level, and the land up to it gets negative depths. auto: at sea_level. Values: a positive length, such as 0.5 or 5km. Default: auto.",
    "variable": "The variable of a NetCDF file that holds the elevation. Values: text. Default: auto.",
    "depth_min": "The least depth, to which shallower and dry vertices are raised. auto: for depths from a bathymetry, the model's own, or else 1 m on a generated mesh; depths that came with a mesh stay as they are. Values: metres, such as 5 or -2.5, or none. Default: auto.",
    "pieces": "Which separate bodies of water cleaning keeps, besides those with a passage or fixed point. auto: the largest for a coast from bathymetry or land, else all that the spacing can resolve. For a grid of cells, largest drops the cells that are cut off from the rest. A cut keeps the largest, unless this is all. Values: auto or all or largest. Default: auto.",
    "small_features": "What becomes of islands and ponds that are too small for the spacing. keep: they are enlarged. auto: they are dropped when a domain is meshed, and kept when a mesh is coarsened. Values: auto or keep or drop. Default: auto.",
    "coordinates": "What the numbers of an outline, a bathymetry or a model's mesh file are. lonlat: degrees of longitude and latitude, with lengths in metres. auto: what a file declares, else plane. Values: auto or plane or lonlat. Default: auto.",
    "crs": "The coordinate system to work in, such as EPSG:32632. Outlines and grids are converted to it, a region is given in it, and an input that names no system is taken to be in it. auto: that of the outline, or else of the grid. Values: text. Default: auto.",
    "input_crs": "The coordinate system that an input is in, whatever it declares: FILE=SYSTEM, or SYSTEM for every input. Semicolons part several. Values: text. Default: auto.",
    "input_positive": "Whether an input holds elevations (up) or depths (down), whatever it declares: FILE=down, or down for every input. Semicolons part several. Values: text. Default: auto.",
    "surface": "Where the mesh of a coast in longitude and latitude lies: on the Earth, or in a plane that touches it. Values: sphere or stereographic. Default: sphere.",
    "radius": "The sphere's radius. Arrays of two coordinates then give longitudes and latitudes; a file in degrees that states no radius gets this, not the Earth's, as does a diagram within an outline in degrees; and a mesh on a sphere is scaled to it for a grid or a file. Values: a positive length, such as 0.5 or 5km. Default: auto.",
    "period_x": "Makes a mesh from arrays on a plane that repeats along x with this period. auto: it does not. Values: a positive length, such as 0.5 or 5km. Default: auto.",
    "period_y": "The same along y. Values: a positive length, such as 0.5 or 5km. Default: auto.",
    "format": "The format to write. auto: the model's, unless the name's ending is that of another kind of file:  _net.nc is ugrid_triangles, .nc mpas, .14 and .grd fort14, .gr3 and .ll gr3, .2dm 2dm, points.dat suntans, .vtu vtk_triangles, and any other msh. Values: auto or msh or mpas or ugrid_triangles or ugrid_cells or fort14 or gr3 or vtk_triangles or vtk_cells or gmsh or 2dm or suntans or scrip. Default: auto.",
    "cells": "whole: only cells that do not touch the rim, as MPAS needs; a mesh is then made so that those cover the sea. closed: all, those on the rim closed along it. auto: closed when a mesh is written as ugrid_cells, else whole. Values: auto or whole or closed. Default: auto.",
    "sea_ice_latitude": "Poleward of this, straits and passages are two cells wide, and cells that would trap sea ice become land. 0: everywhere, as an ice sheet needs. auto: nowhere, but a checklist counts such cells from 43 degrees. Values: a number from 0 to 90. Default: auto.",
    "cull": "Which cells are left out of a mesh whose land has been marked. sea gives the land's grid, and none the base grid. auto: land. Values: auto or land or sea or none. Default: auto.",
    "numbering": "How a grid is numbered if its mesh was read from an MPAS file. file: as there, with the same normals. curve: along a space-filling curve, like any other. auto: file if covol wrote it, and else curve, with a warning. A change to one place keeps a file's numbers for the rest, and with file those of any mesh's grid. Values: auto or curve or file. Default: auto.",
    "graph": "The name of the graph beside an MPAS file, or none. auto: graph.info. Values: text. Default: auto.",
    "parts": "With an MPAS file, also write a partition into this many parts, as graph.info.part.N. Values: a whole number from 1 to 250000000. Default: 1.",
    "open_tag": "The tag of the rim edges that are open boundaries in fort.14 and gr3, and that the sides of a region or a cut get. Values: a whole number from -2000000000 to 2000000000. Default: 2.",
    "output_coordinates": "How to write the points of a mesh that has longitude and latitude. UGRID, fort.14 and gr3 always hold a sphere in degrees. Values: cartesian or lonlat. Default: cartesian.",
    "output_crs": "The coordinate system to write a mesh in, such as EPSG:32632. auto: its own. Values: text. Default: auto.",
    "effort": "For method energy, how widely changes of connectivity are tried. Higher is slower and gives more hexagons. Values: a whole number from 1 to 5. Default: 2.",
    "centre_cells": "For method energy, whether a last stage centres the cells. It lowers the error of a model that steps on cells, and leaves the triangles slightly less regular. Values: yes or no. Default: yes.",
    "first_mesh": "How a sea is first filled. front: by an advancing front. auto: the same, but a sphere or a doubly periodic box without lines gets a lattice with few pentagons and heptagons, if its spacing is smooth. Values: auto or front. Default: auto.",
    "ascent_rounds": "For method ascent, the number of outer rounds. Values: a whole number from 1 to 10000. Default: 16.",
    "ascent_sweeps": "For method ascent, the number of sweeps over positions and weights in each round. Values: a whole number from 1 to 10000. Default: 8.",
    "ascent_beta_face": "For method ascent, the weight of the defect at the face in the dual metric. Values: a number from 0 to 1. Default: 0.5.",
    "ascent_beta_edge": "For method ascent, the weight of the defects at the edges in the dual metric. Values: a number from 0 to 1. Default: 0.5.",
    "seed": "Seed of the random choices. Another seed gives another grid of like quality. Values: a whole number from 0. Default: 0.",
    "max_vertices": "Refuse a job whose spacing calls for more vertices than this. Values: a whole number from 3 to 250000000. Default: 50000000.",
    "threads": "Threads to use; 0 means all cores. The result does not depend on it. Values: a whole number from 0 to 1024. Default: 1.",
    "remap": "How a field goes to another mesh. conservative takes means by area. auto: conservative for a remapping that is made once and for an MPAS file; else linear, but nearest for the flags and classes of a fort.13 or gr3 file. Values: auto or linear or nearest or conservative. Default: auto.",
    "keep": "What a remapping keeps where it cannot keep both, as where two coasts differ: the sum of the values times their areas, or a constant. auto: the sum if it is conservative, unless the meshes cover very different areas. Values: auto or sum or constant. Default: auto.",
    "show": "Which edges a picture has. Values: both or primal or dual. Default: both.",
    "colour": "What colours the cells: relative power, mean edge length, the worst qd at the vertex, or the depth. Unless you set it, a mesh without weights is coloured by spacing. Values: power or spacing or quality or none or depth. Default: power.",
    "coast": "An outline to draw over the mesh, or none. auto: in a whole job that meshes an outline, that outline as it was given. Values: text. Default: auto.",
    "window": "What a picture shows: all, worst for the worst triangle, or W,E,S,N. auto: all. Values: text. Default: auto.",
    "width": "A picture's width in pixels. Values: a whole number from 500 to 10000. Default: 1600.",
    "title": "The title of a picture or page. auto: none in the library, the file's name in the program. Values: text. Default: auto.",
}
# end
