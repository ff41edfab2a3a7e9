//! Reads SUNTANS's files, and finds the weights from the cells' centres.

use std::path::Path;

use super::{Files, MARKERS};
use crate::buckets::Buckets;
use crate::context::Context;
use crate::error::{Result, bail, warning};
use crate::geometry::{Point, Surface};
use crate::io::contents::Contents;
use crate::io::load;
use crate::io::text::{Cursor, ROW_BYTES, decode};
use crate::memory;
use crate::mesh::Mesh;
use crate::options::Settings;

/// Weights count as fitting the centres, or as all equal, within this share of a squared edge.
const ROUNDING: f64 = 1e-7;
/// Rows are seldom under 6 bytes.
const EXPANSION: usize = ROW_BYTES.div_ceil(6);

/// The rows of a file, each of which has one of these numbers of columns.
fn rows<T>(
    path: &Path,
    widths: &[usize],
    context: &Context,
    row: impl Fn(&[f64], &Cursor) -> Result<T>,
) -> Result<Vec<T>> {
    load(path, context, |bytes, context| {
        memory::ensure(bytes.len(), EXPANSION, "bytes of text")?;
        let (text, mut rows, mut numbers) = (decode(bytes)?, Vec::new(), Vec::new());
        let mut cursor = Cursor::new(&text).watched_by(context);
        while cursor.find_content() {
            cursor.report(rows.len())?;
            numbers.clear();
            while !cursor.at_line_end() {
                numbers.push(cursor.real()?);
            }
            if !widths.contains(&numbers.len()) {
                let count = numbers.len();
                return Err(cursor.error(format_args!(
                    "this row has {count} numbers, but should have {}; cells must be triangles",
                    widths[0]
                )));
            }
            rows.push(row(&numbers, &cursor)?);
            cursor.next_line();
        }
        Ok(rows)
    })
}

/// A mesh in another format may have such a name too.
pub(in crate::io) fn starts_with_numbers(path: &Path) -> bool {
    let has_numbers = |bytes, _: &Context| {
        let text = decode(bytes)?;
        let mut cursor = Cursor::new(&text);
        Ok(cursor.find_content() && cursor.real().and(cursor.real()).is_ok())
    };
    path.is_file() && load(path, &Context::default(), has_numbers).unwrap_or(false)
}

fn soundings(path: &Path, context: &Context) -> Result<Vec<(Point, f64)>> {
    rows(path, &[3], context, |row, _| Ok((Point::new(row[0], row[1]), row[2].abs())))
}

pub(in crate::io) fn read(files: &Files, settings: &Settings, context: &Context) -> Result<Mesh> {
    let points = rows(&files.points, &[3, 2], context, |row, _| Ok(Point::new(row[0], row[1])))?;
    let vertex = |number: f64, cursor: &Cursor| match number.fract() == 0.0
        && (0.0..points.len() as f64).contains(&number)
    {
        true => Ok(number as i32 + 1),
        false => Err(cursor.error(format_args!(
            "there is no point {number}; the {} points count from 0",
            points.len()
        ))),
    };
    let cells = rows(&files.cells, &[8, 9], context, |row, cursor| {
        let row = &row[row.len() - 8..];
        Ok((
            Point::new(row[0], row[1]),
            [vertex(row[2], cursor)?, vertex(row[3], cursor)?, vertex(row[4], cursor)?],
        ))
    })?;
    let edges = rows(&files.edges, &[5, 6], context, |row, cursor| {
        let kind = MARKERS.into_iter().find(|marker| f64::from(marker.0) == row[2]);
        if kind.is_none() && row[2] != 0.0 {
            bail!(Unsupported, line: cursor.line(), "the marker {} is not handled; covol knows 0 to 4", row[2]);
        }
        let tag = kind.map(|marker| marker.1.tag(settings.open_tag));
        Ok((
            [vertex(row[0], cursor)?, vertex(row[1], cursor)?],
            tag,
            row.get(5).is_some_and(|&id| id != 0.0),
        ))
    })?;
    if edges.iter().any(|edge| edge.2) {
        context.warn(warning!(NotRead, file: &files.edges, "the edges' ids, in the sixth column, were not read and will not be written"));
    }
    let mut contents = Contents { points, ..Contents::default() };
    let centres: Vec<Point>;
    (centres, contents.triangles) = cells.into_iter().unzip();
    (contents.constraints, contents.constraint_tags) =
        edges.into_iter().filter_map(|edge| Some((edge.0, edge.1?))).unzip();
    contents.weights = weights(&contents, &centres).unwrap_or_default();
    contents.check_corners(centres.iter().copied(), context);

    let [at_points, in_cells] = files
        .depths
        .each_ref()
        .map(|path| path.is_file().then(|| soundings(path, context)).transpose());
    let (at_points, in_cells) = (at_points?, in_cells?);
    if let Some(rows) =
        at_points.as_ref().filter(|rows| rows.iter().map(|row| &row.0).eq(&contents.points))
    {
        contents.depths = rows.iter().map(|row| row.1).collect();
    }
    let mut mesh = context.in_file(&files.cells, |context| contents.build(context))?;
    match in_cells.filter(|rows| rows.len() == mesh.triangle_count()) {
        _ if mesh.has_depths() => {}
        Some(rows) => {
            mesh.set_depths(&mesh.vertex_means(&Vec::from_iter(rows.iter().map(|row| row.1))))?
        }
        None => {
            for file in files.depths.iter().filter(|file| file.is_file()) {
                context.warn(warning!(NotRead, file: file, "{} has neither a depth for each point nor one for each cell, and was not read", file.display()));
            }
        }
    }
    Ok(mesh)
}

/// Unequal weights under which every centre has the same power at its cell's three points, if there are such.
fn weights(contents: &Contents, centres: &[Point]) -> Option<Vec<f64>> {
    let squared =
        |vertex: usize, to: Point| Surface::Plane.offset(contents.points[vertex], to).squared();
    let sides = || {
        contents.triangles.iter().zip(centres).flat_map(|(corners, &centre)| {
            let [a, b, c] = corners.map(|corner| corner as usize - 1);
            [(a, b), (b, c), (c, a)]
                .map(|(from, to)| (from, to, squared(to, centre) - squared(from, centre)))
        })
    };
    let count = contents.points.len();
    let rises = Buckets::<(usize, f64)>::new(count, || {
        sides().map(|(from, to, rise)| (from as u32, (to, rise)))
    });
    let (mut weights, mut pending) = (vec![f64::NAN; count], std::collections::VecDeque::new());
    for start in 0..count {
        if weights[start].is_nan() {
            weights[start] = 0.0;
            pending.push_back(start);
        }
        while let Some(from) = pending.pop_front() {
            for &(to, rise) in rises.get(from as u32) {
                if weights[to].is_nan() && (weights[from] + rise).is_finite() {
                    weights[to] = weights[from] + rise;
                    pending.push_back(to);
                }
            }
        }
    }
    let is_small = |gap: f64, from: usize, to: usize| {
        gap.abs() <= ROUNDING * squared(from, contents.points[to])
    };
    let fit =
        sides().all(|(from, to, rise)| is_small(weights[to] - weights[from] - rise, from, to));
    (fit && !sides().all(|(from, to, rise)| is_small(rise, from, to))).then_some(weights)
}
