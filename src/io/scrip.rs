//! A grid's cells as SCRIP has them, from which a coupler's weights are made.

use std::io::{self, Write};
use std::ops::Range;

use super::netcdf::Dataset;
use crate::error::{Result, bail};
use crate::geometry::{Point, Sphere};
use crate::grid::{Kind, View};
use crate::options::{Cells, Key, Settings};

const CELLS: &str = "grid_size";
const CORNERS: &str = "grid_corners";

pub(super) fn check(grid: View) -> Result<()> {
    if !grid.mesh.axes().is_known() {
        bail!(Unsupported, name: Key::Crs.name(), "scrip holds longitudes and latitudes, and the mesh has none; name its system with crs");
    }
    if grid.layout.rim_cells == Cells::Closed && grid.mesh.topology().rim().next().is_some() {
        bail!(Unsupported, name: Key::Cells.name(), "scrip is written for whole cells only; set cells to whole");
    }
    Ok(())
}

/// In square radians. That of a projected cell is not in proportion to its area in the plane.
fn area(grid: View, cell: u32) -> f64 {
    let unit = Sphere { radius: 1.0 };
    let on_sphere = |kind, index| {
        let [longitude, latitude] = grid.angles(kind, index).map(f64::to_degrees);
        unit.at(Point::new(longitude, latitude))
    };
    let (site, corners) = (
        on_sphere(Kind::Cell, cell),
        Vec::from_iter(grid.vertices_on_cell(cell).map(|vertex| on_sphere(Kind::Vertex, vertex))),
    );
    corners.iter().zip(corners.iter().cycle().skip(1)).map(|(&a, &b)| unit.area([site, a, b])).sum()
}

pub(super) fn write(
    grid: View,
    settings: &Settings,
    threads: usize,
    out: &mut impl Write,
) -> io::Result<()> {
    let (mut dataset, count, sides) =
        (Dataset::default(), grid.count(Kind::Cell), grid.layout.max_edges);
    dataset.dimension(CELLS, count);
    dataset.dimension(CORNERS, sides);
    dataset.dimension("grid_rank", 1);
    dataset
        .attributes
        .set("title", "SCRIP grid")
        .set("history", grid.mesh.provenance(settings).as_str());
    let cells = |rows: Range<usize>| rows.start as u32..rows.end as u32;
    for (axis, name) in ["lon", "lat"].into_iter().enumerate() {
        let centres =
            move |rows| Vec::from_iter(cells(rows).map(|cell| grid.angles(Kind::Cell, cell)[axis]));
        // A cell with fewer corners than the most repeats its last.
        let corners = move |rows| {
            let mut angles = Vec::new();
            for (row, cell) in (1..).zip(cells(rows)) {
                angles.extend(
                    grid.vertices_on_cell(cell)
                        .map(|vertex| grid.angles(Kind::Vertex, vertex)[axis]),
                );
                angles.resize(row * sides, angles[angles.len() - 1]);
            }
            angles
        };
        dataset
            .computed_variable(&format!("grid_center_{name}"), &[CELLS], threads, centres)
            .set("units", "radians");
        dataset
            .computed_variable(&format!("grid_corner_{name}"), &[CELLS, CORNERS], threads, corners)
            .set("units", "radians");
    }
    let areas = move |rows| Vec::from_iter(cells(rows).map(|cell| area(grid, cell)));
    dataset.computed_variable("grid_area", &[CELLS], threads, areas).set("units", "radian^2");
    dataset
        .variable("grid_imask", &[CELLS], std::iter::repeat_n(1, count))
        .set("units", "unitless");
    dataset.variable("grid_dims", &["grid_rank"], [count as i32]);
    dataset.write(out)
}
