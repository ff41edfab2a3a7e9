//! One line that says what a text file's numbers are, for formats that have no other way to.

use super::contents::Contents;
use crate::context::Context;
use crate::error::Result;
use crate::geometry::{Point, Projection};
use crate::mesh::Mesh;
use crate::options::Settings;

pub(super) fn of(mesh: &Mesh, in_degrees: bool, settings: &Settings) -> String {
    let mut title = format!(
        "{}; coordinates={}",
        mesh.provenance(settings),
        if in_degrees { "lonlat" } else { "plane" }
    );
    title.extend(mesh.radius().map(|radius| format!(" radius={radius}")));
    title.extend(mesh.attributes.projection.map(|projection| {
        format!(" centre_lon={} centre_lat={}", projection.centre.x, projection.centre.y)
    }));
    if in_degrees == mesh.is_lonlat() || mesh.attributes.projection.is_some() {
        title.extend(mesh.attributes.reference.epsg.map(|code| format!(" epsg={code}")));
        title.extend(
            mesh.attributes.reference.packed_notation().map(|word| format!(" proj={word}")),
        );
    }
    title + if mesh.has_depths() { "" } else { " depths=none" }
}

/// What covol's own titles say under a name.
pub(super) fn declared<'a>(title: &'a str, name: &str) -> Option<&'a str> {
    let own = title.rsplit_once("; ").filter(|_| title.contains("covol "))?.1;
    own.split(' ').find_map(|word| word.strip_prefix(name)?.strip_prefix('='))
}

impl Contents {
    /// Gives the points their meaning. `in_degrees` holds if the title is not covol's.
    pub(super) fn interpret_titled(
        &mut self,
        title: &str,
        in_degrees: Option<bool>,
        settings: &Settings,
        context: &Context,
    ) -> Result<()> {
        if declared(title, "depths") == Some("none")
            && self.depths.iter().all(|&depth| depth == 0.0)
        {
            self.depths.clear();
        }
        let number = |name: &str| declared(title, name)?.parse::<f64>().ok();
        let centre = number("centre_lon")
            .zip(number("centre_lat"))
            .filter(|(x, y)| x.abs() <= 720.0 && y.abs() <= 90.0);
        self.projection = centre.map(|(x, y)| Projection::about(Point::new(x, y)));
        (self.history, self.reference.epsg) =
            (Mesh::history_in(title), number("epsg").map(|code| code as i32));
        declared(title, "proj").inspect(|word| self.reference.unpack_notation(word));
        let in_degrees = declared(title, "coordinates").map(|word| word == "lonlat").or(in_degrees);
        self.interpret(in_degrees, number("radius"), settings, context)
    }
}
