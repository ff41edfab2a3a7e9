//! Shapes and checks that the tests share.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use covol::{Code, Diagnostic, Domain, Mesh, Options, Spacing};
use proptest::test_runner::{Config, RngSeed};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};
use tempfile::TempDir;

/// The same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2018), failure_persistence: None, ..Config::default() }
}

/// Uniform numbers in [0, 1).
pub fn uniform(seed: u64) -> impl FnMut() -> f64 {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    move || (random.next_u64() >> 11) as f64 / (1u64 << 53) as f64
}

pub fn options(settings: &[(&str, &str)]) -> Options {
    let mut options = Options::default();
    for (name, value) in settings {
        options.set(name, value).unwrap();
    }
    options
}

/// Makes `options` collect its warnings.
pub fn listen(options: &mut Options) -> impl Fn() -> String + use<> {
    let heard = Arc::new(Mutex::new(String::new()));
    let writer = Arc::clone(&heard);
    options.set_warning(move |warning| *writer.lock().unwrap() += warning);
    move || heard.lock().unwrap().clone()
}

/// The arrays of a mesh, before they become one.
#[derive(Clone, Debug, Default)]
pub struct Arrays {
    pub points: Vec<[f64; 2]>,
    pub triangles: Vec<[i32; 3]>,
}

impl Arrays {
    /// Unit squares cut in two, where `is_sea` says so. Point (i, j) has index `j * (columns + 1) + i`.
    pub fn squares(columns: i32, rows: i32, is_sea: impl Fn(i32, i32) -> bool) -> Self {
        let all = |columns, rows| (0..rows).flat_map(move |j| (0..columns).map(move |i| (i, j)));
        let triangles = all(columns, rows).filter(|&(i, j)| is_sea(i, j)).flat_map(|(i, j)| {
            let (low, high) = (j * (columns + 1) + i, (j + 1) * (columns + 1) + i);
            [[low, low + 1, high + 1], [low, high + 1, high]]
        });
        Self {
            points: all(columns + 1, rows + 1).map(|(i, j)| [f64::from(i), f64::from(j)]).collect(),
            triangles: triangles.collect(),
        }
    }

    /// Moves each point by up to `reach` each way. Below a quarter, no triangle turns over.
    pub fn jittered(mut self, reach: f64, seed: u64) -> Self {
        let mut random = uniform(seed);
        self.points.iter_mut().flatten().for_each(|x| *x += reach * (2.0 * random() - 1.0));
        self
    }

    /// A ragged sea with an island, a pinch and a separate piece.
    pub fn coast(size: i32, seed: u64) -> Self {
        let is_sea = |i: i32, j: i32| {
            let (x, y) = (
                f64::from(2 * i + 1) / f64::from(size) - 1.0,
                f64::from(2 * j + 1) / f64::from(size) - 1.0,
            );
            let in_corner = (i < 2 && j < 2) || ((2..4).contains(&i) && (2..4).contains(&j));
            in_corner
                || (x.hypot(y) < 0.9 + 0.08 * (5.0 * y.atan2(x)).sin() && (x - 0.2).hypot(y) > 0.2)
        };
        Self::squares(size, size, is_sea).jittered(0.2, seed)
    }

    pub fn build(&self) -> Mesh {
        Mesh::builder(&self.points).triangles(&self.triangles).build(&Options::default()).unwrap()
    }
}

pub fn reals(mesh: &Mesh, name: &str) -> Vec<f64> {
    mesh.reals(name).unwrap().values
}

pub fn ints(mesh: &Mesh, name: &str) -> Vec<i32> {
    mesh.ints(name).unwrap().values
}

pub fn pairs(mesh: &Mesh, name: &str) -> Vec<[f64; 2]> {
    reals(mesh, name).as_chunks().0.to_vec()
}

pub fn indices<const N: usize>(mesh: &Mesh, name: &str) -> Vec<[usize; N]> {
    ints(mesh, name).as_chunks().0.iter().map(|row| row.map(|index| index as usize)).collect()
}

/// Looks figures up in one report.
pub fn figures(mesh: &Mesh, spacing: Option<&Spacing>) -> impl Fn(&str) -> f64 + use<> {
    let report = mesh.report(spacing).unwrap();
    move |name| report.figure(name).unwrap()
}

