//! Streams a classic NetCDF file, so that no variable need be in memory whole. It is CDF-2, or
//! CDF-5 if a variable is too large for that.

use std::io::{self, Write};
use std::ops::Range;

pub(crate) use crate::mesh::Annotation as Attribute;
use crate::parallel;

const VALUES_AT_ONCE: usize = 1 << 15;
/// The number of the type of text.
const CHARACTER: u32 = 2;

impl From<&str> for Attribute {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<i32> for Attribute {
    fn from(int: i32) -> Self {
        Self::Int(int)
    }
}

impl From<f64> for Attribute {
    fn from(real: f64) -> Self {
        Self::Reals(vec![real])
    }
}

pub(crate) trait Number: Copy {
    const TYPE: u32;
    type Bytes: IntoIterator<Item = u8>;
    fn bytes(self) -> Self::Bytes;
}

impl Number for i32 {
    const TYPE: u32 = 4;
    type Bytes = [u8; 4];
    fn bytes(self) -> Self::Bytes {
        self.to_be_bytes()
    }
}

impl Number for f64 {
    const TYPE: u32 = 6;
    type Bytes = [u8; 8];
    fn bytes(self) -> Self::Bytes {
        self.to_be_bytes()
    }
}

fn encoded<T: Number>(values: impl IntoIterator<Item = T>) -> Vec<u8> {
    let values = values.into_iter();
    let mut bytes = Vec::with_capacity(values.size_hint().0 * size_of::<T>());
    values.for_each(|value| bytes.extend(value.bytes()));
    bytes
}

#[derive(Default)]
pub(crate) struct Attributes(Vec<(String, Attribute)>);

impl Attributes {
    /// Replaces any of the same name.
    pub fn set(&mut self, name: &str, value: impl Into<Attribute>) -> &mut Self {
        self.0.retain(|(known, _)| known != name);
        self.0.push((name.into(), value.into()));
        self
    }

    /// Leaves any of the same name.
    pub fn set_default(&mut self, name: &str, value: Attribute) {
        if self.0.iter().all(|(known, _)| known != name) {
            self.0.push((name.into(), value));
        }
    }
}

/// The type of a variable whose values come as bytes.
#[derive(Clone, Copy)]
pub(crate) enum Stored {
    Characters,
    Ints,
    Reals,
}

impl Stored {
    /// Its number in a file, and its size.
    fn layout(self) -> (u32, usize) {
        match self {
            Self::Characters => (CHARACTER, 1),
            Self::Ints => (i32::TYPE, size_of::<i32>()),
            Self::Reals => (f64::TYPE, size_of::<f64>()),
        }
    }

    pub fn encode(self, values: Vec<f64>) -> Vec<u8> {
        match self {
            Self::Reals => encoded(values),
            _ => encoded(values.into_iter().map(|value| value as i32)),
        }
    }
}

/// Writes a variable's values, or one record of them, and returns their size in bytes.
type Fill<'a> = Box<dyn FnMut(&mut dyn Write, Option<usize>) -> io::Result<u64> + 'a>;

struct Variable<'a> {
    name: String,
    dimensions: Vec<usize>,
    attributes: Attributes,
    kind: u32,
    /// Of one record, if it has records.
    bytes: u64,
    has_records: bool,
    fill: Fill<'a>,
}

#[derive(Default)]
pub(crate) struct Dataset<'a> {
    /// That of the records has the size 0.
    dimensions: Vec<(String, usize)>,
    records: usize,
    pub attributes: Attributes,
    variables: Vec<Variable<'a>>,
}

impl<'a> Dataset<'a> {
    /// One that is there already gets the new size.
    pub fn dimension(&mut self, name: &str, size: usize) {
        match self.dimensions.iter_mut().find(|known| known.0 == name) {
            Some(known) => known.1 = size,
            None => self.dimensions.push((name.into(), size)),
        }
    }

    /// The unlimited dimension. A file has room for one, so any other becomes fixed, or goes if it is empty.
    pub fn record_dimension(&mut self, name: &str, records: usize) {
        if self.dimensions.iter().all(|(known, size)| *size > 0 || known == name) {
            self.records = records;
            self.dimension(name, 0);
        } else if records > 0 {
            self.dimension(name, records);
        }
    }

