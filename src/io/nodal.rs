//! Files of values on a mesh's nodes, rewritten for another mesh: ADCIRC's `fort.13`, and SCHISM's
//! property files, which are `gr3` files with the property in the place of the depth.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::io::Write;
use std::path::Path;

use super::contents::NodeNames;
use super::text::{self, Cursor};
use super::{fort14, load, save};
use crate::context::Context;
use crate::error::{Result, bail, warning};
use crate::geometry::{Bounds, longitude_near};
use crate::memory;
use crate::mesh::{Elements, Mesh, Remapping};
use crate::options::{RemapMethod, Settings};
use crate::topology::{Id, VertexId};

/// The attributes of ADCIRC's that are quantities. Any other may be a flag, or have values that are.
const QUANTITIES: [&str; 9] = [
    "mannings_n_at_sea_floor",
    "quadratic_friction_coefficient_at_sea_floor",
    "chezy_friction_coefficient_at_sea_floor",
    "bottom_roughness_length",
    "sea_surface_height_above_geoid",
    "surface_directional_effective_roughness_length",
    "average_horizontal_eddy_viscosity_in_sea_water_wrt_depth",
    "average_horizontal_eddy_diffusivity_in_sea_water_wrt_depth",
    "internal_tide_friction",
];
/// Its values are the numbers of other nodes.
const CONDENSED: &str = "condensed_nodes";
/// A property with at most this many different values, all whole, is taken for classes.
const MOST_CLASSES: usize = 16;

struct Attribute {
    name: String,
    unit: String,
    defaults: Vec<f64>,
    /// For each of its values, that at every node.
    columns: Vec<Vec<f64>>,
}

pub(super) fn remap_nodal(
    [from, to]: [&Mesh; 2],
    [input, output]: [&Path; 2],
    settings: &Settings,
    context: &Context,
) -> Result<()> {
    let (remapping, transfers) =
        (Remapping::new(from, to, false, context)?, [OnceCell::new(), OnceCell::new()]);
    let remap = |name: &str, values: &[f64], is_quantity: bool| {
        if settings.remap.is_none()
            && !is_quantity
            && values.iter().any(|&value| value != values[0])
        {
            context.warn(warning!(MeaningAssumed, name: &name, "{name} may hold flags or classes, so each node got the value of the nearest; remap=linear interpolates it"));
        }
        if values.iter().all(|&value| value == values[0])
            && settings.remap != Some(RemapMethod::Conservative)
        {
            return Ok(vec![values[0]; to.vertex_count()]);
        }
        let usual = if is_quantity { RemapMethod::Linear } else { RemapMethod::Nearest };
        let method = settings.remap.unwrap_or(usual);
        let make = || remapping.transfer(Elements::Vertices, method, settings.kept_by(method));
        let transfer = transfers[usize::from(method == RemapMethod::Nearest)].get_or_init(make);
        transfer.as_ref().map_err(Clone::clone)?.apply(values, 1, "nodes", &context.pace("remap"))
    };
    let written = load(input, context, |bytes, context| {
        let (text, mut written) = (text::decode(bytes)?, Vec::new());
        match fort14::recognise(&text) {
            Some((title, rest)) => remap_property(&title, rest, [from, to], remap, &mut written)?,
            None => {
                remap_attributes(Cursor::listed(&text), [from, to], remap, &mut written, context)?
            }
        }
        Ok(written)
    })?;
    save(output, context, |out| out.write_all(&written))?;
    remapping.warn_of_overhang()?;
    Ok(())
}

fn check_count(found: usize, mesh: &Mesh) -> Result<()> {
    if found != mesh.vertex_count() {
        bail!(
            Format,
            "it is for {found} nodes, but the mesh that it is to come from has {}",
            mesh.vertex_count()
        );
    }
    Ok(())
}

