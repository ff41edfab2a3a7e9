//! The job of JIGSAW's `marche`: limits the gradient of a spacing, in its own file.

use std::io::Write;
use std::path::Path;

use super::config::Config;
use super::{JigsawError, Outcome};
use crate::buckets::Buckets;
use crate::context::Context;
use crate::error::{Result, bail, error, warning};
use crate::geometry::{Point, Sphere};
use crate::io::{self, msh::File, text};
use crate::memory;
use crate::spacing::{Spacing, beside, march};

/// For each node: its position, its cone, its neighbours and an entry in the heap.
const NODE_BYTES: usize = 24 * size_of::<f64>();

/// Scripts start a front from zeros, which no spacing may have. They count as a share of the greatest value.
fn spacing_of(mut file: File) -> Result<Spacing> {
    const ZERO: f64 = 1e-9;
    let most = file.values.iter().copied().fold(0.0, f64::max);
    file.values.iter_mut().filter(|value| **value == 0.0).for_each(|value| *value = ZERO * most);
    file.into_spacing()
}

/// The file's values, lowered until they keep to its slopes.
pub(super) fn limited(mut file: File, context: &Context) -> Result<Vec<f64>> {
    // This checks the values, and that they fit their nodes.
    spacing_of(file.clone())?;
    let (mut values, slopes) = (std::mem::take(&mut file.values), std::mem::take(&mut file.slopes));
    if ![1, values.len()].contains(&slopes.len()) || !slopes.iter().all(|&slope| slope >= 0.0) {
        bail!(
            Format,
            "there are {} SLOPE rows for {} values; give one, or one for each, and none negative",
            slopes.len(),
            values.len()
        );
    }
    memory::ensure(values.len(), NODE_BYTES, "values")?;
    file.convert_angles()?;
    let sphere = file.is_ellipsoid.then(|| file.sphere()).transpose()?;
    let position = |point: Point| sphere.map_or(point, |sphere: Sphere| sphere.at(point)).xyz();
    let (slope, [x, y]) = (|node: usize| slopes[node % slopes.len()], &file.axes);
    if x.is_empty() {
        let height = |node: usize| file.heights.get(node).copied().unwrap_or(0.0);
        let positions = Vec::from_iter(
            file.points
                .rows
                .iter()
                .enumerate()
                .map(|(node, &[x, y])| position(Point { x, y, z: height(node) })),
        );
        let sides = || {
            file.triangles
                .rows
                .iter()
                .flat_map(|&[a, b, c]| [(a, b), (b, a), (b, c), (c, b), (c, a), (a, c)])
        };
        let joined =
            Buckets::new(values.len(), || sides().map(|(from, to)| (from as u32, to as usize)));
        march(
            &mut values,
            &positions,
            [0.0; 2],
            slope,
            |node| joined.get(node as u32).iter().copied(),
            context,
        )?;
        return Ok(values);
    }
    // In the file y varies fastest.
    let positions =
        Vec::from_iter(x.iter().flat_map(|&x| y.iter().map(move |&y| position(Point::new(x, y)))));
    let span = x[x.len() - 1] - x[0];
    let seam = (file.is_ellipsoid && span * (1.0 + 1.5 / (x.len() - 1) as f64) >= 360.0)
        .then_some([0, x.len() - 1]);
    let neighbours = |node: usize| {
        let column = beside(node % y.len(), y.len(), None);
        beside(node / y.len(), x.len(), seam)
            .flat_map(move |i| column.clone().map(move |j| i * y.len() + j))
    };
    march(&mut values, &positions, [0.0; 2], slope, neighbours, context)?;
    Ok(values)
}

/// The text with other rows in its VALUE block. All else stays as it is.
fn rewrite(text: &str, values: &[f64], out: &mut impl Write) -> std::io::Result<()> {
    let mut is_in_block = false;
    for line in text.split_inclusive('\n') {
        let key = line
            .split(['#', '!'])
            .next()
            .and_then(|content| content.split_once('='))
            .map(|header| header.0.trim());
        is_in_block = key.map_or(is_in_block, |key| key.eq_ignore_ascii_case("value"));
        if !is_in_block {
            out.write_all(line.as_bytes())?;
        } else if key.is_some() {
            writeln!(out, "VALUE={};1", values.len())?;
            values.iter().try_for_each(|&value| text::write_real(out, value, b"\n"))?;
        }
    }
    Ok(())
}

pub(crate) fn run_marche(path: &Path, context: &Context) -> Outcome<Spacing> {
    let config = io::load(path, context, |bytes, _| Config::parse(&text::decode(bytes)?))?;
    let path = config
        .path("HFUN_FILE")?
        .ok_or_else(|| error!(Option, file: path, name: "HFUN_FILE", "{}: HFUN_FILE is not set", path.display()))?;
    if let unused @ [_, ..] = &config.unused_keys()[..] {
        context.warn(warning!(IdleOption, name: &unused[0], "these keys have no effect here: {}", unused.join(", ")));
    }
    let (text, values, spacing) = io::load(&path, context, |bytes, context| {
        let text = text::decode(bytes)?;
        let mut file = File::parse(text.clone(), context)?;
        let values = limited(file.clone(), context)?;
        file.values.clone_from(&values);
        Ok((text, values, spacing_of(file)?))
    })?;
    let text = String::from_utf8_lossy(&text).replace("\r\n", "\n").replace('\r', "\n");
    io::save(&path, context, |out| rewrite(&text, &values, out))
        .map_err(|error| JigsawError { code: 3, error })?;
    Ok(spacing)
}
