//! What a change to one place costs beside optimising a whole mesh, and a further field beside making
//! a remapping, on one thread. `-- TRIANGLES` sets the size.

use std::time::Instant;

use covol::{Domain, Grid, Local, Mesh, Options, Remap, Result, Spacing};

const REPEATS: usize = 3;
const LAYERS: usize = 20;
const RADIUS: f64 = 1000.0;
/// The side of a square that holds a hundredth of the bay, in radii.
const PLACE: f64 = 0.1772;

/// The last result, and the least time.
fn timed<T>(mut job: impl FnMut() -> Result<T>) -> Result<(T, f64)> {
    let mut once = || {
        let start = Instant::now();
        job().map(|result| (result, start.elapsed().as_secs_f64()))
    };
    (1..REPEATS)
        .try_fold(once()?, |(_, least), _| once().map(|(result, time)| (result, time.min(least))))
}

fn compare_remapping(title: &str, [old, new]: [&Mesh; 2], options: &Options) -> Result<()> {
    let (old, new) = (Grid::new(old, None, options)?, Grid::new(new, None, options)?);
    let (remap, making) = timed(|| Remap::between_grids(&old, &new, options))?;
    let depths = old.reals("xCell")?.values;
    let layers = Vec::from_iter(depths.iter().flat_map(|&depth| [depth; LAYERS]));
    let (angles, is_wall) = (old.reals("angleEdge")?.values, old.ints("boundaryEdge")?.values);
    let flow = Vec::from_iter(
        angles.iter().zip(is_wall).map(|(angle, wall)| angle.cos() * f64::from(1 - wall)),
    );
    let shares = [
        timed(|| remap.cells(&depths, 1, options))?.1,
        timed(|| remap.cells(&layers, LAYERS, options))?.1 / LAYERS as f64,
        timed(|| remap.edges(&flow, 1, options))?.1,
    ];
    let [field, layer, velocities] = shares.map(|time| 100.0 * time / making);
    println!(
        "{title}: made in {making:.2} s; a field takes {field:.2}% of that, a layer {layer:.2}%, a layer of velocities {velocities:.1}%"
    );
    Ok(())
}

fn main() -> Result<()> {
    let triangles = std::env::args().find_map(|word| word.parse().ok()).unwrap_or(1e6);
    let length = RADIUS * (std::f64::consts::PI / (0.25 * 3f64.sqrt() * triangles)).sqrt();
    let mut options = Options::default();
    options.set("model", "mpas")?;
    let mut bay = Domain::new(&options);
    let shore = (0..3000).map(|k| {
        let angle = f64::from(k) * std::f64::consts::TAU / 3000.0;
        [angle.cos(), angle.sin()].map(|way| way * RADIUS * (1.0 + 0.03 * (23.0 * angle).sin()))
    });
    bay.add_ring(&Vec::from_iter(shore), None)?;
    let spacing = Spacing::constant(length)?;
    let mut mesh = Mesh::generate(&bay, Some(&spacing), &options)?;
    mesh.set_depths(&vec![100.0; mesh.vertex_count()])?;

    let whole = timed(|| mesh.clone().optimise(Some(&spacing), &options))?.1;
    println!("optimising all {} triangles takes {whole:.2} s", mesh.triangle_count());
    let place = [1.0 - PLACE, 1.0, 0.0, PLACE].map(|side| side * RADIUS);
    let mut finer = mesh.clone();
    for factor in [3.0, 2.0] {
        let time;
        (finer, time) = timed(|| {
            let (mut finer, mask) = (mesh.clone(), mesh.within_box(place, &options)?);
            finer.refine(&Spacing::constant(length / factor)?, Local::within(&mask), &options)?;
            Ok(finer)
        })?;
        let added = finer.triangle_count() - mesh.triangle_count();
        println!(
            "refining a hundredth {factor} times, with {added} more triangles, takes {:.3} of that",
            time / whole
        );
    }
    compare_remapping("to the refined grid", [&mesh, &finer], &options)?;
    let other = Mesh::generate(&bay, Some(&Spacing::constant(1.25 * length)?), &options)?;
    compare_remapping("from another grid", [&other, &mesh], &options)
}
