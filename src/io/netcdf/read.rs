//! Whole variables and attributes, by name.

use std::fmt::Display;
use std::path::Path;

use netcdf_reader::{NcAttrValue, NcFile, NcSliceInfo, NcSliceInfoElem, NcType, NcVariable};

use crate::context::Context;
use crate::error::{Error, Result, bail, error};
use crate::memory;
use crate::mesh::Annotation;

pub(crate) fn is_netcdf(start: &[u8]) -> bool {
    matches!(start, [b'C', b'D', b'F', 1 | 2 | 5, ..] | [0x89, b'H', b'D', b'F', ..])
}

/// The filters that NetCDF-4 files use but the reader lacks, by HDF5's numbers and names.
const FILTERS: [(&str, &str, &str); 4] = [
    ("32015", "zstd", "Zstandard"),
    ("32001", "blosc", "Blosc"),
    ("307", "bzip2", "bzip2"),
    ("szip", "szip", "szip"),
];

pub(super) fn damaged(cause: impl Display) -> Error {
    let said = cause.to_string().to_lowercase();
    if let Some((_, filter)) = said.split_once("unsupported filter:") {
        let known =
            FILTERS.iter().find(|known| filter.contains(known.0) || filter.contains(known.1));
        let name = known.map_or(filter.trim(), |known| known.2);
        return error!(
            Unsupported,
            "it is compressed with {name}, which covol cannot read; rewrite it with nccopy -d1"
        );
    }
    error!(Format, "it cannot be read as NetCDF: {cause}")
}

