"""outside_meanings.py COVOL: every unit, datum and missing value that a file states is honoured."""

import itertools
import random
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
SIZE, CELL, MARK = 21, 100.0, -9999
SURVEY_FOOT = 1200 / 3937
# The mesh's nodes are the centres of these cells, by column and row.
NODES = np.array([[4, 15], [16, 15], [16, 3], [4, 3], [10, 9]])
UTM, CORNER = "EPSG:32631", (500000.0, 6000000.0)
LEVELS = -20.0 - np.add.outer(2 * np.arange(SIZE), np.arange(SIZE))


def covol(*arguments):
    done = subprocess.run(
        [COVOL, *arguments], capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


def places(corner=CORNER, cell=CELL):
    return corner + (NODES + 0.5) * [cell, -cell]


def write_mesh(points):
    rows = [f"{k + 1} {x} {y} 10" for k, (x, y) in enumerate(points)]
    rows += [f"{k + 1} 3 {k + 1} {(k + 1) % 4 + 1} 5" for k in range(4)]
    Path("in.14").write_text("\n".join(["sea", "4 5", *rows, ""]))


def nodes():
    """The x, y and depth in the result."""
    return np.loadtxt(Path("out.14").read_text().splitlines()[2:7])[:, 1:]


def gdal(path, crs=UTM, corner=CORNER, cell=CELL, **options):
    for old in Path().glob("bed.*"):
        old.unlink()
    shape = {"width": SIZE, "height": SIZE, "count": 1, "dtype": "float32"}
    transform = from_origin(*corner, cell, cell)
    return rasterio.open(path, "w", crs=crs, transform=transform, **shape | options)


def sampled(path, crs=UTM, *flags):
    """What was said, and the depths that a grid gives the mesh."""
    job = ["in.14", "--crs", crs, "--bathymetry", path, "--depth-min", "none"]
    return covol("convert", *job, *flags, "-o", "out.14"), nodes()[:, 2]


class OutsideMeanings(unittest.TestCase):
    def setUp(self):
        self.enterContext(chdir(self.enterContext(tempfile.TemporaryDirectory())))
        write_mesh(places())
        with gdal("bed.tif") as file:
            file.write(LEVELS, 1)
        # Each is a mean round its node, which is the node's own only in the middle.
        self.depths = sampled("bed.tif")[1]
        self.assertAlmostEqual(self.depths[4], -LEVELS[9, 10])

    def test_one_bed_in_any_unit_and_packing_gives_the_same_depths(self):
        formats = [
            ("bed.tif", {}),
            ("bed.tif", {"profile": "GeoTIFF"}),
            ("bed.tif", {"geotiff_version": "1.0"}),
        ]
        units = [("", 1.0), ("+5703", 1.0), ("+6360", SURVEY_FOOT), ("+8228", 0.3048)]
        for (path, options), (vertical, metres), (scale, offset) in itertools.product(
            formats, units, [(1, 0), (0.1, 0), (-2, 7)]
        ):
            with gdal(path, UTM + vertical, **options) as file:
                file.scales, file.offsets = [scale], [offset]
                file.write((LEVELS / metres - offset) / scale, 1)
            case = f"{options} {vertical} {scale}"
            np.testing.assert_allclose(
                sampled(path)[1], self.depths, 1e-6, err_msg=case
            )

    def test_one_bed_in_seeded_combinations_gives_the_same_depths_on_earth(self):
        choose = random.Random(30).choice
        centre = places()[4]
        to_degrees = Transformer.from_crs(UTM, 4326, always_xy=True)
        write_mesh(np.transpose(to_degrees.transform(*places().T)))
        expected = sampled("bed.tif", "EPSG:4326")[1]
        for _ in range(40):
            path = choose(["bed.tif", "bed.tif", "bed.asc"])
            crs, cell = choose(
                [
                    (UTM, 50),
                    ("EPSG:4326", 5e-4),
                    ("EPSG:3857", 80),
                    ("EPSG:28992", 50),
                    ("EPSG:25832", 50),
                    ("EPSG:3035", 50),
                ]
            )
            vertical, metres = choose([("", 1), ("+5703", 1), ("+6360", SURVEY_FOOT)])
            sense, (scale, offset) = choose([1, -1]), choose([(1, 0), (0.01, -50)])
            mark, compress = (
                choose([MARK, -32768]),
                choose(["none", "lzw", "zstd", "packbits"]),
            )
            way, side = Transformer.from_crs(UTM, crs, always_xy=True), 80
            corner = way.transform(*centre) + np.array([-cell, cell]) * side / 2
            across, down = np.meshgrid(*[(np.arange(side) + 0.5) * cell] * 2)
            x, y = way.transform(
                corner[0] + across, corner[1] - down, direction="INVERSE"
            )
            levels = LEVELS[9, 10] - (x - centre[0] - 2 * (y - centre[1])) / CELL
            values = (sense * levels / metres - offset) / scale
            values[:3] = mark
            options = {"compress": compress} if path == "bed.tif" else {}
            with gdal(
                path,
                crs + vertical,
                corner,
                cell,
                width=side,
                height=side,
                nodata=mark,
                **options,
            ) as file:
                file.scales, file.offsets = [scale], [offset]
                file.write(values, 1)
            stated = ["--input-positive", f"{path}=down"] if sense < 0 else []
            found = sampled(path, "EPSG:4326", *stated)[1]
            np.testing.assert_allclose(
                found,
                expected,
                atol=0.1,
                err_msg=f"{path} {crs}{vertical} {sense} {scale}",
            )

    def test_a_prj_or_a_crs_wkt_gives_the_vertical_unit(self):
        crs = CRS(UTM + "+6360")
        for version in ["WKT1_ESRI", "WKT1_GDAL", "WKT2_2019"]:
            with gdal("bed.asc") as file:
                file.write(LEVELS / SURVEY_FOOT, 1)
            Path("bed.prj").write_text(crs.to_wkt(version))
            Path("bed.asc.aux.xml").unlink(missing_ok=True)
            np.testing.assert_allclose(sampled("bed.asc")[1], self.depths, 1e-6)
        self.write_netcdf({"crs_wkt": crs.to_wkt()}, "m", CORNER, LEVELS / SURVEY_FOOT)
        np.testing.assert_allclose(sampled("bed.nc")[1], self.depths, 1e-6)

    def test_the_attributes_of_cf_count_as_plain_metadata(self):
        for path in ["bed.tif", "bed.asc"]:
            with gdal(path) as file:
                file.write(-LEVELS, 1)
                file.update_tags(1, units="ft", positive="down")
            np.testing.assert_allclose(sampled(path)[1], 0.3048 * self.depths)

    def test_doubtful_statements_are_named(self):
        with gdal("bed.tif", UTM + "+5861") as file:
            file.write(LEVELS, 1)
            file.units = ["ft"]
        said, depths = sampled("bed.tif")
        self.assertIn("vertical system is one of depths", said)
        self.assertIn("in foot and also in m", said)
        np.testing.assert_allclose(depths, 0.3048 * self.depths)
        Path("bed.tif.aux.xml").write_text("<PAMDataset><PAMRasterBand")
        self.assertIn(".aux.xml file is no XML", sampled("bed.tif")[0])

    def test_every_mark_of_a_missing_value_makes_land(self):
        holed = LEVELS.copy()
        holed[8:11, 9:12] = MARK
        with gdal("bed.tif", nodata=MARK) as file:
            file.write(holed, 1)
        expected = sampled("bed.tif")[1]
        self.assertLess(expected[4], self.depths[4])

        def assert_dry(path):
            said, depths = sampled(path)
            self.assertIn("missing", said)
            np.testing.assert_allclose(depths, expected)

        for is_internal in [True, False]:
            with (
                rasterio.Env(GDAL_TIFF_INTERNAL_MASK=is_internal),
                gdal("bed.tif") as file,
            ):
                file.write(holed, 1)
                file.write_mask(holed != MARK)
            assert_dry("bed.tif")
        for path in ["bed.asc", "bed.tif"]:
            with gdal(path) as file:
                file.write(holed, 1)
            if path == "bed.tif":
                band = f'<PAMRasterBand band="1"><NoDataValue>{MARK}</NoDataValue></PAMRasterBand>'
                Path("bed.tif.aux.xml").write_text(f"<PAMDataset>{band}</PAMDataset>")
            assert_dry(path)

    def test_the_first_of_several_bands_is_read_with_its_own_scale(self):
        for interleave, predictor, name in itertools.product(
            ["pixel", "band"], [1, 2, 3], ["Elevation", "Höhe"]
        ):
            with gdal(
                "bed.tif",
                count=3,
                interleave=interleave,
                compress="zstd",
                predictor=predictor,
            ) as file:
                file.write(np.array([LEVELS, 1 + 0 * LEVELS, -LEVELS]))
                file.scales, file.descriptions = (
                    [1, 5, 1],
                    [name, "Uncertainty", "Contributor"],
                )
            latin = (
                Path("bed.tif")
                .read_bytes()
                .replace("Höhe".encode(), "Höhe ".encode("latin-1"))
            )
            Path("bed.tif").write_bytes(latin)
            said, depths = sampled("bed.tif")
            self.assertEqual("3 bands" in said, name != "Elevation")
            np.testing.assert_allclose(depths, self.depths)

    def test_a_datum_without_a_code_is_shifted(self):
        local = "+ellps=bessel +towgs84=-146.4,507.3,680.5"
        rotated = "+ellps=intl +towgs84=-87,-98,-121,0.5,-1,2,3"
        for path, crs, corner, cell in [
            ("bed.tif", f"+proj=longlat {local}", (139.0, 35.0), 0.001),
            ("bed.tif", f"+proj=utm +zone=54 {local}", (4e5, 4e6), CELL),
            ("bed.asc", f"+proj=utm +zone=31 {rotated}", CORNER, CELL),
        ]:
            with gdal(path, crs, corner, cell) as file:
                file.write(LEVELS, 1)
            if path == "bed.asc":
                Path("bed.prj").write_text(CRS(crs).to_wkt())
                Path("bed.asc.aux.xml").unlink(missing_ok=True)
            to_degrees = Transformer.from_crs(crs, 4326, always_xy=True).transform
            write_mesh(np.transpose(to_degrees(*places(corner, cell).T)))
            depths = sampled(path, "EPSG:4326")[1]
            np.testing.assert_allclose(depths, self.depths, atol=0.01, err_msg=crs)

    def test_a_file_in_its_own_system_does_not_move(self):
        for code, corner in [
            (28992, (13e4, 57e4)),
            (27700, (3e5, 4e5)),
            (2100, (5e5, 41e5)),
        ]:
            with gdal("bed.asc", f"EPSG:{code}", corner) as file:
                file.write(LEVELS, 1)
            write_mesh(places(corner))
            said, depths = sampled("bed.asc", f"EPSG:{code}")
            self.assertNotIn("datum", said)
            np.testing.assert_allclose(depths, self.depths, err_msg=str(code))

    def write_netcdf(self, mapping, unit, corner, values):
        with netCDF4.Dataset("bed.nc", "w") as file:
            for name, first, step in zip("xy", corner, (CELL, -CELL), strict=True):
                file.createDimension(name, SIZE)
                axis = file.createVariable(name, "f8", (name,))
                axis[:], axis.units = first + step * (np.arange(SIZE) + 0.5), unit
            file.createVariable("z", "f8", ("y", "x"))[:] = values
            file["z"].grid_mapping = "crs"
            file.createVariable("crs", "i4").setncatts(mapping)

    def test_a_false_origin_is_in_the_unit_of_the_axes(self):
        mapping, corner = CRS(2263).to_cf(), (1e6, 15e4)
        del mapping["crs_wkt"]
        self.write_netcdf(mapping, f"{SURVEY_FOOT} metre", corner, LEVELS)
        write_mesh(places(corner))
        np.testing.assert_allclose(
            sampled("bed.nc", "EPSG:2263")[1], self.depths, atol=0.1
        )

    def test_ugrid_nodes_and_bed_have_units(self):
        covol("convert", "in.14", "--crs", UTM, "-o", "in_net.nc")
        with netCDF4.Dataset("in_net.nc", "a") as file:
            for axis in "xy":
                file[f"mesh2d_node_{axis}"][:] /= 1000
                file[f"mesh2d_node_{axis}"].units = "km"
            file["mesh2d_node_z"].units = "ft"
        covol("convert", "in_net.nc", "-o", "again_net.nc")
        for path in ["in_net.nc", "again_net.nc"]:
            covol("convert", path, "--output-crs", UTM, "-o", "out.14")
            np.testing.assert_allclose(nodes()[:, :2], places(), atol=0.01, rtol=0)
            np.testing.assert_allclose(nodes()[:, 2], 3.048)

    def test_ugrid_describes_its_system_truly(self):
        for code, unit in [(28992, "m"), (2263, "US_survey_foot")]:
            write_mesh(places((2e5, 4e5)))
            covol("convert", "in.14", "--crs", f"EPSG:{code}", "-o", "out_net.nc")
            with netCDF4.Dataset("out_net.nc") as file:
                system, expected = (
                    file["projected_coordinate_system"],
                    CRS(code).ellipsoid,
                )
                self.assertEqual(file["mesh2d_node_x"].units, unit)
                self.assertAlmostEqual(
                    system.semi_minor_axis, expected.semi_minor_metre, 2
                )
                self.assertEqual(
                    CRS(system.proj4_params).ellipsoid.semi_major_metre,
                    expected.semi_major_metre,
                )

    def test_the_time_step_of_a_mesh_in_feet_is_in_seconds(self):
        def step(crs):
            job = [COVOL, "check", "in.14", "--crs", crs, "--model", "adcirc"]
            said = subprocess.run(
                job, capture_output=True, text=True, check=False
            ).stdout
            return float(said.split("long waves is ")[1].split()[0])

        self.assertAlmostEqual(step("EPSG:2263") / step(UTM), SURVEY_FOOT, 3)

    def test_a_planar_cell_width_is_in_the_unit_of_its_axes(self):
        self.write_netcdf({"crs_wkt": CRS(UTM).to_wkt()}, "m", CORNER, 200 + 0 * LEVELS)
        with netCDF4.Dataset("bed.nc", "a") as file:
            file.renameVariable("z", "cellWidth")
        covol(
            "optimise",
            "in.14",
            "--crs",
            UTM,
            "--spacing",
            "bed.nc",
            "--mode",
            "primal",
            "-o",
            "out.14",
        )
        triangles = int(Path("out.14").read_text().splitlines()[1].split()[0])
        self.assertAlmostEqual(triangles * 0.433 * 200**2 / 1200**2, 1, delta=0.2)


unittest.main(argv=sys.argv[:1])
