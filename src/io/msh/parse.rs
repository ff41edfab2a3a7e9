//! The syntax of `.msh`: `KEY=arguments` lines, most followed by a counted block of rows.

use super::{File, Tagged};
use crate::context::Context;
use crate::error::{Result, bail};
use crate::geometry::{Point, Projection};
use crate::io::text::{self, Cursor};
use crate::memory;
use crate::mesh::Mesh;
use crate::parallel;

struct Header {
    key: String,
    arguments: Vec<String>,
    /// All of them, in their own case.
    verbatim: String,
    line: usize,
}

struct Parser<'a> {
    text: Cursor<'a>,
    dimensions: usize,
    context: &'a Context,
    /// The blocks read so far, each with the line of its header.
    seen: Vec<(String, usize)>,
    file: File,
}

impl File {
    pub fn parse(bytes: Vec<u8>, context: &Context) -> Result<Self> {
        Self::parse_as(bytes, context, false)
    }

    /// JIGSAW ignores the weights of a starting mesh that has gained points since it had them.
    pub fn parse_as(bytes: Vec<u8>, context: &Context, is_start: bool) -> Result<Self> {
        let bytes = text::decode(bytes)?;
        let mut parser = Parser {
            text: Cursor::new(&bytes).watched_by(context),
            dimensions: 2,
            context,
            seen: Vec::new(),
            file: File::default(),
        };
        if let Some(comment) = bytes.strip_prefix(b"# ") {
            parser.file.history =
                Mesh::history_in(&String::from_utf8_lossy(Cursor::new(comment).rest_of_line()));
        }
        while parser.text.find_content() {
            let header = parser.header()?;
            parser.block(&header)?;
        }
        if is_start && parser.file.weights.len() != parser.file.points.rows.len() {
            parser.file.weights.clear();
        }
        if bytes.starts_with(b"# covol ") && parser.seen.iter().all(|(name, _)| name != "TRIA3") {
            return Err(parser
                .text
                .error("covol wrote this mesh, but it has no TRIA3 block; it is cut short"));
        }
        parser.check_counts()?;
        Ok(parser.file)
    }
}

impl<'a> Parser<'a> {
    fn at_header(&self) -> bool {
        self.text.rest_of_line().contains(&b'=')
    }

    fn header(&mut self) -> Result<Header> {
        let given = String::from_utf8_lossy(self.text.rest_of_line());
        let content = given.to_ascii_uppercase();
        let Some((key, arguments)) = content.split_once('=') else {
            let found = self.text.excerpt();
            return Err(self.text.error(match self.seen.last() {
                Some((key, line)) => format!(
                    "expected a KEY=value line, but found {found}; check the count of {key} on line {line}"
                ),
                None => format!("expected a JIGSAW .msh header such as MSHID=3, but found {found}"),
            }));
        };
        let header = Header {
            key: key.trim().into(),
            verbatim: given[key.len() + 1..].into(),
            arguments: arguments.split(';').map(|argument| argument.trim().into()).collect(),
            line: self.text.line(),
        };
        self.text.next_line();
        Ok(header)
    }

    fn block(&mut self, header: &Header) -> Result<()> {
        let Header { key, line, .. } = header;
        match key.as_str() {
            "MSHID" => match header.arguments.get(1).map_or("", String::as_str) {
                "" | "EUCLIDEAN-MESH" | "EUCLIDEAN-GRID" => {}
                "ELLIPSOID-MESH" | "ELLIPSOID-GRID" => self.file.is_ellipsoid = true,
                kind => bail!(
                    Unsupported,
                    line: *line, "kind {kind} is not handled; give a MESH or a GRID"
                ),
            },
            "NDIMS" => match header.number(0)? {
                dimensions @ (2 | 3) => self.dimensions = dimensions,
                other => bail!(Format, line: *line, "NDIMS is {other}; it must be 2 or 3"),
            },
            "POINT" if self.dimensions == 2 => self.file.points = self.tagged(header, reals)?,
            "POINT" => {
                let Tagged { rows, tags } = self.tagged(header, reals)?;
                let (rows, heights) = rows.into_iter().map(|[x, y, z]| ([x, y], z)).unzip();
                (self.file.points, self.file.heights) = (Tagged { rows, tags }, heights);
            }
            "EDGE2" => self.file.edges = self.tagged(header, indices)?,
            "TRIA3" => self.file.triangles = self.tagged(header, indices)?,
            "PERIODS" => self.file.periods = Some(header.periods()?),
            "RADII" => self.file.radius = Some(header.radius()?),
            "BORDERS" => self.file.borders = header.number(0)?,
            "BOUND" => self.file.bounds = self.rows(header, 0, indices)?,
            "PROJECTION" => (self.file.projection, self.file.in_degrees) = header.projection()?,
            "PINNED" => self.file.pinned = self.rows(header, 0, Cursor::int)?,
            "LAND" => self.file.land = self.rows(header, 0, Cursor::int)?,
            "BOUNDARY_LISTS" => self.file.boundary_lists = self.rows(header, 0, reals)?,
            "EPSG" => self.file.reference.epsg = Some(header.number(0)? as i32),
            "PROJ" => self.file.reference.unpack_notation(&header.verbatim),
            "LONGITUDES" => {
                self.file.reference.longitude_centre = header
                    .reals()
                    .and_then(|centre| centre.first().copied())
                    .filter(|centre| centre.abs() <= 720.0)
            }
            "POWER" => self.file.weights = self.first_column(header)?,
            "DEPTH" => self.file.depths = self.first_column(header)?,
            "DENSITY" => self.file.densities = self.first_column(header)?,
            "VALUE" => self.file.values = self.first_column(header)?,
            "SLOPE" => self.file.slopes = self.first_column(header)?,
            "COORD" => match header.number(0)? {
                axis @ (1 | 2) => self.file.axes[axis - 1] = self.rows(header, 1, Cursor::real)?,
                axis => bail!(
                    Unsupported,
                    line: *line, "COORD axis {axis} is not handled; grids have axes 1 and 2"
                ),
            },
            "QUAD4" | "TRIA4" | "PYRA5" | "WEDG6" | "HEXA8" if header.number(0)? > 0 => {
                bail!(
                    Unsupported,
                    line: *line, "{key} elements are not handled; give triangles only"
                )
            }
            _ => {
                while self.text.find_content() && !self.at_header() {
                    self.text.next_line();
                }
            }
        }
        Ok(())
    }

