mod algebra;
mod bands;
mod csr;
mod enclosure;
mod incomplete;
mod product;

pub use csr::{Csr, Triplet};
pub use enclosure::{Enclosure, enclose};
pub use incomplete::IncompleteLu;
pub use product::{Operator, Sparse, multiply};
