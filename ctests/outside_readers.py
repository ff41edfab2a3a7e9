"""outside_readers.py COVOL: other programs open what covol writes, and covol reads what Gmsh writes."""

import json
import os
import re
import subprocess
import sys
import tempfile
import unittest
from contextlib import chdir
from pathlib import Path

import meshio
import numpy as np
import xarray
import xugrid
from scipy.spatial import KDTree

COVOL = sys.argv[1]
DATA = Path(__file__).resolve().parent.parent / "examples" / "data"

BAY = """
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 8, 6};
Rectangle(2) = {2, 2, 0, 2, 1};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
Physical Curve("open", 2) = Curve In BoundingBox{7.9, -1, -1, 8.1, 7, 1};
Physical Surface("sea", 7) = {3};
Mesh.MeshSizeMax = 0.5;
"""


def run(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def report(path):
    return json.loads(run(COVOL, "report", path, "--json"))


def polygon_area(points, cells):
    x, y = points[cells, 0], points[cells, 1]
    return 0.5 * np.sum(x * np.roll(y, -1, axis=1) - y * np.roll(x, -1, axis=1))


def positions(data, kind):
    return np.column_stack([data[axis + kind].values for axis in "xyz"])


def by_links(data, values, links, rows, columns):
    """A table of values, keyed by the two elements that each joins."""
    pairs = np.argwhere(data[links].values > 0)
    return {
        (rows[i], columns[data[links].values[i, j] - 1]): data[values].values[i, j]
        for i, j in pairs
    }


class OutsideReaders(unittest.TestCase):
    def setUp(self):
        self.enterContext(chdir(self.enterContext(tempfile.TemporaryDirectory())))
        run(
            COVOL,
            "optimise",
            DATA / "start.msh",
            "--spacing",
            DATA / "spacing.msh",
            "-o",
            "bay.msh",
        )
        self.figures = report("bay.msh")

    def convert(self, name, *flags):
        run(COVOL, "convert", "bay.msh", "-o", name, *flags)
        return name

    def assert_area(self, area):
        self.assertAlmostEqual(area / self.figures["area"], 1, delta=1e-12)

    def test_xugrid_agrees_on_triangles_and_cells(self):
        for kind, faces in [
            ("ugrid_triangles", "triangles"),
            ("ugrid_cells", "vertices"),
        ]:
            name = self.convert(f"{kind}.nc", "--format", kind)
            self.assertIn(
                f"mesh2d_nFaces = {self.figures[faces]} ;", run("ncdump", name)
            )
            data = xugrid.open_dataset(name)
            grid = data.ugrid.grid
            self.assertEqual(grid.n_face, self.figures[faces])
            self.assert_area(grid.area.sum())
            np.testing.assert_allclose(
                grid.area, data["mesh2d_face_area"].values, rtol=1e-11
            )
            derived = xugrid.Ugrid2d(
                grid.node_x, grid.node_y, -1, grid.face_node_connectivity
            )
            sides = [
                {tuple(sorted(edge)) for edge in g.edge_node_connectivity}
                for g in (grid, derived)
            ]
            self.assertEqual(*sides)

    def test_mpas_cells_have_the_areas_of_their_polygons(self):
        header = run("ncdump", self.convert("mpas.nc"))
        with xarray.open_dataset("mpas.nc") as data:
            corners = data["verticesOnCell"].values - 1
            grid = xugrid.Ugrid2d(
                data["xVertex"].values, data["yVertex"].values, -1, corners
            )
            np.testing.assert_allclose(grid.area, data["areaCell"].values, rtol=1e-11)
        sizes = dict(re.findall(r"\t(n\w+) = (\d+) ;", header))
        self.assertEqual(
            [grid.n_face, grid.n_edge], [int(sizes["nCells"]), int(sizes["nEdges"])]
        )

    @unittest.skipUnless(
        "MPAS_MESH" in os.environ, "MPAS_MESH names no global mesh from MPAS-Tools"
    )
    def test_cell_centres_alone_reproduce_an_mpas_mesh(self):
        theirs = xarray.load_dataset(os.environ["MPAS_MESH"])
        rows = [f"{x};{y};{z};0" for x, y, z in positions(theirs, "Cell")]
        Path("bay.msh").write_text("\n".join(["NDIMS=3", f"POINT={len(rows)}", *rows]))
        ours = xarray.load_dataset(self.convert("ours.nc"))
        kinds = ["Cell", "Edge", "Vertex"]
        cell, edge, vertex = (
            KDTree(positions(ours, k)).query(positions(theirs, k))[1] for k in kinds
        )
        for name, order in [
            ("dcEdge", edge),
            ("dvEdge", edge),
            ("areaCell", cell),
            ("areaTriangle", vertex),
        ]:
            np.testing.assert_allclose(
                ours[name].values[order], theirs[name].values, rtol=2e-7
            )
        own = range(len(edge))
        kites = by_links(ours, "kiteAreasOnVertex", "cellsOnVertex", own, own)
        for key, kite in by_links(
            theirs, "kiteAreasOnVertex", "cellsOnVertex", vertex, cell
        ).items():
            self.assertAlmostEqual(kites[key] / kite, 1, delta=2e-7)
        is_same_way = (
            cell[theirs["cellsOnEdge"].values[:, 0] - 1]
            == ours["cellsOnEdge"].values[edge, 0] - 1
        )
        sign = dict(zip(edge, np.where(is_same_way, 1, -1), strict=True))
        weights = by_links(ours, "weightsOnEdge", "edgesOnEdge", own, own)
        for (a, b), weight in by_links(
            theirs, "weightsOnEdge", "edgesOnEdge", edge, edge
        ).items():
            self.assertAlmostEqual(
                weights[a, b] * sign[a] * sign[b], weight, delta=2e-7
            )

    def test_a_globe_in_degrees_is_closed(self):
        run(
            COVOL,
            "mesh",
            "--sphere",
            "6371km",
            "--spacing",
            "900km",
            "-o",
            "globe_net.nc",
        )
        grid = xugrid.open_dataset("globe_net.nc").ugrid.grid
        self.assertFalse(grid.is_projected)
        self.assertEqual(grid.n_node - grid.n_edge + grid.n_face, 2)

    def test_meshio_agrees_on_vtk(self):
        for kind, faces in [("vtk_triangles", "triangles"), ("vtk_cells", "vertices")]:
            mesh = meshio.read(self.convert("bay.vtu", "--format", kind))
            self.assertEqual(
                sum(len(block) for block in mesh.cells), self.figures[faces]
            )
            self.assert_area(
                sum(polygon_area(mesh.points, block.data) for block in mesh.cells)
            )

    def test_gmsh_meshes_load(self):
        Path("bay.geo").write_text(BAY)
        for flags in [
            ("-format", "msh22"),
            ("-format", "msh41"),
            ("-order", "2", "-save_parametric"),
        ]:
            run("gmsh", "-2", "bay.geo", "-o", "gmsh.msh", *flags)
            self.assertAlmostEqual(report("gmsh.msh")["area"], 46, delta=1e-12)
            if "-format" in flags:
                cells = meshio.read("gmsh.msh", "gmsh").cells_dict
                self.assertEqual(
                    report("gmsh.msh")["triangles"], len(cells["triangle"])
                )
            run(COVOL, "optimise", "gmsh.msh", "--mode", "primal", "-o", "fort.14")
            self.assertIn("\n1 ! open boundaries", Path("fort.14").read_text())


unittest.main(argv=sys.argv[:1])
