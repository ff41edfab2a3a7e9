"""Whole jobs give the program's bits, whether their inputs are files or objects."""

import os
import runpy
import subprocess
import sys
from pathlib import Path

import covol
import geopandas
import netCDF4
import numpy as np
import pytest
import rioxarray
import shapely
import xarray as xr

REGION = (150, 160, -30, -20)


def same(one, other):
    names = [name for name in ("points", "weights", "triangles", "depths") if name in one or name in other]
    return all(np.array_equal(one[name], other[name]) for name in names)


def test_a_data_array_gives_the_file_that_the_program_writes(program):
    program("mesh --bathymetry coral-sea.nc --region 150,160,-30,-20 --h-min 40km --model mpas -o expected.nc")
    bed = xr.load_dataset("coral-sea.nc")
    for given in [bed, bed.elevation, bed.elevation.T[::-1, ::-1].expand_dims("time"), "coral-sea.nc"]:
        covol.mesh(bathymetry=given, region=REGION, h_min="40km", model="mpas").write("found.nc")
        assert Path("found.nc").read_bytes() == Path("expected.nc").read_bytes()


def test_each_command_on_a_mesh_gives_the_programs_bits(program):
    start = covol.read("start.msh")
    jobs = {
        "optimise start.msh --spacing spacing.msh --mode primal": start.optimise(spacing="spacing.msh", mode="primal"),
        "optimise start.msh --effort 3 --split no": covol.optimise("start.msh", effort=3, split=False),
        "refine start.msh --spacing 1 --within 0,20,0,20": start.refine(1, within=(0, 20, 0, 20)),
        "cut start.msh --within 0,30,0,30": start.cut(start.within((0, 30, 0, 30))),
    }
    for line, mesh in jobs.items():
        program(f"{line} -o expected.msh")
        assert same(mesh, covol.read("expected.msh")), line


def test_frames_bring_their_system_and_their_columns(program):
    program("mesh --outline bay.geojson --lines river.geojson --spacing 2km -o expected.msh")
    bay, lines = (geopandas.read_file("bay.geojson"), geopandas.read_file("river.geojson"))
    mesh = covol.mesh(outline=bay, lines=lines, spacing="2km")
    assert same(mesh, covol.read("expected.msh")) and {2, 7} <= set(mesh["constraint_tags"])
    projected = covol.mesh(outline=bay.to_crs(32631), lines=lines, spacing=2000)
    assert projected.crs == "EPSG:32631" and 7 in projected["constraint_tags"]
    assert projected.report()["area"] == pytest.approx(mesh.report()["area"], rel=0.02)


def test_a_raster_is_read_as_its_file_is():
    x, y = np.arange(500e3, 520e3, 500), np.arange(6010e3, 5990e3, -500)
    feet = np.round(-100 - (x - 500e3) / 100 + 0 * y[:, None]).astype("int16")
    feet[20, 10] = -9999
    raster = xr.DataArray(feet, {"y": y, "x": x}, attrs={"units": "ft", "scale_factor": 0.5})
    raster.rio.write_crs(32631).rio.write_nodata(-9999).rio.to_raster("bed.tif")
    job = {
        "outline": geopandas.GeoSeries([shapely.box(3.02, 54.1, 3.2, 54.2)], crs=4326),
        "spacing": 1e3,
        "beta": "none",
    }
    with pytest.warns(covol.CovolWarning, match="missing"):
        from_file = covol.mesh(bathymetry="bed.tif", **job)
    with pytest.warns(covol.CovolWarning, match="missing"):
        mesh = covol.mesh(bathymetry=rioxarray.open_rasterio("bed.tif"), **job)
    assert np.allclose(mesh["depths"], from_file["depths"], rtol=1e-9)
    assert 15.24 < mesh["depths"].min() < mesh["depths"].max() < 45.72


def test_every_form_of_bathymetry_gives_its_depths(plane):
    x, y = np.array([-1.0, 9]), np.array([-1.0, 7])
    rows = np.array([(a, b, -20) for a in x for b in y])
    forms = [
        (x, y, np.full((2, 2), -20)),
        rows,
        geopandas.GeoSeries(shapely.points(rows)),
        geopandas.GeoDataFrame({"Depth": [20] * 4}, geometry=shapely.points(rows[:, :2])),
        xr.DataArray(np.full((2, 2), 20), {"x": x, "y": y}, attrs={"positive": "down"}),
        plane.with_depths(np.full(len(plane["points"]), 20)),
    ]
    for form in forms:
        assert np.allclose(plane.convert(bathymetry=form)["depths"], 20)


def test_a_function_is_called_on_whole_arrays(lake):
    counts = []

    def wanted(x, y):
        counts.append(len(x))
        return 0.1 + 0.05 * x + 0 * y

    mesh = covol.mesh(outline=lake, spacing=[wanted, 0.4])
    assert min(counts) > 100 and len(counts) < 30
    ends = mesh["points"][mesh["edges"]]
    ratios = mesh["edge_lengths"] / np.minimum(0.1 + 0.05 * ends[..., 0].mean(1), 0.4)
    assert ratios.mean() == pytest.approx(1, abs=0.05)
    assert np.allclose(mesh.relative_lengths([wanted, 0.4]), ratios, rtol=1e-3)


