"""A bay for ADCIRC, and then the same mesh with one harbour refined."""

import covol
import geopandas
import shapely

bay = geopandas.read_file("bay.geojson").to_crs("EPSG:32631")
coarse = covol.mesh(outline=bay, spacing="1km", model="adcirc")
coarse = coarse.convert(bathymetry="bay.xyz", input_crs="bay.xyz=EPSG:4326")
circle = shapely.Point(528e3, 6012e3).buffer(1500)
harbour = geopandas.GeoDataFrame({"spacing": [150]}, geometry=[circle], crs=bay.crs)
mesh = coarse.refine(harbour, outline=bay)
print(coarse, mesh, mesh.check(), sep="\n")
mesh.write("bay.14")
