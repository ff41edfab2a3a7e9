//! The public calls that take options or span several modules: facades with no algorithm.

mod diagram;
mod held;
mod inputs;
mod local;
mod mesh;
mod outputs;
mod remap;
