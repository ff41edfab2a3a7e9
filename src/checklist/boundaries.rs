//! The figures of boundary lists, and of the file that ADCIRC or SCHISM would read. covol mends those
//! of the file as it writes one.

use super::measures::{Measure, Subject, count, tally};
use crate::mesh::BoundaryList;

impl Subject<'_> {
    fn count_lists(&self, is_wanted: impl Fn(&BoundaryList) -> bool) -> Measure {
        let lists = self.mesh.boundaries(self.open_tag);
        let mut wanted = lists.iter().filter(|list| is_wanted(list)).peekable();
        let first =
            wanted.peek().and_then(|list| list.nodes.first()).map(|&node| self.mesh.point(node));
        (wanted.count() as f64, first)
    }

    fn is_from_fort14(&self) -> bool {
        self.file.wrong_totals.is_some()
    }

    pub fn open_boundaries(&self) -> Measure {
        (self.count_lists(|list| list.kind.is_open() && !list.nodes.is_empty()).0, None)
    }

    pub fn dry_open_segments(&self) -> Measure {
        self.count_lists(|list| {
            list.kind.is_open()
                && !list.nodes.is_empty()
                && list.nodes.iter().all(|&node| self.is_dry(node))
        })
    }

    pub fn unknown_boundary_types(&self) -> Measure {
        self.count_lists(|list| !list.kind.is_read_by_adcirc())
    }

    pub fn sunken_crests(&self) -> Measure {
        let (lists, depths) = (self.mesh.boundaries(self.open_tag), &self.mesh.attributes.depths);
        let barriers =
            lists.iter().filter(|list| list.kind.value_count() > 0 && !depths.is_empty());
        let nodes = barriers.flat_map(|list| {
            let banks =
                [&list.nodes, &list.partners].into_iter().flat_map(|bank| bank.iter().enumerate());
            banks.filter(|&(row, &node)| list.values_at(row)[0] < -depths[node])
        });
        count(nodes.map(|(_, &node)| self.mesh.point(node)))
    }

    pub fn clockwise_elements(&self) -> Measure {
        tally(self.file.clockwise.filter(|_| self.is_from_fort14()))
    }

    pub fn wrong_totals(&self) -> Measure {
        (self.file.wrong_totals.unwrap_or(0) as f64, None)
    }

    pub fn closed_open_boundaries(&self) -> Measure {
        self.count_lists(|list| {
            self.is_from_fort14()
                && list.kind.is_open()
                && list.nodes.len() > 1
                && list.nodes.first() == list.nodes.last()
        })
    }

    pub fn unlisted_rim_nodes(&self) -> Measure {
        let topology = self.mesh.topology();
        let listed =
            BoundaryList::nodes_of(self.mesh.attributes.boundaries.as_deref().unwrap_or_default());
        let nodes = topology.rim().map(|edge| topology.origin(edge));
        count(
            nodes
                .filter(|node| self.is_from_fort14() && !listed.contains(node))
                .map(|node| self.mesh.point(node)),
        )
    }
}
