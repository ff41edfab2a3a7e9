//! Writes SUNTANS's files. A cell's centre is its dual vertex, which is how the weights reach the model.

use std::io::Write;
use std::path::Path;

use super::{Files, MARKERS};
use crate::context::Context;
use crate::error::{Result, bail, warning};
use crate::io::atomic::Draft;
use crate::mesh::{BoundaryKind, Mesh};
use crate::options::Settings;
use crate::topology::{HalfEdge, face_of, sides};

fn marker(mesh: &Mesh, edge: HalfEdge, open_tag: i32) -> i32 {
    let kind = match BoundaryKind::of_tag(mesh.edge_tag(edge), open_tag) {
        _ if mesh.topology().twin(edge).is_some() => return 0,
        BoundaryKind::Open(_) => BoundaryKind::Open(0),
        BoundaryKind::Land(10 | 11) => BoundaryKind::Land(10),
        kind if kind.is_forced() => BoundaryKind::Land(22),
        BoundaryKind::Land(_) => BoundaryKind::Land(0),
    };
    MARKERS.into_iter().find(|row| row.1 == kind).expect("each of those has a marker").0
}

pub(in crate::io) fn drafts(
    mesh: &Mesh,
    path: &Path,
    in_degrees: bool,
    settings: &Settings,
    context: &Context,
) -> Result<Vec<Draft>> {
    let Some(files) = Files::named(path) else {
        bail!(Argument, file: path, "{}: SUNTANS's grid is several files, so give a name that ends in points.dat; the others go beside it", path.display());
    };
    if in_degrees {
        bail!(Unsupported, file: path, "SUNTANS needs a plane, and not degrees; mesh with model=suntans, or set output_crs to a projection");
    }
    let (topology, depths) = (mesh.topology(), &mesh.attributes.depths);
    let beyond = |edge: HalfEdge| topology.twin(edge).map_or(-1, |twin| i64::from(face_of(twin).0));
    let points = Draft::new(&files.points, context, |out| {
        mesh.sites()
            .iter()
            .try_for_each(|site| writeln!(out, "{:?} {:?} 0", site.point.x, site.point.y))
    })?;
    let edges = Draft::new(&files.edges, context, |out| {
        topology.edges().try_for_each(|edge| {
            let ([from, to], marker) =
                (topology.ends(edge).map(|end| end.0), marker(mesh, edge, settings.open_tag));
            writeln!(out, "{from} {to} {marker} {} {}", face_of(edge).0, beyond(edge))
        })
    })?;
    let cells = Draft::new(&files.cells, context, |out| {
        topology.live_faces().try_for_each(|face| {
            let ([x, y], [a, b, c]) = (
                mesh.dual_point(face).coordinates(),
                topology.face(face).corners.map(|corner| corner.0),
            );
            let [p, q, r] = sides(face).map(beyond);
            writeln!(out, "{x:?} {y:?} {a} {b} {c} {p} {q} {r}")
        })
    })?;
    let mut drafts = vec![points, edges, cells];
    if !mesh.has_depths() {
        for file in files.depths.iter().filter(|file| file.exists()) {
            context.warn(warning!(StaleFile, file: file, "{} may belong to another grid, as this mesh has no depths", file.display()));
        }
        return Ok(drafts);
    }
    drafts.push(Draft::new(&files.depths[0], context, |out| {
        let mut rows = mesh.sites().iter().zip(depths);
        rows.try_for_each(|(site, depth)| {
            writeln!(out, "{:?} {:?} {depth:?}", site.point.x, site.point.y)
        })
    })?);
    drafts.push(Draft::new(&files.depths[1], context, |out| {
        topology.live_faces().try_for_each(|face| {
            let depth =
                topology.face(face).corners.map(|corner| depths[corner]).iter().sum::<f64>() / 3.0;
            let [x, y] = mesh.dual_point(face).coordinates();
            writeln!(out, "{x:?} {y:?} {depth:?}")
        })
    })?);
    Ok(drafts)
}
