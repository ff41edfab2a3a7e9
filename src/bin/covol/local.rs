//! The commands that change one place of a mesh, or cut one out.

use std::fmt::Write;
use std::path::PathBuf;

use covol::{Domain, Grid, Mesh, Remap, write_text};

use crate::arguments::{Region, typed};
use crate::commands::{Call, Outcome, headline, listing};

impl Call<'_> {
    /// The vertices that `--within` chooses, if it is given.
    pub fn within(&self, mesh: &Mesh) -> covol::Result<Option<Vec<bool>>> {
        let select = |region: &Region| match region {
            Region::Box(sides) => mesh.within_box(*sides, &self.options),
            Region::File(path) => mesh.within(&Domain::read(path, &self.options)?, &self.options),
        };
        self.matches.get_one("within").map(select).transpose()
    }

    pub fn cut(&self) -> Outcome<String> {
        let parent = Mesh::read(self.path("mesh"), &self.options)?;
        let mesh = parent.cut(&self.within(&parent)?.expect("it is required"), &self.options)?;
        self.deliver(&mesh, || mesh.report_with(None, &self.options))?;
        self.write_map(&parent, &mesh)?;
        Ok(listing(headline(&mesh, &self.options)))
    }

    /// For `--map`: the input's number for each element of the output, from 1.
    pub fn write_map(&self, input: &Mesh, mesh: &Mesh) -> covol::Result<()> {
        let Some(path) = self.matches.get_one::<PathBuf>("map") else { return Ok(()) };
        let mut text = String::from("element,number,input,sign\n");
        let mut list = |element: &str, origins: Vec<i32>, sign: &dyn Fn(usize) -> f64| {
            for (index, origin) in origins.into_iter().enumerate() {
                let sign = if origin < 0 { 0.0 } else { sign(index) };
                _ = writeln!(text, "{element},{},{},{sign}", index + 1, origin + 1);
            }
        };
        if self.options.format_for(self.path("output")) != "mpas" {
            list("vertex", mesh.ints("input_vertices")?.values, &|_| 1.0);
            list("triangle", mesh.ints("input_triangles")?.values, &|_| 1.0);
            return write_text(path, &text);
        }
        // Writing the output has warned of all that concerns its grid.
        let mut options = self.options.clone();
        options
            .set_warning(|_| ())
            .set("numbering", typed(self.matches, "numbering").unwrap_or("file"))?;
        let (old, new) = (Grid::new(input, None, &options)?, Grid::new(mesh, None, &options)?);
        let remap = Remap::between_grids(&old, &new, &options)?;
        let (offsets, weights) =
            (remap.ints("edge_offsets")?.values, remap.reals("edge_weights")?.values);
        list("cell", remap.ints("kept_cells")?.values, &|_| 1.0);
        list("edge", remap.ints("kept_edges")?.values, &|edge| weights[offsets[edge] as usize]);
        write_text(path, &text)
    }
}
