#!/usr/bin/env python3
"""Time covol against JIGSAW on one case, one thread each, in one run.

The case folder holds outline.msh, spacing.msh and start.msh, JIGSAW's unoptimised
mesh of them. covol is always timed as a whole process, with reading and writing:
`covol optimise` against the time that JIGSAW logs for its coupled optimisation
alone, and `covol mesh` against JIGSAW's whole process.
"""

import argparse
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent

JIGSAW_SETTINGS = """\
GEOM_FILE=outline.msh
HFUN_FILE=spacing.msh
MESH_FILE=jigsaw.msh
HFUN_SCAL=absolute
HFUN_HMAX=inf
HFUN_HMIN=0
MESH_DIMS=2
MESH_EPS1=1.0
NUMTHREAD=1
OPTM_DUAL=true
"""


def seconds(command: list[str], folder: Path) -> float:
    """Run a command and return its wall-clock time."""
    start = time.perf_counter()
    done = subprocess.run(
        command, cwd=folder, capture_output=True, text=True, check=False
    )
    if done.returncode != 0:
        sys.exit(f"{' '.join(command)} failed:\n{done.stdout}{done.stderr}")
    return time.perf_counter() - start


def time_jigsaw(program: str, folder: Path) -> tuple[float, float]:
    """Return the times of JIGSAW's optimisation and of its whole process."""
    (folder / "job.jig").write_text(JIGSAW_SETTINGS)
    whole = seconds([program, "job.jig"], folder)
    log = (folder / "job.log").read_text()
    found = re.search(r"MESH optimisation.*?Done\. \((\S+)sec\)", log, re.DOTALL)
    if found is None:
        sys.exit("JIGSAW's log gives no time for the optimisation; is it version 1.1?")
    return float(found[1]), whole


def time_covol(arguments: str, folder: Path, repeats: int) -> float:
    """Return the median time of a whole covol process."""
    common = "--spacing spacing.msh -o covol.msh --threads 1"
    command = [str(PROJECT / "target/release/covol"), *f"{arguments} {common}".split()]
    return statistics.median(seconds(command, folder) for _ in range(repeats))


def main() -> None:
    """Print the times and their ratios."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path, help="the case folder")
    parser.add_argument("jigsaw", help="the path of a jigsaw program")
    parser.add_argument("--repeats", type=int, default=7, help="runs of covol")
    args = parser.parse_args()
    jigsaw = shutil.which(args.jigsaw)
    if jigsaw is None:
        parser.error(f"{args.jigsaw} is not a program")

    build = "cargo build --release --locked --target-dir target"
    seconds(build.split(), PROJECT)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file in ("outline.msh", "spacing.msh", "start.msh"):
            if not (args.case / file).is_file():
                parser.error(f"{args.case} has no {file}")
            shutil.copyfile(args.case / file, folder / file)
        optimising, whole = time_jigsaw(str(Path(jigsaw).resolve()), folder)
        ascent = "optimise start.msh --method ascent --boundary fixed"
        for name, job, peer in (
            ("optimise", "optimise start.msh", optimising),
            ("ascent", ascent, optimising),
            ("mesh", "mesh --outline outline.msh", whole),
        ):
            ours = time_covol(job, folder, args.repeats)
            times = f"JIGSAW {peer:.2f} s, covol {ours:.3f} s"
            print(f"{name}: {times}, ratio {peer / ours:.1f}")


if __name__ == "__main__":
    main()