/// Everything that defines a mesh, bit for bit.
pub fn bits(mesh: &Mesh) -> (Vec<u64>, Vec<i32>) {
    let numbers = ["points", "weights"].iter().flat_map(|name| reals(mesh, name)).map(f64::to_bits);
    let names = ["triangles", "triangle_tags", "constraints", "constraint_tags", "pinned_vertices"];
    (numbers.collect(), names.iter().flat_map(|name| ints(mesh, name)).collect())
}

pub type Segment = [[f64; 2]; 2];

pub fn rim(mesh: &Mesh) -> Vec<Segment> {
    let (points, sides) = (pairs(mesh, "points"), ints(mesh, "edge_triangles"));
    let edges = indices::<2>(mesh, "edges").into_iter().zip(sides.chunks(2));
    edges.filter(|(_, sides)| sides[1] < 0).map(|(ends, _)| ends.map(|v| points[v])).collect()
}

pub fn constraints(mesh: &Mesh) -> Vec<Segment> {
    let points = pairs(mesh, "points");
    indices::<2>(mesh, "constraints").into_iter().map(|ends| ends.map(|v| points[v])).collect()
}

pub fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

pub fn gap(point: [f64; 2], segments: &[Segment]) -> f64 {
    let to_segment = |&[a, b]: &Segment| {
        let along = (point[0] - a[0]) * (b[0] - a[0]) + (point[1] - a[1]) * (b[1] - a[1]);
        let t = (along / distance(a, b).powi(2)).clamp(0.0, 1.0);
        distance(point, [a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])])
    };
    segments.iter().map(to_segment).fold(f64::INFINITY, f64::min)
}

/// The furthest that an end of one set of segments lies from the other set.
pub fn widest_gap(from: &[Segment], to: &[Segment]) -> f64 {
    from.iter().flatten().map(|&point| gap(point, to)).fold(0.0, f64::max)
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "found {found}, expected {expected}");
}

#[track_caller]
pub fn assert_refused<T>(result: covol::Result<T>, kind: covol::ErrorKind, words: &[&str]) {
    let error = result.err().expect("the call should fail");
    assert_eq!(error.kind(), kind, "{error}");
    for word in words {
        assert!(error.to_string().contains(word), "{word:?} is not in: {error}");
    }
}

pub fn data(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(name)
}

pub fn saved(folder: &TempDir, name: &str, text: impl ToString) -> PathBuf {
    std::fs::write(folder.path().join(name), text.to_string()).unwrap();
    folder.path().join(name)
}

/// The result and the warnings of a call with these options.
pub fn heard<T>(
    settings: &[(&str, &str)],
    call: impl FnOnce(&Options) -> covol::Result<T>,
) -> (T, String) {
    let mut options = options(settings);
    let warnings = listen(&mut options);
    (call(&options).unwrap(), warnings())
}

pub fn rectangle([west, east, south, north]: [f64; 4]) -> [[f64; 2]; 5] {
    [[west, south], [east, south], [east, north], [west, north], [west, south]]
}

pub fn constant(length: f64) -> Spacing {
    Spacing::constant(length).unwrap()
}

pub fn generated_aloud(domain: &Domain, length: f64, settings: &[(&str, &str)]) -> (Mesh, String) {
    heard(settings, |options| Mesh::generate(domain, Some(&constant(length)), options))
}

pub fn optimised_aloud(
    input: &Mesh,
    length: Option<f64>,
    settings: &[(&str, &str)],
) -> (Mesh, String) {
    let (mut mesh, spacing) = (input.clone(), length.map(constant));
    let ((), warnings) = heard(settings, |options| mesh.optimise(spacing.as_ref(), options));
    (mesh, warnings)
}

pub fn hexagons() -> Mesh {
    generated_aloud(&Domain::periodic([250.0, 160.0], [true; 2]).unwrap(), 10.0, &[]).0
}

pub fn wavy_bay() -> Domain {
    let coast = (0..400).map(|k| {
        let angle = f64::from(k) * std::f64::consts::TAU / 400.0;
        let radius = 10.0 + (7.0 * angle).sin() + 0.3 * (31.0 * angle).sin();
        [radius * angle.cos(), radius * angle.sin()]
    });
    let mut domain = Domain::new(&Options::default());
    domain.add_ring(&Vec::from_iter(coast), None).unwrap();
    domain
}

