//! Grids in NetCDF-3 and -4, as GEBCO, ETOPO, GMT and GDAL write them.

use netcdf_reader::{NcSliceInfo, NcSliceInfoElem, NcType, NcVariable};

use super::coordinates::{self, Coordinate};
use super::read::{File, damaged};
use crate::error::{Code, Error, Result, bail, error};
use crate::io::grids::{Axis, Quantity, Source};
use crate::io::stated::{Declared, Stated};
use crate::options::Settings;

const ELEVATION_NAMES: [&str; 8] =
    ["elevation", "z", "band1", "altitude", "topo", "rose", "depth", "bathymetry"];
const SPACING_NAMES: [&str; 4] = ["cellwidth", "spacing", "z", "band1"];

/// The dimensions of a variable that are longer than one.
pub(super) fn long_dimensions(variable: &NcVariable) -> Vec<usize> {
    (0..variable.dimensions.len()).filter(|&k| variable.dimensions[k].size > 1).collect()
}

fn find<'a>(file: &'a File, quantity: Quantity, settings: &Settings) -> Result<&'a NcVariable> {
    let (given, usual, option) = match quantity {
        Quantity::Elevation => (&settings.variable, &ELEVATION_NAMES[..], "variable"),
        Quantity::Spacing => (&settings.spacing_variable, &SPACING_NAMES[..], "spacing_variable"),
    };
    let is_flat = |variable: &NcVariable| variable.name == "z" && file.has("x_range");
    let is_coordinate =
        |variable: &NcVariable| file.text(&variable.name, "units").starts_with("degree");
    let variables = file.inner().variables().map_err(damaged)?.iter();
    let mut grids = Vec::from_iter(
        variables.filter(|v| (long_dimensions(v).len() >= 2 && !is_coordinate(v)) || is_flat(v)),
    );
    grids.sort_by_key(|variable| long_dimensions(variable).len() > 2);
    let names = || grids.iter().map(|variable| variable.name.as_str());
    let plain = grids.iter().filter(|variable| long_dimensions(variable).len() <= 2).count();
    let variable = match given.as_deref() {
        Some(name) => grids
            .iter()
            .find(|v| v.name == name)
            .ok_or_else(|| Error::unknown(Code::UnknownVariable, "grid variable", name, names()))?,
        None => {
            let among = if plain > 0 { &grids[..plain] } else { &grids[..] };
            let found = usual
                .iter()
                .find_map(|name| among.iter().find(|v| v.name.eq_ignore_ascii_case(name)));
            found.or(among.first().filter(|_| among.len() == 1)).ok_or_else(|| {
                error!(
                    Format, name: option,
                    "it is not clear which of the grids {:?} is meant; set the option {option}",
                    Vec::from_iter(names())
                )
            })?
        }
    };
    if let long @ [first, _, _, ..] = &long_dimensions(variable)[..] {
        let (name, count) = (
            &variable.dimensions[*first].name,
            if long.len() == 3 { "three" } else { "over three" },
        );
        bail!(
            Unsupported,
            "{} has {count} dimensions longer than 1; pick one slice, as with ncks -d {name},0",
            variable.name
        );
    }
    Ok(variable)
}

/// Notes whether a variable is positive down, as far as it says.
fn note_sense(file: &File, name: &str, stated: &mut Stated) {
    let text = |key: &str| file.text(name, key).to_lowercase();
    let remarks = ["long_name", "description", "comment", "units"]
        .map(text)
        .join(" ")
        .replace(['_', '-', '='], " ");
    let says = |words: &[&str]| words.iter().any(|word| remarks.contains(word));
    stated.is_down = match text("positive").as_str() {
        "down" => Some(true),
        "up" => Some(false),
        _ if text("standard_name").contains("depth") || says(&["positive down"]) => Some(true),
        _ => {
            let is_up = says(&["positive up", "height", "elevation", "altitude"])
                || !text("standard_name").is_empty();
            if name.to_lowercase().contains("depth")
                || (!is_up && (says(&["depth"]) || name.to_lowercase().starts_with("bath")))
            {
                stated.doubt = Some("it is called a depth, without the attribute positive");
            }
            None
        }
    };
}

