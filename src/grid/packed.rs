//! A part as it is held and sent: one run of bytes with its sizes and every array.
//! docs/formats.md gives the layout.

use std::ops::Range;

use super::Kind;
use super::exchange::{LISTS, List};
use super::sizes::Sizes;
use super::table::{self, Type};
use crate::error::{Result, bail, error};
use crate::memory;

const MAGIC: [u8; 8] = *b"covolprt";
const VERSION: u32 = 1;
/// Where the fields that follow the magic word start. The checksum covers all that comes after it.
const VERSION_AT: usize = 8;
const CHECKSUM_AT: usize = 12;
const LENGTH_AT: usize = 16;
const SIZES_AT: usize = 24;
const ARRAYS_AT: usize = SIZES_AT + 9 * size_of::<u32>();
/// An array's name, padded with zeros, and then its type, rows and columns.
const NAME_BYTES: usize = 24;
const LABEL_BYTES: usize = NAME_BYTES + 3 * size_of::<u32>();

/// What an array is.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Label {
    pub name: &'static str,
    pub values: Type,
    pub shape: [usize; 2],
}

impl Label {
    fn bytes(&self) -> usize {
        let each = if self.values == Type::Real { size_of::<f64>() } else { size_of::<u32>() };
        self.shape[0].saturating_mul(self.shape[1]).saturating_mul(each)
    }

    /// The arrays of the table, and then the lists, whose rows `list_rows` gives.
    pub fn all(sizes: Sizes, list_rows: impl Fn(List) -> usize) -> impl Iterator<Item = Self> {
        let arrays = table::all().map(move |entry| Self {
            name: entry.name,
            values: entry.source.values(),
            shape: [sizes.held[entry.rows as usize], sizes.columns(entry.columns)],
        });
        arrays.chain(LISTS.into_iter().map(move |(name, list)| Self {
            name,
            values: if matches!(list, List::Neighbours) { Type::Integer } else { Type::Index },
            shape: [list_rows(list), list.columns(sizes.halo)],
        }))
    }
}

pub(super) struct Packed {
    bytes: Vec<u8>,
    pub sizes: Sizes,
    arrays: Vec<(Label, Range<usize>)>,
}

fn put_numbers(bytes: &mut Vec<u8>, numbers: impl IntoIterator<Item = usize>) {
    bytes.extend(numbers.into_iter().flat_map(|number| (number as u32).to_le_bytes()));
}

fn numbers<const N: usize>(bytes: &[u8]) -> [usize; N] {
    std::array::from_fn(|k| u32::from_le_bytes(bytes.as_chunks().0[k]) as usize)
}

impl Packed {
    /// `fill` appends the values of an array, in little-endian order.
    pub fn new(
        sizes: Sizes,
        labels: Vec<Label>,
        mut fill: impl FnMut(&Label, &mut Vec<u8>) -> Result<()>,
    ) -> Result<Self> {
        let length = labels.iter().fold(ARRAYS_AT, |sum, label| {
            sum.saturating_add(label.bytes()).saturating_add(LABEL_BYTES)
        });
        let mut bytes = Vec::new();
        memory::reserve(&mut bytes, length, "bytes of a part")?;
        bytes.extend(MAGIC);
        put_numbers(&mut bytes, [VERSION as usize, 0]);
        bytes.extend((length as u64).to_le_bytes());
        let Sizes { held, owned, max_edges, neighbours, halo } = sizes;
        put_numbers(&mut bytes, [held, owned, [max_edges, neighbours, halo]].into_iter().flatten());
        let mut arrays = Vec::with_capacity(labels.len());
        for label in labels {
            bytes.extend(label.name.bytes().chain(std::iter::repeat(0)).take(NAME_BYTES));
            put_numbers(&mut bytes, [label.values as usize, label.shape[0], label.shape[1]]);
            let start = bytes.len();
            fill(&label, &mut bytes)?;
            arrays.push((label, start..bytes.len()));
        }
        assert_eq!(bytes.len(), length);
        let checksum = crc32fast::hash(&bytes[LENGTH_AT..]);
        bytes[CHECKSUM_AT..LENGTH_AT].copy_from_slice(&checksum.to_le_bytes());
        Ok(Self { bytes, sizes, arrays })
    }

