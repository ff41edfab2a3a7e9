//! VTK XML unstructured grids, of the triangles or of the cells, for ParaView.

use std::io::{self, Write};

use base64::prelude::BASE64_STANDARD;
use base64::write::EncoderWriter;

use crate::arrays;
use crate::geometry::Point;
use crate::mesh::Mesh;
use crate::options::Settings;
use crate::topology::{FaceId, Id, VertexId};

const TRIANGLE: u8 = 5;
const POLYGON: u8 = 7;
const VERTEX_REALS: [&str; 6] =
    ["weights", "depths", "relative_power", "mean_edge_lengths", "cell_areas", "cell_qd"];
const TRIANGLE_REALS: [&str; 4] = ["qt", "qd", "inside", "triangle_areas"];

/// One array in base 64, after its length in bytes.
fn array<const N: usize>(
    out: &mut impl Write,
    kind: &str,
    attributes: &str,
    values: impl ExactSizeIterator<Item = [u8; N]>,
) -> io::Result<()> {
    write!(out, r#"<DataArray type="{kind}" {attributes} format="binary">"#)?;
    {
        let mut encoder = io::BufWriter::new(EncoderWriter::new(&mut *out, &BASE64_STANDARD));
        encoder.write_all(&((N * values.len()) as u64).to_le_bytes())?;
        for value in values {
            encoder.write_all(&value)?;
        }
        encoder.into_inner()?.finish()?;
    }
    writeln!(out, "</DataArray>")
}

/// The mesh's arrays of these names, at the rows given.
fn fields<I: Id>(
    out: &mut impl Write,
    mesh: &Mesh,
    reals: &[&str],
    ints: &[&str],
    rows: &[I],
) -> io::Result<()> {
    for name in reals.iter().filter(|&&name| name != "depths" || mesh.has_depths()) {
        let values = arrays::reals(mesh, name).map_err(io::Error::other)?.values;
        array(
            out,
            "Float64",
            &format!(r#"Name="{name}""#),
            rows.iter().map(|&row| values[row.index()].to_le_bytes()),
        )?;
    }
    for name in ints {
        let values = arrays::ints(mesh, name, 0).map_err(io::Error::other)?.values;
        array(
            out,
            "Int32",
            &format!(r#"Name="{name}""#),
            rows.iter().map(|&row| values[row.index()].to_le_bytes()),
        )?;
    }
    Ok(())
}

/// Opens the file and writes its geometry. `ends` says where each cell's corners end.
fn geometry(
    out: &mut impl Write,
    provenance: &str,
    points: &[Point],
    corners: &[u32],
    ends: &[u32],
    kind: u8,
) -> io::Result<()> {
    writeln!(out, r#"<?xml version="1.0"?>"#)?;
    writeln!(out, "<!-- {} -->", provenance.replace("--", "-_"))?;
    writeln!(
        out,
        r#"<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">"#
    )?;
    writeln!(
        out,
        r#"<UnstructuredGrid><Piece NumberOfPoints="{}" NumberOfCells="{}"><Points>"#,
        points.len(),
        ends.len()
    )?;
    let coordinates = (0..3 * points.len()).map(|k| points[k / 3].xyz()[k % 3].to_le_bytes());
    array(out, "Float64", r#"NumberOfComponents="3""#, coordinates)?;
    writeln!(out, "</Points><Cells>")?;
    array(
        out,
        "Int32",
        r#"Name="connectivity""#,
        corners.iter().map(|corner| corner.to_le_bytes()),
    )?;
    array(out, "Int32", r#"Name="offsets""#, ends.iter().map(|end| end.to_le_bytes()))?;
    array(out, "UInt8", r#"Name="types""#, ends.iter().map(|_| [kind]))?;
    writeln!(out, "</Cells><CellData>")
}

const END: &str = "</Piece></UnstructuredGrid></VTKFile>";

pub(super) fn write_triangles(
    mesh: &Mesh,
    place: impl Fn(Point) -> Point,
    settings: &Settings,
    out: &mut impl Write,
) -> io::Result<()> {
    let mut points: Vec<Point> = mesh.sites().iter().map(|site| place(site.point)).collect();
    let mut corners: Vec<u32> =
        mesh.topology().faces.iter().flat_map(|face| face.corners.map(|corner| corner.0)).collect();
    // A triangle across a periodic seam gets its own images of the far corners.
    let mut owners = Vec::from_iter(mesh.sites().ids());
    for triangle in corners.chunks_mut(3) {
        let first = mesh.point(VertexId(triangle[0]));
        for corner in triangle {
            let image = mesh.surface().image(mesh.point(VertexId(*corner)), first);
            if image != mesh.point(VertexId(*corner)) {
                owners.push(VertexId(std::mem::replace(corner, points.len() as u32)));
                points.push(image);
            }
        }
    }
    let faces: Vec<FaceId> = mesh.topology().live_faces().collect();
    geometry(
        out,
        &mesh.provenance(settings),
        &points,
        &corners,
        &Vec::from_iter(faces.iter().map(|face| 3 * face.0 + 3)),
        TRIANGLE,
    )?;
    fields(out, mesh, &TRIANGLE_REALS, &["triangle_tags"], &faces)?;
    let flaws = faces.iter().map(|&face| [u8::from(mesh.triangle(face).is_poorly_staggered())]);
    array(out, "UInt8", r#"Name="poorly_staggered""#, flaws)?;
    writeln!(out, "</CellData><PointData>")?;
    fields(out, mesh, &VERTEX_REALS, &["valence", "vertex_tags"], &owners)?;
    writeln!(out, "</PointData>{END}")
}

/// A cell at a pinch becomes one polygon for each fan.
pub(super) fn write_cells(
    mesh: &Mesh,
    place: impl Fn(Point) -> Point,
    settings: &Settings,
    out: &mut impl Write,
) -> io::Result<()> {
    let fans = Vec::from_iter(mesh.sites().ids().flat_map(|vertex| mesh.fan_starts(vertex)));
    let (mut points, mut ends) = (Vec::new(), Vec::new());
    for &&fan in &fans {
        points.extend(mesh.fan_corners(fan).map(&place));
        ends.push(points.len() as u32);
    }
    geometry(
        out,
        &mesh.provenance(settings),
        &points,
        &Vec::from_iter(0..points.len() as u32),
        &ends,
        POLYGON,
    )?;
    let owners: Vec<VertexId> = fans.iter().map(|&&edge| mesh.topology().origin(edge)).collect();
    fields(out, mesh, &VERTEX_REALS, &["valence", "vertex_tags"], &owners)?;
    array(out, "Int32", r#"Name="vertex""#, owners.iter().map(|owner| owner.0.to_le_bytes()))?;
    writeln!(out, "</CellData>{END}")
}
