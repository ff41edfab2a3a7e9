//! A mesh as a model's file gives it, before it is checked.

use std::collections::BTreeSet;

use super::stowed;
use crate::context::Context;
use crate::crs::Axes;
use crate::error::{Result, bail, warning};
use crate::geometry::{Bounds, EARTH_RADIUS, Point, Projection, Sphere, Surface};
use crate::memory;
use crate::mesh::{AsRead, BoundaryList, Elements, Field, Mesh, MeshBuilder, Reference};
use crate::options::{Cells, Format, Settings};
use crate::topology::{Face, Id, VertexId};

/// Indices start at 1, as in all these formats. An empty list of values is one that the file lacks.
#[derive(Default)]
pub(crate) struct Contents {
    pub surface: Surface,
    pub projection: Option<Projection>,
    pub points: Vec<Point>,
    pub weights: Vec<f64>,
    pub depths: Vec<f64>,
    pub vertex_tags: Vec<i32>,
    pub pinned: Vec<i32>,
    pub triangles: Vec<[i32; 3]>,
    pub triangle_tags: Vec<i32>,
    pub constraints: Vec<[i32; 2]>,
    pub constraint_tags: Vec<i32>,
    pub history: String,
    pub boundaries: Option<Vec<BoundaryList>>,
    /// Whether the format lists open boundaries alone, so that the rest of the rim is land.
    pub lacks_land_lists: bool,
    pub fields: Vec<Field>,
    pub land: Vec<VertexId>,
    pub node_names: Vec<i32>,
    pub reference: Reference,
    /// The format and kind of the file's cells, if it holds cells and not triangles.
    pub cells: Option<(Format, Cells)>,
}

impl Contents {
    /// Takes the points as degrees if the option `coordinates`, or else the file, says that they are.
    pub fn interpret(
        &mut self,
        declares_degrees: Option<bool>,
        radius: Option<f64>,
        settings: &Settings,
        context: &Context,
    ) -> Result<()> {
        let is_off_earth = |point: &Point| !(point.x.abs() <= 720.0 && point.y.abs() <= 90.0);
        let stray = self.points.iter().position(is_off_earth);
        let in_degrees = Axes::stated(settings)?
            .map(|axes| axes.is_lonlat)
            .or(settings.is_lonlat())
            .or(declares_degrees)
            .or(Axes::wanted(settings)?.map(|axes| axes.is_lonlat));
        if in_degrees.is_none() && stray.is_none() {
            context.warn(warning!(CoordinatesAssumed, "the file does not say what its coordinates are, and they were taken as planar; if they are degrees, set coordinates to lonlat"
            ));
        }
        if in_degrees != Some(true) {
            return Ok(());
        }
        if let Some(stray) = stray {
            bail!(
                Format, at: self.points[stray],
                "node {} is at {}, which is no longitude and latitude; set coordinates to plane",
                stray + 1,
                self.points[stray]
            );
        }
        self.reference.longitude_centre = Some(Bounds::of(self.points.iter().copied()).centre().x);
        let sphere = Sphere::new(radius.or(settings.radius).unwrap_or(EARTH_RADIUS))?;
        match self.projection {
            Some(projection) => {
                self.points.iter_mut().for_each(|point| *point = projection.forward(*point))
            }
            None => {
                self.points.iter_mut().for_each(|point| *point = sphere.at(*point));
                self.surface = Surface::Sphere(sphere);
            }
        }
        Ok(())
    }

    /// The edges of the triangles that join two of these nodes, lower node first.
    pub fn edges_among(&self, nodes: impl IntoIterator<Item = i32>) -> BTreeSet<[i32; 2]> {
        let nodes = BTreeSet::from_iter(nodes);
        let sides = self.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        sides
            .filter(|ends| ends.iter().all(|end| nodes.contains(end)))
            .map(|[a, b]| [a.min(b), a.max(b)])
            .collect()
    }