    /// Takes over bytes that may have come from anywhere.
    pub fn read(bytes: Vec<u8>) -> Result<Self> {
        if !bytes.starts_with(&MAGIC[..MAGIC.len().min(bytes.len())]) {
            bail!(Format, name: "bytes", "the bytes are not a packed part, which starts with \"covolprt\"");
        }
        if bytes.len() < ARRAYS_AT {
            bail!(Format, name: "bytes", "{} bytes are too few for a packed part; it is cut short", bytes.len());
        }
        let [version, checksum] = numbers(&bytes[VERSION_AT..]);
        if version > VERSION as usize {
            bail!(Unsupported, name: "bytes", "the part is packed in format {version}, and this covol reads up to {VERSION}; a later one packed it, or it is damaged");
        }
        let length = u64::from_le_bytes(bytes[LENGTH_AT..].as_chunks().0[0]);
        if length != bytes.len() as u64 {
            bail!(Format, name: "bytes", "the packed part has {} bytes, but announces {length}; pass all of it and no more", bytes.len());
        }
        if version == 0 || checksum != crc32fast::hash(&bytes[LENGTH_AT..]) as usize {
            bail!(Format, name: "bytes", "the packed part is damaged: its checksum does not match");
        }
        let [a, b, c, p, q, r, max_edges, neighbours, halo] = numbers(&bytes[SIZES_AT..]);
        let sizes = Sizes { held: [a, b, c], owned: [p, q, r], max_edges, neighbours, halo };
        let mut packed = Self { bytes, sizes, arrays: Vec::new() };
        packed.find_arrays().map_err(
            |fault| error!(Format, name: "bytes", "the packed part is malformed: {fault}"),
        )?;
        Ok(packed)
    }

    fn find_arrays(&mut self) -> std::result::Result<(), String> {
        let (sizes, mut start) = (self.sizes, ARRAYS_AT);
        let fits = |kind: Kind| sizes.owned[kind as usize] <= sizes.held[kind as usize];
        if !Kind::ALL.into_iter().all(fits) || sizes.owned[0] == 0 || sizes.max_edges == 0 {
            return Err("its sizes do not agree".into());
        }
        let any_length =
            |list| if matches!(list, List::Elements(..)) { usize::MAX } else { sizes.neighbours };
        for mut label in Label::all(sizes, any_length) {
            let head = self.bytes.get(start..start + LABEL_BYTES);
            let is_named = |head: &&[u8]| {
                head[..NAME_BYTES].split(|&byte| byte == 0).next() == Some(label.name.as_bytes())
            };
            let Some(head) = head.filter(is_named) else {
                match label.name {
                    name if table::condition(name).is_some() => continue,
                    name => return Err(format!("it lacks {name}")),
                }
            };
            let [values, rows, columns] = numbers(&head[NAME_BYTES..]);
            if label.shape[0] == usize::MAX {
                label.shape[0] = rows;
            }
            let range = start + LABEL_BYTES..(start + LABEL_BYTES).saturating_add(label.bytes());
            if (values, [rows, columns]) != (label.values as usize, label.shape)
                || range.end > self.bytes.len()
            {
                return Err(format!("{} has the wrong type or shape", label.name));
            }
            start = range.end;
            self.arrays.push((label, range));
        }
        if start == self.bytes.len() {
            Ok(())
        } else {
            Err("it goes on after its last array".into())
        }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn array(&self, name: &str) -> Option<(Label, &[u8])> {
        let (label, range) = self.arrays.iter().find(|array| array.0.name == name)?;
        Some((*label, &self.bytes[range.clone()]))
    }
}
