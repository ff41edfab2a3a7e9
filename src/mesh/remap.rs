//! Works out how a field goes from one mesh to another.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::locate::{Locator, Placement};
use super::transfer::{Accounts, Term, Transfer, Weights};
use super::{Elements, Mesh};
use crate::context::Context;
use crate::crs::Transform;
use crate::error::{Result, bail, warning};
use crate::geometry::{Bounds, Point, PointIndex};
use crate::options::{Keep, RemapMethod};
use crate::topology::{FaceId, Id, NONE, PerFace, VertexId, face_of, ids};

/// A cell overlaps about so many of a like mesh's.
const USUAL_TERMS: usize = 4;

/// The elements of a mesh that have values, in the order of those. A grid lacks some.
pub(crate) struct Holders {
    /// The element of each value, and the value of each element or `NONE`.
    pub elements: Vec<u32>,
    pub rows: Vec<u32>,
}

impl Holders {
    pub fn all(count: usize) -> Self {
        Self { elements: (0..count as u32).collect(), rows: (0..count as u32).collect() }
    }
}

/// Two meshes of the same sea.
pub(crate) struct Remapping<'a> {
    pub from: &'a Mesh,
    pub to: &'a Mesh,
    pub context: &'a Context,
    /// From the new mesh's coordinate system to the old one's, if they differ.
    way: Option<Transform>,
    /// For each new triangle, the old one with the very same sites, or `NONE`.
    pub kept: PerFace<FaceId>,
    locator: OnceLock<Locator>,
    /// Whether `to` was made from `from`, so that its `input_vertices` are that mesh's.
    is_descendant: bool,
}

/// A triangle's sites, whichever corner is first.
fn sites_key(mesh: &Mesh, face: FaceId) -> [([u64; 3], u64); 3] {
    let sites = mesh.topology().face(face).corners.map(|corner| mesh.site(corner));
    let mut keys = sites.map(|site| (site.point.key(), (site.weight + 0.0).to_bits()));
    keys.sort_unstable();
    keys
}

fn same_triangles(from: &Mesh, to: &Mesh, context: &Context) -> Result<PerFace<FaceId>> {
    let (pace, count) = (&context.pace("remap"), from.triangle_count());
    let digest = |mesh, face| {
        std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, sites_key(mesh, face))
    };
    let is_same = |old, new| sites_key(from, old) == sites_key(to, new);
    // A change to one place leaves most triangles under their numbers.
    let in_place = PerFace::paced(pace, to.triangle_count(), |face: FaceId| {
        face.index() < count && is_same(face, face)
    })?;
    let others = ids::<FaceId>(0..count).filter(|face| in_place.get(face.index()) != Some(&true));
    let others = FxHashMap::from_iter(pace.over(others).map(|face| (digest(from, face), face)));
    PerFace::paced(pace, to.triangle_count(), |face| match in_place[face] {
        true => face,
        false => {
            let alike = others.get(&digest(to, face)).copied();
            alike.filter(|&old| is_same(old, face)).unwrap_or(FaceId::NONE)
        }
    })
}

impl<'a> Remapping<'a> {
    pub fn new(
        from: &'a Mesh,
        to: &'a Mesh,
        is_descendant: bool,
        context: &'a Context,
    ) -> Result<Self> {
        let (own, others) = (to.axes(), from.axes());
        let are_known = own.is_known() && others.is_known();
        if from.radius().is_some() != to.radius().is_some() && !are_known {
            bail!(
                Argument,
                "only one of the two meshes has longitude and latitude; read both with the same option coordinates, or name the other's system with crs"
            );
        }
        let count = from.vertex_count() + to.vertex_count() + to.triangle_count();
        context.ensure_room(count, Locator::VERTEX_BYTES, "vertices")?;
        let way = match are_known && own != others {
            true => own.way_to(&others, Bounds::of_region(to.region()), "the new mesh", context)?,
            false => None,
        };
        if let Some(way) = &way {
            let check = |vertex: usize| way.checked(to.place(to.sites().0[vertex].point)).map(drop);
            context.pace("remap").try_collect(to.vertex_count(), (), check)?;
        }
        let locator = OnceLock::new();
        let mut remapping =
            Self { from, to, context, way, kept: PerFace::default(), locator, is_descendant };
        remapping.kept = match remapping.has_one_surface() {
            true => same_triangles(from, to, context)?,
            false => PerFace::filled(FaceId::NONE, to.triangle_count()),
        };
        Ok(remapping)
    }

