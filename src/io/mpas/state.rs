//! An MPAS file of fields, such as a restart, rewritten for another grid.

use std::cell::OnceCell;
use std::io;
use std::path::Path;

use super::write;
use crate::context::Context;
use crate::error::{Result, bail, warning};
use crate::grid::{Kind, Layout, Order, View, table};
use crate::io::netcdf::{Attribute, Dataset, File, Stored};
use crate::io::save;
use crate::mesh::{Mesh, Weights};
use crate::options::{Cells, Settings};
use crate::remap::{Pair, Remap};

/// A variable with one of these has a value for each neighbour, and means nothing on another grid.
const NEIGHBOURS: [&str; 4] = ["maxEdges", "maxEdges2", "vertexDegree", "TWO"];
/// MPAS marks what is below the sea floor with values beyond this, and does not always say so.
const UNDECLARED_FILL: f64 = 1e33;
/// The attributes that say how values were stored, which no longer hold once those are unpacked.
const PACKING: [&str; 3] = ["scale_factor", "add_offset", "_Unsigned"];
/// A cell of the file may be this share of its spacing from the grid's, as single precision leaves it.
const SAME_PLACE: f64 = 0.05;

/// The grid of a mesh, with the numbers of the file that it came from if there is one.
fn layout_of(mesh: &Mesh, settings: &Settings, context: &Context) -> Result<Layout> {
    let order = Order::as_filed(mesh, Cells::Whole, settings, context)?;
    Layout::new(mesh, None, order, settings, context)
}

fn is_normal_velocity(name: &str) -> bool {
    name == "u" || name.starts_with("normal")
}

/// The kind of element that a variable's values are on, and which of its dimensions counts those.
fn elements_of(dimensions: &[(&str, usize)]) -> Option<(Kind, usize)> {
    let kind_of = |name: &str| Kind::ALL.into_iter().find(|kind| kind.dimension() == name);
    dimensions.iter().enumerate().find_map(|(axis, (name, _))| Some((kind_of(name)?, axis)))
}

struct Carrier<'a> {
    file: &'a File,
    pair: Pair<'a>,
    remap: Remap,
    interpolations: [OnceCell<Result<Weights>>; 3],
    context: &'a Context,
}

impl Carrier<'_> {
    fn interpolation(&self, kind: Kind) -> Result<&Weights> {
        let make = || self.pair.interpolation(kind, &self.remap);
        self.interpolations[kind as usize].get_or_init(make).as_ref().map_err(Clone::clone)
    }

    /// Whole numbers are those of the old element that counts most.
    fn carry(&self, name: &str, kind: Kind, values: &[f64], layers: usize) -> Result<Vec<f64>> {
        let is_whole = self.file.is_whole(name) == Some(true);
        let weights = match kind {
            Kind::Cell if is_whole => self.remap.cell_weights(),
            Kind::Cell if name != "fCell" => {
                return self.remap.apply("cells", values, layers, self.context);
            }
            Kind::Edge if !is_whole && is_normal_velocity(name) => {
                return self.remap.apply("edges", values, layers, self.context);
            }
            _ => self.interpolation(kind)?,
        };
        self.context.pace("remap").collect(weights.row_count() * layers, |slot| {
            let (row, value) =
                (slot / layers, |source: usize| values[source * layers + slot % layers]);
            if is_whole { weights.chief(row).map_or(0.0, value) } else { weights.mean(row, value) }
        })
    }

    /// One record of a variable, or all of one that has none.
    fn values(&self, name: &str, record: Option<usize>) -> Result<Vec<f64>> {
        let dimensions = self.file.dimensions(name)?;
        let (mut values, mut fill) = (self.file.record(name, record)?, self.file.fill_value(name));
        if let Some((kind, axis)) = elements_of(&dimensions).filter(|_| !values.is_empty()) {
            for value in values.iter_mut().filter(|value| value.abs() > UNDECLARED_FILL) {
                fill = fill.or(Some(std::mem::replace(value, f64::NAN)));
            }
            let layers: usize =
                dimensions[axis + 1..].iter().map(|dimension| dimension.1).product();
            let fields = values.chunks(layers * dimensions[axis].1);
            values = fields
                .map(|field| self.carry(name, kind, field, layers))
                .collect::<Result<Vec<_>>>()?
                .concat();
        }
        values
            .iter_mut()
            .filter(|value| value.is_nan())
            .for_each(|value| *value = fill.unwrap_or(*value));
        Ok(values)
    }
}

fn check_grid(file: &File, grid: View) -> Result<()> {
    for (name, size) in file.all_dimensions()?.into_iter().map(|(name, size, _)| (name, size)) {
        let own = Kind::ALL
            .into_iter()
            .find(|kind| kind.dimension() == name)
            .map(|kind| grid.count(kind));
        if let Some(own) = own.filter(|&own| own != size) {
            bail!(Format, name: name, "its {name} is {size}, but the grid that it is to come from has {own}; give the MPAS file that the model ran on");
        }
    }
    let (x, y) = (
        file.optional("xCell", grid.count(Kind::Cell))?,
        file.optional("yCell", grid.count(Kind::Cell))?,
    );
    // A model may scale a sphere as it starts.
    let scale = grid
        .mesh
        .radius()
        .zip(file.number("", "sphere_radius"))
        .map_or(1.0, |(own, its)| own / its);
    for (cell, (x, y)) in (0..).zip(x.into_iter().zip(y)) {
        let own = grid.point(Kind::Cell, cell);
        if (own.x - scale * x).abs().max((own.y - scale * y).abs())
            > SAME_PLACE * grid.spacing(cell)
        {
            let place = grid.mesh.place(own);
            bail!(Format, at: place, "its cell {} is not that of the grid that it is to come from, at {}; give the MPAS file that the model ran on", cell + 1, place);
        }
    }
    Ok(())
}

