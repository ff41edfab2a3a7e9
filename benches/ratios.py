#!/usr/bin/env python3
"""Print covol's speed and memory as ratios, all measured in this one run.

A case is a folder with outline.msh and spacing.msh, and start.msh for JIGSAW's
unoptimised mesh of them. covol is always timed as a whole process, with reading and
writing. Threads, size and memory are measured on the first case.
"""

import argparse
import json
import math
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import gmsh_job
import inputs

PROJECT = Path(__file__).resolve().parent.parent
COVOL = str(PROJECT / "target/release/covol")
MESH = "mesh --outline outline.msh --spacing"

JIGSAW_SETTINGS = """\
GEOM_FILE=outline.msh
HFUN_FILE=spacing.msh
HFUN_SCAL=absolute
HFUN_HMAX=inf
HFUN_HMIN=0
MESH_DIMS=2
MESH_EPS1=1.0
NUMTHREAD=1
"""


@dataclass(frozen=True, order=True)
class Run:
    """What one process took, and printed."""

    seconds: float
    peak_bytes: int
    output: str

    def figure(self, name: str) -> int:
        """Give a count from covol's summary."""
        return int(re.findall(rf"{name}.* (\d+)\n", self.output)[0])

    def pace(self) -> float:
        """Give the seconds that each triangle took."""
        return self.seconds / self.figure("triangles")


def run(*command: str) -> Run:
    """Run a command in the current folder."""
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        output = process.stdout.read() if process.stdout else ""
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = status
    if status != 0:
        sys.exit(f"{' '.join(command)} failed:\n{output}")
    return Run(time.perf_counter() - start, 1024 * usage.ru_maxrss, output)


