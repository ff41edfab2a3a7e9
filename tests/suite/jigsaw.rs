//! The program in JIGSAW's place.
#![cfg(all(feature = "cli", unix))]

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::common::*;
use covol::{Mesh, Options, Spacing};
use tempfile::TempDir;

const FILES: [(&str, &str); 9] = [
    (
        "box.msh",
        "MSHID=3\nNDIMS=2\nPOINT=6\n0;0;0\n12;0;0\n12;8;0\n6;8.5;0\n0;8;0\n3.3;3.3;-4\nEDGE2=5\n0;1;1\n1;2;2\n2;3;1\n3;4;1\n4;0;1\n",
    ),
    ("ball.msh", "MSHID=3;ELLIPSOID-MESH\nRADII=10;10;10\n"),
    (
        "arcs.msh",
        "MSHID=3;ELLIPSOID-MESH\nRADII=10;10;10\nPOINT=4\n3;0;0\n-2.5;0.2;0\n-2;0.8;0\n0;-1;-2\nEDGE2=2\n0;1;6\n1;2;6\n",
    ),
    ("cube.msh", "MSHID=3\nNDIMS=3\nPOINT=3\n0;0;0;0\n1;0;1;0\n0;1;0;0\nTRIA3=1\n0;1;2;0\n"),
    (
        "h.msh",
        "MSHID=3;EUCLIDEAN-GRID\nCOORD=1;2\n2\n9\nCOORD=2;2\n0\n8\nVALUE=4;1\n-1\n-1\n9\n9\n",
    ),
    (
        "earth.msh",
        "MSHID=3;ELLIPSOID-GRID\nCOORD=1;2\n-3.1416\n3.1416\nCOORD=2;2\n-1.5708\n1.5708\nVALUE=4;1\n1\n2\n1\n2\n",
    ),
    ("init.msh", "NDIMS=2\nPOINT=4\n8;2;-9\n8.25;5.25;0\n50;50;0\n6;0.1;1\n"),
    (
        "octa.msh",
        "NDIMS=3\nPOINT=6\n9;0;0;2\n0;9;0;2\n-9;0;0;2\n0;-9;0;2\n0;0;9;2\n0;0;-8;2\nVALUE=6;1\n1\n1\n1\n1\n1\n2\n\
        TRIA3=8\n0;1;4;0\n1;2;4;0\n2;3;4;0\n3;0;4;0\n0;1;5;0\n1;2;5;0\n2;3;5;0\n3;0;5;0\n",
    ),
    ("wrong.msh", "NDIMS=2\nPOINT=1\n0;0;0\nEDGE2=1\n0;1;0\n"),
];

struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        FILES.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
        std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_covol"), folder.path().join("jigsaw"))
            .unwrap();
        Self(folder)
    }

    fn start(&self, arguments: &[&str]) -> (i32, String) {
        let done = Command::new(self.0.path().join("jigsaw"))
            .args(arguments)
            .current_dir(&self.0)
            .output()
            .unwrap();
        (done.status.code().unwrap(), String::from_utf8(done.stderr).unwrap())
    }

    fn run(&self, keys: &str) -> (i32, String) {
        fs::write(
            self.0.path().join("job.jig"),
            format!("# a job\n  MESH_FILE=out.msh\n{}\n", keys.replace(", ", "\n")),
        )
        .unwrap();
        self.start(&["job.jig"])
    }

    fn mesh(&self, keys: &str) -> Mesh {
        assert_eq!(self.run(keys), (0, String::new()));
        Mesh::read(self.0.path().join("out.msh"), &Options::default()).unwrap()
    }
}

fn is_weighted(mesh: &Mesh) -> bool {
    reals(mesh, "weights").iter().any(|&weight| weight != 0.0)
}

fn assert_follows(mesh: &Mesh, spacing: impl Fn(&[f64]) -> f64 + Send + Sync + 'static) {
    let figure = figures(mesh, Some(&Spacing::from_fn(spacing)));
    assert_close(figure("hr_mean"), 1.0, 0.05);
    assert_eq!(figure("poorly_staggered"), 0.0);
}

