//! The one table of what each format can hold. Refusals and warnings of loss follow from it.

use crate::geometry::Point;
use crate::memory;
use crate::mesh::Edges;
use crate::options::Format;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Capability {
    /// A grid's cells, in its numbering.
    Grid,
    /// A mesh that repeats.
    Periods,
    /// Vertices that are in no triangle, at which the models of other formats stop.
    UnusedVertices,
    /// Points on a sphere as x, y and z.
    Cartesian,
    /// A column of depths, which it cannot do without.
    DepthColumn,
    /// Lists of boundary nodes, which tell open boundaries from land.
    OpenBoundaries,
    /// The caller's fields.
    Fields,
    /// A coordinate system that is known only by its CF attributes, and the unit of its axes.
    GridMapping,
    /// Constraints within the sea, and the tags of all edges.
    Lines,
    /// The tags of the triangles.
    Regions,
    /// covol's own blocks or variables, which hold the lines, the regions, the pins and the land.
    OwnMarks,
    /// It is only to be looked at or remapped with, so nobody expects it to hold everything.
    ViewOnly,
}

struct Row {
    capabilities: &'static [Capability],
    /// What becomes of weights, if that harms a model.
    weights: Option<&'static str>,
    /// The most that writing takes for each vertex and triangle, besides a grid's layout.
    bytes: usize,
}

const STREAMED: usize = size_of::<f64>();
const WITH_EDGES: usize = Edges::TRIANGLE_BYTES + memory::growing::<f64>();
/// The corners of the cells, six to a vertex, with their numbers.
const WITH_CELLS: usize = 4 * memory::growing::<(Point, u32)>();

const BISECTED: Option<&str> =
    Some("stock MPAS-Ocean and Omega assume that each dual edge bisects its primal edge");
const IGNORED: Option<&str> = Some("Delft3D FM ignores them and recomputes circumcentres");
const LOST: Option<&str> =
    Some("this format cannot hold them, and its models use circumcentres or centroids");

impl Format {
    fn row(self) -> Row {
        use Capability::*;
        let row = |capabilities, weights, bytes| Row { capabilities, weights, bytes };
        match self {
            Self::Msh => row(&[Periods, UnusedVertices, Cartesian, OwnMarks], None, STREAMED),
            Self::Mpas => row(
                &[Grid, Periods, UnusedVertices, Cartesian, Fields, OwnMarks],
                BISECTED,
                STREAMED,
            ),
            Self::Scrip => row(&[Grid, ViewOnly], None, STREAMED),
            Self::UgridTriangles => {
                row(&[Periods, Fields, GridMapping, OwnMarks], IGNORED, WITH_EDGES)
            }
            Self::UgridCells => {
                row(&[Grid, Periods, UnusedVertices, GridMapping, OwnMarks], IGNORED, WITH_CELLS)
            }
            Self::Fort14 | Self::Gr3 => row(&[DepthColumn, OpenBoundaries], LOST, WITH_EDGES),
            Self::Sms => row(&[DepthColumn, OpenBoundaries, Regions], LOST, WITH_EDGES),
            Self::Suntans => row(&[OpenBoundaries], None, WITH_EDGES),
            Self::Gmsh => row(&[Lines, Regions], LOST, WITH_EDGES),
            Self::VtkTriangles | Self::VtkCells => {
                row(&[Periods, UnusedVertices, Cartesian, ViewOnly], None, WITH_CELLS)
            }
        }
    }

    pub(super) fn has(self, capability: Capability) -> bool {
        self.row().capabilities.contains(&capability)
    }

    pub(super) fn harm_to_weights(self) -> Option<&'static str> {
        self.row().weights
    }

    pub(super) fn bytes(self) -> usize {
        self.row().bytes
    }
}