    /// The same with another context.
    pub fn in_context<'b>(self, context: &'b Context) -> Remapping<'b>
    where
        'a: 'b,
    {
        Remapping { context, ..self }
    }

    fn has_one_surface(&self) -> bool {
        let are_alike = self.from.surface() == self.to.surface()
            && self.from.attributes.projection == self.to.attributes.projection;
        self.way.is_none() && (are_alike || !(self.from.is_lonlat() && self.to.is_lonlat()))
    }

    /// A point of the new mesh's surface, on the old mesh's.
    pub fn point(&self, point: Point) -> Point {
        if self.has_one_surface() {
            return point;
        }
        let place = self.to.place(point);
        self.from.point_at(self.way.as_ref().map_or(place, |way| way.apply(place)))
    }

    /// Only the changed places are ever sought.
    fn locator(&self) -> &Locator {
        self.locator.get_or_init(|| {
            let (topology, mut is_kept) =
                (self.from.topology(), PerFace::filled(false, self.from.triangle_count()));
            self.kept
                .iter()
                .filter(|&&old| old != FaceId::NONE)
                .for_each(|&old| is_kept[old] = true);
            self.from.locator_among(|vertex| !is_kept[face_of(topology.anchors[vertex])])
        })
    }

    /// Where a point of the new mesh's surface lies in the old mesh. `hint` is a new vertex near it.
    pub fn placement(&self, point: Point, hint: VertexId) -> Placement {
        let anchor = self.to.topology().anchors[hint];
        let kept = self.kept.get(face_of(anchor).index()).filter(|&&old| old != FaceId::NONE);
        let hint = (self.origin(hint).filter(|&old| self.from.topology().is_used(old)))
            .or(kept.map(|&old| self.from.topology().face(old).corners[0]));
        self.from.placement(self.locator(), self.point(point), hint)
    }

    /// The old vertex that a vertex of the new mesh was.
    fn origin(&self, vertex: VertexId) -> Option<VertexId> {
        Some(self.to.attributes.input_vertices[vertex])
            .filter(|&old| self.is_descendant && old != VertexId::NONE)
    }

    /// The same for an element. The two banks of a slit are at one place, so a vertex on the rim is
    /// sought from just inside its own triangle.
    fn placement_of(&self, elements: Elements, index: usize) -> Placement {
        const INWARD: f64 = 1e-7;
        let (to, topology, vertex) = (self.to, self.to.topology(), VertexId::new(index));
        let point = to.middle_of(elements, index);
        if elements == Elements::Triangles {
            return self.placement(point, topology.faces.0[index].corners[0]);
        }
        if topology.is_used(vertex) && topology.is_on_rim(vertex) {
            let inward = to.centroid(face_of(topology.anchors[vertex]));
            let inside = self.placement(to.surface().between(point, inward, INWARD), vertex);
            if inside.is_inside {
                return self.from.walk(inside.face, self.point(point));
            }
        }
        self.placement(point, vertex)
    }

    /// The old vertex that is the same site in one of a vertex's triangles, if that is kept.
    pub fn same_vertex(&self, vertex: VertexId, face: FaceId) -> Option<VertexId> {
        let old = self.from.topology().faces.get(self.kept[face].index())?;
        old.corners.into_iter().find(|&old| self.from.point(old) == self.to.point(vertex))
    }

    /// The old element with the very same shape.
    fn same_element(&self, elements: Elements, index: usize) -> Option<u32> {
        if elements == Elements::Triangles {
            return Some(self.kept.0[index].0).filter(|&old| old != NONE);
        }
        let (vertex, mut count) = (VertexId::new(index), 0);
        let mut faces = self.to.star(vertex).map(face_of).inspect(|_| count += 1);
        let old = self.same_vertex(vertex, faces.next()?)?;
        let are_kept = faces.all(|face| self.kept[face] != FaceId::NONE);
        (are_kept && self.from.star(old).count() == count).then_some(old.0)
    }

    /// The old elements from which a changed one takes its value, with weights of any scale.
    fn sources(
        &self,
        elements: Elements,
        index: usize,
        method: RemapMethod,
        terms: &mut Vec<Term>,
    ) {
        let (from, middle) = (self.from, self.to.middle_of(elements, index));
        let interpolates = elements == Elements::Vertices && method != RemapMethod::Conservative;
        let origin = interpolates.then(|| self.origin(VertexId::new(index))).flatten();
        if let Some(old) = origin.filter(|&old| from.point(old) == middle) {
            return terms.push((old.0, 1.0));
        }
        let (placement, middle) = (self.placement_of(elements, index), self.point(middle));
        let nearest = || match elements {
            Elements::Vertices => from.cell_at(placement, middle).0,
            Elements::Triangles => placement.face.0,
        };
        let corners =
            from.topology().face(placement.face).corners.into_iter().zip(placement.weights);
        match (method, elements) {
            (RemapMethod::Linear, Elements::Vertices) => {
                terms.extend(corners.map(|(v, w)| (v.0, w)))
            }
            (RemapMethod::Linear, Elements::Triangles) => {
                for (corner, share) in corners {
                    let areas = || from.star(corner).map(face_of).map(|f| (f.0, from.area(f)));
                    let scale = share / areas().map(|term| term.1).sum::<f64>();
                    terms.extend(areas().map(|(face, area)| (face, scale * area)));
                }
            }
            (RemapMethod::Nearest, _) => {}
            (RemapMethod::Conservative, _) => {
                let outline = self.to.corners_of(elements, index).map(|corner| self.point(corner));
                from.overlaps(elements, (middle, outline), nearest(), terms);
            }
        }
        if terms.is_empty() {
            terms.push((nearest(), 1.0));
        }
    }

    /// For values on all the elements of a kind. Unless `keep` says, only the conservative method keeps the sum.
    pub fn transfer(
        &self,
        elements: Elements,
        method: RemapMethod,
        keep: Option<Keep>,
    ) -> Result<Transfer> {
        let holders = [self.from, self.to].map(|mesh| Holders::all(mesh.count(elements)));
        self.transfer_between(elements, &holders, method, keep)
    }

    /// For values on some of the old elements, and some of the new.
    pub fn transfer_between(
        &self,
        elements: Elements,
        holders @ [old, new]: &[Holders; 2],
        method: RemapMethod,
        keep: Option<Keep>,
    ) -> Result<Transfer> {
        let (count, pace) = (new.elements.len(), &self.context.pace("remap"));
        self.context.ensure_room(count, 2 * USUAL_TERMS * size_of::<Term>(), "weights")?;
        let kept = pace.collect(count, |row| {
            let same = self.same_element(elements, new.elements[row] as usize);
            same.map_or(NONE, |element| old.rows[element as usize])
        })?;
        let all_old = OnceLock::new();
        let nearest = |index: usize| {
            let middles =
                old.elements.iter().map(|&old| self.from.middle_of(elements, old as usize));
            let all = all_old.get_or_init(|| PointIndex::new(self.from.surface(), middles));
            all.nearest(self.point(self.to.middle_of(elements, index))).unwrap_or(0) as u32
        };
        let weights = Weights::new(count, pace, |row, terms| {
            let index = new.elements[row] as usize;
            if kept[row] != NONE {
                return terms.push((kept[row], 1.0));
            }
            self.sources(elements, index, method, terms);
            terms.iter_mut().for_each(|term| term.0 = old.rows[term.0 as usize]);
            terms.retain(|&(source, weight)| source != NONE && weight > 0.0);
            merge(terms);
            if terms.is_empty() {
                terms.push((nearest(index), 1.0));
            }
            let sum: f64 = terms.iter().map(|term| term.1).sum();
            terms.iter_mut().for_each(|term| term.1 /= sum);
        })?;
        let source_count = old.elements.len();
        let mut transfer = Transfer { weights, source_count, kept, accounts: Accounts::default() };
        if keep.map_or(method == RemapMethod::Conservative, |keep| keep == Keep::Sum) {
            transfer.accounts = self.accounts(&transfer, elements, holders, keep.is_some())?;
        }
        Ok(transfer)
    }

    /// Says so if the new mesh reaches well beyond the old, where values can only be guessed.
    pub fn warn_of_overhang(&self) -> Result<()> {
        let is_outside = |&face: &FaceId| {
            let corners = self.to.topology().face(face).corners;
            let mut points =
                [self.to.centroid(face)].into_iter().chain(corners.map(|v| self.to.point(v)));
            self.kept[face] == FaceId::NONE
                && points.all(|point| !self.placement(point, corners[0]).is_inside)
        };
        let of_block = |block| Vec::from_iter(ids(block).filter(is_outside));
        let pace = self.context.pace_from("remap", 1.0);
        let outside = pace.blocks(self.to.triangle_count(), of_block)?.concat();
        if let Some(place) = outside.first().map(|&first| self.to.place(self.to.centroid(first))) {
            self.context.warn(warning!(MeshesDiffer, at: place, "{} triangle(s) lie outside the mesh that has the values, and got those of its rim; the first is at {place}", outside.len()));
        }
        Ok(())
    }
}

/// Puts terms in the order of their sources, and adds those of one source.
pub(crate) fn merge(terms: &mut Vec<Term>) {
    terms.sort_by_key(|term| term.0);
    terms.dedup_by(|later, first| (later.0 == first.0).then(|| first.1 += later.1).is_some());
}
