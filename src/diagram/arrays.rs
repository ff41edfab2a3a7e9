//! Every array that a diagram hands out, by name. The manual's table comes from here.

use super::Diagram;
use super::cells::with_ends;
use super::clipping::{Beyond, Side};
use crate::arrays::{ARRAY_BYTES, Array, from_base, names_of};
use crate::error::{Code, Error, Result, bail};
use crate::geometry::{Point, Surface};
use crate::topology::NONE;

#[derive(Clone, Copy)]
pub(crate) enum Source {
    Reals(fn(&Diagram) -> Vec<f64>),
    /// Of two coordinates, or three on a sphere.
    Points(fn(&Diagram) -> Vec<Point>),
    /// The same as degrees. A plane has none.
    Degrees(fn(&Diagram) -> Vec<Point>),
    Indices(fn(&Diagram) -> Vec<u32>),
    Ints(fn(&Diagram) -> Vec<i32>),
}

use Source::{Degrees, Indices, Ints, Points, Reals};

/// The name, what it has a row for, its values and their meaning.
pub(crate) type Entry = (&'static str, &'static str, Source, &'static str);

#[rustfmt::skip]
pub(crate) const TABLE: &[Entry] = &[
    ("points", "Cell", Points(Diagram::sites), "The site"),
    ("lonlats", "Cell", Degrees(Diagram::sites), "The same in degrees"),
    ("weights", "Cell", Reals(|d| d.by_point(|cell| d.state.sites[cell].weight)), "Its weight"),
    ("cell_areas", "Cell", Reals(|d| d.by_point(|cell| d.state.cells.areas[cell])), "The area within the domain, which is never negative"),
    ("centroids", "Cell", Points(Diagram::centroids), "The centroid of that area; for an empty cell, the site"),
    ("centroid_lonlats", "Cell", Degrees(Diagram::centroids), "The same in degrees"),
    ("empty_cells", "Empty cell", Indices(|d| (0..d.cell_count() as u32).filter(|&point| d.cell(point as usize).1 == 0.0).collect()),
        "The points that own none of the domain"),
    ("neighbour_offsets", "Cell, and one more", Indices(|d| starts(d.by_point(|cell| d.neighbours(cell).len()))), "Where each cell's neighbours start"),
    ("neighbours", "Neighbour", Indices(|d| d.all_neighbours().map(|pair| pair.0).collect()), "The other cells that share a side with it, in ascending order"),
    ("shared_lengths", "Neighbour", Reals(|d| d.all_neighbours().map(|pair| pair.1).collect()), "The length of all that they share within the domain"),
    ("polygon_offsets", "Cell, and one more", Indices(|d| starts(d.shapes().map(|polygons| polygons.len()))), "Where each cell's polygons start. The largest comes first"),
    ("ring_offsets", "Polygon, and one more", Indices(|d| starts(d.shapes().flatten().map(|rings| rings.len()))),
        "Where each polygon's rings start. The first runs counter-clockwise, and the others are holes and run clockwise"),
    ("corner_offsets", "Ring, and one more", Indices(|d| starts(d.rings().map(|ring| ring.len()))), "Where each ring's corners start"),
    ("corners", "Corner", Points(Diagram::corners), "The start of a side. The first of a ring is not repeated"),
    ("corner_lonlats", "Corner", Degrees(Diagram::corners), "The same in degrees"),
    ("side_lengths", "Corner", Reals(|d| d.by_side(|side, end| d.length(side, end))), "The length of that side"),
    ("side_neighbours", "Corner", Indices(|d| d.by_side(|side, _| d.point_beyond(side))), "The cell beyond it, or none on the coast"),
    ("side_tags", "Corner", Ints(|d| d.by_side(|side, _| if let Beyond::Land(tag) = side.beyond { tag } else { 0 })), "The tag of the coast there, or 0"),
];

fn starts(counts: impl IntoIterator<Item = usize>) -> Vec<u32> {
    let mut starts = vec![0];
    counts.into_iter().for_each(|count| starts.push(starts[starts.len() - 1] + count as u32));
    starts
}

impl Diagram {
    /// The names of its arrays of `"reals"` or of `"ints"`.
    pub fn names(&self, kind: &str) -> Result<Vec<String>> {
        let own = TABLE.iter().filter(|entry| {
            !matches!(entry.2, Degrees(_)) || self.shape("lonlats").is_ok_and(|shape| shape[0] > 0)
        });
        names_of(kind, &[], own.map(|entry| (entry.0, !matches!(entry.2, Indices(_) | Ints(_)))))
    }

    fn by_point<T>(&self, value: impl Fn(usize) -> T) -> Vec<T> {
        self.setting.cells.iter().map(|&cell| value(cell as usize)).collect()
    }

    fn sites(&self) -> Vec<Point> {
        self.by_point(|cell| self.state.sites[cell].point)
    }

    fn centroids(&self) -> Vec<Point> {
        self.by_point(|cell| self.state.cells.centroids[cell])
    }

    fn shapes(
        &self,
    ) -> impl Iterator<Item = impl ExactSizeIterator<Item = impl ExactSizeIterator<Item = &[Side]>>>
    {
        let polygons = self.laid_out();
        self.setting.cells.iter().map(|&cell| polygons.of_cell(cell as usize))
    }

    fn rings(&self) -> impl Iterator<Item = &[Side]> {
        self.shapes().flatten().flatten()
    }

    fn by_side<T>(&self, value: impl Fn(&Side, Point) -> T) -> Vec<T> {
        let mut values = Vec::with_capacity(self.laid_out().side_count());
        self.rings()
            .for_each(|ring| values.extend(with_ends(ring).map(|(side, end)| value(side, end))));
        values
    }

    fn corners(&self) -> Vec<Point> {
        self.by_side(|side, _| side.start)
    }

    fn length(&self, side: &Side, end: Point) -> f64 {
        self.state.cells.tiling.surface.distance(side.start, end)
    }

    fn point_beyond(&self, side: &Side) -> u32 {
        let Beyond::Tile(spoke) = side.beyond else { return NONE };
        self.setting
            .points
            .get(self.state.cells.cell_beyond(spoke) as usize)
            .copied()
            .unwrap_or(NONE)
    }

    fn neighbours(&self, cell: usize) -> Vec<(u32, f64)> {
        let own = self.setting.points[cell];
        let sides = self.laid_out().of_cell(cell).flatten().flat_map(with_ends);
        let mut shared = Vec::from_iter(
            sides.map(|(side, end)| (self.point_beyond(side), self.length(side, end))),
        );
        shared.retain(|pair| pair.0 != NONE && pair.0 != own && pair.1 > 0.0);
        shared.sort_by_key(|pair| pair.0);
        shared
            .chunk_by(|a, b| a.0 == b.0)
            .map(|run| (run[0].0, run.iter().map(|pair| pair.1).sum()))
            .collect()
    }

    fn all_neighbours(&self) -> impl Iterator<Item = (u32, f64)> + '_ {
        self.setting.cells.iter().flat_map(|&cell| self.neighbours(cell as usize))
    }

    fn source(&self, name: &str) -> Result<Source> {
        self.ensure_room(ARRAY_BYTES)?;
        let found = TABLE.iter().find(|entry| entry.0 == name).map(|entry| entry.2);
        found.ok_or_else(|| {
            Error::unknown(Code::UnknownName, "array", name, TABLE.iter().map(|entry| entry.0))
        })
    }

    /// An array of real numbers, such as `"cell_areas"` or `"corners"`. The manual's page on diagrams lists them.
    pub fn reals(&self, name: &str) -> Result<Array<f64>> {
        let surface = self.surface();
        let (columns, values) = match self.source(name)? {
            Reals(values) => (1, values(self)),
            Points(points) => (
                surface.dimensions(),
                points(self).into_iter().flat_map(|point| surface.coordinates(point)).collect(),
            ),
            Degrees(points) if matches!(surface, Surface::Sphere(_)) => (
                2,
                points(self).into_iter().flat_map(|point| point.lonlat().coordinates()).collect(),
            ),
            Degrees(_) => (2, Vec::new()),
            Indices(_) | Ints(_) => {
                bail!(Argument, name: name, "array \"{name}\" holds integers, not reals")
            }
        };
        Ok(Array { columns, values })
    }

    /// An array of indices or tags, such as `"neighbours"`. "None" is −1.
    pub fn ints(&self, name: &str) -> Result<Array<i32>> {
        self.ints_from(name, 0)
    }

    pub(crate) fn ints_from(&self, name: &str, base: i32) -> Result<Array<i32>> {
        let values = match self.source(name)? {
            Indices(values) => {
                values(self).into_iter().map(|index| from_base(index, base)).collect()
            }
            Ints(values) => values(self),
            _ => bail!(Argument, name: name, "array \"{name}\" holds reals, not integers"),
        };
        Ok(Array { columns: 1, values })
    }

    /// The rows and columns of an array.
    pub fn shape(&self, name: &str) -> Result<[usize; 2]> {
        match self.source(name)? {
            Points(points) => Ok([points(self).len(), self.surface().dimensions()]),
            Indices(_) | Ints(_) => Ok([self.ints(name)?.values.len(), 1]),
            _ => self.reals(name).map(|array| [array.values.len() / array.columns, array.columns]),
        }
    }
}
