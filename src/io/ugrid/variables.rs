//! What a UGRID file holds besides its mesh: bed levels, other fields, and its coordinate system.

use crate::context::Context;
use crate::crs::{System, WGS84, metres_in};
use crate::error::{Result, warning};
use crate::io::netcdf::File;
use crate::io::stated::Stated;
use crate::mesh::{Annotation, Elements, Field, Reference};
use crate::options::Settings;

/// Attributes that tie a variable to its file's layout or packing.
const STRUCTURAL: [&str; 13] = [
    "mesh",
    "location",
    "coordinates",
    "grid_mapping",
    "cell_measures",
    "bounds",
    "_FillValue",
    "missing_value",
    "scale_factor",
    "add_offset",
    "valid_min",
    "valid_max",
    "valid_range",
];
/// The endings of the names that Delft3D FM, and covol, give to bed levels.
const BED_LEVELS: [&str; 5] = ["_node_z", "netnode_z", "_face_z", "flowelem_bl", "flowelem_zcc"];
/// The same for what follows from the mesh, and is made again with it.
const DERIVED: [&str; 16] = [
    "_weight",
    "_tag",
    "_area",
    "_site",
    "_x",
    "_y",
    "_lon",
    "_lat",
    "_bnd",
    "_edge_type",
    "flowelem_ba",
    "netlink",
    "netlinktype",
    "netelemnode",
    "netelemlink",
    "bndlink",
];

/// The variables of one mesh in a file.
#[derive(Clone, Copy)]
pub(super) struct Variables<'a> {
    pub file: &'a File,
    pub mesh: &'a str,
    pub settings: &'a Settings,
    pub context: &'a Context,
}

