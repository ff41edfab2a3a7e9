//! Repeated bisection of a set of items, without recursion.

/// How one set was halved. Its first `below` items form the lower half.
pub(crate) struct Split<Cut, State> {
    pub cut: Cut,
    pub below: usize,
    pub halves: [State; 2],
}

enum Node<Cut> {
    Leaf(u32),
    /// A cut, and the first of its two nodes.
    Branch(Cut, usize),
}

/// The tree of cuts. Its leaves are numbered from the lowest.
pub(crate) struct Bisection<Cut> {
    nodes: Vec<Node<Cut>>,
    pub leaf_count: usize,
}

impl<Cut> Bisection<Cut> {
    /// `split` reorders a set and says how it is halved, or that it is a leaf.
    pub fn new<T, State, E>(
        items: &mut [T],
        whole: State,
        mut split: impl FnMut(&mut [T], State) -> Result<Option<Split<Cut, State>>, E>,
    ) -> Result<Self, E> {
        let mut tree = Self { nodes: vec![Node::Leaf(0)], leaf_count: 0 };
        let mut pending = vec![(0, whole, items)];
        while let Some((node, state, items)) = pending.pop() {
            let Some(Split { cut, below, halves: [lower, upper] }) = split(items, state)? else {
                tree.nodes[node] = Node::Leaf(tree.leaf_count as u32);
                tree.leaf_count += 1;
                continue;
            };
            let (first, (low, high)) = (tree.nodes.len(), items.split_at_mut(below));
            tree.nodes[node] = Node::Branch(cut, first);
            tree.nodes.extend([Node::Leaf(0), Node::Leaf(0)]);
            pending.extend([(first + 1, upper, high), (first, lower, low)]);
        }
        Ok(tree)
    }

    /// The leaf that holds something, given its side of each cut.
    #[inline]
    pub fn leaf(&self, is_above: impl Fn(&Cut) -> bool) -> u32 {
        let mut node = 0;
        loop {
            match &self.nodes[node] {
                Node::Leaf(leaf) => return *leaf,
                Node::Branch(cut, first) => node = first + usize::from(is_above(cut)),
            }
        }
    }
}
