//! The arrays, and how each is computed.

use std::ops::Range;

use super::Rows::{Edges, Other, Triangles, Vertices};
use super::Source::{Indices, Ints, Measures, Reals};
use super::{Entry, POINT, Rows, Source};
use crate::geometry::{Point, Triangle};
use crate::mesh::{BoundaryList, MOST_VALUES, Mesh};
use crate::topology::{FaceId, HalfEdge, Id, VertexId, face_of, ids, sides};

const fn entry(
    name: &'static str,
    rows: Rows,
    columns: usize,
    source: Source,
    help: &'static str,
) -> Entry {
    Entry { name, rows, columns, source, help }
}

fn per_edge<T, const N: usize>(mesh: &Mesh, row: impl Fn(HalfEdge) -> [T; N]) -> Vec<T> {
    mesh.edges().half_edges.iter().flat_map(|&edge| row(edge)).collect()
}

fn per_face<T, const N: usize>(mesh: &Mesh, row: impl Fn(FaceId) -> [T; N]) -> Vec<T> {
    ids(0..mesh.triangle_count()).flat_map(row).collect()
}

fn of_edges<const N: usize>(
    mesh: &Mesh,
    rows: Range<usize>,
    row: impl Fn(HalfEdge) -> [f64; N],
) -> Vec<f64> {
    mesh.edges().half_edges[rows].iter().flat_map(|&edge| row(edge)).collect()
}

fn of_faces<const N: usize>(rows: Range<usize>, row: impl Fn(FaceId) -> [f64; N]) -> Vec<f64> {
    ids(rows).flat_map(row).collect()
}

fn of_triangles<const N: usize>(
    mesh: &Mesh,
    rows: Range<usize>,
    row: impl Fn(Triangle) -> [f64; N],
) -> Vec<f64> {
    of_faces(rows, |face| row(mesh.triangle(face)))
}

fn of_vertices(rows: Range<usize>, row: impl Fn(VertexId) -> f64) -> Vec<f64> {
    ids(rows).map(row).collect()
}

fn coordinates(mesh: &Mesh, points: impl IntoIterator<Item = Point>) -> Vec<f64> {
    points.into_iter().flat_map(|point| mesh.surface().coordinates(point)).collect()
}

fn vertices(mesh: &Mesh) -> impl Iterator<Item = VertexId> + use<> {
    mesh.sites().ids()
}

fn numbers<I: Id>(elements: impl IntoIterator<Item = I>) -> Vec<u32> {
    elements.into_iter().map(|element| element.index() as u32).collect()
}

/// Where each vertex's rows start in a list, given their number.
fn offsets(mesh: &Mesh, count: impl Fn(VertexId) -> usize) -> Vec<u32> {
    starts(vertices(mesh).map(count))
}

fn per_boundary_node<T, const N: usize>(
    mesh: &Mesh,
    row: impl Fn(&BoundaryList, usize) -> [T; N],
) -> Vec<T> {
    mesh.usual_boundaries()
        .iter()
        .flat_map(|list| (0..list.nodes.len()).flat_map(|k| row(list, k)))
        .collect()
}

fn starts(lengths: impl Iterator<Item = usize>) -> Vec<u32> {
    let mut offsets = vec![0];
    for length in lengths {
        offsets.push(offsets[offsets.len() - 1] + length as u32);
    }
    offsets
}

fn mean_edge_length(mesh: &Mesh, vertex: VertexId) -> f64 {
    let lengths = mesh.spokes(vertex).map(|edge| mesh.length(edge));
    let (sum, count) = lengths.fold((0.0, 0.0), |(sum, count), length| (sum + length, count + 1.0));
    ratio(sum, count)
}

/// Zero for a vertex in no triangle, which has nothing to divide by.
fn ratio(part: f64, whole: f64) -> f64 {
    if whole == 0.0 { 0.0 } else { part / whole }
}

fn relative_gamma_e(mesh: &Mesh, edge: HalfEdge) -> f64 {
    let [left, right] = mesh.half_dual_ratios(edge);
    0.5 * (left - right).abs()
}

fn cell_qd(mesh: &Mesh, vertex: VertexId) -> f64 {
    mesh.star(vertex).map(|edge| mesh.triangle(face_of(edge)).qd()).fold(1.0, f64::min)
}

