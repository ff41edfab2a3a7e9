//! What no optimisation may make worse.

use super::workspace::Workspace;
use crate::geometry::{Point, Site, Triangle};
pub(super) use crate::mesh::Extremes as Floors;
use crate::mesh::Mesh;
use crate::topology::{FaceId, VertexId, face_of, next, previous};
use crate::triangulate::is_regular;

/// Rotating a triangle's corners changes its figures by less than this.
const ROUNDING: f64 = 1e-13;

/// A fresh mesh's floors are no higher than these, and otherwise this much below its own worst.
const FRESH_QT: f64 = 0.85;
const FRESH_QD: f64 = 0.9;
const FRESH_QT_SHARE: f64 = 0.8;
const FRESH_DEFECT_GROWTH: f64 = 1.25;
/// No refined mesh is held to more than these.
const GRADED_QT: f64 = 0.9;
const GRADED_QD: f64 = 0.95;

impl Floors {
    /// Nobody was promised a fresh mesh's worst figures. A perfect lattice must be free to
    /// bend, and the triangle in a sharp corner to trade a little of one for the other.
    pub(super) fn for_fresh_mesh(self) -> Self {
        let qd = FRESH_DEFECT_GROWTH * self.qd - (FRESH_DEFECT_GROWTH - 1.0);
        Self { qt: (FRESH_QT_SHARE * self.qt).min(FRESH_QT), qd: qd.min(FRESH_QD), ..self }
    }

    /// A lattice cannot become finer in one place without pentagons and heptagons, which are no better than this.
    pub(super) fn for_graded_mesh(self) -> Self {
        Self { qt: self.qt.min(GRADED_QT), qd: self.qd.min(GRADED_QD), ..self }
    }

    /// By how much a result misses them, for choosing between two.
    pub(super) fn shortfall_of(&self, result: &Self) -> (usize, f64) {
        let faults = result.poorly_staggered + result.overskewed;
        (faults, (self.qt - result.qt).max(0.0) + (self.qd - result.qd).max(0.0))
    }

    /// Whether they are so high that any change of size, however local, would break them.
    pub(super) fn are_above_fresh(&self) -> bool {
        self.qt > FRESH_QT
    }

    pub(super) fn loosened_to(self, other: Self) -> Self {
        Self {
            qt: self.qt.min(other.qt),
            qd: self.qd.min(other.qd),
            poorly_staggered: self.poorly_staggered.max(other.poorly_staggered),
            overskewed: self.overskewed.max(other.overskewed),
            ..self
        }
    }

    pub(super) fn are_met_by(&self, result: &Self) -> bool {
        result.qt > 0.0
            && result.qt >= self.qt - ROUNDING
            && result.qd >= self.qd - ROUNDING
            && result.poorly_staggered <= self.poorly_staggered
            && result.overskewed <= self.overskewed
    }

    /// The centroids of the triangles that keep a result from meeting them.
    pub(super) fn breaches(&self, result: &Mesh) -> Vec<Point> {
        let found = result.worst(1);
        let allowed = Self {
            poorly_staggered: usize::from(found.poorly_staggered <= self.poorly_staggered),
            overskewed: usize::from(found.overskewed <= self.overskewed),
            ..*self
        };
        let breaks =
            |&face: &FaceId| !allowed.are_met_by(&Self::of([result.triangle(face)].into_iter()));
        result.topology().faces.ids().filter(breaks).map(|face| result.centroid(face)).collect()
    }

    /// The triangles of the input that are at them, or nearly.
    pub(super) fn nearly_broken_in(&self, input: &Mesh) -> Vec<FaceId> {
        const NEARLY: f64 = 0.97;
        let at_floor = |quality: f64, floor: f64| 1.0 - quality > NEARLY * (1.0 - floor);
        let is_near = |triangle: Triangle| {
            at_floor(triangle.qt(), self.qt) || at_floor(triangle.qd(), self.qd)
        };
        input.topology().faces.ids().filter(|&face| is_near(input.triangle(face))).collect()
    }

    /// Places a vertex if that keeps the floors, adds no fault and leaves every edge regular.
    #[inline(never)]
    fn place_if_safe(
        &self,
        mesh: &mut Workspace,
        vertex: VertexId,
        site: Site,
        along: f64,
    ) -> bool {
        let of_star =
            |mesh: &Workspace| Self::of(mesh.star(vertex).map(|edge| mesh.triangle(face_of(edge))));
        let (old, before) = (*mesh.node(vertex), of_star(mesh));
        mesh.place(vertex, site, along);
        let is_safe = Self { qt: self.qt, qd: self.qd, ..before }.are_met_by(&of_star(mesh))
            && mesh
                .star(vertex)
                .flat_map(|edge| [edge, next(edge), previous(edge)])
                .all(|edge| is_regular(mesh.surface, &mesh.topology, |v| mesh.site(v), edge));
        if !is_safe {
            mesh.place(vertex, old.site, old.along);
        }
        is_safe
    }
}

impl Workspace {
    /// Places a vertex; with floors, only if that is safe.
    #[inline(always)]
    pub fn place_within(
        &mut self,
        floors: Option<&Floors>,
        vertex: VertexId,
        site: Site,
        along: f64,
    ) -> bool {
        let Some(floors) = floors else {
            self.place(vertex, site, along);
            return true;
        };
        floors.place_if_safe(self, vertex, site, along)
    }
}