fn remap_property(
    title: &str,
    mut text: Cursor,
    [from, to]: [&Mesh; 2],
    remap: impl Fn(&str, &[f64], bool) -> Result<Vec<f64>>,
    out: &mut Vec<u8>,
) -> Result<()> {
    const SAME_PLACE: f64 = 1e-4;
    let (contents, _) = fort14::contents(&mut text)?;
    check_count(contents.points.len(), from)?;
    if let Some(node) = contents.depths.iter().position(|value| !value.is_finite()) {
        bail!(
            Format,
            "node number {} has the value {}; values must be finite",
            node + 1,
            contents.depths[node]
        );
    }
    // The new file is in the coordinates of the old, which also shows that it belongs to the mesh.
    let tolerance = SAME_PLACE * Bounds::of(contents.points.iter().copied()).diagonal();
    let pairs = || contents.points.iter().zip(from.sites());
    let is_planar = pairs().all(|(given, site)| given.plus(-1.0, site.point).norm() <= tolerance);
    let is_near = |given: &crate::geometry::Point, point| {
        let lonlat = from.lonlat(point);
        longitude_near(given.x - lonlat.x, 0.0).abs().max((given.y - lonlat.y).abs()) <= tolerance
    };
    if !(is_planar || from.is_lonlat() && pairs().all(|(given, site)| is_near(given, site.point))) {
        bail!(Format, "its nodes are not where those of the mesh that it is to come from are");
    }
    let distinct = BTreeSet::from_iter(contents.depths.iter().map(|value| value.to_bits()));
    let is_quantity =
        distinct.len() > MOST_CLASSES || contents.depths.iter().any(|value| value.fract() != 0.0);
    let values = remap("the property", &contents.depths, is_quantity)?;
    let degrees = (!is_planar || to.radius().is_some()).then(|| to.in_degrees());
    // A title of covol's would promise boundary lists, and describe the old mesh.
    _ = writeln!(
        out,
        "{}",
        if super::title::declared(title, "coordinates").is_some() { "property" } else { title }
    );
    _ = fort14::write_nodes_and_elements(
        to,
        &values,
        |point| degrees.as_ref().map_or(point, |degrees| degrees(point)),
        out,
    );
    Ok(())
}

fn remap_attributes(
    mut text: Cursor,
    [from, to]: [&Mesh; 2],
    remap: impl Fn(&str, &[f64], bool) -> Result<Vec<f64>>,
    out: &mut Vec<u8>,
    context: &Context,
) -> Result<()> {
    let title = String::from_utf8_lossy(text.whole_line()).into_owned();
    let mut attributes = read_attributes(&mut text, from, context)?;
    for Attribute { name, defaults, columns, .. } in &mut attributes {
        if name == CONDENSED
            && columns
                .iter()
                .zip(&*defaults)
                .any(|(column, default)| column.iter().any(|value| value != default))
        {
            bail!(
                Unsupported,
                "{CONDENSED} holds numbers of nodes, which another mesh does not have; take it out, and make it again for the new mesh"
            );
        }
        for column in columns {
            *column = remap(name, column, QUANTITIES.contains(&name.as_str()))?;
        }
    }
    let joined = |values: &mut dyn Iterator<Item = f64>| {
        Vec::from_iter(values.map(|value| format!("{value:?}"))).join(" ")
    };
    _ = writeln!(out, "{title}\n{}\n{}", to.vertex_count(), attributes.len());
    for Attribute { name, unit, defaults, .. } in &attributes {
        _ = writeln!(
            out,
            "{name}\n{unit}\n{}\n{}",
            defaults.len(),
            joined(&mut defaults.iter().copied())
        );
    }
    for Attribute { name, defaults, columns, .. } in &attributes {
        // Interpolating between equal values can change their last bit.
        let differs = |&node: &usize| {
            columns.iter().zip(defaults).any(|(column, default)| {
                (column[node] - default).abs() > 8.0 * f64::EPSILON * default.abs()
            })
        };
        let nodes = Vec::from_iter((0..to.vertex_count()).filter(differs));
        _ = writeln!(out, "{name}\n{}", nodes.len());
        for node in nodes {
            _ = writeln!(
                out,
                "{} {}",
                to.node_name(VertexId::new(node)),
                joined(&mut columns.iter().map(|column| column[node]))
            );
        }
    }
    Ok(())
}