/// What a variable without a fill value of its own holds where nothing was written, once it is unpacked.
fn default_fill(file: &File, variable: &NcVariable) -> Option<f64> {
    let raw = match variable.dtype {
        NcType::Short => -32767.0,
        NcType::UShort => 65535.0,
        NcType::Int => -2_147_483_647.0,
        NcType::UInt => 4_294_967_295.0,
        NcType::Float | NcType::Double => 9.969_209_968_386_869e36,
        _ => return None,
    };
    let number = |key: &str| file.number(&variable.name, key);
    number("_FillValue")
        .is_none()
        .then(|| raw * number("scale_factor").unwrap_or(1.0) + number("add_offset").unwrap_or(0.0))
}

/// The axes of a flat grid of GMT 3, which has only their ranges and counts.
fn flat_axes(file: &File, variable: &NcVariable) -> Result<[Axis; 2]> {
    let counts = file.column("dimension", 2)?;
    let (columns, rows) = (counts[0] as usize, counts[1] as usize);
    if columns.min(rows) < 2 || variable.shape() != [(columns as u64).saturating_mul(rows as u64)] {
        bail!(Format, "z does not hold the {columns} by {rows} values that the file announces");
    }
    let is_of_centres = file.number("z", "node_offset") == Some(1.0);
    let axis = |name: &str, count: usize, is_reversed: bool| {
        let range = file.column(name, 2)?;
        let (half, steps) = if is_of_centres { (0.5, count) } else { (0.0, count - 1) };
        let node = |k: usize| {
            range[0]
                + (range[1] - range[0])
                    * ((if is_reversed { count - 1 - k } else { k }) as f64 + half)
                    / steps as f64
        };
        Axis::new(name, (0..count).map(node).collect())
    };
    Ok([axis("x_range", columns, false)?, axis("y_range", rows, true)?])
}

pub(in crate::io) fn open<'a>(
    file: &'a File,
    quantity: Quantity,
    settings: &Settings,
) -> Result<Source<'a>> {
    let variable = find(file, quantity, settings)?;
    let name = variable.name.as_str();
    let ([x, y], declared, dimensions) = match long_dimensions(variable).len() {
        2 => {
            let ([x, y], declared) = coordinates::of(file, variable)?;
            let (
                Coordinate { axis: x, dimension: across, .. },
                Coordinate { axis: y, dimension: down, .. },
            ) = (x, y);
            ([x, y], declared, Some([across, down]))
        }
        _ => (flat_axes(file, variable)?, Declared::default(), None),
    };
    let (mut stated, width) = (file.stated(name), x.nodes.len());
    stated.missing.extend(default_fill(file, variable));
    note_sense(file, name, &mut stated);
    let range = |[first, last]: [usize; 2]| NcSliceInfoElem::Slice {
        start: first as u64,
        end: last as u64 + 1,
        step: 1,
    };
    let read = move |selections| {
        file.inner()
            .read_variable_slice_unpacked_masked(name, &NcSliceInfo { selections })
            .map_err(damaged)
    };
    let block = move |columns: [usize; 2], rows: [usize; 2]| {
        let mut values = Vec::new();
        if let Some([across, down]) = dimensions {
            let mut selections = vec![NcSliceInfoElem::Index(0); variable.dimensions.len()];
            (selections[across], selections[down]) = (range(columns), range(rows));
            let block = read(selections)?;
            let in_rows = if across < down { block.t() } else { block.view() };
            values = in_rows
                .as_slice()
                .map_or_else(|| in_rows.iter().copied().collect(), <[f64]>::to_vec);
        } else {
            for row in rows[0]..=rows[1] {
                values.extend(read(vec![range(columns.map(|column| row * width + column))])?);
            }
        }
        Ok(values)
    };
    Ok(Source {
        x,
        y,
        declared,
        stated,
        chunk: [1; 2],
        file_bytes: file.bytes,
        block: Box::new(block),
    })
}
