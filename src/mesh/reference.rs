//! What a mesh's file said of its coordinates.

use super::{Annotation, Mesh};
use crate::geometry::{Point, longitude_near};
use crate::topology::PerVertex;

/// Degrees that were read with at most twelve decimals can be found again from their point.
const DECIMALS: f64 = 1e12;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Reference {
    /// The code of the coordinate system.
    pub epsg: Option<i32>,
    /// The name and attributes of a NetCDF file's description of it.
    pub mapping: Option<(String, Vec<(String, Annotation)>)>,
    /// The unit of planar coordinates.
    pub unit: Option<String>,
    /// Longitudes are written within 180° of this.
    pub longitude_centre: Option<f64>,
}

impl Mesh {
    /// Gives points in degrees: in the convention of the mesh's file, or else from 0 to 360 if only
    /// that keeps the mesh from crossing the seam.
    pub(crate) fn in_degrees(&self) -> impl Fn(Point) -> Point + '_ {
        let centre = self
            .attributes
            .reference
            .longitude_centre
            .or_else(|| self.needs_shifted_longitudes().then_some(180.0));
        move |point| {
            let lonlat = self.lonlat(point);
            let lonlat = Point::new(
                centre.map_or(lonlat.x, |centre| longitude_near(lonlat.x, centre)),
                lonlat.y,
            );
            let [x, y] = lonlat.coordinates().map(|angle| (angle * DECIMALS).round() / DECIMALS);
            if self.point_at(Point::new(x, y)) == point { Point::new(x, y) } else { lonlat }
        }
    }

    fn needs_shifted_longitudes(&self) -> bool {
        let longitudes: PerVertex<f64> =
            self.sites().iter().map(|site| self.lonlat(site.point).x).collect();
        let crosses = |centre: f64| {
            self.topology().edges().any(|edge| {
                let [a, b] =
                    self.topology().ends(edge).map(|end| longitude_near(longitudes[end], centre));
                (a - b).abs() > 180.0
            })
        };
        self.attributes.projection.is_none() && crosses(0.0) && !crosses(180.0)
    }
}