#[rustfmt::skip]
pub(super) const TABLE: &[Entry] = &[
    entry("points", Vertices, POINT, Reals(|m| coordinates(m, m.sites().iter().map(|s| s.point))),
        "The sites"),
    entry("lonlats", Vertices, 2, Reals(|m| m.sites().iter().flat_map(|s| m.lonlat(s.point).coordinates()).collect()),
        "Their longitude and latitude in degrees, on a sphere or through a projection"),
    entry("weights", Vertices, 1, Reals(|m| m.sites().iter().map(|s| s.weight).collect()),
        "w in the power distance ‖x − p‖² − w"),
    entry("depths", Vertices, 1, Reals(|m| m.attributes.depths.to_vec()),
        "In metres, positive down, if the mesh has them"),
    entry("vertex_tags", Vertices, 1, Ints(|m| m.attributes.vertex_tags.to_vec()),
        "The caller's tags"),
    entry("input_vertices", Vertices, 1, Indices(|m| numbers(m.attributes.input_vertices.iter().copied())),
        "The vertex's index before the mesh was last optimised, refined or cut; none for a new vertex"),
    entry("cell_areas", Vertices, 1, Measures(|m, r| of_vertices(r, |v| m.cell_area(v))),
        "The area of the cell within the mesh: the sum of its kites"),
    entry("valence", Vertices, 1, Ints(|m| vertices(m).map(|v| m.spokes(v).count() as i32).collect()),
        "The number of edges; 0 for a vertex in no triangle"),
    entry("relative_power", Vertices, 1, Measures(|m, r| of_vertices(r, |v| ratio(m.site(v).weight, m.cell_area(v)))),
        "Weight over cell area"),
    entry("mean_edge_lengths", Vertices, 1, Measures(|m, r| of_vertices(r, |v| mean_edge_length(m, v))),
        "The mean length of its edges"),
    entry("cell_qd", Vertices, 1, Measures(|m, r| of_vertices(r, |v| cell_qd(m, v))),
        "The least `qd` of its triangles"),
    entry("gamma_f", Vertices, 1, Measures(|m, r| of_vertices(r, |v| m.cell_defect(v))),
        "γ_f: the distance from the site to its cell's centroid"),
    entry("relative_gamma_f", Vertices, 1, Measures(|m, r| of_vertices(r, |v| ratio(m.cell_defect(v), mean_edge_length(m, v)))),
        "γ_f over the mean length of its edges"),

    entry("triangles", Triangles, 3, Indices(|m| numbers(per_face(m, |f| m.topology().face(f).corners))),
        "The corners, counter-clockwise"),
    entry("triangle_tags", Triangles, 1, Ints(|m| per_face(m, |f| [m.topology().face(f).tag])),
        "The caller's tags"),
    entry("triangle_edges", Triangles, 3, Indices(|m| m.edges().of_face.concat()),
        "The edge from corner k to corner k + 1"),
    entry("triangle_neighbours", Triangles, 3,
        Indices(|m| numbers(per_face(m, |f| sides(f).map(|e| m.topology().twin(e).map_or(FaceId::NONE, face_of))))),
        "The triangle across that edge; none at the rim"),
    entry("dual_points", Triangles, POINT, Reals(|m| coordinates(m, per_face(m, |f| [m.dual_point(f)]))),
        "The dual vertex, or orthocentre"),
    entry("dual_lonlats", Triangles, 2, Measures(|m, r| of_faces(r, |f| m.lonlat(m.dual_point(f)).coordinates())),
        "Its longitude and latitude"),
    entry("triangle_areas", Triangles, 1, Measures(|m, r| of_faces(r, |f| [m.area(f)])),
        "The area"),
    entry("kite_areas", Triangles, 3, Measures(|m, r| of_faces(r, |f| m.kites(f))),
        "The signed area shared with the cell of corner k"),
    entry("qt", Triangles, 1, Measures(|m, r| of_triangles(m, r, |t| [t.qt()])),
        "Primal quality"),
    entry("qd", Triangles, 1, Measures(|m, r| of_triangles(m, r, |t| [t.qd()])),
        "Dual quality"),
    entry("qd_eq", Triangles, 1, Measures(|m, r| of_triangles(m, r, |t| [t.qd_eq()])),
        "Dual quality with defects over whole lengths"),
    entry("inside", Triangles, 1, Measures(|m, r| of_triangles(m, r, |t| [t.inside()])),
        "The dual vertex's least barycentric coordinate; not positive if poorly staggered"),
    entry("angle", Triangles, 3, Measures(|m, r| of_triangles(m, r, |t| t.angles())),
        "The angle at corner k, in degrees"),
    entry("relative_delta_f", Triangles, 1,
        Measures(|m, r| of_triangles(m, r, |t| [3.0 * t.face_defect().length() / t.squared.iter().map(|s| s.sqrt()).sum::<f64>()])),
        "δ_f over the mean length of its sides"),
    entry("delta_f", Triangles, 1, Measures(|m, r| of_triangles(m, r, |t| [t.face_defect().length()])),
        "δ_f: the distance from the dual vertex to the triangle's centroid"),

    entry("edges", Edges, 2, Indices(|m| numbers(per_edge(m, |e| m.topology().ends(e)))),
        "The first and second vertex. A rim edge has the mesh on its left"),
    entry("edge_triangles", Edges, 2,
        Indices(|m| numbers(per_edge(m, |e| [face_of(e), m.topology().twin(e).map_or(FaceId::NONE, face_of)]))),
        "The triangle on the left, and that on the right or none"),
    entry("edge_lengths", Edges, 1, Measures(|m, r| of_edges(m, r, |e| [m.length(e)])),
        "The primal length"),
    entry("dual_lengths", Edges, 1,
        Measures(|m, r| of_edges(m, r, |e| [m.half_dual_ratios(e).iter().sum::<f64>() * m.length(e)])),
        "The signed length of the dual edge, which at the rim ends at the crossing"),
    entry("crossing_points", Edges, POINT, Reals(|m| coordinates(m, per_edge(m, |e| [m.crossing(e)]))),
        "Where the dual edge, or its line, crosses the primal"),
    entry("edge_half_lengths", Edges, 2,
        Measures(|m, r| of_edges(m, r, |e| [0.5 + m.skew(e), 0.5 - m.skew(e)].map(|share| share * m.length(e)))),
        "The signed distance to the crossing from the first vertex, and from the second"),
    entry("dual_half_lengths", Edges, 2,
        Measures(|m, r| of_edges(m, r, |e| m.half_dual_ratios(e).map(|ratio| ratio * m.length(e)))),
        "The signed distance to the crossing from the left dual vertex, and from the right or 0"),
    entry("dual_ratio", Edges, 1, Measures(|m, r| of_edges(m, r, |e| [m.half_dual_ratios(e).iter().sum()])),
        "Dual length over primal length"),
    entry("skew", Edges, 1, Measures(|m, r| of_edges(m, r, |e| [m.skew(e).abs()])),
        "δ_e over the primal length"),
    entry("delta_e", Edges, 1, Measures(|m, r| of_edges(m, r, |e| [m.skew(e).abs() * m.length(e)])),
        "δ_e: the distance from the crossing to the primal edge's midpoint"),
    entry("gamma_e", Edges, 1,
        Measures(|m, r| of_edges(m, r, |e| [relative_gamma_e(m, e) * m.length(e)])),
        "γ_e: the distance from the crossing to the dual edge's midpoint"),
    entry("relative_delta_e", Edges, 1, Measures(|m, r| of_edges(m, r, |e| [m.skew(e).abs()])),
        "δ_e over the primal length, which is `skew` again"),
    entry("relative_gamma_e", Edges, 1, Measures(|m, r| of_edges(m, r, |e| [relative_gamma_e(m, e)])),
        "γ_e over the primal length"),

    entry("cell_offsets", Other, 1, Indices(|m| offsets(m, |v| m.cell(v).count())),
        "Where each vertex's rows start in `cell_points`, and then where the last ends"),
    entry("cell_points", Other, POINT, Reals(|m| coordinates(m, vertices(m).flat_map(|v| m.cell(v)))),
        "The corners of each cell in turn, counter-clockwise, closed along the rim"),
    entry("vertex_edge_offsets", Other, 1, Indices(|m| offsets(m, |v| m.spokes(v).count())),
        "The same for `vertex_edges`"),
    entry("vertex_edges", Other, 1,
        Indices(|m| vertices(m).flat_map(|v| m.spokes(v)).map(|e| m.edges().of(e)).collect()),
        "The edges at each vertex in turn, counter-clockwise, from rim to rim"),
    entry("constraints", Other, 2, Indices(|m| numbers(m.constraints().into_iter().flat_map(|c| c.0))),
        "The two vertices of each constraint edge"),
    entry("constraint_tags", Other, 1, Ints(|m| m.constraints().into_iter().map(|c| c.1).collect()),
        "Their tags"),
    entry("line_tags", Other, 1, Ints(|m| m.lines().into_iter().map(|line| line.tag).collect()),
        "The tag of each [chain of constraint edges](lines.md#chains-for-river-routing) off the rim"),
    entry("line_offsets", Other, 1, Indices(|m| starts(m.lines().into_iter().map(|line| line.vertices.len()))),
        "Where each chain's rows start in the next, and then where the last ends"),
    entry("line_vertices", Other, 1, Indices(|m| numbers(m.lines().into_iter().flat_map(|line| line.vertices))),
        "The vertices of each chain, in the direction in which its line was given"),
    entry("boundary_types", Other, 1, Ints(|m| m.usual_boundaries().iter().map(|b| if b.kind.is_open() { -1 } else { b.kind.number() }).collect()),
        "For each [boundary list](meshes.md#boundary-lists) in order, its ADCIRC type, or −1 if it is open"),
    entry("boundary_offsets", Other, 1, Indices(|m| starts(m.usual_boundaries().iter().map(|b| b.nodes.len()))),
        "Where each list's rows start in the next three, and then where the last ends"),
    entry("boundary_vertices", Other, 1, Indices(|m| numbers(per_boundary_node(m, |b, k| [b.nodes[k]]))),
        "The nodes of each list in turn"),
    entry("boundary_partners", Other, 1, Indices(|m| numbers(per_boundary_node(m, |b, k| [*b.partners.get(k).unwrap_or(&VertexId::NONE)]))),
        "The node across a weir, or none"),
    entry("boundary_values", Other, MOST_VALUES,
        Reals(|m| per_boundary_node::<_, MOST_VALUES>(m, |b, k| std::array::from_fn(|j| *b.values_at(k).get(j).unwrap_or(&0.0)))),
        "A barrier's crest height and coefficients, in fort.14's order, and then zeros"),
    entry("input_triangles", Other, 1, Indices(|m| numbers(m.input_triangles().iter().copied())),
        "If the mesh has been optimised, refined or cut: for each triangle, the earlier one with the same corners, or none"),
    entry("output_vertices", Other, 1, Indices(|m| numbers(m.output_vertices())),
        "The other way: for each earlier vertex, its index now, or none"),
    entry("output_triangles", Other, 1, Indices(|m| numbers(m.output_triangles())),
        "The same for each earlier triangle"),
    entry("pinned_vertices", Other, 1, Indices(|m| numbers(vertices(m).filter(|&v| m.attributes.pinned[v]))),
        "The vertices that the optimiser must keep in place"),
    entry("hidden_vertices", Other, 1, Indices(|m| numbers(m.attributes.hidden.iter().copied())),
        "Points that covol left out of the triangles: repeats, and those whose cell is empty"),
    entry("radius", Other, 1, Reals(|m| vec![m.radius().unwrap_or(0.0)]),
        "One row: the radius of the mesh's sphere, or 0 in a plane"),
    entry("periods", Other, 1, Reals(|m| m.periods().to_vec()),
        "Two rows: the periods along x and y, or 0 where the mesh does not repeat"),
    entry("change_kinds", Other, 1, Ints(|m| m.attributes.changes.iter().map(|c| c.kind as i32).collect()),
        "For a generated mesh, what cleaning did to the coast"),
    entry("change_points", Other, 2, Reals(|m| m.attributes.changes.iter().flat_map(|c| c.position).collect()),
        "Where, in the coordinates of the domain"),
];
