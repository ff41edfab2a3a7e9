"""Grids, parts, diagrams, remappings, domains and spacings."""

import re
from pathlib import Path

import covol
import numpy as np
import pytest

# The calls of C that the package does not make, and what serves for each.
SERVED_BY = {
    r"\w+_(copy|free)": "objects that never change, and free themselves",
    r"(set_)?last_\w+|version": "exceptions, warnings and __version__",
    r"jigsaw_\w+": "jigsaw_folder",
    r"options_set_(int|real)": "keywords",
    r"bathymetry_(create|read)|spacing_create_(grid|callback)": "inputs in memory",
    r"domain_add_(constraint|passage)": "Domain.with_line",
    r"mesh_(generate\w*|optimise\w*|refine|cut|sample_depths\w*|mark_land)": "whole jobs",
    r"mesh_remap": "Remap",
    r"grid_(create_part|get_partition|scatter)": "Grid.partition, Grid.parts and pickling",
    r"grid_get_padded_\w+": "numpy.pad",
    r"report_(create|get_worst)|checklist_get_(verdict|time_step)": "their tables",
}


def test_every_call_of_c_is_made_or_served(root):
    source = "".join(file.read_text() for file in Path(covol.__file__).parent.glob("_[b-z]*.py"))
    names = set(re.findall(r"covol_(\w+)\(", (root / "include/covol.h").read_text()))
    assert len(names) > 140
    for name in names:
        # A name may be put together from its handle and its verb.
        ends = [name.split("_", count)[-1] for count in range(4)]
        is_made = (
            any(re.search(rf'(["}}]|\}}_){end}"', source) for end in ends) or f'"{name.rpartition("_")[0]}_{{' in source
        )
        assert is_made or any(re.fullmatch(served, name) for served in SERVED_BY), name


def test_parts_cover_a_grid_and_travel_as_bytes(globe):
    grid = globe.grid()
    parts = grid.parts(grid.partition(5, weights=grid["nEdgesOnCell"]), halo=2)
    sent = [covol.Grid.from_bytes(part.to_bytes()) for part in parts]
    owned = np.concatenate([part["indexToCellID"][: part.sizes["nCellsSolve"]] for part in sent])
    assert len(parts) == 5 and sorted(owned) == list(range(grid.sizes["nCells"]))
    assert np.array_equal(sent[-1]["areaCell"], grid["areaCell"][parts[-1]["indexToCellID"]])
    grid.write("globe.nc", parts=5)
    assert np.array_equal(grid.read_partition("graph.info.part.5"), grid.partition(5))
    with pytest.raises(covol.InputError, match="pass all of it"):
        covol.Grid.from_bytes(sent[0].to_bytes()[:-3])
    north = globe["points"][:, 2] > 0
    assert globe.grid(north, model="none").sizes["nCells"] == (~north).sum()


def test_a_remapping_conserves_every_layer(globe):
    old, new = globe.grid(), globe.refine(500e3, within=(0, 70, -30, 40)).grid()
    carry = covol.Remap(old, new)
    layers = np.random.default_rng(0).random((3, old.sizes["nCells"])).T
    assert np.allclose(new["areaCell"] @ carry.cells(layers), old["areaCell"] @ layers, rtol=1e-12)
    eastward = [np.cos(grid["angleEdge"]) * np.cos(grid["latEdge"]) for grid in (old, new)]
    assert np.abs(carry.edges(eastward[0]) - eastward[1]).max() < 0.1
    assert np.array_equal(covol.Remap(globe, globe).triangles(globe["qd"]), globe["qd"])
    with pytest.raises(covol.InputError, match="values"):
        carry.cells(layers.T)


