//! A type for each kind of element's index, and arrays that only that kind can index.

use std::fmt;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Index, IndexMut, Range};

use crate::context::Pace;
use crate::error::Result;
use crate::{buckets, parallel};

/// The index of a vertex, a face or a half-edge.
pub(crate) trait Id: Copy + Ord {
    /// No element.
    const NONE: Self;

    fn new(index: usize) -> Self;

    fn index(self) -> usize;
}

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
        pub(crate) struct $name(pub u32);

        impl Id for $name {
            const NONE: Self = Self(u32::MAX);

            #[inline(always)]
            fn new(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline(always)]
            fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl buckets::Key for $name {
            #[inline(always)]
            fn slot(self) -> usize {
                self.0 as usize
            }
        }

        impl From<$name> for i64 {
            fn from(id: $name) -> Self {
                id.0.into()
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }
    };
}

id!(VertexId);
id!(FaceId);
id! {
    /// Half-edge `4·f + k` is side k of face f, and runs from corner k to corner k + 1.
    HalfEdge
}

impl HalfEdge {
    /// As a twin: the face beyond exists, but is held elsewhere.
    pub const SEAM: Self = Self(u32::MAX - 1);
}

/// The elements with these indices.
#[inline(always)]
pub(crate) fn ids<I: Id>(
    indices: Range<usize>,
) -> impl DoubleEndedIterator<Item = I> + ExactSizeIterator + Clone {
    indices.map(I::new)
}

/// One item for each element of a kind.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct IdVec<I, T>(pub Vec<T>, PhantomData<fn(I)>);

pub(crate) type PerVertex<T> = IdVec<VertexId, T>;
pub(crate) type PerFace<T> = IdVec<FaceId, T>;

impl<I: Id, T> IdVec<I, T> {
    pub fn filled(item: T, count: usize) -> Self
    where
        T: Clone,
    {
        vec![item; count].into()
    }

    /// Threads may compute the items.
    pub fn collect(threads: usize, count: usize, item: impl Fn(I) -> T + Sync) -> Self
    where
        T: Send,
    {
        parallel::collect(threads, count, |index| item(I::new(index))).into()
    }

    /// The same in a stage that can be cancelled.
    pub fn paced(pace: &Pace, count: usize, item: impl Fn(I) -> T + Sync) -> Result<Self>
    where
        T: Send,
    {
        pace.collect(count, |index| item(I::new(index))).map(Self::from)
    }

    pub fn ids(
        &self,
    ) -> impl DoubleEndedIterator<Item = I> + ExactSizeIterator + Clone + use<I, T> {
        ids(0..self.len())
    }

    /// Each item, with its element.
    pub fn entries(&self) -> impl Iterator<Item = (I, &T)> + Clone {
        self.ids().zip(self)
    }

    /// Appends an item, and returns its element.
    pub fn add(&mut self, item: T) -> I {
        self.push(item);
        I::new(self.len() - 1)
    }
}

impl<I: Id, T> Index<I> for IdVec<I, T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, id: I) -> &T {
        &self.0[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for IdVec<I, T> {
    #[inline(always)]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.0[id.index()]
    }
}

impl<I, T> Deref for IdVec<I, T> {
    type Target = Vec<T>;

    #[inline(always)]
    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<I, T> DerefMut for IdVec<I, T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

impl<I, T> Default for IdVec<I, T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<I, T> From<Vec<T>> for IdVec<I, T> {
    fn from(items: Vec<T>) -> Self {
        Self(items, PhantomData)
    }
}

impl<I, T> FromIterator<T> for IdVec<I, T> {
    fn from_iter<Items: IntoIterator<Item = T>>(items: Items) -> Self {
        Vec::from_iter(items).into()
    }
}

impl<I, T> IntoIterator for IdVec<I, T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a, I, T> IntoIterator for &'a IdVec<I, T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl<'a, I, T> IntoIterator for &'a mut IdVec<I, T> {
    type Item = &'a mut T;
    type IntoIter = std::slice::IterMut<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter_mut()
    }
}