    /// Takes a file's lists, and gives their edges the tags that stand for their kinds.
    pub fn set_boundaries(&mut self, lists: Vec<BoundaryList>, open_tag: i32) {
        let number = |node: &VertexId| node.0 as i32 + 1;
        let mut untagged = self.edges_among(
            lists.iter().flat_map(|list| list.nodes.iter().chain(&list.partners)).map(number),
        );
        self.constraints.iter().for_each(|&[a, b]| _ = untagged.remove(&[a.min(b), a.max(b)]));
        for (list, bank) in lists.iter().flat_map(|list| list.banks().map(move |bank| (list, bank)))
        {
            for [a, b] in bank.windows(2).map(|pair| [number(&pair[0]), number(&pair[1])]) {
                if untagged.remove(&[a.min(b), a.max(b)]) {
                    self.constraints.push([a, b]);
                    self.constraint_tags.push(list.kind.tag(open_tag));
                }
            }
        }
        self.boundaries = Some(lists);
    }

    /// For cells read as triangles: says so if the file's corners are not the dual vertices of its sites.
    pub fn check_corners(&self, corners: impl Iterator<Item = Point>, context: &Context) {
        let is_misplaced = |(triangle, corner): &(&[i32; 3], Point)| {
            let powers = triangle.map(|site| {
                let site = (site as usize).wrapping_sub(1);
                let offset = self
                    .points
                    .get(site)
                    .map_or(0.0, |point| self.surface.distance(*point, *corner));
                (offset * offset, self.weights.get(site).copied().unwrap_or(0.0))
            });
            let gap = |k: usize| ((powers[k].0 - powers[k].1) - (powers[0].0 - powers[0].1)).abs();
            gap(1).max(gap(2)) > 0.01 * powers.iter().map(|power| power.0).sum::<f64>()
        };
        let mut misplaced = self.triangles.iter().zip(corners).filter(is_misplaced);
        if let Some((_, first)) = misplaced.next() {
            context.warn(warning!(MeaningAssumed, at: first, "{} corner(s) of cells are not where the cells' centres put them, the first at {first}; they were recomputed",
                1 + misplaced.count()
            ));
        }
    }