pub(crate) fn remap_state(
    [from, to]: [&Mesh; 2],
    [input, output]: [&Path; 2],
    settings: &Settings,
    context: &Context,
) -> Result<()> {
    let (old, new) = (layout_of(from, settings, context)?, layout_of(to, settings, context)?);
    let (old, new) = (View { mesh: from, layout: &old }, View { mesh: to, layout: &new });
    let file = &context.in_file(input, |context| {
        let file = File::open(input, context)?;
        if !file
            .all_dimensions()?
            .iter()
            .any(|found| Kind::ALL.map(Kind::dimension).contains(&found.0))
        {
            bail!(
                Format,
                "it is NetCDF, but has none of MPAS's dimensions nCells, nEdges and nVertices"
            );
        }
        check_grid(&file, old).map(|()| file)
    })?;
    let pair = Pair::new(old, new, context)?;
    let carrier = Carrier {
        file,
        remap: pair.remap(settings)?,
        pair,
        interpolations: Default::default(),
        context,
    };
    let dataset = context.in_file(input, |context| dataset(&carrier, input, settings, context))?;
    save(output, context, |out| dataset.write(out))
}

/// The new grid if the file held the old one, and all else that the file has.
fn dataset<'a>(
    carrier: &'a Carrier,
    input: &'a Path,
    settings: &Settings,
    context: &Context,
) -> Result<Dataset<'a>> {
    let (file, new) = (carrier.file, carrier.pair.new);
    let is_of_grid = |name: &&str| {
        let mut entries = table::MPAS.iter().chain(table::EXTRA);
        name.starts_with("covol_")
            || (*name != table::DEPTHS && entries.any(|entry| entry.name == *name))
    };
    let (of_grid, names): (Vec<&str>, Vec<&str>) = file.names()?.into_iter().partition(is_of_grid);
    let mut dataset = match of_grid.is_empty() {
        true => Dataset::default(),
        false => write::dataset(new, settings, context.threads()),
    };
    // The layers of a state must add up to its own depths.
    names.iter().for_each(|name| dataset.remove(name));
    let own = file.annotations("").into_iter().filter(|(name, _)| !name.starts_with("covol_"));
    own.for_each(|(name, value)| dataset.attributes.set_default(&name, value));
    for (name, size, is_unlimited) in file.all_dimensions()? {
        match Kind::ALL.into_iter().find(|kind| kind.dimension() == name) {
            Some(kind) => dataset.dimension(name, new.count(kind)),
            None if NEIGHBOURS.contains(&name) || name.starts_with("covol_") => {}
            None if is_unlimited || size == 0 => dataset.record_dimension(name, size),
            None => dataset.dimension(name, size),
        }
    }

    let (mut left_out, mut scalars) = (Vec::new(), Vec::new());
    for name in names {
        let dimensions = file.dimensions(name)?;
        let (axes, kind) =
            (Vec::from_iter(dimensions.iter().map(|found| found.0)), elements_of(&dimensions));
        let is_text = file.is_whole(name).is_none();
        // A state's own depths and Coriolis parameter need not be those that covol would work out.
        if (table::find(name).is_some() && table::condition(name).is_none())
            || !dataset.can_hold(&axes)
            || axes.iter().any(|axis| NEIGHBOURS.contains(axis))
            || kind
                .is_some_and(|(_, axis)| is_text || elements_of(&dimensions[axis + 1..]).is_some())
            || (is_text && !file.has_characters(name))
        {
            left_out.push(name);
            continue;
        }
        let is_whole = file.is_whole(name) == Some(true);
        if matches!(kind, Some((Kind::Edge, _)))
            && !is_whole
            && !is_normal_velocity(name)
            && name != "fEdge"
        {
            scalars.push(name);
        }
        let failure = |error: crate::error::Error| io::Error::other(error.in_file(input));
        let attributes = if is_text {
            dataset.stored_variable(name, &axes, Stored::Characters, move |record| {
                file.characters(name, record).map_err(failure)
            })
        } else {
            let stored = if is_whole { Stored::Ints } else { Stored::Reals };
            dataset.stored_variable(name, &axes, stored, move |record| {
                Ok(stored.encode(carrier.values(name, record).map_err(failure)?))
            })
        };
        for (key, value) in
            file.annotations(name).into_iter().filter(|(key, _)| !PACKING.contains(&key.as_str()))
        {
            match value {
                Attribute::Reals(reals) if is_whole && reals.len() == 1 => {
                    attributes.set(&key, reals[0] as i32)
                }
                Attribute::Int(int) if key == "_FillValue" && !is_whole => {
                    attributes.set(&key, f64::from(int))
                }
                value => attributes.set(&key, value),
            };
        }
    }
    if let Some(first) = left_out.first() {
        context.warn(warning!(NotWritten, name: first, "these variables belong to the old grid alone, or are of a kind that cannot be carried, and were left out: {}", left_out.join(", ")));
    }
    if let Some(first) = scalars.first() {
        context.warn(warning!(MeaningAssumed, name: first, "these variables on edges were interpolated as scalars: {}; only u and those whose names begin with normal are taken for normal velocities", scalars.join(", ")));
    }
    Ok(dataset)
}
