//! The sparse weights of a remapping, and its maps of what did not change, by name.

use super::Remap;
use crate::arrays::{Array, from_base, names_of};
use crate::error::{Code, Error, Result, bail};
use crate::memory;
use crate::mesh::Weights;

#[derive(Clone, Copy)]
enum Part {
    Offsets,
    Sources,
    Weights,
    Kept,
}

const NAMES: [(&str, &str, Part); 12] = [
    ("cell_offsets", "cells", Part::Offsets),
    ("cell_sources", "cells", Part::Sources),
    ("cell_weights", "cells", Part::Weights),
    ("kept_cells", "cells", Part::Kept),
    ("triangle_offsets", "triangles", Part::Offsets),
    ("triangle_sources", "triangles", Part::Sources),
    ("triangle_weights", "triangles", Part::Weights),
    ("kept_triangles", "triangles", Part::Kept),
    ("edge_offsets", "edges", Part::Offsets),
    ("edge_sources", "edges", Part::Sources),
    ("edge_weights", "edges", Part::Weights),
    ("kept_edges", "edges", Part::Kept),
];

impl Remap {
    fn find(&self, name: &str) -> Result<(&Weights, &[u32], Part)> {
        let Some(&(_, elements, part)) = NAMES.iter().find(|known| known.0 == name) else {
            return Err(Error::unknown(
                Code::UnknownName,
                "array",
                name,
                NAMES.iter().map(|known| known.0),
            ));
        };
        let (weights, kept) = match elements {
            "cells" => (&self.0.cells.weights, &self.0.cells.kept),
            "triangles" => self.triangle_transfer().map(|own| (&own.weights, &own.kept))?,
            _ => self.flow().map(|own| (&own.estimate, &own.kept))?,
        };
        Ok((weights, kept, part))
    }

    /// The names of its arrays of `"reals"` or of `"ints"`.
    pub fn names(&self, kind: &str) -> Result<Vec<String>> {
        let own = NAMES.iter().filter(|known| self.find(known.0).is_ok());
        names_of(kind, &[], own.map(|known| (known.0, matches!(known.2, Part::Weights))))
    }

    /// The rows and columns of an array. The manual's page on remapping lists them.
    pub fn shape(&self, name: &str) -> Result<[usize; 2]> {
        let rows = match self.find(name)? {
            (weights, _, Part::Offsets) => weights.starts.len(),
            (weights, _, Part::Sources | Part::Weights) => weights.sources.len(),
            (_, kept, Part::Kept) => kept.len(),
        };
        Ok([rows, 1])
    }

    /// An array of weights, such as `"cell_weights"`.
    pub fn reals(&self, name: &str) -> Result<Array<f64>> {
        let (weights, _, Part::Weights) = self.find(name)? else {
            bail!(Argument, name: name, "array \"{name}\" holds integers, not reals")
        };
        memory::ensure(weights.factors.len(), size_of::<f64>(), "weights")?;
        Ok(Array { columns: 1, values: weights.factors.clone() })
    }

    /// An array of indices, such as `"cell_sources"` or `"kept_cells"`. "None" is −1.
    pub fn ints(&self, name: &str) -> Result<Array<i32>> {
        self.ints_from(name, 0)
    }

    pub(crate) fn ints_from(&self, name: &str, base: i32) -> Result<Array<i32>> {
        memory::ensure(self.shape(name)?[0], size_of::<i32>(), "indices")?;
        let counted =
            |indices: &[u32]| indices.iter().map(|&index| from_base(index, base)).collect();
        let values = match self.find(name)? {
            (weights, _, Part::Offsets) if weights.sources.len() >= i32::MAX as usize => {
                bail!(TooLarge, name: name, "there are {} weights, too many for offsets of 32 bits", weights.sources.len())
            }
            (weights, _, Part::Offsets) => {
                weights.starts.iter().map(|&start| start as i32 + base).collect()
            }
            (weights, _, Part::Sources) => counted(&weights.sources),
            (_, kept, Part::Kept) => counted(kept),
            (.., Part::Weights) => {
                bail!(Argument, name: name, "array \"{name}\" holds reals, not integers")
            }
        };
        Ok(Array { columns: 1, values })
    }
}