#[test]
fn spacing_is_relative_or_absolute_and_weights_need_optm_dual() {
    let folder = Folder::new();
    let plain = folder.mesh("geom_file = box.msh");
    assert_follows(&plain, |_| 0.02 * 10.25);
    let weighted = folder.mesh("GEOM_FILE=box.msh, HFUN_FILE=h.msh, HFUN_SCAL=Absolute, HFUN_HMIN=.3, HFUN_HMAX=6d-1, OPTM_DUAL=true, NUMTHREAD=2");
    assert_follows(&weighted, |at| 0.3 + 0.3 * ((at[0] - 2.0) / 7.0).clamp(0.0, 1.0));
    assert!(!is_weighted(&plain) && is_weighted(&weighted));
    assert_follows(&folder.mesh("GEOM_FILE=ball.msh, HFUN_HMAX=0.06"), |_| 1.2);
    let absolute =
        "GEOM_FILE=ball.msh, HFUN_SCAL=absolute, HFUN_HMAX=inf, HFUN_HMIN=0, MESH_DIMS=2";
    assert_follows(&folder.mesh(&format!("{absolute}, HFUN_FILE=earth.msh")), |at| {
        1.5 + at[1] / 180.0
    });
    let southern = |at: &[f64]| {
        let ((sin, cos), (across, along)) =
            (at[1].to_radians().sin_cos(), at[0].to_radians().sin_cos());
        1.0 + (-sin).max(0.0) / (sin.abs() + cos * (across.abs() + along.abs()))
    };
    assert_follows(&folder.mesh(&format!("{absolute}, HFUN_FILE=octa.msh")), southern);
}

#[test]
fn features_fixed_points_and_starting_points_are_kept() {
    let folder = Folder::new();
    let tag_at = |mesh: &Mesh, point: [f64; 2]| {
        pairs(mesh, "points")
            .iter()
            .position(|&own| own == point)
            .map(|v| ints(mesh, "vertex_tags")[v])
    };
    let keys = "GEOM_FILE=box.msh, INIT_FILE=init.msh, HFUN_HMAX=0.07, GEOM_FEAT=TRUE, GEOM_ETA1=5";
    let mesh = folder.mesh(keys);
    assert_eq!(
        [[3.3, 3.3], [8.0, 2.0], [6.0, 8.5], [8.25, 5.25]].map(|point| tag_at(&mesh, point)),
        [Some(-4), Some(-9), Some(0), None]
    );
    assert_eq!(tag_at(&folder.mesh(&format!("{keys}, OPTM_ITER=0")), [8.25, 5.25]), Some(0));

    let globe = folder.mesh("GEOM_FILE=arcs.msh, HFUN_HMAX=0.05");
    assert_follows(&globe, |_| 1.0);
    let pinned = ints(&globe, "pinned_vertices")[0] as usize;
    assert_close(pairs(&globe, "lonlats")[pinned][1].to_radians(), -1.0, 1e-12);
    assert!(
        ints(&globe, "vertex_tags")[pinned] == -2
            && (13..=18).contains(&ints(&globe, "constraint_tags").len())
    );
}

#[test]
fn without_refinement_the_switches_say_what_may_change() {
    let folder = Folder::new();
    let start = folder.mesh("GEOM_FILE=box.msh, HFUN_HMAX=0.07, OPTM_ITER=0, MESH_FILE=out.msh");
    fs::copy(folder.0.path().join("out.msh"), folder.0.path().join("start.msh")).unwrap();
    let again = |keys: &str| {
        let (code, errors) =
            folder.run(&format!("GEOM_FILE=box.msh, INIT_FILE=start.msh, MESH_ITER=0, {keys}"));
        assert!(code == 0 && (errors.is_empty() || keys.contains("=false")), "{errors}");
        Mesh::read(folder.0.path().join("out.msh"), &Options::default()).unwrap()
    };
    let count = start.vertex_count();
    assert!(
        again("HFUN_HMAX=0.04").vertex_count() > 2 * count
            && again("HFUN_HMAX=0.04, OPTM_DIV_=false").vertex_count() <= count
    );
    assert!(
        again("HFUN_HMAX=0.1").vertex_count() < count
            && again("HFUN_HMAX=0.1, OPTM_ZIP_=false").vertex_count() >= count
    );
    assert_eq!(again("OPTM_ZIP_=false, OPTM_DIV_=false").vertex_count(), count);
    folder.run("GEOM_FILE=box.msh, INIT_FILE=start.msh, HFUN_HMAX=0.14");
    let from_dense = Mesh::read(folder.0.path().join("out.msh"), &Options::default()).unwrap();
    assert_close(from_dense.vertex_count() as f64 / count as f64, 1.0, 0.15);
    let dual = again("OPTM_TRIA=false, OPTM_DUAL=true");
    assert!(is_weighted(&dual) && reals(&dual, "points") == reals(&start, "points"));

    fs::write(folder.0.path().join("octa.msh"), format!("{}POWER=1;1\n5\n", FILES[7].1)).unwrap();
    let lifted = folder.mesh("GEOM_FILE=ball.msh, INIT_FILE=octa.msh, MESH_ITER=0, OPTM_ITER=0");
    assert_eq!((lifted.radius(), lifted.triangle_count()), (Some(10.0), 8));
}