fn read_attributes(text: &mut Cursor, mesh: &Mesh, context: &Context) -> Result<Vec<Attribute>> {
    let advance = |text: &mut Cursor| {
        text.next_line();
        if text.find_content() {
            Ok(())
        } else {
            Err(text.error("the file ends too soon; it is cut short or miscounted"))
        }
    };
    let word = |text: &Cursor| {
        String::from_utf8_lossy(text.rest_of_line())
            .split_whitespace()
            .next()
            .unwrap_or_default()
            .to_owned()
    };
    let row = |text: &mut Cursor, count: usize| {
        let values = (0..count).map(|_| text.real()).collect::<Result<Vec<_>>>()?;
        if text.clone().real().is_ok() || !values.iter().all(|value| value.is_finite()) {
            return Err(text.error(format_args!(
                "expected {count} finite value(s), with a point for decimals"
            )));
        }
        Ok(values)
    };
    advance(text)?;
    check_count(text.count("nodes")?, mesh)?;
    advance(text)?;
    let (line, count, mut attributes) = (text.line(), text.count("attributes")?, Vec::new());
    text.rows(count, "attributes", line, |text| {
        let name = word(text);
        advance(text)?;
        // The unit's line may be blank. A unit of "1" is told from the count by the name that is two lines on.
        let mut ahead = text.clone();
        let is_count = ahead.int().is_ok()
            && (0..2).all(|_| advance(&mut ahead).is_ok())
            && ahead.real().is_err();
        let unit = if is_count {
            String::new()
        } else {
            String::from_utf8_lossy(text.rest_of_line()).into_owned()
        };
        if !is_count {
            advance(text)?;
        }
        let count = text.count("values")?;
        advance(text)?;
        let defaults = row(text, count)?;
        memory::ensure(count * mesh.vertex_count(), memory::growing::<f64>(), "values")?;
        let columns = defaults.iter().map(|&default| vec![default; mesh.vertex_count()]).collect();
        attributes.push(Attribute { name, unit, defaults, columns });
        Ok(())
    })?;
    let (names, mut overruling) = (NodeNames::of_mesh(mesh)?, Vec::new());
    text.rows(count, "attributes", line, |text| {
        let name = word(text);
        let Some(attribute) = attributes.iter_mut().find(|attribute| attribute.name == name) else {
            return Err(text.error(format_args!(
                "expected the name of an attribute, but found {name:?}; check the count before it"
            )));
        };
        advance(text)?;
        let (line, count) = (text.line(), text.count("nodes")?);
        let mut is_listed = vec![false; mesh.vertex_count()];
        text.rows(count, "nodes", line, |text| {
            let name = text.int()?;
            let node = names.index(name, text.line())? as usize;
            let values = row(text, attribute.defaults.len())?;
            let earlier = attribute.columns.iter().map(|column| &column[node - 1]);
            if std::mem::replace(&mut is_listed[node - 1], true) && earlier.ne(&values) {
                overruling.push((name, text.line()));
            }
            attribute
                .columns
                .iter_mut()
                .zip(values)
                .for_each(|(column, value)| column[node - 1] = value);
            Ok(())
        })
    })?;
    text.next_line();
    if text.find_content() {
        return Err(text.error(
            "more follows the last attribute; check its count, and the number of attributes",
        ));
    }
    if let Some((node, line)) = overruling.first() {
        context.warn(warning!(MeaningAssumed, line: *line, "node {node} is listed again with other values; {} row(s) do that, and the last holds",
            overruling.len()
        ));
    }
    Ok(attributes)
}