    /// Whether it has these dimensions, with the unlimited one first if at all.
    pub fn can_hold(&self, dimensions: &[&str]) -> bool {
        let fits = |(axis, name): (usize, &&str)| {
            self.dimensions.iter().any(|(known, size)| known == name && (*size > 0 || axis == 0))
        };
        dimensions.iter().enumerate().all(fits)
    }

    pub fn remove(&mut self, name: &str) {
        self.variables.retain(|variable| variable.name != name);
    }

    pub fn has(&self, name: &str) -> bool {
        self.variables.iter().any(|variable| variable.name == name)
    }

    /// `values` is not run until the file is written.
    pub fn variable<T: Number>(
        &mut self,
        name: &str,
        dimensions: &[&str],
        values: impl IntoIterator<Item = T> + 'a,
    ) -> &mut Attributes {
        let mut values = Some(values);
        let fill = move |out: &mut dyn Write, _| {
            let (mut values, mut written) =
                (values.take().expect("it has no records").into_iter(), 0);
            loop {
                let bytes = encoded(values.by_ref().take(VALUES_AT_ONCE));
                if bytes.is_empty() {
                    return Ok(written);
                }
                out.write_all(&bytes)?;
                written += bytes.len() as u64;
            }
        };
        self.declare(name, dimensions, (T::TYPE, size_of::<T>()), Box::new(fill))
    }

    /// The same for values that take work. Threads compute them for ranges of the first dimension.
    pub fn computed_variable<T: Number>(
        &mut self,
        name: &str,
        dimensions: &[&str],
        threads: usize,
        values_of: impl Fn(Range<usize>) -> Vec<T> + Sync + 'a,
    ) -> &mut Attributes {
        let size = |name: &&str| self.dimensions[self.position(name)].1;
        let (rows, columns) = (size(&dimensions[0]), dimensions[1..].iter().map(size).product());
        let step = VALUES_AT_ONCE.div_ceil(usize::max(columns, 1));
        let fill = move |out: &mut dyn Write, _| {
            let block =
                |number: usize| encoded(values_of(number * step..rows.min((number + 1) * step)));
            let mut written = 0;
            parallel::stream(threads, rows.div_ceil(step), block, |_, bytes| {
                written += bytes.len() as u64;
                out.write_all(&bytes)
            })?;
            Ok(written)
        };
        self.declare(name, dimensions, (T::TYPE, size_of::<T>()), Box::new(fill))
    }

    /// A variable that may have records. `bytes_of` gives one of those, or else all of it.
    pub fn stored_variable(
        &mut self,
        name: &str,
        dimensions: &[&str],
        stored: Stored,
        bytes_of: impl Fn(Option<usize>) -> io::Result<Vec<u8>> + 'a,
    ) -> &mut Attributes {
        let fill = move |out: &mut dyn Write, record| {
            let bytes = bytes_of(record)?;
            out.write_all(&bytes).map(|()| bytes.len() as u64)
        };
        self.declare(name, dimensions, stored.layout(), Box::new(fill))
    }

    fn position(&self, dimension: &str) -> usize {
        self.dimensions
            .iter()
            .position(|known| known.0 == dimension)
            .expect("dimensions come first")
    }

    fn declare(
        &mut self,
        name: &str,
        dimensions: &[&str],
        (kind, size): (u32, usize),
        fill: Fill<'a>,
    ) -> &mut Attributes {
        let dimensions = Vec::from_iter(dimensions.iter().map(|name| self.position(name)));
        let sizes = || dimensions.iter().map(|&k| self.dimensions[k].1 as u64);
        let bytes = size as u64 * sizes().filter(|&size| size > 0).product::<u64>();
        let has_records = sizes().next() == Some(0);
        let attributes = Attributes::default();
        self.variables.push(Variable {
            name: name.into(),
            dimensions,
            attributes,
            kind,
            bytes,
            has_records,
            fill,
        });
        &mut self.variables.last_mut().expect("it was just pushed").attributes
    }

    pub fn write(self, out: &mut impl Write) -> io::Result<()> {
        let is_wide =
            self.variables.iter().any(|variable| variable.bytes > u64::from(u32::MAX - 3));
        self.write_as(is_wide, out)
    }

