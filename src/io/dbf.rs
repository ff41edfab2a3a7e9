//! The table of attributes beside a shapefile. Its own crate skips deleted records in silence, which
//! would give the later shapes the wrong attributes.

use std::ops::Range;

use crate::error::{Result, bail};

const HEADER: usize = 32;
const DESCRIPTOR: usize = 32;
const END_OF_DESCRIPTORS: u8 = 0x0D;
const DELETED: u8 = b'*';

#[derive(Default)]
pub(super) struct Table {
    records: Vec<u8>,
    record_length: usize,
    /// Each field's name in lower case, and its bytes in a record.
    fields: Vec<(String, Range<usize>)>,
    count: usize,
}

impl Table {
    pub fn parse(mut bytes: Vec<u8>, shapes: usize) -> Result<Self> {
        let [_, _, _, _, a, b, c, d, e, f, g, h, ..] = bytes[..] else {
            bail!(Format, "its .dbf file has no header")
        };
        let (count, start) =
            (u32::from_le_bytes([a, b, c, d]) as usize, usize::from(u16::from_le_bytes([e, f])));
        let (record_length, mut fields, mut at) =
            (usize::from(u16::from_le_bytes([g, h])), Vec::new(), 1);
        let descriptors = bytes.get(HEADER..start).unwrap_or_default().as_chunks::<DESCRIPTOR>().0;
        for descriptor in
            descriptors.iter().take_while(|descriptor| descriptor[0] != END_OF_DESCRIPTORS)
        {
            let name = descriptor[..11].split(|&byte| byte == 0).next().unwrap_or_default();
            fields.push((
                String::from_utf8_lossy(name).trim().to_lowercase(),
                at..at + usize::from(descriptor[16]),
            ));
            at += usize::from(descriptor[16]);
        }
        if at > record_length || start + count * record_length > bytes.len() {
            bail!(Format, "its .dbf file is damaged or cut short");
        }
        if count != shapes {
            bail!(Format, "its .dbf file has {count} records for {shapes} shapes");
        }
        Ok(Self { records: bytes.split_off(start), record_length, fields, count })
    }

    fn record(&self, number: usize) -> Option<&[u8]> {
        (number < self.count)
            .then(|| &self.records[number * self.record_length..][..self.record_length])
    }

    pub fn is_deleted(&self, number: usize) -> bool {
        self.record(number).is_some_and(|record| record[0] == DELETED)
    }

    /// A number that was left empty is all stars.
    pub fn text(&self, number: usize, name: &str) -> Option<String> {
        let bytes =
            &self.record(number)?[self.fields.iter().find(|field| field.0 == name)?.1.clone()];
        Some(String::from_utf8_lossy(bytes).trim_matches([' ', '\0', '*']).into())
    }
}
