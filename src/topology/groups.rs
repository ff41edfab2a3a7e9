//! Elements gathered into connected groups.

use super::{Id, IdVec, ids};

/// Disjoint sets, as each member's parent. A set's root is its lowest member.
pub(crate) struct Groups<I>(IdVec<I, I>);

impl<I: Id> Groups<I> {
    pub fn new(count: usize) -> Self {
        Self(ids(0..count).collect())
    }

    pub fn root(&mut self, mut member: I) -> I {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    /// The root that stays and the one that joins it, if they differ.
    pub fn join(&mut self, members: [I; 2]) -> Option<[I; 2]> {
        let [a, b] = members.map(|member| self.root(member));
        self.0[a.max(b)] = a.min(b);
        (a != b).then_some([a.min(b), a.max(b)])
    }
}
