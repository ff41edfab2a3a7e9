"""Mesh seeded random coasts with fjords, islets and lines, and count the poorly staggered triangles."""

import argparse
import json
import math
import random
import subprocess
import sys
import tempfile
from pathlib import Path

from inputs import Point

# All lengths are in spacings.
RADIUS = 22
COAST_POINTS = 2000


def blob(chance: random.Random, radius: float, count: int) -> list[float]:
    """Give the radii of a ring with bays of every size."""
    decay = chance.uniform(0.55, 0.8)
    waves = [
        (chance.randint(2 << k, 4 << k), 0.12 * decay**k, chance.uniform(0, math.tau))
        for k in range(count.bit_length() - 3)
    ]
    return [
        radius
        * math.exp(
            sum(
                size * math.sin(n * math.tau * k / count + phase)
                for n, size, phase in waves
            )
        )
        for k in range(count)
    ]


def around(centre: Point, radii: list[float]) -> list[Point]:
    """Give the closed ring with these radii at even angles."""
    step = math.tau / len(radii)
    ring = [
        (centre[0] + r * math.cos(k * step), centre[1] + r * math.sin(k * step))
        for k, r in enumerate(radii)
    ]
    return [*ring, ring[0]]


def shores(chance: random.Random) -> list[list[Point]]:
    """Give a coast with fjords and spits, and islets that come close to it and to each other."""
    radii = blob(chance, RADIUS, COAST_POINTS)
    for _ in range(25):
        at, half = chance.randrange(COAST_POINTS), chance.randint(2, 25)
        depth, bluntness = chance.uniform(-0.2, 0.4), chance.choice([1, 2, 6])
        for k in range(-half, half + 1):
            radii[(at + k) % COAST_POINTS] *= 1 + depth * (
                1 - abs(k / half) ** bluntness
            )
    rings = [around((0, 0), radii)]
    discs: list[tuple[Point, float]] = []
    for _ in range(120):
        at, inset = chance.randrange(COAST_POINTS), chance.uniform(0.55, 0.99)
        centre = (inset * rings[0][at][0], inset * rings[0][at][1])
        islet = blob(chance, 0.1 * 20 ** chance.random(), 40)
        reach, distance = max(islet) + 0.02, inset * radii[at]
        half = math.ceil(COAST_POINTS * reach / (4 * distance))
        is_wet = all(
            radii[(at + k) % COAST_POINTS] > distance + reach
            for k in range(-half, half + 1)
        )
        if is_wet and all(
            math.dist(centre, other) > reach + far for other, far in discs
        ):
            discs.append((centre, reach))
            rings.append(around(centre, islet))
    return rings


def network(chance: random.Random) -> list[list[Point]]:
    """Give straight and meandering lines that branch, cross, run side by side and leave the sea."""
    lines: list[list[Point]] = []
    for _ in range(chance.randint(0, 14)):
        anywhere = (chance.uniform(-RADIUS, RADIUS), chance.uniform(-RADIUS, RADIUS))
        line = [
            chance.choice(chance.choice(lines))
            if lines and chance.random() < 0.5
            else anywhere
        ]
        heading = chance.uniform(0, math.tau)
        step, wander = chance.choice([(0.15, 0.4), (0.3, 0.05), (3, 0.8), (15, 0)])
        for _ in range(math.ceil(chance.uniform(1, 40) / step)):
            heading += chance.gauss(0, wander)
            line.append(
                (
                    line[-1][0] + step * math.cos(heading),
                    line[-1][1] + step * math.sin(heading),
                )
            )
        lines.append(line)
        if chance.random() < 0.2:
            gap = chance.uniform(0.02, 1.5)
            lines.append([(x + gap, y) for x, y in line])
    return lines


def outline(seed: int) -> str:
    """Give one coast and its lines as GeoJSON."""
    chance = random.Random(seed)
    shapes: list[tuple[str, object]] = [("Polygon", shores(chance))]
    shapes += [("LineString", line) for line in network(chance)]
    features = [
        {
            "type": "Feature",
            "properties": {"tag": tag},
            "geometry": {"type": kind, "coordinates": points},
        }
        for tag, (kind, points) in enumerate(shapes)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def poorly_staggered(covol: str, folder: Path, seed: int) -> int:
    """Mesh one coast without weights."""
    sea, mesh = folder / f"{seed}.geojson", folder / f"{seed}.msh"
    sea.write_text(outline(seed))
    options = [
        "--coordinates",
        "plane",
        "--spacing",
        "1",
        "--mode",
        "primal",
        "--quiet",
    ]
    subprocess.run(
        [covol, "mesh", "--outline", sea, *options, "-o", mesh],
        check=True,
        capture_output=True,
    )
    report = subprocess.run(
        [covol, "report", mesh, "--json"], check=True, capture_output=True
    )
    return int(json.loads(report.stdout)["poorly_staggered"])


def main() -> int:
    """Give 1 if any coast keeps a poorly staggered triangle."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--covol", default="target/release/covol")
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument(
        "--keep", type=Path, help="a folder for the coasts and their meshes"
    )
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        counts = [
            poorly_staggered(given.covol, given.keep or Path(scratch), seed)
            for seed in range(given.count)
        ]
    failed = {seed: count for seed, count in enumerate(counts) if count}
    print(
        f"{len(failed)} of {given.count} coasts keep poorly staggered triangles; by seed: {failed}"
    )
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
