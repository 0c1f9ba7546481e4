//! Rows and columns, whatever file they came from: the header, and the one choice of the endpoint columns.
//!
//! A format hands over its first rows as text, so a table gives the same graph in every format. `profile` measures the
//! columns, `evidence` finds the signs, `endpoints` gives the verdict, and `choice` puts the user's word, earlier parts
//! and folder names first.

pub(crate) mod choice;
mod endpoints;
mod evidence;
pub(crate) mod grid;
pub(crate) mod header;
pub(crate) mod names;
pub(crate) mod profile;
pub(crate) mod row;
pub(crate) mod sample;
pub(crate) mod shapes;
