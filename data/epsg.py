"""Writes epsg.tsv from the EPSG dataset that pyproj carries: python data/epsg.py > data/epsg.tsv

A row has a system's code, the code of its longitude and latitude, the doubt of its shift in metres,
its definition in PROJ's notation, and its names. The shift is the one that PROJ chooses, without grids,
in the middle of the system's area. The doubt is how far PROJ's choices elsewhere in that area are from it.
"""

import functools
import re
import sys
import warnings

import numpy as np
from numpy.typing import NDArray
from pyproj import CRS, Geod, Transformer, database
from pyproj.enums import PJType
from pyproj.exceptions import CRSError, ProjError

Shift = tuple[float, ...]
Area = tuple[float, float, float, float]
KINDS = [
    PJType.GEOGRAPHIC_2D_CRS,
    PJType.GEOGRAPHIC_3D_CRS,
    PJType.PROJECTED_CRS,
    PJType.COMPOUND_CRS,
]
# The shares of an area's width and height at which shifts are compared. The middle comes first.
SHARES = [0.5, 0.05, 0.3, 0.7, 0.95]
ARC_SECOND = np.radians(1 / 3600)
# PROJ's notation has these for a datum, with shifts that are zero or in files.
ELLIPSOIDS = {"NAD83": "GRS80", "NAD27": "clrk66"}


def plain(name: str) -> str:
    return re.sub("[^a-z0-9]", "", name.lower())


def names(crs: CRS) -> list[str]:
    """What EPSG, GDAL and ESRI call a system, and for longitude and latitude its datum."""
    found = [plain(crs.name)]
    for version in ("WKT2_2019", "WKT1_GDAL", "WKT1_ESRI"):
        try:
            text = crs.to_wkt(version)
        except CRSError:
            continue
        found.append(plain(text.split('"')[1]))
        if crs.is_geographic and (
            datum := re.search(r'(?:DATUM|ENSEMBLE)\["([^"]*)', text)
        ):
            found.append("@" + plain(datum[1]))
    return list(dict.fromkeys(found))


def step_shift(step: str) -> NDArray[np.float64]:
    """One step of a pipeline as seven parameters that turn the position vector about the Earth's centre."""
    given = dict(re.findall(r"(\w+)=(\S+)", step))
    move, turn, pivot = (
        np.array([float(given.get(kind + axis, 0)) for axis in "xyz"])
        for kind in ("", "r", "p")
    )
    turn *= -1 if given.get("convention") == "coordinate_frame" else 1
    scale = float(given.get("s", 0))
    move -= np.cross(turn * ARC_SECOND, pivot) + 1e-6 * scale * pivot
    sign = -1 if "inv" in step.split() else 1
    return np.array([sign * value for value in (*move, *turn, scale)])


def shift_of(operation: Transformer) -> Shift | None:
    if "allpark" in operation.description:
        return None
    steps = [
        step
        for step in operation.definition.split("step")
        if re.search("helmert|molobadekas", step)
    ]
    total = sum((step_shift(step) for step in steps), np.zeros(7))
    return tuple(
        round(float(value), 6) + 0.0
        for value in (total if total[3:].any() else total[:3])
    )


def with_shift(notation: str, shift: Shift | None) -> str:
    if shift is None or re.search("datum=WGS84|@null", notation):
        return notation
    return notation + " +towgs84=" + ",".join(f"{value:.10g}" for value in shift)


def bare(crs: CRS) -> str:
    notation = re.sub(
        r" \+(no_defs|type|towgs84|vunits|vto_meter|geoid\w*)\S*", "", crs.to_proj4()
    )
    return re.sub(
        "datum=(NAD83|NAD27)", lambda found: "ellps=" + ELLIPSOIDS[found[1]], notation
    )


@functools.cache
def to_wgs84(definition: str) -> Transformer:
    return Transformer.from_crs(definition, 4326, always_xy=True)


