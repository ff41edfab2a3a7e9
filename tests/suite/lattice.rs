//! Lattices that are settled while they are coarse, on a sphere and in a periodic box.

use std::f64::consts::TAU;

use covol::{Domain, Mesh, Spacing};

use crate::common::*;

fn generated(domain: &Domain, spacing: &Spacing, settings: &[(&str, &str)]) -> Mesh {
    let mesh = Mesh::generate(domain, Some(spacing), &options(settings)).unwrap();
    mesh.check().unwrap();
    mesh
}

fn defects(mesh: &Mesh) -> usize {
    ints(mesh, "valence").iter().filter(|&&valence| valence != 6).count()
}

fn smooth_seas() -> [(Domain, Spacing); 2] {
    let in_a_box = |p: &[f64]| 4.0 + (p[0] * TAU / 400.0).sin() * (p[1] * TAU / 360.0).cos();
    [
        (Domain::sphere(100.0).unwrap(), Spacing::from_fn(|p| 5.0 + 2.0 * p[1].to_radians().sin())),
        (Domain::periodic([400.0, 360.0], [true; 2]).unwrap(), Spacing::from_fn(in_a_box)),
    ]
}

#[test]
fn a_smooth_spacing_gets_far_fewer_defects_than_the_front_leaves() {
    for (domain, spacing) in smooth_seas() {
        for mode in ["primal", "coupled"] {
            let [lattice, front] = ["auto", "front"].map(|first| {
                generated(&domain, &spacing, &[("mode", mode), ("first_mesh", first)])
            });
            let counts = [defects(&lattice), defects(&front)];
            assert!(3 * counts[0] < counts[1], "{mode}: {counts:?}");
            assert_close(lattice.vertex_count() as f64 / front.vertex_count() as f64, 1.0, 0.03);
            let figure = figures(&lattice, Some(&spacing));
            assert!(figure("hr_min") > 0.8 && figure("qt_min") > 0.92, "{mode}");
            assert_eq!(figure("poorly_staggered"), 0.0);
        }
    }
}

#[test]
fn a_lattice_has_the_same_bits_on_any_number_of_threads() {
    let spacing = Spacing::from_grid(&[-180.0, 180.0], &[-90.0, 90.0], &[1.2, 1.2, 2.4, 2.4]);
    let (domain, spacing) = (Domain::sphere(100.0).unwrap(), spacing.unwrap());
    let [one, three] = ["1", "3"].map(|count| generated(&domain, &spacing, &[("threads", count)]));
    // Its middle level is then cut into patches too.
    assert!(one.vertex_count() > 40_000 && defects(&one) < one.vertex_count() / 100);
    for name in ["points", "weights"] {
        assert_eq!(reals(&one, name), reals(&three, name));
    }
}

#[test]
fn a_steep_spacing_keeps_the_front() {
    let spacing = Spacing::from_fn(|p| (3.0 + 1.5 * p[1].abs()).min(8.0));
    let domain = Domain::sphere(100.0).unwrap();
    let [auto, front] =
        ["auto", "front"].map(|first| generated(&domain, &spacing, &[("first_mesh", first)]));
    assert_eq!(reals(&auto, "points"), reals(&front, "points"));
}

#[test]
fn a_fine_spot_that_is_smaller_than_a_coarse_cell_still_gets_its_cells() {
    let gap = |p: &[f64]| (p[0] - 40.0).hypot(p[1] - 5.0).to_radians() * 100.0;
    let spacing =
        Spacing::from_fn(move |p| (1.0 + 0.4 * gap(p)).min(5.0 + p[1].to_radians().sin()));
    let mesh = generated(&Domain::sphere(100.0).unwrap(), &spacing, &[]);
    let figure = figures(&mesh, Some(&spacing));
    let lengths = [figure("hr_min"), figure("hr_max")];
    assert!(lengths[0] > 0.7 && lengths[1] < 1.6, "{lengths:?}");
}

#[test]
fn more_effort_leaves_no_cell_further_off_centre() {
    let [(domain, spacing), _] = smooth_seas();
    for first in ["auto", "front"] {
        let [usual, most] = ["2", "5"].map(|effort| {
            let settings = [("mode", "primal"), ("first_mesh", first), ("effort", effort)];
            let offsets = reals(&generated(&domain, &spacing, &settings), "relative_gamma_f");
            offsets.iter().map(|offset| offset * offset).sum::<f64>() / offsets.len() as f64
        });
        assert!(most < 1.02 * usual, "{first}: {usual} and {most}");
    }
}

#[test]
fn centring_lowers_the_strain_of_a_lattice() {
    for (domain, spacing) in smooth_seas() {
        for mode in ["primal", "coupled"] {
            let [plain, centred] = ["no", "yes"].map(|switch| {
                let mesh =
                    generated(&domain, &spacing, &[("mode", mode), ("centre_cells", switch)]);
                figures(&mesh, None)("relative_gamma_e_mean")
            });
            assert!(centred < plain, "{mode}: {plain} and {centred}");
        }
    }
}
