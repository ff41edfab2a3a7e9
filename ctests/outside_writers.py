"""outside_writers.py COVOL: covol reads what GDAL writes, and places it where PROJ does."""

import itertools
import json
import subprocess
import sys
import tempfile
import unittest
from contextlib import chdir
from pathlib import Path

import netCDF4
import numpy as np
import rasterio
from pyproj import CRS, Transformer
from rasterio.transform import from_origin

COVOL = sys.argv[1]
COLUMNS, ROWS, NODATA = 70, 50, -9999

# The system, and a longitude and latitude within it.
SYSTEMS = [
    ("EPSG:32632", 8.0, 55.0),
    ("EPSG:32756", 152.0, -33.0),
    ("EPSG:3413", -50.0, 72.0),
    ("EPSG:3031", 170.0, -76.0),
    ("EPSG:2154", -3.0, 47.0),
    ("EPSG:2263", -73.5, 40.5),
    ("+proj=lcc +lat_1=33 +lat_2=45 +lat_0=40 +lon_0=-97 +datum=WGS84", -90.0, 28.0),
    ("+proj=stere +lat_0=90 +lat_ts=60 +lon_0=58 +datum=WGS84", 10.0, 66.0),
]


def covol(*arguments):
    done = subprocess.run(
        [COVOL, *arguments], capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr
    return done.stderr


def nodes(path):
    """A fort.14's x, y and depth."""
    lines = Path(path).read_text().splitlines()
    return np.loadtxt(lines[2 : 2 + int(lines[1].split()[1])])[:, 1:]


def bed():
    """Whole metres, from north to south, with an island and a hole in the data."""
    j, i = np.mgrid[:ROWS, :COLUMNS]
    heights = np.round(60 * np.exp(-((i - 30) ** 2 + (j - 22) ** 2) / 60) - 20 - i / 2)
    heights[5:11, 50:58] = NODATA
    return heights


def write_gdal(path, crs, corner, cell, dtype="float32", **options):
    shape = {
        "width": COLUMNS,
        "height": ROWS,
        "count": 1,
        "dtype": dtype,
        "nodata": NODATA,
    }
    with rasterio.open(
        path,
        "w",
        crs=crs,
        transform=from_origin(*corner, cell, cell),
        **shape,
        **options,
    ) as file:
        file.write(bed().astype(dtype), 1)


def write_netcdf(path, corner, cell, units, mapping=None):
    with netCDF4.Dataset(path, "w") as file:
        for name, count, first, step, unit in zip(
            "xy", (COLUMNS, ROWS), corner, (cell, -cell), units, strict=True
        ):
            file.createDimension(name, count)
            axis = file.createVariable(name, "f8", (name,))
            axis[:], axis.units = first + step * (np.arange(count) + 0.5), unit
        heights = file.createVariable("z", "f4", ("y", "x"), fill_value=NODATA)
        heights[:] = bed()
        if mapping:
            heights.grid_mapping = "crs"
            file.createVariable("crs", "i4").setncatts(mapping)


def meshed(path, *options):
    covol("mesh", "--bathymetry", path, "--mode", "primal", "-o", "out.14", *options)
    return nodes("out.14")


class OutsideWriters(unittest.TestCase):
    def setUp(self):
        self.enterContext(chdir(self.enterContext(tempfile.TemporaryDirectory())))

    def test_every_layout_gives_the_mesh_that_netcdf_gives(self):
        corner, cell = (10.0, 43.0), 1 / 64
        write_netcdf("bed.nc", corner, cell, ("degrees_east", "degrees_north"))
        expected = meshed("bed.nc")
        layouts = [
            {"blockysize": 7},
            {"tiled": True, "blockxsize": 32, "blockysize": 16},
        ]
        for layout, compress, dtype in itertools.product(
            layouts,
            ["none", "packbits", "deflate", "lzw", "zstd"],
            ["int16", "int32", "float32", "float64"],
        ):
            is_plain = compress in ("none", "packbits")
            predictor = 1 if is_plain else 2 + dtype.startswith("float")
            write_gdal(
                "bed.tif",
                "EPSG:4326",
                corner,
                cell,
                dtype,
                compress=compress,
                predictor=predictor,
                **layout,
            )
            np.testing.assert_array_equal(
                meshed("bed.tif"), expected, f"{layout} {compress} {dtype}"
            )
        write_gdal(
            "bed.tif", "EPSG:4326", corner, cell, bigtiff="yes", endianness="big"
        )
        np.testing.assert_array_equal(meshed("bed.tif"), expected)
        write_gdal("bed.asc", "EPSG:4326", corner, cell)
        np.testing.assert_array_equal(meshed("bed.asc"), expected)
        write_gdal("bed.tif", "EPSG:4326", corner, cell, compress="lerc")
        with self.assertRaisesRegex(AssertionError, "LERC.*gdal_translate"):
            meshed("bed.tif")

    def test_coordinates_agree_with_proj_to_a_centimetre(self):
        for name, lon, lat in SYSTEMS:
            crs = CRS(name)
            to_plane = Transformer.from_crs(
                crs.geodetic_crs, crs, always_xy=True
            ).transform
            corner, metres = (
                np.round(to_plane(lon, lat)),
                crs.axis_info[0].unit_conversion_factor,
            )
            write_gdal("bed.tif", crs.to_wkt(), corner, 512)
            write_gdal("bed.asc", crs.to_wkt(), corner, 512)
            mapping = {
                key: value for key, value in crs.to_cf().items() if key != "crs_wkt"
            }
            if mapping["grid_mapping_name"] == "polar_stereographic":
                mapping["latitude_of_projection_origin"] = np.copysign(90, lat)
            write_netcdf("bed.nc", corner, 512, "mm", mapping)
            for path in ["bed.tif", "bed.asc", "bed.nc"][: 3 if metres == 1 else 2]:
                plane = meshed(path)
                covol(
                    "convert", "out.14", "--output-crs", "EPSG:4326", "-o", "degrees.14"
                )
                gaps = np.transpose(to_plane(*nodes("degrees.14").T[:2])) - plane[:, :2]
                self.assertLess(np.abs(gaps).max() * metres, 0.01, f"{name} {path}")
            covol("convert", "degrees.14", "--output-crs", name, "-o", "back.14")
            self.assertLess(np.abs(nodes("back.14") - plane).max() * metres, 0.01, name)

    def test_a_fine_projected_grid_lies_over_a_coarse_one_in_degrees(self):
        write_gdal("fine.tif", "EPSG:32632", (500000, 6100000), 256)
        Path("coarse.asc").write_text(
            "ncols 2\nnrows 2\nxllcenter 8\nyllcenter 54\ncellsize 2\n-70 -70\n-70 -70\n"
        )
        found = meshed(
            "coarse.asc",
            "--bathymetry",
            "fine.tif",
            "--region",
            "8.9,9.4,54.85,55.1",
            "--h-min",
            "600",
            "--h-max",
            "600",
        )
        x, y = Transformer.from_crs(4326, 32632, always_xy=True).transform(*found.T[:2])
        i, j = (x - 500000) / 256 - 0.5, (6100000 - y) / 256 - 0.5
        is_open = (i > 3) & (i < 66) & (j > 39) & (j < 46)
        np.testing.assert_allclose(found[is_open, 2], 20 + i[is_open] / 2, atol=1.0)
        np.testing.assert_allclose(
            found[(i < -4) | ((abs(i - 53.5) < 1.5) & (abs(j - 7.5) < 0.7)), 2], 70
        )
        self.assertGreater(np.hypot(i - 30, j - 22).min(), 4)

    def test_mpas_cell_widths_on_two_dimensional_coordinates(self):
        lon, lat = np.meshgrid(np.arange(-180, 181, 10), np.arange(-90, 91, 10))
        with netCDF4.Dataset("widths.nc", "w") as file:
            file.createDimension("j", len(lon))
            file.createDimension("i", len(lon.T))
            for name, values in {
                "lon": lon,
                "lat": lat,
                "cellWidth": 400 + 0 * lon,
            }.items():
                file.createVariable(name, "f8", ("j", "i"))[:] = values
            file["cellWidth"].coordinates = "lon lat"
        job = ["mesh", "--sphere", "6371km", "--spacing", "widths.nc", "-o", "out.msh"]
        self.assertIn("taken to be in km", covol(*job))
        count = int(Path("out.msh").read_text().split("POINT=")[1].split()[0])
        self.assertAlmostEqual(
            count * 400**2 * 0.866 / (4 * np.pi * 6371**2), 1, delta=0.03
        )
        with netCDF4.Dataset("widths.nc", "a") as file:
            file["lon"][:] = lon + lat / 10
        with self.assertRaisesRegex(AssertionError, "curvilinear"):
            covol(*job)

    def test_others_can_read_the_system_of_the_stereographic_plane(self):
        ring = [[5, 60], [8, 60], [8, 62], [5, 62], [5, 60]]
        Path("sea.geojson").write_text(
            json.dumps({"type": "Polygon", "coordinates": [ring]})
        )
        covol(
            "mesh",
            "--outline",
            "sea.geojson",
            "--surface",
            "stereographic",
            "--spacing",
            "30km",
            "-o",
            "sea_net.nc",
        )
        with netCDF4.Dataset("sea_net.nc") as file:
            crs = CRS.from_cf(vars(file["projected_coordinate_system"]))
            x, y = (file[f"mesh2d_node_{axis}"][:] for axis in "xy")
        lon, lat = Transformer.from_crs(
            crs, crs.geodetic_crs, always_xy=True
        ).transform(x, y)
        self.assertLess(np.hypot(lon - 5, lat - 60).min(), 1e-8)


unittest.main(argv=sys.argv[:1])
