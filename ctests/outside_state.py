"""outside_state.py COVOL: a restart that netCDF4 wrote goes to a refined grid, and netCDF4 reads it."""

import shutil
import subprocess
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

import netCDF4
import numpy as np

BAY = Path(__file__).resolve().parent.parent / "examples/data/bay.geojson"
PLACE = "3.4,3.7,53.85,54.05"
BELOW_FLOOR = -1e34


def covol(arguments, status=0):
    done = subprocess.run(
        [sys.argv[1], *arguments.split()], capture_output=True, text=True, check=False
    )
    assert done.returncode == status, done.stderr
    return done.stderr


def divergence(file, flow):
    total = np.zeros(len(file["areaCell"]) + 1)
    for side, sign in enumerate([1, -1]):
        np.add.at(total, file["cellsOnEdge"][:, side], sign * flow * file["dvEdge"][:])
    return total[1:] / file["areaCell"][:]


def add_state(file):
    file.set_auto_mask(False)
    random = np.random.default_rng(1)
    for name, size in [("nLevels", 3), ("StrLen", 5)]:
        file.createDimension(name, size)
    file.config_dt = "00:05:00"
    cells, edges = (len(file.dimensions[name]) for name in ["nCells", "nEdges"])

    def add(name, kind, dimensions, values, **more):
        file.createVariable(name, kind, dimensions, **more)[:] = values

    layers = ("Time", "nCells", "nLevels")
    add("layerThickness", "f8", layers, 1 + random.random((2, cells, 3)))
    file["layerThickness"].units = "m"
    add("xtime", "S1", ("Time", "StrLen"), [list("day 1"), list("day 2")])
    levels = np.where(file["latCell"][:] > np.median(file["latCell"][:]), 2, 3)
    add("maxLevelCell", "i4", ("nCells",), levels)
    is_wet = np.arange(3) < levels[:, None]
    add("temperature", "f4", layers, [np.where(is_wet, 4, BELOW_FLOOR)] * 2)
    is_inner = (file["cellsOnEdge"][:] > 0).all(axis=1)
    flow = random.random((2, edges, 3)) * is_inner[:, None]
    add("normalVelocity", "f8", ("Time", "nEdges", "nLevels"), flow)
    for kind, dimension in [("Edge", "nEdges"), ("Vertex", "nVertices")]:
        add(f"f{kind}", "f8", (dimension,), np.sin(file[f"lat{kind}"][:]))
    add("refBottomDepth", "f8", ("nLevels",), [1, 2, 3])
    add("edgeWeights", "f8", ("nCells", "maxEdges"), 1)


def compare(old, new, kept):
    assert new.config_dt == "00:05:00" and new["layerThickness"].units == "m"
    assert new.dimensions["Time"].isunlimited() and "edgeWeights" not in new.variables
    for name in ["xtime", "refBottomDepth"]:
        assert np.array_equal(old[name][:], new[name][:])
    before, after = (
        np.einsum("tck,c->tk", file["layerThickness"][:], file["areaCell"][:])
        for file in [old, new]
    )
    assert np.allclose(before, after, rtol=1e-13, atol=0)
    is_wet = np.arange(3) < new["maxLevelCell"][:][:, None]
    temperature = new["temperature"][1]
    assert np.allclose(temperature, np.where(is_wet, 4, BELOW_FLOOR), rtol=0.05)
    for kind in ["Edge", "Vertex"]:
        assert np.allclose(new[f"f{kind}"][:], np.sin(new[f"lat{kind}"][:]), atol=3e-4)

    cells = kept[(kept["element"] == "cell") & (kept["input"] > 0)]
    assert 0.5 < len(cells) / len(old["areaCell"]) < 1
    here, there = cells["number"] - 1, cells["input"] - 1
    thickness = new["layerThickness"][:][:, here]
    assert np.array_equal(thickness, old["layerThickness"][:][:, there])
    before, after = (
        divergence(file, file["normalVelocity"][1, :, 2]) for file in [old, new]
    )
    assert np.allclose(before[there], after[here], rtol=0, atol=1e-15)
    assert abs(after @ new["areaCell"][:]) < 1e-9 * (abs(after) @ new["areaCell"][:])
    edges = kept[kept["element"] == "edge"]
    edges = edges[np.unique(new["edgesOnCell"][:][here])[1:] - 1]
    flow = edges["sign"] * old["normalVelocity"][0, :, 0][edges["input"] - 1]
    assert np.array_equal(new["normalVelocity"][0, :, 0][edges["number"] - 1], flow)


with tempfile.TemporaryDirectory() as folder, chdir(folder):
    covol(f"mesh --outline {BAY} --spacing 2km --model mpas -o old.nc")
    covol(f"refine old.nc --spacing 1km --within {PLACE} -o new.nc --map kept.csv")
    kept = np.genfromtxt("kept.csv", None, delimiter=",", names=True, encoding="ascii")
    shutil.copy("old.nc", "classic.nc")
    with netCDF4.Dataset("classic.nc", "a") as file:
        add_state(file)
    subprocess.run(["nccopy", "-k", "nc4", "classic.nc", "hdf5.nc"], check=True)
    for name in ["classic.nc", "hdf5.nc"]:
        said = covol(f"remap {name} --from old.nc --to new.nc -o out.nc")
        assert "edgeWeights" in said and "not_written" in said, said
        with netCDF4.Dataset(name) as old, netCDF4.Dataset("out.nc") as new:
            old.set_auto_mask(False)
            new.set_auto_mask(False)
            compare(old, new, kept)
    covol("check out.nc --model mpas")
    assert "nCells" in covol("remap classic.nc --from new.nc --to old.nc -o x.nc", 1)
    with netCDF4.Dataset("classic.nc", "a") as file:
        file["xCell"][:] = file["xCell"][::-1]
    assert "cell 1 " in covol("remap classic.nc --from old.nc --to new.nc -o x.nc", 1)
