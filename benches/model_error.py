#!/usr/bin/env python3
"""Print the errors of the example shallow-water model on covol's grids.

The cases are Williamson's test 2 and an unsteady rotation on the Earth for a day, and a
steady vortex and a seiche in a round bay.
Each error is also given as a share of that on the first grid of its case: JIGSAW's, if
that program is given, or else covol's with its cells not centred.
"""

import argparse
import math
import os
import re
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import inputs
from ratios import COVOL, PROJECT, program, run

EARTH_KM = 6371
BAY_M = 1e6

# In kilometres, from longitude and latitude in radians.
SPACINGS: dict[str, Callable[[float, float], float]] = {
    "480 km": lambda _x, _y: 480,
    "240 km": lambda _x, _y: 240,
    "160 km in a patch to 480 km": lambda x, y: (
        480 - 320 * math.exp(-4 * (1 - math.cos(x) * math.cos(y - 0.5)) ** 2)
    ),
    "180 km at the equator to 400 km": lambda _x, y: 180 + 220 * math.sin(y) ** 2,
}

GRIDS = {
    "primal, not centred": "--mode primal --centre-cells no --first-mesh front",
    "primal": "--mode primal",
    "coupled": "--mode coupled",
}

JIGSAW_JOB = """\
GEOM_FILE=sphere.msh
HFUN_FILE=spacing.msh
MESH_FILE=grid.msh
HFUN_SCAL=absolute
HFUN_HMAX=inf
HFUN_HMIN=0
MESH_DIMS=2
OPTM_QLIM=0.9375
"""


def build_model(folder: Path) -> str:
    """Install covol in a folder, and build the model against it."""
    release, prefix = "-DCMAKE_BUILD_TYPE=Release", folder / "prefix"
    for source, name, flag in (
        (PROJECT, "covol", f"-DCOVOL_CARGO_TARGET_DIR={PROJECT / 'target'}"),
        (PROJECT / "examples/shallow_water", "model", f"-DCMAKE_PREFIX_PATH={prefix}"),
    ):
        run("cmake", "-S", str(source), "-B", str(folder / name), release, flag)
        run("cmake", "--build", str(folder / name))
        run("cmake", "--install", str(folder / name), "--prefix", str(prefix))
    return str(folder / "model/shallow_water")


def compare(
    model: str, cases: list[str], title: str, commands: dict[str, list[str]]
) -> None:
    """Run the model on the grid.msh that each command writes."""
    first: dict[str, list[float]] = {}
    for name, command in commands.items():
        run(*command)
        for case in cases:
            output = run(model, case, "grid.msh").output
            cells, *errors = (
                float(re.findall(rf"(?m)^{figure} +(\S+)", output)[0])
                for figure in ("cells", "rms_depth_error_m", "depth_error_m")
            )
            pairs = zip(errors, first.setdefault(case, errors), strict=True)
            shares = " | ".join(f"{e:.2e} m ({e / f:.2f})" for e, f in pairs)
            print(f"| {case}, {title} | {name} | {cells:.0f} | {shares} |", flush=True)


def meshing(sea: str) -> dict[str, list[str]]:
    """Give the command for each of covol's grids of a sea."""
    return {
        name: [COVOL, *f"mesh {sea} {flags} --quiet -o grid.msh".split()]
        for name, flags in GRIDS.items()
    }


def measure(model: str, jigsaw: str | None, *, bisects: bool) -> None:
    """Print the table, with the current folder for scratch."""
    print(
        "| Case and spacing | Grid | Cells | Root-mean-square error | Greatest error |"
    )
    print("|---|---|---|---|---|")
    radii = ";".join([str(EARTH_KM)] * 3)
    Path("sphere.msh").write_text(f"MSHID=3;ELLIPSOID-MESH\nRADII={radii}\n")
    Path("job.jig").write_text(JIGSAW_JOB)
    peer = {"JIGSAW": [jigsaw, "job.jig"]} if jigsaw else {}
    if bisects:
        peer["JIGSAW, bisected"] = [
            sys.executable,
            str(PROJECT / "benches/bisected.py"),
        ]
    for title, length in SPACINGS.items():
        Path("spacing.msh").write_text(inputs.global_grid(length))
        ours = meshing("--outline sphere.msh --spacing spacing.msh")
        compare(model, ["zonal", "unsteady"], title, peer | ours)
    Path("bay.msh").write_text(inputs.outline([inputs.ring(720, BAY_M)]))
    finer_in_the_north = inputs.grid([-BAY_M, BAY_M], lambda _x, y: 2e4 - y / 100)
    Path("spacing.msh").write_text(finer_in_the_north)
    bay = meshing("--outline bay.msh --spacing spacing.msh --cells whole")
    compare(model, ["vortex", "seiche"], "10 to 30 km", bay)


def main() -> None:
    """Build covol and the model, then measure."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jigsaw", type=program, help="the path of a jigsaw program")
    parser.add_argument(
        "--bisected", action="store_true", help="add the grids of jigsawpy's cmd.tetris"
    )
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        measure(build_model(Path(folder)), args.jigsaw, bisects=args.bisected)


if __name__ == "__main__":
    main()