    /// Reads a block whose count is argument `count_at` of its header.
    fn rows<T: Send>(
        &mut self,
        header: &Header,
        count_at: usize,
        row: impl Fn(&mut Cursor<'a>) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let (count, line) = (header.number(count_at)?, header.line);
        let name = [header.key.clone(), header.arguments[..count_at].concat()].concat();
        if let Some((_, first)) = self.seen.iter().find(|(seen, _)| *seen == name) {
            bail!(Format, line: line, "a second {name} block; the first is on line {first}");
        }
        // A row takes two bytes at the least, so a false count cannot claim much memory.
        if count > self.text.bytes_left() / 2 + 1 {
            bail!(
                Format,
                line: line, "{name} announces {count} rows, more than the file can hold; it is cut short or miscounted"
            );
        }
        memory::ensure_with(self.context.threads(), count, memory::growing::<T>(), "rows")?;
        self.text.report(0)?;
        let mut rows =
            self.rows_in_parallel(count, &row).unwrap_or_else(|| Vec::with_capacity(count));
        while rows.len() < count {
            self.text.report(rows.len() + 1)?;
            let result = self.text.find_content().then(|| row(&mut self.text));
            match result {
                Some(Ok(value)) => rows.push(value),
                Some(Err(error)) if !self.at_header() => return Err(error),
                _ => {
                    let found = rows.len();
                    return Err(self.text.error(format_args!(
                        "{name} on line {line} announces {count} rows but has {found}; it is cut short or miscounted"
                    )));
                }
            }
            self.text.take(b';');
            if !self.text.at_line_end() {
                let extra = self.text.excerpt();
                return Err(self.text.error(format_args!(
                    "this {name} row has too many fields: {extra} is left over"
                )));
            }
            self.text.next_line();
        }
        self.seen.push((name, line));
        Ok(rows)
    }

    /// A long, faultless block. Any other is left to be read in order, which finds the fault's line.
    fn rows_in_parallel<T: Send>(
        &mut self,
        count: usize,
        row: &(impl Fn(&mut Cursor<'a>) -> Result<T> + Sync),
    ) -> Option<Vec<T>> {
        const PART_BYTES: usize = 1 << 18;
        if self.context.threads() == 1 || count < PART_BYTES / 8 {
            return None;
        }
        let (parts, mut rows, mut lines) =
            (self.text.parts_before(b'=', PART_BYTES), Vec::with_capacity(count), 0);
        let read = |part: usize| {
            let (mut text, mut rows) = (Cursor::new(parts[part]), Vec::new());
            while text.find_content() {
                rows.push(row(&mut text).ok()?);
                text.take(b';');
                text.at_line_end().then(|| text.next_line())?;
            }
            Some((rows, text.line() - 1))
        };
        let append = |_, part: Option<(Vec<T>, usize)>| {
            let (more, passed) = part.ok_or(())?;
            rows.extend(more);
            lines += passed;
            Ok::<(), ()>(())
        };
        parallel::stream(self.context.threads(), parts.len(), read, append)
            .ok()
            .filter(|()| rows.len() == count)?;
        self.text.skip(parts.iter().map(|part| part.len()).sum(), lines);
        Some(rows)
    }

    fn tagged<T: Copy + Send + Sync>(
        &mut self,
        header: &Header,
        row: impl Fn(&mut Cursor<'a>) -> Result<T> + Sync,
    ) -> Result<Tagged<T>> {
        let rows = self.rows(header, 0, |text| {
            let value = row(text)?;
            if text.at_line_end() {
                return Err(text.error(format_args!(
                    "this {} row lacks a field; the last is a tag, such as 0",
                    header.key
                )));
            }
            Ok((value, text.int()?))
        })?;
        let pace = self.context.pace("read");
        Ok(Tagged {
            tags: pace.collect(rows.len(), |row| rows[row].1)?,
            rows: pace.collect(rows.len(), |row| rows[row].0)?,
        })
    }

    fn first_column(&mut self, header: &Header) -> Result<Vec<f64>> {
        let columns = match header.arguments.get(1).map_or("", String::as_str) {
            "" => 1,
            _ => header.number(1)?,
        };
        self.rows(header, 0, |text| {
            let first = field(text, Cursor::real)?;
            for _ in 1..columns {
                field(text, Cursor::real)?;
            }
            Ok(first)
        })
    }

    fn check_counts(&self) -> Result<()> {
        let points = self.file.points.rows.len();
        for (key, rows) in [("POWER", self.file.weights.len()), ("DEPTH", self.file.depths.len())] {
            if let Some((_, line)) =
                self.seen.iter().find(|(name, _)| name == key && rows != 0 && rows != points)
            {
                bail!(
                    Format,
                    line: *line, "{key} has {rows} rows for {points} points; give one for each"
                );
            }
        }
        Ok(())
    }
}

impl Header {
    fn reals(&self) -> Option<Vec<f64>> {
        let given = self.arguments.iter().filter(|text| !text.is_empty());
        given.map(|text| Cursor::new(text.as_bytes()).real().ok()).collect()
    }

    fn periods(&self) -> Result<[f64; 2]> {
        match self.reals().as_deref() {
            Some(&[x, y]) => Ok([x, y]),
            _ => bail!(Format, line: self.line, "PERIODS needs two numbers, for x and y"),
        }
    }

    fn radius(&self) -> Result<f64> {
        match self.reals().as_deref() {
            Some(&[radius]) => Ok(radius),
            Some(&[a, b, c]) if a == b && b == c => Ok(a),
            Some(&[a, b, c]) => bail!(
                Unsupported,
                line: self.line, "the radii {a}, {b} and {c} differ; only a sphere is handled, so make them equal"
            ),
            _ => bail!(Format, line: self.line, "RADII needs one number or three"),
        }
    }

    /// The projection, and whether the points are in degrees.
    fn projection(&self) -> Result<(Option<Projection>, bool)> {
        let words: Vec<&str> = self.arguments.iter().map(String::as_str).collect();
        if let ["STEREOGRAPHIC", longitude, latitude, points @ ("PLANE" | "LONLAT")] = words[..]
            && let (Ok(x @ -720.0..=720.0), Ok(y @ -90.0..=90.0)) =
                (longitude.parse(), latitude.parse())
        {
            return Ok((Some(Projection::about(Point::new(x, y))), points == "LONLAT"));
        }
        bail!(
            Format,
            line: self.line, "expected PROJECTION=STEREOGRAPHIC;longitude;latitude;PLANE or LONLAT"
        )
    }

    fn number(&self, position: usize) -> Result<usize> {
        let text = self.arguments.get(position).map_or("", String::as_str);
        // jigsaw-python writes some counts as reals.
        let whole = text
            .split_once('.')
            .filter(|(_, decimals)| decimals.bytes().all(|digit| digit == b'0'));
        let Ok(number) = whole.map_or(text, |(whole, _)| whole).parse() else {
            bail!(Format, line: self.line, "{} needs a whole number, not {text:?}", self.key);
        };
        Ok(number)
    }
}

/// Reads a value and the separator after it.
#[inline(always)]
fn field<'a, T>(text: &mut Cursor<'a>, read: impl Fn(&mut Cursor<'a>) -> Result<T>) -> Result<T> {
    let value = read(text)?;
    text.take(b';');
    Ok(value)
}

#[inline(always)]
fn indices<const N: usize>(text: &mut Cursor) -> Result<[i32; N]> {
    let mut row = [0; N];
    for index in &mut row {
        *index = field(text, Cursor::int)?;
    }
    Ok(row)
}

#[inline(always)]
fn reals<const N: usize>(text: &mut Cursor) -> Result<[f64; N]> {
    let mut row = [0.0; N];
    for coordinate in &mut row {
        *coordinate = field(text, Cursor::real)?;
    }
    Ok(row)
}
