mod algebra;
mod bands;
mod csr;
mod enclosure;
mod incomplete;
mod product;
mod slices;
mod triplets;

pub use csr::Csr;
pub use enclosure::{Enclosure, enclose};
pub use incomplete::IncompleteLu;
pub use product::{Operator, Sparse, multiply};
pub use triplets::Triplet;