def covol(job: str, threads: int = 1, repeats: int = 1, out: str = "out.msh") -> Run:
    """Give the run of median time."""
    command = [COVOL, *f"{job} --quiet --threads {threads} -o {out}".split()]
    return sorted(run(*command) for _ in range(repeats))[repeats // 2]


def seconds_alone(job: str) -> float:
    """Give the time for which a job that may have two threads has only one."""
    command = [COVOL, *f"{job} --quiet --threads 2 -o out.msh".split()]
    alone, last = 0.0, time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            time.sleep(0.001)
            threads = len(os.listdir(f"/proc/{process.pid}/task"))
            now = time.perf_counter()
            alone += (now - last) * (threads == 1)
            last = now
    if process.returncode != 0:
        sys.exit(f"{' '.join(command)} failed")
    return alone


def hexagons(name: str) -> float:
    """Give a mesh's share of hexagons."""
    report = json.loads(run(COVOL, "report", name, "--json", "--quiet").output)
    return float(report["hexagon_share"])


def against_jigsaw(name: str, path: str) -> None:
    """Compare with JIGSAW's coupled optimisation, and with its whole process."""
    if not Path("start.msh").exists():
        Path("job.jig").write_text(
            f"{JIGSAW_SETTINGS}OPTM_ITER=0\nMESH_FILE=start.msh\n"
        )
        run(path, "job.jig")
    Path("job.jig").write_text(f"{JIGSAW_SETTINGS}OPTM_DUAL=true\nMESH_FILE=peer.msh\n")
    optimise = "optimise start.msh --spacing spacing.msh"
    jobs = {
        "optimise": optimise,
        "mesh": f"{MESH} spacing.msh",
        "ascent": f"{optimise} --method ascent --boundary fixed",
        "effort 5": f"{optimise} --effort 5",
    }
    # In turns, so that a busy spell of the machine slows both programs.
    turns: dict[str, list[tuple[float, float, float]]] = {job: [] for job in jobs}
    for _ in range(3):
        whole = run(path, "job.jig").seconds
        log = Path("job.log").read_text()
        times = re.findall(r"(?s)MESH optimisation.*?Done\. \((\S+)sec\)", log)
        for job, arguments in jobs.items():
            peer = whole if job == "mesh" else float(times[0])
            ours = covol(arguments, repeats=5 if job in ("optimise", "mesh") else 1)
            turns[job].append((peer / ours.seconds, peer, ours.seconds))
    for job, found in turns.items():
        ratio, peer, own = sorted(found)[1]
        print(f"{name} {job}: {ratio:.1f} times as fast ({peer:.2f} s, {own:.3f} s)")
    shares = f"{hexagons('out.msh'):.3f}, against {hexagons('peer.msh'):.3f}"
    print(f"{name} effort 5: hexagons {shares}")


def against_gmsh(name: str, path: str) -> None:
    """Compare with Gmsh's frontal mesher, which is given covol's cleaned rim."""
    covol(f"{MESH} spacing.msh")
    Path("sizes.txt").write_text(gmsh_job.field(Path("spacing.msh").read_text()))
    script = gmsh_job.geometry(Path("out.msh").read_text(), "sizes.txt")
    Path("job.geo").write_text(script)
    turns = []
    for _ in range(3):
        peer = run(path, "job.geo", "-2", "-nt", "1", "-v", "1", "-o", "peer.msh")
        ours = covol(f"{MESH} spacing.msh", repeats=5)
        turns.append((peer.seconds / ours.seconds, peer.seconds, ours))
    ratio, seconds, ours = sorted(turns)[1]
    report = json.loads(run(COVOL, "report", "peer.msh", "--json", "--quiet").output)
    print(
        f"{name} mesh: {ratio:.1f} times as fast as Gmsh ({seconds:.2f} s, "
        f"{ours.seconds:.3f} s), which leaves {report['poorly_staggered']} of "
        f"{report['triangles']} triangles poorly staggered, against "
        f"{ours.figure('poorly_staggered')} of {ours.figure('triangles')}"
    )


def at_scale(largest: int) -> None:
    """Time finer and finer meshes, and one of a million triangles on two threads."""
    spacing = Path("spacing.msh").read_text()
    base = covol(f"{MESH} spacing.msh", repeats=7)
    count = base.figure("triangles")

    def refine(times: float) -> str:
        Path("fine.msh").write_text(inputs.scaled(spacing, 1 / math.sqrt(times)))
        return f"{MESH} fine.msh"

    def memory(done: Run) -> str:
        return f"{done.peak_bytes / done.figure('triangles'):.0f} bytes a triangle"

    for times in (times for times in (10, 100) if times <= largest):
        done = covol(refine(times), repeats=3 if times == 10 else 1)
        found = done.figure("triangles")
        ratio = (done.seconds / found) / (base.seconds / count)
        print(
            f"{found} triangles: {ratio:.2f} times the time a triangle of {count} "
            f"({done.seconds:.2f} s), {memory(done)}, "
            f"{done.figure('poorly_staggered')} poorly staggered"
        )

    mesh = refine(1e6 / count)
    settings = JIGSAW_SETTINGS.replace("spacing.msh", "fine.msh")
    Path("job.jig").write_text(f"{settings}OPTM_ITER=0\nMESH_FILE=first.msh\n")
    run(COVOL, "jigsaw", "job.jig", "--quiet")
    for job in (mesh, "optimise first.msh --spacing fine.msh"):
        pairs = [(covol(job), covol(job, threads=2)) for _ in range(5)]
        ratio = statistics.median(one.seconds / two.seconds for one, two in pairs)
        alone = statistics.median(seconds_alone(job) for _ in range(3))
        share = alone / statistics.median(one.seconds for one, _ in pairs)
        print(f"a million triangles, {job.split()[0]}: {share:.0%} is serial")
        print(
            f"a million triangles, {job.split()[0]}: two threads {ratio:.2f} times as "
            f"fast as one ({sorted(pairs)[2][0].seconds:.2f} s); {memory(pairs[0][1])} "
            f"for .msh, {memory(covol(job, threads=2, out='out.nc'))} for MPAS"
        )


def real_data(bathymetry: Path, coasts: list[Path], plain: dict[str, Run]) -> None:
    """Set the time a triangle of the world ocean, and of long coasts, against the cases'."""
    depths = f"mesh --bathymetry {bathymetry}"
    jobs = {"the world ocean": f"{depths} --h-min 30km --h-max 120km --beta 540"}
    for coast in coasts:
        jobs[coast.stem] = (
            f"{depths} --outline {coast} --h-min 4.45km --h-max 35.6km --beta 178"
        )
    for name, job in jobs.items():
        done = covol(job, repeats=3)
        ratios = ", ".join(
            f"{done.pace() / case.pace():.1f} times {other}'s"
            for other, case in plain.items()
        )
        print(
            f"{name}: the time a triangle is {ratios} ({done.seconds:.2f} s, {done.peak_bytes / 1e6:.0f} MB)"
        )


def production(bathymetry: Path) -> None:
    """Time a world ocean of 6 to 18 km for MPAS, on all cores."""
    done = covol(
        f"mesh --bathymetry {bathymetry} --h-min 6km --h-max 18km --beta 63 --model mpas",
        threads=0,
        out="out.nc",
    )
    print(
        f"production: {done.figure('vertices')} sites in {done.seconds:.0f} s, {done.peak_bytes / 1e9:.1f} GB, {done.figure('poorly_staggered')} poorly staggered"
    )


def hard_cases() -> None:
    """Time awkward inputs at two sizes. A ratio near 10 would be quadratic."""

    def meshing(outline: str, spacing: str) -> Run:
        Path("outline.msh").write_text(outline)
        Path("spacing.msh").write_text(spacing)
        return covol(f"{MESH} spacing.msh")

    def even(length: float) -> str:
        return inputs.grid([-1e3, 1e3], lambda _x, _y: length)

    def joining(places: list[inputs.Point]) -> Run:
        Path("points.msh").write_text(inputs.points(places))
        return covol("convert points.msh")

    def lattice(count: int) -> list[inputs.Point]:
        return [divmod(k, math.isqrt(count)) for k in range(count)]

    def line(count: int) -> list[inputs.Point]:
        return [(0, 1), *((k, 0) for k in range(count))]

    circle = inputs.outline([inputs.ring(200)])
    found: dict[str, list[float]] = {}
    for n in (100_000, 1_000_000):
        coast = inputs.outline([inputs.ring(n, rough=0.4)])
        runs = {
            "a coast of a million vertices": meshing(coast, even(0.01)),
            "ten thousand islands": meshing(inputs.archipelago(n // 100), even(0.14)),
            "a thousandfold spacing": meshing(circle, inputs.funnel(10 / math.sqrt(n))),
            "a million points on a lattice": joining(lattice(n)),
            "a million points on a line": joining(line(n)),
            "a million points on a circle": joining(inputs.ring(n)),
        }
        for name, done in runs.items():
            found.setdefault(name, []).append(done.seconds)
    for name, (small, large) in found.items():
        ratio = large / small / 10
        print(f"{name}: {ratio:.2f} times the time an item at a tenth ({large:.2f} s)")


def absolute(path: str) -> Path:
    """Give a path that holds in any folder."""
    return Path(path).absolute()


def program(name: str) -> str:
    """Give the whole path of a program."""
    found = shutil.which(name)
    if not found:
        raise argparse.ArgumentTypeError(f"{name} is not a program")
    return str(absolute(found))


def main() -> None:
    """Build covol, then measure."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", type=Path, nargs="*", help="default: a made-up sea")
    parser.add_argument("--jigsaw", type=program, help="the path of a jigsaw program")
    parser.add_argument("--gmsh", type=program, help="the path of a gmsh program")
    parser.add_argument(
        "--largest", type=int, default=100, help="refine 10 or 100 fold"
    )
    parser.add_argument(
        "--etopo5", type=absolute, help="for the world ocean and the coasts"
    )
    parser.add_argument(
        "--coast", type=absolute, action="append", default=[], help="a sea in degrees"
    )
    parser.add_argument(
        "--production", type=absolute, help="a global grid of 30 arc seconds"
    )
    args = parser.parse_args()
    cases = {
        case.name: {file.name: file.read_text() for file in case.glob("*.msh")}
        for case in args.cases
    } or {"sea": inputs.sea()}
    for name, files in cases.items():
        if not {"outline.msh", "spacing.msh"} <= files.keys():
            parser.error(f"{name} needs outline.msh and spacing.msh")

    os.chdir(PROJECT)
    cargo = ["--locked", "--quiet", "--target-dir", "target"]
    millions = "10" if args.largest >= 100 else "1"
    for bench in ("triangulate", "cancel"):
        done = run("cargo", "bench", "--bench", bench, *cargo, "--", millions)
        print(done.output, end="")
    run("cargo", "build", "--release", *cargo)
    plain: dict[str, Run] = {}
    for number, (name, files) in enumerate(cases.items()):
        with tempfile.TemporaryDirectory() as folder:
            os.chdir(folder)
            for file, text in files.items():
                Path(file).write_text(text)
            plain[name] = covol(f"{MESH} spacing.msh", repeats=5)
            if args.jigsaw:
                against_jigsaw(name, args.jigsaw)
            if args.gmsh:
                against_gmsh(name, args.gmsh)
            if number == 0:
                at_scale(args.largest)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        if args.etopo5:
            real_data(args.etopo5, args.coast, plain)
        if args.production:
            production(args.production)
        # Last, as a child's peak memory starts from this process's, which these inputs raise.
        hard_cases()


if __name__ == "__main__":
    main()
