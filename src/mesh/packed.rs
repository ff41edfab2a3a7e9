//! A whole mesh as bytes, to send it to another process.
//!
//! After the heading come the triangulation and the attributes in postcard's layout, which has no names. So a
//! change to the fields of any type in those needs a new `VERSION`, and a reader for the old one.

use super::{Attributes, Mesh, Triangulation};
use crate::context::Context;
use crate::error::{Result, bail, error};
use crate::memory;

const MAGIC: [u8; 8] = *b"covolmsh";
const VERSION: u32 = 1;
/// The magic word, the version, and the checksum of the rest.
const HEADING: usize = 16;
/// A number of one byte takes up to eight in a mesh.
const EXPANSION: usize = 8;

impl Mesh {
    pub(crate) fn packed(&self, context: &Context) -> Result<Vec<u8>> {
        context.progress("write", 0.0)?;
        self.ensure_room(
            2 * Self::COPY_BYTES + self.attributes.fields.len() * memory::growing::<f64>(),
        )?;
        let heading = [&MAGIC[..], &VERSION.to_le_bytes(), &[0; 4]].concat();
        let mut bytes = postcard::to_extend(&(self.triangulation(), &self.attributes), heading)
            .map_err(|cause| error!(Internal, "the mesh cannot be packed: {cause}"))?;
        let checksum = crc32fast::hash(&bytes[HEADING..]);
        bytes[HEADING - 4..HEADING].copy_from_slice(&checksum.to_le_bytes());
        Ok(bytes)
    }

    pub(crate) fn unpacked(bytes: &[u8], context: &Context) -> Result<Self> {
        context.progress("read", 0.0)?;
        let parts = bytes.strip_prefix(&MAGIC).and_then(<[u8]>::split_first_chunk);
        let Some((&[a, b, c, d, checksum @ ..], body)): Option<(&[u8; 8], _)> = parts else {
            bail!(Format, "the bytes are not those of a packed mesh");
        };
        if u32::from_le_bytes([a, b, c, d]) != VERSION {
            bail!(
                Unsupported,
                "the mesh was packed by a later release of covol, or its bytes are damaged"
            );
        }
        let damaged = || error!(Format, "the bytes of the packed mesh are damaged or cut short");
        if crc32fast::hash(body) != u32::from_le_bytes(checksum) {
            return Err(damaged());
        }
        memory::ensure(body.len(), EXPANSION, "bytes of a mesh")?;
        let (Triangulation { surface, sites, topology }, attributes): (_, Attributes) =
            postcard::from_bytes(body).map_err(|_| damaged())?;
        let mut mesh = Self::new(surface, sites, topology);
        mesh.attributes = attributes;
        Ok(mesh)
    }
}
