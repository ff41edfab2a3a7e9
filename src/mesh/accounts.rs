//! Says which old elements' sum falls to which new ones, where two meshes' coasts differ.

use super::remap::{Holders, Remapping, merge};
use super::transfer::{Accounts, Transfer};
use super::{Elements, Mesh};
use crate::error::{Result, warning};
use crate::geometry::PointIndex;
use crate::options::Key;
use crate::topology::{FaceId, Groups, Id, NONE, VertexId};

/// Keeping the sum gets a warning if it changes a constant by more than this share.
const NOTABLE: f64 = 0.02;
/// Beyond this one the meshes are not of the same sea, and the sum is kept only on request.
const OTHER_SEA: f64 = 0.5;

impl Mesh {
    fn area_of(&self, elements: Elements, index: u32) -> f64 {
        match elements {
            Elements::Vertices => self.cell_area(VertexId(index)),
            Elements::Triangles => self.area(FaceId(index)),
        }
    }
}

/// The number of connected pieces among some rows, and each row's piece or `NONE`.
fn pieces(mesh: &Mesh, elements: Elements, holders: &Holders, rows: &[usize]) -> (usize, Vec<u32>) {
    let (mut groups, mut pieces) =
        (Groups::<FaceId>::new(rows.len()), vec![NONE; holders.elements.len()]);
    (0..).zip(rows).for_each(|(member, &row)| pieces[row] = member);
    for (member, &row) in (0..).zip(rows) {
        mesh.for_each_beside(elements, holders.elements[row] as usize, |beside| {
            let other =
                pieces.get(holders.rows[beside as usize] as usize).filter(|&&other| other != NONE);
            other.into_iter().for_each(|&other| _ = groups.join([member, other].map(FaceId)));
        });
    }
    let mut count = 0;
    for (member, &row) in rows.iter().enumerate() {
        let root = groups.root(FaceId::new(member)).index();
        pieces[row] = if root == member { count } else { pieces[rows[root]] };
        count += u32::from(root == member);
    }
    (count as usize, pieces)
}

impl Remapping<'_> {
    /// An old element that has changed falls to the pieces that take values from it, or else to the nearest.
    pub(super) fn accounts(
        &self,
        transfer: &Transfer,
        elements: Elements,
        [old, new]: &[Holders; 2],
        is_asked: bool,
    ) -> Result<Accounts> {
        let (pace, count) = (&self.context.pace_from("remap", 0.9), transfer.kept.len());
        let mut is_settled = vec![false; transfer.source_count];
        transfer
            .kept
            .iter()
            .filter(|&&row| row != NONE)
            .for_each(|&row| is_settled[row as usize] = true);
        let mut rows = Vec::from_iter((0..count).filter(|&row| transfer.kept[row] == NONE));
        if rows.is_empty() && is_asked && is_settled.contains(&false) {
            (rows, is_settled) = ((0..count).collect(), vec![false; transfer.source_count]);
        }
        let unit = self.from.axes().metres() / self.to.axes().metres();
        let old_areas = pace.collect(transfer.source_count, |row| match is_settled[row] {
            true => 0.0,
            false => unit * unit * self.from.area_of(elements, old.elements[row]),
        })?;
        let areas =
            pace.collect(rows.len(), |k| self.to.area_of(elements, new.elements[rows[k]]))?;
        let rows = Vec::from_iter(rows.into_iter().zip(areas).filter(|row| row.1 > 0.0));
        let growth =
            old_areas.iter().sum::<f64>() / rows.iter().map(|row| row.1).sum::<f64>() - 1.0;
        if !is_asked && growth.abs() > OTHER_SEA {
            self.context.warn(warning!(MeshesDiffer, name: Key::Keep.name(), "the two meshes cover very different areas, so constants were kept, and not sums; set keep to choose"));
            return Ok(Accounts::default());
        }

        let members = Vec::from_iter(rows.iter().map(|row| row.0));
        let (piece_count, pieces) = pieces(self.to, elements, new, &members);
        let (mut olds, mut news) = (vec![Vec::new(); piece_count], vec![Vec::new(); piece_count]);
        let mut claims = vec![0.0; transfer.source_count];
        for &(row, area) in pace.over(&rows) {
            news[pieces[row] as usize].push((row as u32, area));
            for (source, weight) in transfer.weights.row(row) {
                claims[source as usize] += weight * area;
                olds[pieces[row] as usize].push((source, weight * area));
            }
        }
        pace.go_on()?;
        let middle =
            |row: usize| self.point(self.to.middle_of(elements, new.elements[row] as usize));
        let index = std::cell::LazyCell::new(|| {
            PointIndex::new(self.from.surface(), members.iter().map(|&row| middle(row)))
        });
        for source in (0..transfer.source_count).filter(|&source| old_areas[source] != 0.0) {
            let point = || self.from.middle_of(elements, old.elements[source] as usize);
            if let Some(member) = (claims[source] == 0.0).then(|| index.nearest(point())).flatten()
            {
                claims[source] = 1.0;
                olds[pieces[members[member]] as usize].push((source as u32, 1.0));
            }
        }
        let mut accounts = Accounts::default();
        for (mut olds, news) in olds.into_iter().zip(news) {
            merge(&mut olds);
            let share = |(source, claim): (u32, f64)| {
                (source, old_areas[source as usize] * (claim / claims[source as usize]))
            };
            accounts.old.push(olds.into_iter().map(share));
            accounts.new.push(news.into_iter());
        }
        pace.go_on()?;

        let change =
            |piece| accounts.old.sum(piece, |_| 1.0) / accounts.new.sum(piece, |_| 1.0) - 1.0;
        let worst = (0..piece_count).max_by(|&a, &b| change(a).abs().total_cmp(&change(b).abs()));
        if let Some(piece) = worst.filter(|&piece| change(piece).abs() > NOTABLE) {
            let row = accounts.new.sources[accounts.new.starts[piece]] as usize;
            let place = self.to.place(self.to.middle_of(elements, new.elements[row] as usize));
            self.context.warn(warning!(MeshesDiffer, at: place, name: Key::Keep.name(), "the two meshes cover different areas, so keeping the sum changes a constant by {:.1}% in the piece at {}; keep=constant keeps that instead", 100.0 * change(piece), place));
        }
        Ok(accounts)
    }
}
