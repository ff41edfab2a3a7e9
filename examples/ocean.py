"""A global ocean for MPAS-Ocean, from a cellWidth and a bathymetry."""

import covol
import numpy as np
import xarray as xr

lon, lat = np.linspace(-180, 180, 361), np.linspace(-90, 90, 181)
km = 120 + 120 * np.outer(np.cos(np.radians(lat)) ** 2, np.ones_like(lon))
width = xr.DataArray(km, {"lat": lat, "lon": lon}, name="cellWidth")
width.attrs["units"] = "km"
mesh = covol.mesh(bathymetry="world.nc", beta="none", spacing=width, model="mpas")
ocean = mesh.to_xarray()
print(f"{ocean.sizes['nCells']} cells cover {ocean.areaCell.sum() / 1e6:.3g} km2")
mesh.write("ocean.nc")
