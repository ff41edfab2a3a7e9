"""Shares a lake with an island among 200 buoys, so that each has the same area."""

import covol
import numpy as np
import shapely

lake = shapely.Polygon([(0, 0), (8, 0), (9, 6), (0, 5)], [[(3, 2), (5, 2), (4, 4)]])
buoys = np.random.default_rng(1).uniform((0, 0), (8, 5), (200, 2))
cells = covol.power_diagram(buoys, within=lake).with_areas(move_sites=True)
print(cells, f"with areas of {cells['cell_areas'].mean():.4f}")
cells.draw("cells.png")
cells.to_geopandas().to_csv("cells.csv")
