//! The smallest change that meets every peer, on top of `solve` and `check`. No I/O.

pub mod model;
