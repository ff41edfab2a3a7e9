"""A job for Gmsh that fills the rim of one of covol's meshes, at the same spacing."""

import re

from inputs import Point


def blocks(text: str, name: str) -> list[list[list[str]]]:
    """Give the rows of each block of a .msh text that has this name."""
    found = re.findall(rf"(?mi)^{name}=.*\n((?:[-+.\d].*\n)+)", text)
    return [[row.split(";") for row in rows.splitlines()] for rows in found]


def rim_rings(mesh: str) -> list[list[Point]]:
    """Give the rings of a mesh in one piece with no pinch, the outer one first."""
    points = [(float(row[0]), float(row[1])) for row in blocks(mesh, "POINT")[0]]
    triangles = [[int(word) for word in row[:3]] for row in blocks(mesh, "TRIA3")[0]]
    sides = {(corners[k - 1], corners[k]) for corners in triangles for k in range(3)}
    onward = {start: end for start, end in sorted(sides) if (end, start) not in sides}
    rings = []
    while onward:
        vertex, ring = next(iter(onward)), []
        while vertex in onward:
            ring.append(points[vertex])
            vertex = onward.pop(vertex)
        rings.append(ring)
    return sorted(rings, key=min)


def field(spacing: str) -> str:
    """Give a spacing on an even grid as the text of a structured field."""
    x, y = ([float(row[0]) for row in axis] for axis in blocks(spacing, "COORD"))
    steps = " ".join(str((axis[-1] - axis[0]) / (len(axis) - 1)) for axis in (x, y))
    values = "".join(f"{row[0]}\n" for row in blocks(spacing, "VALUE")[0])
    return f"{x[0]} {y[0]} 0\n{steps} 1\n{len(x)} {len(y)} 1\n{values}"


def geometry(mesh: str, field_file: str) -> str:
    """Give the script, in which each edge of the rim stays whole."""
    lines, first, rings = [], 1, rim_rings(mesh)
    for number, ring in enumerate(rings, 1):
        last = first + len(ring) - 1
        for k, (x, y) in enumerate(ring, first):
            lines.append(f"Point({k}) = {{{x!r}, {y!r}, 0}};")
        for k in range(first, last + 1):
            lines.append(f"Line({k}) = {{{k}, {k + 1 if k < last else first}}};")
        lines.append(f"Curve Loop({number}) = {{{first}:{last}}};")
        first = last + 1
    lines += [
        f"Plane Surface(1) = {{1:{len(rings)}}};",
        "Physical Surface(1) = {1};",
        f"Transfinite Curve {{1:{first - 1}}} = 2;",
        "Field[1] = Structured;",
        f'Field[1].FileName = "{field_file}";',
        "Field[1].TextFormat = 1;",
        "Background Field = 1;",
        "Mesh.MeshSizeExtendFromBoundary = 0;",
    ]
    return "\n".join(lines) + "\n"
