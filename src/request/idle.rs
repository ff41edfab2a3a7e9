//! Options that no step of a job uses. A single call cannot tell, as the next may use them.

use std::path::Path;

use super::Request;
use crate::options::{Cells, Format, Key};
use crate::{Options, io};

const CELL_FORMATS: [Format; 4] =
    [Format::Mpas, Format::UgridCells, Format::VtkCells, Format::Scrip];

fn ends_with(path: Option<&Path>, endings: &[&str]) -> bool {
    let ending = path.and_then(Path::extension).unwrap_or_default();
    endings.iter().any(|known| ending.eq_ignore_ascii_case(known))
}

impl Request {
    pub(super) fn picture(&self) -> Option<&Path> {
        self.path(if self.command == "plot" { "output" } else { "plot" })
    }

    fn makes_page(&self) -> bool {
        let report = self.path(if self.command == "report" { "output" } else { "report" });
        self.has("html") || ends_with(report, &["html", "htm"])
    }

    /// Whether it makes a picture or a page that can have a title.
    pub(super) fn draws(&self) -> bool {
        self.picture().map_or(self.makes_page(), |picture| !ends_with(Some(picture), &["vtu"]))
    }

    pub(super) fn warn_of_idle_options(&self, options: &Options) {
        let (settings, command) = (&options.settings, self.command);
        let idle = |is_idle: bool, keys: &[Key], reason: &str| {
            settings.warn_of_idle(if is_idle { keys } else { &[] }, reason, &options.context)
        };
        idle(
            !self.has("bathymetry"),
            &[Key::Beta, Key::Variable, Key::SeaLevel, Key::Floodplain],
            "it is for a bathymetry",
        );
        let has_spacing = self.has("spacing") || (self.has("bathymetry") && command == "mesh");
        idle(!has_spacing, &[Key::SpacingCover, Key::SpacingVariable], "it is for a spacing");
        // The caller may write or draw the result with the same options.
        if !self.has("output") && self.gives_mesh() {
            return;
        }
        let looks = [Key::Show, Key::Colour, Key::Coast, Key::Window, Key::Width, Key::Title];
        idle(self.picture().is_none() && !self.makes_page(), &looks, "no picture or page is made");
        idle(
            command == "report" && !self.makes_page(),
            &[Key::Model, Key::Format, Key::OpenTag],
            "only the web page shows a model's checks",
        );

        let (has_triangles, reason) =
            (!self.writes(&CELL_FORMATS, options), "the output holds triangles, not cells");
        let uses_no_cells = has_triangles && !self.makes_page();
        idle(uses_no_cells && !["mesh", "check", "cut"].contains(&command), &[Key::Pieces], reason);
        idle(uses_no_cells && !self.makes_mesh() && command != "check", &[Key::Cells], reason);
        idle(
            has_triangles && self.shapes_mesh() && settings.cells == Some(Cells::Closed),
            &[Key::Cells],
            reason,
        );

        let uses_open_tag = || {
            self.writes(&[Format::Fort14, Format::Gr3, Format::Gmsh, Format::Sms], options)
                || command == "cut"
                || [Key::OpenBoundary, Key::Model, Key::HCoast, Key::CellsAcross]
                    .into_iter()
                    .any(|key| settings.is_given(key))
                || self.has("land")
                || self.has("region")
                || self.path("mesh").is_some_and(io::is_fort14)
        };
        idle(
            settings.is_given(Key::OpenTag) && !uses_open_tag(),
            &[Key::OpenTag],
            "no fort.14 or gr3 file is read or written",
        );
    }
}
