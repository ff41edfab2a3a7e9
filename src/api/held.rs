//! Inputs in memory.

use crate::error::Result;
use crate::io::Held;
use crate::{Domain, Mesh, Options, Spacing, memory};

/// Options can hold inputs in memory. Every call that reads a path then takes the input's name for one. The
/// `attributes` say what the numbers mean, as in `"crs=EPSG:4326; positive=down"`, and may be empty.
impl Options {
    /// Holds a bathymetry or a spacing, with `values[j * x.len() + i]` at `(x[i], y[j])`. Each axis rises or falls, and
    /// NaN is missing. The attributes are `crs`, `axis_unit`, `unit`, `positive` and `variable`.
    pub fn hold_grid(
        &mut self,
        name: &str,
        x: &[f64],
        y: &[f64],
        values: &[f64],
        attributes: &str,
    ) -> Result<()> {
        Held::grid(x, y, values, attributes).map(|held| held.put(name, &mut self.context))
    }

    /// Holds a bathymetry as scattered x, y and z. The attributes are `crs`, `unit`, `positive` and `variable`.
    pub fn hold_soundings(
        &mut self,
        name: &str,
        soundings: &[[f64; 3]],
        attributes: &str,
    ) -> Result<()> {
        Held::soundings(soundings, attributes).map(|held| held.put(name, &mut self.context))
    }

    /// Adds a shape to an outline, land, lines or a spacing. `kind` is `"polygon"`, `"hole"` in the last polygon, `"line"` or
    /// `"points"`. The attributes are `crs`, which the first shape gives to all, and those of a GeoJSON feature.
    pub fn hold_shape(
        &mut self,
        name: &str,
        kind: &str,
        points: &[[f64; 2]],
        attributes: &str,
    ) -> Result<()> {
        Held::add_shape(name, kind, points, attributes, &mut self.context)
    }

    /// Holds a copy of a mesh, which also serves as an outline, a spacing or a bathymetry.
    pub fn hold_mesh(&mut self, name: &str, mesh: &Mesh) -> Result<()> {
        mesh.ensure_room(Mesh::COPY_BYTES)?;
        Held::Mesh(mesh.shared().into()).put(name, &mut self.context);
        Ok(())
    }

    /// Holds a copy of a domain, as an outline.
    pub fn hold_domain(&mut self, name: &str, domain: &Domain) -> Result<()> {
        memory::ensure(domain.size(), Domain::SEGMENT_BYTES, "segments")?;
        Held::Domain(domain.clone().into()).put(name, &mut self.context);
        Ok(())
    }

    /// Holds a spacing.
    pub fn hold_spacing(&mut self, name: &str, spacing: &Spacing) {
        Held::Spacing(spacing.clone()).put(name, &mut self.context);
    }
}
