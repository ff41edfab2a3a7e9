//! Orthogonal primal-dual grids for unstructured ocean models: regular triangulations whose
//! triangles hold their dual vertices, and their power diagrams.
//!
//! ```
//! use covol::{Mesh, Options, Spacing};
//!
//! let options = Options::default();
//! let corners = [[0.0, 0.0], [4.0, 0.0], [4.0, 3.0], [0.0, 3.0]];
//! let mut mesh = Mesh::builder(&corners).build(&options)?;
//! mesh.optimise(Some(&Spacing::constant(0.5)?), &options)?;
//!
//! assert_eq!(mesh.report(None)?.figure("poorly_staggered")?, 0.0);
//! let area: f64 = mesh.reals("cell_areas")?.values.iter().sum();
//! assert!((area - 12.0).abs() < 1e-12);
//! # Ok::<(), covol::Error>(())
//! ```

mod api;
mod arrays;
mod bisection;
mod buckets;
mod checklist;
mod context;
mod corners;
mod crs;
mod depths;
#[cfg(test)]
mod derived_files;
mod diagram;
mod domain;
mod error;
#[allow(unsafe_code)]
mod ffi;
mod generate;
mod geometry;
mod grid;
mod io;
mod jigsaw;
mod laplacian;
mod memory;
mod mesh;
mod optimise;
mod options;
mod parallel;
mod picture;
mod quality;
mod remap;
mod request;
mod spacing;
#[cfg(test)]
mod testing;
mod topology;
mod triangulate;

pub use arrays::Array;
pub use checklist::{Checklist, Requirement, TimeStep, Verdict};
pub use diagram::Diagram;
pub use domain::Domain;
pub use error::{Code, Diagnostic, Error, ErrorKind, Place, Result};
use generate::Job;
pub use generate::Local;
pub use grid::{Grid, Parts, Sharing, Transport};
pub use jigsaw::JigsawError;
pub use mesh::{Change, ChangeKind, Elements, Extremes, Location, Mesh, MeshBuilder};
pub use options::Options;
pub use quality::{Element, Histogram, Report};
pub use remap::Remap;
pub use request::{Outcome, Request};
pub use spacing::{Bathymetry, Spacing};
// For the program, and not promised.
#[doc(hidden)]
pub use options::{OptionInfo, OptionValues};
