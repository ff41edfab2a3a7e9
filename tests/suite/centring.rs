//! Centred cells, and icosahedral grids.

use covol::{Domain, Mesh, Options, Spacing};

use crate::common::*;

fn globe(spacing: &Spacing, settings: &[(&str, &str)]) -> Mesh {
    let mesh =
        Mesh::generate(&Domain::sphere(100.0).unwrap(), Some(spacing), &options(settings)).unwrap();
    mesh.check().unwrap();
    mesh
}

/// Cells on the rim have their sites on their edge, so they would swamp a mean.
fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn pentagons_and_heptagons(mesh: &Mesh) -> usize {
    ints(mesh, "valence").iter().filter(|&&valence| valence != 6).count()
}

#[test]
fn centring_lowers_the_defects_of_the_cells_on_every_surface() {
    let mut bay = Domain::new(&Options::default());
    let shore = (0..200).map(|k| f64::from(k) * std::f64::consts::TAU / 200.0);
    bay.add_ring(
        &Vec::from_iter(shore.map(|angle| [120.0 * angle.cos(), 90.0 * angle.sin()])),
        None,
    )
    .unwrap();
    let spacing = Spacing::from_fn(|p| 5.5 + (p[1] * std::f64::consts::TAU / 180.0).cos());
    for domain in
        [bay, Domain::sphere(60.0).unwrap(), Domain::periodic([200.0, 180.0], [true; 2]).unwrap()]
    {
        for (mode, share) in [("primal", 0.95), ("coupled", 0.8)] {
            let [plain, centred] = ["no", "yes"].map(|switch| {
                let mesh = Mesh::generate(
                    &domain,
                    Some(&spacing),
                    &options(&[("mode", mode), ("centre_cells", switch), ("first_mesh", "front")]),
                )
                .unwrap();
                mesh.check().unwrap();
                mesh
            });
            let [before, after] =
                [&plain, &centred].map(|mesh| median(reals(mesh, "relative_gamma_f")));
            assert!(after < share * before, "{mode}: {before} and {after}");
            let (plain, centred) = (figures(&plain, None), figures(&centred, None));
            assert!(centred("relative_gamma_e_mean") < plain("relative_gamma_e_mean"), "{mode}");
            assert!(
                centred("poorly_staggered") == 0.0 && centred("qt_min") > plain("qt_min") - 0.05
            );
        }
    }
}

#[test]
fn a_sphere_at_constant_spacing_is_the_nearest_icosahedral_grid() {
    // The (4, 0), (3, 2), (7, 7) and (11, 5) grids.
    for cells in [162, 192, 1472, 2012] {
        let length =
            (4.0 * std::f64::consts::PI * 1e4 / (0.75f64.sqrt() * f64::from(cells + 3))).sqrt();
        for mode in ["primal", "coupled"] {
            let mesh = globe(&Spacing::constant(length).unwrap(), &[("mode", mode)]);
            assert_eq!((mesh.vertex_count(), pentagons_and_heptagons(&mesh)), (cells as usize, 12));
            assert!(figures(&mesh, None)("relative_gamma_f_mean") < 4e-3);
        }
    }
    let as_grid = Spacing::from_grid(&[-180.0, 180.0], &[-90.0, 90.0], &[12.0; 4]).unwrap();
    assert_eq!(pentagons_and_heptagons(&globe(&as_grid, &[])), 12);
    assert!(pentagons_and_heptagons(&globe(&as_grid, &[("first_mesh", "front")])) > 12);
}

#[test]
fn a_divided_icosahedron_is_centred_and_keeps_its_connectivity() {
    let mut mesh = Mesh::icosahedron(100.0, 16, &Options::default()).unwrap();
    let before = figures(&mesh, None)("relative_gamma_f_mean");
    mesh.optimise(None, &options(&[("mode", "primal")])).unwrap();
    assert_eq!((mesh.vertex_count(), pentagons_and_heptagons(&mesh)), (2562, 12));
    assert!(figures(&mesh, None)("relative_gamma_f_mean") < 0.6 * before);
}

#[test]
fn relative_defects_do_not_depend_on_the_unit() {
    let small = Arrays::squares(5, 5, |_, _| true).jittered(0.2, 1);
    let large = Arrays {
        points: small.points.iter().map(|point| point.map(|x| 1024.0 * x)).collect(),
        ..small.clone()
    };
    let (small, large) = (figures(&small.build(), None), figures(&large.build(), None));
    for name in ["delta_f_mean", "gamma_f_mean", "gamma_e_mean"] {
        assert_close(large(&format!("relative_{name}")), small(&format!("relative_{name}")), 1e-12);
        assert_close(small(&format!("relative_{name}")) / small(name), 0.95, 0.2);
    }
}
