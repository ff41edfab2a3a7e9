use fearless_simd::Level;

use super::guarantee::Floors;
use super::{Plan, energy};
use crate::testing::lattice;
use crate::{Options, Spacing};

/// Every instruction set that this machine runs.
fn levels() -> Vec<Level> {
    let best = Level::new();
    #[cfg(target_arch = "x86_64")]
    let narrower = [best.as_sse4_2().map(Level::Sse4_2), best.as_avx2().map(Level::Avx2)];
    #[cfg(not(target_arch = "x86_64"))]
    let narrower: [Option<Level>; 0] = [];
    [best, Level::baseline()].into_iter().chain(narrower.into_iter().flatten()).collect()
}

#[test]
fn every_vector_width_gives_the_same_bits() {
    let (input, options) = (lattice(24, 20, 0.3), Options::default());
    let spacing = Spacing::from_fn(|p| 0.8 + 0.02 * p[0]);
    let optimised = |level: Level| {
        let plan = Plan { level, ..Plan::new(&options) };
        let mesh = input.optimised_by(plan, Some(&spacing), &options).unwrap();
        (mesh.sites, mesh.topology.faces)
    };
    let reference = optimised(Level::baseline());
    assert_ne!(reference.0, input.sites);
    for level in levels() {
        assert!(optimised(level) == reference, "{level:?}");
    }
}

#[test]
fn the_guarded_run_improves_a_mesh_and_keeps_it_regular() {
    let (input, options) = (lattice(10, 10, 0.35), Options::default());
    let floors = Floors::of(input.triangles());
    let (mut mesh, job) = input.prepare(Plan::new(&options), None, &options, floors).unwrap();
    energy::run_guarded(&mut mesh, &job).unwrap();
    let result = mesh.into_mesh(&input, &job.lines, false, 1);
    result.check().unwrap();
    let after = Floors::of(result.triangles());
    assert!(floors.are_met_by(&after));
    assert!(
        after.qd > floors.qd && 2 * after.poorly_staggered < floors.poorly_staggered,
        "{after:?}"
    );
}
