//! What the four commands share.

pub mod args;
pub mod exit;
pub mod labels;
pub mod manual;
pub mod open;
pub mod progress;
pub mod signals;
pub mod svg;
pub mod text;