impl<'a> Variables<'a> {
    /// Those with one number for each element along a dimension.
    fn along(&self, dimension: &str) -> Result<Vec<&'a str>> {
        let is_along = |name: &&str| {
            self.file.is_whole(name).is_some()
                && self
                    .file
                    .dimensions(name)
                    .is_ok_and(|found| matches!(found[..], [(only, _)] if only == dimension))
        };
        Ok(self.file.names()?.into_iter().filter(is_along).collect())
    }

    /// If a variable is the depth or the level of the bed: what it is multiplied by to give a depth in metres.
    fn depth_factor(&self, name: &str) -> Option<f64> {
        let (lower, standard_name) = (name.to_lowercase(), self.file.text(name, "standard_name"));
        let is_level = BED_LEVELS.iter().any(|ending| lower.ends_with(ending))
            || ["altitude", "bedrock_altitude"].contains(&standard_name.as_str());
        let is_depth = lower == "depth"
            || standard_name.starts_with("sea_floor_depth")
            || standard_name.replace(' ', "_") == "depth_below_geoid";
        let is_down = match self.file.text(name, "positive").to_lowercase().as_str() {
            "" => !is_level,
            direction => direction == "down",
        };
        let stated = || Stated { is_down: Some(is_down), ..self.file.stated(name) };
        let meaning = (is_level || is_depth).then(|| stated().meaning(self.settings, self.context));
        Some(-meaning?.ok()?.scale)
    }

    /// Depths from the first bed level along a dimension, with its name; covol's own name goes first.
    pub fn depths(&self, dimension: &str) -> Result<(Vec<f64>, &'a str)> {
        let mut names = self.along(dimension)?;
        names.sort_by_key(|name| !name.ends_with("_z"));
        let Some((name, factor)) =
            names.into_iter().find_map(|name| Some((name, self.depth_factor(name)?)))
        else {
            return Ok(Default::default());
        };
        Ok((self.file.reals(name)?.into_iter().map(|value| 0.0 + factor * value).collect(), name))
    }

    /// Whether a variable describes the mesh, or follows from it.
    fn is_structural(&self, name: &str) -> bool {
        let (file, lower) = (self.file, name.to_lowercase());
        let is_listed = |(_, value): &(String, Annotation)| matches!(value, Annotation::Text(names) if names.split_whitespace().any(|listed| listed == name));
        let is_own = [self.mesh, "net", "flowelem", "bndlink"]
            .iter()
            .any(|start| !start.is_empty() && lower.starts_with(&start.to_lowercase()));
        let is_rate = ["m s-1", "m/s"].contains(&file.text(name, "units").as_str());
        name == self.mesh
            || name.starts_with("covol_")
            || (!self.mesh.is_empty() && file.annotations(self.mesh).iter().any(is_listed))
            || (is_own && !is_rate && DERIVED.iter().any(|ending| lower.ends_with(ending)))
            || file.text(name, "cf_role").ends_with("_connectivity")
            || file
                .dimensions(name)
                .is_ok_and(|found| matches!(found[..], [(only, _)] if only == name))
    }

    /// The fields along a dimension. `bed` is the variable that gave the depths.
    pub fn fields(&self, dimension: &str, elements: Elements, bed: &str) -> Result<Vec<Field>> {
        // Every file of covol's gets the depths under this name.
        let is_wanted = |name: &&str| {
            !(self.is_structural(name) || *name == bed && name.to_lowercase().ends_with("node_z"))
        };
        let field = |name: &str| {
            let mut annotations = self.file.annotations(name);
            annotations
                .retain(|(key, _)| !STRUCTURAL.contains(&key.as_str()) && !key.starts_with('_'));
            let depth_factor =
                self.depth_factor(name).filter(|_| elements == Elements::Triangles || name == bed);
            Ok(Field {
                name: name.into(),
                elements,
                values: self.file.reals(name)?,
                is_whole: self.file.is_whole(name) == Some(true),
                depth_factor,
                annotations,
            })
        };
        self.along(dimension)?.into_iter().filter(is_wanted).map(field).collect()
    }

    fn is_mapping(&self, name: &str) -> bool {
        ["grid_mapping_name", "epsg", "EPSG_code", "crs_wkt"]
            .iter()
            .any(|key| self.file.annotations(name).iter().any(|(found, _)| found == key))
    }

    /// `x` is the variable of the nodes' first coordinate.
    pub fn reference(&self, x: &str, in_degrees: bool) -> Result<Reference> {
        let (file, named) = (self.file, self.file.text(x, "grid_mapping"));
        let name = file
            .names()?
            .into_iter()
            .filter(|name| self.is_mapping(name))
            .max_by_key(|&name| name == named);
        let code = |name: &str| {
            file.number(name, "epsg")
                .map(|code| code as i32)
                .or_else(|| file.text(name, "EPSG_code").strip_prefix("EPSG:")?.parse().ok())
        };
        let epsg = name.and_then(code).filter(|&code| code > 0 && code != WGS84);
        // What covol writes for a mesh that knows no system says nothing.
        let says_more = |name: &&str| {
            epsg.is_some()
                || !file.text(name, "proj4_params").is_empty()
                || !["Unknown projected", "latitude_longitude"]
                    .contains(&file.text(name, "grid_mapping_name").as_str())
        };
        let mapping = name
            .filter(says_more)
            .filter(|_| file.numbers("", "covol_stereographic_centre").is_empty())
            .map(|name| {
                let mut annotations = file.annotations(name);
                annotations.retain(|(key, _)| !key.starts_with('_'));
                (name.to_owned(), annotations)
            });
        let unit = Some(file.text(x, "units"))
            .filter(|unit| !in_degrees && !unit.is_empty() && unit != "m");
        let metres = metres_in(&file.text(x, "units")).filter(|_| !in_degrees);
        let system = match (epsg, &mapping) {
            (Some(code), _) => System::from_epsg(code).ok(),
            (None, Some((name, _))) => file.system(name, metres.unwrap_or(1.0)).ok(),
            (None, None) => None,
        };
        let system = system.filter(|system| !system.is_rotated());
        // Nodes in another unit than their system's are in a system of their own.
        let system = system
            .map(|system| match metres {
                Some(metres) => system.in_unit(metres),
                None => Ok(system),
            })
            .transpose()?;
        let named =
            system.as_ref().map_or(Reference { epsg, ..Reference::default() }, Reference::of);
        Ok(Reference { epsg: named.epsg.filter(|&code| code != WGS84), mapping, unit, ..named })
    }

    /// Names every variable that is neither structure nor among those that were `kept`.
    pub fn warn_of_rest(&self, kept: &[&str], context: &Context) -> Result<()> {
        let mut names = self.file.names()?;
        names.retain(|name| {
            !kept.contains(name) && !self.is_structural(name) && !self.is_mapping(name)
        });
        if !names.is_empty() {
            context.warn(warning!(NotRead, name: &names[0], "these variables were not read, and will not be written, as only single values on the nodes and triangles of one 2-D mesh are carried: {}",
                names.join(", ")
            ));
        }
        Ok(())
    }
}