    pub fn build(mut self, context: &Context) -> Result<Mesh> {
        memory::ensure(self.points.len(), 2 * size_of::<Point>(), "nodes")?;
        let coordinates: Vec<f64> = self.points.iter().flat_map(|point| point.xyz()).collect();
        let mut mesh = MeshBuilder {
            coordinates: &coordinates,
            is_solid: true,
            weights: Some(&self.weights[..]).filter(|weights| !weights.is_empty()),
            triangles: Some(&self.triangles),
            triangle_tags: Some(&self.triangle_tags[..]).filter(|tags| !tags.is_empty()),
            constraints: &self.constraints,
            constraint_tags: Some(&self.constraint_tags),
            base: 1,
            surface: self.surface,
        }
        .build_as_given(context)?;
        let changed = self.triangles.iter().zip(mesh.topology().faces.entries());
        let changed = changed.filter_map(|(given, (index, face))| {
            let given = given.map(|node| VertexId(node as u32 - 1));
            (!face.corners.iter().all(|corner| given.contains(corner))).then_some((index, given))
        });
        let changed = Vec::from_iter(changed.filter(|_| mesh.attributes.hidden.is_empty()));
        let corner = |face| mesh.point(mesh.topology().face(face).corners[0]);
        let flipped = changed.first().map(|&(face, _)| (changed.len(), corner(face)));
        mesh.note_unflipped(changed);
        mesh.attributes.projection = self.projection;
        if let Some((count, first)) = flipped {
            context.warn(warning!(EdgesFlipped, at: mesh.place(first), "edges were flipped to make the mesh regular, which changed {count} triangles; the first is at {}", mesh.place(first)));
        }
        let is_turned = |(given, face): &(&[i32; 3], &Face)| {
            let [a, b, c] = face.corners.map(|corner| corner.0 as i32 + 1);
            [[a, c, b], [c, b, a], [b, a, c]].contains(given)
        };
        let mut turned = self.triangles.iter().zip(&mesh.topology().faces).filter(is_turned);
        let clockwise =
            turned.next().map(|(_, face)| (1 + turned.count(), mesh.point(face.corners[0])));
        mesh.attributes.as_read =
            AsRead { cells: self.cells, flipped, clockwise, wrong_totals: None };
        // Weights that hide a vertex take triangles away, and the values on them would not fit.
        self.fields.retain(|field| {
            field.values.len() == mesh.count(field.elements) || {
                context.warn(warning!(NotRead, name: &field.name, "{} was left out, as the weights took triangles away",
                    field.name
                ));
                false
            }
        });
        let on_faces = self
            .fields
            .iter()
            .filter(|field| self.depths.is_empty() && field.elements == Elements::Triangles)
            .find_map(|field| Some((field, field.depth_factor?)));
        if let Some((field, factor)) = on_faces {
            self.depths =
                mesh.vertex_means(&field.values).into_iter().map(|level| factor * level).collect();
        }
        let missing = self.depths.iter().filter(|depth| !depth.is_finite()).count();
        if missing < self.depths.len() {
            if missing > 0 {
                context.warn(warning!(MissingValues, "{missing} missing depth(s) were taken as 0"));
                self.depths
                    .iter_mut()
                    .filter(|depth| !depth.is_finite())
                    .for_each(|depth| *depth = 0.0);
            }
            mesh.set_depths(&self.depths)?;
        }
        if !self.vertex_tags.is_empty() {
            mesh.set_vertex_tags(&self.vertex_tags)?;
        }
        mesh.set_pinned_from(&self.pinned, 1)?;
        stowed::check(self.boundaries.as_deref().unwrap_or_default(), mesh.vertex_count())?;
        self.land.retain(|&site| {
            site.index() < mesh.vertex_count()
                && mesh.topology().is_used(site)
                && !mesh.topology().is_on_rim(site)
        });
        if let Some(lists) = self.boundaries.as_mut().filter(|_| self.lacks_land_lists) {
            lists.extend(mesh.land_between(lists));
        }
        let own = &mut mesh.attributes;
        (own.history, own.boundaries, own.fields) = (self.history, self.boundaries, self.fields);
        (own.land, own.reference, own.node_names) = (self.land, self.reference, self.node_names);
        Ok(mesh)
    }
}

/// A file's names for its nodes, which may have gaps and come in any order.
pub(crate) struct NodeNames(Vec<(i32, i32)>);

impl NodeNames {
    /// From each node's name and line.
    pub fn new(names: &[(i32, usize)]) -> Result<Self> {
        let mut sorted: Vec<(i32, i32)> =
            names.iter().zip(1..).map(|(&(name, _), index)| (name, index)).collect();
        sorted.sort_unstable();
        if let Some(pair) = sorted.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let [first, second] = [0, 1].map(|k| names[pair[k].1 as usize - 1].1);
            bail!(
                Format,
                line: second, "node {} is listed again; it is first on line {first}",
                pair[0].0
            );
        }
        Ok(Self(sorted))
    }

    pub fn of_mesh(mesh: &Mesh) -> Result<Self> {
        Self::new(&Vec::from_iter(mesh.sites().ids().map(|vertex| (mesh.node_name(vertex), 0))))
    }

    /// Each node's name, or nothing if they count up from 1.
    pub fn unless_plain(&self) -> Vec<i32> {
        if self.0.iter().all(|(name, index)| name == index) {
            return Vec::new();
        }
        let mut names = vec![0; self.0.len()];
        self.0.iter().for_each(|&(name, index)| names[index as usize - 1] = name);
        names
    }

    /// The index, from 1, of the node that is named on a line.
    pub fn index(&self, name: i32, line: usize) -> Result<i32> {
        match self.0.get((name as usize).wrapping_sub(1)) {
            Some(&(found, index)) if found == name => Ok(index),
            _ => match self.0.binary_search_by_key(&name, |node| node.0) {
                Ok(found) => Ok(self.0[found].1),
                Err(_) => bail!(Format, line: line, "there is no node {name}"),
            },
        }
    }
}