fn is_out_of_memory(cause: &(dyn std::error::Error + 'static)) -> bool {
    std::iter::successors(Some(cause), |cause| cause.source())
        .filter_map(|cause| cause.downcast_ref::<std::io::Error>())
        .any(|cause| cause.kind() == std::io::ErrorKind::OutOfMemory)
}

/// The reader holds a value raw, decoded, unpacked and masked, and a mesh is then made of it.
const VALUE_COPIES: usize = 8;
/// The most that deflate can shrink data. A variable that claims more than this is a lie, or all fill.
const COMPRESSION: u64 = 1032;

/// What a real variable holds where nothing was written, if it names no fill value of its own.
const DEFAULT_FILL: f32 = 9.969_21e36;

/// A larger variable is read in slabs, between which the call can be cancelled.
const SLAB_VALUES: u64 = 1 << 21;

/// Ranges of a variable's first dimension that together are all of it, or `None` for the whole.
fn slabs(sizes: &[u64], count: u64) -> Vec<Option<NcSliceInfo>> {
    let (Some(&rows), true) = (sizes.first(), count > SLAB_VALUES) else { return vec![None] };
    let step = SLAB_VALUES.div_ceil(count / rows);
    let slab = |start: u64| {
        let mut slab = NcSliceInfo::all(sizes.len());
        slab.selections[0] = NcSliceInfoElem::Slice { start, end: rows.min(start + step), step: 1 };
        Some(slab)
    };
    (0..rows).step_by(step as usize).map(slab).collect()
}

pub(crate) struct File {
    file: NcFile,
    pub(super) bytes: u64,
    /// For cancelling between slabs.
    context: Context,
}

impl File {
    pub fn open(path: &Path, context: &Context) -> Result<Self> {
        let bytes =
            std::fs::metadata(path).map_err(|cause| error!(Io, "cannot read it: {cause}"))?.len();
        let file = NcFile::open(path).map_err(|cause| match is_out_of_memory(&cause) {
            true => error!(OutOfMemory, "there is not enough memory to map its {bytes} bytes"),
            false => damaged(cause),
        })?;
        Ok(Self { file, bytes, context: context.clone() })
    }

    pub(super) fn inner(&self) -> &NcFile {
        &self.file
    }

    pub fn names(&self) -> Result<Vec<&str>> {
        Ok(self
            .file
            .variables()
            .map_err(damaged)?
            .iter()
            .map(|variable| variable.name.as_str())
            .collect())
    }

    /// Omega's files have MPAS's variables, each with a capital.
    fn variable(&self, name: &str) -> Option<&NcVariable> {
        let capitalised = || {
            self.file.variable("XCell").ok()?;
            self.file.variable(&(name.get(..1)?.to_uppercase() + &name[1..])).ok()
        };
        self.file.variable(name).ok().or_else(capitalised)
    }

    pub fn has(&self, name: &str) -> bool {
        self.variable(name).is_some()
    }

    /// The name and size of each of a variable's dimensions.
    pub fn dimensions(&self, name: &str) -> Result<Vec<(&str, usize)>> {
        let Some(variable) = self.variable(name) else {
            bail!(UnknownVariable, name: name, "it has no variable {name}")
        };
        Ok(variable
            .dimensions
            .iter()
            .map(|dimension| (dimension.name.as_str(), dimension.size as usize))
            .collect())
    }

    /// The name and size of each of the file's, and whether it is unlimited.
    pub fn all_dimensions(&self) -> Result<Vec<(&str, usize, bool)>> {
        let all = self.file.dimensions().map_err(damaged)?.iter();
        Ok(all
            .map(|found| (found.name.as_str(), found.size as usize, found.is_unlimited))
            .collect())
    }

    /// Of a variable, or for the name "" of the file.
    fn attribute(&self, variable: &str, name: &str) -> Option<&NcAttrValue> {
        let found = match variable {
            "" => self.file.global_attribute(name).ok(),
            _ => self.variable(variable)?.attribute(name),
        };
        found.map(|attribute| &attribute.value)
    }

    pub fn text(&self, variable: &str, name: &str) -> String {
        let text =
            self.attribute(variable, name).and_then(NcAttrValue::as_string).unwrap_or_default();
        text.trim_matches([' ', '\0']).into()
    }

    pub fn numbers(&self, variable: &str, name: &str) -> Vec<f64> {
        let numbers = self.attribute(variable, name).and_then(NcAttrValue::as_f64_vec);
        numbers.unwrap_or_else(|| self.text(variable, name).parse().into_iter().collect())
    }

    /// All of a variable's attributes, or for the name "" the file's.
    pub fn annotations(&self, variable: &str) -> Vec<(String, Annotation)> {
        let attributes = match variable {
            "" => self.file.global_attributes().unwrap_or_default(),
            _ => self.variable(variable).map_or(&[][..], |variable| &variable.attributes),
        };
        let convert = |value: &NcAttrValue| match value {
            NcAttrValue::Ints(ints) if ints.len() == 1 => Some(Annotation::Int(ints[0])),
            _ => value
                .as_f64_vec()
                .map(Annotation::Reals)
                .or_else(|| value.as_string().map(Annotation::Text)),
        };
        attributes
            .iter()
            .filter_map(|attribute| Some((attribute.name.clone(), convert(&attribute.value)?)))
            .collect()
    }

    /// Whether a variable holds whole numbers that are not packed reals, if it holds numbers.
    pub fn is_whole(&self, name: &str) -> Option<bool> {
        match self.variable(name)?.dtype {
            NcType::Char | NcType::String => None,
            NcType::Float | NcType::Double => Some(false),
            _ => Some(self.attribute(name, "scale_factor").is_none()),
        }
    }

    pub fn number(&self, variable: &str, name: &str) -> Option<f64> {
        self.numbers(variable, name).first().copied()
    }

    /// What stands for a missing value, if the variable says.
    pub fn fill_value(&self, name: &str) -> Option<f64> {
        self.number(name, "_FillValue").or_else(|| self.number(name, "missing_value"))
    }

    pub fn has_characters(&self, name: &str) -> bool {
        self.variable(name).is_some_and(|variable| variable.dtype == NcType::Char)
    }

    /// The sizes of a variable's dimensions, and their product.
    fn sizes(&self, name: &str) -> Result<(Vec<u64>, u64)> {
        let sizes = Vec::from_iter(self.dimensions(name)?.iter().map(|size| size.1 as u64));
        let count = sizes.iter().fold(1u64, |count, &size| count.saturating_mul(size));
        if count / COMPRESSION > self.bytes {
            bail!(Format, name: name, "{name} announces {count} values, more than the file can hold");
        }
        Ok((sizes, count))
    }

    /// One record of a text, or all of it.
    pub fn characters(&self, name: &str, record: Option<usize>) -> Result<Vec<u8>> {
        let (sizes, count) = self.sizes(name)?;
        memory::ensure(count as usize, VALUE_COPIES * size_of::<String>(), "characters")?;
        let texts = self
            .file
            .read_variable_as_strings(name)
            .map_err(|cause| damaged(format_args!("{name}: {cause}")))?;
        let width = sizes.last().map_or(1, |&width| width as usize);
        let all =
            texts.iter().flat_map(|text| text.bytes().chain(std::iter::repeat(0)).take(width));
        let (first, length) = record.map_or((0, count), |record| (record, count / sizes[0].max(1)));
        let wanted = all.chain(std::iter::repeat(0)).skip(first * length as usize);
        Ok(wanted.take(length as usize).collect())
    }

    /// All of a variable, unpacked. Missing values are NaN.
    pub fn reals(&self, name: &str) -> Result<Vec<f64>> {
        self.record(name, None)
    }

    /// The same for one step of its first dimension, if that is given.
    pub fn record(&self, name: &str, record: Option<usize>) -> Result<Vec<f64>> {
        let (sizes, mut count) = self.sizes(name)?;
        let name = self.variable(name).map_or(name, |variable| &variable.name);
        let mut slabs = slabs(&sizes, count);
        if let Some(record) = record.filter(|_| count > 0) {
            let mut slab = NcSliceInfo::all(sizes.len());
            slab.selections[0] = NcSliceInfoElem::Index(record as u64);
            (slabs, count) = (vec![Some(slab)], count / sizes[0]);
        }
        self.context.progress("read", 0.0)?;
        memory::ensure(count as usize, VALUE_COPIES * size_of::<f64>(), "values")?;
        let mut values = Vec::with_capacity(count as usize);
        for slab in slabs {
            let read = match slab {
                Some(slab) => self.file.read_variable_slice_unpacked_masked(name, &slab),
                None => self.file.read_variable_unpacked_masked(name),
            };
            let read = read.map_err(|cause| damaged(format_args!("{name}: {cause}")))?;
            let written =
                |&value: &f64| if value as f32 == DEFAULT_FILL { f64::NAN } else { value };
            values.extend(read.iter().map(written));
            self.context.progress("read", 0.0)?;
        }
        Ok(values)
    }

    /// A variable that must have `count` values.
    pub fn column(&self, name: &str, count: usize) -> Result<Vec<f64>> {
        let values = self.reals(name)?;
        if values.len() != count {
            bail!(Format, name: name, "{name} has {} values, where {count} are needed", values.len());
        }
        Ok(values)
    }

    /// The same, or nothing if there is no such variable.
    pub fn optional(&self, name: &str, count: usize) -> Result<Vec<f64>> {
        if self.has(name) { self.column(name, count) } else { Ok(Vec::new()) }
    }

    pub fn optional_ints(&self, name: &str, count: usize) -> Result<Vec<i32>> {
        Ok(self.optional(name, count)?.into_iter().map(|value| value as i32).collect())
    }

    /// A table of N whole numbers a row.
    pub fn table<const N: usize>(&self, name: &str) -> Result<Vec<[i32; N]>> {
        if !matches!(self.dimensions(name)?[..], [_, (_, columns)] if columns == N) {
            bail!(Unsupported, name: name, "{name} must have {N} columns");
        }
        Ok(self
            .reals(name)?
            .as_chunks()
            .0
            .iter()
            .map(|row: &[f64; N]| row.map(|value| value as i32))
            .collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::io::netcdf::Dataset;

    #[test]
    fn a_variable_of_several_slabs_is_read_whole_and_in_order() {
        const COLUMNS: usize = 7;
        let rows = SLAB_VALUES as usize / 3;
        let mut dataset = Dataset::default();
        dataset.dimension("rows", rows);
        dataset.dimension("columns", COLUMNS);
        dataset.computed_variable("index", &["rows", "columns"], 3, |rows| {
            Vec::from_iter((COLUMNS * rows.start) as i32..(COLUMNS * rows.end) as i32)
        });
        let mut classic = tempfile::NamedTempFile::new().unwrap();
        dataset.write(&mut classic).unwrap();
        let chunked = tempfile::NamedTempFile::new().unwrap();
        let copied = std::process::Command::new("nccopy")
            .args(["-k", "nc4", "-d", "1", "-c", "rows/100000,columns/3"])
            .args([classic.path(), chunked.path()])
            .status();
        assert!(copied.unwrap().success());
        for file in [classic, chunked] {
            let values =
                File::open(file.path(), &Context::default()).unwrap().reals("index").unwrap();
            assert!(values.into_iter().eq((0..rows * COLUMNS).map(|index| index as f64)));
        }
    }
}