@functools.cache
def survey(
    base: int, area: Area
) -> tuple[Shift | None, NDArray[np.float64], NDArray[np.float64]]:
    """PROJ's shift for an area, and some places in it, before and after PROJ has shifted them."""
    crs, (west, south, east, north) = CRS(base), area
    way, unit = (
        to_wgs84(f"EPSG:{base}"),
        np.degrees(crs.axis_info[0].unit_conversion_factor),
    )
    meridian = crs.prime_meridian
    assert meridian is not None
    start = np.degrees(meridian.longitude * float(meridian.unit_conversion_factor))
    width = east - west + (360 if east < west else 0)
    places = np.array(
        [
            (west + s * width - start, south + t * (north - south))
            for s in SHARES
            for t in SHARES
        ]
    )
    places[:, 0] = (places[:, 0] + 180) % 360 - 180
    moved, shifts, has_choices = [], [], way.definition.startswith("unavailable")
    for x, y in places / unit:
        moved.append(way.transform(x, y))
        shifts.append(shift_of(way.get_last_used_operation() if has_choices else way))
    counted = [row == 0 or shift is not None for row, shift in enumerate(shifts)]
    return (
        next((shift for shift in shifts if shift is not None), None),
        places[counted],
        np.array(moved)[counted],
    )


@functools.cache
def doubt_of(shift: Shift | None, base: int, area: Area) -> int:
    _, places, moved = survey(base, area)
    ours = to_wgs84(with_shift(bare(CRS(base)), shift)).transform(
        places[:, 0].tolist(), places[:, 1].tolist()
    )
    gaps = np.array(Geod(ellps="WGS84").inv(*ours, *moved.T.tolist())[2])
    return round(float(gaps.max(initial=0, where=np.isfinite(gaps))))


class System:
    def __init__(self, code: int) -> None:
        whole = CRS.from_epsg(code)
        crs = whole.sub_crs_list[0] if whole.is_compound else whole
        base, area = crs.geodetic_crs, crs.area_of_use
        if base is None or area is None:
            raise CRSError("it is not on the Earth")
        self.code, self.area, self.is_current = (
            code,
            area.bounds,
            not whole.is_deprecated,
        )
        self.base = base.to_2d().to_epsg() or base.to_epsg() or code
        self.shift = survey(self.base, self.area)[0]
        self.notation = with_shift(bare(crs), self.shift)
        if crs.is_geographic and crs.axis_info[0].unit_name == "grad":
            self.notation += " +angular_unit=grad"
        self.names = (
            names(crs)
            if self.is_current and not whole.is_compound and len(crs.axis_info) == 2
            else []
        )
        self.gap = (
            self.gap_in_the_middle(crs) if crs.is_projected and self.base != 4326 else 0
        )

    def gap_in_the_middle(self, crs: CRS) -> int:
        """PROJ may choose another shift for a projection than for its longitude and latitude."""
        west, south, east, north = self.area
        way = Transformer.from_crs(crs, 4326, always_xy=True)
        middle = way.transform(
            (west + east + 360 * (east < west)) / 2,
            (south + north) / 2,
            direction="INVERSE",
        )
        gap = Geod(ellps="WGS84").inv(
            *way.transform(*middle), *to_wgs84(self.notation).transform(*middle)
        )[2]
        return round(gap) if np.isfinite(gap) else 0

    def row(self, systems: list["System"]) -> str:
        """A datum's own shift also serves the files that name no system on it, wherever they are."""
        kin = [
            other for other in systems if other.base == self.code and other.is_current
        ]
        doubt = max(
            self.gap,
            *(doubt_of(self.shift, self.base, system.area) for system in [self, *kin]),
        )
        return f"{self.code}\t{self.base}\t{doubt}\t{self.notation}\t|{'|'.join(self.names)}|"


def main() -> None:
    warnings.simplefilter("ignore")
    print(
        f"# Derived from the EPSG dataset {database.get_database_metadata('EPSG.VERSION')}, which IOGP owns."
    )
    systems = []
    for code in sorted(
        {int(code) for kind in KINDS for code in database.get_codes("EPSG", kind, True)}
    ):
        try:
            systems.append(System(code))
        except ProjError as cause:
            print(f"{code} is left out: {cause}", file=sys.stderr)
    print("\n".join(system.row(systems) for system in systems))


if __name__ == "__main__":
    main()