def test_a_diagram_gets_the_areas_that_are_asked_for(lake):
    areas = np.array([4, 10, 30])
    cells = covol.power_diagram([(1, 1), (7, 1), (4, 5)], within=lake).with_areas(areas)
    assert np.allclose(cells["cell_areas"], areas)
    again = covol.power_diagram(cells["points"], cells["weights"], within=lake)
    assert np.allclose(again["cell_areas"], areas)
    halves = covol.power_diagram([(0, 60), (0, -60)], within=covol.Domain.sphere(1))
    assert np.allclose(halves["cell_areas"], 2 * np.pi)


def test_a_domain_is_built_without_changing_the_one_before():
    box = covol.Domain((0, 8, 0, 6))
    islet = [(4, 3), (4.02, 3), (4, 3.02)]
    sea = (
        box.with_ring(islet)
        .with_line([(1, 1), (3, 1)], tag=7)
        .with_fixed_points([(6, 5)])
        .with_region([(5, 1), (7, 1), (7, 3), (5, 3)], 9)
    )
    sea.validate()
    assert len(box.segments()[1]) == 4 and list(sea.clipped((0, 7.5, 0, 6)).region) == [0, 7.5, 0, 6]
    assert np.allclose(sea.cleaned(0.5).changes()[0], [(4, 3)], atol=0.1)
    mesh = covol.mesh(outline=sea, spacing=0.5)
    assert 7 in mesh["constraint_tags"] and 9 in mesh["triangle_tags"]
    assert [6, 5] in mesh["points"][mesh["pinned_vertices"]].tolist()
    basin = covol.Domain().with_segments([(0, 0), (4, 0), (0, 4)], [(0, 1), (1, 2), (2, 0)], basin=3)
    assert set(basin.first_mesh(1)["triangle_tags"]) == {3}
    assert box.spacing(2, h_max=1)(4, 3) == 1


def test_the_sea_and_the_spacing_of_a_job_can_be_looked_at():
    region, length = (150, 160, -30, -20), {"h_min": "40km"}
    sea = covol.Domain.from_bathymetry("coral-sea.nc", region)
    spacing = covol.Spacing.from_bathymetry("coral-sea.nc", region, **length)
    expected = covol.mesh(bathymetry="coral-sea.nc", region=region, **length)
    assert np.array_equal(covol.mesh(outline=sea, spacing=spacing, **length)["points"], expected["points"])
    box = (2.8, 4.2, 53.8, 54.4)
    ends = [
        covol.Domain.from_land("land.geojson", box),
        covol.Domain(box, coordinates="lonlat").without_land("land.geojson"),
    ]
    assert len(ends[0].segments()[1]) == len(ends[1].segments()[1]) > 20
    assert 7 in ends[0].with_lines("river.geojson").segments()[1]
    ramp = covol.Spacing.on_triangles([(0, 0), (1, 0), (0, 1)], [(0, 1, 2)], [1, 3, 1])
    assert ramp.limited(h_max=2.5)([[0, 1]], 0).tolist() == [[1, 2.5]]
    assert covol.Spacing(5, h_max=2)(0, 0) == 2


def test_a_mesh_from_arrays_takes_what_rides_on_it():
    points = [(2, 0), (0.6, 1.9), (-1.6, 1.2), (-1.6, -1.2), (0.6, -1.9), (0, 0)]
    mesh = covol.Mesh(points, covol.triangulate(points)["triangles"], triangle_tags=[5] * 5)
    laden = (
        mesh.with_vertex_tags(range(6))
        .with_pinned([4])
        .with_weights([0, 0, 0, 0, 0.1, 0])
        .with_field("slope", [1, 2, 3, 4, 5], "triangles")
    )
    laden.validate()
    assert "slope" in laden and "slope" not in mesh and laden["weights"][4] == 0.1
    assert list(laden["pinned_vertices"]) == [4] and set(laden["triangle_tags"]) == {5}
    old = covol.read("fort.14", coordinates="lonlat")
    old.remap_file(old, "manning.gr3", "same.gr3")
    assert np.array_equal(
        covol.read("same.gr3", coordinates="lonlat")["depths"],
        covol.read("manning.gr3", coordinates="lonlat")["depths"],
    )
