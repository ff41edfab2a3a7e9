"""Inputs for the benchmarks, as JIGSAW .msh text."""

import math
import random
from collections.abc import Callable, Iterable

Point = tuple[float, float]


def points(places: Iterable[Point]) -> str:
    """Give a file of points alone."""
    rows = [f"{x!r};{y!r};0\n" for x, y in places]
    return f"MSHID=3\nNDIMS=2\nPOINT={len(rows)}\n{''.join(rows)}"


def outline(rings: list[list[Point]]) -> str:
    """Give an outline of closed rings."""
    edges: list[str] = []
    for ring in rings:
        first, count = len(edges), len(ring)
        edges += [f"{first + k};{first + (k + 1) % count};0\n" for k in range(count)]
    corners = points(place for ring in rings for place in ring)
    return f"{corners}EDGE2={len(edges)}\n{''.join(edges)}"


def grid(axis: list[float], length: Callable[[float, float], float]) -> str:
    """Give a spacing on a square grid."""
    nodes = "".join(f"{at!r}\n" for at in axis)
    axes = "".join(f"COORD={k};{len(axis)}\n{nodes}" for k in (1, 2))
    values = "".join(f"{length(x, y)!r}\n" for x in axis for y in axis)
    return f"MSHID=3;EUCLIDEAN-GRID\nNDIMS=2\n{axes}VALUE={len(axis) ** 2};1\n{values}"


def global_grid(length: Callable[[float, float], float]) -> str:
    """Give a spacing on the whole sphere, from longitude and latitude in radians."""
    axes = [
        [math.pi * (k / 60 - half) for k in range(int(120 * half) + 1)]
        for half in (1, 0.5)
    ]
    nodes = "".join(
        f"COORD={k};{len(axis)}\n" + "".join(f"{at!r}\n" for at in axis)
        for k, axis in enumerate(axes, 1)
    )
    values = [f"{length(x, y)!r}\n" for x in axes[0] for y in axes[1]]
    return f"MSHID=3;ELLIPSOID-GRID\nNDIMS=2\n{nodes}VALUE={len(values)};1\n{''.join(values)}"


def scaled(spacing: str, factor: float) -> str:
    """Multiply the values of a spacing whose last block holds them."""
    start = spacing.index("\n", spacing.upper().index("VALUE=")) + 1
    values = (f"{float(row) * factor!r}\n" for row in spacing[start:].split())
    return spacing[:start] + "".join(values)


def ring(
    count: int, radius: float = 1, centre: Point = (0, 0), rough: float = 0
) -> list[Point]:
    """Give a circle, with bays of every size if it is rough."""
    chance = random.Random(1)
    waves = [(3 * 2**k, chance.uniform(0, math.tau)) for k in range(16 if rough else 0)]

    def place(angle: float) -> Point:
        swell = sum(math.sin(n * angle + phase) / n for n, phase in waves)
        reach = radius * (1 + rough * swell)
        return centre[0] + reach * math.cos(angle), centre[1] + reach * math.sin(angle)

    return [place(math.tau * k / count) for k in range(count)]


def sea() -> dict[str, str]:
    """Give the files of a case, for when none is named."""
    axis = [k / 40 - 1.5 for k in range(121)]
    return {
        "outline.msh": outline([ring(8000, rough=0.4)]),
        "spacing.msh": grid(
            axis, lambda x, y: max(0.004, 0.024 - 0.02 * math.hypot(x, y))
        ),
    }


def archipelago(count: int) -> str:
    """Give a square sea with about this many islands, one to a unit of area."""
    side = round(math.sqrt(count))
    frame: list[Point] = [(0, 0), (side, 0), (side, side), (0, side)]
    centres = [(k // side + 0.5, k % side + 0.5) for k in range(side * side)]
    return outline([frame] + [ring(12, 0.25, centre) for centre in centres])


def funnel(slope: float) -> str:
    """Give a spacing that grows a thousandfold from the middle of the unit circle."""
    half = [1.1 * 0.85**k for k in range(70)]
    axis = [-at for at in half] + half[::-1]
    return grid(axis, lambda x, y: slope * (0.001 + math.hypot(x, y)))
