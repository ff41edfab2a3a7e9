"""outside_systems.py COVOL [all]: coordinate systems agree with PROJ's, or are warned of, or are refused.

It takes one EPSG code of each method, datum and unit, or with "all" every one. Each is given by its code,
as ArcGIS writes it in a .prj file, and by that file's parameters under another name.
"""

import collections
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
from pyproj import CRS, Geod, Transformer, database
from pyproj.enums import PJType
from pyproj.exceptions import ProjError

COVOL = sys.argv[1]
MOST_METRES = 5
# So that refusing everything does not pass.
LEAST_AGREEING = 0.65


def systems():
    seen = set()
    kinds = [PJType.PROJECTED_CRS, PJType.GEOGRAPHIC_2D_CRS]
    for info in database.query_crs_info("EPSG", kinds):
        crs = CRS.from_epsg(info.code)
        kind = (info.projection_method_name, crs.datum.name, crs.axis_info[0].unit_name)
        if kind not in seen or "all" in sys.argv:
            seen.add(kind)
            yield info.code, crs


def spellings(code, crs):
    yield "code", f"EPSG:{code}"
    try:
        text = crs.to_wkt("WKT1_ESRI")
    except ProjError:
        return
    yield "prj", text
    yield "renamed", text.replace('["', '["my_', 1)


def outcome(system, crs, way, folder):
    west, south, east, north = crs.area_of_use.bounds
    middle = [(west + east + 360 * (east < west)) / 2, (south + north) / 2]
    first = np.array(way.transform(*middle, direction="INVERSE"))
    step = 1e-3 if crs.is_geographic else 100
    points = first + step * np.array([[0, 0], [1, 0], [0, 1]])
    rows = [f"{k + 1} {x} {y} 10" for k, (x, y) in enumerate(points)]
    given, result = folder / "in.14", folder / "out.14"
    given.write_text("\n".join(["sea", "1 3", *rows, "1 3 1 2 3", ""]))
    job = [COVOL, "convert", given, "--input-crs", system, "--output-crs", "EPSG:4326"]
    done = subprocess.run(
        [*job, "-o", result], capture_output=True, text=True, check=False
    )
    if done.returncode != 0:
        return (
            "refused"
            if done.returncode in (1, 2) and "defect" not in done.stderr
            else done.stderr
        )
    ours = [float(x) for x in result.read_text().splitlines()[2].split()[1:3]]
    gap = Geod(ellps="WGS84").inv(*ours, *way.transform(*first))[2]
    if "coordinates_assumed" in done.stderr:
        return "warned"
    if gap > MOST_METRES and "my_" in system:
        # ArcGIS cannot spell out every system, so PROJ's reading of what it wrote counts too.
        way = Transformer.from_crs(system, 4326, always_xy=True)
        gap = Geod(ellps="WGS84").inv(*ours, *way.transform(*first))[2]
    return "agreed" if gap <= MOST_METRES else f"{gap:.0f} m apart"


def main():
    warnings.simplefilter("ignore")
    counts, faults = collections.defaultdict(collections.Counter), []
    with tempfile.TemporaryDirectory() as folder:
        for code, crs in systems():
            try:
                way = Transformer.from_crs(crs, 4326, always_xy=True)
            except ProjError:
                continue
            for spelling, system in spellings(code, crs):
                found = outcome(system, crs, way, Path(folder))
                counts[spelling][found] += 1
                if found not in ("agreed", "warned", "refused"):
                    faults.append(f"EPSG:{code} by {spelling}: {found}: {crs.name}")
    for spelling, count in counts.items():
        print(spelling, {key: count[key] for key in ("agreed", "warned", "refused")})
    assert not faults, "\n".join(faults)
    assert all(
        count["agreed"] > LEAST_AGREEING * count.total() for count in counts.values()
    )


if __name__ == "__main__":
    main()