    fn write_as(mut self, is_wide: bool, out: &mut impl Write) -> io::Result<()> {
        self.variables.sort_by_key(|variable| variable.has_records);
        out.write_all(&self.header(is_wide, self.header(is_wide, 0).len() as u64))?;
        let fixed = self.variables.partition_point(|variable| !variable.has_records);
        // The records of a lone variable follow each other without padding.
        let is_padded = self.variables.len() != fixed + 1;
        for record in std::iter::once(None).chain((0..self.records).map(Some)) {
            for variable in
                self.variables.iter_mut().filter(|own| own.has_records == record.is_some())
            {
                let written = (variable.fill)(out, record)?;
                assert_eq!(written, variable.bytes, "{} fills its dimensions", variable.name);
                if is_padded || record.is_none() {
                    out.write_all(&[0; 3][..(written.next_multiple_of(4) - written) as usize])?;
                }
            }
        }
        Ok(())
    }

    fn header(&self, is_wide: bool, mut offset: u64) -> Vec<u8> {
        let mut header =
            Header { bytes: vec![b'C', b'D', b'F', if is_wide { 5 } else { 2 }], is_wide };
        header.count(self.records as u64);
        header.list(10, self.dimensions.len());
        for (name, size) in &self.dimensions {
            header.text(name);
            header.count(*size as u64);
        }
        header.attributes(&self.attributes);
        header.list(11, self.variables.len());
        for variable in &self.variables {
            header.text(&variable.name);
            header.count(variable.dimensions.len() as u64);
            variable.dimensions.iter().for_each(|&dimension| header.count(dimension as u64));
            header.attributes(&variable.attributes);
            header.word(variable.kind);
            header.count(variable.bytes.next_multiple_of(4));
            header.bytes.extend(offset.to_be_bytes());
            offset += variable.bytes.next_multiple_of(4);
        }
        header.bytes
    }
}

struct Header {
    bytes: Vec<u8>,
    is_wide: bool,
}

impl Header {
    fn word(&mut self, word: u32) {
        self.bytes.extend(word.to_be_bytes());
    }

    fn count(&mut self, count: u64) {
        self.bytes.extend(&count.to_be_bytes()[if self.is_wide { 0 } else { 4 }..]);
    }

    fn list(&mut self, tag: u32, length: usize) {
        self.word(if length == 0 { 0 } else { tag });
        self.count(length as u64);
    }

    fn text(&mut self, text: &str) {
        self.count(text.len() as u64);
        self.bytes.extend(text.bytes());
        self.bytes.resize(self.bytes.len().next_multiple_of(4), 0);
    }

    fn numbers<T: Number>(&mut self, numbers: &[T]) {
        self.word(T::TYPE);
        self.count(numbers.len() as u64);
        self.bytes.extend(encoded(numbers.iter().copied()));
    }

    fn attributes(&mut self, Attributes(attributes): &Attributes) {
        self.list(12, attributes.len());
        for (name, value) in attributes {
            self.text(name);
            match value {
                Attribute::Text(text) => {
                    self.word(CHARACTER);
                    self.text(text);
                }
                Attribute::Int(int) => self.numbers(&[*int]),
                Attribute::Reals(reals) => self.numbers(reals),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ncdump_reads_both_widths() {
        for (is_wide, kind) in [(false, "64-bit offset"), (true, "cdf5")] {
            let mut dataset = Dataset::default();
            dataset.dimension("three", 3);
            dataset.attributes.set("title", "odd");
            dataset
                .variable("reals", &["three"], [0.5, -2.0, 8.0])
                .set("scale", 1.5)
                .set("base", 1);
            dataset.variable("scalar", &[], [7]);
            let mut file = tempfile::NamedTempFile::new().unwrap();
            dataset.write_as(is_wide, &mut file).unwrap();
            let dump = |flags: &[&str]| {
                std::process::Command::new("ncdump")
                    .args(flags)
                    .arg(file.path())
                    .output()
                    .unwrap()
                    .stdout
            };
            let dump = String::from_utf8([dump(&["-k"]), dump(&[])].concat()).unwrap();
            for part in [
                kind,
                "reals = 0.5, -2, 8 ;",
                "scalar = 7 ;",
                "reals:scale = 1.5",
                ":title = \"odd\"",
            ] {
                assert!(dump.contains(part), "{part} is not in {dump}");
            }
        }
    }
}
