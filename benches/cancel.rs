//! The longest time between two progress callbacks, which is how long a cancellation can wait.
//! An argument sets the number of triangles, in millions.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use covol::{Domain, Elements, Grid, Mesh, Options, Spacing};

struct Watch {
    last: Instant,
    stage: String,
    longest: BTreeMap<String, f64>,
}

impl Watch {
    fn enter(&mut self, stage: &str) {
        let wait = std::mem::replace(&mut self.last, Instant::now()).elapsed().as_secs_f64();
        let longest = self.longest.entry(std::mem::replace(&mut self.stage, stage.into()));
        longest.and_modify(|longest| *longest = longest.max(wait)).or_insert(wait);
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let millions = std::env::args().find_map(|word| word.parse::<f64>().ok()).unwrap_or(1.0);
    let watch = Watch { last: Instant::now(), stage: "start".into(), longest: BTreeMap::new() };
    let watch = Arc::new(Mutex::new(watch));
    let (mut options, heard) = (Options::default(), Arc::clone(&watch));
    options.set_progress(move |stage, _| {
        heard.lock().unwrap().enter(stage);
        ControlFlow::Continue(())
    });
    let begin = |call: &str| watch.lock().unwrap().enter(&format!("before {call}"));

    let shore = |k: u32| {
        let angle = f64::from(k) * std::f64::consts::TAU / 5e4;
        let radius = 1.0 + 0.2 * (7.0 * angle).sin() + 0.01 * (300.0 * angle).sin();
        [radius * angle.cos(), radius * angle.sin()]
    };
    let mut sea = Domain::new(&options);
    sea.add_ring(&Vec::from_iter((0..50_000).map(shore)), None)?;
    let spacing = Spacing::constant(2.72e-3 / millions.sqrt())?;
    let folder = tempfile::tempdir()?;

    begin("generate");
    let mut mesh = Mesh::generate(&sea, Some(&spacing), &options)?;
    for name in ["a.msh", "a.nc"] {
        begin("write");
        mesh.write(folder.path().join(name), &options)?;
        begin("read");
        Mesh::read(folder.path().join(name), &options)?;
    }
    begin("optimise");
    mesh.optimise(Some(&spacing), &options)?;
    begin("grid");
    Grid::new(&mesh, None, &options)?;
    begin("report");
    mesh.report_with(Some(&spacing), &options)?;
    begin("plot");
    mesh.plot(folder.path().join("a.png"), &options)?;
    begin("remap");
    mesh.set_depths(&vec![100.0; mesh.vertex_count()])?;
    mesh.remap(&mesh, Elements::Vertices, &vec![1.0; mesh.vertex_count()], &options)?;
    for model in ["mpas", "dflowfm"] {
        begin("checklist");
        mesh.checklist(options.clone().set("model", model)?)?;
    }
    begin("triangulate");
    Mesh::builder(mesh.reals("points")?.values.as_chunks().0).build(&options)?;
    begin("the end");

    let watch = watch.lock().unwrap();
    let mut waits = Vec::from_iter(watch.longest.iter().map(|(stage, wait)| (wait, stage)));
    waits.sort_by(|a, b| b.0.total_cmp(a.0));
    let worst = waits.iter().take(6).map(|(wait, stage)| format!("{wait:.2} s ({stage})"));
    let worst = Vec::from_iter(worst).join(", ");
    println!("cancelling at {} triangles waits at most {worst}", mesh.triangle_count());
    Ok(())
}