/// The result of a call with these options, and its warnings' codes and places.
pub fn diagnosed<T>(
    settings: &[(&str, &str)],
    call: impl FnOnce(&Options) -> covol::Result<T>,
) -> (T, Vec<Diagnostic>) {
    let (mut options, warnings) = (options(settings), Arc::new(Mutex::new(Vec::new())));
    let writer = Arc::clone(&warnings);
    options.set_warning_handler(move |warning| writer.lock().unwrap().push(warning.clone()));
    let result = call(&options).unwrap();
    (result, warnings.lock().unwrap().clone())
}

pub fn codes(warnings: &[Diagnostic]) -> Vec<Code> {
    warnings.iter().map(|warning| warning.code).collect()
}

/// Where the first warning with a code is.
#[track_caller]
pub fn position(warnings: &[Diagnostic], code: Code) -> [f64; 2] {
    let found = warnings.iter().find(|warning| warning.code == code);
    found.and_then(|warning| warning.place.position).unwrap_or_else(|| panic!("{warnings:?}"))
}

#[track_caller]
pub fn failure<T>(result: covol::Result<T>) -> Diagnostic {
    result.err().expect("the call should fail").diagnostic().clone()
}

pub fn planar_domain(rings: &[impl AsRef<[[f64; 2]]>]) -> Domain {
    let mut domain = Domain::new(&Options::default());
    rings.iter().for_each(|ring| domain.add_ring(ring.as_ref(), None).unwrap());
    domain
}

/// The number of closed lines that make up a rim without pinches.
pub fn rim_count(mesh: &Mesh) -> usize {
    let mut sides = rim(mesh);
    let mut count = 0;
    while let Some([_, mut end]) = sides.pop() {
        while let Some(next) = sides.iter().position(|side| side.contains(&end)) {
            let [a, b] = sides.swap_remove(next);
            end = if a == end { b } else { a };
        }
        count += 1;
    }
    count
}

pub fn primal_mesh(domain: &Domain, length: f64) -> Mesh {
    Mesh::generate(
        domain,
        Some(&Spacing::constant(length).unwrap()),
        &options(&[("mode", "primal")]),
    )
    .unwrap()
}

/// The text of a fort.14 file of 30 by 16 uneven squares, some of whose edges are not regular. The west is open,
/// and a weir runs east from (10, 8) for ten squares. The depth is 20 less half of x, and then `lower`.
pub fn weir_basin(lower: f64) -> String {
    let Arrays { points, triangles } =
        Arrays::squares(30, 16, |i, j| j != 8 || !(10..20).contains(&i)).jittered(0.15, 4);
    let node = |i: i32, j: i32| j * 31 + i + 1;
    let mut text = format!("basin\n{} {}\n", triangles.len(), points.len());
    for (number, [x, y]) in (1..).zip(points) {
        text += &format!("{number} {x:?} {y:?} {:?}\n", 20.0 - 0.5 * x + lower);
    }
    for (number, [a, b, c]) in (1..).zip(triangles) {
        text += &format!("{number} 3 {} {} {}\n", a + 1, b + 1, c + 1);
    }
    text += "1\n17\n17 0\n";
    (0..=16).rev().for_each(|j| text += &format!("{}\n", node(0, j)));
    text += "2\n99\n77 0\n";
    let shore = (0..30).map(|i| node(i, 0)).chain((0..16).map(|j| node(30, j)));
    shore.chain((0..=30).rev().map(|i| node(i, 16))).for_each(|node| text += &format!("{node}\n"));
    text += "11 24\n";
    (10..=20).for_each(|i| text += &format!("{} {} {}.5 1.0 1.0\n", node(i, 8), node(i, 9), i));
    text
}

/// A node's place, its partner's, and its first value.
pub type BoundaryRow = ([f64; 2], Option<[f64; 2]>, f64);

/// Each boundary list's type and rows.
pub fn boundary_rows(mesh: &Mesh) -> Vec<(i32, Vec<BoundaryRow>)> {
    let (points, values) = (pairs(mesh, "points"), reals(mesh, "boundary_values"));
    let [nodes, partners] = ["boundary_vertices", "boundary_partners"].map(|name| ints(mesh, name));
    let row = |k: usize| {
        (points[nodes[k] as usize], points.get(partners[k] as usize).copied(), values[6 * k])
    };
    let offsets = ints(mesh, "boundary_offsets");
    let rows =
        offsets.windows(2).map(|ends| (ends[0] as usize..ends[1] as usize).map(row).collect());
    ints(mesh, "boundary_types").into_iter().zip(rows).collect()
}
