//! Optimises start.msh to the sizes in spacing.msh, writes out.msh, and fetches the cell areas.

use covol::{Mesh, Options, Spacing};

fn main() -> covol::Result<()> {
    let options = Options::default();
    let mut mesh = Mesh::read("start.msh", &options)?;
    mesh.optimise(Some(&Spacing::read("spacing.msh", &options)?), &options)?;
    mesh.write("out.msh", &options)?;

    let areas = mesh.reals("cell_areas")?.values;
    println!("{} cells; the first has area {}", areas.len(), areas[0]);
    Ok(())
}
