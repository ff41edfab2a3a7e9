"""outside_numbering.py COVOL: with numbering=file, another tool's MPAS file keeps its numbers and normals."""

import subprocess
import sys
import tempfile
import unittest
from contextlib import chdir
from pathlib import Path

import netCDF4
import numpy as np

COVOL = sys.argv[1]
EXAMPLES = Path(__file__).resolve().parent.parent / "examples/data"
ELEMENTS = {"cells": "nCells", "edges": "nEdges", "vertices": "nVertices"}
LINKS = [
    "cellsOnEdge",
    "verticesOnEdge",
    "edgesOnCell",
    "cellsOnCell",
    "verticesOnCell",
    "cellsOnVertex",
    "edgesOnVertex",
]
MEASURES = ["xCell", "yCell", "zCell", "xVertex", "yVertex", "zVertex", "dvEdge"]
JOBS = {
    "a sphere": ["--sphere", "6371", "--spacing", "1500", "--mode", "primal"],
    "a coast": [
        "--bathymetry",
        EXAMPLES / "coral-sea.nc",
        "--region",
        "146,156,-24,-14",
    ]
    + ["--h-min", "40km", "--h-max", "80km", "--model", "mpas"],
}


def covol(*arguments):
    done = subprocess.run(
        [COVOL, *arguments], capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr
    return done.stderr


def shuffle(source, path):
    """The same grid in another order, with half of its normals turned and each list started elsewhere."""
    random = np.random.default_rng(1)
    with netCDF4.Dataset(source) as old, netCDF4.Dataset(path, "w") as new:
        new.on_a_sphere, new.sphere_radius = old.on_a_sphere, old.sphere_radius
        for name, dimension in old.dimensions.items():
            new.createDimension(name, len(dimension))
        orders = {
            rows: random.permutation(len(old.dimensions[rows]))
            for rows in ELEMENTS.values()
        }
        names = [*LINKS, *MEASURES, "nEdgesOnCell"]
        arrays = {
            name: np.array(old[name])[orders[old[name].dimensions[0]]] for name in names
        }
        for name in LINKS:
            order = orders[ELEMENTS[name.split("On")[0]]]
            arrays[name] = np.r_[0, np.argsort(order) + 1][arrays[name]]
        turned = random.random(len(arrays["dvEdge"])) < 0.5
        for name in ["cellsOnEdge", "verticesOnEdge"]:
            arrays[name][turned] = arrays[name][turned, ::-1]
        for cell, sides in enumerate(arrays["nEdgesOnCell"]):
            for name in ["edgesOnCell", "cellsOnCell", "verticesOnCell"]:
                arrays[name][cell, :sides] = np.roll(arrays[name][cell, :sides], cell)
        for name, values in arrays.items():
            new.createVariable(name, old[name].dtype, old[name].dimensions)[:] = values


class Numbering(unittest.TestCase):
    def test_a_file_keeps_its_numbers_if_asked_and_else_a_warning_says_so(self):
        for case, job in JOBS.items():
            with self.subTest(case), tempfile.TemporaryDirectory() as home, chdir(home):
                covol("mesh", *job, "-o", "ours.nc")
                shuffle("ours.nc", "site.nc")
                self.assertIn(
                    "numbering", covol("convert", "site.nc", "-o", "curve.nc")
                )
                said = covol(
                    "convert", "site.nc", "--numbering", "file", "-o", "kept.nc"
                )
                self.assertNotIn("numbering", said)
                # The copy is now a file of ours, which keeps its numbers unasked.
                covol("convert", "kept.nc", "-o", "again.nc")
                self.assert_same_grid("site.nc", "kept.nc")
                self.assert_same_grid("site.nc", "again.nc")

    def assert_same_grid(self, one, other):
        with netCDF4.Dataset(one) as old, netCDF4.Dataset(other) as new:
            for name in LINKS:
                np.testing.assert_array_equal(new[name][:], old[name][:], name)
            reach = 1e-6 * old["dvEdge"][:].mean()
            for name in MEASURES:
                np.testing.assert_allclose(
                    new[name][:], old[name][:], 0, reach, err_msg=name
                )


unittest.main(argv=sys.argv[:1])
