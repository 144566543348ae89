mod bands;
mod csr;
mod enclosure;
mod product;

pub use csr::{Csr, Triplet};
pub use enclosure::{Enclosure, enclose};
pub use product::{Operator, Sparse, multiply};