#[test]
fn idle_keys_are_named_and_failures_have_jigsaws_codes() {
    let folder = Folder::new();
    let (code, errors) =
        folder.run("GEOM_FILE=ball.msh, HFUN_FILE=earth.msh, HFUN_HMAX=1.5, OPTM_QLIM=0.9, typo=1");
    assert!(code == 0 && errors.contains("no effect here: HFUN_HMAX, OPTM_QLIM, TYPO"), "{errors}");
    fs::write(folder.0.path().join("short.msh"), FILES[4].1.replace("4;1\n-1", "3;1")).unwrap();
    for (keys, expected, words) in [
        ("GEOM_FILE=absent.msh", 2, "absent.msh"),
        ("GEOM_FILE=box.msh, MESH_FILE=absent/out.msh", 3, "cannot write"),
        ("GEOM_FILE=cube.msh", 4, "3-D"),
        ("GEOM_FILE=ball.msh, MESH_DIMS=3", 4, "3-D"),
        ("GEOM_FILE=wrong.msh", 5, "point 1"),
        ("GEOM_FILE=box.msh, OPTM_DUAL=1", 6, "job.jig: line 4: OPTM_DUAL"),
        ("GEOM_FILE=box.msh, HFUN_HMAX=0,5", 6, "line 4"),
        ("GEOM_FILE=box.msh, HFUN_FILE=short.msh", 7, "3 VALUE rows"),
        ("GEOM_FILE=box.msh, MESH_FILE=out.nc", 9, "NetCDF"),
    ] {
        let (code, errors) = folder.run(keys);
        assert!(code == expected && errors.contains(words), "{keys}: {code} {errors}");
    }
    assert_eq!(
        [&["-h"][..], &["-v"], &[], &["absent.jig"]].map(|arguments| folder.start(arguments).0),
        [254, 254, 255, 2]
    );
}

#[test]
fn jigsaw_jobs_with_loose_lines_rings_and_slopes() {
    let folder = TempDir::new().unwrap();
    let job = |geom: &Path, length: f64| {
        let keys = format!(
            "GEOM_FILE={}\nMESH_FILE={}\nHFUN_SCAL=absolute\nHFUN_HMAX={length}\n",
            geom.display(),
            folder.path().join("out.msh").display()
        );
        heard(&[], |options| {
            Mesh::run_jigsaw(saved(&folder, "job.jig", keys), options)
                .map_err(|failure| failure.error)
        })
    };
    let (mesh, _) = job(&data("jigsaw/jigsaw-open-line/geom.msh"), 0.5);
    assert_close(figures(&mesh, None)("area"), 81.0, 1e-9);
    assert!((680..820).contains(&mesh.triangle_count()) && ints(&mesh, "line_tags") == [0]);
    let chord = "POINT=4\n0;0;0\n9;0;0\n9;9;0\n0;9;0\nEDGE2=5\n0;2;7\n0;1;0\n1;2;0\n2;3;0\n3;0;0\n";
    let (mesh, _) = job(&saved(&folder, "chord.msh", chord), 0.5);
    assert!((figures(&mesh, None)("area") - 81.0).abs() < 1e-9 && ints(&mesh, "line_tags") == [7]);
    assert!(job(&data("jigsaw/jigsaw-sphere-ring/geom.msh"), 900.0).1.contains("closed ring"));

    let grid = "MSHID=3;EUCLIDEAN-GRID\nCOORD=1;3\n0\n10\n30\nCOORD=2;2\n0\n10\nVALUE=6;1\n1\n1\n50\n50\n50\n50\nSLOPE=6.0;1.0\n.1\n.1\n.1\n.1\n.3\n.3\n";
    let (values, plain) = (saved(&folder, "h.msh", grid), options(&[]));
    Spacing::run_marche(
        saved(&folder, "h.jig", format!("HFUN_FILE={}\n", values.display())),
        &plain,
    )
    .unwrap();
    let written = Spacing::read(values, &plain).unwrap();
    assert_eq!([10.0, 30.0].map(|x| written.evaluate(&[x, 0.0]).unwrap()), [2.0, 6.0]);
}
