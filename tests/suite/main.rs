//! The tests of the public API and the program. They are one program, which builds much faster than many.

mod architecture;
mod cells;
mod centring;
mod common;
mod construct;
mod depths;
mod dual;
mod generate;
mod geodata;
mod grid;
mod jigsaw;
mod model_files;
mod models;
mod msh;
mod optimise;
mod periodic;
mod pictures;
mod program;
mod released;
mod requests;
mod saved_text;
mod scale;
mod sequences;
mod spacing;
mod sphere;
mod trouble;
