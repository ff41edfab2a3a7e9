//! Random polygons, spacings and sequences of calls. Whatever happens, a mesh stays valid, and a
//! call that fails leaves it as it was.

use crate::common::{bits, options, seeded};
use covol::{Code, Domain, Grid, Mesh, Spacing};
use proptest::prelude::*;
use proptest::sample::select;

/// On a coarse lattice, so that points repeat and lines overlap, and then perhaps nudged off it.
fn points(count: std::ops::Range<usize>) -> impl Strategy<Value = Vec<[f64; 2]>> {
    let coordinate = || {
        (0..7, select(vec![0.0, 0.0, 1e-9, 0.13, -0.4]))
            .prop_map(|(at, nudge)| 2.0 * f64::from(at) + nudge)
    };
    prop::collection::vec([coordinate(), coordinate()], count)
}

fn spacing() -> impl Strategy<Value = Spacing> {
    prop::array::uniform4(0.3..4.0)
        .prop_map(|values| Spacing::from_grid(&[-1.0, 13.0], &[-1.0, 13.0], &values).unwrap())
}

fn settings() -> impl Strategy<Value = Vec<(&'static str, &'static str)>> {
    let all = vec![
        ("mode", "primal"),
        ("mode", "dual"),
        ("method", "ascent"),
        ("boundary", "fixed"),
        ("split", "no"),
        ("merge", "no"),
        ("gradient", "0.1"),
        ("corner_angle", "20"),
        ("cells", "closed"),
        ("threads", "2"),
        ("max_vertices", "90"),
        ("effort", "1"),
    ];
    prop::collection::vec(select(all), 0..3)
}

#[derive(Clone, Debug)]
enum Call {
    Generate([Vec<[f64; 2]>; 4], bool, Spacing),
    Triangulate(Vec<[f64; 2]>, Vec<f64>),
    Optimise(Option<Spacing>),
    Pin(Vec<i32>),
    Deepen,
    ThroughFile(&'static str),
    Partition(usize),
}

fn call() -> impl Strategy<Value = Call> {
    prop_oneof![
        4 => ([points(3..9), points(0..4), points(0..4), points(0..3)], any::<bool>(), spacing())
            .prop_map(|(parts, untangles, spacing)| Call::Generate(parts, untangles, spacing)),
        1 => (points(0..30), prop::collection::vec(-3.0..3.0, 30)).prop_map(|(points, weights)| Call::Triangulate(points, weights)),
        3 => prop::option::of(spacing()).prop_map(Call::Optimise),
        1 => prop::collection::vec(-1..40, 0..4).prop_map(Call::Pin),
        1 => Just(Call::Deepen),
        2 => select(vec!["a.msh", "a.nc", "a_net.nc", "fort.14", "hgrid.gr3"]).prop_map(Call::ThroughFile),
        1 => (0..9usize).prop_map(Call::Partition),
    ]
}

impl Call {
    /// What it may fail with, on such input.
    fn refusals(&self) -> &'static [Code] {
        use Code::*;
        match self {
            Self::Generate(..) => &[Domain, OutlineCrosses, NoSea, SpacingTooCoarse, TooLarge],
            Self::Triangulate(..) => &[Mesh],
            Self::Optimise(_) => &[TooLarge],
            Self::Pin(_) => &[NoSuchVertex],
            Self::Deepen => &[],
            Self::ThroughFile(_) => &[Unsupported, Mesh],
            Self::Partition(_) => &[Argument, Mesh],
        }
    }
}

fn make(call: Call, mesh: &mut Mesh, options: &covol::Options) -> covol::Result<()> {
    match call {
        Call::Generate([mut ring, island, line, fixed], untangles, spacing) => {
            if untangles {
                let turn = |point: &[f64; 2]| (point[1] - 6.1).atan2(point[0] - 6.1);
                ring.sort_by(|a, b| turn(a).total_cmp(&turn(b)));
            }
            let mut domain = Domain::new(options);
            domain.add_ring(&ring, None)?;
            // These fail if they have too few points, and must then add nothing.
            _ = domain.add_ring(&island, None);
            _ = domain.add_constraint(&line, 5);
            domain.add_fixed_points(&fixed)?;
            *mesh = Mesh::generate(&domain, Some(&spacing), options)?;
        }
        Call::Triangulate(points, weights) => {
            *mesh = Mesh::builder(&points).weights(&weights[..points.len()]).build(options)?
        }
        Call::Optimise(spacing) => mesh.optimise(spacing.as_ref(), options)?,
        Call::Pin(vertices) => mesh.set_pinned(&vertices)?,
        Call::Deepen => {
            mesh.set_depths(&Vec::from_iter((0..mesh.vertex_count()).map(|vertex| vertex as f64)))?
        }
        Call::ThroughFile(name) => {
            let folder = tempfile::tempdir().unwrap();
            mesh.write(folder.path().join(name), options)?;
            *mesh =
                Mesh::read(folder.path().join(name), options).expect("covol reads what it writes");
        }
        Call::Partition(parts) => {
            let grid = Grid::new(mesh, None, options)?;
            assert!(
                grid.part(&grid.partition(parts)?, 0, 2)?.size("nCellsSolve")?
                    >= grid.size("nCells")? / parts
            );
        }
    }
    Ok(())
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_sequence_of_calls_keeps_the_mesh_valid(calls in prop::collection::vec((call(), settings()), 1..6)) {
        let mut mesh = crate::common::Arrays::coast(12, 1).build();
        for (call, settings) in calls {
            let (before, refusals) = (bits(&mesh), call.refusals());
            if let Err(error) = make(call, &mut mesh, &options(&settings)) {
                prop_assert!(refusals.contains(&error.diagnostic().code) && bits(&mesh) == before, "{:?}", error);
            }
            mesh.check().unwrap();
            prop_assert!(mesh.reals("depths").iter().flat_map(|depths| &depths.values).all(|depth| depth.is_finite()));
            prop_assert_eq!(mesh.report(None).unwrap().figure("triangles").unwrap(), mesh.triangle_count() as f64);
        }
    }
}