def test_rings_land_boxes_and_passages_are_arrays(plane, lake):
    rings = [np.array(ring.coords)[:-1] for ring in (lake.exterior, *lake.interiors)]
    assert covol.mesh(outline=rings, spacing=0.5)["cell_areas"].sum() == pytest.approx(44)
    assert covol.mesh(region=(0, 8, 0, 6), land=rings[1], spacing=0.5)["cell_areas"].sum() == pytest.approx(44)
    dug = covol.mesh(outline=lake, spacing=0.25, passage=[(2, 3), (6, 3)])
    assert dug.locate([(4, 3)]).triangles[0] >= 0 > plane.locate([(4, 3)]).triangles[0]
    assert list(covol.mesh(box=(8, 6), periodic="x", spacing=1)["periods"]) == [8, 0]


def test_the_package_brings_the_program_and_stands_in_for_jigsaw():
    version = subprocess.check_output([Path(sys.executable).with_name("covol"), "--version"], text=True)
    assert version.split() == ["covol", covol.__version__]
    path = {"PATH": f"{covol.jigsaw_folder()}:{os.environ['PATH']}"}
    for line in ["marche limit.jig", "jigsaw job.jig"]:
        subprocess.run(line.split(), env=path, check=True)
    assert same(covol.read("out.msh"), covol.run_jigsaw("job.jig"))
    assert covol.run_marche("limit.jig")(0, 0) == covol.Spacing("steep.msh")(0, 0)


@pytest.mark.parametrize(
    ("walk", "words"), [("ocean", "cells cover 3"), ("harbour", "time step"), ("equal_areas", "0.2225")]
)
def test_the_walks_of_the_manual_run(root, capsys, walk, words):
    runpy.run_path(root / f"examples/{walk}.py")
    assert words in capsys.readouterr().out


def test_a_grid_of_spacings_without_a_system_is_in_the_coordinates_of_its_sea():
    axes = np.array([2.0, 5]), np.array([53.0, 55])
    mesh = covol.mesh(outline="bay.geojson", spacing=(*axes, np.full((2, 2), 3e3)))
    assert mesh["edge_lengths"].mean() == pytest.approx(3e3, rel=0.1)


def test_what_an_array_states_counts_in_a_tuple_and_in_a_dataset():
    bed, job = xr.load_dataset("coral-sea.nc").elevation, {"region": REGION, "h_min": "80km"}
    expected = covol.mesh(bathymetry=bed, **job)
    turned = (bed * -2.0).assign_attrs(positive="down", scale_factor=0.5).T
    assert same(covol.mesh(bathymetry=(bed.lon, bed.lat, turned), **job), expected)
    with netCDF4.Dataset("coral-sea.nc") as file:
        variables = (file["lon"], file["lat"], file["elevation"])
        assert same(covol.mesh(bathymetry=variables, **job), expected)
        covol.Domain.from_bathymetry(variables, REGION).validate()
    holed = bed.where((abs(bed.lon - 157) > 0.3) | (abs(bed.lat + 27) > 0.3), -9999)
    with pytest.warns(covol.CovolWarning, match="missing elevation"):
        covol.mesh(bathymetry=holed.assign_attrs(valid_range=[-9000, 9000]), **job)
    with pytest.raises(covol.InputError, match="elevation"):
        covol.mesh(bathymetry=bed.to_dataset(), variable="nonsense", **job)


def test_an_object_without_a_system_is_in_that_of_the_other_inputs(sea):
    box = shapely.box(155, -27, 157, -25)
    assert np.array_equal(sea.within(box), sea.within((155, 157, -27, -25)))
    assert len(sea.cut(box)["points"]) < len(sea["points"])
    bed = xr.load_dataset("coral-sea.nc").elevation
    holed = covol.mesh(bathymetry=bed, land=box, region=(154, 160, -30, -22), h_min="40km")
    assert holed.locate([(156, -26), (159, -29)]).triangles.clip(-1, 0).tolist() == [-1, 0]
    ring = np.array(box.exterior.coords)
    assert covol.mesh(outline=ring, input_crs="EPSG:4326", spacing=50e3)["radius"] == 6371e3


def test_missing_soundings_and_lists_of_tags_mean_what_they_do_in_a_file():
    x, y, z = np.loadtxt("bay.xyz", skiprows=1).T
    z[40] = -9999
    bay = covol.mesh(outline="bay.geojson", spacing="4km")
    with pytest.warns(covol.CovolWarning, match="1 sounding"):
        assert bay.convert(bathymetry=(x, y, z))["depths"].max() < 100
    dam = shapely.LineString([(3.4, 53.9), (3.4, 54.1)])
    lines = geopandas.GeoDataFrame({"tags": [np.array(["x", "Critical_Land_Blockage"])]}, geometry=[dam], crs=4326)
    assert covol.mesh(outline="bay.geojson", lines=lines, spacing="2km").locate([(3.4, 54.05)]).triangles[0] == -1
