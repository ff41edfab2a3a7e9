//! A job whose keys and files are in memory, as a caller of libjigsaw has them.

use super::config::Config;
use super::inputs::{Input, Inputs};
use super::{JigsawError, Outcome, make_mesh, marche};
use crate::context::Context;
use crate::error::{Code, Error, Result, bail, error};
use crate::io::msh::{File, Tagged};
use crate::memory;
use crate::mesh::Mesh;
use crate::options::Settings;

const INPUTS: [&str; 3] = ["GEOM", "INIT", "HFUN"];
const BLOCKS: [&str; 11] = [
    "ELLIPSOID",
    "RADII",
    "POINT",
    "POWER",
    "EDGE2",
    "TRIA3",
    "BOUND",
    "COORD1",
    "COORD2",
    "VALUE",
    "SLOPE",
];

#[derive(Clone, Default)]
pub(crate) struct ArrayJob {
    config: Config,
    files: [Option<File>; 3],
}

/// Rows of `N` numbers, each followed by a tag.
fn tagged<T, const N: usize>(values: &[f64], convert: impl Fn(f64) -> T) -> Tagged<[T; N]> {
    let row = |row: &[f64]| (std::array::from_fn(|k| convert(row[k])), row[row.len() - 1] as i32);
    let (rows, tags) = values.chunks_exact(N + 1).map(row).unzip();
    Tagged { rows, tags }
}

impl ArrayJob {
    pub fn set(&mut self, key: &str, value: &str) {
        self.config.set(key, value, None);
    }

    /// Gives an input a block, whose rows are those of a `.msh` file.
    pub fn set_block(
        &mut self,
        input: &str,
        block: &str,
        columns: usize,
        values: &[f64],
    ) -> Result<()> {
        let Some(slot) = INPUTS.iter().position(|&name| name == input) else {
            return Err(Error::unknown(Code::UnknownName, "input", input, INPUTS));
        };
        memory::ensure(values.len(), 2 * size_of::<f64>(), "values")?;
        let is_new = self.files[slot].is_none();
        let outcome = put(self.files[slot].get_or_insert_default(), block, columns, values);
        self.files[slot].take_if(|_| is_new && outcome.is_err());
        outcome.map_err(|error| error.within(format_args!("{input}")))
    }

    fn input(&self, slot: usize) -> Outcome<Option<Input>> {
        let Some(mut file) = self.files[slot].clone() else { return Ok(None) };
        let (name, count) = (INPUTS[slot], file.points.rows.len());
        // JIGSAW ignores the weights of a starting mesh that has gained points since it had them.
        if file.weights.len() != count {
            file.weights.clear();
        }
        if file.axes[0].is_empty() && ![0, count].contains(&file.values.len()) {
            return Err(error!(Argument, name: name, "{name} has {} values for {count} points", file.values.len()).into());
        }
        Input::checked(name.into(), file).map(Some)
    }

    pub fn mesh(&self, settings: &Settings, context: &Context) -> Outcome<Mesh> {
        let inputs = Inputs::new(self.input(0)?, self.input(1)?, self.input(2)?)?;
        Ok(make_mesh(&self.config.clone(), &inputs, &mut settings.clone(), context)?)
    }

    /// The values of HFUN, lowered until they keep to its slopes.
    pub fn limited(&self, context: &Context) -> Outcome<Vec<f64>> {
        let (Some(_), Some(file)) = (self.input(2)?, &self.files[2]) else {
            return Err(error!(Argument, name: "HFUN", "there is no HFUN to limit").into());
        };
        marche::limited(file.clone(), context).map_err(JigsawError::from)
    }
}

fn put(file: &mut File, block: &str, columns: usize, values: &[f64]) -> Result<()> {
    let index = |value: f64| value as i32;
    match (block, columns) {
        ("ELLIPSOID", _) => file.is_ellipsoid = true,
        ("RADII", 1) if values.iter().all(|&radius| radius == values[0]) => {
            file.radius = values.first().copied()
        }
        ("RADII", 1) => {
            bail!(Unsupported, name: block, "the radii {values:?} differ; covol handles only spheres")
        }
        ("POINT", 3) => (file.points, file.heights) = (tagged(values, |x| x), Vec::new()),
        ("POINT", 4) => {
            let Tagged { rows, tags } = tagged(values, |x| x);
            let (rows, heights) = rows.into_iter().map(|[x, y, z]| ([x, y], z)).unzip();
            (file.points, file.heights) = (Tagged { rows, tags }, heights);
        }
        ("EDGE2", 3) => file.edges = tagged(values, index),
        ("TRIA3", 4) => file.triangles = tagged(values, index),
        ("BOUND", 3) => {
            file.bounds = values.as_chunks().0.iter().map(|row| row.map(index)).collect()
        }
        ("POWER", 1) => file.weights = values.to_vec(),
        ("COORD1", 1) => file.axes[0] = values.to_vec(),
        ("COORD2", 1) => file.axes[1] = values.to_vec(),
        ("VALUE", 1) => file.values = values.to_vec(),
        ("SLOPE", 1) => file.slopes = values.to_vec(),
        _ if BLOCKS.contains(&block) => {
            bail!(Argument, name: "columns", "the rows of {block} cannot have {columns} numbers")
        }
        _ => return Err(Error::unknown(Code::UnknownName, "block", block, BLOCKS)),
    }
    Ok(())
}
