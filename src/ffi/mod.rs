//! The C ABI: one module a handle, and no algorithm. Doc comments here become `covol.h`.
//!
//! Every function has the same safety contract, which the header states once: each pointer is
//! NULL or valid for the length passed with it, and each handle came from covol and is not freed.
#![allow(non_camel_case_types, clippy::missing_safety_doc, clippy::too_many_arguments)]

mod arguments;
mod bathymetry;
mod checklist;
mod diagram;
mod domain;
mod fields;
mod generate;
mod grid;
mod guard;
mod held;
mod host;
mod jigsaw;
mod last;
mod local;
mod mesh;
mod names;
mod options;
mod parts;
mod remap;
mod report;
mod spacing;
