//! Depths at the vertices, and carrying them to another mesh of the same sea.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::{Mesh, check_length};
use crate::error::{Result, bail};
use crate::geometry::{Bounds, Point, longitude_near};
use crate::spacing::Bathymetry;
use crate::topology::{NONE, face_of, half_edge};

impl Mesh {
    /// Whether the vertices have depths.
    pub fn has_depths(&self) -> bool {
        !self.depths.is_empty()
    }

    /// Gives each vertex a depth in metres, positive down. Optimising interpolates them.
    pub fn set_depths(&mut self, depths: &[f64]) -> Result<()> {
        check_length("depths", depths.len(), self.vertex_count(), "vertices")?;
        if let Some(vertex) = depths.iter().position(|depth| !depth.is_finite()) {
            let place = self.place(self.point(vertex as u32));
            bail!(Argument, "the depth at {place} is {}; depths must be finite", depths[vertex]);
        }
        self.depths = depths.to_vec();
        Ok(())
    }

    /// Gives each vertex the depth of a bathymetry there.
    pub fn sample_depths(&mut self, bathymetry: &Bathymetry) -> Result<()> {
        let (raster, in_degrees) = (&bathymetry.grid, bathymetry.is_lonlat());
        if in_degrees != self.is_lonlat() && self.projection.is_none() {
            bail!(
                Argument,
                "only one of the bathymetry and the mesh is in longitude and latitude; set the option coordinates"
            );
        }
        let (bounds, [width, height]) = (raster.bounds(), raster.cell());
        // Cleaning may move a coast a little beyond the grid.
        let reach =
            bounds.grown(width.max(0.02 * bounds.width()), height.max(0.02 * bounds.height()));
        let depth = |vertex: u32| {
            let mut place = self.point(vertex);
            if in_degrees {
                place = self.lonlat(place);
                place.x = longitude_near(place.x, bounds.centre().x);
            }
            if !reach.holds(place)
                && self.topology.is_used(vertex)
                && !self.topology.is_on_rim(vertex)
            {
                bail!(Argument, "the mesh reaches {place}, but the bathymetry spans only {bounds}");
            }
            Ok(0.0 - raster.at(place))
        };
        self.depths = (0..self.vertex_count() as u32).map(depth).collect::<Result<_>>()?;
        Ok(())
    }

    /// West, east, south and north; in degrees if the mesh has them. It is the region to read
    /// from a bathymetry.
    pub fn region(&self) -> [f64; 4] {
        let used = (0..self.vertex_count() as u32).filter(|&vertex| self.topology.is_used(vertex));
        if !self.is_lonlat() {
            return Bounds::of(used.map(|vertex| self.point(vertex))).as_region();
        }
        let place = self.in_degrees();
        Bounds::of(used.map(|vertex| place(self.point(vertex)))).as_region()
    }

    /// Linear interpolation from the mesh that this one was optimised from.
    pub(crate) fn inherit_depths(&mut self, input: &Self) {
        if !input.has_depths() {
            return;
        }
        let used =
            (0..input.vertex_count() as u32).filter(|&vertex| input.topology.is_used(vertex));
        let tree = RTree::bulk_load(
            used.map(|vertex| GeomWithData::new(input.point(vertex).xyz(), vertex)).collect(),
        );
        let depth = |(vertex, &before): (u32, &u32)| {
            let point = self.point(vertex);
            if before != NONE && input.point(before) == point {
                return input.depths[before as usize];
            }
            // The nearest vertex may lie across a spit, and the vertex's own start behind one.
            let starts = tree.nearest_neighbor(point.xyz()).map(|nearest| nearest.data).into_iter();
            let faces = starts
                .chain((before != NONE).then_some(before))
                .flat_map(|start| input.topology.fan(start));
            let found = faces.map(|edge| input.depth_near(face_of(edge), point));
            found.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |found| found.1)
        };
        self.depths = (0..).zip(&self.input_vertices).map(depth).collect();
    }

    /// Walks towards a point. Gives its least barycentric coordinate where the walk ends, and the depth.
    fn depth_near(&self, mut face: u32, point: Point) -> (f64, f64) {
        const MOST_STEPS: usize = 1000;
        let mut steps = 0;
        loop {
            let corners = self.topology.face(face).corners;
            let ways = corners.map(|corner| self.surface.offset(point, self.point(corner)));
            // Side k faces corner k + 2.
            let wedges = [0, 1, 2].map(|k| ways[k].cross(ways[(k + 1) % 3]));
            let onward = (0..3)
                .filter(|&k| wedges[k] < 0.0)
                .find_map(|k| self.topology.twin(half_edge(face, k)));
            match onward {
                Some(twin) if steps < MOST_STEPS => (face, steps) = (face_of(twin), steps + 1),
                _ => {
                    let shares = wedges.map(|wedge| wedge.max(0.0));
                    let sum: f64 = (0..3)
                        .map(|k| shares[k] * self.depths[corners[(k + 2) % 3] as usize])
                        .sum();
                    let least =
                        wedges.into_iter().fold(f64::MAX, f64::min) / wedges.iter().sum::<f64>();
                    return (least, sum / shares.iter().sum::<f64>());
                }
            }
        }
    }
}
