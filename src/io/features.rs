//! What GeoJSON and shapefiles have in common: polygons, lines and points that make a domain.

use crate::domain::{Domain, NO_POLYGON, SEA};
use crate::error::Result;
use crate::options::Settings;

pub(super) type Path = Vec<[f64; 2]>;

pub(super) enum Shape {
    /// The rings of one polygon or several.
    Area(Vec<Path>),
    Line(Path),
    Points(Path),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// Sea, a constraint or fixed points, as the shape suggests.
    Usual,
    Outline,
    Region,
    Passage,
}

pub(super) struct Feature {
    pub shape: Shape,
    pub role: Role,
    pub tag: i32,
}

/// `declared` says whether the file calls its coordinates degrees.
pub(super) fn domain(
    features: &[Feature],
    declared: Option<bool>,
    settings: &Settings,
) -> Result<Domain> {
    let paths = features.iter().flat_map(|feature| match &feature.shape {
        Shape::Area(rings) => &rings[..],
        Shape::Line(path) | Shape::Points(path) => std::slice::from_ref(path),
    });
    let mut domain = Domain::empty(
        settings
            .is_lonlat()
            .or(declared)
            .unwrap_or_else(|| paths.flatten().all(|[x, y]| x.abs() <= 360.0 && y.abs() <= 90.0)),
    );
    // Without polygons, the lines must be the outline.
    let has_outline = features.iter().any(|f| {
        f.role == Role::Outline || (f.role == Role::Usual && matches!(f.shape, Shape::Area(_)))
    });
    for (number, &Feature { ref shape, role, tag }) in features.iter().enumerate() {
        let mut add = || match (shape, role) {
            (Shape::Area(rings), _) => {
                let polygon = domain.add_polygon(tag, role != Role::Region)?;
                rings.iter().try_for_each(|ring| domain.add_path(ring, true, polygon, |_| 0, 0))
            }
            (Shape::Line(path), Role::Passage) => domain.add_passage(path),
            (Shape::Line(path), Role::Region) => domain.add_region(path, tag),
            (Shape::Line(path), _) => {
                let polygon = if role == Role::Usual && has_outline { NO_POLYGON } else { SEA };
                domain.add_path(path, false, polygon, |_| tag, 0)
            }
            (Shape::Points(points), Role::Passage) => {
                points.chunks(1).try_for_each(|point| domain.add_passage(point))
            }
            (Shape::Points(points), _) => domain.add_fixed_points(points),
        };
        add().map_err(|error| error.within(format_args!("feature {number}")))?;
    }
    Ok(domain)
}
