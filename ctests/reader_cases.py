"""reader_cases.py COVOL: each small file of tests/data/readers means to covol what it does to its own tools."""

import shlex
import shutil
import subprocess
import sys
import tempfile
import unittest
from contextlib import chdir
from pathlib import Path

import netCDF4
import numpy as np

COVOL = sys.argv[1]
CASES = Path(__file__).resolve().parent.parent / "tests/data/readers"
SAMPLE = "convert sea.14 --coordinates lonlat -o out.14 --bathymetry"


def covol(command, status=0):
    done = subprocess.run(
        [COVOL, *shlex.split(command)], capture_output=True, text=True, check=False
    )
    assert done.returncode == status, done.stderr
    return done.stdout + done.stderr


def nodes(path="out.14"):
    lines = Path(path).read_text().splitlines()
    return np.loadtxt(lines[2 : 2 + int(lines[1].split()[1])])[:, 1:]


class ReaderCases(unittest.TestCase):
    def enter(self, case):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()), case)
        self.enterContext(chdir(shutil.copytree(CASES / case, folder)))

    def test_each_grid_gives_its_depth_in_silence(self):
        feet = 100 * 1200 / 3937
        for case, files, depth in [
            ("epsg-9354", ["south.tif"], 500),
            ("geotiff-depth-axis", ["lat.tif --input-positive lat.tif=down"], 20),
            ("geotiff-scale-elsewhere", ["side.tif", "scalez.tif"], 20),
            ("geotiff-user-datum", ["tokyo.tif"], 255),
            ("geotiff-vertical-feet", ["feet.tif", "feet-1.0.tif", "feet.nc"], feet),
            ("ordinary-files-refused", ["webmercator.tif", "latin1.tif"], 20),
        ]:
            self.enter(case)
            for file in files:
                self.assertEqual(covol(f"{SAMPLE} {file}"), "")
                self.assertAlmostEqual(nodes()[4, 2], depth, 5, file)

    def test_a_hole_is_missing_and_not_deep(self):
        self.enter("missing-read-as-deep")
        for file in ["nomark.asc", "mask.tif", "side.tif"]:
            self.assertIn("[missing_values]", covol(f"{SAMPLE} {file}"))
            self.assertLessEqual(nodes()[:, 2].max(), 20 + 1e-9)

    def test_depths_taken_for_elevations_are_named_and_can_be_turned(self):
        self.enter("geotiff-depth-axis")
        self.assertIn("input_positive", covol(f"{SAMPLE} lat.tif"))
        self.enter("2dm-depth-down")
        self.assertIn("every node is dry", covol("convert depths.2dm -o out.14"))
        self.assertEqual(
            covol("convert depths.2dm --input-positive down -o out.14"), ""
        )
        self.assertEqual(set(nodes()[:, 2]), {10})
        self.assertIn(
            "none of the inputs",
            covol("convert depths.2dm --input-positive a.2dm=down -o out.14", 2),
        )
        self.assertIn(
            "up or down",
            covol("convert depths.2dm --input-positive sideways -o out.14", 2),
        )

    def test_soundings_and_a_mesh_give_depths_an_outline_and_a_spacing(self):
        self.enter("depths-from-points-or-mesh")
        covol(
            "mesh --outline area.geojson --spacing 50 --beta none --bathymetry survey.xyz -o old.14"
        )
        old = nodes("old.14")
        np.testing.assert_allclose(old[:, 2], 6 + (old[:, 1] - 4e6) / 100, atol=0.6)
        covol(
            "mesh --outline old.14 --spacing old.14 --beta none --bathymetry old.14 -o out.14"
        )
        new = nodes()
        np.testing.assert_allclose(new[:, 2], 6 + (new[:, 1] - 4e6) / 100, atol=0.7)
        np.testing.assert_allclose(len(new), len(old), 0.1)
        np.testing.assert_allclose(np.ptp(new[:, :2], axis=0), [1000, 600])
        covol("convert old.14 --output-crs EPSG:4326 -o degrees.14")
        covol("mesh --outline old.14 --spacing degrees.14 -o out.14")
        np.testing.assert_allclose(len(nodes()), len(old), 0.1)
        stated = "--input-crs survey.xyz=EPSG:32615 --bathymetry survey.xyz"
        covol(f"convert degrees.14 {stated} -o out.14")
        np.testing.assert_allclose(nodes()[:, 2], old[:, 2], atol=0.3)
        self.assertIn(
            "no list of soundings",
            covol("convert old.14 --bathymetry area.geojson -o out.14", 1),
        )

    def test_a_model_gets_metres(self):
        self.enter("feet-as-metres-for-models")
        self.assertRegex(
            covol("check feet.14 --crs EPSG:2263 --model adcirc"),
            r"(?s)is 21\.76\d s.*other_units",
        )
        self.assertIn(
            "[unit_converted]",
            covol("convert feet.14 --crs EPSG:2263 --model mpas -o out.nc"),
        )
        with netCDF4.Dataset("out.nc") as file:
            np.testing.assert_allclose(file["dcEdge"][:], 304.8, 1e-4)
        self.assertIn(
            "set model to convert", covol("convert feet.14 --crs EPSG:2263 -o out.nc")
        )
        covol("convert feet.14 --crs EPSG:2263 --model schism -o out.gr3")
        np.testing.assert_allclose(
            nodes("out.gr3"), nodes("feet.14") * [1200 / 3937, 1200 / 3937, 1]
        )

    def test_fort13_goes_by_the_names_of_nodes(self):
        self.enter("fort13-node-labels")
        for values, old, new, last in [
            ("gaps", "gaps", "plain", 13),
            ("plain", "plain", "gaps", 15),
            ("last", "gaps", "plain", 25),
        ]:
            covol(f"remap {values}.13 --from {old}.14 --to {new}.14 -o out.13")
            self.assertEqual(
                Path("out.13").read_text().splitlines()[-1], f"{last} 0.15"
            )
        self.assertIn("[renumbered]", covol("convert gaps.14 -o out.14"))

    def test_ordinary_files_open(self):
        self.enter("ordinary-files-refused")
        self.assertIn("3 bands", covol(f"{SAMPLE} bands.tif"))
        self.assertEqual(
            covol("convert ny.14 --coordinates lonlat --bathymetry feet.nc -o out.14"),
            "",
        )
        covol("remap blank.13 --from plain.14 --to plain.14 -o out.13")
        self.assertEqual(Path("out.13").read_text(), Path("blank.13").read_text())
        covol("marche zero.jig")
        values = Path("zero.msh").read_text().split("VALUE=4;1")[1].split()[:4]
        np.testing.assert_allclose(np.array(values, float), [0, 1, 1, 2**0.5])
        self.assertRegex(covol("report omega.nc"), r"\nedges +90\n")
        self.enter("jigsaw-count-as-real")
        before = Path("h.msh").read_text()
        covol("marche job.jig")
        self.assertNotEqual(Path("h.msh").read_text(), before)
        self.enter("planar-cellwidth-metres")
        covol(
            "mesh --outline outline.msh --spacing cellWidthVsXY.nc --model mpas -o out.nc"
        )
        with netCDF4.Dataset("out.nc") as file:
            self.assertTrue(
                3e3 < file["dcEdge"][:].min() < file["dcEdge"][:].max() < 13e3
            )

    def test_a_prj_is_known_by_its_names(self):
        for case, file, code, corner in [
            ("prj-datum-on-grs80", "greek", 2100, [500000, 4100000]),
            ("prj-same-system-shifted", "rd", 28992, [130000, 570000]),
            ("prj-same-system-shifted", "bng", 27700, [300000, 400000]),
        ]:
            self.enter(case)
            for crs in ["", f"--crs EPSG:{code}"]:
                said = covol(f"mesh --outline {file}.shp {crs} --spacing 250 -o out.14")
                self.assertNotRegex(said, "coordinates_assumed|not_written")
                self.assertEqual(list(nodes()[:, :2].min(0)), corner)
                self.assertIn(f"epsg={code}", Path("out.14").read_text())
        self.enter("prj-with-vertcs")
        for file in ["land", "bound"]:
            said = covol(
                f"mesh --land {file}.shp --crs EPSG:4326 --region 3,4,54,55 --spacing 5km -o out.msh"
            )
            self.assertNotIn("warning", said)

    def test_parameters_outrank_a_name_or_a_code_that_they_contradict(self):
        self.enter("prj-datum-on-grs80")
        moved = Path("greek.prj").read_text().replace("500000", "400000")
        job = "mesh --outline greek.shp --crs EPSG:2100 --spacing 250 -o out.14"
        for text, is_named in [
            (moved, False),
            (moved.rstrip()[:-1] + ',AUTHORITY["EPSG","2100"]]', True),
        ]:
            Path("greek.prj").write_text(text)
            self.assertEqual("also stated to be EPSG:2100" in covol(job), is_named)
            np.testing.assert_allclose(
                nodes()[:, :2].min(0), [600000, 4100000], atol=1e-3
            )

    def test_what_a_format_cannot_hold_is_named(self):
        self.enter("silent-loss-on-write")
        covol("mesh --outline sea.geojson --spacing 1000 --mode primal -o a.msh")
        for output, lost in [
            ("b.14", "pins lines regions"),
            ("b.gr3", "pins lines regions"),
            ("b.2dm", "pins lines"),
            ("b.msh --format gmsh", "pins"),
            ("b_net.nc", ""),
        ]:
            said = covol(f"convert a.msh -o {output}")
            self.assertEqual(
                [word for word in ["pins", "lines", "regions"] if word in said],
                lost.split(),
            )
        for output in ["c.gr3", "c.msh --format gmsh"]:
            self.assertIn(
                "(type 20)", covol(f"convert fort.14 --coordinates lonlat -o {output}")
            )

    def test_ugrid_units_and_systems(self):
        self.enter("ugrid-units")
        covol("convert km.nc --output-crs EPSG:4326 -o out.14")
        np.testing.assert_allclose(nodes()[0], [3, 54.1481, 30], 1e-6)
        covol("convert feet.nc -o out.14")
        self.assertEqual(nodes()[0, 2], 9.144)
        self.enter("ugrid-written-system")
        covol("convert rd.14 --crs EPSG:28992 -o out_net.nc")
        with netCDF4.Dataset("out_net.nc") as file:
            self.assertEqual(
                file["projected_coordinate_system"].semi_major_axis, 6377397.155
            )


unittest.main(argv=sys.argv[:1])
