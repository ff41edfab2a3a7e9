"""xarray, xugrid, uxarray, GeoPandas, pandas and matplotlib open what they are handed."""

import os

import covol
import geopandas
import numpy as np
import pytest
import shapely
import xarray as xr
from matplotlib import pyplot


def test_to_xarray_is_the_mpas_file_and_writes_nothing(sea):
    before = set(os.listdir())
    dataset, of_grid = sea.to_xarray(), sea.grid().to_xarray()
    assert set(os.listdir()) == before
    sea.write("sea.nc")
    xr.testing.assert_equal(dataset, xr.load_dataset("sea.nc"))
    xr.testing.assert_equal(of_grid, dataset)
    assert dataset.attrs["on_a_sphere"] == "YES"
    assert np.array_equal(dataset.cellsOnEdge, sea.grid()["cellsOnEdge"] + 1)
    dataset.to_netcdf("again.nc")
    assert np.array_equal(covol.read("again.nc").grid()["areaCell"], dataset.areaCell)


def test_xugrid_gets_the_faces_and_the_fields(plane):
    friction = plane["points"][:, 0]
    dataset = plane.with_field("friction", friction).to_xugrid()
    assert dataset.ugrid.grid.area.sum() == pytest.approx(44)
    assert np.array_equal(dataset["friction"], friction)
    cells = plane.grid(cells="closed")
    assert np.allclose(cells.to_xugrid().ugrid.grid.area, cells["areaCell"])


def test_uxarray_gets_a_closed_sphere_and_a_projected_bay(globe):
    for faces, count in [(globe, len(globe["triangles"])), (globe.grid(), len(globe["points"]))]:
        grid = faces.to_uxarray().uxgrid
        assert grid.n_face == count and grid.n_node - grid.n_edge + grid.n_face == 2
    bay = covol.mesh(outline="bay.geojson", crs="EPSG:32631", spacing=4e3)
    assert np.allclose(bay.to_uxarray().uxgrid.node_lat, bay.to_lonlat(bay["points"])[:, 1])
    assert np.allclose(bay.grid().to_uxarray().uxgrid.node_lat, 54.1, atol=0.3)


def test_polygons_are_valid_and_cover_the_sea(plane, globe):
    box = covol.mesh(box=(8, 6), spacing=1)
    for mesh, area in [(plane, 44), (box, 48), (covol.icosahedron(1, 4), 360 * 180), (globe, 360 * 180)]:
        for frame in [mesh.to_geopandas("cells"), mesh.grid(cells="closed").to_geopandas()]:
            assert frame.is_valid.all()
            assert shapely.area(frame.geometry.values).sum() == pytest.approx(area)
    triangles = covol.icosahedron(1, 4).to_geopandas()
    assert triangles.is_valid.all() and shapely.area(triangles.geometry.values).sum() == pytest.approx(360 * 180)
    pacific = covol.mesh(outline=shapely.box(160, -30, 200, 0), coordinates="lonlat", spacing=500e3)
    assert np.allclose(pacific.to_geopandas().total_bounds[::2] % 360, [160, 200])
    assert np.ptp(pacific.to_geopandas().total_bounds[::2]) == pytest.approx(40)
    grid = box.grid()
    with pytest.raises(covol.InputError, match="periods"):
        covol.Grid.from_bytes(grid.parts(grid.partition(2), 1)[0].to_bytes()).to_geopandas()
    assert np.allclose(box.to_geopandas().area, box["triangle_areas"])
    assert globe.to_geopandas().crs == "EPSG:4326" and plane.to_geopandas().crs is None


def test_a_diagram_keeps_the_system_of_its_domain():
    bay = geopandas.read_file("bay.geojson").to_crs(32631)
    buoys = geopandas.GeoSeries(shapely.points([(3.3, 54.1), (3.8, 54.1)]), crs=4326)
    cells = covol.power_diagram(buoys, within=bay)
    frame = cells.to_geopandas()
    assert frame.crs == bay.crs and frame.contains(buoys.to_crs(32631)).all()
    assert np.allclose(frame.geometry.area, cells["cell_areas"])
    for points, within in [(buoys.to_crs(32631), "bay.geojson"), (buoys.to_crs(32631), covol.Domain(bay))]:
        assert np.allclose(covol.power_diagram(points, within=within)["cell_areas"], cells["cell_areas"], rtol=1e-2)
    with pytest.raises(covol.InputError, match="cannot change"):
        covol.power_diagram(buoys, within=covol.Domain(bay))
    assert list(covol.power_diagram(buoys.to_frame("geometry").assign(weight=[0, 9]), within=bay)["weights"]) == [0, 9]


def test_matplotlib_draws_on_the_axes_that_it_is_given(plane, sea, lake):
    cells = covol.power_diagram([(4, 3), (0.1, 0.1)], within=lake)
    drawings = [(plane, "qd"), (sea, "depths"), (sea.grid(), "bottomDepth"), (cells, "cell_areas")]
    figure, panels = pyplot.subplots(1, len(drawings))
    for ax, (owner, name) in zip(panels, drawings):
        drawn = owner.plot(ax=ax, values=name, cmap="magma", lw=0, vmin=0)
        assert drawn.axes is ax and len(drawn.get_paths()) == len(owner[name])
    assert 149 < panels[1].dataLim.x0 < 152
    figure.savefig("panels.png")


def test_a_notebook_gets_a_picture_and_tables(plane, sea):
    assert plane._repr_png_().startswith(b"\x89PNG") and "qd" in plane.report()._repr_html_()
    report = plane.report(0.5)
    assert report.to_pandas().loc["hr", "min"] == report["hr_min"]
    assert report.worst("qd")[0]["value"] == plane["qd"].min()
    assert report.histogram("qd")[0].sum() == len(plane["triangles"])
    checks = sea.check()
    assert checks.to_pandas().loc["pieces", "figure"] == checks["pieces"]["figure"] == 1
    assert checks.verdict == "met" and checks.time_step > 10


@pytest.mark.parametrize("row", [list, tuple, np.array])
def test_a_row_of_geometries_is_one_input(row):
    ponds = [shapely.box(0, 0, 4, 4), shapely.box(6, 0, 9, 4)]
    mesh = covol.mesh(outline=row(ponds), spacing=0.25, pieces="all")
    assert mesh["triangle_areas"].sum() == pytest.approx(28)
    cells = covol.power_diagram(row([pond.centroid for pond in ponds]), within=row(ponds))
    assert cells["cell_areas"] == pytest.approx([16, 12])
    with pytest.raises(covol.InputError, match="one point"):
        covol.power_diagram(row(ponds), within=row(ponds))
