#!/usr/bin/env python3
"""Print what a million triangles cost from Python, as ratios to the same job from C.

It needs the installed package, and builds its C program against the package's own library.
"""

import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import covol
import numpy as np

PROJECT = Path(__file__).resolve().parent.parent
TURNS = 5
SIDE, FINEST, SLOPE = 1000.0, 1.0, 1.25e-3
# It fetches the same arrays, and prints its count of triangles and its seconds.
C_PROGRAM = f"""
#include <covol.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static double now(void) {{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}}

int main(void) {{
    const double start = now(), axis[] = {{0, {SIDE}}}, low = {FINEST}, high = low + {SLOPE * SIDE};
    const double ring[] = {{0, 0, {SIDE}, 0, {SIDE}, {SIDE}, 0, {SIDE}}}, sizes[] = {{low, high, low, high}};
    covol_domain *sea;
    covol_spacing *spacing;
    covol_mesh *mesh;
    int64_t points, triangles, columns;
    if (covol_domain_create(NULL, &sea) || covol_domain_add_ring(sea, 4, ring, NULL, 0)
        || covol_spacing_create_grid(2, axis, 2, axis, sizes, &spacing) || covol_mesh_generate(sea, spacing, NULL, &mesh)
        || covol_mesh_get_shape(mesh, "points", &points, &columns)
        || covol_mesh_get_shape(mesh, "triangles", &triangles, &columns)
        || covol_mesh_get_reals(mesh, "points", 2 * points, malloc(16 * points))
        || covol_mesh_get_ints(mesh, "triangles", 0, 3 * triangles, malloc(12 * triangles))) return 1;
    printf("%lld %f", (long long)triangles, now() - start);
}}
"""


def build(folder: Path) -> Path:
    """Give the C program."""
    library = next(Path(covol.__file__).parent.glob("libcovol.*"))
    (folder / "libcovol.so.1").symlink_to(library)
    (folder / "job.c").write_text(C_PROGRAM)
    flags = [f"-I{PROJECT}/include", str(library), f"-Wl,-rpath,{folder}"]
    subprocess.run(["cc", "-O2", "-o", "job", "job.c", *flags], cwd=folder, check=True)
    return folder / "job"


def seconds(*, as_function: bool) -> float:
    """Time the job from Python."""
    start, axis = time.perf_counter(), np.array([0, SIDE])
    ring = [(0, 0), (SIDE, 0), (SIDE, SIDE), (0, SIDE)]
    if as_function:
        mesh = covol.mesh(outline=ring, spacing=lambda x, _: FINEST + SLOPE * x)
    else:
        mesh = covol.mesh(
            outline=ring, spacing=(axis, axis, np.tile(FINEST + SLOPE * axis, (2, 1)))
        )
    for name in ("points", "triangles"):
        mesh[name]
    return time.perf_counter() - start


def main() -> None:
    """Run the three in turns, so that a busy spell of the machine slows all."""
    with tempfile.TemporaryDirectory() as folder:
        program, turns = build(Path(folder)), []
        for _ in range(TURNS):
            count, own = map(float, subprocess.check_output([program]).split())
            turns.append(
                (own, seconds(as_function=False) / own, seconds(as_function=True) / own)
            )
    own, grid, function = map(statistics.median, zip(*turns))
    print(f"{count:.0f} triangles take {own:.2f} s from C")
    print(
        f"from Python: {grid:.2f} times that, and {function:.2f} with a NumPy function"
    )


if __name__ == "__main__":
    main()
